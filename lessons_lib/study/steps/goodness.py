"""Does the model fit?"""

import contextlib
import warnings
from collections.abc import Iterator

import pandas as pd

from ...stats.basics.errors import DataError, DataWarning, counted, listing
from ...stats.basics.results import ChiSquareTest
from ...stats.evaluate.calibration import hosmer_lemeshow
from ...stats.evaluate.goodness_of_fit import pearson_test
from ...stats.fit.likelihood_ratio import likelihood_ratio_test
from ...stats.fit.maximum_likelihood import fit
from ...stats.fit.model import Model
from ..finding import Finding, p_equals

GROUPS = (10, 8, 12)  # the usual number, and two more to show how much it matters
ROWS_A_PATTERN = 20  # with this many on average, rows with equal predictors are groups already
LEVEL = 0.05


def describe(model: Model, X: pd.DataFrame, y: "pd.Series[int]") -> Finding:
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", DataWarning)
        overall = dict(_overall_tests(model, X, y))
    squares = dict(_linearity_tests(model, X, y))

    sentences, cautions = [], []
    if overall:
        name, test = next(iter(overall.items()))
        verdict = "finds" if test.pvalue < LEVEL else "does not find"
        sentences.append(
            f"The test of fit ({name}) {verdict} a lack of fit: {p_equals(test.pvalue)}."
        )
        if test.pvalue < LEVEL:
            cautions.append(
                "The forecasts depart from the observed rates. The calibration curve shows how."
            )
        if len({each.pvalue < LEVEL for each in overall.values()}) > 1:
            sentences.append("That verdict changes with the number of groups.")
        if any(issubclass(each.category, DataWarning) for each in doubts):
            cautions.append(
                "Some groups expect very few events or non-events, so the test of fit is rough."
            )
    else:
        sentences.append("The model has too few different forecasts for a test of fit.")

    tested = {name: test for name, test in squares.items() if test}
    # Each test is another chance of a false alarm, so they share the 5% between them.
    bent = [name for name, test in tested.items() if test.pvalue < LEVEL / len(tested)]
    if bent:
        cautions.append(
            f"The log odds do not seem to be straight in {listing(bent)}: adding a square improves "
            "the fit. Look for wild values, or try a logarithm."
        )
    elif tested:
        sentences.append(
            f"Adding a square shows no clear bend: with {counted(len(tested), 'predictor')} tried, "
            f"that would take a p-value below {LEVEL / len(tested):.2g}."
        )
    if untested := [name for name in squares if name not in tested]:
        sentences.append(f"No model could be fitted with the square of {listing(untested)}.")

    tests = overall | {f"Square of {name}": test for name, test in tested.items()}
    table = pd.DataFrame(
        [(test.statistic, test.df, test.pvalue) for test in tests.values()],
        pd.Index(tests, name="test"),
        ["statistic", "df", "p-value"],
    )
    return Finding("Does the model fit?", sentences, table, cautions)


def _overall_tests(
    model: Model, X: pd.DataFrame, y: "pd.Series[int]"
) -> Iterator[tuple[str, ChiSquareTest]]:
    patterns = len(X.drop_duplicates()) if len(X.columns) else 1
    if patterns <= len(model.coef):
        return  # a coefficient for each pattern: such a model cannot help fitting
    if patterns * ROWS_A_PATTERN <= len(X):
        yield f"Pearson, {patterns:,} groups", pearson_test(model)
        return
    for groups in GROUPS:
        with contextlib.suppress(DataError):  # too few different forecasts
            test = hosmer_lemeshow(y, model.predict_proba(X), groups)
            yield f"Hosmer-Lemeshow, {test.df + 2} groups", test


def _linearity_tests(
    model: Model, X: pd.DataFrame, y: "pd.Series[int]"
) -> Iterator[tuple[str, ChiSquareTest | None]]:
    """Add the square of one number at a time. None where the larger model has no fit."""
    for name, column in X.select_dtypes("number").items():
        if column.nunique() > 2:
            wider = X.assign(**{f"square of {name} ": (column - column.median()) ** 2})
            try:
                test = likelihood_ratio_test(model, fit(wider, y, firth=model.firth))
            except DataError:
                test = None
            yield str(name), test
