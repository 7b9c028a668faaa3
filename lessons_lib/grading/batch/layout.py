"""Say what was made of a folder of submissions, and what is in doubt, before any is graded."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from .owners import COLABS_COPY, NOBODYS_NAME, WORK_FOLDERS
from .submissions import Submission

MOST_NAMED = 5
COPY = re.compile(rf"^{COLABS_COPY}|( ?\(\d+\)|[- ]+copy ?\d*)$", re.IGNORECASE)


def described(submissions: Sequence[Submission]) -> Iterator[str]:
    students = defaultdict(list)
    for each in submissions:
        students[each.who].append(each)
    kinds = Counter(_kind(theirs[0]) for theirs in students.values())
    layout = ", ".join(f"{kind} ({count})" for kind, count in kinds.most_common())
    yield f"Students: {len(students)}. Files: {len(submissions)}. Layout: {layout}."
    for doubt in _doubts(list(students.values()), kinds):
        yield f"In doubt: {doubt}"


def _kind(submission: Submission) -> str:
    return submission.platform.name if submission.platform else "plain names"


def _doubts(students: list[list[Submission]], kinds: Counter[str]) -> Iterator[str]:
    usual = kinds.most_common(1)[0][0]
    if odd := [theirs[0].file for theirs in students if _kind(theirs[0]) != usual]:
        yield f"the usual layout is {usual}, but not for {some_of(odd)}. --layout says which it is."
    plain = [theirs for theirs in students if not theirs[0].platform]
    unnamed = [
        theirs[0].file
        for theirs in plain
        if theirs[0].student in WORK_FOLDERS or NOBODYS_NAME.fullmatch(f"{theirs[0].student}.ipynb")
    ]
    if unnamed:
        yield f"nothing says whose {some_of(unnamed)} is. It is graded as a student of that name."
    names = {theirs[0].student for theirs in plain}
    if copies := sorted(name for name in names if COPY.sub("", name) in names - {name}):
        yield f"{some_of(copies)} may be a second copy, but is graded as another student."
    crowded = [
        f"{theirs[0].student} ({count})"
        for theirs in (plain if len(students) > 1 else students)
        if (count := sum(not NOBODYS_NAME.fullmatch(PurePath(e.file).name) for e in theirs)) > 1
    ]
    if crowded:
        yield (
            f"several notebooks are taken for one student's: {some_of(crowded)}. If they are "
            "a section's, grade its folder on its own, or use --layout."
        )


def some_of(names: Sequence[str]) -> str:
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return ", ".join(names[:MOST_NAMED]) + more
