"""The checks that a student runs inside an exercise notebook."""

import contextlib
import inspect
import io
from collections import Counter
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display

from . import feedback
from .attempts import attempt, source_of
from .errors import GradingError
from .tasks import Assignment, Task, full_name, published_checks
from .values import plain
from .verdicts import Verdict, judge_choice, judge_function, missing


class Checker:
    """`check("1.3")` checks a task, `check.hint("1.3")` helps, and `check.progress()` sums up."""

    def __init__(self, assignment: Assignment, namespace: dict[str, Any]) -> None:
        self.assignment, self._namespace = assignment, namespace
        self._hints_given: Counter[str] = Counter()

    def __call__(self, task_id: str) -> None:
        """Say whether the task is not attempted, not yet right, or correct."""
        verdict = self.verdict(task_id)
        footer = (
            f'For a hint, run `check.hint("{verdict.task}")`.' if verdict.state == "not yet" else ""
        )
        _show(f"{verdict}\n{footer}".strip(), feedback.verdict_html(verdict, footer))

    def hint(self, task_id: str) -> None:
        """Show one more hint than last time."""
        task = self._task(task_id)
        self._hints_given[task.id] += 1
        shown = [
            (f"Hint {number} of {len(task.hints)}.", hint)
            for number, hint in enumerate(task.hints[: self._hints_given[task.id]], start=1)
        ]
        _show(
            "\n".join(map(" ".join, shown)),
            "".join(feedback.boxed(*each, "#0072B2") for each in shown),
        )

    def progress(self) -> None:
        """Check every task, and show a line for each."""
        with contextlib.redirect_stdout(io.StringIO()):
            verdicts = [self.verdict(task.id) for task in self.assignment.tasks]
        _show(
            feedback.summary_text(self.assignment, verdicts),
            feedback.summary_html(self.assignment, verdicts),
        )

    def verdict(self, task_id: str) -> Verdict:
        task = self._task(task_id)
        answer = self._namespace.get(task.name)
        if task.answer and task.name in self._namespace:
            return judge_choice(task, plain(answer))
        if not callable(answer):
            return missing(task)
        allow = task.allow if task.from_scratch else None
        outcomes = [attempt(answer, case.inputs, allow) for case in task.visible]
        return judge_function(task, outcomes, source_of(answer))

    def _task(self, task_id: str) -> Task:
        tasks = {task.id: task for task in self.assignment.tasks}
        if str(task_id) not in tasks:
            raise GradingError(
                f"There is no task {task_id!r} here. The tasks are {', '.join(tasks)}."
            )
        return tasks[str(task_id)]


def exercises(name: str) -> Checker:
    """Return the `check` for one exercise notebook, such as "01_odds_and_logit" or just "01"."""
    available = published_checks(Path.cwd())
    caller = inspect.stack(context=0)[1].frame
    return Checker(Assignment.read(available[full_name(name, available)]), caller.f_globals)


def _show(text: str, html: str) -> None:
    if get_ipython() is None:
        print(text)
    else:
        display({"text/plain": text, "text/html": html}, raw=True)
