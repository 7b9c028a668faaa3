"""Find the table among the cells: its header, its rows, and what is only written around it."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..stats.basics.errors import DataError, counted, listing
from . import intruders, labels
from .grid import (
    MOST_CELLS,
    MOST_COLUMNS,
    SAMPLE_ROWS,
    Grid,
    Rows,
    filled,
    is_empty,
    refuse_too_large,
    written,
)
from .header import Contents, contents_of, find_header, has_numbers
from .options import Options
from .regular_text import PlainNumbers
from .remarks import Remarks

NUMBERING = re.compile(r"(?i)id$|^(#|n[or]\.?|number|row|index|subject|patient|case|obs)$")


@dataclass(frozen=True)
class Body:
    grid: Grid
    names: list[str]  # as they stand in the header: some may be empty, or repeated
    rows: Rows
    categorical: frozenset[str] = frozenset()  # the columns of which the file itself says so


def find_table(grid: Grid, options: Options, remarks: Remarks) -> Body:
    rows = _without(np.arange(1, len(grid.widths)), options.skip)
    refuse_too_large(grid.widths[rows].max(initial=0), MOST_COLUMNS, "columns")
    rows = _without(rows, grid.empty_from(0, rows))
    if not len(rows):
        raise DataError("The file is empty.")
    comments = intruders.comment_lines(grid, rows, options)
    rows = _without(rows, comments)
    names, rows = _names_and_rows(grid, rows, options, remarks)
    rows = _without(rows, intruders.footnotes(grid, rows, len(names), options, remarks))
    if not len(rows):
        raise DataError("The file has a header, but no rows of data under it.")
    refuse_too_large(len(rows) * grid.widths[rows].max(), 2 * MOST_CELLS, "cells")

    wide_comments = intruders.comments_as_wide_as_the_table(grid, rows, options)
    rows = _without(rows, wide_comments)
    if comments := sorted(comments + wide_comments):
        remarks.note(f"Left out row {listing(comments)}: a line that begins with # is a comment.")
    if any(names):
        rows = _without(rows, intruders.repeated_headers(grid, rows, names, remarks))
        rows = _without(rows, intruders.more_of_the_header(grid, rows, options, remarks))
        if not len(rows):
            raise DataError("The file has a header, but no rows of data under it.")
        if _has_row_names(grid, rows, names, remarks):
            names.insert(0, "")
    _refuse_uneven_rows(grid, rows, names, options, remarks)
    return Body(grid, names, rows)


def _without(rows: Rows, others: Rows | list[int]) -> Rows:
    return rows[~np.isin(rows, others)] if len(others) else rows


def _names_and_rows(
    grid: Grid, rows: Rows, options: Options, remarks: Remarks
) -> tuple[list[str], Rows]:
    """Without a header, every name is empty."""
    if options.header is None:
        sample = {number: grid.row(number) for number in rows[:SAMPLE_ROWS].tolist()}
        first, named = find_header(sample, remarks)
    elif options.header and options.header not in rows:
        header = options.header
        raise DataError(f"header={header}, but row {header} is empty. Rows count from 1.")
    else:
        first, named = options.header or int(rows[0]), options.header > 0
    if first > rows[0]:
        start = "header" if named else "first row of data"
        remarks.note(f"Took row {first} as the {start}, and left out what is above it.")
    names = grid.row(first)
    if named:
        return names, rows[rows > first]

    if options.header is None:
        above = grid.row(first - 1)
        if above[:1] == ["#"] and len(above) == len(names) + 1 and not has_numbers(above):
            remarks.guess(f"Took the columns' names from the comment in row {first - 1}.")
            return [name.rstrip(",") for name in above[1:]], rows[rows >= first]
        remarks.guess(
            f"Row {first} looks like data ({listing(filled(names), most=4)}), so the file seems to "
            "have no header. The columns are named by position: 'column 1', 'column 2' and so on. "
            f"If that row does hold their names, pass header={first}."
        )
    return [""] * len(names), rows[rows >= first]


def _has_row_names(grid: Grid, rows: Rows, names: list[str], remarks: Remarks) -> bool:
    """R's write.table names the rows, and leaves no place for that column in the header."""
    if (grid.widths[rows] != len(names) + 1).any():
        return False
    first = grid.column(0, rows).tolist()
    counting = _counts_the_rows(first)
    if len(grid.empty_from(len(names), rows)) == len(rows):
        # Either each row only ends in a separator, or R's last column is empty.
        if not counting:
            return False
        own_ids = NUMBERING.search(names[0]) and not _counts_the_rows(grid.column(1, rows).tolist())
        remarks.guess(
            "Each row has one more cell than the header, and its last is empty. Took the "
            f"numbers 1, 2, 3 at the start as {repr(names[0]) if own_ids else 'row names'}. "
            "Check that each column has the right name."
        )
        return not own_ids
    # Between commas, a decimal comma would give each row a cell too many as well.
    doubtful = len(set(first)) < len(first) or (grid.separator == "," and not grid.quoted)
    if doubtful and not counting:
        return False
    (remarks.note if grid.quoted else remarks.guess)(
        "Each row has one more cell than the header, so took the first as the row's name, as R "
        "writes it."
    )
    return True


def _counts_the_rows(cells: list[Any]) -> bool:
    return len(cells) > 2 and all(written(cell) == str(n) for n, cell in enumerate(cells, start=1))


def _refuse_uneven_rows(
    grid: Grid, rows: Rows, names: list[str], options: Options, remarks: Remarks
) -> None:
    """A cell too many or too few puts every later value of its row in the wrong column."""
    named = max((place for place, name in enumerate(names, start=1) if name), default=len(names))
    uneven = rows[grid.widths[rows] != len(names)]
    long = _without(uneven, grid.empty_from(named, uneven)).tolist()
    short = uneven[grid.widths[uneven] < named].tolist()
    if short and not long:
        whole = contents_of([grid.row(number) for number in _without(rows, short)[:SAMPLE_ROWS]])
        if all(_only_stops_early(grid.row(number), whole) for number in short):
            remarks.guess(
                f"Row {listing(short)} stops before the last column. Took the cells that are not "
                "there as missing."
            )
            return
    if faulty := sorted(long + short):
        number, others = faulty[0], faulty[1:]
        cause = (
            "Is there a separator inside a value, such as a decimal comma?"
            if number in long
            else "Is a value left out, or the file cut short?"
        )
        more = f" The count is also wrong in row {listing(others)}." if others else ""
        few = len(faulty) <= min(20, len(rows) / 2)
        skip = f", or leave it out with {options.adding('skip', faulty)}" if few else ""
        raise DataError(
            f"Row {number} has {counted(int(grid.widths[number]), 'cell')}, but the table has "
            f"{counted(named, 'column')}.{more} {cause} Correct the row{skip}. "
            "If the names are in another row, pass header=."
        )


def _only_stops_early(row: list[str], columns: list[Contents]) -> bool:
    """If a cell were left out further back, the last would belong in a later column."""
    if not 1 < len(row) < len(columns):
        return False
    own, *later = columns[len(row) - 1 :]
    return bool(own.fits(row[-1])) and not any(column.fits(row[-1]) for column in later)


def named_columns(body: Body, options: Options, remarks: Remarks) -> dict[str, Any]:
    """Each column that is not empty, under a name of its own."""
    names = body.names
    if all(labels.is_quoted(name) for name in filled(names)):
        names = [labels.unquoted(name) for name in names]
    asked = {*options.text, *options.missing}
    # An option may use a name that is yet to be given, such as "column 3".
    anywhere = options.missing_anywhere or options.keep or options.decimal or asked - set(names)
    as_text = [place for place, name in enumerate(names) if anywhere or name in asked]
    columns = body.grid.columns(len(names), body.rows, as_text)

    named: dict[str, Any] = {}
    for place, (name, cells) in enumerate(zip(names, columns, strict=True), start=1):
        if not isinstance(cells, PlainNumbers) and all(map(is_empty, cells)):
            if name:
                remarks.note(f"Left out the column {name!r}, which is empty.")
            continue
        if not name:
            name = f"column {place}"
            if any(names):
                remarks.note(f"Called a column that has no name {name!r}.")
        if name in named:
            name, repeated = f"{name} (column {place})", name
            remarks.note(f"More than one column is called {repeated!r}. Called one {name!r}.")
        named[name] = cells
    return named
