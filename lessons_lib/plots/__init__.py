"""The course's figures. Each function takes `ax=`, draws on it and returns it.

Finish a cell with `show("what the picture shows")`, which is `plt.show()` with alt text.
"""

from .canvas import panels, show
from .curves import boundary, links, outcomes, probability_curve
from .distributions import histogram, latent
from .fit_checks import calibration, proportions, residuals
from .likelihood import likelihood_curve, likelihood_surface
from .ranking import precision_recall, roc
from .series import lines
from .subsets import cp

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
    "outcomes",
    "panels",
    "precision_recall",
    "probability_curve",
    "proportions",
    "residuals",
    "roc",
    "show",
]
