"""Drive the real JupyterLab in Chromium."""

import contextlib
import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

PATIENCE = 90_000  # milliseconds; a busy machine is slow to start a kernel
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@contextlib.contextmanager
def chromium_page(height=1000):
    found = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if not found:
        (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)("no Chromium on PATH")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found, args=QUIET)
        page = browser.new_page(viewport={"width": 1400, "height": height})
        page.set_default_timeout(PATIENCE)
        yield page
        browser.close()


def open_notebook(page, address, path=None):
    """Go to the printed address, or to another notebook on that server, and wait for its kernel."""
    if path:
        address = f"{address.split('/lab')[0]}/lab/tree/{path}?reset&{address.split('?')[1]}"
    page.goto(address)
    expect(page.locator(".jp-Notebook:visible .jp-Cell").first).to_be_visible()
    expect(
        page.locator(".jp-StatusBar-Widget, #jp-main-statusbar").get_by_text("| Idle")
    ).to_be_visible()


def menu(page, name, item):
    page.locator(".lm-MenuBar-itemLabel", has_text=name).click()
    page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()


def run_all(page, explorers):
    menu(page, "Run", "Run All Cells")
    expect(page.locator("img.widget-image")).to_have_count(explorers)
    expect(page.locator(".jp-InputPrompt", has_text="[*]")).to_have_count(0)


def drag(page, handle, pixels):
    handle.scroll_into_view_if_needed()
    handle.hover()
    box = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + pixels, box["y"] + box["height"] / 2, steps=10)
    page.mouse.up()
