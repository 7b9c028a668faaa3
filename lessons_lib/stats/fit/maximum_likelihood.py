"""Fit a logistic regression by maximum likelihood."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ..basics.arrays import Vector
from ..basics.errors import DataError, SeparationError
from ..inputs import read_coefficients, read_non_negative, read_observations
from .model import Model
from .newton import Derivatives, NewtonResult, maximise, solve_positive_definite
from .problem import Problem, preconditioned_problem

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
    problem = preconditioned_problem(read_observations(X, y, trials, event), ridge, bool(firth))
    first = _starting_point(problem, start)
    newton = maximise(problem.objective, first, at_start=_known_at_zero(problem, first, trials))

    if not problem.penalised and _may_be_separated(problem, newton):
        from .separation import refuse_separation  # rarely needed, and slow to import

        refuse_separation(read_observations(X, y, trials, event))
    if not newton.converged:
        raise DataError(_why_it_stopped(newton, start))
    return Model(problem, newton)


def fit_even_if_separated(X: Any, y: Any, firth: bool = False) -> tuple[Model, bool]:
    """The model, and whether separation forced a change to Firth's method."""
    try:
        return fit(X, y, firth=firth), False
    except SeparationError:
        return fit(X, y, firth=True), True


def _starting_point(problem: Problem, start: Any) -> Vector:
    if start is not None:
        return problem.to_working(read_coefficients(start, problem.data.encoding.names, "start"))
    zero = np.zeros(len(problem.gram))
    return zero if len(problem.data.design) < MANY_ROWS else _warm_start(problem, zero)


def _warm_start(problem: Problem, zero: Vector) -> Vector:
    """Fit a sample of the rows, so that the costly steps on all of them are few."""
    sample = problem.data.take(slice(None, None, SAMPLE_EVERY))
    small = replace(problem, data=replace(sample, design=np.asfortranarray(sample.design)))
    newton = maximise(small.objective, zero, most_steps=12)
    return zero if _may_be_separated(small, newton) else newton.solution


def _known_at_zero(problem: Problem, first: Vector, trials: Any) -> Derivatives | None:
    """With every coefficient 0, every p is 1/2 and every weight 1/4, so there is little to do."""
    if trials is not None or problem.penalised or first.any():
        return None
    X, y = problem.data.design, problem.data.events
    return Derivatives(-len(y) * math.log(2), (y - 0.5) @ X, problem.gram / 4)


def _may_be_separated(problem: Problem, newton: NewtonResult) -> bool:
    """Separation shows as a run that never ends, or ends with the log odds wildly uncertain.

    Probabilities that round to 0 or 1 are no evidence: healthy fits have those too.
    """
    variances = solve_positive_definite(newton.final.information, problem.gram)
    return not newton.converged or variances is None or np.trace(variances) > SUSPECT_VARIANCE


def _why_it_stopped(newton: NewtonResult, start: Any) -> str:
    advice = "Try a larger ridge=" if start is None else "Leave out start=, or choose one nearer 0"
    return (
        f"Newton's method stopped at step {len(newton.iterates) - 1} without reaching the maximum "
        f"({newton.status}): the fitted probabilities are too close to 0 and 1. {advice}."
    )
