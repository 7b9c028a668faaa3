"""Drive the real JupyterLab in Chromium."""

import contextlib
import json
import os
import re
import shutil
from html import unescape

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

import lessons_lib as ll

PATIENCE = 90_000  # milliseconds; a busy machine is slow to start a kernel
ON_SLIDE = ".jp-Cell.jp-deck-mod-onscreen"
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


def chromium_path():
    names = ["chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextlib.contextmanager
def chromium():
    if not chromium_path():
        (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)("no Chromium on PATH")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)
        yield browser
        browser.close()


@contextlib.contextmanager
def new_page(browser):
    with browser.new_page(viewport={"width": 1400, "height": 1000}) as page:
        page.set_default_timeout(PATIENCE)
        yield page


@contextlib.contextmanager
def chromium_page():
    with chromium() as browser, new_page(browser) as page:
        yield page


def open_notebook(page, address, path=None):
    """Go to the printed address, or to another notebook on that server, and wait for its kernel."""
    if path:
        address = f"{address.split('/lab')[0]}/lab/tree/{path}?reset&{address.split('?')[1]}"
    page.goto(address)
    wait_for_the_kernel(page)


@contextlib.contextmanager
def in_a_tab(page, path):
    """Open a notebook in a JupyterLab that is loaded already, and shut it unsaved afterwards."""
    size = page.viewport_size
    page.evaluate("path => void jupyterapp.commands.execute('docmanager:open', {path})", path)
    try:
        expect(page.locator(".jp-mod-current", has_text=path.rpartition("/")[2])).to_be_visible()
        wait_for_the_kernel(page)
        yield
    finally:
        page.evaluate(
            """async () => {
                const panel = [...jupyterapp.shell.widgets()].find(each => each.sessionContext);
                if (panel.hasClass("jp-Deck")) await jupyterapp.commands.execute("deck:stop");
                await panel.sessionContext.shutdown();
                panel.dispose();
            }"""
        )
        page.set_viewport_size(size)


def notebook_on(page):
    """The open notebook, as it would be saved."""
    stored = page.evaluate("JSON.stringify(jupyterapp.shell.currentWidget.model.toJSON())")
    return nbformat.from_dict(json.loads(stored))


def wait_for_the_kernel(page):
    expect(page.locator(".jp-Notebook:visible .jp-Cell").first).to_be_visible()
    expect(
        page.locator(".jp-StatusBar-Widget, #jp-main-statusbar").get_by_text("| Idle")
    ).to_be_visible()


def menu(page, name, item):
    page.locator(".lm-MenuBar-itemLabel", has_text=name).click()
    page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()


def run_all(page, explorers):
    """Run All Cells, and wait for the last output, which may come after the last [*] has gone."""
    assert page.evaluate(
        """patience => Promise.race([
            jupyterapp.commands.execute("notebook:run-all-cells"),
            new Promise(give => setTimeout(give, patience, false)),
        ])""",
        2 * PATIENCE,
    ), "a cell failed, or did not finish"
    expect(page.locator("img.widget-image")).to_have_count(explorers)


def drag(page, handle, pixels):
    handle.scroll_into_view_if_needed()
    handle.hover()
    box = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + pixels, box["y"] + box["height"] / 2, steps=3)
    page.mouse.up()


def each_slide(page, cells):
    """Present on a small projector, with every fold open. Yield the cells of each slide."""
    page.locator(".jp-Notebook:visible h1").click()
    page.locator(".jp-NotebookPanel-toolbar:visible [title='Toggle Deck']").click()
    page.set_viewport_size({"width": 1280, "height": 720})
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    page.locator(f"{ON_SLIDE} h1").click()
    for slide in slides_in(cells):
        for _ in range(key_presses(slide) - 1):
            page.keyboard.press("Space")
        page.wait_for_function(
            """wanted => wanted == [...document.querySelectorAll(".jp-deck-mod-visible")]
                .map(cell => cell.dataset.windowedListIndex).join()""",
            arg=",".join(str(cells.index(cell)) for cell in slide),
        )
        yield slide
        page.keyboard.press("Space")


def slides_in(cells):
    slides = []
    for cell in cells:
        if slide_type(cell) == "slide":
            slides.append([])
        if slide_type(cell) != "skip":
            slides[-1].append(cell)
    return slides


def slide_type(cell):
    """None for a layer, which appears with the cell before it."""
    return cell.metadata.get("slideshow", {}).get("slide_type")


def key_presses(slide):
    return sum(slide_type(cell) is not None for cell in slide)


def overflow(page):
    """By how many pixels the slide leaves the screen, or has to be scrolled sideways."""
    return page.evaluate(
        """selector => {
            const cells = [...document.querySelectorAll(selector)];
            const boxes = cells.map(cell => cell.getBoundingClientRect());
            const scrollers = ".cm-scroller, .jp-OutputArea-output, .jp-RenderedMarkdown, pre";
            const parts = cells.flatMap(cell => [...cell.querySelectorAll(scrollers)]);
            // JupyterLab's panel ends above the foot of the screen. A cell ends in a blank margin.
            const panel = document.getElementById("jp-main-dock-panel").getBoundingClientRect();
            const foot = Math.min(innerHeight, panel.bottom + 8);
            return Math.floor(Math.max(
                0,
                ...boxes.flatMap(box => [-box.top, box.bottom - foot]),
                ...boxes.flatMap(box => [-box.left, box.right - innerWidth]),
                ...parts.map(part => part.scrollWidth - part.clientWidth),
            ));
        }""",
        ON_SLIDE,
    )


def answer_some_questions(page, seed):
    """Work `ll.practice("01", seed=seed)`, with a twin here to say what is right."""
    twin, done = ll.practice("01", seed=seed), set()
    while True:
        sort, answers = twin.variant.sort, twin.variant.answers
        opening = re.sub("<[^>]+>", "", twin.variant.ask().partition("</p>")[0])
        expect(page.locator(".widget-html", has_text=unescape(opening)).first).to_be_visible()
        if sort == "Number":
            page.get_by_label("Your answer").fill(answers[0].text.replace(".", ","))
            page.get_by_label("Your answer").press("Enter")
        elif sort == "Choice":
            letter = "ABCDEFGH"[[each.is_right for each in answers].index(True)]
            page.get_by_role("button", name=re.compile(rf"^\s*{letter}\s*$")).click()
        if answers:
            expect(page.get_by_text("✓ Right.")).to_be_visible()
            done.add(sort)
        if len(done) == 2:
            return
        page.get_by_role("button", name="Next question").click()
        expect(page.get_by_text("✓ Right.")).to_have_count(0)
        twin.next()
