"""Read a solution notebook, and collect its tasks and its files."""

import ast
import contextlib
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import nbformat

from ...files import digest
from .. import notebooks
from ..errors import GradingError
from ..notebooks import mentions
from ..personal import CALL, numbers_given, without_number
from ..tasks import Assignment, Cell, WrittenTask, full_name, statements_in
from .data_files import modules_imported_by
from .define import Definition
from .magics import statements_of, with_dots
from .roles import role_of
from .trial import Binding, Trial

ASKS_FOR_NUMBER = re.compile(r"\byour (?:own )?student[ -](?:number|id)\b", re.IGNORECASE)
OWN_NUMBER = re.compile(
    r"^(SID|(?:student|my)_?(?:id|no|num|number)) *= *(\d+)(?= *(?:#|$))", re.I | re.M
)


@dataclass(frozen=True)
class Solutions:
    notebook: nbformat.NotebookNode
    assignment: Assignment
    definitions: list[Definition]
    given: list[Binding]
    kept_back: list[str]  # the files that only the solutions read
    broken_starters: Callable[[], Iterator[tuple[int, str]]]  # it runs code, so only a build asks

    @property
    def imports(self) -> set[str]:
        """The modules that its code, and the modules that go with it, ask for."""
        sources = statements_in(self.assignment.cells)
        sources += self.modules.values()
        return {module for source in sources for module in modules_imported_by(source)}

    @property
    def modules(self) -> dict[str, str]:
        """The Python files that are handed out with it."""
        files = self.assignment.file_contents().items()
        return {
            name: code.decode("utf-8-sig", "replace")
            for name, code in files
            if name.endswith(".py")
        }


class Objections(GradingError):
    """All that is wrong with a solution notebook, with what could be made of it even so."""

    def __init__(self, lines: list[str], solutions: Solutions) -> None:
        super().__init__("\n".join(lines))
        self.lines, self.solutions = lines, solutions


def read_folder(folder: Path, only: str | None = None) -> list[Solutions]:
    return list(map(read_solutions, notebooks_in(folder, only)))


def code_of_others(folder: Path, apart_from: Collection[str]) -> dict[str, str]:
    """Give the code of the other notebooks in the folder, by name. Nothing is run."""
    found = {}
    for path in (each for each in notebooks_in(folder) if each.stem not in apart_from):
        with contextlib.suppress(GradingError):
            found[path.stem] = "\n".join(notebooks.read_notebook(path.read_bytes()).code)
    return found


def notebooks_in(folder: Path, only: str | None = None) -> list[Path]:
    paths = {path.stem: path for path in sorted(folder.glob("*.ipynb"))}
    if not paths:
        raise GradingError(
            f"There are no solution notebooks in {folder}. They come with a clone of the course, "
            "not with the installed package: name their folder with --solutions."
        )
    try:
        return list(paths.values()) if only is None else [paths[full_name(only, paths)]]
    except GradingError as error:
        raise GradingError(f"{error} If it is not in {folder}, give --solutions.") from None


def read_notebook(path: Path) -> nbformat.NotebookNode:
    try:
        return nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise GradingError(f"{path} is not a readable notebook: {error}") from None


def read_solutions(path: Path) -> Solutions:
    """Run the notebook's code, here and now, in the notebook's own folder."""
    notebook, faults = read_notebook(path), []
    cells: list[Cell] = []
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    for number, cell in enumerate(notebook.cells, start=1):
        is_code, role = cell.cell_type == "code", role_of(cell)
        source = (
            _with_number_asked(cell.source, cells, code)
            if is_code and role == "given"
            else cell.source
        )
        statements, error = statements_of(source) if is_code else ([], None)
        if error and role == "given" and not (filled := statements_of(with_dots(source)))[1]:
            statements, error = filled
        cells.append(Cell(cell.cell_type, role, source, statements=statements))
        faults += [(number, error)] if error else []
    trial = Trial(cells, path.parent)
    lines = [f"{path}, cell {n}: {why}" for n, why in sorted([*faults, *trial.objections()])]
    assignment, objections = _assignment(path, trial)
    if not (lines or trial.described):
        objections.append("needs at least one task.")
    lines += [f"{path} {objection}" for objection in objections]

    reads = trial.reads
    kept_back = sorted(reads.files_among(reads.by_anyone) - set(assignment.files))
    definitions = [each for each in trial.described.values() if isinstance(each, Definition)]
    solutions = Solutions(
        notebook, assignment, definitions, trial.given, kept_back, trial.broken_starters
    )
    if lines:
        raise Objections(lines, solutions)
    return solutions


def set_up_calls(cells: list[Cell]) -> Iterator[ast.Call]:
    """Each `ll.exercises(...)` in the notebook."""
    for statement in statements_in(cells):
        for node in ast.walk(ast.parse(statement)):
            if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] == "exercises":
                yield node


def plain_number(source: str, code: str) -> re.Match[str] | None:
    """Find a line such as `SID = 1000`, if the notebook's `code` draws data from it."""
    found = OWN_NUMBER.search(source)
    draws = found and re.search(rf"(?i:seed|rng|random).*\b{found[1]}\b|\b{found[1]} *%", code)
    return found if draws and not CALL.search(code) else None


def _with_number_asked(source: str, above: list[Cell], code: str) -> str:
    """Take `SID = 1000` for a student's number, if marked work asks them to put theirs there."""
    is_asked = ASKS_FOR_NUMBER.search(f"{above[-1].source if above else ''} {source}")
    is_marked = "marked=True" in code and "lessons_lib as ll" in code
    if is_asked and is_marked and (found := plain_number(source, code)):
        return source.replace(found[0], f"{found[1]} = ll.student_number({found[2]})", 1)
    return source


def _assignment(path: Path, trial: Trial) -> tuple[Assignment, list[str]]:
    """Put the assignment together, and say what is wrong with it as a whole."""
    tasks, reads, objections = trial.tasks, trial.reads, []
    ids = {n: (e.task if isinstance(e, Definition) else e).id for n, e in trial.described.items()}
    cells = [replace(cell, task=ids.get(n, "")) for n, cell in enumerate(trial.cells, start=1)]
    for names in (ids.values(), [task.name for task in tasks]):
        twice = [name for name, count in Counter(names).items() if count > 1]
        objections += [f"has two tasks with the same id or name, {name!r}." for name in twice]

    given = [cell for cell in cells if cell.role == "given"]
    code = [cell.source for cell in given if cell.kind == "code"]
    provided = [source for source in code if not any(mentions(source, task) for task in tasks)]
    files = reads.for_students(given) | reads.named_by(c for task in tasks for c in task.visible)
    hidden = reads.named_by(case for task in tasks for case in task.hidden) - files
    objections += [
        f"needs {name}, which cannot be handed out from there. Put it beside the notebook, or in "
        "a folder such as `data` beside it."
        for name in sorted(files | hidden)
        if name.startswith(("../", "checks/", "worked/"))
    ]
    settings = [each for call in set_up_calls(cells) for each in call.keywords]
    marked = {ast.unparse(each.value) for each in settings if each.arg == "marked"}
    if marked - {"True", "False"}:
        objections.append("must say `marked=True` or `marked=False`, in those words.")
    asking = list(filter(CALL.search, statements_in(given)))
    if any("def student_number(" in cell.source for cell in cells):  # the author's own
        asking = []
    name = asking[0].partition("=")[0].strip() if asking else ""
    if asking and not (len(asking) == 1 and numbers_given(asking, name)):
        name = ""
        objections.append("must ask for the number once, like `SID = ll.student_number(1000)`.")
    if name:
        cells = [replace(e, source=without_number(e.source)) if e.statements else e for e in cells]

    def digests(names: set[str]) -> dict[str, str]:
        return {name: digest((reads.folder / name).read_bytes()) for name in sorted(names)}

    assignment = Assignment(
        *(path.stem, tasks, provided, "True" in marked, digests(files), digests(hidden)),
        folder=reads.folder,
        written=[each for each in trial.described.values() if isinstance(each, WrittenTask)],
        cells=cells,
        number_name=name,
    )
    return assignment, objections
