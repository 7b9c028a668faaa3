"""Each explorer's redraw against plain `interact` drawing the same figure, in a real kernel."""

import json
from collections.abc import Callable, Iterator
from itertools import cycle
from pathlib import Path

import ipywidgets as widgets
import matplotlib.pyplot as plt
import nbformat
import numpy as np
from nbclient import NotebookClient

import lessons_lib as ll
from lessons_lib.plots.canvas import WIDE
from lessons_lib.plots.style import styled

from .timing import Row, race, speed_row


def measure() -> Iterator[Row]:
    code = "import json, benchmarks.explorers as b\nprint(json.dumps(b.time_all()))"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    root = Path(__file__).parent.parent
    NotebookClient(notebook, timeout=None, resources={"metadata": {"path": root}}).execute()
    printed = [output for output in notebook.cells[0].outputs if output.get("name") == "stdout"]
    for name, (ours, plain) in json.loads(printed[-1].text).items():
        yield speed_row(f"Redraw, `{name}`", ours, "`interact`", plain, 5)


def time_all() -> dict[str, list[float]]:
    shuttle = ll.load("shuttle")
    x, y = shuttle.X["temperature"], shuttle.y
    explorers = [
        ll.explorers.RiskAndOdds(),
        ll.explorers.Curve(x, y, centre=70),
        ll.explorers.TwoPopulations(),
        ll.explorers.FitByHand(x, y, centre=70),
        ll.explorers.NewtonOnCurve(x, y, centre=70).set(steps=3),
        ll.explorers.NewtonOnSurface(x, y, centre=70).set(steps=3),
    ]
    return {type(explorer).__name__: time_one(explorer) for explorer in explorers}


def time_one(explorer: ll.explorers.Explorer) -> list[float]:
    ours = next(iter(explorer.controls.values()))
    theirs = widgets.FloatSlider(ours.value, min=ours.min, max=ours.max)

    def draw_afresh(value: float) -> None:
        with styled():
            figure, axes = plt.subplots(1, explorer.panels, figsize=WIDE)
            explorer.draw_background(*axes)
            explorer.draw_foreground(list(axes))
            figure.suptitle(explorer.headline)
            plt.show()

    widgets.interact(draw_afresh, value=theirs)
    return race([dragging(ours), dragging(theirs)], rounds=9, calls=3)


def dragging(slider: widgets.FloatSlider) -> Callable[[], None]:
    positions = cycle(np.linspace(slider.min, slider.max, 17))
    return lambda: slider.set_trait("value", float(next(positions)))
