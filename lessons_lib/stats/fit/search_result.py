"""What the searches that do without Newton's method have in common."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ..basics.arrays import Matrix, Vector, weighted_sums
from ..basics.results import Tabulated
from ..inputs import Encoding, Observations


@dataclass(frozen=True, eq=False, repr=False)
class SearchResult(Tabulated):
    """Coefficients found by a search that gives no standard errors, in the units of the data."""

    coef: "pd.Series[float]"
    log_likelihood: float
    path: pd.DataFrame
    encoding: Encoding

    def log_odds(self, X: Any) -> Vector:
        """The linear predictor x'beta for each row of `X`."""
        return weighted_sums(self.encoding.design_for(X), self.coef.to_numpy())

    def predict_proba(self, X: Any) -> Vector:
        """The probability of the event for each row of `X`. Columns are matched by name."""
        return special.expit(self.log_odds(X))

    def summary(self) -> pd.DataFrame:
        return self.coef.to_frame()

    def _headline(self) -> str:
        return f"Log-likelihood {self.log_likelihood:.3f}"


def standardised(data: Observations) -> tuple[Observations, Matrix]:
    """Columns with mean 0 and standard deviation 1, and the way back for coefficients."""
    centre, spread = data.design.mean(axis=0), data.design.std(axis=0)
    spread[np.ptp(data.design, axis=0) == 0] = 1
    centre[0] = 0
    to_original = np.diag(1 / spread)
    to_original[0] -= centre / spread
    # Row by row in memory, which is how batches are drawn.
    return replace(data, design=np.ascontiguousarray((data.design - centre) / spread)), to_original
