"""Figures with controls. Put one on the last line of a notebook cell to show it.

Each lives in a file of its own and builds on `Explorer`, in `frame`.
"""

from .along_the_front import AlongTheFront
from .bias_and_variance import BiasAndVariance
from .closing_in import ClosingIn
from .costs import Costs
from .curve import Curve
from .fit_by_hand import FitByHand
from .frame import Explorer
from .gaps import Gaps
from .leave_one_out import LeaveOneOut
from .miscalibration import Miscalibration
from .newton_on_curve import NewtonOnCurve
from .newton_on_surface import NewtonOnSurface
from .null_distribution import NullDistribution
from .pick_predictors import PickPredictors
from .planner import Planner
from .prevalence import Prevalence
from .race import Race
from .resamples import Resamples
from .risk_and_odds import RiskAndOdds
from .runaway import Runaway
from .settling import Settling
from .stability import Stability
from .stalling import Stalling
from .threshold import Threshold
from .two_populations import TwoPopulations

__all__ = [
    "AlongTheFront",
    "BiasAndVariance",
    "ClosingIn",
    "Costs",
    "Curve",
    "Explorer",
    "FitByHand",
    "Gaps",
    "LeaveOneOut",
    "Miscalibration",
    "NewtonOnCurve",
    "NewtonOnSurface",
    "NullDistribution",
    "PickPredictors",
    "Planner",
    "Prevalence",
    "Race",
    "Resamples",
    "RiskAndOdds",
    "Runaway",
    "Settling",
    "Stability",
    "Stalling",
    "Threshold",
    "TwoPopulations",
]
