"""Keep a column that is text by accident, as ages are with one "7O", from becoming dummies.

`read_table` records each such column in the table's `.attrs`, which pandas hands on to copies and
parts of it. Some steps, such as a merge, lose them, so the values are looked at as well.
"""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..basics.errors import DataError

NUMBER = re.compile(r"[-+−$€£¥ ]*[.,]?\d[\d.,'’ ]*([eE][-+]?\d+)?[%$€£¥ ]*")
BARE_NUMBER = re.compile(r" *[-+]?(\d+[.,]?|\d*[.,]\d+)([eE][-+]?\d+)? *")  # "10%" may be a level
MISTYPED_NUMBER = re.compile(r"-?[\d.,]*\d[\d.,]*O[\d.,O]*|[Ol][\d.,]*\d")  # O for 0, or l for 1


def record_doubts(table: pd.DataFrame, doubts: Mapping[str, tuple[str, str]]) -> None:
    """`doubts` has, for each column, the doubtful cell and what to tell whoever uses it."""
    if doubts:
        table.attrs.update(doubts=dict(doubts), columns=tuple(table.columns))


def doubt_about(column: "pd.Series[Any]") -> str:
    """Why this column cannot be used as it is. Empty if it can."""
    if column.dtype.kind != "O" or isinstance(column.dtype, pd.CategoricalDtype):
        return ""
    name, doubts, words = column.name, column.attrs.get("doubts", {}), _words(column)
    if name in doubts and doubts[name][0] in words:
        return str(doubts[name][1])
    if name not in column.attrs.get("columns", ()):
        for old_name, (cell, message) in doubts.items():
            if cell in words:
                return f"Column {name!r} was read as {old_name!r}. {message}"
    others = [word for word in words if not NUMBER.fullmatch(word)]
    if words and len(others) <= len(words) / 2:
        mistyped = 0 < len(others) < len(words) - 2 and all(map(MISTYPED_NUMBER.fullmatch, others))
        if mistyped or name in doubts:  # its first doubtful cell may have been corrected
            return numbers_as_text(column, name)
    return ""


def refuse_doubts(values: Any) -> None:
    """For a DataFrame or a Series, all in one message."""
    columns = [values] if isinstance(values, pd.Series) else []
    if isinstance(values, pd.DataFrame):
        columns = [values.iloc[:, j] for j, dtype in enumerate(values.dtypes) if dtype.kind == "O"]
    if doubts := [doubt for column in columns if (doubt := doubt_about(column))]:
        raise DataError("\n".join(doubts))


def is_mostly_numbers(column: "pd.Series[Any]") -> bool:
    """Has this text so many different numbers that they can hardly be its levels?"""
    words = _words(column)
    numbers = sum(bool(BARE_NUMBER.fullmatch(word)) for word in words)
    return len(words) > 10 and numbers > 0.8 * len(words)


def numbers_as_text(column: "pd.Series[Any]", name: object) -> str:
    distinct = column.dropna().drop_duplicates()
    words = distinct[[isinstance(each, str) and not NUMBER.fullmatch(each) for each in distinct]]
    found = f"text such as {words.iloc[0]!r} (row {words.index[0]})" if len(words) else ""
    return (
        f"Column {name!r} holds numbers {'mixed with ' + found if found else 'stored as text'}. "
        f"{'Correct it and convert' if found else 'Convert'} it with pd.to_numeric, "
        "or use pd.Categorical if it is a categorical predictor."
    )


def _words(column: "pd.Series[Any]") -> set[str]:
    return {each for each in np.asarray(column) if isinstance(each, str)}
