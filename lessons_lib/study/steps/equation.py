"""What is needed to use the model without this package?"""

from typing import TYPE_CHECKING

import pandas as pd

from ..finding import Finding

if TYPE_CHECKING:
    from ..analysis import Analysis


def describe(analysis: "Analysis") -> Finding:
    sentences = [
        "For a new subject, start from the intercept. Add each number times its coefficient, and "
        "the coefficient of each label that applies. The sum t gives the probability "
        "1 / (1 + exp(−t))."
    ]
    in_full = analysis.model.coef.map("{:.6g}".format)  # three digits would spoil the sum
    return Finding(
        "The equation", sentences, pd.DataFrame({"coefficient": in_full}).rename_axis("term")
    )
