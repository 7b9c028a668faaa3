"""Cut text into rows and cells. The csv module cuts, and we work out which dialect to ask for."""

import contextlib
import copy
import csv
import io
import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..stats.basics.errors import DataError
from .grid import MOST_BYTES, MOST_CELLS, Grid, TooLargeError, refuse_too_large
from .labels import unquoted
from .layout import Body, find_table
from .numbers import looks_like_a_number
from .options import Options
from .regular_text import regular_grid
from .remarks import Remarks
from .separators import ANY_GAP, ONE_SPACE, SAMPLE_CHARACTERS, WIDE_GAPS, likely_separators

DECLARATION = re.compile(r'"?sep=(.)"?[ \t]*(?=[\r\n])', re.IGNORECASE)  # a line meant for Excel
ARFF_DATA = re.compile(r"^[ \t]*@data[ \t]*(?=[\r\n])", re.IGNORECASE | re.MULTILINE)
ARFF_NAME = re.compile(r"""(?im)^[ \t]*@attribute\s+('[^'\n]*'|"[^"\n]*"|[^\s{]+)""")


@dataclass(frozen=True)
class Dialect:
    separator: str
    quote: str | None = '"'
    backslash: bool = False  # does it make the next character plain text?
    strict: bool = True  # must quotation marks be used as the standard for CSV says?
    plain_comments: bool = False  # are quotation marks in a comment line plain text?

    @property
    def character(self) -> str:
        """The separator, or a space for any kind of gap."""
        return self.separator if len(self.separator) == 1 else " "


def read_text(
    text: str, separator: str | None, options: Options, so_far: Remarks
) -> tuple[Body, Remarks]:
    """By the first dialect that gives a table. If none does, the first fault is the one to tell."""
    text, ways = _dialects(text, separator)
    faults = []
    for dialect in ways:
        remarks = copy.deepcopy(so_far)
        try:
            if grid := _split(text, dialect, remarks):
                body = find_table(grid, options, remarks)
                if grid.separator == " " and not separator:
                    _remark_on_spaces(grid.row(body.rows[-1]), remarks)
                return body, remarks
        except TooLargeError:
            raise
        except DataError as fault:
            faults.append(fault)
    raise faults[0]


def _dialects(text: str, separator: str | None) -> tuple[str, list[Dialect]]:
    """The table's own text, and the ways to cut it that are worth trying, likeliest first."""
    if declared := DECLARATION.match(text):
        text, separator = text[declared.end() :], separator or declared[1]
    if separator and (not isinstance(separator, str) or len(separator) > 1 or separator in '"\r\n'):
        raise DataError(f'separator must be one character, such as ";", not {separator!r}.')
    _refuse_json(text)
    text = _arff_as_csv(text)
    separators = [separator] if separator else likely_separators(text)
    if separator == " ":
        separators.insert(0, ANY_GAP)
    return text, [each for one in separators for each in _ways_of_quoting(text, Dialect(one))]


def _ways_of_quoting(text: str, standard: Dialect) -> Iterator[Dialect]:
    edge = rf"[{re.escape(standard.character)}\r\n]"
    hiding_a_separator = rf"{edge} *'[^'\r\n]*{re.escape(standard.character)}[^'\r\n]*' *{edge}"
    single = replace(standard, quote="'", backslash="\\'" in text)
    sample = f"\n{text[:SAMPLE_CHARACTERS]}\n"
    if "'" in sample and '"' not in sample and re.search(hiding_a_separator, sample):
        yield single
    yield standard
    if "\\" in text:
        yield replace(standard, backslash=True)
    if "'" in text and not text.lstrip().startswith('"'):
        yield single
    if '"' in text:
        if "# " in text:
            yield replace(standard, plain_comments=True)
        yield replace(standard, strict=False)
        if standard.separator == "\t":  # many programs that write tabs never quote
            yield replace(standard, quote=None)


def _split(text: str, dialect: Dialect, remarks: Remarks) -> Grid | None:
    """None if the text breaks the dialect's rules for quotation marks."""
    lines = max(text.count("\n"), text.count("\r") if "\r" in text else 0)
    separators = 0 if dialect.character == " " else text.count(dialect.separator)
    refuse_too_large(separators + lines, MOST_CELLS, "cells")
    if dialect == Dialect(dialect.separator) and (regular := regular_grid(text, dialect.separator)):
        return regular
    reader = csv.reader(
        _lines(text, dialect),
        delimiter="\t" if dialect.separator == WIDE_GAPS else dialect.character,
        quotechar=dialect.quote or '"',
        quoting=csv.QUOTE_MINIMAL if dialect.quote else csv.QUOTE_NONE,
        escapechar="\\" if dialect.backslash else None,
        skipinitialspace=dialect.separator != ONE_SPACE,
        strict=dialect.strict,
    )
    cells: list[str] = []
    widths = []
    longest_cell = csv.field_size_limit(MOST_BYTES)
    try:
        for row in reader:
            cells += row
            widths.append(len(row))
            if len(cells) > MOST_CELLS + 1:
                refuse_too_large(len(cells), MOST_CELLS, "cells")
    except csv.Error:
        return None
    finally:
        csv.field_size_limit(longest_cell)

    grid = Grid(cells, widths, dialect.character, quoted=text.lstrip().startswith('"'))
    if reader.line_num > len(widths):
        _look_for_swallowed_rows(grid, dialect.strict, remarks)
    if dialect.quote != '"':
        remarks.note(
            f"Took {'single' if dialect.quote else 'no'} quotation marks to enclose cells."
        )
    if not dialect.strict and '\\"' in text:
        remarks.guess('The file uses \\" in more than one way. Check the cells that hold it.')
    if dialect.backslash:
        remarks.note("Took a quotation mark or separator after a backslash as part of its cell.")
    return grid


def _lines(text: str, dialect: Dialect) -> Iterable[str]:
    if dialect.backslash:  # csv would swallow the others too, as in C:\data
        special = re.escape(f"\\\"'{dialect.character}")
        text = re.sub(rf"(\\[{special}])|\\", lambda found: found[1] or "\\\\", text)
    lines: Iterable[str] = io.StringIO(text, newline="")
    if dialect.plain_comments:
        lines = (line.replace('"', "") if line.startswith("# ") else line for line in lines)
    if dialect.separator == ANY_GAP:
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    elif dialect.separator == WIDE_GAPS:
        lines = (re.sub(WIDE_GAPS, "\t", line.strip()) + "\n" for line in lines)
    return lines


def _look_for_swallowed_rows(grid: Grid, valid: bool, remarks: Remarks) -> None:
    """A quotation mark that is never closed makes one cell of the rows that follow it."""
    for at in np.flatnonzero(["\n" in cell or "\r" in cell for cell in grid.cells]):
        number = int(np.searchsorted(grid.starts, at, side="right")) - 1
        inside = [line.split(grid.separator) for line in grid.cells[at].splitlines()[1:]]
        width = max(2, *grid.widths[number - 1 : number + 1])
        if not (like_rows := [line for line in inside if len(line) >= width]):
            continue
        if not valid:
            raise DataError(
                f'Row {number} opens a quotation mark (") that it does not close, so the rows '
                "after it would be lost. Remove the mark or close it."
            )
        numeric = [j for j, cell in enumerate(grid.row(number)) if looks_like_a_number(cell)]
        if numeric and all(looks_like_a_number(like_rows[0][j].strip()) for j in numeric):
            remarks.guess(
                f"Row {number} has a quoted cell of several lines, and they look like rows of "
                'the table. If they are, remove the quotation marks (") around them.'
            )
            return


def _remark_on_spaces(row: list[str], remarks: Remarks) -> None:
    """Two words, as in "Ann Lee" or "5 mg", may well be one value."""
    words = sum(not looks_like_a_number(cell) for cell in row)
    if words and len(row) <= max(2, words):
        remarks.guess('Took spaces to part the cells. For one column, pass separator=",".')
    else:
        remarks.note("Took spaces to part the cells.")


def _refuse_json(text: str) -> None:
    if text.lstrip().startswith(("{", "[")):
        with contextlib.suppress(json.JSONDecodeError, RecursionError):
            value, end = json.JSONDecoder().raw_decode(text.strip())
            if isinstance(value, dict) or end == len(text.strip()):
                raise DataError("The file is JSON, not a table. Read it with pandas.read_json.")


def _arff_as_csv(text: str) -> str:
    """Weka's format names its columns one to a line. Every row keeps its number."""
    data = ARFF_DATA.search(text, endpos=SAMPLE_CHARACTERS) if "@" in text else None
    if not data or not (names := ARFF_NAME.findall(text, endpos=data.start())):
        return text
    header = ",".join(unquoted(name).strip('"').replace(",", " ") for name in names)
    rows = re.sub(r"(?m)^[ \t]*%.*", "", text[data.end() :])
    return "\n" * text.count("\n", 0, data.start()) + header + rows
