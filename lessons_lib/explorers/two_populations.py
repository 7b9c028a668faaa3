"""Two bell curves and Bayes' rule make a logistic curve, if the bells are equally wide."""

import numpy as np
from matplotlib.axes import Axes

from ..plots.canvas import legend_above
from ..plots.style import BLUE, GUIDE, INK, VERMILION
from ..stats.basics.errors import DataError
from ..stats.odds.scales import sigmoid
from ..stats.odds.two_gaussians import TwoGaussians
from .controls import slider
from .frame import Explorer

GRID = np.linspace(-5, 7, 200)


class TwoPopulations(Explorer):
    """A measurement is normal among the healthy and among the ill. Who is ill?"""

    panels = 3
    alt = (
        "Left: two overlapping bell curves, for the healthy and the ill. Middle: the probability "
        "of being ill against the measurement. Right: its log odds, straight if the spreads match."
    )

    def __init__(self) -> None:
        super().__init__(
            distance=slider("Distance between the means", 0, 4, 2, step=0.1),
            prevalence=slider("Share who are ill", 0.05, 0.95, 0.5, step=0.05),
            spread=slider("Spread among the ill", 0.7, 2.5, 1, step=0.1),
        )

    def draw_background(self, *axes: Axes) -> None:
        bells, probability, log_odds = axes
        for ax in axes:
            ax.set(xlim=GRID[[0, -1]], xlabel="Measurement x", xticks=[-4, -2, 0, 2, 4, 6])
        bells.set(ylim=(0, 0.55), ylabel="Share × density")
        bells.plot([], [], "--", color=BLUE, label="healthy")
        bells.plot([], [], "-", color=VERMILION, label="ill")
        legend_above(bells)
        probability.set(ylim=(-0.03, 1.03), ylabel="Probability of being ill")
        probability.axhline(0.5, **GUIDE)
        log_odds.set(ylim=(-10, 10), ylabel="Log odds of being ill")
        log_odds.axhline(0, **GUIDE)

    def draw(
        self,
        bells: Axes,
        probability: Axes,
        log_odds: Axes,
        distance: float,
        prevalence: float,
        spread: float,
    ) -> str:
        model = TwoGaussians(distance, spread, prevalence)
        ill, healthy = np.exp(model.log_densities(GRID))
        bells.plot(GRID, (1 - prevalence) * healthy, "--", color=BLUE)
        bells.plot(GRID, prevalence * ill, "-", color=VERMILION)
        probability.plot(GRID, sigmoid(model.log_odds(GRID)), "-", color=INK)
        log_odds.plot(GRID, model.log_odds(GRID), "-", color=INK)
        if not np.isclose(spread, 1):
            raise DataError(
                f"The spreads differ (1 and {spread:.1f}), so the log odds are a parabola.\n"
                "A logistic regression on x alone cannot follow this curve: it needs x² too."
            )
        at_zero, at_one = model.log_odds(np.array([0.0, 1.0]))
        return (
            "The spreads are equal, so the log odds are a straight line:\n"
            f"intercept {at_zero:.2f}, slope {at_one - at_zero:.2f}."
        )
