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
        curve, data = axes
        self.slopes = np.linspace(*self.likelihood.span(1, 1.3 * self.reach), 200)
        values = self.likelihood.on_grid(self.likelihood.best[:1], self.slopes)[:, 0]
        plots.likelihood_curve(self.slopes, values, ax=curve)
        curve.plot([], [], "--", color=GREEN, label="parabola")
        curve.plot([], [], "x", color=GREEN, label="its top")
        legend_above(curve)
        curve.locator_params(axis="x", nbins=5)
        curve.set(
            xlim=self.slopes[[0, -1]], ylim=(values.min(), values.max() + 0.2 * np.ptp(values))
        )
        self.draw_data(data)

    def draw(self, curve: Axes, data: Axes, start: float, halving: bool, steps: int) -> str:
        newton = maximise(
            self.likelihood.slope_objective, np.array([start]), halving=halving, most_steps=steps
        )
        slope, value = newton.solution[0], newton.final.value
        gradient, information = newton.final.gradient[0], newton.final.information[0, 0]
        self.draw_curve(data, self.likelihood.best[0], slope)

        # Points that have left the picture are pinned to its edge.
        across = np.clip(np.ravel(newton.iterates), *curve.get_xlim())
        up = np.clip(newton.values, *curve.get_ylim())
        curve.plot(across, up, "o:", color=GREY, linewidth=1.5, markersize=6)
        if self.slopes[0] <= slope <= self.slopes[-1]:
            away = self.slopes - slope
            curve.plot(
                self.slopes, value + gradient * away - information * away**2 / 2, "--", color=GREEN
            )
            if information > 1e-9:
                top = slope + gradient / information, value + gradient**2 / (2 * information)
                curve.plot(*top, "x", color=GREEN, markersize=11, markeredgewidth=3)
            curve.plot(slope, value, **HERE)
        else:
            arrow = ">" if slope > self.slopes[-1] else "<"
            curve.plot(across[-1], up[-1], arrow, color=VERMILION, markersize=14, clip_on=False)
        return narrate(newton, f"slope {slope:.5g}", self.controls["steps"])
