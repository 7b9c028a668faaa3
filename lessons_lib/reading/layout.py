"""Find the table among the cells: its header, its rows, and what is only written around it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import takewhile, zip_longest

from ..stats.basics.errors import DataError, counted, listing
from .grid import MOST_CELLS, MOST_COLUMNS, Cell, Grid, refuse_too_large, written
from .intruders import (
    filled,
    is_like_no_other,
    numbers_in,
    refuse_a_second_header,
    refuse_summaries,
)

SAMPLE_ROWS = 200


@dataclass(frozen=True)
class Body:
    columns: dict[str, Sequence[Cell]]
    rows: list[int]  # the number that each row has in the file


def find_table(
    grid: Grid, header: int | None, skip: Collection[int], keep: Collection[str], notes: list[str]
) -> Body:
    """`header` and `skip` hold row numbers. A header of 0 means that there is none."""
    rows = {
        number: row
        for number, row in enumerate(grid, start=1)
        if number not in skip and any(map(written, row))
    }
    if not rows:
        raise DataError("The file is empty.")
    refuse_too_large(max(map(len, rows.values())), MOST_COLUMNS, "columns")
    if header is None:
        header = _find_header(rows)
    elif header and header not in rows:
        raise DataError(f"header={header}, but row {header} is empty. Rows count from 1.")
    if above := [number for number in rows if number < header]:
        notes.append(f"Took row {header} as the header, and left out what is above it.")
    names = [written(cell) for cell in rows.pop(header)] if header else []
    for number in above:
        del rows[number]
    _drop_footnotes(rows, max(len(names), 1), notes)
    if not rows:
        raise DataError("The file has a header, but no rows of data under it.")
    names = names or [""] * len(next(iter(rows.values())))
    refuse_too_large(len(rows) * max(map(len, rows.values())), 2 * MOST_CELLS, "cells")
    _drop_repeated_headers(rows, names, notes)
    if header and _has_row_numbers(rows, len(names)):
        names.insert(0, "")
    _refuse_uneven_rows(rows, names)
    refuse_a_second_header(rows, keep, SAMPLE_ROWS)
    refuse_summaries(rows, keep)
    return Body(_named_columns(rows, names, notes if header else []), list(rows))


def _find_header(rows: dict[int, list[Cell]]) -> int:
    """The first row that spans most of the table. A title, or the date of export, does not."""
    numbers = list(rows)[:SAMPLE_ROWS]
    sample = [rows[number] for number in numbers]
    spans = [len(filled(row)) for row in sample]
    widest = max(spans)
    at = next(place for place, span in enumerate(spans) if span > widest / 2)
    # A fuller row of words between this one and the numbers is the real header.
    wordy = list(takewhile(lambda place: not numbers_in(sample[place]), range(at + 1, len(sample))))
    if at + len(wordy) + 1 < len(sample):
        for place in wordy:
            fuller = spans[place] > spans[at] and is_like_no_other(
                sample[place], sample[place + 1 :]
            )
            at = place if fuller else at
    set_apart = len(sample) > at + 3 and numbers[at + 1] > numbers[at] + 1
    if set_apart and spans[at + 1] == widest and is_like_no_other(sample[at + 1], sample[at + 2 :]):
        raise DataError(
            f"Either row {numbers[at]} or row {numbers[at + 1]} could hold the columns' names. "
            f"Pass header={numbers[at + 1]} if the first is a title, or else header={numbers[at]}."
        )

    names = [written(cell) for cell in sample[at]]
    below = [set(map(written, each)) for each in zip_longest(*sample[at + 1 :], fillvalue="")]
    recurring = all(name in column for name, column in zip(names, below, strict=False) if name)
    repeated_whole = sample[at] in sample[at + 1 :] and any(map(numbers_in, sample))
    if numbers_in(names) or (below and recurring and not repeated_whole):
        raise DataError(
            f"Row {numbers[at]} should name the columns, but it looks like data: "
            f"{listing(filled(names), most=4)}. Pass header= with the number of the row that "
            "has the names, or header=0 if there is none."
        )
    return numbers[at]


def _drop_footnotes(rows: dict[int, list[Cell]], width: int, notes: list[str]) -> None:
    """Lone cells of text at the very end, with an empty row between them and the table."""
    lone, footnotes = [], []
    for number in reversed(rows):
        if width < 2 or len(filled(rows[number])) > 1 or numbers_in(rows[number]):
            break
        lone.append(number)
        if number - 1 not in rows and len(lone) < len(rows):
            footnotes = sorted(lone)
    for number in footnotes:
        notes.append(f"Left out a note in row {number}: {filled(rows.pop(number))[0][:60]!r}.")


def _drop_repeated_headers(rows: dict[int, list[Cell]], names: list[str], notes: list[str]) -> None:
    """Two exports, pasted one under the other, leave a header in the middle."""
    repeats = [
        number
        for number, row in rows.items()
        if written(row[0]) == names[0] and list(map(written, row)) == names
    ]
    if repeats and any(map(numbers_in, rows.values())):
        notes.append(f"Left out a repeat of the header in row {listing(repeats)}.")
        for number in repeats:
            del rows[number]


def _has_row_numbers(rows: dict[int, list[Cell]], width: int) -> bool:
    """R's write.table numbers the rows, and leaves no place for that column in the header."""
    return len(rows) > 2 and all(
        len(row) == width + 1 and written(row[0]) == str(count)
        for count, row in enumerate(rows.values(), start=1)
    )


def _refuse_uneven_rows(rows: dict[int, list[Cell]], names: list[str]) -> None:
    """A cell too many or too few puts every later value of its row in the wrong column."""
    named = max((place for place, name in enumerate(names, start=1) if name), default=len(names))
    for number, row in rows.items():
        if len(row) != len(names) and (len(row) < named or filled(row[named:])):
            cause = (
                "Is there a separator inside a value, such as a decimal comma?"
                if len(row) > named
                else "Is a value left out, or the file cut short?"
            )
            raise DataError(
                f"Row {number} has {counted(len(row), 'cell')}, but there are "
                f"{counted(named, 'column')}. {cause} Correct the row, or leave it out with "
                f"skip=[{number}]. If the names are in another row, pass header=."
            )


def _named_columns(
    rows: dict[int, list[Cell]], names: list[str], notes: list[str]
) -> dict[str, Sequence[Cell]]:
    columns: dict[str, Sequence[Cell]] = {}
    cells_by_column = zip_longest(*rows.values(), fillvalue="")
    for place, (name, cells) in enumerate(zip(names, cells_by_column, strict=False), start=1):
        if not any(map(written, cells)):
            if name:
                notes.append(f"Left out the column {name!r}, which is empty.")
            continue
        if not name:
            name = f"column {place}"
            notes.append(f"Called a column that has no name {name!r}.")
        if name in columns:
            name, repeated = f"{name} (column {place})", name
            notes.append(f"More than one column is called {repeated!r}. Called one {name!r}.")
        columns[name] = cells
    return columns
