"""The same test is worth less where the condition is rarer."""

import numpy as np
from matplotlib.axes import Axes

from ..plots.canvas import legend_above
from ..plots.style import BLUE, GREEN, HERE, INK, PALE, VERMILION
from ..stats.evaluate.confusion import Confusion
from .controls import notches, slider
from .frame import Explorer

PREVALENCES = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5)
PEOPLE = 10_000


class Prevalence(Explorer):
    """Ten thousand people take a test. Of those who test positive, how many are ill?"""

    alt = (
        "Left: bars for the true and the false positives among ten thousand people. Right: "
        "precision falls towards zero as the condition gets rarer, while the NPV rises to one."
    )

    def __init__(self, sensitivity: float = 0.9, specificity: float = 0.9) -> None:
        super().__init__(
            prevalence=notches("Prevalence", PREVALENCES, 0.35),
            sensitivity=slider("Sensitivity", 0.5, 0.99, sensitivity, step=0.01),
            specificity=slider("Specificity", 0.5, 0.99, specificity, step=0.01),
        )

    def draw_background(self, *axes: Axes) -> None:
        bars, rates = axes
        bars.set(xlim=(-0.6, 1.6), ylim=(0, PEOPLE / 2), ylabel=f"Positives among {PEOPLE:,}")
        bars.set_xticks([0, 1], ["true (ill)", "false (well)"])
        bars.grid(axis="y", color=PALE)
        rates.set(xscale="log", xlim=(0.0009, 0.56), ylim=(-0.03, 1.03))
        rates.set(xlabel="Prevalence", ylabel="Share that are right")
        rates.set_xticks([0.001, 0.01, 0.1, 0.5], ["0.001", "0.01", "0.1", "0.5"])
        rates.plot([], [], "-", color=INK, label="precision")
        rates.plot([], [], "--", color=GREEN, label="NPV")
        legend_above(rates)

    def draw(
        self, bars: Axes, rates: Axes, prevalence: float, sensitivity: float, specificity: float
    ) -> str:
        def expected(share: float) -> Confusion:
            ill, well = PEOPLE * share, PEOPLE * (1 - share)
            tp, fp = ill * sensitivity, well * (1 - specificity)
            return Confusion(tp, fp, fn=ill * (1 - sensitivity), tn=well * specificity)

        here, shares = expected(prevalence), np.geomspace(PREVALENCES[0], PREVALENCES[-1], 50)
        bars.bar([0, 1], [here.tp, here.fp], width=0.6, color=[VERMILION, BLUE])
        rates.plot(shares, [expected(share).precision for share in shares], "-", color=INK)
        rates.plot(shares, [expected(share).npv for share in shares], "--", color=GREEN)
        rates.plot(prevalence, here.precision, **HERE)
        return (
            f"{here.tp:,.0f} true positives and {here.fp:,.0f} false ones.\n"
            f"Precision {here.precision:.2f}, NPV {here.npv:.3f}, accuracy {here.accuracy:.2f}"
        )
