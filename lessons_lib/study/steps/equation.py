"""What is needed to use the model without this package?"""

import pandas as pd

from ..finding import Finding


def describe(coef: "pd.Series[float]") -> Finding:
    sentences = [
        "For a new subject, start from the intercept. Add each number times its coefficient, and "
        "the coefficient of each label that applies. The sum t gives the probability "
        "1 / (1 + exp(−t))."
    ]
    in_full = coef.map("{:.6g}".format)  # three digits would spoil the sum
    return Finding(
        "The equation", sentences, pd.DataFrame({"coefficient": in_full}).rename_axis("term")
    )
