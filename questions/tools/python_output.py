"""What statsmodels prints. It is really run."""

import re
from typing import Any

from .writing import printout


def statsmodels_summary(result: Any, *, whole: bool = True) -> str:
    """Show the summary of a fit.

    Parameters
    ----------
    result
        What a statsmodels model's `fit` returned.
    whole
        Whether to show the lines about the whole model, above the table of coefficients.

    Returns
    -------
    Markdown, with the date and time left blank so that the same seed gives the same question.
    """
    summary = result.summary()
    text = str(summary if whole else summary.tables[1])
    clock = r"\w+, \d\d \S+ \d{4}|\d\d:\d\d:\d\d"
    return printout(re.sub(clock, lambda found: " " * len(found[0]), text))
