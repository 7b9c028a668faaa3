"""A simulation in which the truth is known, so that error can be split into bias and variance."""

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Matrix, Vector

# Each predictor matters less than the one before. The noise has variance 1.
SLOPES = 0.55 * 0.78 ** np.arange(20)
STUDIES = 300


@dataclass(frozen=True, eq=False)
class NestedFits:
    """Least squares on the first 0, 1, 2, ... predictors, in many studies of the same subjects."""

    truth: Vector  # each subject's true mean
    fitted: Matrix  # indexed by number of predictors, study and subject

    @property
    def squared_bias(self) -> Vector:
        return ((self.fitted.mean(axis=1) - self.truth) ** 2).mean(axis=1)

    @property
    def variance(self) -> Vector:
        return self.fitted.var(axis=1).mean(axis=1)


def simulate_nested_fits(rows: int, seed: int) -> NestedFits:
    """Each coefficient adds 1 / rows to the variance of the fitted values.

    >>> fits = simulate_nested_fits(40, seed=0)
    >>> (fits.variance[[0, 9]] * 40).round().tolist()
    [1.0, 10.0]
    """
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(rows, len(SLOPES)))
    truth = X @ SLOPES
    outcomes = truth + rng.normal(size=(STUDIES, rows))
    # With the columns made perpendicular, each one adds its own piece to the fit.
    directions = np.linalg.qr(np.column_stack([np.ones(rows), X]))[0].T
    pieces = (directions @ outcomes.T)[:, :, None] * directions[:, None, :]
    return NestedFits(truth, pieces.cumsum(axis=0))
