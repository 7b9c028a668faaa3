"""Write the grade files, a feedback page for each student, and the class page."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...files import digest, spare_name, write_whole
from ...records import FolderRecord
from ...templates import templates_beside
from ..errors import GradingError
from ..feedback import verdict_html
from ..tasks import Assignment
from .counting import best, counted, counts, notes
from .entered import COLUMNS
from .grade import STORE
from .gradescope import results_json
from .marking_page import marking_page, questions_of
from .results import Result
from .sheets import IN_USE, as_csv
from .submissions import Submission
from .table import Table
from .uploads import feedback_zip

GRADES = "student,assignment,score,max_score,status,student_id,file,detail,feedback,counts,late"
TASKS = "student,assignment,task,score,max_score,result,mistake,student_id,file"


@dataclass(frozen=True)
class Overview:
    """What there is to say of the class as a whole."""

    table: Table
    remarks: list[str]
    changes: list[str] | None  # None on the first run
    gradebook: tuple[bytes, list[str]] | None


def write_reports(
    results: Iterable[Result], overview: Overview, out: Path, gradescope: bool = False
) -> list[Path]:
    """Write everything into `out`; return where any files that had been edited there were moved."""
    students = by_student(results)
    ordered = [result for theirs in students.values() for result in theirs]
    names = Counter(theirs[0].submission.student.casefold() for theirs in students.values())

    def name_of(who: Submission) -> str:
        return who.label if names[who.student.casefold()] > 1 else who.student

    pages = templates_beside(__file__)
    helpers = {"verdict_html": verdict_html, "page_of": _page_of, "name_of": name_of}

    def files() -> Iterator[tuple[str, str | bytes | Iterator[str]]]:
        page = pages.get_template("class.html").render(
            results=ordered,
            overview=overview,
            doubts=needing_a_look(ordered),
            waiting=waiting_for_marks(ordered),
            assignments=_statistics(counted(ordered)),
            **helpers,
        )
        yield "class.html", page
        if questions := list(questions_of(list(students.values()), name_of)):
            yield "marking.html", marking_page(questions, digest(bytes(out.resolve()))[:16])
        feedback = []
        for theirs in students.values():
            page = pages.get_template("feedback.html").render(results=theirs, **helpers)
            yield _page_of(theirs[0].submission), page
            feedback.append(((best(theirs) or theirs[0]).submission, page))
        if upload := feedback_zip(feedback):
            yield "feedback.zip", upload
        if overview.gradebook:
            yield "gradebook.csv", overview.gradebook[0]
        if gradescope:
            yield from _gradescope_files(students)
        yield "students.csv", as_csv(overview.table.headings, overview.table.rows())
        # These come last, since the next run reads them to see what has changed.
        yield "tasks.csv", as_csv(TASKS.split(","), _task_rows(ordered))
        rows = (row for theirs in students.values() for row in _grade_rows(theirs))
        yield "grades.csv", as_csv(GRADES.split(","), rows)

    return _write_keeping_edits(out, files())


def needing_a_look(results: Iterable[Result]) -> list[tuple[Result, list[str]]]:
    students = by_student(results).values()
    return [(each, why) for theirs in students for each in theirs if (why := notes(each, theirs))]


def waiting_for_marks(results: Sequence[Result]) -> dict[str, list[Submission]]:
    """List the students who have no mark yet, under the name of each part that a person marks."""
    waiting = defaultdict(list)
    for result in counted(results):
        for part in result.unmarked:
            waiting[f"{part} in {result.assignment and result.assignment.name}"].append(
                result.submission
            )
    return waiting


def refuse_files_in_use(out: Path) -> None:
    """Stop before any work is done, if a program such as Excel holds one of the reports."""
    for name in ("grades.csv", "tasks.csv", "students.csv", "gradebook.csv"):
        try:
            (out / name).open("r+b").close()
        except FileNotFoundError:
            continue
        except PermissionError:
            raise GradingError(f"{out / name} cannot be replaced. {IN_USE}") from None


def write_empty_marks(results: Iterable[Result], path: Path) -> None:
    """A row for each student, to be filled in or left alone."""
    rows = {
        (*each.submission.who, each.assignment.name if each.assignment else ""): None
        for theirs in by_student(results).values()
        for each in counted(theirs) or theirs[:1]
    }
    write_whole(path, as_csv(COLUMNS.split(","), ([*row, "", "", "", ""] for row in rows)))


def _gradescope_files(students: dict[str, list[Result]]) -> Iterator[tuple[str, str]]:
    for student, theirs in students.items():
        for name in {each.assignment.name for each in theirs if each.assignment} or {"ungraded"}:
            relevant = [
                each for each in theirs if not each.assignment or each.assignment.name == name
            ]
            yield f"gradescope/{name}/{student}/results.json", results_json(relevant)


def by_student(results: Iterable[Result]) -> dict[str, list[Result]]:
    """Each student's results, in order, under a name that is safe to use for a file."""
    students = defaultdict(list)
    for result in sorted(
        results, key=lambda r: (r.submission.student.casefold(), r.submission.file)
    ):
        students[file_name_for(result.submission)].append(result)
    return students


def file_name_for(submission: Submission) -> str:
    """The digest keeps apart two names that differ only in case or punctuation."""
    whole = f"{submission.student} {submission.student_id}"
    digest = hashlib.sha256(whole.encode(errors="backslashreplace")).hexdigest()[:8]
    return "-".join([*re.findall(r"\w+", whole[:50]), digest])


def _page_of(submission: Submission) -> str:
    return f"feedback/{file_name_for(submission)}.html"


def _grade_rows(theirs: list[Result]) -> Iterator[list[Any]]:
    for result in theirs:
        who, assignment = result.submission, result.assignment
        entered = ["It includes marks that you entered."] if result.entered.scores else []
        is_waiting = result.unmarked and result.is_graded and counts(result, theirs)
        waiting = [f"No mark yet for {', '.join(result.unmarked)}."] if is_waiting else []
        said = notes(result, theirs) + waiting + result.problems[:1] + entered
        detail = " ".join(dict.fromkeys(said))
        marks = [
            assignment.name if assignment else "",
            result.score,
            result.max_score,
            result.status,
        ]
        flags = ["yes" if counts(result, theirs) else "no", "yes" if who.late else ""]
        yield [who.student, *marks, who.student_id, who.file, detail, _page_of(who), *flags]


def _task_rows(results: Sequence[Result]) -> Iterator[list[Any]]:
    for result in results:
        who, assignment = result.submission, result.assignment
        if not (assignment and result.is_graded):
            continue
        for part in result.parts:
            state, cause = (part.verdict.state, part.verdict.cause) if part.verdict else ("", "")
            marks = [
                part.id,
                part.score,
                part.points,
                "entered" if part.is_entered else state,
                cause,
            ]
            yield [who.student, assignment.name, *marks, who.student_id, who.file]


def _statistics(results: Sequence[Result]) -> list[dict[str, Any]]:
    graded: dict[str, tuple[Assignment, list[Result]]] = {}
    for result in results:
        if result.assignment and result.is_graded:
            graded.setdefault(result.assignment.name, (result.assignment, []))[1].append(result)
    summaries = []
    for _, (assignment, theirs) in sorted(graded.items()):
        verdicts = [verdict for result in theirs for verdict in result.verdicts]
        states = Counter((verdict.task, verdict.state) for verdict in verdicts)
        mistakes = Counter((v.task, v.cause) for v in verdicts if v.cause and v.state != "correct")
        summaries.append(
            {
                "assignment": assignment,
                "count": len(theirs),
                "out_of": theirs[0].max_score,
                "is_unfinished": any(result.unmarked for result in theirs),
                "mean": sum(result.score or 0 for result in theirs) / len(theirs),
                "hardest_first": sorted(
                    assignment.tasks, key=lambda task: states[task.id, "correct"]
                ),
                "states": states,
                "mistakes": mistakes.most_common(),
                "messages": {
                    (verdict.task, verdict.cause): verdict.message for verdict in verdicts
                },
            }
        )
    return summaries


def _write_keeping_edits(
    out: Path, files: Iterable[tuple[str, str | bytes | Iterator[str]]]
) -> list[Path]:
    """A grader may have typed marks or comments into the last run's files. Set those aside."""
    record, moved = FolderRecord(out, f"{STORE}/written"), []
    record.load()
    outdated, path = set(record.digests), out
    try:
        for name, content in files:
            path = out / name
            if path.exists() and not record.is_unedited(name):
                moved.append(path.rename(spare_name(path, ".edited1", ".edited")))
            record.write(name, content)
            outdated.discard(name)
        for name in outdated:
            path = out / name
            record.remove(name)
    except PermissionError:
        raise GradingError(
            f"{path} cannot be replaced, so the reports are out of date. {IN_USE}"
        ) from None
    return moved
