"""A row of totals or averages at the foot of a table would pass for one more subject."""

import re
from typing import Any

import numpy as np

from ..stats.basics.arrays import Vector
from .columns import Column, PlainColumn
from .grid import Rows, filled
from .options import Options
from .remarks import Remarks

Columns = list[Column | PlainColumn]

SUMMARY = re.compile(r"(grand |sub-?)?(totals?|sum|mean|average|median)\b|(source|notes?):", re.I)
# These may be a name or a place, so they count only when set apart or under another summary.
PERHAPS_A_SUMMARY = re.compile(r"(sd|std|st\.? ?dev|count|n|min(imum)?|max(imum)?):?", re.I)
STATISTICS: dict[str, Any] = {
    "total": np.sum,
    "sum": np.sum,
    "mean": np.mean,
    "average": np.mean,
    "median": np.median,
}
SUMMARY_ROWS = 5  # how near the end a summary is looked for


def summary_rows(columns: Columns, rows: Rows, options: Options, remarks: Remarks) -> list[int]:
    found: dict[int, str] = {}  # what shows it, for each row's position
    for at in range(max(1, len(rows) - SUMMARY_ROWS), len(rows)):
        words = [column.word_at(at) for column in columns]
        label = filled(words)[0] if any(words) else ""
        if label in options.keep or rows[at] in options.keep or not label:
            continue
        home = columns[words.index(label)]
        set_apart = at - 1 in found or rows[at] - rows[at - 1] > np.diff(rows).min()
        if not (SUMMARY.match(label) or (set_apart and PERHAPS_A_SUMMARY.fullmatch(label))):
            continue
        if isinstance(home, Column) and home.counts[home.codes[at]] > 1:
            continue
        alone = len(filled(words)) == 1 < len(words)
        above = min(found, default=at)
        if set_apart or alone or home.mostly_numbers or _adds_up(columns, at, above, label):
            found[at] = f"starts with {label[:60]!r}"
        else:
            remarks.guess(
                f"Kept row {rows[at]} as data, though it starts with {label[:60]!r}. If it is a "
                f"summary, leave it out with {options.adding('skip', [int(rows[at])])}."
            )
    if not found and rows[-1] not in options.keep and (held := _unlabelled_summary(columns, rows)):
        found[len(rows) - 1] = f"holds the {held} of the rows above it"
    for at, sign in found.items():
        remarks.guess(
            f"Left out row {rows[at]}, which {sign}, as a summary or a note. If it is data, "
            f"pass {options.adding('keep', [int(rows[at])])}."
        )
    return [int(rows[at]) for at in found]


def _numbers(columns: Columns, at: int, above: int) -> list[tuple[float, Vector]]:
    """Each number in a row, with the known values above it."""
    pairs = []
    for values in (column.numbers() for column in columns if column.mostly_numbers):
        known = values[:above][~np.isnan(values[:above])]
        if len(known) and not np.isnan(values[at]):
            pairs.append((float(values[at]), known))
    return pairs


def _adds_up(columns: Columns, at: int, above: int, label: str = "") -> bool:
    """Are most of its numbers what the label says? With no label, any summary will do."""
    named = [statistic for word, statistic in STATISTICS.items() if word in label.lower()]
    statistics: list[Any] = named if label else [np.sum, np.mean, len]
    agree = [
        len(known) > 1 and np.isclose(value, [each(known) for each in statistics], rtol=0.005).any()
        for value, known in _numbers(columns, at, above)
    ]
    return bool(sum(agree) > len(agree) / 2)


def _unlabelled_summary(columns: Columns, rows: Rows) -> str:
    above = len(rows) - 1
    if above < 5 or not (pairs := _numbers(columns, above, above)):
        return ""
    gaps = np.diff(rows)
    set_apart = gaps[-1] > gaps[:-1].max()
    if set_apart and not columns[0].word_at(above) and _adds_up(columns, above, above):
        return "summaries"
    with np.errstate(over="ignore", invalid="ignore"):
        totals = [
            last > rest.max() and np.isclose(last, rest.sum(), 1e-9, 0) for last, rest in pairs
        ]
        average = all(abs(last - rest.mean()) <= rest.std() / 10 for last, rest in pairs)
    if sum(totals) > 1:
        return "totals"
    # An ordinary subject may be average, but not by having 0.4 of a thing that comes in wholes.
    fraction = any(last % 1 and not (rest % 1).any() for last, rest in pairs if average)
    if fraction and len(pairs) > 1:
        return "averages"
    return ""
