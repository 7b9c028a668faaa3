"""The course's figures. Each function takes `ax=`, draws on it and returns it.

Finish a cell with `show("what the picture shows")`, which is `plt.show()` with alt text.
"""

from .canvas import panels, show
from .curves import boundary, links, outcomes, probability_curve
from .distributions import histogram, latent
from .likelihood import likelihood_curve, likelihood_surface

__all__ = [
    "boundary",
    "histogram",
    "latent",
    "likelihood_curve",
    "likelihood_surface",
    "links",
    "outcomes",
    "panels",
    "probability_curve",
    "show",
]
