"""Cut text into rows and cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from ..stats.basics.errors import DataError
from .grid import MOST_CELLS, Grid, refuse_too_large

# In order of preference: a comma turns up inside cells far more often than a tab does.
SEPARATORS = ("\t", ";", "|", ",")
SAMPLE_ROWS, SAMPLE_CHARACTERS = 200, 500_000
DECLARATION = re.compile(r'"?sep=(.)"?[ \t]*(?=[\r\n])', re.IGNORECASE)  # a line meant for Excel
# A comma inside a number, or before a space, is no sign of a cell that should have been cut.
UNCUT = re.compile(r"[\t;|]|(?<!\d),(?! )|,(?![\d ])")


def split(text: str, separator: str | None) -> tuple[Grid, str]:
    """Return the cells, and the separator that was between them."""
    if declared := DECLARATION.match(text):
        text, separator = text[declared.end() :], separator or declared[1]
    if text.lstrip().startswith(("{", "[{", "[\n", "[\r")) and text.rstrip().endswith(("}", "]")):
        raise DataError("The file is JSON, not a table. Read it with pandas.read_json.")
    separator = separator or _find_separator(text[:SAMPLE_CHARACTERS])
    if not isinstance(separator, str) or len(separator) != 1 or separator in '"\r\n':
        raise DataError(f'separator must be one character, such as ";", not {separator!r}.')
    lines = max(text.count("\n"), text.count("\r"))
    refuse_too_large(text.count(separator) + lines, MOST_CELLS, "cells")

    grid: list[Any] = []
    try:
        grid.extend(_rows(text, separator))
    except csv.Error:
        raise _open_quote(len(grid) + 1) from None
    if '"' in text:
        _refuse_swallowed_rows(grid, separator)
    return grid, separator


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _find_separator(sample: str) -> str:
    """The one that cuts most rows alike, and leaves the fewest other separators in the cells."""

    def merit(separator: str) -> float:
        try:
            rows = [row for row in islice(_rows(sample, separator), SAMPLE_ROWS) if any(row)]
        except csv.Error:
            return 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths or widths.total() < len(rows) / 4:
            return 0
        cells = [cell for row in rows for cell in row]
        clean = sum(not UNCUT.search(cell) for cell in cells) / len(cells)
        return clean + max(widths.values()) / len(rows)

    merits = {separator: merit(separator) for separator in SEPARATORS}
    return max(merits, key=merits.__getitem__) if any(merits.values()) else ","


def _refuse_swallowed_rows(grid: list[list[str]], separator: str) -> None:
    """A quotation mark that is never closed makes one cell of the rows that follow it."""
    for number, row in enumerate(grid, start=1):
        for cell in row:
            if "\n" in cell or "\r" in cell:
                separators = [line.count(separator) for line in cell.splitlines()[1:]]
                if max(separators, default=0) >= max(1, len(grid[number - 2]) - 1, len(row) - 1):
                    raise _open_quote(number)


def _open_quote(row: int) -> DataError:
    return DataError(
        f'Row {row} opens a quotation mark (") that it does not close, so the rows after it '
        "would be lost. Remove the mark or close it."
    )
