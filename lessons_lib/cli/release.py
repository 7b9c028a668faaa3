"""For instructors: write a student copy, with no hidden checks, and no solutions unless asked."""

import argparse
from pathlib import Path

from ..locations import COURSE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="DIR", help="a new folder, or an earlier copy to update"
    )
    parser.add_argument(
        "--through", metavar="NN", help="the last lesson to include (default: all of them)"
    )
    parser.add_argument(
        "--solutions",
        metavar="NN",
        nargs="+",
        action="extend",
        default=[],
        help="the lessons whose worked solutions check.solution may show (default: none)",
    )
    parser.add_argument(
        "--include",
        metavar="NAME",
        nargs="+",
        action="extend",
        default=[],
        help="homework, or later lessons, to hand out as well (default: none)",
    )
    parser.add_argument(
        "--colab",
        metavar="URL",
        help="add notebooks for Google Colab; URL is the public GitHub repository that DIR is "
        "pushed to",
    )


def run(options: argparse.Namespace) -> int:
    from ..publishing.colab import FOLDER, Repository
    from ..publishing.student_copy import release

    folder = options.folder.expanduser()
    colab = None if options.colab is None else Repository.at(options.colab)
    copy = release(COURSE, folder, options.through, options.solutions, options.include, colab)
    held = ", and ".join([f"the lessons up to {copy.last.stem}", *copy.included])
    print(copy.changes)
    print(f"{folder} has {held}. Students start it with `python course.py`.")
    if names := copy.left_out:
        print(f"Homework left out: {', '.join(names)}. To hand it out, add --include {names[0]}")
    print(f"Worked solutions: {', '.join(options.solutions) or 'none'}.")
    if colab:
        print(f"Colab: push to {colab}. The links are in README.md.")
        print("These notebooks have not been tried on Colab itself, so open one before your class.")
    elif any(name.startswith(f"{FOLDER}/") for name in copy.changes.removed):
        print("The notebooks for Colab were taken out. To keep them, add --colab URL")
    return 0
