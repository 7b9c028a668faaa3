"""Newton-Raphson with step halving: the one loop behind every single fit."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy.linalg import lapack

from ..basics.arrays import Matrix, Vector

MOST_HALVINGS = 200
# A step this short, which gains this small a share of the objective, is the last: the error left
# is about its square, and the curvature hardly changes over it.
SHORT_STEP, SMALL_GAIN = 1e-6, 1e-13
# On ground that flattens out for ever the steps stay long, and only the gain dies away.
NO_GAIN = 1e-20
# A fall smaller than this share of the objective is rounding, not overshoot.
ROUNDING = 1e-12


class Local(NamedTuple):
    """What an objective looks like at one point: its height, slope and downward bend."""

    value: float
    gradient: Vector
    curvature: Matrix  # minus the Hessian


Objective: TypeAlias = Callable[[Vector], Local]
Ending: TypeAlias = Literal["converged", "no curvature", "no way up", "out of steps"]


@dataclass(frozen=True, eq=False)
class Climb:
    """Every point that the method visited, from the start on, and why it stopped."""

    points: list[Vector]
    values: list[float]
    halvings: list[int]
    top: Local  # the objective at the last point
    ending: Ending

    @property
    def converged(self) -> bool:
        return self.ending == "converged"


def maximise(
    objective: Objective,
    start: Vector,
    *,
    halving: bool = True,
    most_steps: int = 100,
    at_start: Local | None = None,
) -> Climb:
    """Repeat point <- point + curvature^-1 gradient, halving any step that leads downhill.

    Give `at_start` if the objective there is known already. A parabola is climbed in one step:

    >>> def parabola(b):
    ...     return Local(-((b[0] - 3) ** 2), -2 * (b - 3), np.array([[2.0]]))
    >>> np.round(maximise(parabola, np.zeros(1)).points, 9)
    array([[0.],
           [3.]])
    """
    # A wild trial step may overflow. Its value is then not a number, and it is halved.
    with np.errstate(over="ignore", invalid="ignore"):
        point, here = start, at_start or objective(start)
        points, values, halvings = [point], [here.value], [0]

        def stop(ending: Ending) -> Climb:
            return Climb(points, values, halvings, here, ending)

        while True:
            step = solve_positive_definite(here.curvature, here.gradient)
            if step is None:
                return stop("no curvature")
            gain, size = float(here.gradient.dot(step)) / 2, max(1.0, abs(here.value))
            if gain <= NO_GAIN:
                return stop("converged")
            if len(points) > most_steps:
                return stop("out of steps")

            last = gain <= SMALL_GAIN * size and np.abs(step).max() <= SHORT_STEP
            there = (
                Local(here.value + gain, 0 * step, here.curvature)
                if last
                else objective(point + step)
            )
            halved = 0
            while halving and not there.value >= here.value - ROUNDING * size:
                if halved == MOST_HALVINGS:
                    return stop("no way up")
                step, halved = step / 2, halved + 1
                there = objective(point + step)

            point, here = point + step, there
            points.append(point)
            values.append(here.value)
            halvings.append(halved)


def solve_positive_definite(matrix: Matrix, right: Matrix) -> Matrix | None:
    """Solve matrix @ x = right by Cholesky's method; None unless it is positive definite."""
    _, solution, failed = lapack.dposv(matrix, right)
    return solution if not failed and math.isfinite(solution.sum()) else None


def restricted(objective: Objective, origin: Vector, directions: Matrix) -> Objective:
    """The objective as seen by someone confined to the points origin + directions @ free."""

    def along(free: Vector) -> Local:
        value, gradient, curvature = objective(origin + directions @ free)
        return Local(value, directions.T @ gradient, directions.T @ curvature @ directions)

    return along
