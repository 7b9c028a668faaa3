"""The one place that checks what a user passes in and turns it into plain arrays."""

from .observations import Observations, read_observations
from .predictors import INTERCEPT, Encoding, read_predictors
from .values import (
    read_coefficients,
    read_level,
    read_non_negative,
    read_number,
    read_numbers,
    read_probabilities,
    read_two_by_two,
)

__all__ = [
    "INTERCEPT",
    "Encoding",
    "Observations",
    "read_coefficients",
    "read_level",
    "read_non_negative",
    "read_number",
    "read_numbers",
    "read_observations",
    "read_predictors",
    "read_probabilities",
    "read_two_by_two",
]
