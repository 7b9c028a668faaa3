"""The generative view: each class is a normal distribution, and Bayes' rule does the rest."""

from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Vector
from .scales import logit


@dataclass(frozen=True)
class TwoGaussians:
    """Non-events are N(0, 1). Events are N(distance, spread^2) and make up `prevalence` of all."""

    distance: float
    spread: float
    prevalence: float

    def log_densities(self, x: Vector) -> tuple[Vector, Vector]:
        """The log density of x among the events and among the non-events."""
        z = (x - self.distance) / self.spread
        constant = np.log(2 * np.pi) / 2
        return -(z**2) / 2 - np.log(self.spread) - constant, -(x**2) / 2 - constant

    def log_odds(self, x: Vector) -> Vector:
        """Posterior log odds = prior log odds + log likelihood ratio.

        >>> TwoGaussians(distance=2, spread=1, prevalence=0.5).log_odds(np.arange(3.0)).round(9)
        array([-2.,  0.,  2.])
        """
        among_events, among_non_events = self.log_densities(x)
        return float(logit(self.prevalence)) + among_events - among_non_events
