"""Figures with controls. Put one on the last line of a notebook cell to show it.

Each lives in a file of its own and builds on `Explorer`, in `frame`.
"""

from .curve import Curve
from .fit_by_hand import FitByHand
from .frame import Explorer
from .newton_on_curve import NewtonOnCurve
from .newton_on_surface import NewtonOnSurface
from .risk_and_odds import RiskAndOdds
from .two_populations import TwoPopulations

__all__ = [
    "Curve",
    "Explorer",
    "FitByHand",
    "NewtonOnCurve",
    "NewtonOnSurface",
    "RiskAndOdds",
    "TwoPopulations",
]
