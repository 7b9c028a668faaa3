"""Keep a student's copy of the course up to date without touching their work.

The folder's record, `.lessons.json`, lists for each file the SHA-256 of every version that was
ever handed out. A file that still matches one of them holds nothing of the student's.
"""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from ..errors import CommandError
from ..files import write_whole

RECORD, FORMAT = ".lessons.json", 1
PARTS = ("notebooks", "exercises")


@dataclass
class Changes:
    added: list[str] = field(default_factory=list)
    refreshed: list[str] = field(default_factory=list)
    set_beside: dict[str, str] = field(default_factory=dict)  # the student's file: its new version


def update(folder: Path, course: Path, slides: bool = False) -> Changes:
    """Copy what is missing, refresh what is untouched, and put other updates alongside."""
    if folder.exists() and not folder.is_dir():
        raise CommandError(f"{folder} is a file. Name a folder to work in.")
    handed_out, changes = _read_record(folder), Changes()
    for name, content in _notebooks(course, slides):
        target, latest, known = folder / name, _digest(content), handed_out.setdefault(name, [])
        if _is_free(target):
            write_whole(target, content)
            changes.added.append(name)
        elif _digest_of(target) == latest:
            pass
        elif _digest_of(target) in known:
            write_whole(target, content)
            changes.refreshed.append(name)
        elif latest not in known:
            spare = _spare_name(target, [*known, latest])
            write_whole(spare, content)
            changes.set_beside[name] = spare.relative_to(folder).as_posix()
        if latest not in known:
            known.append(latest)
    write_whole(folder / RECORD, json.dumps({"format": FORMAT, "files": handed_out}, indent=1))
    return changes


def _notebooks(course: Path, slides: bool) -> Iterator[tuple[str, bytes]]:
    for source in sorted(path for part in PARTS for path in (course / part).glob("*.ipynb")):
        yield source.relative_to(course).as_posix(), source.read_bytes()
    if slides:
        from ..publishing.slides import slides_of

        for lesson in sorted((course / "notebooks").glob("*.ipynb")):
            yield f"slides/{lesson.name}", slides_of(lesson)


def _read_record(folder: Path) -> dict[str, list[str]]:
    try:
        record = json.loads((folder / RECORD).read_bytes())
        if record["format"] > FORMAT:
            raise CommandError(
                f"{folder} was made by a newer release of the course. Update this one."
            )
        return {
            name: [str(digest) for digest in digests] for name, digests in record["files"].items()
        }
    except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError):
        return {}  # with no record, every file that differs counts as the student's


def _spare_name(target: Path, untouched: list[str]) -> Path:
    names = (target.with_suffix(f".new{n if n > 1 else ''}.ipynb") for n in count(1))
    return next(path for path in names if _is_free(path) or _digest_of(path) in untouched)


def _is_free(path: Path) -> bool:
    return not (path.exists() or path.is_symlink())


def _digest_of(path: Path) -> str | None:
    return _digest(path.read_bytes()) if path.is_file() and not path.is_symlink() else None


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
