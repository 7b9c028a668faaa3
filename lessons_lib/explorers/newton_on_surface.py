"""Newton's method with two unknowns, from a start of your choosing."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..plots.style import HERE, INK
from ..stats.fit.newton import maximise
from .controls import Stepper
from .newton_story import MOST_STEPS, narrate
from .one_predictor import OnePredictor

FAR_AWAY = 1e6  # matplotlib cannot draw a line to just anywhere


class NewtonOnSurface(OnePredictor):
    """Follow the steps across the map of the log-likelihood. `halving=True` makes them safe."""

    alt = (
        "Left: contours of the log-likelihood over intercept and slope, with the path of Newton's "
        "method across them. Right: the outcomes and the logistic curve at the latest step."
    )

    def __init__(self, x: Any, y: Any, *, halving: bool = False, **options: Any) -> None:
        self.halving = halving
        super().__init__(x, y, **options)

    def make_controls(self) -> dict[str, Any]:
        return {
            "intercept": self.slider_for(0, "Starting intercept"),
            "slope": self.slider_for(1, "Starting slope"),
            "steps": Stepper(MOST_STEPS),
        }

    def draw_background(self, *axes: Axes) -> None:
        self.draw_map(axes[0])
        axes[0].plot(*self.likelihood.best, "+", color="white", markersize=12, markeredgewidth=2)
        self.draw_data(axes[1])

    def draw(self, surface: Axes, data: Axes, intercept: float, slope: float, steps: int) -> str:
        start = np.array([intercept, slope])
        newton = maximise(self.likelihood.objective, start, halving=self.halving, most_steps=steps)
        offsets = np.array(newton.iterates) - self.likelihood.best
        distances = np.abs(offsets / self.likelihood.se).max(axis=1, keepdims=True)
        trail = self.likelihood.best + offsets / np.maximum(1, distances / FAR_AWAY)
        surface.plot(*trail.T, "o-", color=INK, linewidth=1.5, markersize=5)
        surface.plot(*trail[-1], **HERE)
        intercept, slope = newton.solution
        self.draw_curve(data, intercept, slope)
        return narrate(
            newton, f"intercept {intercept:.4g}, slope {slope:.4g}", self.controls["steps"]
        )
