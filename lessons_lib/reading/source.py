"""Get the bytes of a file, however it was named, and refuse what cannot be a table."""

import difflib
import errno
import os
from pathlib import Path
from typing import Any, NamedTuple

from ..stats.basics.errors import DataError
from .grid import MOST_BYTES, refuse_too_large

# How some files that are not tables begin.
OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "a word processor's file",
    b"<!doctype html": "a web page",
    b"<!DOCTYPE html": "a web page",
    b"<html": "a web page",
    b"<?xml": "XML",
}
COMPRESSED = (b"\x1f\x8b", b"BZh91AY&SY", b"\xfd7zXZ", b"7z\xbc\xaf")
SAVE_AGAIN = "Open it in the program that made it, and save it as CSV or as an Excel workbook."


class Source(NamedTuple):
    name: str  # empty if it has none
    content: bytes
    path: Path | None


def read_source(source: Any) -> Source:
    path = _find(source) if isinstance(source, str | os.PathLike) else None
    if path:
        with path.open("rb") as file:
            refuse_too_large(os.fstat(file.fileno()).st_size, MOST_BYTES, "bytes")
            name, content = Path(file.name).name, file.read(MOST_BYTES + 1)
    elif isinstance(source, bytes | bytearray | memoryview):
        name, content = "", bytes(source)
    elif hasattr(source, "read"):
        name, content = "", source.read(MOST_BYTES + 1)
        content = content.encode() if isinstance(content, str) else content
    elif hasattr(source, "accept") and isinstance(getattr(source, "value", None), tuple | dict):
        name, content = _uploaded(source.value)
    else:
        raise DataError(
            f'read_table needs a file, such as "study.csv", not a {type(source).__name__}.'
        )
    refuse_too_large(len(content), MOST_BYTES, "bytes")
    for opening, kind in OTHER_FORMATS.items():
        if content.startswith(opening):
            raise DataError(f"The file is {kind}. {SAVE_AGAIN}")
    if content.startswith(COMPRESSED):
        raise DataError("The file is compressed. Unpack it, and read the table that is inside.")
    return Source(name, content, path)


def _uploaded(uploads: Any) -> tuple[str, bytes]:
    """The one file in the value of an ipywidgets.FileUpload."""
    if len(uploads) != 1:
        raise DataError("Upload one file first, and then run this cell again.")
    if isinstance(uploads, dict):  # ipywidgets 7, as on Colab, keeps them by name
        uploads = [{"name": name, **upload} for name, upload in uploads.items()]
    return uploads[0]["name"], bytes(uploads[0]["content"])


def _find(source: str | os.PathLike[str]) -> Path:
    text = os.fspath(source)
    if "://" in text:
        raise DataError("That is a web address. Download the file, and give its path.")
    if not text.isprintable() and not os.path.exists(text):
        raise DataError(
            f"The path {text[:80]!r} holds a control character, which is what Python makes of "
            r'\n or \t. Write a Windows path with an r before it: r"C:\new\table.csv".'
        )
    # Windows puts quotes round a path that is copied from its file manager.
    path = Path(os.path.expanduser(text if os.path.exists(text) else text.strip().strip('"')))
    if os.path.isdir(path):
        raise DataError(f"{text!r} is a folder. Name a file in it.")
    if not os.path.isfile(path):
        beside = os.listdir(path.parent) if os.path.isdir(path.parent) else []
        close = difflib.get_close_matches(path.name, beside, n=1)
        raise DataError(
            f"There is no file {path.name!r} in {path.parent.absolute()}."
            + (f" Did you mean {close[0]!r}?" if close else "")
        ) from FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), text)
    return path
