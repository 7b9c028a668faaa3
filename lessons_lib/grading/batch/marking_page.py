"""The marking page: one HTML file, opened from disk, in which a person marks written answers."""

import base64
import hashlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ...templates import templates_beside
from ..notebooks import read_notebook
from ..tasks import Assignment, WrittenTask
from .counting import counted, versions
from .parts import as_typed
from .rendering import render_cells, render_markdown
from .results import Result
from .submissions import Submission
from .written import answers_in, prompt_and_guidance


@dataclass(frozen=True)
class Attempt:
    """One notebook's answer."""

    file: str  # it identifies the student, so is hidden with the names
    cells: list[dict]  # as in the .ipynb file: untrusted, and perhaps malformed
    remark: str = ""  # ours, for the marker; it never names the student
    fold: str = "Another notebook, which does not count"  # its heading, unless it comes first


@dataclass(frozen=True)
class Script:
    """One student's answers to a question."""

    student: str
    student_id: str
    label: str  # the name to show
    attempts: list[Attempt]  # the first is the notebook that counts
    score: float | None = None  # already given in a marks file
    comment: str = ""


@dataclass(frozen=True)
class Question:
    """A task that a person marks, with everyone's answers."""

    assignment: str
    task: str
    title: str
    points: float
    rubric: list[tuple[str, float]]  # a criterion and its points, negative for a deduction
    prompt: str  # markdown
    guidance: str  # markdown: the model answer, and notes for the marker
    scripts: Iterable[Script]  # read once


def marking_page(questions: Iterable[Question], storage_key: str) -> Iterator[str]:
    """Yield the page in pieces, holding one student's answer at a time.

    The browser keeps the marks under `storage_key`, which should identify the class.
    """
    program = (Path(__file__).parent / "templates" / "marking.js").read_text(encoding="utf-8")
    page = templates_beside(__file__).get_template("marking.html")
    pieces = page.generate(
        questions=questions,
        storage_key=storage_key,
        program=program,
        program_hash=base64.b64encode(hashlib.sha256(program.encode()).digest()).decode(),
        render_cells=render_cells,
        render_markdown=render_markdown,
    )
    # A notebook can hold half of a character, which could not be written to a file.
    return (piece.encode(errors="replace").decode() for piece in pieces)


def questions_of(
    students: list[list[Result]], name_of: Callable[[Submission], str]
) -> Iterator[Question]:
    """Give each written task for the marking page. A notebook is read again when it is needed."""
    work = [(each, theirs) for theirs in students for each in counted(theirs) if each.is_graded]

    def scripts(assignment: Assignment, task: WrittenTask) -> Iterator[Script]:
        for result, theirs in (pair for pair in work if pair[0].assignment is assignment):
            others = [
                e for e in versions(result, theirs) if e is not result and task.id in e.written
            ]
            yield Script(
                *(*result.submission.who, name_of(result.submission)),
                [
                    a
                    for each in (result, *others)
                    for a in _attempts(each.submission, assignment, task)
                ],
                result.entered.scores.get(task.id),
                result.entered.comments.get(task.id, ""),
            )

    assignments = {r.assignment.name: r.assignment for r, _ in work if r.assignment}
    for name, assignment in sorted(assignments.items()):
        for task in assignment.written:
            if points := max(r.extras[task.id] for r, _ in work if r.assignment is assignment):
                rubric = [(text, worth * points / task.points) for text, worth in task.rubric]
                about = prompt_and_guidance(assignment, task.id)
                yield Question(
                    name,
                    as_typed(task.id, assignment),
                    task.title,
                    points,
                    rubric,
                    *about,
                    scripts(assignment, task),
                )


def _attempts(who: Submission, assignment: Assignment, task: WrittenTask) -> Iterator[Attempt]:
    answer = answers_in(read_notebook(who.read()), assignment)[task.id]
    yield Attempt(who.file, answer.cells, answer.remark)
    if answer.others:
        yield Attempt(who.file, answer.others, fold="Is it among their other answers?")
