"""Where Newton's method begins. These short cuts save time, and do not change the answer."""

import math
from dataclasses import replace

import numpy as np

from ..basics.arrays import Matrix, Vector
from .likelihood import value_and_score
from .newton import Derivatives, maximise
from .problem import Problem
from .separation import may_be_separated

MANY_ROWS, SAMPLE_EVERY = 100_000, 31


def default_start(problem: Problem) -> Vector:
    """Zero. With many rows, a fit to a sample of them, so that the costly steps are few."""
    zero = np.zeros(len(problem.gram))
    if len(problem.data.design) < MANY_ROWS:
        return zero
    sample = problem.data.take(slice(None, None, SAMPLE_EVERY))
    small = replace(problem, data=replace(sample, design=np.asfortranarray(sample.design)))
    newton = maximise(small.objective, zero, most_steps=12)
    if may_be_separated(small, newton):
        return zero
    if problem.penalised:
        return newton.solution
    return _subsampled_newton(problem, newton.solution, newton.final.information * SAMPLE_EVERY)


def _subsampled_newton(problem: Problem, start: Vector, information: Matrix) -> Vector:
    """The information is the costly part of a step, and the sample's estimate of it will do."""

    def objective(coef: Vector) -> Derivatives:
        return Derivatives(*value_and_score(problem.data, coef), information)

    newton = maximise(objective, start, most_steps=3)
    step = np.linalg.solve(information, newton.final.gradient)
    # One more step is free, and needs no line search if it is well within a standard error.
    return newton.solution + step if step @ information @ step < 0.01 else newton.solution


def known_at_zero(problem: Problem, first: Vector, grouped: bool) -> Derivatives | None:
    """With every coefficient 0, every p is 1/2 and every weight 1/4, so there is little to do."""
    if grouped or problem.penalised or first.any():
        return None
    X, y = problem.data.design, problem.data.events
    return Derivatives(-len(y) * math.log(2), (y - 0.5) @ X, problem.gram / 4)
