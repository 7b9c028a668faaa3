"""The real command, the real JupyterLab, and a mouse."""

import contextlib
import json
import re
import sys
import urllib.error
import urllib.request
from collections import defaultdict

import nbformat
import pytest
from browser import (
    ON_SLIDE,
    answer_some_questions,
    chromium_page,
    drag,
    each_slide,
    in_a_tab,
    menu,
    new_page,
    notebook_on,
    open_notebook,
    overflow,
    run_all,
)
from handins import write_files
from nbformat import v4
from playwright.sync_api import expect
from prose import FORMULA
from support import CLOCK, LESSONS, NOTEBOOKS, serving, stem

from lessons_lib.cli import main
from lessons_lib.grading.notebooks import KERNEL
from lessons_lib.publishing.lecture import NOTES
from lessons_lib.publishing.slide_heights import has_explorer
from lessons_lib.stills import MARK, WIDGET_VIEW

pytestmark = pytest.mark.slow
STILLS = ".jp-RenderedImage img"
EXPLORER = ".widget-vbox:has(img.widget-image)"


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    return tmp_path_factory.mktemp("lab") / "my course"


@pytest.fixture(scope="module")
def address(work):
    settings = {"LabApp": {"expose_app_in_browser": True}}  # as `jupyterapp`
    write_files(work.parent, {"CONFIG/jupyter_lab_config.json": json.dumps(settings)})
    command = [sys.executable, "-m", "lessons_lib.cli", "start", work]
    with serving(command, work.parent) as printed:
        yield printed


@pytest.fixture(scope="module")
def page(address):
    """JupyterLab takes seconds to load, so one serves for every deck."""
    with chromium_page() as opened:
        opened.goto(f"{address.split('/lab')[0]}/lab/workspaces/decks?{address.split('?')[1]}")
        expect(opened.locator(".jp-Launcher")).to_be_visible()
        yield opened


def count_outputs(path, wanted):
    outputs = [out for cell in nbformat.read(path, 4).cells for out in cell.get("outputs", [])]
    return sum(wanted in out.get("metadata", {}) for out in outputs)


def test_the_server_wants_its_token(address):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    contents = address.split("/lab")[0] + "/api/contents"
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(contents)
    assert b"notebooks" in direct.open(f"{contents}?{address.split('?')[1]}").read()


def work_every_control(page, explorer):
    picture = explorer.locator("img.widget-image")
    explorer.scroll_into_view_if_needed()
    for menu_of_options in explorer.get_by_role("combobox").all():
        source = picture.get_attribute("src")
        menu_of_options.select_option(index=1)
        expect(picture).not_to_have_attribute("src", source)
    buttons = explorer.get_by_role("button", name="Step").all()
    for button in buttons:
        with changing(picture):
            button.click()
    handle, box = explorer.locator(".noUi-handle").first, explorer.get_by_role("checkbox").first
    if handle.count():
        at_the_top = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
        with changing(picture):
            drag(page, handle, -60 if at_the_top else 60)
    elif not buttons:
        with changing(picture):
            box.click()


@contextlib.contextmanager
def changing(picture):
    before, source = picture.screenshot(), picture.get_attribute("src")
    yield
    expect(picture).not_to_have_attribute("src", source)
    assert picture.screenshot() != before


def shorten_the_notes(path):
    """They are slow to draw, and only their formulas can go wrong. Keep each of those once."""
    deck = nbformat.read(path, 4)
    notes = [cell for cell in deck.cells if NOTES in cell.metadata.get("tags", [])]
    words = re.sub(r"(?s)```.*?```|`.*?`", "", "\n".join(cell.source for cell in notes))
    shown = "\n".join(cell.source for cell in deck.cells if cell not in notes)
    formulas = {formula for formula in FORMULA.findall(words) if formula not in shown}
    deck.cells = [cell for cell in deck.cells if cell not in notes[1:]]
    notes[0].source = "\n\n".join(sorted(formulas))
    nbformat.write(deck, path)


def printed_by(notebook):
    """The text of each code cell's outputs. As with nbval, pictures and widgets are left out."""
    printed = []
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        streams, shown = defaultdict(str), []
        for output in cell.outputs:
            if output.output_type == "stream":
                streams[output.name] += CLOCK.sub("", "".join(output.text))
            else:
                data = output.get("data") or {"error": output.evalue}
                shown += [
                    (kind, "" if kind == "image/png" else "".join(content))
                    for kind, content in sorted(data.items())
                    if kind != WIDGET_VIEW
                ]
        printed.append(("".join(cell.source), dict(streams), shown))
    return printed


def test_a_changed_output_is_seen():
    def printed(*outputs):
        return printed_by(v4.new_notebook(cells=[v4.new_code_cell("", outputs=list(outputs))]))

    def shown(kind, content):
        return v4.new_output("display_data", {kind: content})

    one, two = (v4.new_output("stream", text=text) for text in "12")
    assert printed(one, two) == printed(v4.new_output("stream", text="12")) != printed(two, one)
    assert printed(shown("text/html", "1")) != printed(shown("text/html", "2"))
    assert printed(shown("image/png", "AA")) == printed(shown("image/png", "BB")) != printed()


@pytest.mark.parametrize("lesson", NOTEBOOKS, ids=stem)
@pytest.mark.instead_of_nbval
def test_every_slide_fits_and_every_explorer_responds(page, work, lesson):
    """A deck has all of the lesson's formulas and code, so one run tests both."""
    slides = work / "slides" / lesson.name
    assert main(["slides", str(lesson), "--out", str(slides)]) == 0
    shorten_the_notes(slides)
    cells = nbformat.read(slides, 4).cells  # now, before JupyterLab saves over it
    with in_a_tab(page, f"slides/{lesson.name}"):
        expect(page.locator(STILLS)).to_have_count(count_outputs(lesson, "image/png"))
        page.evaluate("jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")
        run_all(page, explorers=count_outputs(lesson, MARK))
        expect(
            page.locator("[data-mime-type='application/vnd.jupyter.stderr'], mjx-merror")
        ).to_have_count(0)
        assert printed_by(notebook_on(page)) == printed_by(nbformat.read(lesson, 4))

        too_large, worked = {}, 0
        for slide in each_slide(page, cells):
            if pixels := overflow(page):
                too_large[slide[0].source] = pixels
            if any(map(has_explorer, slide)):
                work_every_control(page, page.locator(f"{ON_SLIDE} {EXPLORER}"))
                worked += 1
    assert too_large == {}
    assert worked == count_outputs(lesson, MARK)


def test_full_text_slides_fit(page, work):
    """One lesson stands for all, to save time."""
    slides = work / "full text.ipynb"
    assert main(["slides", str(LESSONS[4]), "--out", str(slides), "--full-text"]) == 0
    cells = nbformat.read(slides, 4).cells
    with in_a_tab(page, slides.name):
        too_large = [slide[0].source[:60] for slide in each_slide(page, cells) if overflow(page)]
    assert too_large == []


@pytest.fixture
def fresh_page(page):
    with new_page(page.context.browser) as opened:
        yield opened


def test_a_saved_lesson_reopens_to_stills(fresh_page, address, work):
    """Having been run, it is trusted, and JupyterLab would look for its widgets."""
    page = fresh_page
    open_notebook(page, address)
    expect(page.locator(".jp-Notebook h1")).to_contain_text("Start here")
    run_all(page, explorers=1)
    work_every_control(page, page.locator(EXPLORER))
    with page.expect_response(
        lambda reply: reply.request.method == "PUT" and "contents" in reply.url
    ):
        menu(page, "File", "Save Notebook")
    with page.expect_response(lambda reply: reply.request.method == "DELETE"):
        menu(page, "Kernel", "Shut Down Kernel")

    open_notebook(page, address, "notebooks/00_start_here.ipynb")
    expect(page.locator(STILLS)).to_have_count(count_outputs(LESSONS[0], "image/png"))
    expect(page.get_by_text("model not found")).to_have_count(0)
    assert count_outputs(work / "notebooks" / LESSONS[0].name, MARK) == 1


def test_practice_takes_answers_and_links_to_the_section(fresh_page, address, work):
    page, code = fresh_page, "import lessons_lib as ll\nll.practice('01', seed=1)"
    notebook = v4.new_notebook(cells=[v4.new_code_cell(code)], metadata={"kernelspec": KERNEL})
    nbformat.write(notebook, work / "notebooks/mine.ipynb")
    open_notebook(page, address, "notebooks/mine.ipynb")
    run_all(page, explorers=0)
    answer_some_questions(page, seed=1)
    page.get_by_role("link", name="lesson 01, section").click()
    expect(page.locator(".jp-mod-current", has_text=LESSONS[1].name)).to_be_visible()
