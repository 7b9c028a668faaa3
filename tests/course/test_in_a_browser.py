"""The real command, the real JupyterLab, and a mouse."""

import contextlib
import re
import sys
import urllib.error
import urllib.request

import nbformat
import pytest
from browser import (
    ON_SLIDE,
    chromium_page,
    drag,
    each_slide,
    menu,
    open_notebook,
    overflow,
    run_all,
)
from playwright.sync_api import expect
from prose import FORMULA
from support import LESSONS, NOTEBOOKS, serving, stem

from lessons_lib.cli import main
from lessons_lib.publishing.lecture import NOTES
from lessons_lib.publishing.slide_heights import has_explorer
from lessons_lib.stills import MARK

pytestmark = pytest.mark.slow
STILLS = ".jp-RenderedImage img"
EXPLORER = ".widget-vbox:has(img.widget-image)"


@pytest.fixture
def address(tmp_path):
    command = [sys.executable, "-m", "lessons_lib.cli", "start", tmp_path / "my course"]
    with serving(command, tmp_path) as printed:
        yield printed


@pytest.fixture
def page():
    with chromium_page() as opened:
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


@pytest.mark.parametrize("lesson", NOTEBOOKS, ids=stem)
def test_every_slide_fits_and_every_explorer_responds(page, address, lesson, tmp_path):
    """A deck has all of the lesson's formulas and code, so one run tests both."""
    slides = tmp_path / "my course" / "slides" / lesson.name
    assert main(["slides", str(lesson), "--out", str(slides)]) == 0
    shorten_the_notes(slides)
    cells = nbformat.read(slides, 4).cells  # now, before JupyterLab saves over it
    open_notebook(page, address, f"slides/{lesson.name}")
    expect(page.locator(STILLS)).to_have_count(count_outputs(lesson, "image/png"))
    run_all(page, explorers=count_outputs(lesson, MARK))
    expect(
        page.locator("[data-mime-type='application/vnd.jupyter.stderr'], mjx-merror")
    ).to_have_count(0)

    too_large, worked = {}, 0
    for slide in each_slide(page, cells):
        if pixels := overflow(page):
            too_large[slide[0].source] = pixels
        if any(map(has_explorer, slide)):
            work_every_control(page, page.locator(f"{ON_SLIDE} {EXPLORER}"))
            worked += 1
    assert too_large == {}
    assert worked == count_outputs(lesson, MARK)


def test_full_text_slides_fit(page, address, tmp_path):
    """One lesson stands for all, to save time."""
    slides = tmp_path / "my course" / "full text.ipynb"
    assert main(["slides", str(LESSONS[4]), "--out", str(slides), "--full-text"]) == 0
    cells = nbformat.read(slides, 4).cells
    open_notebook(page, address, slides.name)
    assert [slide[0].source[:60] for slide in each_slide(page, cells) if overflow(page)] == []


def test_a_saved_lesson_reopens_to_stills(page, address, tmp_path):
    """Having been run, it is trusted, and JupyterLab would look for its widgets."""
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
    assert count_outputs(tmp_path / "my course" / "notebooks" / LESSONS[0].name, MARK) == 1
