"""Get the cells of one sheet of an Excel workbook."""

import datetime
import io
import re
import warnings
import zipfile
import zlib
from typing import Any

from ..stats.basics.errors import DataError, listing
from .grid import MOST_CELLS, Cell, Grid, refuse_too_large
from .source import SAVE_AGAIN

MOST_UNPACKED_BYTES = 250_000_000
# A fast reading leaves out these two facts, so we look for them in the sheet's own XML.
MERGED = re.compile(rb'<mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
NEVER_CALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, OSError, SyntaxError, ValueError)


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")  # a workbook is a zip file


def read_sheet(content: bytes, sheet: str | None, notes: list[str]) -> Grid:
    """The sheet that is named, or the only one that holds a table."""
    import openpyxl  # slow to import, and not needed for text files

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and the like, which we do not read
            unpacked = sum(member.file_size for member in archive.infolist())
            refuse_too_large(unpacked, MOST_UNPACKED_BYTES, "bytes once it is unpacked")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            chosen = _choose(book.worksheets, sheet)
            if len(book.worksheets) > 1:
                notes.append(f"Read the sheet {chosen.title!r}.")
            return _cells(chosen, archive.read(chosen._worksheet_path), notes)
    except DataError:
        raise
    except DAMAGE:
        raise DataError(
            f"The file is not an Excel workbook (.xlsx), or is damaged. {SAVE_AGAIN}"
        ) from None


def _choose(sheets: list[Any], name: str | None) -> Any:
    for each in sheets:
        each.reset_dimensions()  # some programs record the size wrongly
    titles = {each.title: each for each in sheets}
    if name is not None:
        if name not in titles:
            raise DataError(f"There is no sheet {name!r}, only {listing(titles)}.")
        return titles[name]
    tables = [each for each in sheets if each.sheet_state == "visible" and _has_table(each)]
    if len(tables) > 1:
        raise DataError(
            f"The sheets {listing(each.title for each in tables)} each hold a table. "
            f"Say which to read, for example sheet={tables[0].title!r}."
        )
    return (tables or sheets)[0]


def _has_table(sheet: Any) -> bool:
    rows = sheet.iter_rows(max_row=200, values_only=True)
    return sum(len(row) - row.count(None) > 1 for row in rows) > 1


def _cells(sheet: Any, xml: bytes, notes: list[str]) -> Grid:
    refuse_too_large(xml.count(b"<c "), MOST_CELLS, "cells")
    if b"<f" in xml and (formula := NEVER_CALCULATED.search(xml)):
        raise DataError(
            f"Cell {formula[1].decode()} holds a formula that has never been calculated. "
            "Open the workbook in a spreadsheet program, and save it again."
        )
    grid: Grid = []
    for values in sheet.iter_rows(values_only=True):
        row = [_cell(value) for value in values]
        while row and row[-1] == "":
            row.pop()
        grid.append(row)
    width = max(map(len, grid), default=0)
    refuse_too_large(width * sum(map(bool, grid)), MOST_CELLS, "cells")
    for row in filter(None, grid):
        row += [""] * (width - len(row))
    _fill_merged(grid, MERGED.findall(xml), notes)
    return grid


def _cell(value: Any) -> Cell:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return value if isinstance(value, int | float) else str(value)


def _fill_merged(grid: Grid, ranges: list[bytes], notes: list[str]) -> None:
    """A cell merged down several rows shows its value beside them all, but stores it once."""
    from openpyxl.utils import range_boundaries

    filled = 0
    for each in ranges:
        column, top, _, bottom = range_boundaries(each.decode())
        rows = [row for row in grid[top - 1 : bottom] if len(row) >= column]
        if len(rows) > 1 and rows[0] is grid[top - 1]:
            filled += 1
            for row in rows[1:]:
                row[column - 1] = rows[0][column - 1]
    if filled:
        notes.append("Gave the value of each merged cell to all the rows that it spans.")
