"""Rows that sit in the table, and would pass for subjects, but are not."""

import statistics

import numpy as np
import pandas as pd

from ..stats.basics.errors import listing
from .grid import SAMPLE_ROWS, Grid, Rows, filled, written
from .header import COMMENT, contents_of, has_numbers, is_like_no_other
from .options import Options
from .remarks import Remarks

MOST_HEADER_ROWS = 3
QUALTRICS, SURVEYMONKEY = '{"ImportId":', ("Response", "Open-Ended Response")


def comment_lines(grid: Grid, rows: Rows, options: Options) -> list[int]:
    """A line that begins with # may also be the header "#,name", or an order "#17"."""
    marked = _marked(grid, rows, options)
    if not marked or len(marked) == len(rows):
        return []
    widths = grid.widths[rows[~np.isin(rows, marked)][:SAMPLE_ROWS]]
    if widths.max() == 1 and len(marked) > 1:  # perhaps a title, and then the rows #1, #2
        widths = grid.widths[marked[-1:]]
    usual = max(statistics.multimode(widths[widths > 1].tolist() or [1]))
    among_values = _values_begin_with_hash(grid, marked, usual)

    def is_comment(number: int) -> bool:
        row = grid.row(number)
        if grid.separator == " " and row[0] == "#":
            return True
        if len(filled(row)) == 1:
            return len(row) != usual or bool(
                COMMENT.match(row[0]) and usual > 1 and not among_values
            )
        # A row of data with a cell too many is no comment, and must be reported.
        in_words = COMMENT.match(row[0]) or row[0][1:2].isalpha()
        return len(row) != usual and len(filled(row)) != usual and bool(in_words)

    return list(filter(is_comment, marked))


def comments_as_wide_as_the_table(grid: Grid, rows: Rows, options: Options) -> list[int]:
    """A comment may happen to hold as many commas as a row, but it lacks the numbers."""
    marked = _marked(grid, rows, options)
    if _values_begin_with_hash(grid, marked, grid.widths[rows[0]]):
        return []
    marked = [number for number in marked if COMMENT.match(grid.row(number)[0])]
    others = rows[~np.isin(rows, marked)][:SAMPLE_ROWS]
    if not marked or not len(others) or not all(has_numbers(grid.row(n)) for n in others):
        return []
    return [number for number in marked if not has_numbers(grid.row(number))]


def _values_begin_with_hash(grid: Grid, marked: list[int], width: int) -> bool:
    """If one such row is plainly data, as "#17,31,yes" is, then "# 18,," is data too."""
    rows = map(grid.row, marked[:SAMPLE_ROWS])
    return any(len(row) == width and (row[0][1:].isdigit() or has_numbers(row)) for row in rows)


def _marked(grid: Grid, rows: Rows, options: Options) -> list[int]:
    rows = grid.may_begin(0, rows, "#")
    cells = grid.column(0, rows)
    marked = rows[np.array([isinstance(c, str) and c[:1] == "#" for c in cells], bool)].tolist()
    return [n for n in marked if n not in options.keep and n != options.header]


def footnotes(grid: Grid, rows: Rows, width: int, options: Options, remarks: Remarks) -> list[int]:
    """Lone cells of text at the very end, set apart by an empty row or by having no separator."""
    lone: list[int] = []
    set_apart: list[int] = []
    for place in range(len(rows) - 1, 0, -1):
        number = int(rows[place])
        row = grid.row(number)
        if width < 2 or len(filled(row)) > 1 or has_numbers(row) or number in options.keep:
            break
        lone.append(number)
        if number - 1 != rows[place - 1]:
            set_apart = lone.copy()
    found = [number for number in lone if number in set_apart or grid.widths[number] == 1]
    for number in sorted(found):
        remark = remarks.note if number in set_apart else remarks.guess
        remark(f"Left out a note in row {number}: {filled(grid.row(number))[0][:60]!r}.")
    return found


def repeated_headers(grid: Grid, rows: Rows, names: list[str], remarks: Remarks) -> list[int]:
    """Two exports, pasted one under the other, leave a header in the middle."""
    alike = rows[grid.widths[rows] == len(names)]
    for place, name in enumerate(names):
        if len(alike):
            alike = grid.may_begin(place, alike, name[:1])
    place = next(j for j, name in enumerate(names) if name)
    codes, words = pd.factorize(grid.column(place, alike))
    same = np.array([written(word) == names[place] for word in words], bool)
    repeats = [number for number in alike[same[codes]].tolist() if grid.row(number) == names]
    if not repeats or not any(has_numbers(grid.row(number)) for number in rows):
        return []
    remarks.note(f"Left out a repeat of the header in row {listing(repeats)}.")
    return repeats


def more_of_the_header(grid: Grid, rows: Rows, options: Options, remarks: Remarks) -> list[int]:
    """Survey tools put the questions under the names, and people put the units there."""
    numbers = rows[:MOST_HEADER_ROWS].tolist()
    top = [grid.row(number) for number in numbers]
    for place, row in enumerate(top[:2]):
        if row[0].replace(" ", "").replace("'", '"').startswith(QUALTRICS):
            added = [number for number in numbers[: place + 1] if number not in options.keep]
            remarks.note(f"Left out row {listing(added)}, which Qualtrics adds to its header.")
            return added
    if not top or has_numbers(top[0]):
        return []

    sample = [grid.row(number) for number in rows[:SAMPLE_ROWS]]
    missing = {str(word).casefold() for words in options.missing.values() for word in words}
    missing |= {str(word).casefold() for word in options.missing_anywhere}
    extra: list[int] = []
    for place, (number, row) in enumerate(zip(numbers, top, strict=True)):
        if number in options.keep or filled(row)[0] in options.keep:
            break
        if not _is_no_subject(row, sample[place + 1 :], missing, follows_another=bool(extra)):
            break
        extra.append(number)
        remarks.guess(
            f"Left out row {number}, which looks like more of the header: "
            f"{listing([word[:40] for word in filled(row)], most=3)}. To take the names from it, "
            f"pass header={number}. If it is data, pass {options.adding('keep', [number])}."
        )
    return extra


def _is_no_subject(
    row: list[str], below: list[list[str]], missing: set[str], follows_another: bool
) -> bool:
    """By its strangers: the words that are out of place in their columns."""
    if has_numbers(row) or not below:
        return False
    if all(len(word) > 3 and set(word) == {"-"} for word in row):  # a line under the names
        return True
    strangers = [
        (word, column)
        for word, column in zip(row, contents_of(below), strict=False)
        if column.fits(word) is False and word.casefold() not in missing
    ]
    if not row[0] and any(word in SURVEYMONKEY for word, _ in strangers):
        return True
    if not strangers or not is_like_no_other(row, below):
        return False
    if follows_another and not all(row):
        return True
    data = below[MOST_HEADER_ROWS:] or below[-1:]
    if sum(map(has_numbers, data)) <= len(data) / 2:  # among words alone, it takes more to tell
        return len(strangers) == len(row) > 2 and len(below) > 20
    lone_unit = len(filled(row)) == 1 < len(row) and strangers[0][1].numeric
    return len(strangers) > 1 or lone_unit
