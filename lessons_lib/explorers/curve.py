"""A straight line in log odds is an S-shaped curve in probability."""

import numpy as np
from matplotlib.axes import Axes

from ..plots.style import GUIDE, HERE, INK, plain
from ..stats.odds.scales import sigmoid
from .one_predictor import OnePredictor


class Curve(OnePredictor):
    """Set the two coefficients, and see the same model on both scales."""

    alt = (
        "Left: the outcomes against the predictor, with an S-shaped probability curve. "
        "Right: the same model as a straight line in log odds."
    )

    def draw_background(self, *axes: Axes) -> None:
        probability, log_odds = axes
        self.draw_data(probability)
        log_odds.set(xlim=probability.get_xlim(), ylim=(-10, 10))
        log_odds.set(xlabel=plain(self.xlabel), ylabel="Log odds")
        log_odds.axhline(0, **GUIDE)
        log_odds.axvline(self.likelihood.centre, **GUIDE)

    def draw(self, probability: Axes, log_odds: Axes, intercept: float, slope: float) -> str:
        centre = self.likelihood.centre
        self.draw_curve(probability, intercept, slope)
        probability.plot(centre, sigmoid(intercept), **{**HERE, "color": INK})
        log_odds.plot(self.grid, self.log_odds(self.grid, intercept, slope), "-", color=INK)
        log_odds.plot(centre, intercept, **{**HERE, "color": INK})
        return (
            f"At {centre:g} the log odds are {intercept:.2f}, "
            f"so the probability is {sigmoid(intercept):.2f}.\n"
            f"Each unit to the right multiplies the odds by {np.exp(slope):.3g}."
        )
