"""For instructors: write a student copy, with no solutions or hidden checks."""

import argparse
from pathlib import Path

from ..errors import CommandError
from ..locations import COURSE

RECORD = ".release.json"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="DIR", help="a new folder, or an earlier copy to update"
    )
    parser.add_argument(
        "--through", metavar="NN", help="the last lesson to include (default: all of them)"
    )


def run(options: argparse.Namespace) -> int:
    from ..publishing import contents
    from ..publishing.mirror import mirror
    from ..publishing.student_copy import student_files

    folder = options.folder.expanduser()
    contents.require_clone(COURSE)
    contents.refuse_the_course_itself(folder, COURSE)
    lessons = up_to(options.through, contents.lessons(COURSE))
    print(mirror(student_files(COURSE, lessons), folder, RECORD))
    print(
        f"{folder} has the lessons up to {lessons[-1].stem}. "
        "Students start it with `python course.py`."
    )
    return 0


def up_to(last: str | None, lessons: list[Path]) -> list[Path]:
    """`last` is a lesson's number, such as 3 or 03, or its whole name."""
    if not lessons:
        raise CommandError(f"There are no lessons in {COURSE / 'notebooks'}.")
    if last is None:
        return lessons
    for count, lesson in enumerate(lessons, start=1):
        if last == lesson.stem or (last and last.zfill(2) == lesson.stem[:2]):
            return lessons[:count]
    numbers = ", ".join(lesson.stem[:2] for lesson in lessons)
    raise CommandError(f"There is no lesson {last!r}. Choose from {numbers}.")
