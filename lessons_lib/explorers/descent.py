"""What the explorers of stochastic gradient have in common."""

from itertools import islice
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..stats.basics.arrays import Matrix, Vector
from ..stats.fit.likelihood import log_likelihoods
from ..stats.fit.sgd import batches_in, updates
from .controls import notches
from .one_predictor import OnePredictor

RATES = (0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30)
CLOSEST, FARTHEST = 1e-5, 1e3
MOST_POINTS = 150  # on a line of gaps; more would be slow, and no clearer


class Descent(OnePredictor):
    """A map on the left, and on the right the gap to the maximum as the passes go by.

    It is meant for a standardised predictor and a few hundred rows.
    """

    passes: int

    def rate_control(self, value: float) -> Any:
        return notches("Learning rate", RATES, value)

    def draw_background(self, *axes: Axes) -> None:
        surface, gaps = axes
        self.draw_map(surface)
        surface.plot(*self.likelihood.best, "+", color="white", markersize=12, markeredgewidth=2)
        gaps.set(xlim=(0, self.passes), ylim=(CLOSEST, FARTHEST), yscale="log")
        gaps.set(xlabel="Passes through the data", ylabel="Log-likelihood to go")
        gaps.set_yticks([1e-4, 1e-2, 1, 100], ["0.0001", "0.01", "1", "100"])
        gaps.minorticks_off()

    def walk(self, passes: int, rate: float, batch_size: int, schedule: str = "constant") -> Matrix:
        """Every point of a run from zero."""
        data, zero = self.likelihood.data, np.zeros(2)
        X = np.ascontiguousarray(data.design)
        run = updates(
            X, data.events, zero, rate=rate, schedule=schedule, batch_size=batch_size, seed=0
        )
        return np.array([zero, *islice(run, passes * batches_in(len(X), batch_size))])

    def draw_gaps(self, ax: Axes, points: Matrix, passes: int, *style: str, **line: Any) -> Vector:
        shown = np.unique(np.linspace(0, len(points) - 1, MOST_POINTS).round().astype(int))
        values = log_likelihoods(self.likelihood.data, points[shown])
        gaps = np.maximum(self.likelihood.maximum - values, 0)
        elapsed = shown / max(1, len(points) - 1) * passes
        ax.plot(elapsed, np.clip(gaps, CLOSEST, FARTHEST), *style, **line)
        return gaps
