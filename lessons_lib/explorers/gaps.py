"""Punch holes in a study whose truth is known, and see what each remedy makes of it."""

import numpy as np
from matplotlib.axes import Axes
from scipy import special

from ..plots.canvas import legend_above
from ..plots.style import BLUE, GREY, PALE, VERMILION
from ..stats.fit.maximum_likelihood import fit
from .controls import one_of, slider
from .frame import Explorer

ROWS, INTERCEPT, SLOPE = 10_000, -0.5, 1.0
BINS, ACROSS = np.linspace(-3, 3, 25), np.linspace(-3, 3, 61)


class Gaps(Explorer):
    """Some values of the one predictor go missing. Choose whose, and how many."""

    alt = (
        "Left: a histogram of a predictor, and of the values that are still known. Right: the "
        "true curve, and the curves fitted after dropping the gaps and after filling them."
    )

    def __init__(self) -> None:
        rng = np.random.default_rng(3)
        self.x, self.luck = rng.normal(size=ROWS), rng.random(ROWS)
        self.y = rng.random(ROWS) < special.expit(INTERCEPT + SLOPE * self.x)
        self.at_risk = {
            "anybody": np.ones(ROWS, dtype=bool),
            "high values": self.x > 0,
            "events": self.y,
            "events with high values": self.y & (self.x > 0),
        }
        super().__init__(
            who=one_of("Who may have a gap", list(self.at_risk)),
            chance=slider("Their chance of a gap", 0, 0.9, 0.6, step=0.05),
        )

    def draw_background(self, *axes: Axes) -> None:
        values, curves = axes
        values.stairs(np.histogram(self.x, BINS)[0], BINS, fill=True, color=PALE, label="missing")
        values.fill_between([], [], color=GREY, label="known")
        values.set(xlim=(-3, 3), xlabel="Predictor", ylabel="Rows")
        truth = special.expit(INTERCEPT + SLOPE * ACROSS)
        curves.plot(
            ACROSS, truth, "-", color=PALE, linewidth=9, solid_capstyle="butt", label="truth"
        )
        curves.plot([], [], "-", color=BLUE, label="drop")
        curves.plot([], [], "--", color=VERMILION, label="fill")
        curves.set(xlim=(-3, 3), ylim=(0, 1), xlabel="Predictor", ylabel="Probability")
        for ax in axes:
            legend_above(ax)

    def draw(self, values: Axes, curves: Axes, who: str, chance: float) -> str:
        known = ~(self.at_risk[who] & (self.luck < chance))
        values.stairs(np.histogram(self.x[known], BINS)[0], BINS, fill=True, color=GREY)
        dropped = fit(self.x[known], self.y[known])
        filled = fit(np.where(known, self.x, np.median(self.x[known])), self.y)
        curves.plot(ACROSS, dropped.predict_proba(ACROSS), "-", color=BLUE)
        curves.plot(ACROSS, filled.predict_proba(ACROSS), "--", color=VERMILION)
        return (
            f"{1 - known.mean():.0%} of the values are missing. The true slope is {SLOPE:.2f}.\n"
            f"Dropping those rows gives {dropped.coef['x']:.2f}, "
            f"and filling in the median gives {filled.coef['x']:.2f}."
        )
