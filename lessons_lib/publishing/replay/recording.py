"""Record an explorer at every setting of a grid, as a file that a page can load."""

import base64
import gzip
import json
from collections.abc import Collection
from itertools import pairwise, product
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from ...explorers import Explorer, picture
from ...explorers.controls import SECONDS_A_STEP
from ...plots.style import styled
from .grid import grid
from .renderer import UNITS, Numbered, Recorder, data_url


def record(explorer: Explorer, named: Collection[float], most: int) -> dict[str, Any]:
    """Everything that `replay.js` needs. It leaves the explorer no longer live."""
    axes, opening = grid(explorer.controls, named, most), explorer.values
    explorer.stop_redrawing()
    canvas = FigureCanvasAgg(explorer.figure)
    with styled():
        canvas.draw()
        edges = _panel_edges(explorer)
    background = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

    recorder, headlines, states = Recorder(canvas.get_renderer()), Numbered(), []
    for values in product(*(axis.values for axis in axes.values())):  # the last varies fastest
        explorer.set(**dict(zip(axes, values, strict=True))).paint(recorder)
        states.append(
            {
                "marks": recorder.take_marks(),
                "headline": headlines[explorer.headline, explorer.failed],
                **_effects_on(explorer.controls.values()),
            }
        )
    controls = [
        {
            "kind": axis.kind,
            "label": axis.label,
            "readouts": axis.readouts,
            "count": len(axis.values),
            "opening": axis.values.index(opening[name]),
        }
        for name, axis in axes.items()
    ]
    return {
        "alt": explorer.alt,
        "controls": controls,
        "secondsAStep": SECONDS_A_STEP,
        "background": data_url(background),
        "edges": edges,
        # The page sets the headline as text, so the picture needs no room for it.
        "top": max(0, int(min(picture.HEAD * background.height, recorder.highest_text))),
        "bottom": round((1 - picture.FOOT) * background.height),
        "units": UNITS,
        "shapes": list(recorder.shapes),
        "styles": list(recorder.styles),
        "marks": list(recorder.marks),
        "headlines": list(headlines),
        "states": states,
    }


def _effects_on(controls: Collection[Any]) -> dict[str, Any]:
    """`draw` may grey out a control, or tell a Stepper that its method has stopped."""
    effects: dict[str, dict[int, Any]] = {}
    for number, control in enumerate(controls):
        if getattr(control, "disabled", False):
            effects.setdefault("disabled", {})[number] = True
        if hasattr(control, "taken") and control.taken < control.value:
            effects.setdefault("taken", {})[number] = control.taken
    return effects


def _panel_edges(explorer: Explorer) -> list[int]:
    """Where to cut the picture, so that a phone can show one panel under another."""
    boxes = sorted(filter(None, (ax.get_tightbbox() for ax in explorer.axes)), key=lambda b: b.x0)
    gaps = [round((a.x1 + b.x0) / 2) for a, b in pairwise(boxes) if a.x1 <= b.x0]
    return [0, *gaps, round(explorer.figure.bbox.width)]


def as_script(recording: dict[str, Any]) -> bytes:
    """A page that was opened from a file may load a script, but not fetch data."""
    packed = gzip.compress(json.dumps(recording, separators=(",", ":")).encode(), mtime=0)
    return b'document.currentScript.recording = "%s";\n' % base64.b64encode(packed)
