"""A population that shrinks faster than it travels."""

from itertools import islice, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..plots.style import GUIDE, INK, PALE, VERMILION
from ..stats.basics.arrays import Matrix
from ..stats.basics.errors import DataError
from ..stats.evolution.fitness import Fitness
from ..stats.evolution.generations import evolve
from ..stats.evolution.umda import POPULATION
from ..stats.fit.maximum_likelihood import fit
from ..stats.fit.scaling import standardised
from ..stats.inputs import read_observations
from .controls import notches, tick_box
from .frame import Explorer

KEEPS = (2, 3, 10, 30, 100, 150, 190)
GENERATIONS, ARRIVED, FLOOR, STILL_WIDE = 50, 0.01, 0.001, 0.2


class Stalling(Explorer):
    """UMDA on the likelihood, with more or less selection, on raw or standardised columns."""

    alt = (
        "Left: how far the best model is below the maximum log-likelihood, by generation. Right: "
        "the spread of the population. If the spread reaches zero first, the climb stops."
    )

    def __init__(self, X: Any, y: Any, *, seed: int = 0) -> None:
        raw = read_observations(X, y)
        self.maximum, self.width = fit(X, y).log_likelihood, raw.design.shape[1]
        self.fitness = {False: Fitness(raw), True: Fitness(standardised(raw)[0])}
        self.runs = {key: self._run(*key, seed) for key in product(KEEPS, self.fitness)}
        super().__init__(
            keep=notches(f"Models kept, of {POPULATION}", KEEPS, 100),
            standardise=tick_box("Standardise the columns", True),
        )

    def _run(self, keep: int, standardise: bool, seed: int) -> Matrix:
        """A row of gaps to the maximum, and a row of spreads."""
        rng, score = np.random.default_rng(seed), self.fitness[standardise].scorer("log_likelihood")
        run = evolve(score, rng.normal(size=(POPULATION, self.width)), keep, rng)
        course = [
            [self.maximum - each.scores[0], each.members.std(axis=0).mean()]
            for each in islice(run, GENERATIONS + 1)
        ]
        return np.maximum(course, FLOOR).T

    def draw_background(self, *axes: Axes) -> None:
        labels = ("Below the maximum by", "Spread of the population")
        highest = np.max(list(self.runs.values()), axis=(0, 2))
        for ax, label, top, usual in zip(axes, labels, highest, self.runs[100, True], strict=True):
            ax.plot(usual, "-", color=PALE, linewidth=7)
            ax.set(xlabel="Generation", ylabel=label, yscale="log", ylim=(0.6 * FLOOR, 2 * top))
            ax.yaxis.set_major_formatter("{x:g}")
            ax.minorticks_off()
        axes[0].axhline(ARRIVED, **GUIDE)

    def draw(self, gaps: Axes, spreads: Axes, keep: int, standardise: bool) -> str:
        gap, spread = self.runs[keep, standardise]
        gaps.plot(gap, "-", color=VERMILION)
        spreads.plot(spread, "-", color=INK)
        if gap[-1] < ARRIVED:
            arrival = int(np.argmax(gap < ARRIVED))
            return (
                f"Within {ARRIVED:g} of the maximum at generation {arrival}.\n"
                "The grey band is the paper's setting: 100 kept, here on standardised columns."
            )
        report = f"After {GENERATIONS} generations it is {gap[-1]:,.2f} below the maximum."
        if spread[-1] > STILL_WIDE or gap[-1] < 0.9 * gap[-11]:
            return f"{report}\nIt is still searching."
        raise DataError(
            f"{report}\nStalled: it no longer takes steps that are long enough to help."
        )
