"""Worked solutions, as Markdown by task id.

A clone reads them from `solutions/`. A release has that folder's code and prose, but not its
hidden cases, in `exercises/worked/`, and only for the lessons that the instructor chose.
"""

import json
import re
from pathlib import Path

from .authoring.roles import MARKER, role_of
from .authoring.solutions import read_notebook
from .errors import GradingError
from .tasks import CHECKS, Assignment


def worked_solutions(checks: Path) -> dict[str, str]:
    """Those that go with this file of checks. There may be none."""
    handed_out = checks.parents[1] / "worked" / checks.name
    if handed_out.is_file():
        try:
            return dict(json.loads(handed_out.read_bytes()))
        except (ValueError, TypeError) as error:
            raise GradingError(f"The solutions in {handed_out} cannot be read: {error}") from None
    # Only the course's own checks: a `solutions` folder near someone's homework is not for them.
    source = CHECKS.parents[1] / "solutions" / f"{checks.stem}.ipynb"
    if checks.parent.resolve() == CHECKS.resolve() and source.is_file():
        return from_notebook(source, Assignment.read(checks))
    return {}


def from_notebook(path: Path, assignment: Assignment) -> dict[str, str]:
    """A task's solution is the solution cells since the last heading or task. Nothing is run."""
    worked: list[str] = []
    parts: list[str] = []
    for cell in read_notebook(path).cells:
        if role_of(cell) == "task":
            if not re.search(r"\bwritten_task\(", cell.source):  # its solution is for the marker
                worked.append("\n\n".join(parts))
            parts = []
        elif role_of(cell) == "solution" and cell.cell_type == "code":
            code = cell.source.lstrip()
            code = code.partition("\n")[2] if MARKER.match(code) else code
            parts.append(f"```python\n{code}\n```")
        elif role_of(cell) == "solution":
            parts.append(cell.source)
        elif cell.cell_type == "markdown" and cell.source.startswith("#"):
            parts = []
    if len(worked) != len(assignment.tasks):
        raise GradingError(f"{path} has changed since its checks were made. Run `lessons build`.")
    return {task.id: text for task, text in zip(assignment.tasks, worked, strict=True) if text}
