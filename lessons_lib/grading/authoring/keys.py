"""Make one student's answer key, by running the solution with their number."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

from ..dependence import affected_by
from ..errors import GradingError
from ..personal import Given, numbers_given, with_seed
from ..tasks import Assignment, Task, statements_in
from ..values import agree
from .define import Definition
from .trial import Trial

TRIAL_NUMBERS = [Given(str(n), n) for n in range(20_270_001, 20_330_000, 7919)]


def key_for(assignment: Assignment, given: Given) -> Assignment:
    """Give the assignment as it is for the student with this number."""
    cells = [
        replace(cell, statements=[with_seed(each, given.seed) for each in cell.statements])
        for cell in assignment.cells
    ]
    trial = Trial(cells, assignment.folder)
    found = {e.task.id: e.task for e in trial.described.values() if isinstance(e, Definition)}
    with_tasks = {place for place, cell in enumerate(cells, start=1) if cell.role == "task"}
    # A function keeps the cases that `check` uses.
    tasks = [task if task.kind == "function" else found.get(task.id) for task in assignment.tasks]
    faults = [f"cell {cell}: {why}" for cell, why in trial.objections() if cell not in with_tasks]
    if faults or None in tasks:
        faults += [f"cell {cell}: {why}" for cell, why in trial.objections()] or ["a task."]
        raise GradingError(f"The solution fails for the number {given.number}, in {faults[0]}")
    provided = [with_seed(source, given.seed) for source in assignment.provided]
    return replace(assignment, tasks=list(filter(None, tasks)), provided=provided, cells=cells)


def example_number(assignment: Assignment) -> str:
    """Give the number that the solution notebook itself uses."""
    return numbers_given(statements_in(assignment.cells), assignment.number_name)[0].number


def personal_tasks(assignment: Assignment) -> list[Task]:
    """List the tasks whose answers depend on the student's number."""
    names = _worked_out_from_number(assignment)
    # After np.random.seed(SID) the text does not show it, but other numbers give other answers.
    for given in TRIAL_NUMBERS:
        with contextlib.suppress(GradingError):
            pairs = zip(assignment.tasks, key_for(assignment, given).tasks, strict=True)
            names |= {a.name for a, b in pairs if (a.answer, a.visible) != (b.answer, b.visible)}
    return [task for task in assignment.tasks if task.name in names]


def _worked_out_from_number(assignment: Assignment) -> set[str]:
    code = statements_in(assignment.cells, "given", "solution")
    return affected_by([assignment.number_name], code)


def objections_to_numbers(assignment: Assignment) -> Iterator[str]:
    """Try a few numbers, and say what would go wrong for students who had them."""
    if not assignment.marked:
        yield "with numbers of their own, `check` cannot know the answers. Give it marked=True."
    personal = _worked_out_from_number(assignment)
    for task in assignment.tasks:
        if task.kind == "function" and task.name in personal:
            yield (
                f"`{task.name}` reads each student's own data, so `check` could not judge it. "
                "Pass the data in as an argument."
            )
    try:
        keys = [key_for(assignment, number) for number in TRIAL_NUMBERS]
    except GradingError as error:
        yield str(error)
        return
    for task, *others in zip(assignment.tasks, *(key.tasks for key in keys), strict=True):
        if not all(agree(task.form, other.form, 0) for other in others):
            yield f"the answer to {task.id} has another size or other names for some students."
