"""What a file becomes before anything is known about its layout, and how large it may be."""

import unicodedata
from typing import TypeAlias

from ..stats.basics.errors import DataError

# Text as it was written, or a number that a spreadsheet stored as one. An empty cell is "".
Cell: TypeAlias = str | float
# Row n of the file, as a spreadsheet numbers it, is grid[n - 1].
Grid: TypeAlias = list[list[Cell]]

MOST_BYTES, MOST_CELLS, MOST_COLUMNS = 100_000_000, 5_000_000, 5_000

_INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\u2060\ufeff\xad"))
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}


def tidy(text: str) -> str:
    r"""Remove differences that nobody can see, or that only the keyboard made.

    >>> tidy(" no\xa0 nodule\n"), tidy("cafe\u0301") == "caf\xe9", tidy("\uff11\uff12")
    ('no nodule', True, '12')
    """
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE | _FULL_WIDTH))
    return " ".join(text.split())


def written(cell: Cell) -> str:
    """A cell as text.

    >>> written(3.0), written(0.25), written(" a ")
    ('3', '0.25', 'a')
    """
    return tidy(cell) if isinstance(cell, str) else f"{cell:.15g}"


def refuse_too_large(amount: int, most: int, unit: str) -> None:
    if amount > most:
        raise DataError(
            f"The file has more than {most:,} {unit}, which is the limit. "
            "Save only the rows and columns that you need, or read it with pandas."
        )
