"""Each explorer on the web site: its weight, and how long Chromium takes to show a move."""

import contextlib
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from lessons_lib.cli import main
from tests.browser import chromium_page
from tests.replays import live

from .timing import Row, duration

FRAME, MOST_BYTES, MOVES = 1 / 60, 500_000, 200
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
    chances = np.random.default_rng(0).random((MOVES, 2)).tolist()
    with tempfile.TemporaryDirectory() as site:
        with contextlib.redirect_stdout(sys.stderr):
            main(["site", site])
        with chromium_page() as page:
            for lesson in sorted(Path(site).glob("notebooks/*.html")):
                page.goto(lesson.as_uri())
                page.evaluate("MathJax.startup.promise.then(() => true)")
                for number in range(page.locator(".explorer").count()):
                    place = live(page, number)
                    name = f"{lesson.stem[:2]}, explorer {number + 1}"
                    yield move_row(name, place.evaluate(TIME_MOVES, chances))
                    yield weight_row(name, lesson.parent / place.get_attribute("data-recording"))


def move_row(name: str, times: list[float]) -> Row:
    usual, slow, slowest = np.quantile(times, [0.5, 0.99, 1])
    ours = f"{duration(usual)}; 99% within {duration(slow)}; slowest {duration(slowest)}"
    peer, ratio = f"a frame, {duration(FRAME)}", f"{slow / FRAME:.2f} of a frame"
    return Row(f"A move, lesson {name}", ours, peer, ratio, "at most 1", slow <= FRAME)


def weight_row(name: str, recording: Path) -> Row:
    size = recording.stat().st_size
    ours = f"{size / 1000:.0f} kB"
    return Row(f"Recording, lesson {name}", ours, "none", "", "at most 500 kB", size <= MOST_BYTES)
