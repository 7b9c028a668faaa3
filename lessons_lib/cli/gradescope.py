"""Write the autograder zip that Gradescope needs for one assignment."""

import argparse
from pathlib import Path

from ..errors import CommandError
from ..files import write_whole
from .arguments import add_solutions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "assignment", metavar="NN", help="its number, such as 01, or its whole name"
    )
    parser.add_argument("--out", type=Path, required=True, metavar="ZIP")
    add_solutions(parser)


def run(options: argparse.Namespace) -> int:
    from ..grading.authoring.solutions import read_folder
    from ..grading.batch.gradescope import autograder_zip
    from ..grading.tasks import full_name

    if options.out.suffix != ".zip":
        raise CommandError("--out must name a .zip file.")
    assignments = {each.assignment.name: each.assignment for each in read_folder(options.solutions)}
    write_whole(
        options.out, autograder_zip(assignments[full_name(options.assignment, assignments)])
    )
    print(
        f"Wrote {options.out}. It holds the hidden checks: give it to Gradescope, not to students."
    )
    return 0
