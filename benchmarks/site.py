"""Each explorer on the web site: its weight, and how long Chromium takes to show a move."""

import contextlib
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from playwright.sync_api import Page

from lessons_lib.cli import main
from tests.browser import chromium_page
from tests.replays import live

from .timing import Row, duration

FRAME, MOST_BYTES, MOVES, ROUNDS = 1 / 60, 500_000, 100, 3
# Work a control, and read a pixel back: the browser cannot answer until it has really painted.
TIME_MOVES = """async (place, chances) => {
    const controls = [...place.querySelectorAll("input, select, button")]
        .filter((each) => !["Play", "Back", "Start again"].includes(each.textContent));
    const times = [];
    for (const [which, where] of chances) {
        await new Promise(requestAnimationFrame);
        const control = controls[Math.floor(which * controls.length)];
        const began = performance.now();
        if (control.type === "range") control.value = Math.round(where * control.max);
        else if (control.options) control.selectedIndex = Math.floor(where * control.length);
        else control.click();
        for (const name of ["input", "change"]) control.dispatchEvent(new Event(name));
        for (const canvas of place.querySelectorAll("canvas"))
            canvas.getContext("2d").getImageData(0, 0, 1, 1);
        place.getBoundingClientRect();
        times.push((performance.now() - began) / 1000);
    }
    return times;
}"""


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as site:
        with contextlib.redirect_stdout(sys.stderr):
            main(["site", site])
        with chromium_page() as page:
            for lesson in sorted(Path(site).glob("notebooks/*.html")):
                rounds = [time_moves(page, lesson) for _ in range(ROUNDS)]
                for number, place in enumerate(page.locator(".explorer").all()):
                    name = f"{lesson.stem[:2]}, explorer {number + 1}"
                    # A slow move is slow in every round. A pause of the machine is not.
                    yield move_row(name, np.median([each[number] for each in rounds], axis=0))
                    yield weight_row(name, lesson.parent / place.get_attribute("data-recording"))


def time_moves(page: Page, lesson: Path) -> list[list[float]]:
    """Load the page afresh, and make the same random moves as ever in each explorer."""
    chances = np.random.default_rng(0).random((MOVES, 2)).tolist()
    page.goto(lesson.as_uri())
    page.evaluate("window.MathJax?.startup.promise.then(() => true)")
    numbers = range(page.locator(".explorer").count())
    return [live(page, number).evaluate(TIME_MOVES, chances) for number in numbers]


def move_row(name: str, times: np.ndarray) -> Row:
    slowest = times.max()
    ours = f"{duration(np.median(times))}; slowest {duration(slowest)}"
    peer, ratio = f"a frame, {duration(FRAME)}", f"{slowest / FRAME:.2f} of a frame"
    return Row(f"A move, lesson {name}", ours, peer, ratio, "at most 1", slowest <= FRAME)


def weight_row(name: str, recording: Path) -> Row:
    size = recording.stat().st_size
    ours = f"{size / 1000:.0f} kB"
    return Row(f"Recording, lesson {name}", ours, "none", "", "at most 500 kB", size <= MOST_BYTES)
