"""Two terms to add to the log-likelihood, each of which keeps the coefficients finite."""

import numpy as np
from scipy import linalg, special

from ..basics.arrays import Matrix, Vector
from ..inputs import Observations
from .newton import Local, solve_positive_definite


def with_ridge(here: Local, coef: Vector, stiffness: Matrix) -> Local:
    """Subtract coef' S coef / 2. In original units S is lambda for each slope, 0 for the intercept.

    >>> flat = Local(0.0, np.zeros(2), np.zeros((2, 2)))
    >>> with_ridge(flat, np.array([5.0, 3.0]), np.diag([0.0, 2.0])).value
    -9.0
    """
    pull = stiffness @ coef
    return Local(
        here.value - float(coef @ pull) / 2, here.gradient - pull, here.curvature + stiffness
    )


def with_firth(here: Local, coef: Vector, data: Observations) -> Local:
    """Add Firth's term, ln det(information) / 2, to the unpenalised likelihood `here`.

    Its gradient is X' h (1/2 - p), where h is the leverage: it is as if each row had gained h/2
    events and h/2 non-events.
    """
    try:
        root = np.linalg.cholesky(here.curvature)
    except np.linalg.LinAlgError:
        return here._replace(value=-np.inf)
    X = data.design
    eta = X @ coef
    p, q = special.expit(eta), special.expit(-eta)
    weight = data.trials * p * q
    whitened = linalg.solve_triangular(root, X.T, lower=True, check_finite=False)
    leverage = weight * (whitened**2).sum(axis=0)

    # Using the term's true Hessian keeps Newton's speed; the information alone can crawl.
    tilted = whitened * (weight * (q - p))
    changes = np.array([((tilted * column) @ whitened.T).ravel() for column in X.T])
    hessian = ((X.T * (leverage * (1 - 6 * p * q))) @ X - changes @ changes.T) / 2

    gradient = here.gradient + X.T @ (leverage * (0.5 - p))
    curvature = here.curvature - hessian
    if solve_positive_definite(curvature, gradient) is None:
        # In a tiny sample the sum can bend upwards. Treating every bend as downward keeps the
        # step heading uphill, where plain Newton would make for the bottom of the dip.
        inverse_root = np.linalg.inv(root)
        bends, axes = np.linalg.eigh(inverse_root @ curvature @ inverse_root.T)
        curvature = (root @ axes * np.maximum(np.abs(bends), 1e-6)) @ (root @ axes).T
    return Local(here.value + float(np.log(np.diag(root)).sum()), gradient, curvature)
