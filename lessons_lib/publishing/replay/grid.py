"""Choose the settings of an explorer's controls that are to be recorded."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets

from ...errors import CommandError
from ...explorers.controls import Stepper, Ticks

EVEN_SLIDERS = (widgets.FloatSlider, widgets.IntSlider)
STRIDES = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)  # in steps, so that values stay round


@dataclass(frozen=True)
class Axis:
    """One control, and the values at which it is recorded."""

    kind: str  # what the browser shows for it
    label: str
    values: list[Any]
    readouts: list[str]  # one for each value; for Ticks, one for each box


def grid(controls: dict[str, Any], named: Collection[float], most: int) -> dict[str, Axis]:
    """Every combination of these values gets recorded.

    While there are more than `most`, the finest slider takes longer strides. It always keeps its
    ends, its opening value and the `named` values, and no other kind of control loses any.
    """
    axes = {name: _axis(control, named, 1) for name, control in controls.items()}
    longer = {
        name: list(STRIDES[1:])
        for name, control in controls.items()
        if isinstance(control, EVEN_SLIDERS)
    }
    while math.prod(len(axis.values) for axis in axes.values()) > most and any(longer.values()):
        finest = max(filter(longer.get, longer), key=lambda name: len(axes[name].values))
        axes[finest] = _axis(controls[finest], named, longer[finest].pop(0))
    return axes


def _axis(control: Any, named: Collection[float], stride: int) -> Axis:
    label = getattr(control, "description", "")
    if isinstance(control, EVEN_SLIDERS):
        values = _slider_values(control, named, stride)
        readouts = [format(each, control.readout_format).replace("-", "−") for each in values]
        return Axis("slider", label, values, readouts)
    if isinstance(control, Stepper):
        return Axis("stepper", label, list(range(control.max + 1)), [])
    if isinstance(control, widgets.Checkbox):
        return Axis("ticks", "", [False, True], [label])
    if isinstance(control, Ticks):
        names = list(control.boxes)
        subsets = [  # box k is ticked where bit k of the subset's number is 1
            tuple(name for bit, name in enumerate(names) if number >> bit & 1)
            for number in range(2 ** len(names))
        ]
        return Axis("ticks", label, subsets, names)
    if isinstance(getattr(control, "index", None), int):  # one choice from a list
        kind = "slider" if isinstance(control, widgets.SelectionSlider) else "menu"
        return Axis(kind, label, list(control._options_values), list(control._options_labels))
    raise CommandError(f"The site has no control to stand for a {type(control).__name__}.")


def _slider_values(slider: Any, named: Collection[float], stride: int) -> list[float]:
    count = math.floor((slider.max - slider.min) / slider.step + 1e-9) + 1
    stops = [round(slider.min + n * slider.step, 10) + 0 for n in range(count)]  # + 0: no -0.0
    kept = {stop for stop in stops if round(stop / slider.step) % stride == 0 or stop in named}
    return sorted(kept | {stops[0], stops[-1], slider.value})
