"""Make up submissions, starting from the course's own solutions."""

import json
from functools import cache
from pathlib import Path

from lessons_lib.grading.authoring.solutions import read_solutions, role_of
from lessons_lib.grading.notebooks import mentions

SOLUTIONS = Path(__file__).resolve().parent.parent / "solutions"
NAMES = sorted(path.stem for path in SOLUTIONS.glob("*.ipynb"))
FIRST = "01_odds_and_logit"


@cache
def solutions_for(name=FIRST):
    return read_solutions(SOLUTIONS / f"{name}.ipynb")


def answered(name=FIRST, **instead):
    """The code cells of a finished exercise notebook. `instead` replaces answers by name:
    with other code, with a list of cells, or with None to leave the starter as it was."""
    solutions = solutions_for(name)
    tasks, cells, starter = iter(solutions.assignment.tasks), [], None
    task = next(tasks)
    for cell in solutions.notebook.cells:
        if cell.cell_type != "code":
            continue
        if role_of(cell) == "task":
            cells.append(f'check("{task.id}")')
            task = next(tasks, task)
        elif role_of(cell) == "solution":
            answer = instead.get(task.name, cell.source.partition("\n")[2])
            cells += answer if isinstance(answer, list) else [answer or starter]
        elif mentions(cell.source, task):
            starter = cell.source
        else:
            cells.append(cell.source)
    return cells


def blank(name=FIRST):
    return answered(name, **{task.name: None for task in solutions_for(name).assignment.tasks})


def as_file(cells, metadata=None):
    code = [
        {
            "cell_type": "code",
            "id": f"c{n}",
            "source": source,
            "metadata": {},
            "outputs": [],
            "execution_count": None,
        }
        for n, source in enumerate(cells)
    ]
    return json.dumps(
        {"cells": code, "metadata": metadata or {}, "nbformat": 4, "nbformat_minor": 5}
    ).encode()
