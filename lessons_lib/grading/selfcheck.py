"""The checks that a student runs inside an exercise notebook."""

import inspect
import textwrap
from dataclasses import replace
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display

from . import feedback
from .attempts import attempt, reading, source_of
from .errors import GradingError
from .findings import Finding, in_light_of_history, in_light_of_runs, unsaved
from .history import History, private_folder_for, work_folder_of
from .running.process import Limits
from .runs import log_of
from .tasks import Assignment, Task, full_name, published_checks
from .verdicts import STOPPED, Verdict, judge_function, judge_variable, missing, unfinished
from .watchdog import INTERRUPTED, Watchdog

# Lesson 00 shows off `check` under this short name, on code that is not the student's.
DEMONSTRATION = "00"
SAVE = "Press Ctrl+S, or Cmd+S on a Mac. Checking an answer does not save it."


class Checker:
    """`check("1.3")` checks a task, `check.hint("1.3")` helps, and `check.progress()` sums up.

    `check.solution("1.3")` shows a worked solution, in a copy of the course that has them.

    Attributes
    ----------
    time_limit : float
        The seconds after which one call of your function is stopped. A grader allows as many
        for all of a task's examples together.
    """

    def __init__(
        self,
        assignment: Assignment,
        namespace: dict[str, Any],
        checks: Path | None = None,
        history: History | None = None,
    ) -> None:
        self.assignment, self._namespace, self._checks = assignment, namespace, checks
        self.time_limit = Limits.seconds
        self._history = history or History()
        shell = get_ipython()
        self._log = log_of(shell) if shell and shell.user_ns is namespace else None
        self._was_interrupted = False

    def __call__(self, task_id: str) -> None:
        """Say whether the task is not attempted, not yet right, or correct."""
        if notes := self._written(task_id):
            _notes(notes)
            return
        found = self._judge(self._task(task_id))
        _show(*_rendered(found))
        finished = self._history.solved | self._history.answered
        if self._log and _is_finished(found) and finished >= {t.id for t in self.assignment.tasks}:
            _notes([("Remember to save.", SAVE)])

    def hint(self, task_id: str) -> None:
        """Show one more hint than last time."""
        task = self._task(task_id)
        read = self._history.hints[task.id] = len(task.hints) - max(0, self._hints_left(task) - 1)
        self._history.save()
        shown = [
            (f"Hint {number} of {len(task.hints)}.", hint)
            for number, hint in enumerate(task.hints[:read], start=1)
        ]
        if not self._hints_left(task) and self._worked(task):
            shown.append(
                ("No more hints.", f'If you are stuck, run `check.solution("{task.id}")`.')
            )
        _notes(shown)

    def solution(self, task_id: str) -> None:
        """Show the worked solution, once the task has been right or its hints are used up."""
        task, history = self._task(task_id), self._history
        if not (worked := self._worked(task)):
            reason = (
                "Worked solutions come with a clone of the whole course. In a copy for a class, "
                "the instructor chooses whether and when to hand them out."
            )
            _notes([(f"This copy has no solution to {task.id}.", reason)])
            return
        left = self._hints_left(task)
        is_locked = left and task.id not in history.solved | history.opened
        if is_locked and (found := self._judge(task)).state != "correct":
            if found.label:
                _show(*_rendered(found))
            when = (
                "The solution opens once your answer is correct, or you have read every hint. "
                f'Run `check.hint("{task.id}")`: {left} to go.'
            )
            aside = "" if found.label else found.note
            _notes([("Not yet.", f"{when} {aside}".strip())])
            return
        history.opened.add(task.id)
        history.save()
        _show(worked, worked, "text/markdown")

    def progress(self) -> None:
        """Check every task, and show a line for each."""
        findings: list[Finding] = []
        for task in self.assignment.tasks:
            if findings and self._was_interrupted:
                findings.append(Finding(task.id, "not attempted", label="not checked"))
            else:
                findings.append(self._judge(task, quiet=True))
        remarks = [f"{f.earlier} earlier" if f.earlier else str(f.run or "") for f in findings]
        tally = self._tally(findings)
        note = (
            "Each answer was judged as it was last run. If you have edited one since, did you "
            "run the cell?"
            if any(each.run for each in findings)
            else ""
        )
        for found in findings:
            if found.cause == STOPPED:
                _show(*_rendered(found))
        if self.assignment.written:
            _notes([note for task in self.assignment.written for note in self._written(task.id)])
        _show(
            f"{feedback.table_text(self.assignment, findings, remarks)}\n{tally}\n{note}".strip(),
            feedback.table_html(self.assignment, findings, remarks)
            + f"<p><b>{escape(tally)}</b></p>{feedback.aside_html(note)}",
        )
        if self._log and ((lacking := unsaved(findings)) or all(map(_is_finished, findings))):
            _notes([("Remember to save.", f"{SAVE} {lacking}".strip())])

    def verdict(self, task_id: str) -> Verdict:
        """Return what `check` would show, for a program to read."""
        found = self._judge(self._task(task_id))
        if self._was_interrupted:
            raise KeyboardInterrupt  # which is meant for that program too
        return replace(found, run=None)

    def _judge(self, task: Task, quiet: bool = False) -> Finding:
        found, history = self._try(task, quiet), self._history
        if self._log:
            found = in_light_of_runs(found, task, self.assignment, self._log, self._namespace)
        lists = {"correct": history.solved, "answered": history.answered, "not yet": history.tried}
        lists.get(found.state, set()).add(task.id)
        history.save()
        is_forgotten = found.state == "not attempted" and task.name not in self._namespace
        return in_light_of_history(found, history) if is_forgotten else found

    def _try(self, task: Task, quiet: bool) -> Finding:
        """Judge whatever Python now holds under the task's name."""
        answer, self._was_interrupted = self._namespace.get(task.name), False
        watchdog = Watchdog(Limits(float(self.time_limit)), quiet)
        if task.kind != "function" and task.name in self._namespace:
            outcomes = watchdog.run([partial(reading, answer)])
        elif callable(answer):
            calls = (partial(attempt, answer, case.inputs, task.rules) for case in task.visible)
            outcomes = watchdog.run(calls)
        else:
            return Finding(**vars(missing(task)))
        self._was_interrupted = watchdog.reason == INTERRUPTED
        if watchdog.reason:
            verdict = unfinished(task, len(outcomes), watchdog.reason)
        elif task.kind == "function":
            verdict = judge_function(task, outcomes, source_of(answer))
        else:
            verdict = judge_variable(task, outcomes[0])
        return Finding(**vars(verdict), label="did not finish" if verdict.cause == STOPPED else "")

    def _tally(self, findings: list[Finding]) -> str:
        if self._was_interrupted:
            return "You interrupted the checks. Run this cell again to check every task."
        if not any(each.earlier for each in findings):
            return feedback.tally(self.assignment, findings)
        before = sum(each.earlier in ("solved", "answered") for each in findings)
        done = "answered" if self.assignment.marked else "solved"
        total = f"{before + sum(map(_is_finished, findings))} of {len(findings)} tasks {done}"
        return (
            f"{total} so far. Some answers were not run since the restart: choose "
            "Run → Run All Cells to check them again."
        )

    def _hints_left(self, task: Task) -> int:
        self._history.refresh()
        return max(0, len(task.hints) - self._history.hints.get(task.id, 0))

    def _worked(self, task: Task) -> str | None:
        from .worked import worked_solutions  # it loads nbformat, which a check does not need

        return worked_solutions(self._checks).get(task.id) if self._checks else None

    def _written(self, task_id: str) -> list[tuple[str, str]]:
        """Say who marks this task, if it is a written one."""
        return [
            (
                f"{task.title} ({task.points:g} points) is marked by a person.",
                "`check` cannot judge it. Put your answer in the cell that is left for it, and "
                "save the notebook, with any figure showing, before you hand it in.",
            )
            for task in self.assignment.written
            if task.id == str(task_id)
        ]

    def _task(self, task_id: str) -> Task:
        tasks = {task.id: task for task in self.assignment.tasks}
        if self._written(task_id):
            raise GradingError(f"A person marks {task_id!r}, so it has no hints or solution here.")
        if str(task_id) not in tasks:
            raise GradingError(
                f"There is no task {task_id!r} here. The tasks are "
                f"{', '.join([*tasks, *(task.id for task in self.assignment.written)])}."
            )
        return tasks[str(task_id)]


def exercises(name: str, *, marked: bool = False) -> Checker:
    """Return the `check` for one exercise notebook, such as "01_odds_and_logit" or just "01".

    With `marked`, it confirms only the form of a value or a choice, and `lessons build` leaves
    their answers out of what it hands out.
    """
    available = published_checks(Path.cwd())
    caller = inspect.stack(context=0)[1].frame
    checks = available[full_name(name, available)]
    assignment = Assignment.read(checks)
    if marked:
        assignment = replace(assignment, marked=True).public()
    if name == DEMONSTRATION and Path.cwd().name != "exercises":
        check = Checker(assignment, caller.f_globals, checks)
        check._log = None
        return check
    return Checker(assignment, caller.f_globals, checks, _history_of(assignment))


def _history_of(assignment: Assignment) -> History:
    """Outside a work folder, only a notebook keeps a record: a script starts afresh each time."""
    if folder := work_folder_of(Path.cwd()):
        return History.read(folder, assignment.name)
    if hasattr(get_ipython(), "kernel"):
        return History.read(private_folder_for(Path.cwd()), assignment.name)
    return History()


def _is_finished(found: Finding) -> bool:
    return found.state in ("correct", "answered")


def _rendered(found: Finding) -> tuple[str, str]:
    """As text, and as HTML."""
    wants_a_hint = found.state == "not yet" and not found.label
    footer = f'For a hint, run `check.hint("{found.task}")`.' if wants_a_hint else ""
    lines = [str(found), footer, found.note, textwrap.indent(found.code, "    ")]
    aside = feedback.aside_html(found.note, found.code)
    return "\n".join(filter(None, lines)), feedback.verdict_html(found, footer, aside)


def _notes(notes: list[tuple[str, str]]) -> None:
    """Show each heading and its message in a box."""
    boxes = [feedback.boxed(heading, message, "#0072B2") for heading, message in notes]
    _show("\n".join(map(" ".join, notes)), "".join(boxes))


def _show(text: str, rich: str, kind: str = "text/html") -> None:
    if get_ipython() is None:
        print(text)
    else:
        display({"text/plain": text, kind: rich}, raw=True)
