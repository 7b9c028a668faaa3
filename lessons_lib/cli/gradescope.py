"""Write the autograder zip that Gradescope needs for one assignment."""

import argparse
from pathlib import Path

from ..errors import CommandError
from ..files import write_whole
from .arguments import add_number, add_solutions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "assignment", metavar="NN", help="its number, such as 01, or its whole name"
    )
    parser.add_argument("--out", type=Path, required=True, metavar="ZIP")
    add_solutions(parser)
    parser.add_argument(
        "--visibility",
        choices=["after_published", "after_due_date", "hidden", "visible"],
        default="after_published",
        help="when students see their marks (default: after_published)",
    )
    add_number(parser, "--minutes", 10, "N", "the autograder's timeout, as set on Gradescope")


def run(options: argparse.Namespace) -> int:
    from ..grading.authoring.solutions import read_folder
    from ..grading.batch.gradescope import autograder_zip

    if options.out.suffix != ".zip":
        raise CommandError("--out must name a .zip file.")
    [solutions] = read_folder(options.solutions, options.assignment)
    settings = options.visibility, options.minutes, solutions.kept_back
    archive = autograder_zip(solutions.assignment, solutions.imports, *settings)
    write_whole(options.out, archive)
    if files := [*solutions.assignment.files, *solutions.assignment.hidden_files]:
        print(f"Files that go with it: {', '.join(files)}.")
    for task in solutions.assignment.written:
        print(f"Add {task.id}, for {task.points:g} points, as a question that is graded manually.")
    print(f"Wrote {options.out}. It holds the solution: give it to Gradescope, not to students.")
    return 0
