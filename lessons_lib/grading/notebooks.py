"""Read a submitted notebook, however it was saved, and work out which assignment it answers."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .errors import GradingError
from .tasks import Assignment, Task

METADATA_KEY = "lessons_lib"


@dataclass(frozen=True)
class Notebook:
    code: list[str]  # the source of each code cell
    label: object  # the assignment that its metadata names, if any


def read_notebook(content: bytes) -> Notebook:
    """Take only the code. A notebook that Jupyter would reject is still somebody's work."""
    if not content.strip():
        raise GradingError("The file is empty.")
    try:
        stored = _parse(content)
        sources = [
            "".join(cell.get("source") or "")
            for cell in stored["cells"]
            if cell.get("cell_type") == "code"
        ]
    except (ValueError, RecursionError):
        if b"<<<<<<<" in content:
            raise GradingError("The file holds an unresolved git merge conflict.") from None
        if b'"cells"' in content:
            raise GradingError(
                "The notebook is damaged or was cut short: it is not valid JSON."
            ) from None
        raise GradingError("The file is not a Jupyter notebook.") from None
    except (KeyError, TypeError, AttributeError):
        raise GradingError("The file is JSON, but does not hold the cells of a notebook.") from None
    match stored:
        case {"metadata": {"lessons_lib": {"assignment": label}}}:
            return Notebook(sources, label)
    return Notebook(sources, None)


def _parse(content: bytes) -> Any:
    try:
        return json.loads(content, strict=False)  # recognises UTF-8, its byte-order mark and UTF-16
    except UnicodeDecodeError:
        return json.loads(content.decode("cp1252", errors="replace"), strict=False)


def mentions(source: str, task: Task) -> bool:
    """Does this code define the task's function or variable?"""
    name = re.escape(task.name)
    return bool(re.search(rf"^[ \t]*(def[ \t]+{name}\b|{name}[ \t]*=)", source, re.MULTILINE))


def recognise(notebook: Notebook, assignments: Iterable[Assignment]) -> Assignment:
    return recognise_all(notebook, list(assignments))[0]


def recognise_all(notebook: Notebook, assignments: list[Assignment]) -> list[Assignment]:
    """Go by the answers that the notebook holds, and then by its label. Never by its file name.

    The likeliest comes first. There are more if several were pasted into one notebook.
    """
    code = "\n".join(notebook.code)
    candidates = []
    for assignment in assignments:
        share = sum(mentions(code, task) for task in assignment.tasks) / len(assignment.tasks)
        labelled = notebook.label == assignment.name or f'exercises("{assignment.name}")' in code
        if labelled or share >= 0.5:
            candidates.append((share, labelled, assignment))
    if not candidates:
        wanted = (
            f"the exercises for {assignments[0].name}"
            if len(assignments) == 1
            else "one of the exercise notebooks"
        )
        raise GradingError(f"This notebook is not {wanted}. Is it the lesson itself?")
    first, *others = sorted(candidates, key=lambda candidate: candidate[:2], reverse=True)
    return [first[2], *(assignment for share, _, assignment in others if share >= 0.5)]
