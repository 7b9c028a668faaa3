"""The engine for everything that fits many related models: Newton's method on a batch at once.

The models share one design matrix, and differ in their events and trials. A row with no trials
is left out, and a row with two counts twice, so folds, resamples and simulated outcomes are all
the same job.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..progress import progress_bar
from .arrays import Matrix, Vector
from .errors import DataError, SeparationError
from .fitting import SUSPECT_VARIANCE, fit
from .likelihood import row_terms
from .newton import ROUNDING, SHORT_STEP
from .problem import Problem
from .threads import one_thread

FITTED, SEPARATED, REDUNDANT = "fitted", "separated", "redundant column"
# Models times rows in one chunk. This bounds the memory, and keeps the work in the cache.
CHUNK_CELLS = 2**16
MOST_STEPS = 40

# Given which models are wanted, their events and trials: a row for each model.
Outcomes = Callable[[slice], tuple[Matrix, Matrix]]


@dataclass(frozen=True, eq=False)
class Chunk:
    """Some of the refits. Coefficients are in working units, and NaN unless fitted."""

    models: slice
    events: Matrix
    trials: Matrix
    coef: Matrix
    status: NDArray[np.object_]


def refit(problem: Problem, count: int, outcomes: Outcomes, start: Vector) -> Iterator[Chunk]:
    """Fit `count` models to full convergence, a chunk at a time. Ctrl+C stops it between steps."""
    n, k = problem.data.design.shape
    size = max(1, CHUNK_CELLS // max(n, k * k))
    batch = _Batch(problem)
    with progress_bar(count, "fits") as bar:
        for first in range(0, count, size):
            models = slice(first, min(first + size, count))
            events, trials = np.broadcast_arrays(*outcomes(models))
            yield Chunk(models, events, trials, *batch.solve(events, trials, start))
            bar.update(len(events))


class _Batch:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.X = problem, problem.data.design
        n, k = self.X.shape
        self.stiffness = np.zeros((k, k)) if problem.stiffness is None else problem.stiffness
        # With each row's x x' to hand, one matrix product gives every model's X'WX.
        self.pairs = (
            np.einsum("ij,ik->ijk", self.X, self.X).reshape(n, -1) if n * k * k < 2**22 else None
        )

    def solve(
        self, events: Matrix, trials: Matrix, start: Vector
    ) -> tuple[Matrix, NDArray[np.object_]]:
        coef = np.tile(start, (len(events), 1))
        step, height = np.zeros_like(coef), np.full(len(coef), -np.inf)
        status = np.full(len(coef), None)
        active = np.arange(len(coef))
        with one_thread(), np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            for number in range(MOST_STEPS):
                y, m = events[active], trials[active]
                value, gradient, curvature = self._local(coef[active], y, m)
                newton, pivots = solve_each(curvature, gradient)
                # A model that went downhill goes back half of its last step, and not on.
                rose = value >= height[active] - ROUNDING * (1 + np.abs(value))
                step[active] = np.where(rose[:, None], newton, step[active] / 2)
                coef[active] += np.where(rose[:, None], 1, -1) * step[active]
                height[active[rose]] = value[rose]

                sound = (pivots * SUSPECT_VARIANCE > self.problem.gram.diagonal()).all(axis=1)
                done = rose & sound & (np.abs(newton).max(axis=1) <= SHORT_STEP)
                status[active[done]] = FITTED
                if number > 8 and self.problem.stiffness is None:
                    runs_away = ~done & self._separates(newton, y, m)
                    status[active[runs_away]] = SEPARATED
                    done |= runs_away
                active = active[~done & np.isfinite(step[active]).all(axis=1)]
                if not active.size:
                    break
        for model in np.flatnonzero(~status.astype(bool)):
            coef[model], status[model] = self._one_by_one(events[model], trials[model])
        coef[status != FITTED] = np.nan
        return coef, status

    def _local(self, coef: Matrix, y: Matrix, m: Matrix) -> tuple[Vector, Matrix, Matrix]:
        """`likelihood_at`, for a row of coefficients and outcomes each."""
        eta = coef @ self.X.T
        value, residual, weight = row_terms(eta, y, m)
        if self.pairs is None:
            information = np.array([(self.X.T * each) @ self.X for each in weight])
        else:
            information = (weight @ self.pairs).reshape(-1, *self.stiffness.shape)
        pull = coef @ self.stiffness
        return (
            value - (pull * coef).sum(axis=1) / 2,
            residual @ self.X - pull,
            information + self.stiffness,
        )

    def _separates(self, direction: Matrix, y: Matrix, m: Matrix) -> NDArray[np.bool_]:
        """Does a step raise some rows' likelihood and lower nobody's? That is proof enough."""
        change = direction @ self.X.T
        harm = np.maximum(np.where(y > 0, -change, 0), np.where(y < m, change, 0)).max(axis=1)
        return (harm < 1e-7) & (np.abs(np.where(m > 0, change, 0)).max(axis=1) > 0.1)

    def _one_by_one(self, events: Vector, trials: Vector) -> tuple[Vector | float, str]:
        """Hand a doubtful model to `fit`, which decides by linear programming."""
        problem, rows = self.problem, trials > 0
        if events.sum() in (0, trials.sum()):
            return np.nan, SEPARATED
        try:
            original = problem.original_design()[rows, 1:]
            model = fit(original, events[rows], trials=trials[rows], ridge=problem.ridge)
        except SeparationError:
            return np.nan, SEPARATED
        except DataError:
            return np.nan, REDUNDANT
        return problem.to_working(model.coef.to_numpy()), FITTED


def solve_each(matrices: Matrix, rights: Matrix) -> tuple[Matrix, Matrix]:
    """Solve many small positive definite systems by elimination; return the pivots too.

    Unlike np.linalg.solve, one singular matrix spoils only its own answer.

    >>> solve_each(np.array([[[2.0, 1.0], [1.0, 1.0]]]), np.array([[4.0, 3.0]]))[0]
    array([[1., 2.]])
    """
    k = rights.shape[1]
    rows = np.concatenate([matrices, rights[:, :, None]], axis=2).transpose(1, 2, 0).copy()
    for j in range(k):
        rows[j + 1 :, j + 1 :] -= (rows[j + 1 :, j] / rows[j, j])[:, None] * rows[j, j + 1 :]
    answer = rows[:, k]
    for j in reversed(range(k)):
        answer[j] /= rows[j, j]
        answer[:j] -= rows[:j, j] * answer[j]
    return answer.T, rows[range(k), range(k)].T
