"""Time rivals fairly, and report the outcome."""

import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass


def race(rivals: Sequence[Callable[[], object]], rounds: int, calls: int = 1) -> list[float]:
    """Median seconds a call. Rivals take turns, so a busy spell slows them all alike."""
    times: list[list[float]] = [[] for _ in rivals]
    for _ in range(rounds + 1):
        for rival, taken in zip(rivals, times, strict=True):
            began = time.perf_counter()
            for _ in range(calls):
                rival()
            taken.append((time.perf_counter() - began) / calls)
    return [statistics.median(taken[1:]) for taken in times]  # the first round warms up


@dataclass(frozen=True)
class Row:
    measure: str
    ours: str
    peer: str
    ratio: str
    target: str
    met: bool

    def __str__(self) -> str:
        cells = (
            self.measure,
            self.ours,
            self.peer,
            self.ratio,
            self.target,
            "yes" if self.met else "NO",
        )
        return f"| {' | '.join(cells)} |"


def speed_row(measure: str, ours: float, peer_name: str, peer: float, target: float) -> Row:
    return Row(
        measure,
        duration(ours),
        f"{peer_name}, {duration(peer)}",
        f"{peer / ours:.2f}x as fast",
        f"at least {target:g}x",
        peer / ours >= target,
    )


def duration(seconds: float) -> str:
    if seconds >= 999.5:
        return f"{seconds / 60:.0f} min"
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"
