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
    from statsmodels.iolib.summary import summary_params

    # The table alone is far quicker to make than a whole summary.
    text = str(result.summary() if whole else summary_params(result, use_t=result.use_t))
    clock = r"\w+, \d\d \S+ \d{4}|\d\d:\d\d:\d\d"
    return printout(re.sub(clock, lambda found: " " * len(found[0]), text))
