"""Turn bytes into text.

Unicode marks itself, or can be checked. An older code page cannot: every byte is a letter in all
of them. So we read the file in each, and go on only if it is plain Western European text that no
other page reads as different words. Otherwise the user, who knows the language, has to choose.
"""

import codecs
import contextlib
import re
import unicodedata
from itertools import pairwise

import charset_normalizer

from ..stats.basics.errors import DataError
from .source import SAVE_AGAIN

# UTF-32 comes first, because its mark begins with the mark of UTF-16.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gbk": "simplified Chinese",
    "cp950": "traditional Chinese",
    "cp949": "Korean",
}
# These keep their accented letters where Windows keeps punctuation.
OLDER_PAGES = {"mac_roman": "Macintosh", "cp850": "MS-DOS"}
OLDER_LETTER = re.compile(rb"[A-Za-z][\x80-\x9f]|[\x80-\x9f][A-Za-z]")
ORDINARY_SIGNS = set("°µ²³±×½¼¾€£¥§©®–—‘’“”„«»…·№\xa0")
# Accented letters, never three in a row, and the signs € £ ° ± ² ³ µ and the hard space.
PLAINLY_WESTERN = re.compile(rb"(?!.*[\x80-\xff]{3})[\x00-\x80\xa0\xa3\xb0-\xb3\xb5\xc0-\xff]*")
MOST_SAMPLES, MOST_OFFERS = 300, 4


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text of a file, without its byte-order mark."""
    encoding = encoding or _unicode_encoding(content)
    if not encoding:
        _refuse_binary(content.decode("latin-1"))
        encoding = _code_page(content)
        notes.append(f"Read the text as {encoding}, an older encoding.")
    try:
        text = content.decode(encoding).removeprefix("\ufeff")
    except LookupError:
        raise DataError(f'There is no encoding {encoding!r}. Try "utf-8" or "cp1252".') from None
    except UnicodeDecodeError as error:
        row = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise DataError(
            f"Row {row} is not valid {encoding}. Retype its accented letters, or pass "
            'another encoding=, or save the file again as "CSV UTF-8".'
        ) from None
    _refuse_binary(text)
    return text


def _unicode_encoding(content: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without its mark, UTF-16 shows itself by the zero beside every digit and separator.
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > len(content[:2000]) / 8 and max(even, odd) > 5 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    # A few stray bytes among good UTF-8 are damage, to be reported, and not a code page.
    text = content.decode("utf-8", "replace")
    damaged = text.count("\ufffd") - content.count("\ufffd".encode())
    sound = len(text) - len(text.encode("ascii", "ignore")) - damaged
    return "utf-8" if sound >= damaged or content.startswith(codecs.BOM_UTF8) else None


def _refuse_binary(text: str) -> None:
    opening = text[:2000]
    if len(re.findall("[\x01-\x08\x0e-\x19]", opening)) > len(opening) / 100:
        raise DataError(f"The file is not text, and not an Excel workbook. {SAVE_AGAIN}")


def _code_page(content: bytes) -> str:
    cells = dict.fromkeys(re.split(rb'[\r\n\t,;"]', content))
    samples = [cell for cell in cells if not cell.isascii()]
    pages = CODE_PAGES | (OLDER_PAGES if OLDER_LETTER.search(b"\n".join(samples)) else {})
    readings: dict[str, str] = {}  # each different text, and the first page that gives it
    for page in pages:
        with contextlib.suppress(UnicodeDecodeError):
            readings.setdefault(b"\n".join(samples).decode(page), page)
    sensible = [page for text, page in readings.items() if _looks_like_words(text)]
    if sensible == ["cp1252"] and all(map(PLAINLY_WESTERN.fullmatch, samples)):
        return "cp1252"
    if not readings:
        raise DataError(f"The file is in no encoding that we know. {SAVE_AGAIN}")
    ranked = _likeliest_first(list(readings.values()), samples)
    ranked.sort(key=lambda page: page not in sensible)
    offered, others = ranked[:MOST_OFFERS], ranked[MOST_OFFERS:]
    telling = max(samples, key=lambda cell: len({cell.decode(p, "replace") for p in offered}))
    offers = "; ".join(
        f'{telling.decode(page, "replace")[:40]!r} with encoding="{page}" ({pages[page]})'
        for page in offered
    )
    row = len(content[: content.index(telling) + 1].splitlines())
    raise DataError(
        f"The file does not say how its letters are stored. A cell in row {row} reads {offers}. "
        'Pass the encoding= that looks right, or save the file again as "CSV UTF-8".'
        + (f" Also possible: {', '.join(f'{p} ({pages[p]})' for p in others)}." if others else "")
    )


def _likeliest_first(pages: list[str], samples: list[bytes]) -> list[str]:
    """The detector is too often wrong about a few words to decide, but it can order the offers."""
    found = charset_normalizer.from_bytes(b" ".join(samples[:MOST_SAMPLES]), cp_isolation=pages)
    rank = {match.encoding: place for place, match in enumerate(found)}
    return sorted(pages, key=lambda page: (page != "cp1252", rank.get(page, len(rank))))


def _looks_like_words(text: str) -> bool:
    """A wrong code page gives odd signs, or words that mix alphabets or are all accents.

    >>> [_looks_like_words(each) for each in ("Größe (m²)", "GrцЯe", "âîçðàñò", "возраст", "a÷b")]
    [True, False, False, True, False]
    """
    signs = {each for each in text if not (each.isascii() or each.isalpha())} - ORDINARY_SIGNS
    if any(unicodedata.category(each) not in ("Mn", "Zs", "Po", "Ps", "Pe") for each in signs):
        return False
    foreign = 0
    for word in set(re.findall(r"[^\W\d_²³µ½¼¾]+", text)):
        if word.isascii():
            continue
        scripts = {unicodedata.name(letter, "?").split()[0] for letter in word}
        if scripts == {"LATIN"}:
            if len(word) > 3 and not word.encode("ascii", "ignore"):
                return False
        elif scripts & {"LATIN", "HALFWIDTH", "CARON", "MODIFIER"}:
            return False
        else:
            foreign = max(foreign, len(word))
        if any(first.islower() and second.isupper() for first, second in pairwise(word)):
            return False
    return foreign != 1  # a lone foreign letter is more likely a sign, misread
