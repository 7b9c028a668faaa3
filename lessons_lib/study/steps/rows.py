"""Who is in the study, and what was done about missing values?"""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ...stats.basics.arrays import Vector
from ...stats.basics.errors import counted, listing
from ...stats.evaluate.roc import area
from ...stats.select.imputation import is_labelled, usual_values
from ..finding import Finding, in_full

MANY_GAPS = 0.05  # as a share of the rows
TOO_GOOD = 0.98  # for the AUC of one column


def describe(
    outcome: "pd.Series[Any]",
    event: object,
    given: pd.DataFrame,
    X: pd.DataFrame,
    y: "pd.Series[int]",
    fill: bool,
) -> Finding:
    """`outcome` and `given` (the predictors) have every row. `X` and `y` have those in use.

    The gaps in `X` are filled, which changes neither its medians nor its commonest labels.
    """
    n, events = len(y), int(y.sum())
    used = "all" if n == len(outcome) else f"{n:,} of the"
    sentences = [
        f"The study uses {used} {len(outcome):,} rows. The event is "
        f"{outcome.name!r} = {listing([event])}, which happened in {events:,} of them "
        f"({events / n:.0%})."
    ]
    known = outcome.notna()
    if unknown := int((~known).sum()):
        sentences.append(f"Left out {counted(unknown, 'row')} with no outcome.")

    gaps, happened = given[known].isna(), outcome[known] == event
    incomplete = gaps.any(axis="columns")
    table = pd.DataFrame({"missing": gaps.sum()}).rename_axis("predictor").query("missing > 0")
    table["events among them"] = [int(happened[gaps[name]].sum()) for name in table.index]
    if fill:
        table["filled with"] = pd.Series(usual_values(X), dtype=object)
    if incomplete.any():
        action = "Filled the gaps in" if fill else "Left out, for their gaps,"
        sentences.append(
            f"{action} {counted(int(incomplete.sum()), 'row')}. "
            f"The event happened in {happened[incomplete].mean():.0%} of those."
        )
    elif not unknown:
        sentences.append("No value is missing.")
    cautions = [
        *_about_gaps(fill, float(incomplete.mean())),
        *_about_predictors(X, y.to_numpy(dtype=float)),
    ]
    return Finding("Who was studied", sentences, table, cautions)


def _about_gaps(fill: bool, share: float) -> Iterator[str]:
    if share > MANY_GAPS:
        harm = (
            "Filled values are treated as if measured, which can bias slopes and intervals"
            if fill
            else "Those that remain may not be typical"
        )
        yield f"{share:.0%} of the rows have gaps. {harm}. Try it both ways."


def _about_predictors(X: pd.DataFrame, y: Vector) -> Iterator[str]:
    for name, column in X.items():
        score = column.to_numpy()
        if is_labelled(column) or column.nunique() == 2:
            groups = pd.Series(y).groupby(score)
            for label, (rows, events) in groups.agg(["size", "sum"]).iterrows():
                if events in (0, rows):
                    yield (
                        f"Where {name!r} is {in_full(label)} ({counted(int(rows), 'row')}), "
                        f"the event {'always' if events else 'never'} happened. "
                        "A model with that column is separated."
                    )
            score = groups.transform("mean").to_numpy()
        if max(auc := area(y, score), 1 - auc) >= TOO_GOOD:
            yield f"{name!r} alone almost gives the outcome away. Was it recorded afterwards?"
