"""Read and write CSV files. In one that is read, a cell can be changed and the rest left alone."""

import codecs
import contextlib
import csv
import io
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple, Self

from ..errors import GradingError

MARKS = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
IN_USE = "If it is open in Excel or another program, close it, and give the same command again."


class Cell(NamedTuple):
    text: str
    start: int
    end: int


@dataclass(frozen=True)
class Sheet:
    text: str
    encoding: str
    delimiter: str
    rows: list[list[Cell]]  # those that hold anything; the headings come first

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            content = path.read_bytes()
        except PermissionError:
            raise GradingError(f"{path} cannot be read. {IN_USE}") from None
        if content.startswith(WORKBOOKS):
            raise GradingError(f"{path} is a workbook or a zip. Export or save it as CSV.")
        for encoding in (MARKS.get(content[:2], "utf-8"), "cp1252", "latin-1"):
            with contextlib.suppress(UnicodeError):
                text = content.decode(encoding)
                break
        readings = {delimiter: _rows(text, delimiter) for delimiter in ",;\t"}
        if not all(readings.values()):
            raise GradingError(f"{path} is empty.")
        delimiter = max(readings, key=lambda each: len(readings[each][0]))
        return cls(text, encoding, delimiter, readings[delimiter])

    @property
    def headings(self) -> list[str]:
        return [cell.text for cell in self.rows[0]]

    def records(self) -> Iterator[dict[str, str]]:
        """Give each row by heading, without the apostrophes that keep formulas from running."""
        for row in self.rows[1:]:
            texts = (re.sub(r"^'(?=\s*[-=+@])", "", cell.text) for cell in row)
            yield defaultdict(str, zip(self.headings, texts, strict=False))

    def line_of(self, cell: Cell) -> int:
        return len(re.findall(r"\r\n?|\n", self.text[: cell.start])) + 1

    def with_cells(self, changes: Mapping[Cell, str], without: Collection[int] = ()) -> bytes:
        """The file as it was, but for these cells, and `without` the columns in those places.

        The new texts hold no quotes.
        """
        edits = {}
        for cell, new in changes.items():
            quote = '"' if self.text.startswith('"', cell.start) or self.delimiter in new else ""
            edits[cell.start, cell.end] = f"{quote}{new}{quote}"
        for row in _rows(self.text, self.delimiter, with_blanks=True) if without else []:
            first_kept = min(set(range(len(row))) - set(without), default=len(row))
            for place in set(without) & set(range(len(row))):
                before = place > first_kept  # which of its two separators goes with it
                after = not before and place + 1 < len(row)
                edits[row[place].start - before, row[place].end + after] = ""
        pieces, reached = [], 0
        for (start, end), new in sorted(edits.items()):
            pieces += [self.text[reached:start], new]
            reached = end
        return "".join([*pieces, self.text[reached:]]).encode(self.encoding)


def as_csv(headings: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    """Write a table so that a spreadsheet shows it rightly, and runs nothing in it."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_as_text, row) for row in chain([headings], rows))
    text = buffer.getvalue()
    return text if text.isascii() else "\ufeff" + text  # without the mark, Excel garbles accents


def _as_text(cell: Any) -> Any:
    """A spreadsheet would run a cell that starts like a formula; an apostrophe stops it.

    >>> _as_text("=1+1"), _as_text(2.5)
    ("'=1+1", '2.5')
    """
    if isinstance(cell, str):
        cell = re.sub(r"[\x00-\x1f]", " ", cell)
        return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
    return "" if cell is None else f"{cell:g}"


def number_in(text: str) -> float | None:
    """
    >>> [number_in(text) for text in ("7.5", "7,5", "1,500", "1.500,5", "EX", "nan")]
    [7.5, 7.5, 1500.0, 1500.5, None, None]
    """
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", text):
        text = text.replace(",", "")
    elif "," in text:
        text = text.replace(".", "").replace(",", ".")
    return float(text) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)", text) else None


def _rows(text: str, delimiter: str, with_blanks: bool = False) -> list[list[Cell]]:
    cell = rf'(?:"(?P<quoted>(?:[^"]|"")*+)"|(?P<bare>[^{delimiter}\r\n]*))'
    pattern = re.compile(rf"(?P<cell>{cell})(?P<end>{delimiter}|\r\n?|\n|\Z)")
    rows: list[list[Cell]] = [[]]
    for found in pattern.finditer(text, int(text.startswith("\ufeff"))):
        held = found["bare"] if found["quoted"] is None else found["quoted"].replace('""', '"')
        rows[-1].append(Cell(held.strip(), *found.span("cell")))
        if found["end"] != delimiter:
            rows.append([])
    return [row for row in rows if with_blanks or any(cell.text for cell in row)]
