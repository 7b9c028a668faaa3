"""Keep small matrix products on one thread.

The linear algebra library shares even small jobs among threads that wait for each other. If
anything else is using the processor (a browser, a video call), that makes them many times slower.
"""

from contextlib import nullcontext
from functools import cache
from typing import Any

import scipy.linalg  # noqa: F401  (its library must be loaded before the controller looks)
from threadpoolctl import ThreadpoolController

from .arrays import BLOCK_ROWS, Matrix

NARROW = 64  # columns


def one_thread() -> Any:
    """Use it in a `with` block."""
    return _controller().limit(limits=1, user_api="blas")


def threads_for(X: Matrix) -> Any:
    """`one_thread` for a long, narrow table. A short one gets one anyway, and a wide one gains."""
    return one_thread() if len(X) > BLOCK_ROWS and X.shape[1] <= NARROW else nullcontext()


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()
