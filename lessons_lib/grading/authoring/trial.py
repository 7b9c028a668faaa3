"""Run the cells of a solution notebook, and note each task and each objection on the way."""

import ast
import contextlib
import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import matplotlib

from ..attempts import explain, reading, source_of
from ..dependence import affected_by, names_in
from ..errors import GradingError
from ..forms import is_blank
from ..running.interpreter import Interpreter
from ..tasks import Cell, Outcome, Rules, Task, WrittenTask, statements_in
from ..verdicts import judge_function, judge_variable
from .data_files import inside
from .define import Definition, Indistinct, outcomes_of
from .magics import Magics

# Signs of a gap that students are to fill, in their code or in the error that it raises.
GAP = re.compile(r"\.\.\.|\b_{3,}\b|ellipsis|NoneType|NotImplemented")


@dataclass(frozen=True)
class Binding:
    """A name, and what one of the students' own statements made of it."""

    cell: int
    name: str
    function: Any  # None unless it can be called
    held: Outcome  # as it was then: a later cell may change it


@dataclass(frozen=True)
class Failure:
    cell: int
    statement: str
    error: BaseException


class Trial:
    """One run of the cells, here and now, in the notebook's own folder."""

    def __init__(self, cells: list[Cell], folder: Path) -> None:
        self.cells, self.namespace = cells, dict[str, Any](__name__="__solutions__")
        self.namespace.update(display=lambda *_, **__: None)
        self.namespace.update(get_ipython=lambda: Magics(self.namespace))
        self.given: list[Binding] = []
        self.described: dict[int, Definition | WrittenTask] = {}  # by the number of the cell
        self.tasks: list[Task] = []  # with their starters
        self._failures: list[Failure] = []
        self._solved: list[tuple[int, dict[str, Any]]] = []  # the variables at each task
        self._interpreter = Interpreter(self.namespace)
        with inside(folder) as self.reads, _quietly():
            for number, cell in enumerate(cells, start=1):
                if cell.statements:
                    self._run_cell(number, cell)

    def objections(self) -> Iterator[tuple[int, str]]:
        """Give each fault, with its cell, but not one that only follows from another."""
        unset: set[str] = set()
        for failure in self._failures:
            error, names = failure.error, names_in(failure.statement)
            follows = isinstance(error, NameError) and error.name in unset
            if not (follows or self._is_unfinished(failure) or self._is_spoilt(failure)):
                is_ours = isinstance(error, GradingError)
                yield failure.cell, str(error) if is_ours else self._explained(failure.cell, error)
            unset |= names.changed

    def broken_starters(self) -> Iterator[tuple[int, str]]:
        """Give each fault in the students' code that a right answer would not cure."""
        answers = {task.name for task in self.tasks}
        for failure in filter(self._is_unfinished, self._failures):
            if GAP.search(failure.statement) or answers & names_in(failure.statement).changed:
                continue
            later = [dict(variables) for cell, variables in self._solved if cell > failure.cell]
            with inside(self.reads.folder), _quietly():
                errors = [_error_from(failure.statement, variables) for variables in later]
            if errors and all(errors) and not any(map(GAP.search, errors)):
                yield failure.cell, f"even with the solution's answers, {errors[0]}"

    def _explained(self, cell: int, error: BaseException) -> str:
        above = "\n".join(each.source for each in self.cells[:cell] if each.kind == "code")
        magic = re.search(r"(?m)^\s*((\w+ *= *[%!]|%(cd|env|pylab)\b|!(?!pip|conda)).*)", above)
        aside = (
            f" The build passes over `{magic[1]}`: use plain Python if it matters." if magic else ""
        )
        return explain(error, self.namespace) + aside

    def _is_unfinished(self, failure: Failure) -> bool:
        """Is it students' code that cannot work until they have answered a task?"""
        if self.cells[failure.cell - 1].role != "given":
            return False
        if re.search(r"\b_{3,}\b", failure.statement):
            return True
        later = (each for cell, each in self.described.items() if cell > failure.cell)
        waiting = {each.task.name for each in later if isinstance(each, Definition)}
        if isinstance(failure.error, NameError):
            return failure.error.name in waiting
        waiting |= affected_by(waiting, statements_in(self.cells[: failure.cell]))
        names = names_in(failure.statement)
        has_dots = re.search(r"\bellipsis\b", str(failure.error), re.IGNORECASE)
        is_a_gap = has_dots or isinstance(failure.error, NotImplementedError)
        return bool(is_a_gap or waiting & (names.read | names.changed))

    def _is_spoilt(self, failure: Failure) -> bool:
        """Does it use something that a solution's earlier error left unset?"""
        before = self._failures[: self._failures.index(failure)]
        broken = [each for each in before if self.cells[each.cell - 1].role == "solution"]
        unset = {name for each in broken for name in names_in(each.statement).changed}
        return bool(unset & names_in(failure.statement).read)

    def _run_cell(self, number: int, cell: Cell) -> None:
        result, failures = None, len(self._failures)
        for statement in cell.statements:
            # The checks may not be built yet, and an author's own `check` calls add nothing.
            if not re.match(r"check\s*[=.(]", statement):
                result = self._run(number, cell, statement)
        self._interpreter.end_cell(result)
        if cell.role == "solution":
            self._finish_starters()
        try:
            if isinstance(result, Definition | WrittenTask):
                self._describe(number, cell, result)
            elif cell.role == "task" and failures == len(self._failures):
                raise GradingError(
                    "a # Task cell must end with ll.function_task, ll.value_task, ll.choice_task "
                    "or ll.written_task. If it is for students, give it the tag `given`."
                )
        except GradingError as error:
            self._failures.append(Failure(number, cell.statements[-1], error))

    def _run(self, number: int, cell: Cell, statement: str) -> Any:
        before, code = dict(self.namespace), self._interpreter.compile(statement)
        if cell.role != "given":
            self.reads.secret_code.add(code.co_filename)
        try:
            result, now = self._interpreter.run(code), self.namespace
        except (Exception, SystemExit) as error:
            self._failures.append(Failure(number, statement, error))
            result = error.definition if isinstance(error, Indistinct) else None
            now = dict.fromkeys(names_in(statement).changed - before.keys(), ...)
        if cell.role == "given":
            # A name may be set again to the very object that it held.
            targets = getattr(ast.parse(statement).body[0], "targets", [])
            assigned = set(map(ast.unparse, targets))
            self.given += [
                _binding(number, name, value)
                for name, value in now.items()
                if name in assigned or name not in before or before[name] is not value
            ]
        return result

    def _finish_starters(self) -> None:
        """Run again what failed for want of an answer, since later cells may need what it makes."""
        for failure in self._failures:
            is_needed = names_in(failure.statement).changed - self.namespace.keys()
            if is_needed and self.cells[failure.cell - 1].role == "given":
                with contextlib.suppress(Exception):
                    self._interpreter.execute(failure.statement)

    def _describe(self, number: int, cell: Cell, described: Definition | WrittenTask) -> None:
        if cell.role != "task":
            raise GradingError("it describes a task, so it must start with # Task.")
        self.described[number] = described
        self._solved.append((number, dict(self.namespace)))
        if isinstance(described, Definition):
            self.tasks.append(described.task)
            self.tasks[-1] = self._with_starter(described.task)
        elif not (above := [each for each in self.cells[: number - 1] if each.role != "solution"]):
            raise GradingError(f"task {described.id} needs a cell above it, for the answer.")
        elif above[-1].role == "task":
            raise GradingError(f"task {described.id} needs a cell of its own above it.")

    def _with_starter(self, task: Task) -> Task:
        """Record what the student's starting point does, and see that it is not the answer."""
        start = next((each for each in reversed(self.given) if each.name == task.name), None)
        if start is None:
            raise GradingError(
                f"task {task.id} needs a cell above it that gives students `{task.name}`."
            )
        if task.kind == "function":
            starter = outcomes_of(start.function, task.visible, Rules())
            task = replace(task, starter=starter, starter_source=source_of(start.function))
            verdict = judge_function(task, task.starter)
        else:
            solution = reading(self.namespace.get(task.name))
            needs_a_solution = task.kind == "choice" or solution != start.held
            if needs_a_solution and judge_variable(task, solution).state != "correct":
                raise GradingError(
                    f"task {task.id}: the # Solution cell does not set `{task.name}` to its answer."
                )
            verdict = judge_variable(task, start.held)
            if task.kind == "value" and not is_blank(start.held.get("value")):
                task = replace(task, starter=[start.held])
        if verdict.state == "correct":
            raise GradingError(
                f"students would be given the answer to {task.id}. Start its cell with # Solution."
            )
        return task


@contextlib.contextmanager
def _quietly() -> Iterator[None]:
    matplotlib.use("Agg")  # or plt.show() would wait for a window to be shut
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*non-interactive")
        yield


def _error_from(statement: str, variables: dict[str, Any]) -> str:
    try:
        Interpreter(variables).execute(statement)
    except Exception as error:
        return explain(error, variables)
    return ""


def _binding(cell: int, name: str, value: Any) -> Binding:
    # Reading an iterator would use it up.
    is_data = not (callable(value) or isinstance(value, Iterator) or name == "__builtins__")
    return Binding(
        cell, name, value if callable(value) else None, reading(value if is_data else ...)
    )
