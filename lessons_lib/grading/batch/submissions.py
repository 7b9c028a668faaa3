"""Find the submissions in a folder or a zip, and whose they are.

Zips are read in memory and never unpacked, so no entry's name is ever used as a path.
"""

import contextlib
import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path
from typing import IO, TypeAlias

from ..errors import GradingError
from ..running.files import LITTER, MOST_BYTES, MOST_FILES, Files
from .owners import Owner, Parts, owners
from .platforms import Platform

LARGEST_FILE = 50 * 2**20
Who: TypeAlias = tuple[str, str]  # a name and an id


@dataclass(frozen=True)
class Entry:
    """A file, or an empty folder, at `parts` below the top."""

    parts: Parts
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
    own_files: Callable[[], Files] = field(default=Files, compare=False)
    platform: Platform | None = None
    prefix: str = ""  # what the platform put before the file's name

    @property
    def who(self) -> Who:
        return self.student, self.student_id

    @property
    def label(self) -> str:
        return label_of(self.who)

    @property
    def is_among_lessons(self) -> bool:
        return "/notebooks/" in self.file


def label_of(who: Who) -> str:
    """The name, and the id that tells it from a namesake's."""
    name, id = who
    return f"{name} ({id})" if id not in ("", name) else name


def find_submissions(
    source: Path, student: str | None = None, layout: str | None = None
) -> list[Submission]:
    """Every notebook; and for a student who has none, whatever they did hand in.

    If `student` is given, everything in `source` is theirs. `layout` saves guessing it.
    """
    if source.is_dir():
        entries = list(_in_folder(source))
    elif zipfile.is_zipfile(source):
        entries = list(_in_zip(lambda: source, ()))
    else:
        raise GradingError(f"{source} is neither a folder nor a zip file that can be opened.")
    entries = [entry for entry in entries if entry.parts and not _is_litter(entry)]
    files = {entry.parts: entry.read for entry in entries if not entry.is_folder}
    folders = {entry.parts for entry in entries if entry.is_folder}
    owner_of = (
        {path: Owner(student, within=path) for path in {*files, *folders}}
        if student
        else owners(files, folders, source.stem, layout)
    )

    by_student: dict[tuple[str, str], list[tuple[Entry, Owner]]] = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.parts):
        if owner := owner_of.get(entry.parts):
            for each in _unzipped(entry):
                inside = each.parts[len(entry.parts) :]
                within = (*owner.within[:-1], *inside) if inside else owner.within
                by_student[owner.name, owner.id].append((each, owner._replace(within=within)))
    return [each for _, theirs in sorted(by_student.items()) for each in _submissions(theirs)]


def _submissions(theirs: list[tuple[Entry, Owner]]) -> Iterator[Submission]:
    files = [pair for pair in theirs if not pair[0].is_folder] or theirs[:1]
    chosen = [pair for pair in files if _is_notebook(pair[0])] or files[:1]
    beside = tuple(entry.parts[-1] for entry, owner in files if (entry, owner) not in chosen)
    for entry, owner in chosen:
        others = [pair for pair in files if pair[0] is not entry]
        yield Submission(
            *(owner.name, owner.id, "/".join(entry.parts), entry.read, owner.late, beside),
            *(partial(_own_files, owner, others), owner.platform, owner.prefix),
        )


def _own_files(notebook: Owner, others: list[tuple[Entry, Owner]]) -> Files:
    """Under their own names. If there are several attempts, the notebook's own comes first."""
    contents: dict[str, bytes] = {}
    room = MOST_BYTES
    latest_first = sorted(others, key=lambda pair: pair[1].attempt, reverse=True)
    latest_first.sort(key=lambda pair: pair[1].prefix != notebook.prefix)
    latest_first.sort(key=lambda pair: pair[1].within[-1].endswith(".ipynb"))
    for entry, owner in latest_first[:MOST_FILES]:
        # One that is left out is reported if the notebook asks for it.
        with contextlib.suppress(GradingError):
            if len(content := entry.read()) <= room:
                room -= len(content)
                name = "/".join(owner.within)
                contents.setdefault(name, content)
                if owner.platform and owner.platform.repeat:
                    contents.setdefault(re.sub(owner.platform.repeat, "", name), content)
    return Files(contents, "/".join(notebook.within[:-1]))


def _in_folder(top: Path, parts: Parts = ()) -> Iterator[Entry]:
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


def _in_zip(opener: Callable[[], Path | IO[bytes]], prefix: Parts) -> Iterator[Entry]:
    def read(position: int) -> bytes:
        archive = _opened(opener)
        return _read(partial(archive.open, archive.infolist()[position]))

    for position, member in enumerate(_opened(opener).infolist()):
        parts = [part for part in re.split(r"[/\\]", _name_of(member)) if part.strip(".")]
        is_folder = member.filename.endswith(("/", "\\"))
        yield (
            _folder((*prefix, *parts))
            if is_folder
            else Entry((*prefix, *parts), partial(read, position))
        )


@lru_cache(maxsize=4)
def _opened(opener: Callable[[], Path | IO[bytes]]) -> zipfile.ZipFile:
    """A student's files are read one after another, and their zip is then opened only once."""
    return zipfile.ZipFile(opener())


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
        if len(inside) > MOST_FILES:
            raise GradingError(f"it holds more than {MOST_FILES:,} files")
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


def _folder(parts: Parts) -> Entry:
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
