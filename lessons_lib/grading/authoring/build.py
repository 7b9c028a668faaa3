"""Make the students' notebook and checks from a solution notebook."""

import hashlib
import json
import math
from pathlib import Path
from typing import Any

import nbformat
from nbformat import v4

from ...files import write_whole
from ..errors import GradingError
from ..notebooks import METADATA_KEY
from ..tasks import FORMAT
from .solutions import Solutions, read_folder, role_of


def outdated_in(solutions_folder: Path, out: Path) -> dict[Path, str]:
    """The files in `out` that are missing or stale, each with what it should hold."""
    if out.resolve() == solutions_folder.resolve():
        raise GradingError("The exercises would overwrite the solutions. Choose another --out.")
    wanted = {}
    for solutions in read_folder(solutions_folder):
        name = solutions.assignment.name
        wanted[out / f"{name}.ipynb"] = nbformat.writes(exercise_notebook(solutions)) + "\n"
        wanted[out / "checks" / f"{name}.json"] = solutions.assignment.public().to_json()
    return {
        path: text
        for path, text in wanted.items()
        if not _equivalent(_stored(path), json.loads(text))
    }


def write_exercises(files: dict[Path, str]) -> None:
    for path in files:
        refuse_to_overwrite_work(path)
    for path, text in files.items():
        write_whole(path, text)


def exercise_notebook(solutions: Solutions) -> nbformat.NotebookNode:
    """Only sources are copied: an output or a cell's metadata could give an answer away."""
    tasks = iter(solutions.assignment.tasks)
    cells: list[nbformat.NotebookNode] = []
    makers = {"code": v4.new_code_cell, "markdown": v4.new_markdown_cell, "raw": v4.new_raw_cell}
    for cell in solutions.notebook.cells:
        if role_of(cell) != "solution":
            source = f'check("{next(tasks).id}")' if role_of(cell) == "task" else cell.source
            cells.append(makers[cell.cell_type](source, id=f"cell-{len(cells) + 1}"))
            if "attachments" in cell:
                cells[-1].attachments = cell.attachments
    label = {"format": FORMAT, "assignment": solutions.assignment.name, "as_built": _digest(cells)}
    kernel = {"name": "python3", "display_name": "Python 3 (ipykernel)", "language": "python"}
    return v4.new_notebook(cells=cells, metadata={"kernelspec": kernel, METADATA_KEY: label})


def refuse_to_overwrite_work(path: Path) -> None:
    """Somebody may have answered the exercises in place, and not in a work folder."""
    if path.suffix != ".ipynb" or not path.exists():
        return
    match _stored(path):
        case {"cells": cells, "metadata": {"lessons_lib": {"as_built": digest}}} if (
            digest == _digest(cells)
        ):
            return
    raise GradingError(
        f"{path} has been edited since it was built. Move or delete it, then build again."
    )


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
