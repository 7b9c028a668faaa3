"""The course's JupyterLab extension in a browser: places, progress, tabs and a slow kernel."""

import contextlib
import json
import sys

import nbformat
import pytest
from browser import menu, new_page, notebook_on, open_notebook, wait_for_the_kernel
from handins import write_files
from nbformat import v4
from playwright.sync_api import expect
from support import LESSONS, serving

from lessons_lib.cli import main
from lessons_lib.grading.notebooks import KERNEL

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("coming back")]
WARM_UP, FIRST = (path.name for path in LESSONS[:2])
CURRENT_TAB = ".lm-DockPanel-tabBar .jp-mod-current"


@contextlib.contextmanager
def course_in(scratch, browser):
    """Start the course, and follow the address that it prints. The server ends by being killed."""
    settings = {"LabApp": {"expose_app_in_browser": True}}
    write_files(scratch, {"CONFIG/jupyter_lab_config.json": json.dumps(settings)})
    command = [sys.executable, "-m", "lessons_lib.cli", "start", scratch / "work"]
    with serving(command, scratch) as address, new_page(browser) as page:
        open_notebook(page, address)
        yield page


def show(page, path):
    page.evaluate("path => void jupyterapp.commands.execute('docmanager:open', {path})", path)
    expect(page.locator(f"{CURRENT_TAB}[title*='{path}']")).to_be_visible()


def heading(page, words):
    return page.locator(".jp-Notebook:visible h2", has_text=words)


def scroll_to(page, target):
    """Cells grow as they are drawn, so it may take several tries."""
    before = None
    while before != (before := target.bounding_box()):
        target.evaluate("node => node.scrollIntoView()")
        page.wait_for_timeout(300)


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("lab")


@pytest.fixture(scope="module")
def page(scratch, browser):
    """A student's second day. JupyterLab takes seconds to load, so it serves for every test."""
    with course_in(scratch, browser) as page:
        panel = page.locator("#lessons-progress")
        expect(panel).to_be_hidden()
        page.get_by_role("tab", name="Progress").click()
        panel.get_by_role("link", name="Exercises").first.click()
        starter = page.locator(".jp-Notebook:visible .cm-content", has_text="def share_of_zeros")
        starter.fill("def share_of_zeros(values): return (values == 0).mean()")
        menu(page, "Run", "Run All Cells")
        expect(panel).to_contain_text("1 of 2 solved")
        show(page, f"notebooks/{FIRST}")
        scroll_to(page, heading(page, "3. "))  # with no click, and no save
        expect(panel).to_contain_text("at “3. ")
        page.get_by_role("tab", name="File Browser").click()
    with course_in(scratch, browser) as page:
        yield page


def test_a_returning_student_finds_their_place_and_their_progress(page):
    panel = page.locator("#lessons-progress")
    expect(heading(page, "3. ")).to_be_in_viewport()
    expect(panel).to_be_visible()
    expect(panel).to_contain_text("Next: Go on with 01")
    expect(panel).to_contain_text("1 of 2 solved")
    expect(panel).not_to_contain_text("seen to the end")

    show(page, f"exercises/{WARM_UP}")
    panel.get_by_role("link", name="Do task 0.2").click()
    expect(page.locator(".jp-Notebook:visible .jp-mod-active h2")).to_contain_text("0.2")
    panel.get_by_label("Your path").select_option("plan a study")
    expect(panel.locator("ul").first).to_contain_text("09 · Sample size")
    page.route("**/lessons/progress*", lambda route: route.abort())
    expect(panel).to_have_text("Your progress cannot be shown. Is the course still running?")
    page.unroute("**/lessons/progress*")
    expect(panel).to_contain_text("1 of 2 solved")


@contextlib.contextmanager
def no_kernel_yet(page, request="**/api/sessions?*"):
    """Hold back the request that starts a kernel, or another that comes before it."""
    held = []
    page.route(
        request,
        lambda route: held.append(route) if route.request.method == "POST" else route.fallback(),
    )
    yield
    while not held:
        page.wait_for_timeout(50)
    for route in held:
        route.continue_()
    page.unroute(request)


def test_a_deck_that_is_run_too_soon_keeps_its_figures_and_then_runs(page, scratch):
    assert main(["slides", str(LESSONS[0]), "--out", str(scratch / "work/slides" / WARM_UP)]) == 0
    figures = page.locator(".jp-Notebook:visible .jp-RenderedImage img")
    stored = LESSONS[0].read_text(encoding="utf-8").count('"image/png": "')
    with no_kernel_yet(page):
        show(page, f"slides/{WARM_UP}")
        expect(figures).to_have_count(stored)
        menu(page, "Run", "Run All Cells")
        expect(page.locator(".jp-InputPrompt:visible", has_text="*").last).to_be_visible()
        assert figures.count() == stored
    expect(page.locator(".jp-Notebook:visible img.widget-image")).to_have_count(1)
    expect(page.locator(".jp-InputPrompt:visible", has_text="*")).to_have_count(0)
    expect(figures).to_have_count(stored - 1)  # the explorer is live


def test_cells_that_wait_for_a_kernel_keep_their_order(page, scratch):
    old = [v4.new_output("stream", text="old")]
    code = ["n = 1; print(n)", "n *= 2; print(n)", "n += 3; print(n)"]
    cells = [v4.new_code_cell(source, outputs=old) for source in code]
    notebook = v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
    nbformat.write(notebook, scratch / "work/mine.ipynb")
    outputs = page.locator(".jp-Notebook:visible .jp-OutputArea-output")
    with no_kernel_yet(page, "**/checkpoints?*"):
        show(page, "mine.ipynb")
        page.locator(".jp-Notebook:visible .cm-content").first.click()
        for _ in code:
            page.keyboard.press("Shift+Enter")
        expect(page.locator(".jp-InputPrompt:visible", has_text="*")).to_have_count(3)
        assert outputs.all_inner_texts() == ["old"] * 3
    expect(outputs).to_have_text(["1", "2", "5"])

    wait_for_the_kernel(page)
    with page.expect_response(lambda reply: reply.request.method == "DELETE"):
        menu(page, "Kernel", "Shut Down Kernel")
    menu(page, "Edit", "Clear Outputs of All Cells")
    menu(page, "Run", "Run All Cells")
    expect(outputs).to_have_text(["1", "2", "5"])
    assert [cell.execution_count for cell in notebook_on(page).cells[:3]] == [1, 2, 3]


def test_tabs_with_one_name_have_different_labels_at_any_width(page, scratch):
    write_files(scratch / "work", {"slides/other.ipynb": ["1"]})
    paths = [f"notebooks/{WARM_UP}", f"exercises/{WARM_UP}", "slides/other.ipynb"]
    for path in paths:
        show(page, path)
    labels = [page.locator(f".lm-TabBar-tab[title*='{p}'] .lm-TabBar-tabLabel") for p in paths]
    assert [each.inner_text() for each in labels] == [WARM_UP, WARM_UP, "other.ipynb"]
    for width, wanted in [(1800, ["Lesson", "Exercises", "Slides"]), (700, ["L", "E", "S"])]:
        page.set_viewport_size({"width": width, "height": 1000})
        for label, word in zip(labels, wanted, strict=True):
            page.wait_for_function(
                "([node, word]) => getComputedStyle(node, '::before').content == `\"${word}\"`",
                arg=[label.element_handle(), word],
            )
    page.set_viewport_size({"width": 1400, "height": 1000})
