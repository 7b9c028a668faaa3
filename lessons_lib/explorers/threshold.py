"""One threshold, seen three ways."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import plots
from ..plots.canvas import legend_above
from ..plots.style import BLUE, HERE, INK, PALE, VERMILION
from ..stats.basics.errors import DataError
from ..stats.evaluate.confusion import confusion
from ..stats.inputs import read_forecasts
from .controls import slider
from .frame import Explorer

BINS = np.linspace(0, 1, 21)
CELLS = ("TP", 0, 1), ("FP", 1, 1), ("FN", 0, 0), ("TN", 1, 0)


class Threshold(Explorer):
    """Move the cut through the probabilities `p`; the table and the ROC point follow."""

    panels = 3
    alt = (
        "Left: histograms of the probabilities for events and non-events, cut by a threshold. "
        "Middle: the confusion table at that threshold. Right: its point on the ROC curve."
    )

    def __init__(self, y: Any, p: Any) -> None:
        self.y, self.p = read_forecasts(y, p)
        super().__init__(threshold=slider("Threshold", 0, 1, 0.5, step=0.01))

    def draw_background(self, *axes: Axes) -> None:
        scores, table, curve = axes
        events, others = (np.histogram(self.p[self.y == each], BINS)[0] for each in (1, 0))
        scores.stairs(events, BINS, fill=True, color=VERMILION, label="event")
        scores.stairs(-others, BINS, fill=True, color=BLUE, alpha=0.6, label="no event")
        scores.set(xlim=(0, 1), xlabel="Predicted probability", ylabel="Rows", xticks=[0, 0.5, 1])
        scores.yaxis.set_major_formatter(lambda count, _: f"{abs(count):g}")
        legend_above(scores, handlelength=1)

        table.set(xlim=(0, 2), ylim=(0, 2), xlabel="What happened", ylabel="Prediction")
        table.set_xticks([0.5, 1.5], ["event", "no event"])
        table.set_yticks([1.5, 0.5], ["yes", "no"])
        table.tick_params(length=0)
        for name, x, y in CELLS:
            shade = "white" if name[0] == "T" else PALE
            table.fill_between(
                [x, x + 1], y, y + 1, facecolor=shade, edgecolor=INK, linestyle="-", clip_on=False
            )
            table.text(x + 0.5, y + 0.75, name, ha="center", va="center")
        plots.roc(self.y, self.p, ax=curve)

    def draw(self, scores: Axes, table: Axes, curve: Axes, threshold: float) -> str:
        counts = confusion(self.y, self.p >= threshold)
        scores.axvspan(0, threshold, color="white", alpha=0.6, linewidth=0)
        scores.axvline(threshold, color=INK, linestyle="-")
        for name, x, y in CELLS:
            count = getattr(counts, name.lower())
            table.text(x + 0.5, y + 0.35, str(count), ha="center", va="center", size=20)
        curve.plot(1 - counts.specificity, counts.sensitivity, **HERE)
        report = f"Sensitivity {counts.sensitivity:.2f}, specificity {counts.specificity:.2f}"
        if np.isnan(counts.precision):
            raise DataError(
                f"{report}\nNobody is called positive, so precision is 0 / 0: undefined."
            )
        return f"{report}\nPrecision {counts.precision:.2f}, accuracy {counts.accuracy:.2f}"
