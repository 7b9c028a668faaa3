"""Grade a folder or zip of submissions. Run it again to resume."""

import argparse
import math
import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import CommandError
from ..files import locked
from .arguments import add_limits, add_number, add_solutions

if TYPE_CHECKING:
    from ..grading.batch.gradebook import Gradebook
    from ..grading.batch.reports import Overview
    from ..grading.batch.results import Result
    from ..grading.batch.roster import Roster
    from ..grading.batch.submissions import Submission

MOST_CHANGES_SHOWN = 10  # the class page has them all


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
    parser.add_argument(
        "--assignment",
        action="append",
        metavar="NAME",
        help="grade only this one; give it again for each version (default: any)",
    )
    parser.add_argument(
        "--layout",
        choices=["canvas", "moodle", "blackboard", "brightspace", "plain"],
        help="how the files are named (default: work it out)",
    )
    parser.add_argument(
        "--marks",
        type=Path,
        action="append",
        metavar="FILE",
        help="marks of your own; may be repeated (default: DIR/marks.csv, DIR/written-marks*.csv)",
    )
    parser.add_argument(
        "--gradebook", type=Path, metavar="FILE", help="an export to fill in, as DIR/gradebook.csv"
    )
    parser.add_argument("--column", metavar="NAME", help="the assignment's name in the gradebook")
    parser.add_argument(
        "--roster", type=Path, metavar="FILE", help="names and numbers (default: the gradebook)"
    )


def run(options: argparse.Namespace) -> int:
    from ..grading.batch.grade import STORE
    from ..grading.batch.gradebook import Gradebook
    from ..grading.batch.layout import described
    from ..grading.batch.reports import refuse_files_in_use
    from ..grading.batch.roster import Roster
    from ..grading.batch.submissions import find_submissions

    for flag, paths in {"--out": [options.out], "--marks": options.marks or []}.items():
        if any(path.resolve().is_relative_to(options.folder.resolve()) for path in paths):
            raise CommandError(
                f"{flag} must be outside {options.folder}, which is never written to."
            )
    if bool(options.gradebook) != bool(options.column):
        raise CommandError("--gradebook and --column go together.")
    submissions = find_submissions(options.folder, layout=options.layout)
    if not submissions:
        raise CommandError(f"There are no submissions in {options.folder}.")
    print(*described(submissions), "Making the answer key.", sep="\n", flush=True)
    gradebook = Gradebook(options.gradebook, options.column) if options.gradebook else None
    roster = Roster(options.roster) if options.roster else gradebook
    with locked(options.out / STORE / "lock") as is_free:
        if not is_free:
            raise CommandError(
                f"Another run is grading into {options.out}. Wait for it, or choose another --out."
            )
        refuse_files_in_use(options.out)
        _grade(options, submissions, gradebook, roster)
    return 0


def _grade(
    options: argparse.Namespace,
    submissions: list["Submission"],
    gradebook: "Gradebook | None",
    roster: "Roster | None",
) -> None:
    from ..grading.authoring.build import cautions
    from ..grading.authoring.solutions import code_of_others, read_folder
    from ..grading.batch.changes import changes, parts_in, refuse_another_weeks_marks, scores_in
    from ..grading.batch.comparing import with_likenesses, with_numbers_checked
    from ..grading.batch.entered import marks_files, new_parts, read_entries, with_entries
    from ..grading.batch.grade import STORE, Grader, grade_class
    from ..grading.batch.reports import Overview, write_empty_marks, write_reports
    from ..grading.batch.table import Table
    from ..grading.running.process import Limits

    out, limits = options.out, Limits(options.time_limit, options.memory_limit)
    files, remarks = marks_files(out, options.marks)
    entries = [entry for path in files for entry in read_entries(path, submissions)]
    found = (read_folder(options.solutions, only) for only in options.assignment or [None])
    by_name = {each.assignment.name: each.assignment for some in found for each in some}
    assignments = list(by_name.values())
    grader = Grader(assignments, limits, out / STORE, code_of_others(options.solutions, by_name))
    try:
        results = grade_class(submissions, grader, math.ceil(options.jobs))
    except KeyboardInterrupt:
        print("\nWhat was finished is saved. Run the same command again to go on.")
        raise

    before = scores_in(out)
    refuse_another_weeks_marks(before, results, entries, out)
    results = with_likenesses(with_entries(results, entries, assignments, parts_in(before)))
    results, unchecked = with_numbers_checked(results, roster)
    handed_in = {each.assignment.name for each in results if each.assignment}
    remarks += [line for name in sorted(handed_in) for line in cautions(by_name[name])]
    shared = gradebook.sharing(by_name) if gradebook and options.assignment else []
    overview = Overview(
        Table.of(results, roster, shared),
        [*remarks, *new_parts(results), *unchecked],
        None if before is None else list(changes(before, results)),
        gradebook.filled(results, assignments, shared) if gradebook else None,
    )
    for moved in write_reports(results, overview, out, options.gradescope):
        print(f"Your edits to an earlier report are kept in {moved}")
    if not options.marks and not (out / "marks.csv").exists():
        write_empty_marks(results, out / "marks.csv")
    print(*_summary(results, overview, out), sep="\n")
    marks = options.marks[0] if options.marks else out / "marks.csv"
    print(f"To give marks or comments of your own, fill in {marks} and run this again.")


def _summary(results: list["Result"], overview: "Overview", out: Path) -> Iterator[str]:
    from ..grading.batch.reports import needing_a_look, waiting_for_marks

    statuses = Counter(result.status for result in results)
    yield ", ".join(f"{number} {status}" for status, number in statuses.most_common()) + "."
    yield from overview.remarks
    if doubts := needing_a_look(results):
        yield f"Needs a look: {len(doubts)}."
    for what, number in Counter(x for each in results for x in each.marks.lacking).most_common(5):
        yield f"  Notebooks that lost marks, and could not find {what}: {number}."
    for part, students in (waiting := waiting_for_marks(results)).items():
        yield f"No mark yet for {part}: {len(students)}."
    if waiting and (out / "marking.html").exists():
        yield f"Mark the written answers in {out / 'marking.html'}."
    if overview.changes is not None:
        yield f"Marks that changed since the last run: {len(overview.changes)}."
        yield from (f"  {line}" for line in overview.changes[:MOST_CHANGES_SHOWN])
    if overview.gradebook:
        yield from overview.gradebook[1]
        yield f"The file to import is {out / 'gradebook.csv'}."
    yield f"Start with {out / 'class.html'}; the scores are in {out / 'grades.csv'}."
