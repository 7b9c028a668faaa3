"""Take one row away, and watch the curve."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..plots.canvas import legend_above, two_classes
from ..plots.style import GUIDE, INK, PALE, plain
from ..stats.basics.errors import DataError
from ..stats.odds.scales import sigmoid
from ..stats.resample.jackknife_and_bootstrap import jackknife
from .controls import slider
from .one_predictor import OnePredictor

RING: dict[str, Any] = {
    "marker": "o",
    "markersize": 19,
    "markerfacecolor": "none",
    "markeredgewidth": 2.5,
    "color": INK,
}


class LeaveOneOut(OnePredictor):
    """The rows are numbered from left to right."""

    alt = (
        "Left: the outcomes, with the curve from all of them and the curve without one ringed row. "
        "Right: the slope without each row in turn, against that row's predictor."
    )

    def make_controls(self) -> dict[str, Any]:
        data = self.likelihood.data
        self.order = np.argsort(self.likelihood.x, kind="stable")
        self.refits = jackknife(data.design[:, 1], data.events).replicates.to_numpy()
        return {"row": slider("Leave out row", 1, len(self.order), 1, step=1)}

    def draw_background(self, *axes: Axes) -> None:
        data, slopes = axes
        self.draw_data(data)
        x, events, best = self.likelihood.x, self.likelihood.data.events, self.likelihood.best
        curve = sigmoid(self.log_odds(self.grid, *best))
        data.plot(self.grid, curve, "-", color=PALE, linewidth=7, zorder=1)
        two_classes(slopes, x, self.refits[:, 1], events, labels=("", ""))
        slopes.axhline(best[1], label="from all the rows", **GUIDE)
        slopes.set(xlim=data.get_xlim(), ymargin=0.12)
        slopes.set(xlabel=plain(self.xlabel), ylabel="Slope without that row")
        legend_above(slopes)

    def draw(self, data: Axes, slopes: Axes, row: float) -> str:
        position = self.order[round(row) - 1]
        x, y = self.likelihood.x[position], self.likelihood.data.events[position]
        intercept, slope = self.refits[position]
        data.plot(x, y, **RING)
        who = f"Without the row at {x:g} ({self.labels[int(1 - y)]})"
        if np.isnan(slope):
            raise DataError(
                f"{who}, the rest are separated.\nNo summit: the slope would be infinite."
            )
        self.draw_curve(data, intercept, slope)
        slopes.plot(x, slope, **RING)
        return f"{who},\nthe slope goes from {self.likelihood.best[1]:.3f} to {slope:.3f}."
