"""Find the submissions in a folder or a zip, and whose they are.

Zips are read in memory and never unpacked, so no entry's name is ever used as a path.
"""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from ..errors import GradingError
from .owners import Owner, owners

LARGEST_FILE = 50 * 2**20
MOST_FILES_IN_A_STUDENTS_ZIP = 2000
LITTER = re.compile(r"\..*[^.].*|__MACOSX|__pycache__|Thumbs\.db|desktop\.ini")


@dataclass(frozen=True)
class Entry:
    """A file, or an empty folder, at `parts` below the top."""

    parts: tuple[str, ...]
    read: Callable[[], bytes]
    is_folder: bool = False


@dataclass(frozen=True)
class Submission:
    student: str
    student_id: str
    file: str
    read: Callable[[], bytes]  # raises GradingError, with the reason, if there is nothing to read
    late: bool = False
    beside: tuple[str, ...] = ()  # the names of the student's other files


def find_submissions(source: Path, student: str | None = None) -> list[Submission]:
    """Every notebook; and for a student who has none, whatever they did hand in.

    If `student` is given, everything in `source` is theirs.
    """
    if source.is_dir():
        entries = list(_in_folder(source))
    elif zipfile.is_zipfile(source):
        entries = list(_in_zip(lambda: source.open("rb"), ()))
    else:
        raise GradingError(f"{source} is neither a folder nor a zip file that can be opened.")
    entries = [entry for entry in entries if entry.parts and not _is_litter(entry)]
    paths = {entry.parts for entry in entries}
    folders = {entry.parts for entry in entries if entry.is_folder}
    owner_of = (
        dict.fromkeys(paths, Owner(student))
        if student
        else owners(paths - folders, folders, source.stem)
    )

    by_student: dict[tuple[str, str], list[tuple[Entry, bool]]] = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.parts):
        if owner := owner_of.get(entry.parts):
            by_student[owner.name, owner.id] += [(each, owner.late) for each in _unzipped(entry)]
    submissions = []
    for who, theirs in sorted(by_student.items()):
        files = [(entry, late) for entry, late in theirs if not entry.is_folder] or theirs[:1]
        chosen = [(entry, late) for entry, late in files if _is_notebook(entry)] or files[:1]
        beside = tuple(entry.parts[-1] for entry, late in files if (entry, late) not in chosen)
        for entry, late in chosen:
            submissions.append(Submission(*who, "/".join(entry.parts), entry.read, late, beside))
    return submissions


def _in_folder(top: Path, parts: tuple[str, ...] = ()) -> Iterator[Entry]:
    path = top.joinpath(*parts)
    if parts and (path.is_symlink() or not (path.is_dir() or path.is_file())):
        yield Entry(parts, partial(_refuse, "This is a link or a device, not a file."))
    elif path.is_file():
        yield Entry(parts, partial(_read, lambda: path.open("rb")))
    else:
        yield _folder(parts)
        try:
            names = [child.name for child in path.iterdir() if not LITTER.fullmatch(child.name)]
        except OSError as error:
            yield Entry(parts, partial(_refuse, f"The folder cannot be opened: {error.strerror}."))
            return
        for name in names:
            yield from _in_folder(top, (*parts, name))


def _in_zip(opener: Callable[[], IO[bytes]], prefix: tuple[str, ...]) -> Iterator[Entry]:
    def read(position: int) -> bytes:
        with opener() as stream, zipfile.ZipFile(stream) as archive:
            return _read(partial(archive.open, archive.infolist()[position]))

    with opener() as stream, zipfile.ZipFile(stream) as archive:
        for position, member in enumerate(archive.infolist()):
            parts = [part for part in re.split(r"[/\\]", _name_of(member)) if part.strip(".")]
            is_folder = member.filename.endswith(("/", "\\"))
            yield (
                _folder((*prefix, *parts))
                if is_folder
                else Entry((*prefix, *parts), partial(read, position))
            )


def _name_of(member: zipfile.ZipInfo) -> str:
    """Many tools write UTF-8 names without saying so."""
    try:
        return (
            member.filename
            if member.flag_bits & 0x800
            else member.filename.encode("cp437").decode()
        )
    except UnicodeError:
        return member.filename


def _unzipped(entry: Entry) -> list[Entry]:
    """The files in a zip that a student handed in, or else just the entry."""
    if entry.is_folder or not entry.parts[-1].lower().endswith(".zip"):
        return [entry]
    try:
        inside = [
            each
            for each in _in_zip(lambda: io.BytesIO(entry.read()), entry.parts)
            if not _is_litter(each)
        ]
        if len(inside) > MOST_FILES_IN_A_STUDENTS_ZIP:
            raise GradingError(f"it holds more than {MOST_FILES_IN_A_STUDENTS_ZIP:,} files")
    except (GradingError, zipfile.BadZipFile, NotImplementedError) as error:
        return [Entry(entry.parts, partial(_refuse, f"The zip cannot be opened: {error}"))]
    return inside or [_folder(entry.parts)]


def _read(opener: Callable[[], IO[bytes]]) -> bytes:
    try:
        with opener() as stream:
            content = stream.read(LARGEST_FILE + 1)
    except Exception as error:  # each kind of compression has errors of its own
        raise GradingError(
            f"The file cannot be read: {getattr(error, 'strerror', None) or error}."
        ) from None
    if len(content) > LARGEST_FILE:
        raise GradingError(
            f"The file is larger than {LARGEST_FILE // 2**20} MB. Clear its outputs."
        )
    return content


def _refuse(reason: str) -> bytes:
    raise GradingError(reason)


def _folder(parts: tuple[str, ...]) -> Entry:
    return Entry(
        parts, partial(_refuse, "The folder holds no files, unless hidden ones."), is_folder=True
    )


def _is_litter(entry: Entry) -> bool:
    return any(LITTER.fullmatch(part) for part in entry.parts)


def _is_notebook(entry: Entry) -> bool:
    if entry.parts[-1].lower().endswith((".ipynb", ".zip")):
        return True  # a zip that is still here could not be opened, which deserves a row
    try:
        start = entry.read()[:100_000].replace(b"\0", b"")  # so that UTF-16 looks like ASCII
    except GradingError:
        return False
    return b"{" in start[:20] and b'"cells"' in start
