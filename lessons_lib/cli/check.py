"""Run an exercise notebook afresh and check every task. Fails unless all are correct."""

import argparse
from pathlib import Path

from ..errors import CommandError
from .arguments import add_limits


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("notebook", type=Path, metavar="NOTEBOOK")
    add_limits(parser)


def run(options: argparse.Namespace) -> int:
    from ..grading.feedback import summary_text
    from ..grading.notebooks import read_notebook, recognise
    from ..grading.running.marking import WorkerError, mark
    from ..grading.running.process import Limits
    from ..grading.tasks import Assignment, published_checks

    notebook = read_notebook(options.notebook.read_bytes())
    assignment = recognise(
        notebook, map(Assignment.read, published_checks(options.notebook.parent).values())
    )
    try:
        marks = mark(notebook.code, assignment, Limits(options.time_limit, options.memory_limit))
    except WorkerError as error:
        raise CommandError(f"{options.notebook} could not be checked. {error}") from None
    unfinished = [verdict for verdict in marks.verdicts if verdict.state != "correct"]
    print(*marks.problems, *unfinished, summary_text(assignment, marks.verdicts), sep="\n\n")
    return 1 if unfinished else 0
