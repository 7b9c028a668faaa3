"""Who is in the study, and what was done about missing values?"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from ...stats.basics.errors import counted, listing
from ...stats.evaluate.roc import area
from ...stats.select.imputation import is_labelled, usual_values
from ..finding import Finding, in_full

if TYPE_CHECKING:
    from ..plan import Study

MANY_GAPS = 0.05  # as a share of the rows
TOO_GOOD = 0.98  # for the AUC of one column


def describe(study: "Study") -> Finding:
    n, events = len(study.y), int(study.y.sum())
    used = "all" if n == len(study.table) else f"{n:,} of the"
    sentences = [
        f"The study uses {used} {len(study.table):,} rows. The event is "
        f"{study.outcome!r} = {listing([study.event])}, which happened in {events:,} of them "
        f"({events / n:.0%})."
    ]
    known = study.table[study.table[study.outcome].notna()]
    if unknown := len(study.table) - len(known):
        sentences.append(f"Left out {counted(unknown, 'row')} with no outcome.")

    gaps, happened = known[list(study.X)].isna(), known[study.outcome] == study.event
    incomplete = gaps.any(axis="columns")
    table = pd.DataFrame({"missing": gaps.sum()}).rename_axis("predictor").query("missing > 0")
    table["events among them"] = [int(happened[gaps[name]].sum()) for name in table.index]
    if study.missing == "fill":
        table["filled with"] = pd.Series(usual_values(study.X), dtype=object)
    if incomplete.any():
        action = "Filled the gaps in" if study.missing == "fill" else "Left out, for their gaps,"
        sentences.append(
            f"{action} {counted(int(incomplete.sum()), 'row')}. "
            f"The event happened in {happened[incomplete].mean():.0%} of those."
        )
    elif not unknown:
        sentences.append("No value is missing.")
    cautions = [*_about_gaps(study, float(incomplete.mean())), *_about_predictors(study)]
    return Finding("Who was studied", sentences, table, cautions)


def _about_gaps(study: "Study", share: float) -> Iterator[str]:
    if share > MANY_GAPS:
        harm = (
            "Filled values are treated as if measured, which can bias slopes and intervals"
            if study.missing == "fill"
            else "Those that remain may not be typical"
        )
        yield f"{share:.0%} of the rows have gaps. {harm}. Try it both ways."


def _about_predictors(study: "Study") -> Iterator[str]:
    y = study.y.to_numpy(dtype=float)
    for name, column in study.filled.items():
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
