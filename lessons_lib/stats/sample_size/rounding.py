"""Subjects come in whole numbers."""

import math

from ..basics.errors import DataError


def round_up(subjects: float) -> int:
    """The next whole number, forgiving the rounding error in an exact answer.

    >>> round_up(316.2), round_up(3 / (1 - 0.9))
    (317, 30)
    """
    if not subjects < 1e15:
        raise DataError("That needs more subjects than have ever lived. Check the numbers given.")
    return max(1, math.ceil(round(subjects, 8)))
