"""Refit without a few rows, for millions of choices of those rows.

Losing a few rows moves the coefficients only a little, and over a short move the score of the
whole data set is nearly a cubic polynomial. So each refit first solves "cubic, minus the missing
rows = 0", which never touches the other rows. One pass over the real rows then corrects and
checks the answer. Any refit that cannot be vouched for in this way goes to the full engine.
"""

from collections.abc import Iterator

import numpy as np
from scipy import special

from ..basics.arrays import Indexes, Matrix, Vector
from ..basics.threads import one_thread
from ..fit.model import Model
from ..fit.refits import (
    CHUNK_CELLS,
    FITTED,
    BatchNewton,
    Statuses,
    chunks,
    outer_products,
    solve_each,
)

CUBIC_STEPS, MOST_PASSES = 3, 3
TOLERANCE = 1e-9
# The cubic has coefficients^4 terms, and a large share of the rows is not "a few".
MOST_COEFFICIENTS, LARGEST_SHARE = 16, 0.1


def refit_without(model: Model, left_out: Indexes) -> Iterator[tuple[slice, Matrix, Statuses]]:
    """For each row of `left_out`, the coefficients (in working units) without the rows it lists."""
    (n, k), d = model.problem.data.design.shape, left_out.shape[1]
    best, engine = model.newton.solution, BatchNewton(model.problem)
    taylor = _TaylorExpansion(model) if k <= MOST_COEFFICIENTS and d <= LARGEST_SHARE * n else None
    full_chunk = max(1, CHUNK_CELLS // max(n, k * k))
    for models in chunks(len(left_out), CHUNK_CELLS // (k * max(k, d)) if taylor else full_chunk):
        rows = left_out[models]
        coef = best + taylor.moves(rows) if taylor else np.full((len(rows), k), np.nan)
        status = np.empty(len(rows), dtype=object)
        status.fill(FITTED)
        doubtful = np.flatnonzero(np.isnan(coef[:, 0]))
        for first in range(0, len(doubtful), full_chunk):
            some = doubtful[first : first + full_chunk]
            kept = np.ones((len(some), n))
            np.put_along_axis(kept, rows[some], 0, axis=1)
            start = np.tile(best, (len(some), 1))
            coef[some], status[some] = engine.solve(kept * model.problem.data.events, kept, start)
        yield models, coef, status


class _TaylorExpansion:
    """The log-likelihood near its maximum."""

    def __init__(self, model: Model) -> None:
        problem, self.best = model.problem, model.newton.solution
        self.X, self.y = np.ascontiguousarray(problem.data.design), problem.data.events
        self.eta = self.X @ self.best
        self.information = problem.objective(self.best).information
        self.penalty = 0 * self.information if problem.penalty is None else problem.penalty
        self.pivots = np.linalg.cholesky(self.information).diagonal() ** 2

        # The weight w = p (1 - p) has derivatives w (1 - 2p) and w (1 - 6w).
        p = special.expit(self.eta)
        w, k = p * special.expit(-self.eta), len(self.best)
        self.third, self.fourth = np.zeros((k, k * k)), np.zeros((k * k, k * k))
        for first in range(0, len(p), 1024):
            rows = slice(first, first + 1024)
            pairs = outer_products(self.X[rows])
            self.third += self.X[rows].T * (w * (1 - 2 * p))[rows] @ pairs
            self.fourth += pairs.T * (w * (1 - 6 * w))[rows] @ pairs

        variances = (self.X @ np.linalg.inv(self.information) * self.X).sum(axis=1)
        self.farthest = np.sqrt(variances.max())
        self.by_leverage = self.X.T * (w * variances) @ self.X

    def moves(self, left_out: Indexes) -> Matrix:
        """How far the coefficients move without each set of rows; NaN where that is in doubt."""
        move = np.zeros((len(left_out), len(self.best)))
        answer, active = np.full_like(move, np.nan), np.arange(len(move))
        x, y, eta = self.X[left_out], self.y[left_out], self.eta[left_out]
        with one_thread(), np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            for number in range(CUBIC_STEPS + MOST_PASSES):
                score, information = self._cubic(move)
                if number >= CUBIC_STEPS:
                    score = self._exact_score(move)
                p = 1 / (1 + np.exp(-eta - np.einsum("mdk,mk->md", x, move)))
                score -= np.einsum("mdk,md->mk", x, y - p)
                information -= x.transpose(0, 2, 1) @ (x * (p * (1 - p))[:, :, None])
                step, pivots = solve_each(information, score)
                move += step
                if number >= CUBIC_STEPS:
                    done = self._error_left(move, step, pivots) <= TOLERANCE
                    answer[active[done]] = move[done]
                    left = ~done
                    active, move, x, y, eta = active[left], move[left], x[left], y[left], eta[left]
                    if not len(active):
                        break
        return answer

    def _cubic(self, move: Matrix) -> tuple[Matrix, Matrix]:
        """The score and information of all the rows, by Taylor's theorem."""
        first = (move @ self.third).reshape(*move.shape, -1)
        second = (outer_products(move) @ self.fourth).reshape(first.shape)
        score = -np.einsum("mjk,mk->mj", self.information + first / 2 + second / 6, move)
        return score, self.information + first + second / 2

    def _exact_score(self, move: Matrix) -> Matrix:
        coef, expected = self.best + move, np.empty_like(move)
        size = max(1, CHUNK_CELLS // len(self.X))
        for first in range(0, len(move), size):
            # The sigmoid, in place: nearly all the time is spent on these four lines.
            p = -coef[first : first + size] @ self.X.T
            np.exp(p, out=p)
            p += 1
            expected[first : first + size] = np.reciprocal(p, out=p) @ self.X
        return self.y @ self.X - expected - coef @ self.penalty

    def _error_left(self, move: Matrix, step: Matrix, pivots: Matrix) -> Vector:
        """A step from the exact score misses by about its length times the information's error."""
        largest_change = self.farthest * np.sqrt(
            np.einsum("mk,mk->m", move @ self.information, move)
        )
        taylor_error = largest_change * np.einsum("mk,mk->m", move @ self.by_leverage, move)
        share_kept, length = (pivots / self.pivots).min(axis=1), np.abs(step).max(axis=1)
        error = length * (taylor_error + length) / share_kept
        return np.where((share_kept > 0.05) & (taylor_error < share_kept), error, np.inf)
