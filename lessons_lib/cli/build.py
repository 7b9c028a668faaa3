"""For instructors: make the exercise notebooks and their checks from the solutions."""

import argparse
from pathlib import Path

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
    from ..grading.authoring.build import outdated_in, write_exercises

    out = options.out or options.solutions.resolve().parent / "exercises"
    outdated = outdated_in(options.solutions, out)
    if options.check and outdated:
        print("Stale, so run `lessons build`:", *outdated, sep="\n  ")
        return 1
    write_exercises(outdated)
    print(*(f"Wrote {path}" for path in outdated), f"{out} is up to date.", sep="\n")
    return 0
