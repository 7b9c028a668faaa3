"""Make the students' notebook and checks from a solution notebook."""

import ast
import contextlib
import hashlib
import json
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Any

import nbformat
from nbformat import v4

from ...files import digest, digest_of, is_free, write_whole
from ..errors import GradingError
from ..forms import in_words
from ..notebooks import KERNEL, METADATA_KEY
from ..tasks import FORMAT, Assignment, statements_in
from ..values import has_names
from .define import NOISE
from .keys import objections_to_numbers, personal_tasks
from .leaks import is_room_to_write, leaks
from .solutions import (
    Objections,
    Solutions,
    notebooks_in,
    plain_number,
    read_solutions,
    set_up_calls,
)
from .trial import Trial

EDITED = "has been edited since it was built. Move or delete it, then build again."


@dataclass
class Plan:
    """What it would take to bring a folder of exercises up to date."""

    out: Path
    to_write: dict[Path, bytes] = field(default_factory=dict)
    to_remove: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def carry_out(self) -> None:
        built = _data_files_in(self.out)
        for path in [*self.to_write, *self.to_remove]:
            if path.suffix == ".ipynb":
                refuse_to_overwrite_work(path)
            elif path.parent != self.out / "checks" and not (
                is_free(path) or digest_of(path) in built.get(path, ())
            ):
                raise GradingError(f"{path} {EDITED}")
        for path in self.to_remove:
            path.unlink()
        for path, content in self.to_write.items():
            write_whole(path, content)


def plan_build(solutions_folder: Path, out: Path, only: str | None = None) -> Plan:
    if out.resolve() == solutions_folder.resolve():
        raise GradingError("The exercises would overwrite the solutions. Choose another --out.")
    plan, paths = Plan(out), notebooks_in(solutions_folder, only)
    data: dict[Path, bytes] = {}
    vetted = list(map(_vetted, paths))
    if objections := [line for _, lines in vetted for line in lines]:
        raise GradingError("\n".join(objections))
    for solutions in (each for each, _ in vetted if each):
        assignment = solutions.assignment
        texts = {
            out / f"{assignment.name}.ipynb": nbformat.writes(exercise_notebook(solutions)) + "\n",
            out / "checks" / f"{assignment.name}.json": assignment.public().to_json(),
        }
        for path, text in texts.items():
            if not _equivalent(_stored(path), json.loads(text)):
                plan.to_write[path] = text.encode("utf-8", "replace")
        data |= {out / name: content for name, content in assignment.file_contents().items()}
        plan.notes += _notes(solutions)
    # Data first: if the build is cut short, the old checks still vouch for any old data.
    changed = {path: new for path, new in data.items() if digest_of(path) != digest(new)}
    plan.to_write = changed | plan.to_write
    # The folder is handed out whole, so a file that has become a secret must leave it.
    still_needed = {*data, *_data_files_in(out, apart_from={path.stem for path in paths})}
    plan.to_remove = [path for path in _data_files_in(out).keys() - still_needed if path.exists()]
    return plan


def _vetted(path: Path) -> tuple[Solutions | None, list[str]]:
    """Read a notebook, and give every reason not to hand it out."""
    try:
        solutions, lines = read_solutions(path), []
    except Objections as error:
        solutions, lines = error.solutions, error.lines
    except GradingError as error:
        return None, [str(error)]
    assignment, runs = solutions.assignment, not lines
    if runs:
        lines += [f"{path}, cell {cell}: {why}" for cell, why in solutions.broken_starters()]
    if found := leaks(solutions):
        lines.append("\n  ".join([f"{path} may give answers away.", *dict.fromkeys(found)]))
    for call in set_up_calls(assignment.cells):
        match call.args:
            case [ast.Constant(str(name))] if not assignment.goes_by(name):
                lines.append(
                    f'{path} asks for the checks of {name!r}. Write ll.exercises("{path.stem}").'
                )
    if values := [task for task in assignment.tasks if task.kind == "value"]:
        again = {task.id: task for task in Trial(assignment.cells, path.parent).tasks}
        lines += [
            f"{path}: the answer to {task.id} changes from one run to the next. "
            "Fix a seed, or widen its tolerance."
            for task in values
            if not task.accepts(again.get(task.id, task).visible[0].wanted, task.visible[0].wanted)
        ]
    if assignment.number_name and runs:
        lines += [f"{path}: {objection}" for objection in objections_to_numbers(assignment)]
    return solutions, lines


def cautions(assignment: Assignment) -> Iterator[str]:
    """Point out what an author seems to mean, but has not told the grader."""
    handed_out = [(n, c) for n, c in enumerate(assignment.cells, start=1) if c.role != "solution"]
    written = {task.id for task in assignment.written}
    code = "\n".join(statements_in(assignment.cells))
    for (number, cell), (_, below) in zip_longest(handed_out, handed_out[1:], fillvalue=(0, None)):
        if cell and is_room_to_write(cell) and not (below and below.task in written):
            yield (
                f"{assignment.name}, cell {number}, looks like room for a written answer. It earns "
                "nothing unless a # Task cell with ll.written_task follows it."
            )
        if cell and (found := plain_number(cell.source, code)):
            yield (
                f"{assignment.name}, cell {number}: everybody is marked as if {found[0]}. For "
                f"numbers of their own, write {found[1]} = ll.student_number({found[2]})."
            )


def _notes(solutions: Solutions) -> Iterator[str]:
    assignment = solutions.assignment
    yield from cautions(assignment)
    if assignment.number_name:
        ids = ", ".join(task.id for task in personal_tasks(assignment)) or "nothing"
        yield f"In {assignment.name}, each student has an answer of their own to {ids}."
    if assignment.marked:
        yield f"{assignment.name} is for marks: its values and choices go out with no answers."
    for task in assignment.tasks:
        if assignment.marked and has_names(task.form):
            yield f"Students will be told that `{task.name}` is {in_words(task.form)}."
        wanted = task.visible[0].wanted if task.kind == "value" else None
        if isinstance(wanted, float) and 0 < abs(wanted) < NOISE and not task.absolute:
            yield f"The answer to {task.id} is {wanted:.1e}. If that means 0, give absolute=1e-8."
    if assignment.files:
        yield f"Handed out with {assignment.name}: {', '.join(assignment.files)}."
    given = "\n".join(cell.source for cell in assignment.cells if cell.role == "given")
    for name in solutions.kept_back:
        if Path(name).name in given:
            yield (
                f"{assignment.name} mentions {name}, which is NOT handed out, as only the solution "
                f'reads it. If students need it, add FILE = "{name}" to a code cell that they get.'
            )
    if solutions.kept_back:
        yield f"Files kept back from {assignment.name}: {len(solutions.kept_back)}."


def _data_files_in(out: Path, apart_from: Collection[str] = ()) -> dict[Path, set[str]]:
    """The files that earlier builds copied, with their digests, as the checks list them."""
    found: dict[Path, set[str]] = {}
    for checks in (out / "checks").glob("*.json"):
        with contextlib.suppress(GradingError):  # damaged checks are simply built again
            files = {} if checks.stem in apart_from else Assignment.read(checks).files
            for name, known in files.items():
                found.setdefault(out / name, set()).add(known)
    return found


def exercise_notebook(solutions: Solutions) -> nbformat.NotebookNode:
    """Only sources are copied: an output or a cell's metadata could give an answer away."""
    cells: list[nbformat.NotebookNode] = []
    makers = {"code": v4.new_code_cell, "markdown": v4.new_markdown_cell, "raw": v4.new_raw_cell}
    for cell, stored in zip(solutions.assignment.cells, solutions.notebook.cells, strict=True):
        if cell.role != "solution":
            cells.append(makers[cell.kind](cell.handed_out, id=f"cell-{len(cells) + 1}"))
            if "attachments" in stored:
                cells[-1].attachments = stored.attachments
    label = {"format": FORMAT, "assignment": solutions.assignment.name, "as_built": _digest(cells)}
    return v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL, METADATA_KEY: label})


def refuse_to_overwrite_work(path: Path) -> None:
    """Somebody may have answered the exercises in place, and not in a work folder."""
    if not path.exists():
        return
    match _stored(path):
        case {"cells": cells, "metadata": {"lessons_lib": {"as_built": as_built}}} if (
            as_built == _digest(cells)
        ):
            return
    raise GradingError(f"{path} {EDITED}")


def _digest(cells: list[Any]) -> str:
    sources = ["".join(cell["source"]) for cell in cells]
    return hashlib.sha256(json.dumps(sources).encode()).hexdigest()[:16]


def _stored(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return None


def _equivalent(ours: Any, theirs: Any) -> bool:
    """Equal, but for the last digits of numbers, which differ from one machine to the next."""
    if isinstance(ours, dict) and isinstance(theirs, dict):
        return ours.keys() == theirs.keys() and all(
            _equivalent(ours[key], theirs[key]) for key in ours
        )
    if isinstance(ours, list) and isinstance(theirs, list):
        return len(ours) == len(theirs) and all(map(_equivalent, ours, theirs))
    if isinstance(ours, float) and isinstance(theirs, float):
        return str(ours) == str(theirs) or math.isclose(ours, theirs, rel_tol=1e-7, abs_tol=1e-10)
    return bool(ours == theirs)
