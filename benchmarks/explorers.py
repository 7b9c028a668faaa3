"""Each explorer's redraw against plain `interact` drawing the same figure, in a real kernel."""

import json
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import cycle
from pathlib import Path

import ipywidgets as widgets
import matplotlib.pyplot as plt
import nbformat
from nbclient import NotebookClient

import lessons_lib as ll
from lessons_lib.plots.canvas import WIDE
from lessons_lib.plots.style import styled
from tests.examples import NAMES, make, settings

from .timing import Row, duration, race, speed_row


def measure() -> Iterator[Row]:
    code = "import json, benchmarks.explorers as b\nprint(json.dumps(b.time_all()))"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    root = Path(__file__).parent.parent
    NotebookClient(notebook, timeout=None, resources={"metadata": {"path": root}}).execute()
    printed = [output for output in notebook.cells[0].outputs if output.get("name") == "stdout"]
    for name, (ours, plain, slowest) in json.loads(printed[-1].text).items():
        row = speed_row(f"Redraw, `{name}`", ours, "`interact`", plain, 5)
        yield replace(row, ours=f"{row.ours}; slowest {duration(slowest)}")


def time_all() -> dict[str, list[float]]:
    return {name: time_one(make(name)) for name in NAMES}


def time_one(explorer: ll.explorers.Explorer) -> list[float]:
    if "steps" in explorer.controls or "passes" in explorer.controls:
        list(explorer.controls.values())[-1].value = 3
    slowest = max(first_visits(explorer))
    ours = next(iter(explorer.controls.values()))
    theirs = widgets.IntSlider(max=9)

    def draw_afresh(value: object) -> None:
        with styled():
            figure, _ = plt.subplots(1, explorer.panels, figsize=WIDE)
            axes = figure.axes
            explorer.draw_background(*axes)
            explorer.draw_foreground(list(axes))
            figure.suptitle(explorer.headline)
            plt.show()

    widgets.interact(draw_afresh, value=theirs)
    return [*race([dragging(ours), dragging(theirs)], rounds=7, calls=2), slowest]


def first_visits(explorer: ll.explorers.Explorer) -> Iterator[float]:
    """Seconds for each setting of each control, before the explorer can have remembered it."""
    for control in explorer.controls.values():
        start = control.value
        for value in [*settings(control), start]:
            began = time.perf_counter()
            control.value = value
            yield time.perf_counter() - began


def dragging(control: widgets.ValueWidget) -> Callable[[], None]:
    positions = cycle(settings(control))
    return lambda: control.set_trait("value", next(positions))
