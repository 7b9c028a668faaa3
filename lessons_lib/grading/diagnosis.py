"""What can be said of a wrong value that the task's author did not foresee."""

import math
from typing import Any

from .tasks import Task
from .values import agree, leaves, mapped, parts, without_names

NEARLY = 0.02
NEAR_MISS = "nearly"  # a cause
MOST_DECIMALS = 8


def diagnose(task: Task, got: Any, wanted: Any) -> tuple[str, str]:
    """A few words to count it by, and a message."""
    if not _same_shape(got, wanted):
        if _same_shape(without_names(got), wanted):
            return "wrong names", "Your values do not have the names that were wanted."
        return (
            "wrong shape",
            "What came back has a different number of values from what was wanted.",
        )
    if task.accepts(got, _times(100, wanted)):
        return "percentage", (
            "That is 100 times what was wanted. Give a proportion such as 0.25, not a percentage."
        )
    if task.accepts(got, _times(-1, wanted)):
        return "opposite sign", "The size is right, but the sign is the opposite."
    if task.accepts(got, _backwards(wanted)):
        by_name = isinstance(got, dict) and isinstance(wanted, dict)
        how = "under the wrong names" if by_name else "in the reverse order"
        return "reversed", f"Those are the right values, {how}."
    if agree(got, wanted, NEARLY, task.absolute) or is_rounded(got, wanted):
        close = "That is close, but not close enough."
        return NEAR_MISS, f"{close} {task.advice or 'Did you round, or stop too early?'}"
    steps = "Check each step of your working."
    if task.kind == "function":
        steps = "Call your function on this input, and check each step."
    return "other wrong value", f"That is not the wanted value. {task.advice or steps}"


def is_rounded(got: Any, wanted: Any) -> bool:
    """Is this what was wanted, rounded to some number of decimals?

    >>> [is_rounded(got, 0.0349) for got in (0.035, 0.03, 0.0, 0.04)]
    [True, True, False, False]
    """

    def rounded(decimals: int) -> Any:
        def change(leaf: Any) -> Any:
            return (
                round(leaf, decimals) if isinstance(leaf, float) and math.isfinite(leaf) else leaf
            )

        return mapped(change, wanted)

    is_zero = not any(leaves(got))
    return not is_zero and any(agree(got, rounded(n), 1e-9) for n in range(1, MOST_DECIMALS))


def _same_shape(got: Any, wanted: Any) -> bool:
    return agree(mapped(lambda _: None, got), mapped(lambda _: None, wanted), 0)


def _times(factor: float, answer: Any) -> Any:
    return mapped(lambda leaf: factor * leaf if isinstance(leaf, float) else leaf, answer)


def _backwards(answer: Any) -> Any:
    if isinstance(answer, dict):
        return dict(zip(answer, parts(answer)[::-1], strict=True))
    return answer[::-1] if isinstance(answer, list) else answer
