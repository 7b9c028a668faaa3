"""Newton's method with one unknown: fit a parabola, jump to its top, repeat."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import plots
from ..plots.canvas import legend_above
from ..plots.style import GREEN, GREY, HERE, VERMILION
from ..stats.fit.newton import maximise
from .controls import Stepper, tick_box
from .newton_story import MOST_STEPS, narrate
from .one_predictor import OnePredictor


class NewtonOnCurve(OnePredictor):
    """Look for the best slope, with the intercept held at its best value."""

    alt = (
        "Left: the log-likelihood against the slope, with a dashed parabola that touches it at the "
        "current guess. Right: the outcomes and the logistic curve for that guess."
    )
    reach = 6.0

    def make_controls(self) -> dict[str, Any]:
        return {
            "start": self.slider_for(1, "Starting slope"),
            "halving": tick_box("Halve any step that goes downhill"),
            "steps": Stepper(MOST_STEPS),
        }

    def draw_background(self, *axes: Axes) -> None:
        hill, data = axes
        self.slopes = np.linspace(*self.ground.span(1, 1.3 * self.reach), 200)
        heights = self.ground.heights(self.ground.best[:1], self.slopes)[:, 0]
        plots.likelihood_curve(self.slopes, heights, ax=hill)
        hill.plot([], [], "--", color=GREEN, label="parabola")
        hill.plot([], [], "x", color=GREEN, label="its top")
        legend_above(hill)
        hill.locator_params(axis="x", nbins=5)
        hill.set(
            xlim=self.slopes[[0, -1]], ylim=(heights.min(), heights.max() + 0.2 * np.ptp(heights))
        )
        self.draw_data(data)

    def draw(self, hill: Axes, data: Axes, start: float, halving: bool, steps: int) -> str:
        climb = maximise(
            self.ground.slope_objective, np.array([start]), halving=halving, most_steps=steps
        )
        slope, height = climb.points[-1][0], climb.top.value
        gradient, curvature = climb.top.gradient[0], climb.top.curvature[0, 0]
        self.draw_curve(data, self.ground.best[0], slope)

        # Points that have left the picture are pinned to its edge.
        trail = (
            np.clip(np.ravel(climb.points), *hill.get_xlim()),
            np.clip(climb.values, *hill.get_ylim()),
        )
        hill.plot(*trail, "o:", color=GREY, linewidth=1.5, markersize=6)
        if self.slopes[0] <= slope <= self.slopes[-1]:
            away = self.slopes - slope
            hill.plot(
                self.slopes, height + gradient * away - curvature * away**2 / 2, "--", color=GREEN
            )
            if curvature > 1e-9:
                top = slope + gradient / curvature, height + gradient**2 / (2 * curvature)
                hill.plot(*top, "x", color=GREEN, markersize=11, markeredgewidth=3)
            hill.plot(slope, height, **HERE)
        else:
            arrow = ">" if slope > self.slopes[-1] else "<"
            hill.plot(
                trail[0][-1], trail[1][-1], arrow, color=VERMILION, markersize=14, clip_on=False
            )
        return narrate(climb, f"slope {slope:.5g}", self.controls["steps"])
