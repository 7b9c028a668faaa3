"""The predictors that a study may use, with their gaps still open.

Filling a gap uses the other rows, so it is part of fitting, and must be done afresh from the
training rows of each fold.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..basics.arrays import Matrix
from ..inputs import read_predictors


@dataclass(frozen=True, eq=False)
class Candidates:
    """A design matrix without its column of ones, and NaN wherever a value is missing."""

    design: Matrix
    slopes: dict[str, list[int]]  # each predictor's columns: one for a number, or its dummies
    labelled: frozenset[str]

    def filled(self, training: Any) -> Matrix:
        """Every row, with each gap given the median or commonest label of the `training` rows."""
        design = self.design.copy()
        for name, columns in self.slopes.items():
            gaps = np.isnan(design[:, columns[0]])
            if not gaps.any():
                continue
            known = design[:, columns][training & ~gaps]
            usual: Any
            if not len(known):
                usual = 0.0
            elif name in self.labelled:
                counts = [len(known) - known.sum(), *known.sum(axis=0)]  # the reference first
                usual = np.eye(len(counts))[np.argmax(counts), 1:]
            else:
                usual = np.median(known)
            design[np.flatnonzero(gaps)[:, None], columns] = usual
        return design


def usual_values(X: pd.DataFrame) -> dict[str, Any]:
    """The median of each column of numbers, and the commonest label of each Categorical.

    >>> usual_values(pd.DataFrame({"age": [1, 2, 9, None], "sex": pd.Categorical([*"fmm", None])}))
    {'age': 2.0, 'sex': 'm'}
    """
    return {
        str(name): column.mode().iloc[0] if is_labelled(column) else float(column.median())
        for name, column in X.items()
    }


def is_labelled(column: "pd.Series[Any]") -> bool:
    return isinstance(column.dtype, pd.CategoricalDtype)


def encode(X: pd.DataFrame) -> Candidates:
    """`X` has columns of numbers and Categoricals, and may have gaps."""
    design, encoding = read_predictors(X.fillna(usual_values(X)))
    design, slopes, first = design[:, 1:], {}, 0
    for name in encoding.columns:
        width = len(encoding.dummy_levels(name)) if name in encoding.levels else 1
        design[X[name].isna().to_numpy(), first : first + width] = np.nan
        slopes[name], first = list(range(first, first + width)), first + width
    return Candidates(design, slopes, frozenset(encoding.levels))
