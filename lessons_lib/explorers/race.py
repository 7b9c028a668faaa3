"""Three ways to maximise one likelihood, given the same number of passes through the data."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..plots.canvas import legend_above
from ..plots.style import GREEN, INK, VERMILION
from ..stats.basics.errors import DataError, counted
from ..stats.fit.newton import maximise
from .controls import Stepper, notches
from .descent import Descent

LOOKS: dict[str, tuple[str, dict[str, Any]]] = {
    "SGD": ("-", {"color": VERMILION, "linewidth": 1.3}),
    "gradient": ("s--", {"color": GREEN, "linewidth": 2, "markersize": 5}),
    "Newton": ("o-", {"color": INK, "linewidth": 2, "markersize": 5}),
}


class Race(Descent):
    """Stochastic gradient, full gradient ascent and Newton's method. Each step is one pass."""

    alt = (
        "Left: three paths across the contours of the log-likelihood; that of stochastic gradient "
        "is ragged. Right: how far each is from the summit after each pass through the data."
    )
    reach, passes = 7.0, 5

    def make_controls(self) -> dict[str, Any]:
        return {
            "rate": self.rate_control(0.1),
            "batch_size": notches("Rows in each batch", (1, 2, 5, 10, 20, 50, 100), 1),
            "passes": Stepper(self.passes, value=1),
        }

    def draw_background(self, *axes: Axes) -> None:
        super().draw_background(*axes)
        for label, (style, line) in LOOKS.items():
            axes[1].plot([], [], style, label=label, **line)
        legend_above(axes[1])

    def draw(self, surface: Axes, gaps: Axes, rate: float, batch_size: int, passes: int) -> str:
        newton = maximise(self.likelihood.objective, np.zeros(2), most_steps=passes).iterates
        paths = {
            "SGD": self.walk(passes, rate, batch_size),
            "gradient": self.walk(passes, rate, len(self.likelihood.x)),
            "Newton": np.array(newton + newton[-1:] * (passes + 1 - len(newton))),
        }
        left = {}
        for name, (style, line) in LOOKS.items():
            surface.plot(*paths[name].T, style, **line)
            left[name] = self.draw_gaps(gaps, paths[name], passes, style, **line)
        standings = ", ".join(
            f"{name} {round(gap[-1], 9):.2g}" if gap[-1] < 10 else f"{name} {gap[-1]:.0f}"
            for name, gap in left.items()
        )
        report = f"Still to climb after pass {passes}: {standings}."
        if lost := [name for name, gap in left.items() if gap[-1] > gap[0]]:
            raise DataError(
                f"{report}\nThe rate is too large for {' and '.join(lost)}: the steps overshoot, "
                "and end below the start."
            )
        return (
            f"{report}\nSGD has made {counted(len(paths['SGD']) - 1, 'update')}, "
            f"and the others {passes}."
        )
