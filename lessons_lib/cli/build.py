"""For instructors: make the exercise notebooks and their checks from the solutions."""

import argparse
from pathlib import Path

from ..errors import CommandError
from ..files import write_whole
from .arguments import add_solutions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_solutions(parser)
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="default: exercises, beside the solutions"
    )
    parser.add_argument(
        "--check", action="store_true", help="write nothing; fail if anything is stale"
    )


def run(options: argparse.Namespace) -> int:
    from ..grading.authoring.build import outdated_files, refuse_to_overwrite_work
    from ..grading.authoring.solutions import read_folder

    out = options.out or options.solutions.resolve().parent / "exercises"
    if out.resolve() == options.solutions.resolve():
        raise CommandError("The exercises would overwrite the solutions. Choose another --out.")
    outdated: dict[Path, str] = {}
    for solutions in read_folder(options.solutions):
        outdated |= outdated_files(solutions, out)
    if options.check and outdated:
        print("Stale, so run `lessons build`:", *outdated, sep="\n  ")
        return 1
    for path in outdated:
        refuse_to_overwrite_work(path)
    for path, text in outdated.items():
        write_whole(path, text)
        print(f"Wrote {path}")
    print(f"{out} is up to date.")
    return 0
