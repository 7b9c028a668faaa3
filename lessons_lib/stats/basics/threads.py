"""Keep small matrix products on one thread.

The linear algebra library shares even small jobs among threads that wait for each other. If
anything else is using the processor (a browser, a video call), that makes them many times slower.
"""

from functools import cache
from typing import Any

import scipy.linalg  # noqa: F401  (its library must be loaded before the controller looks)
from threadpoolctl import ThreadpoolController


def one_thread() -> Any:
    """Use it in a `with` block."""
    return _controller().limit(limits=1, user_api="blas")


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()
