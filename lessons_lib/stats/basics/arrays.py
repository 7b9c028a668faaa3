"""Names for array types, and a way to walk through a long array in pieces."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Vector: TypeAlias = NDArray[np.floating[Any]]
Matrix: TypeAlias = NDArray[np.floating[Any]]
Indexes: TypeAlias = NDArray[np.integer[Any]]

# Few enough rows that a block and its temporaries stay in the processor's cache.
BLOCK_ROWS = 8192


def weighted_sums(rows: Matrix, weights: Vector) -> Vector:
    """rows @ weights. A matrix product may round two equal rows differently, and break their tie.

    >>> weighted_sums(np.array([[1.0, 2.0], [1.0, 3.0]]), np.array([10.0, 1.0]))
    array([12., 13.])
    """
    return (rows * weights).sum(axis=1)


def row_blocks(n_rows: int) -> Iterator[slice]:
    """Cut `n_rows` rows into consecutive blocks.

    >>> list(row_blocks(10_000))
    [slice(0, 8192, None), slice(8192, 16384, None)]
    """
    for first in range(0, n_rows, BLOCK_ROWS):
        yield slice(first, first + BLOCK_ROWS)
