"""Work out whose each file is, from its path alone."""

import re
from collections.abc import Collection
from pathlib import PurePath
from typing import NamedTuple, TypeAlias

Parts: TypeAlias = tuple[str, ...]

MOODLE = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_")
NOT_A_DATE = r"(?!20\d\d_[0-3]\d[0-3]\d_)"
CANVAS = re.compile(rf"(?P<name>.+?)(?P<late>_LATE|_late)?_{NOT_A_DATE}(?P<id>\d{{3,}})_\d{{3,}}_.")
# What one student's work folder holds, and so cannot be the name of a student.
FROM_THE_COURSE = re.compile(r"notebooks|exercises|my-course|\d\d_[a-z_]+\W.*")


class Owner(NamedTuple):
    name: str
    id: str = ""
    late: bool = False


def owners(
    files: Collection[Parts], folders: Collection[Parts], archive: str
) -> dict[Parts, Owner]:
    """The owner of each path, apart from folders that only hold the class."""
    wrapping = _wrapping(files, folders, archive)
    by_platform = {path: owner for path in [*files, *folders] if (owner := _from_platform(path))}
    if sum(path in by_platform for path in files) <= len(files) / 2:
        # So few that, deep in somebody's folder, the likeness is more probably chance.
        depth = len(wrapping)
        by_platform = {p: o for p, o in by_platform.items() if _from_platform(p[: depth + 1])}

    holders = {path[:end] for path in by_platform for end in range(len(path))}
    holders |= {wrapping[:end] for end in range(len(wrapping) + 1)}
    found = dict(by_platform)
    for path in {*files, *folders} - holders - set(by_platform):
        depth = next(end for end in range(len(path)) if path[: end + 1] not in holders)
        is_file = depth == len(path) - 1 and path in files
        found[path] = Owner(PurePath(path[depth]).stem if is_file else path[depth])
    return found


def _from_platform(path: Parts) -> Owner | None:
    for part in path:
        if found := MOODLE.match(part) or CANVAS.match(part):
            return Owner(found["name"], found["id"], bool(found.groupdict().get("late")))
    return None


def _wrapping(files: Collection[Parts], folders: Collection[Parts], archive: str) -> Parts:
    """The folders that lie above the students. A stray roster beside them is no obstacle."""
    here: Parts = ()
    wrapping = here
    while True:
        depth = len(here)
        below = [path for path in [*files, *folders] if path[:depth] == here and path != here]
        names = {path[depth] for path in below}
        inner = {path[depth] for path in below if len(path) > depth + 1 or path in folders}
        if any(map(FROM_THE_COURSE.fullmatch, names)):
            return wrapping
        work = inner | {name for name in names if name.lower().endswith((".ipynb", ".zip"))}
        if len(work) > 1 or (names and here[-1:] in [(archive,), ("submissions",)]):
            wrapping = here
        if len(work) != 1 or not inner or _from_platform((*inner,)):
            return wrapping
        here += (*inner,)
