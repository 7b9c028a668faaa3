"""The AUCs of many models at once."""

import numpy as np
from numpy.typing import NDArray

from ..basics.arrays import Indexes, Matrix, Vector


def areas(events: Vector, scores: Matrix, trials: Vector | None = None) -> Vector:
    """The AUC of every row of `scores`. A column stands for `trials` subjects, or for one.

    >>> areas(np.array([1.0, 0, 1, 0]), np.array([[4.0, 3, 2, 1], [9, 9, 5, 5]]))
    array([0.75, 0.5 ])
    """
    non_events = (1 if trials is None else trials) - events
    order, close = _quick_order(scores)
    # Walking up the scores, each event beats the non-events that have been passed.
    passed = non_events[order].cumsum(axis=1)
    wins = np.einsum("ij,ij->i", events[order], passed) - events @ non_events / 2
    if close.any():
        wins[close] = _wins_with_ties(events, non_events, scores[close])
    return wins / (events.sum() * non_events.sum())


def _quick_order(scores: Matrix) -> tuple[Indexes, NDArray[np.bool_]]:
    """np.argsort of each row, and which rows have scores too close for it to be trusted.

    Sorting numbers is several times quicker than sorting their positions, so each score carries
    its position in place of its last few bits.
    """
    bits = (scores.shape[1] - 1).bit_length()
    tagged = np.add(scores, 0.0, order="C").view(np.int64)  # adding zero turns -0.0 into 0.0
    tagged &= -1 << bits
    tagged |= np.arange(scores.shape[1])
    tagged.view(float).sort(axis=1)
    order = tagged & ~(-1 << bits)
    tagged >>= bits
    return order, (tagged[:, 1:] == tagged[:, :-1]).any(axis=1)


def _wins_with_ties(events: Vector, non_events: Vector, scores: Matrix) -> Vector:
    """An event beats the non-events below its run of equal scores, and half of those within it."""
    order = np.argsort(scores, axis=1)
    here = non_events[order]
    passed, differs = here.cumsum(axis=1), np.diff(np.take_along_axis(scores, order, 1)) != 0
    starts, ends = (np.pad(differs, [(0, 0), side], constant_values=1) for side in [(1, 0), (0, 1)])
    below = np.maximum.accumulate(np.where(starts, passed - here, 0), axis=1)
    not_above = np.minimum.accumulate(np.where(ends, passed, np.inf)[:, ::-1], axis=1)[:, ::-1]
    return (events[order] * (below + not_above)).sum(axis=1) / 2
