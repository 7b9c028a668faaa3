"""Make data whose true coefficients are known."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from ..stats.basics.errors import DataError
from ..stats.inputs import read_coefficients, read_predictors


def simulate_latent(
    X: Any, coef: Any, *, seed: int, noise: Literal["logistic", "normal"] = "logistic"
) -> pd.DataFrame:
    """Draw y = 1 wherever the hidden quantity x'coef + noise is above zero.

    Standard logistic noise gives a logistic regression, and standard normal noise a probit one.
    `coef` has the intercept first. The result has columns `eta` (x'coef), `latent` and `y`.

    >>> simulate_latent([-50, 50], coef=[0, 1], seed=0)["y"].tolist()
    [0, 1]
    """
    rng = np.random.default_rng(seed)
    draw = {"logistic": rng.logistic, "normal": rng.normal}
    if noise not in draw:
        raise DataError(f'noise must be "logistic" or "normal", not {noise!r}.')
    design, encoding = read_predictors(X)
    eta = design @ read_coefficients(coef, encoding.names, "coef")
    latent = eta + draw[noise](size=len(eta))
    index = X.index if isinstance(X, pd.Series | pd.DataFrame) else None
    return pd.DataFrame({"eta": eta, "latent": latent, "y": (latent > 0).astype(int)}, index=index)
