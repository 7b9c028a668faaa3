"""Numbers as they are written in different countries: 1,234.5 in some, and 1.234,5 in others."""

import math
import re

POINT, COMMA = ".", ","
SIGNS = "%$€£¥"
MOST_DIGITS = 15  # a float would round a longer whole number, which can only be an identifier


def _pattern(decimal: str) -> re.Pattern[str]:
    mark, other = re.escape(decimal), COMMA if decimal == POINT else POINT
    grouped = rf"[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+"
    digits = rf"(?:{grouped}|\d+)(?:{mark}\d*)?|{mark}\d+"
    return re.compile(rf"[-+−]?(?:{digits})(?:[eE][-+]?\d+)?", re.ASCII)


PATTERNS = {mark: _pattern(mark) for mark in (POINT, COMMA)}
TO_PYTHON = {
    POINT: str.maketrans("−", "-", ", '’"),
    COMMA: str.maketrans("−,", "-.", ". '’"),
}


def number_in(word: str, decimal: str) -> float | None:
    """The value of `word` if `decimal` is the decimal mark; None if it is then not a number.

    >>> [number_in(word, ",") for word in ("1,5", "1.234", "1 234,5", "1.5", "1O")]
    [1.5, 1234.0, 1234.5, None, None]
    """
    if not PATTERNS[decimal].fullmatch(word):
        return None
    value = float(word.translate(TO_PYTHON[decimal]))
    return value if math.isfinite(value) else None


def without_sign(word: str) -> tuple[str, str]:
    """Take a per cent or currency sign off one end.

    >>> without_sign("-$1,200"), without_sign("12,5 %"), without_sign("7")
    (('-1,200', '$'), ('12,5', '%'), ('7', ''))
    """
    if word[-1] in SIGNS:
        return word[:-1].rstrip(), word[-1]
    minus = word[0] if word[0] in "-−" else ""
    if (rest := word.removeprefix(minus)) and rest[0] in SIGNS:
        return minus + rest[1:].lstrip(), rest[0]
    return word, ""


def looks_like_a_number(word: str) -> bool:
    """Is it one in any country?"""
    bare = without_sign(word)[0]
    return any(pattern.fullmatch(bare) for pattern in PATTERNS.values())
