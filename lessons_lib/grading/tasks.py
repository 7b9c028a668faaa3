"""What a task is. Everything here is data: a task holds answers, never the code that made them."""

import base64
import hashlib
import json
import re
from collections.abc import Collection, Iterable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, Self, TypeAlias

from ..locations import COURSE
from .errors import GradingError
from .values import agree, has_names

FORMAT = 1  # of exercise notebooks and stored marks
# Checks are written in format 1 too, unless they set one of these, or an answer has names.
SINCE_FORMAT_2 = (
    *("advice", "added", "without_scipy", "keeps_inputs", "must_use"),
    *("form", "absolute", "any_order", "marked", "files", "hidden_files"),
)
NEWEST_CHECKS = 3  # which adds written tasks
CHECKS = COURSE / "exercises" / "checks"

# What one call gave: {"value": ...}, {"error": ...} or {"fault": ...}. Or the rule that it broke:
# {"borrowed": function}, {"changed": argument} or {"ignored": argument}.
Outcome: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Case:
    """The arguments of one call, by name, and what it should return."""

    inputs: dict[str, Any]
    wanted: Any


@dataclass(frozen=True)
class KnownMistake:
    """A wrong answer that has a message of its own."""

    name: str
    message: str
    outcomes: list[Outcome] = field(default_factory=list)  # on the visible cases
    symptom: str | None = None  # or a pattern to look for, if its results are erratic


@dataclass(frozen=True)
class Rules:
    """What a function must and must not do on the way to its result."""

    allow: list[str] | None = None  # from scratch: the only lessons_lib functions that it may call
    without_scipy: bool = False
    keeps_inputs: bool = False
    must_use: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Task:
    """A function to write, letters to choose, or a value to work out."""

    id: str
    title: str
    name: str  # of the student's function or variable
    points: float
    hints: list[str]
    mistakes: list[KnownMistake]
    takeaway: str = ""  # said once the answer is correct; a choice's is veiled
    advice: str = ""  # said of a wrong value that is no known mistake

    visible: list[Case] = field(default_factory=list)
    hidden: list[Case] = field(default_factory=list)
    starter: list[Outcome] = field(default_factory=list)  # of the code that the student is given
    starter_source: str = ""
    tolerance: float = 0.0
    from_scratch: bool = False
    allow: list[str] = field(default_factory=list)  # lessons_lib functions allowed even so
    without_scipy: bool = False
    keeps_inputs: bool = False
    must_use: list[str] = field(default_factory=list)
    added: list[str] = field(default_factory=list)  # arguments that an earlier release lacked

    options: str = ""
    answer: str | None = None  # sealed

    # A value is the one visible case of its task, and has no inputs.
    form: Any = None  # the value with its numbers and text blanked out
    absolute: float | None = None  # a tolerance; by default a hundredth of the relative one
    any_order: bool = False

    @property
    def kind(self) -> Literal["function", "choice", "value"]:
        return "choice" if self.options else "function" if self.form is None else "value"

    def accepts(self, got: Any, wanted: Any) -> bool:
        return agree(got, wanted, self.tolerance, self.absolute)

    def public(self, marked: bool) -> Self:
        """The part that students may have. For marks, that is only the form of an answer."""
        if marked and self.kind != "function":
            return replace(
                self, answer=None, visible=[], starter=[], mistakes=[], takeaway="", advice=""
            )
        return replace(self, hidden=[])

    @property
    def rules(self) -> Rules:
        allow = self.allow if self.from_scratch else None
        return Rules(allow, self.without_scipy, self.keeps_inputs, self.must_use)


@dataclass(frozen=True)
class WrittenTask:
    """An answer in words or in a figure, which a person marks."""

    id: str
    title: str
    points: float
    rubric: list[tuple[str, float]] = field(default_factory=list)  # criteria, and their points
    added: bool = False  # it was marked by hand before it was declared


@dataclass(frozen=True)
class Cell:
    """A cell of a solution notebook."""

    kind: str  # "code", "markdown" or "raw"
    role: Literal["solution", "task", "given"]
    source: str
    task: str = ""  # the id of the task that it describes
    statements: list[str] = field(default_factory=list)  # its code, as plain Python

    @property
    def handed_out(self) -> str:
        """What students get in its place, unless it is a solution."""
        return f'check("{self.task}")' if self.role == "task" else self.source


@dataclass(frozen=True)
class Assignment:
    """The tasks of one exercise notebook, and the code that the notebook provides."""

    name: str
    tasks: list[Task]
    provided: list[str]
    marked: bool = False
    files: dict[str, str] = field(default_factory=dict)  # handed out with it, and their digests
    hidden_files: dict[str, str] = field(default_factory=dict)  # that only hidden cases name
    folder: Path = field(default=Path(), compare=False)  # where those are; not stored
    written: list[WrittenTask] = field(default_factory=list)
    # For the grader alone:
    cells: list[Cell] = field(default_factory=list)
    number_name: str = ""  # the variable that holds each student's own number, if any

    @property
    def max_score(self) -> float:
        """The points that are marked automatically."""
        return sum(task.points for task in self.tasks)

    def goes_by(self, name: str) -> bool:
        """Is this its whole name, or its number?"""
        return f"{self.name}_".startswith(f"{name}_")

    def public(self) -> Self:
        """The part that students may have."""
        tasks = [task.public(self.marked) for task in self.tasks]
        written = [WrittenTask(task.id, task.title, task.points) for task in self.written]
        return replace(
            self, tasks=tasks, hidden_files={}, written=written, cells=[], number_name=""
        )

    def file_contents(self, hidden: bool = False) -> dict[str, bytes]:
        names = self.hidden_files if hidden else self.files
        if absent := [name for name in names if not (self.folder / name).is_file()]:
            raise GradingError(f"{self.name} needs {self.folder / absent[0]}, which is missing.")
        return {name: (self.folder / name).read_bytes() for name in names}

    def to_json(self) -> str:
        stored = [_without_unused(asdict(task)) for task in self.tasks]
        keys = "name", "provided", "marked", "files", "hidden_files"
        head = _without_unused({key: getattr(self, key) for key in keys})
        wanted = [case.wanted for task in self.tasks for case in task.visible + task.hidden]
        is_newer = any(key in each for each in [head, *stored] for key in SINCE_FORMAT_2)
        newest = {
            "written": list(map(asdict, self.written)),
            "cells": list(map(asdict, self.cells)),
            "number_name": self.number_name,
        }
        head |= {key: value for key, value in newest.items() if value}
        needed = 3 if any(newest.values()) else 2 if is_newer or has_names(wanted) else 1
        # A line for each task: small, and a change shows which task it touched.
        tasks = ",\n".join(map(json.dumps, stored))
        return f'{json.dumps({"format": needed, **head})[:-1]}, "tasks": [\n{tasks}\n]}}\n'

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            stored = json.loads(path.read_bytes())
            if stored["format"] > NEWEST_CHECKS:
                raise ValueError("it comes from a newer release of the course")
            files, hidden = (dict(stored.get(key, {})) for key in ("files", "hidden_files"))
            if any(Path(name).anchor or ".." in Path(name).parts for name in files | hidden):
                raise ValueError("it names a file outside its folder")
            tasks, marked = list(map(_task, stored["tasks"])), stored.get("marked", False)
            folder = path.absolute().parent.parent
            return cls(
                *(stored["name"], tasks, stored["provided"], marked, files, hidden, folder),
                written=[WrittenTask(**each) for each in stored.get("written", [])],
                cells=[Cell(**each) for each in stored.get("cells", [])],
                number_name=stored.get("number_name", ""),
            )
        except (ValueError, KeyError, TypeError) as error:
            raise GradingError(f"The checks in {path} cannot be read: {error}") from None


def statements_in(cells: Iterable[Cell], *roles: str) -> list[str]:
    """List the statements of these cells, or only of those with certain roles."""
    return [each for cell in cells if not roles or cell.role in roles for each in cell.statements]


def _without_unused(stored: dict[str, Any]) -> dict[str, Any]:
    def is_used(key: str, value: Any) -> bool:
        return value is not None if key in ("form", "absolute") else bool(value)

    return {
        key: value
        for key, value in stored.items()
        if key not in SINCE_FORMAT_2 or is_used(key, value)
    }


def _task(stored: dict[str, Any]) -> Task:
    parts = {"visible": Case, "hidden": Case, "mistakes": KnownMistake}
    for key, kind in parts.items():
        stored[key] = [kind(**each) for each in stored[key]]
    return Task(**stored)


def published_checks(notebook_folder: Path) -> dict[str, Path]:
    """The course's checks by assignment, and any that an instructor put beside the notebook."""
    folders = CHECKS, notebook_folder / "checks"
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*.json"))}


def full_name(name: str, available: Collection[str]) -> str:
    """The assignment that `name` stands for.

    >>> full_name("01", ["01_odds", "02_newton"])
    '01_odds'
    """
    matches = (
        [name] if name in available else [each for each in available if each.startswith(f"{name}_")]
    )
    if len(matches) != 1:
        raise GradingError(f"There are no exercises {name!r}. Choose from {', '.join(available)}.")
    return matches[0]


def chosen_letters(answer: Any, options: str) -> str | None:
    """Read a choice however it was written; None if it is not one.

    >>> [chosen_letters(answer, "abcd") for answer in ("B", "(d) and b", ["b", "d"], "e", 2.0)]
    ['b', 'bd', 'bd', None, None]
    """
    parts = answer if isinstance(answer, list) else [answer]
    if not all(isinstance(part, str) for part in parts):
        return None
    letters = set(re.sub(r"\band\b|\W", "", " ".join(parts).lower()))
    return "".join(sorted(letters)) if letters and letters <= set(options) else None


def seal(task_id: str, letters: str) -> str:
    """Keep a choice from being read at a glance. Anyone can still try every option."""
    return hashlib.sha256(f"{task_id}:{letters}".encode()).hexdigest()[:12]


def veil(text: str, task_id: str, letters: str) -> str:
    """Keep the reason for a choice from giving it away: it takes the right letters to read it.

    >>> unveil(veil("Because.", "1.8", "bd"), "1.8", "bd")
    'Because.'
    """
    return base64.b64encode(_toggled(text.encode(), task_id, letters)).decode()


def unveil(veiled: str, task_id: str, letters: str) -> str:
    return _toggled(base64.b64decode(veiled), task_id, letters).decode()


def _toggled(data: bytes, task_id: str, letters: str) -> bytes:
    key = hashlib.shake_256(f"{task_id}:{letters}".encode()).digest(len(data))
    return bytes(ours ^ theirs for ours, theirs in zip(data, key, strict=True))
