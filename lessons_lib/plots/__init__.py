"""The course's figures. Each function takes `ax=`, draws on it and returns it.

Finish a cell with `show("what the picture shows")`, which is `plt.show()` with alt text.
"""

from .canvas import panels, show
from .curves import boundary, links, outcomes, probability_curve, swing
from .distributions import histogram, latent
from .effects import odds_ratios
from .fit_checks import calibration, proportions, residuals
from .likelihood import likelihood_curve, likelihood_surface
from .ranking import precision_recall, roc
from .series import lines
from .stability import stability
from .subsets import cp
from .trade_off import trade_off

__all__ = [
    "boundary",
    "calibration",
    "cp",
    "histogram",
    "latent",
    "likelihood_curve",
    "likelihood_surface",
    "lines",
    "links",
    "odds_ratios",
    "outcomes",
    "panels",
    "precision_recall",
    "probability_curve",
    "proportions",
    "residuals",
    "roc",
    "show",
    "stability",
    "swing",
    "trade_off",
]
