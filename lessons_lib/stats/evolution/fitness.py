"""Score a whole population of models at once. Higher is always better."""

from collections.abc import Callable
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from scipy import special

from ..basics.arrays import Matrix, Vector
from ..basics.errors import DataError, listing
from ..basics.threads import one_thread
from ..evaluate.batch_auc import areas
from ..evaluate.calibration import significant
from ..fit.refits import CHUNK_CELLS
from ..inputs import Observations

# From a row of coefficients for each model to a score for each.
Score: TypeAlias = Callable[[Matrix], Vector]
GROUPS = 10


class Judge:
    """Holds the data. Equal rows are pooled, which saves work and keeps their ties exact."""

    def __init__(self, data: Observations) -> None:
        patterns, pattern_of = np.unique(data.design + 0.0, axis=0, return_inverse=True)
        self.columns, self.pattern_of = np.ascontiguousarray(patterns.T), pattern_of.ravel()
        self.y = data.events
        self.events = np.bincount(self.pattern_of, self.y).astype(float)
        self.trials = np.bincount(self.pattern_of).astype(float)

    def scorer(self, objective: str | Callable[[Vector, Vector], float]) -> Score:
        """The function that scores a population by one of the named objectives, or by your own."""
        named = {
            "log_likelihood": self._log_likelihood,
            "auc": self._auc,
            "brier": self._minus_brier,
            "hosmer_lemeshow": self._minus_hosmer_lemeshow,
        }
        if not callable(objective) and objective not in list(named):
            raise DataError(
                f"objective must be a function of (y, p) or one of {listing(named)}, "
                f"not {objective!r}."
            )
        measure = self._one_by_one(objective) if callable(objective) else named[objective]
        size = max(1, CHUNK_CELLS // len(self.trials))

        def score(coefs: Matrix) -> Vector:
            parts = (coefs[first : first + size] for first in range(0, len(coefs), size))
            with one_thread():
                return np.concatenate([measure(part @ self.columns) for part in parts])

        return score

    def measures(self, coefs: Matrix) -> dict[str, Vector]:
        """The two scores by which every model is reported, whatever it was chosen for."""
        return {name: self.scorer(name)(coefs) for name in ("log_likelihood", "auc")}

    def _log_likelihood(self, eta: Matrix) -> Vector:
        """The sum of y eta - ln(1 + exp(eta)), arranged so that exp cannot overflow."""
        softplus = np.maximum(eta, 0) + np.log(1 + np.exp(-np.abs(eta)))
        return eta @ self.events - softplus @ self.trials

    def _auc(self, eta: Matrix) -> Vector:
        return areas(self.events, eta, self.trials)

    def _minus_brier(self, eta: Matrix) -> Vector:
        p = special.expit(eta)
        return -((1 - p) ** 2 @ self.events + p**2 @ (self.trials - self.events)) / len(self.y)

    def _minus_hosmer_lemeshow(self, eta: Matrix) -> Vector:
        """As `hosmer_lemeshow`: each model cuts the rows at the deciles of its own forecasts."""
        p = special.expit(eta)[:, self.pattern_of]
        key, shares = significant(p), np.linspace(0, 1, min(GROUPS, len(self.y)) + 1)[1:-1]
        group = sum(key > cut[:, None] for cut in significant(np.quantile(key, shares, axis=1)))
        cell = (group + GROUPS * np.arange(len(p))[:, None]).ravel()
        rows, observed, expected = (
            np.bincount(cell, np.broadcast_to(each, p.shape).ravel(), GROUPS * len(p))
            for each in (np.ones(1), self.y, p)
        )
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            terms = (observed - expected) ** 2 / (expected * (1 - expected / rows))
            return -np.where(observed == expected, 0, terms).reshape(-1, GROUPS).sum(axis=1)

    def _one_by_one(self, objective: Callable[[Vector, Vector], Any]) -> Score:
        def measure(eta: Matrix) -> Vector:
            scores = [objective(self.y.copy(), p[self.pattern_of]) for p in special.expit(eta)]
            for score in scores:
                if not isinstance(score, Real) or score != score or score == np.inf:
                    raise DataError(
                        f"The objective must return one number, but it gave {score!r:.60}. "
                        "A wild model can have p of exactly 0 or 1; return -np.inf to reject one."
                    )
            return np.array(scores, dtype=float)

        return measure
