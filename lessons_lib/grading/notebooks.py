"""Read a submitted notebook, however it was saved, and work out which assignment it answers."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .errors import GradingError
from .tasks import Assignment, Task

METADATA_KEY = "lessons_lib"
KERNEL = {"name": "python3", "display_name": "Python 3 (ipykernel)", "language": "python"}


@dataclass(frozen=True)
class Notebook:
    code: list[str]  # the source of each code cell
    label: object  # the assignment that its metadata names, if any
    cells: list[dict[str, Any]] = field(default_factory=list)  # all of them, as they were stored

    @property
    def set_up_for(self) -> list[str]:
        """The assignments whose checks its code asks for."""
        return re.findall(r"""exercises\(\s*["']([^"']+)["']""", "\n".join(self.code))

    @property
    def claims(self) -> list[str]:
        return self.set_up_for + ([self.label] if isinstance(self.label, str) else [])


class Evidence(NamedTuple):
    """That a notebook answers an assignment. The strongest kind comes first."""

    half_answered: bool
    set_up: bool
    claimed: bool
    checked: bool
    share_answered: float
    number_answered: int
    answered: list[str]


def read_notebook(content: bytes) -> Notebook:
    """Read it leniently. A notebook that Jupyter would reject is still somebody's work."""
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
            return Notebook(sources, label, stored["cells"])
    return Notebook(sources, None, stored["cells"])


def _parse(content: bytes) -> Any:
    try:
        return json.loads(content, strict=False)  # recognises UTF-8, its byte-order mark and UTF-16
    except UnicodeDecodeError:
        return json.loads(content.decode("cp1252", errors="replace"), strict=False)


def mentions(source: str, task: Task) -> bool:
    """Does this code define the task's function or variable?"""
    name = re.escape(task.name)
    defined = rf"def[ \t]+{name}\b|from[ \t]+\S+[ \t]+import\b.*\b{name}\b"
    assigned = rf"\(?(\w+, *)*{name}(, *\w+)*\)?[ \t]*(:[^=\n]+)?=(?!=)"
    return bool(re.search(rf"^[ \t]*({defined}|{assigned})", source, re.MULTILINE))


def checks(source: str, task: Task) -> bool:
    """Does this code call the task's check?"""
    return bool(re.search(rf"check\(\W*{re.escape(task.id)}['\"\s)]", source))


def recognise(notebook: Notebook, assignments: Iterable[Assignment]) -> Assignment:
    return recognise_all(notebook, list(assignments))[0]


def recognise_all(notebook: Notebook, assignments: list[Assignment]) -> list[Assignment]:
    """Go by the answers that the notebook holds, and by what it says. Never by its file name.

    The likeliest comes first. There are more if several were pasted into one notebook, but not
    just because two assignments have a name in common.
    """
    weighed = [(_evidence(notebook, each), each) for each in assignments]
    ranked = [(found, each) for found, each in weighed if found.half_answered or found.claimed]
    ranked.sort(key=lambda pair: pair[0], reverse=True)
    if not ranked:
        wanted = (
            f"the exercises for {assignments[0].name}"
            if len(assignments) == 1
            else "one of the exercise notebooks"
        )
        raise GradingError(f"This notebook is not {wanted}. Is it the lesson itself?")
    best, first = ranked[0]
    if not best.claimed:
        for evidence, other in ranked[1:]:
            if evidence.claimed and set(best.answered) <= set(evidence.answered):
                first = other
                break
            if evidence == best:
                raise GradingError(
                    f"This could be {first.name} or {other.name}, whose tasks have the same "
                    "names. Grade with --assignment to say which."
                )
    found = [first]
    for evidence, other in ranked:
        taken = {task.name for each in found for task in each.tasks}
        taken |= {task.name for task in other.tasks if mentions("\n".join(first.provided), task)}
        has_its_own = 2 * len(set(evidence.answered) - taken) >= max(1, len(other.tasks))
        if other is not first and (has_its_own or (evidence.half_answered and evidence.set_up)):
            found.append(other)
    return found


def _evidence(notebook: Notebook, assignment: Assignment) -> Evidence:
    code, tasks = "\n".join(notebook.code), assignment.tasks
    answered = sorted(task.name for task in tasks if mentions(code, task))
    return Evidence(
        2 * len(answered) >= max(1, len(tasks)),
        any(map(assignment.goes_by, notebook.set_up_for)),
        any(map(assignment.goes_by, notebook.claims)),
        any(checks(code, task) for task in tasks),
        len(answered) / max(1, len(tasks)),
        len(answered),
        answered,
    )
