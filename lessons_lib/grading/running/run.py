"""One pass through a notebook, a statement at a time, with each answer judged on the way.

A function is tried when it is defined, at its check cell and at the end, so it does not matter
if cells have moved or a name was reused afterwards. A value is read at its check cell, or
else at the end.

Hidden inputs are sent only after everything else, and nothing that the student's code says
after that is reported, so they cannot come back in the feedback.
"""

import math
import re
import time
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import asdict, dataclass, field
from typing import Any, TypeAlias

from ..diagnosis import NEAR_MISS, is_rounded
from ..forms import is_blank
from ..notebooks import checks, mentions
from ..tasks import Assignment, Case, Outcome, Task
from ..values import agree
from ..verdicts import (
    Verdict,
    borrowed,
    is_right_but_for_its_form,
    judge_function,
    judge_variable,
    missing,
    passes,
)
from .files import Files
from .process import Fault, Worker

MOST_PROBLEMS, MOST_VERSIONS = 20, 6
OVER_A_LIMIT = re.compile(r"seconds|memory|printed")
SLOW_SECONDS, EXACT = 0.1, 1e-6
# By id: a task, and the names whose values are to be taken from its solution.
Supplied: TypeAlias = dict[str, tuple[Task, list[str]]]


@dataclass(frozen=True)
class Marks:
    verdicts: list[Verdict]
    problems: list[str]  # what went wrong outside any task
    shown: list[Verdict] = field(default_factory=list)  # what `check` would have said
    # Where marks were lost, for the grader alone:
    lacking: list[str] = field(default_factory=list)  # what the notebook asked for in vain
    doubts: list[str] = field(default_factory=list)


@dataclass
class History:
    """What is remembered from one run of a notebook to the next."""

    deadline: float
    faults: dict[Hashable, str] = field(default_factory=dict)
    furthest: tuple[int, int] = (1, 0)  # as (cell, statement)
    horizon: tuple[int, int] | None = None  # once time is up: the statement not to go beyond
    last_chance: float = math.inf  # after this, there is no time to run the `slow` ones again
    slow: set[tuple[int, int]] = field(default_factory=set)
    statements: dict[tuple[int, int], str] = field(default_factory=dict)
    inexact: set[str] = field(default_factory=set)  # values that are right only within a tolerance


def has_full_marks(verdicts: list[Verdict]) -> bool:
    return all(verdict.state in ("correct", "answered") for verdict in verdicts)


def _is_quiet(source: str) -> bool:
    """A semicolon at the end of a cell keeps its result out of `_`."""
    return source.rstrip().endswith(";")


class Run:
    def __init__(
        self, worker: Worker, assignment: Assignment, history: History, files: Files
    ) -> None:
        self.worker, self.assignment, self.history, self.files = worker, assignment, history, files
        self.step: Hashable | None = None  # what the worker is doing, to blame if it dies
        self.defined_at: dict[str, Hashable] = {}
        self.verdicts: dict[str, list[Verdict]] = defaultdict(list)
        self.passed: dict[str, list[tuple[Hashable, int]]] = defaultdict(list)
        self.checked: dict[str, Outcome] = {}  # each value as its last check saw it
        self.held: dict[str, list[Outcome]] = defaultdict(list)  # and at any time
        self.problems: dict[tuple[int, int], str] = {}
        self.lacking: list[str] = []
        self.doubts: list[str] = []

    def through(self, code: list[str], supplied: Supplied) -> Marks:
        """Mark the code, with whatever is `supplied` from the solution in place of its own."""
        tasks = self.assignment.tasks
        self.worker.start(
            functions=[task.name for task in tasks if task.kind == "function"],
            variables={task.name: task.options for task in tasks if task.kind != "function"},
        )
        # The provided code runs first as well, in case the student deleted it.
        for source in self.assignment.provided:
            for statement in self.worker.ask("split", source=source)["statements"]:
                self._note_lacking(self.worker.ask("run", statement=statement))
        self._supply(supplied)
        self.worker.ask("rewind")

        too_early = []
        for number, source, statements in self._cells(code):
            changed: set[str] = set()
            for place, statement in enumerate(statements, start=1):
                ending = {"ends_cell": place == len(statements), "quiet": _is_quiet(source)}
                changed |= self._run((number, place), statement, **ending)
                if self.problems.get((number, place), "").startswith("NameError"):
                    too_early.append(((number, place), statement))
                for task in tasks:
                    if task.kind == "value" and checks(statement, task):
                        self._note_value(task, (number, place), at_check=True)
                for task, names in supplied.values():
                    if checks(statement, task):
                        self.worker.ask("settle", names=names)
            for task in tasks:
                if task.name in changed or checks(source, task):
                    self._try(task)
                if task.name in changed and task.kind == "value":
                    self._note_value(task, (number, 0))
        # Cells may be out of order: what lacked a name the first time may have it now.
        for position, statement in too_early:
            self._run(position, statement, again=True)
        for task in tasks:
            self._try(task)

        answers = [self._answer(task) for task in tasks]
        self.history.inexact |= {
            task.id
            for task, answer in zip(tasks, answers, strict=True)
            if answer
            and task.visible
            and not agree(answer.get("value"), task.visible[0].wanted, EXACT)
        }
        shown, visible = (
            [self._visible_verdict(*each, code) for each in zip(version, answers, strict=True)]
            for version in (self.assignment.public().tasks, tasks)
        )
        notes = [
            f"Code cell {number}: {text}" for (number, _), text in sorted(self.problems.items())
        ][:MOST_PROBLEMS]
        hidden_files = self.assignment.file_contents(hidden=True)
        self.worker.place(self.files.beside_the_notebook(hidden_files))
        final = [self._with_hidden(*each) for each in zip(tasks, visible, strict=True)]
        if has_full_marks(final):
            return Marks(final, notes, shown)
        self.doubts += self._doubts(final)
        return Marks(final, notes, shown, list(dict.fromkeys(self.lacking)), self.doubts)

    def _supply(self, supplied: Supplied) -> None:
        """Run the solution as far as the last of these tasks, and keep its answers to them."""
        wanted = dict(supplied)
        for cell in self.assignment.cells:
            if cell.task in wanted:
                self.worker.ask("supply", names=wanted.pop(cell.task)[1])
            elif wanted and cell.role != "task":
                for statement in cell.statements:
                    self.worker.ask("solve", statement=statement)

    def _doubts(self, final: list[Verdict]) -> list[str]:
        reasons = set(filter(OVER_A_LIMIT.search, self.history.faults.values()))
        if self.history.horizon:
            reasons.add("the notebook took too long")
        if not reasons and any(verdict.cause == "stopped on other inputs" for verdict in final):
            reasons.add("it did not finish on other inputs")
        return [f"Some code had to be stopped: {' and '.join(sorted(reasons))}."] * bool(reasons)

    def _ask(self, step: Hashable, do: str, **arguments: Any) -> dict[str, Any]:
        if step in self.history.faults:
            return {"fault": f"It was stopped because {self.history.faults[step]}."}
        self.step = step
        return self.worker.ask(do, **arguments)

    def _cells(self, code: list[str]) -> list[tuple[int, str, list[str]]]:
        """Each cell's number, source and statements. A block that was split in two is rejoined."""
        cells: list[tuple[int, str, dict[str, Any]]] = []
        for number, source in enumerate(code, start=1):
            parsed = self._ask(("split", number), "split", source=source)
            if cells and (parsed.get("error") or cells[-1][2].get("error")):
                first, whole = cells[-1][0], f"{cells[-1][1]}\n{source}"
                joined = self._ask(("join", number), "split", source=whole)
                if "statements" in joined and not joined["error"]:
                    cells[-1] = (first, whole, joined)
                    continue
            cells.append((number, source, parsed))
        for number, _, parsed in cells:
            self._note((number, 0), parsed)
        return [(number, source, parsed.get("statements", [])) for number, source, parsed in cells]

    def _run(
        self, position: tuple[int, int], statement: str, again: bool = False, **ending: bool
    ) -> set[str]:
        history, began = self.history, time.monotonic()
        history.statements[position] = statement
        if position in history.slow and began > history.last_chance:
            history.faults[position, again] = "only seconds were left for the whole notebook"
        if history.horizon is None and began > history.deadline:
            history.horizon = history.furthest
        if history.horizon is not None and position > history.horizon:
            self.problems[history.horizon] = (
                "The notebook took too long, and was not run beyond here."
            )
            return set()
        history.furthest = max(history.furthest, position)
        reply = self._ask((position, again), "run", statement=statement, **ending)
        if time.monotonic() - began > SLOW_SECONDS and not statement.startswith(("import", "from")):
            history.slow.add(position)
        self.problems.pop(position, None)
        self._note(position, reply)
        changed = set(reply.get("changed", []))
        self.defined_at |= dict.fromkeys(changed, (position, again))
        return changed

    def _note(self, position: tuple[int, int], reply: dict[str, Any]) -> None:
        if problem := reply.get("error") or reply.get("fault"):
            self.problems[position] = str(problem)[:1000]
        self._note_lacking(reply)

    def _note_lacking(self, reply: dict[str, Any]) -> None:
        if reply.get("lacking"):
            self.lacking.append(str(reply["lacking"])[:1000])

    def _note_value(self, task: Task, position: tuple[int, int], at_check: bool = False) -> None:
        if task.name not in self.defined_at:
            return
        held = self._ask(("read", position, task.id), "read", task=task.name)
        if not is_blank(held.get("value")) and held not in task.starter:
            self.held[task.id].append(held)
            if at_check:
                self.checked[task.id] = held

    def _answer(self, task: Task) -> Outcome | None:
        """The choice or value that counts. If each one did, a list of guesses would earn marks."""
        if task.kind == "function" or task.name not in self.defined_at:
            return None
        last = self._ask(("read", task.id), "read", task=task.name)
        answer = self.checked.get(task.id, last)
        if task.kind == "choice" or judge_variable(task, answer).state == "correct":
            return answer
        for other in [last, *self.held[task.id]]:
            if judge_variable(task, other).state == "correct":
                if not self.assignment.marked:
                    return other  # `check` would confirm a guess anyway
                self.doubts.append(f"`{task.name}` is wrong where it counts, but right elsewhere.")
                return answer
        if is_right_but_for_its_form(task, answer.get("value")):
            self.doubts.append(f"`{task.name}` has the right values, in another form or order.")
        return answer

    def _try(self, task: Task) -> None:
        """Judge the task's present function on the visible cases, and keep it if it passes."""
        if task.kind != "function" or task.name not in self.defined_at:
            return
        version, passed = self.defined_at[task.name], self.passed[task.id]
        reply = self._ask(("keep", version, task.id), "keep", task=task.name)
        kept = reply.get("kept", -1)
        if not passed or passed[-1][0] != version:
            outcomes = self._call(("visible", version), task, kept, task.visible)
            verdict = judge_function(task, outcomes, reply.get("source", ""))
            self.verdicts[task.id].append(verdict)
            if verdict.state != "correct":
                return
        passed.append((version, kept))

    def _call(self, step: Hashable, task: Task, kept: int, cases: list[Case]) -> list[Outcome]:
        inputs = [case.inputs for case in cases]
        reply = self._ask(
            (step, task.id), "call", kept=kept, cases=inputs, rules=asdict(task.rules)
        )
        outcomes = [reply] * len(cases) if "fault" in reply else list(map(dict, reply["outcomes"]))
        if len(outcomes) != len(cases):
            raise Fault("it broke the grader")
        for outcome in outcomes:
            self._note_lacking(outcome)
        return outcomes

    def _visible_verdict(self, task: Task, answer: Outcome | None, code: list[str]) -> Verdict:
        if answer is not None:
            verdict = judge_variable(task, answer)
        else:
            latest_first = self.verdicts[task.id][::-1] or [missing(task)]
            verdict = min(
                latest_first,
                key=lambda each: ["correct", "not yet", "not attempted"].index(each.state),
            )
        if verdict.state == "not attempted":
            for (number, _), problem in self.problems.items():
                if mentions(code[number - 1], task):
                    message, evidence = "Its cell did not run.", {"Error": problem}
                    return Verdict(task.id, "not yet", message, "cell did not run", evidence)
        return verdict

    def _with_hidden(self, task: Task, visible: Verdict) -> Verdict:
        if visible.state != "correct" or not task.hidden:
            return visible
        message = (
            "Your function is right for the examples that `check` uses, "
            "but not for other inputs of "
            "the same kind. Does it use all its arguments, and nothing special to the examples?"
        )
        verdict = Verdict(task.id, "not yet", message, "fails on other inputs")
        for version, kept in self.passed[task.id][::-1][:MOST_VERSIONS]:
            outcomes = self._call(("hidden", version), task, kept, task.hidden)
            if all(
                passes(task, case, got) for got, case in zip(outcomes, task.hidden, strict=True)
            ):
                return visible
            if all(
                passes(task, case, got) or is_rounded(got.get("value"), case.wanted)
                for got, case in zip(outcomes, task.hidden, strict=True)
            ):
                close = "It is right for the examples, but on other inputs it rounds too much."
                verdict = Verdict(task.id, "not yet", close, NEAR_MISS)
            if any("fault" in outcome for outcome in outcomes):
                stopped = "It is right for the examples, but on other inputs it had to be stopped."
                verdict = Verdict(task.id, "not yet", stopped, "stopped on other inputs")
            if any("borrowed" in outcome for outcome in outcomes):
                verdict = borrowed(task, "a library on some inputs")
        return verdict
