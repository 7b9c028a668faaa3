"""Predictors and outcome together, checked against each other."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from ..arrays import Matrix, Vector
from ..errors import DataError, counted
from .outcome import read_grouped_outcome, read_outcome
from .predictors import Encoding, read_predictors


@dataclass(frozen=True, eq=False)
class Observations:
    """Checked data. With one row for each subject, every row is a group of one trial."""

    design: Matrix
    events: Vector
    trials: Vector
    encoding: Encoding

    def take(self, rows: slice) -> Self:
        """The same data, cut down to some of the rows."""
        return replace(
            self, design=self.design[rows], events=self.events[rows], trials=self.trials[rows]
        )


def read_observations(X: Any, y: Any, trials: Any = None, event: object = None) -> Observations:
    """Check `X`, `y` and `trials`, alone and together."""
    if trials is None:
        events = read_outcome(y, event)
        sizes = np.broadcast_to(1.0, len(events))
    elif event is None:
        events, sizes = read_grouped_outcome(y, trials)
    else:
        raise DataError("With trials=, y already counts the events, so leave out event=.")
    design, encoding = read_predictors(X)
    if len(design) != len(events):
        raise DataError(
            f"X has {counted(len(design), 'row')} but y has {len(events):,}. "
            "If you dropped rows from one, drop them from the other too."
        )
    columns_of_X = X.values() if isinstance(X, dict) else [X]
    _refuse_different_indexes(
        [*(("X", each) for each in columns_of_X), ("y", y), ("trials", trials)]
    )
    return Observations(design, events, sizes, encoding)


def _refuse_different_indexes(inputs: list[tuple[str, Any]]) -> None:
    """Pairing by position and pairing by label would give different answers, so do neither."""
    indexed = [
        (name, each.index) for name, each in inputs if isinstance(each, pd.Series | pd.DataFrame)
    ]
    for name, index in indexed[1:]:
        first_name, first = indexed[0]
        if not index.equals(first):
            different = sum(ours != theirs for ours, theirs in zip(first, index, strict=False))
            raise DataError(
                f"{first_name} and {name} have different pandas indexes in "
                f"{counted(different, 'row')}. "
                f"Pair them by label with {name}.loc[{first_name}.index], "
                f"or by position with {name}.to_numpy()."
            )
