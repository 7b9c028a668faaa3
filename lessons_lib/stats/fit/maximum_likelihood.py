"""Fit a logistic regression by maximum likelihood."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ..basics.arrays import Vector
from ..basics.errors import DataError, SeparationError
from ..inputs import read_coefficients, read_non_negative, read_observations
from .model import Model
from .newton import Climb, Local, maximise, solve_positive_definite
from .problem import Problem, pose

# From this many rows on, it pays to take the early steps on a sample of them.
MANY_ROWS = 100_000
SAMPLE_EVERY = 31
# Of the fitted log odds, summed over the rows.
SUSPECT_VARIANCE = 1e8


def fit(
    X: Any,
    y: Any,
    *,
    trials: Any = None,
    event: object = None,
    ridge: float = 0.0,
    firth: bool = False,
    start: Any = None,
) -> Model:
    """Find the coefficients of logit(p) = b0 + b1 x1 + ... that make the data most likely.

    X        Predictors without an intercept column: an array, list, dict, Series or DataFrame.
             Text columns become dummies against their alphabetically first level.
    y        0/1, -1/+1, booleans or yes/no; any other two labels need `event`.
    trials   The size of each group, if `y` counts the events in groups.
    event    The value of `y` that counts as the event.
    ridge    lambda in -log L + lambda / 2 * |slopes|^2. The intercept is not penalised.
    firth    Add Firth's penalty, which gives finite estimates even for separated data.
    start    Where Newton's method begins, intercept first. Zero by default.

    Raises SeparationError if no maximum exists, and DataError for any other unusable input.

    >>> fit({"smoker": [1, 0]}, [31, 15], trials=[1417, 1898]).coef.round(4).to_dict()
    {'intercept': -4.8326, 'smoker': 1.0324}
    """
    ridge = read_non_negative(ridge, "ridge")
    problem = pose(read_observations(X, y, trials, event), ridge, bool(firth))
    if start is None:
        first = _default_start(problem)
    else:
        first = problem.to_working(read_coefficients(start, problem.data.encoding.names, "start"))
    plain_start = trials is None and not (ridge or firth or first.any())
    climb = maximise(problem.objective, first, at_start=_at_zero(problem) if plain_start else None)

    if not (ridge or firth) and _looks_suspect(problem, climb):
        from .separation import refuse_separation  # rarely needed, and slow to import

        refuse_separation(read_observations(X, y, trials, event))
    if not climb.converged:
        advice = (
            "Try a larger ridge=" if start is None else "Leave out start=, or choose one nearer 0"
        )
        raise DataError(
            f"Newton's method stopped at step {len(climb.points) - 1} without reaching the maximum "
            f"({climb.ending}): the fitted probabilities are too close to 0 and 1. {advice}."
        )
    return Model(problem, climb)


def fit_even_if_separated(X: Any, y: Any, firth: bool = False) -> tuple[Model, bool]:
    """The model, and whether separation forced a change to Firth's method."""
    try:
        return fit(X, y, firth=firth), False
    except SeparationError:
        return fit(X, y, firth=True), True


def _default_start(problem: Problem) -> Vector:
    zero = np.zeros(len(problem.gram))
    if len(problem.data.design) < MANY_ROWS:
        return zero
    sample = problem.data.take(slice(None, None, SAMPLE_EVERY))
    small = replace(problem, data=replace(sample, design=np.asfortranarray(sample.design)))
    rehearsal = maximise(small.objective, zero, most_steps=12)
    return zero if _looks_suspect(small, rehearsal) else rehearsal.points[-1]


def _at_zero(problem: Problem) -> Local:
    """With every coefficient 0, every p is 1/2 and every weight 1/4, so there is little to do."""
    X, y = problem.data.design, problem.data.events
    return Local(-len(y) * math.log(2), (y - 0.5) @ X, problem.gram / 4)


def _looks_suspect(problem: Problem, climb: Climb) -> bool:
    """Separation shows as a climb that never ends, or ends with the log odds wildly uncertain.

    Probabilities that round to 0 or 1 are no evidence: healthy fits have those too.
    """
    variances = solve_positive_definite(climb.top.curvature, problem.gram)
    return not climb.converged or variances is None or np.trace(variances) > SUSPECT_VARIANCE
