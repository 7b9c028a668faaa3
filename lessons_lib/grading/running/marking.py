"""Mark one notebook, so that a fault costs only the tasks that depend on it.

Whatever hangs or kills the worker is noted, and the notebook is run again without it.
"""

import contextlib
import time
from dataclasses import replace
from pathlib import Path

from ..errors import GradingError
from ..feedback import score_of
from ..notebooks import read_notebook, recognise
from ..tasks import Assignment, Task, published_checks
from ..verdicts import Verdict
from .files import NO_FILES, Files, files_beside
from .follow_through import faults_apart_from, with_follow_through
from .process import Fault, Limits, OutOfTime, Worker
from .run import History, Marks, Run, Supplied, has_full_marks

# The whole notebook gets this many times the limit for one statement, and this many restarts.
TIME_ALLOWANCE, MOST_RESTARTS = 15, 25
# Shares of the time to a deadline: after them no new statement is run, and then no slow one.
LAST_NEW_STATEMENT, LAST_SLOW_STATEMENT = 0.6, 0.8


class WorkerError(RuntimeError):
    """The notebook could not be marked at all."""


def mark(code: list[str], assignment: Assignment, limits: Limits, own: Files = NO_FILES) -> Marks:
    """`own` holds the student's files. If theirs differ from ours, both are tried."""
    own = own.portable()
    ours = own.beside_the_notebook(assignment.file_contents())
    try:
        marks = _mark(code, assignment, limits, replace(own, contents=ours | own.contents))
    except OutOfTime:
        raise WorkerError("Time ran out before it could be marked.") from None
    changed = own.differing_from(ours)
    if not changed or has_full_marks(marks.verdicts):
        return marks
    with contextlib.suppress(OutOfTime):
        again = _mark(code, assignment, limits, replace(own, contents=own.contents | ours))
        marks = max(marks, again, key=lambda each: score_of(assignment, each.verdicts))
    doubt = f"Their {changed[0]} is not as it was handed out. The better of the two marks counts."
    return replace(marks, doubts=[*marks.doubts, doubt])


def _mark(code: list[str], assignment: Assignment, limits: Limits, files: Files) -> Marks:
    history = _new_history(limits)

    def again(tasks: list[Task], supplied: Supplied) -> list[Verdict] | None:
        fresh = replace(_new_history(limits), faults=faults_apart_from(supplied, history))
        with contextlib.suppress(OutOfTime, WorkerError):
            some = replace(assignment, tasks=tasks)
            verdicts = _run(code, some, limits, files, fresh, supplied).verdicts
            history.inexact |= fresh.inexact
            return verdicts
        return None

    marks = _run(code, assignment, limits, files, history, {})
    # A student's own checks hold no solution.
    return with_follow_through(marks, assignment, history, again) if assignment.cells else marks


def _new_history(limits: Limits) -> History:
    now = time.monotonic()
    left = limits.deadline - now
    allowance = min(TIME_ALLOWANCE * limits.seconds, LAST_NEW_STATEMENT * left)
    return History(now + allowance, last_chance=now + LAST_SLOW_STATEMENT * left)


def _run(
    code: list[str],
    assignment: Assignment,
    limits: Limits,
    files: Files,
    history: History,
    supplied: Supplied,
) -> Marks:
    # After the horizon is set, each task can still fault on its visible and its hidden cases.
    for restarts in range(MOST_RESTARTS + 2 * len(assignment.tasks) + 1):
        with Worker(limits, files) as worker:
            run = Run(worker, assignment, history, files)
            try:
                return run.through(code, supplied)
            except (Fault, KeyError, TypeError, AttributeError, RecursionError) as fault:
                if run.step is None:
                    raise WorkerError(f"Python could not be started for it: {fault}.") from None
                # A reply of the wrong shape means that the student's code broke the worker.
                history.faults[run.step] = (
                    str(fault) if isinstance(fault, Fault) else "it broke the grader"
                )
        if restarts >= MOST_RESTARTS and history.horizon is None:
            history.horizon = history.furthest
    raise WorkerError("It kept crashing Python, whichever statements were left out.")


def mark_file(path: Path, limits: Limits) -> tuple[Assignment, Marks]:
    """Mark a student's own notebook by the checks that were handed out with it."""
    notebook = read_notebook(path.read_bytes())
    assignment = recognise(notebook, map(Assignment.read, published_checks(path.parent).values()))
    try:
        return assignment, mark(notebook.code, assignment, limits, files_beside(path))
    except WorkerError as error:
        raise GradingError(f"{path} could not be checked. {error}") from None
