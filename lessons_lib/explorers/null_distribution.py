"""When the model is true, do Q and D really follow the chi-square curve?"""

from functools import cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy import special

from ..plots.canvas import legend_above
from ..plots.style import BLUE, GREY, INK
from ..stats.basics.errors import DataError
from ..stats.evaluate.goodness_of_fit import simulate_fit_statistics
from .controls import notches
from .frame import Explorer

STUDIES, AMPLE = 1000, 20
BINS = np.linspace(0, 3, 46)


class NullDistribution(Explorer):
    """A thousand studies from a curve that runs from 0.18 to 0.82, each refitted and tested."""

    alt = (
        "Histograms of Pearson's Q and of the deviance over a thousand simulated studies, each "
        "beside the chi-square curve that it is supposed to follow and the 5% cut-off."
    )

    def __init__(self) -> None:
        super().__init__(
            size=notches("Subjects in each group", (1, 2, 3, 5, 10, 20, 50), 20),
            groups=notches("Number of groups", (6, 12, 20, 30, 50), 12),
        )

    def draw_background(self, *axes: Axes) -> None:
        for ax, name in zip(axes, ("Pearson's Q", "Deviance D"), strict=True):
            ax.set(
                xlim=(0, 3), ylim=(0, 3), xlabel=f"{name} / degrees of freedom", ylabel="Density"
            )
            ax.fill([], [], color=BLUE, alpha=0.5, label="simulated")
            ax.plot([], [], "-", color=INK, label="chi-square")
            ax.plot([], [], "--", color=GREY, label="5% cut")
            legend_above(ax, handlelength=1.3)

    def draw(self, left: Axes, right: Axes, size: int, groups: int) -> str:
        studies, df = _simulated(size, groups), groups - 2
        fitted, cut = studies.dropna(), special.chdtri(df, 0.05)
        ratio = np.linspace(0.01, 3, 150)
        density = (
            np.exp(special.xlogy(df / 2, df * ratio / 2) - df * ratio / 2 - special.gammaln(df / 2))
            / ratio
        )
        rejected = []
        for ax, statistic in ((left, fitted["pearson"]), (right, fitted["deviance"])):
            heights = np.histogram(statistic / df, BINS)[0] / (len(fitted) * BINS[1])
            ax.stairs(heights, BINS, fill=True, color=BLUE, alpha=0.5)
            ax.plot(ratio, density, "-", color=INK)
            ax.axvline(cut / df, linestyle="--", color=GREY, linewidth=1.5)
            rejected.append(float(np.mean(statistic > cut)))
        report = (
            f"The true model is rejected by Q in {rejected[0]:.1%} of studies, "
            f"and by D in {rejected[1]:.1%}."
        )
        separated = f" {STUDIES - len(fitted)} studies separated." if len(fitted) < STUDIES else ""
        if not all(0.025 <= share <= 0.08 for share in rejected):
            raise DataError(
                f"{report}\nBoth should be 5%: the groups are too small for chi-square.{separated}"
            )
        verdict = (
            "Both are near the promised 5%."
            if size >= AMPLE
            else "Near 5% here, but groups so small are not to be relied on."
        )
        return f"{report}\n{verdict}{separated}"


@cache
def _simulated(size: int, groups: int) -> pd.DataFrame:
    return simulate_fit_statistics(
        np.linspace(-1.5, 1.5, groups), [0, 1], trials=size, seed=0, studies=STUDIES
    )
