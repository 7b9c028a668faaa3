"""Grade a folder or zip of submissions. Run it again to resume."""

import argparse
import math
import os
from collections import Counter
from pathlib import Path

from ..errors import CommandError
from .arguments import add_limits, add_number, add_solutions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="a folder or a zip")
    parser.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="where the reports go"
    )
    add_solutions(parser)
    add_number(parser, "--jobs", min(os.cpu_count() or 1, 8), "N", "notebooks at a time")
    add_limits(parser)
    parser.add_argument(
        "--gradescope", action="store_true", help="also write each student's results.json"
    )


def run(options: argparse.Namespace) -> int:
    from ..grading.authoring.solutions import read_folder
    from ..grading.batch.grade import grade_class
    from ..grading.batch.reports import write_reports
    from ..grading.batch.submissions import find_submissions
    from ..grading.running.process import Limits

    out, limits = options.out, Limits(options.time_limit, options.memory_limit)
    if out.resolve().is_relative_to(options.folder.resolve()):
        raise CommandError(f"--out must be outside {options.folder}, which is never written to.")
    submissions = find_submissions(options.folder)
    if not submissions:
        raise CommandError(f"There are no submissions in {options.folder}.")
    students = len({(each.student, each.student_id) for each in submissions})
    print(f"Students: {students}. Files: {len(submissions)}. Making the answer key.", flush=True)
    assignments = [solutions.assignment for solutions in read_folder(options.solutions)]
    try:
        results = grade_class(submissions, assignments, limits, out, math.ceil(options.jobs))
    except KeyboardInterrupt:
        print("\nWhat was finished is saved. Run the same command again to go on.")
        raise
    for moved in write_reports(results, out, options.gradescope):
        print(f"Your edits to an earlier report are kept in {moved}")

    statuses = Counter(result.status for result in results)
    print(", ".join(f"{number} {status}" for status, number in statuses.most_common()) + ".")
    print(f"Start with {out / 'class.html'}; the scores are in {out / 'grades.csv'}.")
    return 0
