"""Stochastic gradient never stands still. Two ways to make it settle."""

from typing import Any

from matplotlib.axes import Axes

from ..plots.canvas import legend_above
from ..plots.style import INK, VERMILION
from ..stats.basics.errors import DataError
from ..stats.fit.sgd import SCHEDULES, average_of_later_half
from .controls import one_of, tick_box
from .descent import Descent

BATCH_SIZE = 5


class Settling(Descent):
    """A long run in batches of five, seen close to the maximum."""

    alt = (
        "Left: the path of stochastic gradient wanders round the summit of the log-likelihood. "
        "Right: its distance from the summit over the passes, beside that of its running average."
    )
    reach, passes = 3.0, 25

    def make_controls(self) -> dict[str, Any]:
        return {
            "rate": self.rate_control(0.3),
            "schedule": one_of("How the rate fades", list(SCHEDULES)),
            "average": tick_box("Average the later half of the run"),
        }

    def draw_background(self, *axes: Axes) -> None:
        super().draw_background(*axes)
        axes[1].plot([], [], "-", color=VERMILION, linewidth=1, label="each point")
        axes[1].plot([], [], "-", color=INK, label="average")
        legend_above(axes[1])

    def draw(self, surface: Axes, gaps: Axes, rate: float, schedule: str, average: bool) -> str:
        points = self.walk(self.passes, rate, BATCH_SIZE, schedule)
        surface.plot(*points.T, "-", color=VERMILION, linewidth=0.6)
        left = self.draw_gaps(gaps, points, self.passes, "-", color=VERMILION, linewidth=1)
        typical = left[-len(left) // 5 :].mean()
        report = f"In the last five passes, SGD is typically {typical:.3g} below the summit."
        if average:
            means = average_of_later_half(points)
            surface.plot(*means.T, "-", color=INK, linewidth=2)
            last = self.draw_gaps(gaps, means, self.passes, "-", color=INK)[-1]
        if typical < left[0] and not surface.viewLim.count_contains(points):
            return f"{report}\nThe run has not yet come near enough to be on the map."
        if typical > left[0]:
            raise DataError(f"{report}\nThe rate is too large: that is lower than where it began.")
        return f"{report}\nIts average ends {last:.2g} below." if average else report
