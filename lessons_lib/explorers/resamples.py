"""Hundreds of refits at each move: how far they spread, and how far that has to be stretched."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..plots.canvas import legend_above
from ..plots.style import BLUE, INK, plain
from ..stats.basics.errors import DataError, DataWarning
from ..stats.fit.maximum_likelihood import fit
from ..stats.inputs import read_observations
from ..stats.resample.jackknife_and_bootstrap import bootstrap, jackknife
from .controls import notches, one_of
from .frame import Explorer

REFITS, REACH = 400, 7  # the panels reach this many of the whole sample's standard errors
METHODS = ("delete 1", "delete 5", "delete half", "bootstrap")


class Resamples(Explorer):
    """The coefficient of `predictor`, in a study made of a random choice of the rows."""

    alt = (
        "Left: a histogram of one coefficient over many refits. Right: the same after stretching "
        "by the method's factor, beside the normal curve that the model's standard error implies."
    )

    def __init__(self, X: Any, y: Any, predictor: str) -> None:
        data = read_observations(X, y)
        names = data.encoding.names
        if predictor not in names:
            raise DataError(f"There is no predictor {predictor!r}, only {names[1:]}.")
        order = np.random.default_rng(0).permutation(len(data.events))
        self.X = pd.DataFrame(data.design[order, 1:], columns=names[1:])
        self.y, self.predictor = data.events[order], predictor
        self.scale = fit(self.X, self.y).se[predictor]
        self.bins = np.linspace(-REACH, REACH, 82) * self.scale
        sizes = [size for size in (20, 30, 50, 75, 100, 150) if size < min(len(order), 200)]
        sizes.append(min(len(order), 200))
        super().__init__(
            rows=notches("Rows in the study", sizes, sizes[-1]), method=one_of("Method", METHODS)
        )

    def draw_background(self, *axes: Axes) -> None:
        for ax, label in zip(axes, ("as they are", "stretched"), strict=True):
            ax.set(xlim=self.bins[[0, -1]], ylim=(0, 1.05))
            ax.set(
                xlabel=plain(f"Change in the slope for {self.predictor}"),
                ylabel="Share of the tallest bar",
            )
            ax.fill([], [], color=BLUE, alpha=0.6, label=f"refits, {label}")
        axes[1].plot([], [], "-", color=INK, label="model")
        for ax in axes:
            legend_above(ax, handlelength=1.2)

    def draw(self, raw: Axes, stretched: Axes, rows: int, method: str) -> str:
        X, y = self.X[:rows], self.y[:rows]
        with warnings.catch_warnings(action="ignore", category=DataWarning):  # told in the headline
            if method == "bootstrap":
                result = bootstrap(X, y, seed=0, resamples=REFITS)
            else:
                d = {"delete 1": 1, "delete 5": 5, "delete half": rows // 2}[method]
                result = jackknife(X, y, d=d, subsets=None if d == 1 else REFITS, seed=0)
        changes = (
            result.replicates[self.predictor].dropna() - result.coef[self.predictor]
        ).to_numpy()
        factor, model_se = np.sqrt(result.inflation), fit(X, y).se[self.predictor]
        for ax, values in ((raw, changes), (stretched, factor * changes)):
            counts = np.histogram(values, self.bins)[0]
            ax.stairs(counts / max(1, counts.max()), self.bins, fill=True, color=BLUE, alpha=0.6)
        stretched.plot(self.bins, np.exp(-((self.bins / model_se) ** 2) / 2), "-", color=INK)

        report = (
            f"Spread {changes.std():.3f} × √{result.inflation:.3g} = standard error "
            f"{factor * changes.std():.3f}. The model says {model_se:.3f}."
        )
        if result.failed:
            raise DataError(
                f"{report}\n{result.failed} of {len(result.status)} refits have no fit, "
                "so the most extreme are missing."
            )
        return f"{report}\nAll {len(changes)} refits converged."
