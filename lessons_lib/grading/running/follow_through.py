"""Charge a slip once: give a task its points if it is right, given the earlier solutions."""

from collections.abc import Callable, Hashable
from dataclasses import replace

from ..dependence import affected_by, names_in
from ..tasks import Assignment, Task, statements_in
from ..verdicts import Verdict, followed_through
from .run import History, Marks, Supplied


def with_follow_through(
    marks: Marks,
    assignment: Assignment,
    history: History,
    run_again: Callable[[list[Task], Supplied], list[Verdict] | None],
) -> Marks:
    """Run the notebook again only where its text shows that a wrong answer uses an earlier slip."""
    statements = list(history.statements.values())
    verdicts = {verdict.task: verdict for verdict in marks.verdicts}
    slips: Supplied = {}  # the answers so far that are wrong, or right but rounded
    tried = 0  # how many of those were replaced last time

    def slips_used_by(task: Task) -> list[Task]:
        used = [
            slip for slip, names in slips.values() if task.name in affected_by(names, statements)
        ]
        is_untouched = all(verdicts[slip.id].state == "not attempted" for slip in used)
        return [] if is_untouched and _is_as_given(task, statements, assignment) else used

    for place, task in enumerate(assignment.tasks):
        wrong = [each for each in assignment.tasks[place:] if verdicts[each.id].state != "correct"]
        if task in wrong and len(slips) > tried and slips_used_by(task):
            later, tried = list(filter(slips_used_by, wrong)), len(slips)
            if (again := run_again(later, slips)) is None:
                marks.doubts.append(f"{task.id} may be wrong only because of an earlier answer.")
                break
            for each, verdict in zip(later, again, strict=True):
                if verdict.state == "correct":
                    verdicts[each.id] = followed_through(each, slips_used_by(each))
        if task.kind != "choice" and verdicts[task.id].state != "correct":
            slips[task.id] = task, [task.name, *_helpers_of(task, assignment)]
        elif task.id in history.inexact:
            slips[task.id] = task, [task.name]
    return replace(marks, verdicts=list(verdicts.values()))


def faults_apart_from(supplied: Supplied, history: History) -> dict[Hashable, str]:
    """List the statements that hung or crashed for reasons of their own, and would again."""
    names = {name for _, some in supplied.values() for name in some}
    spoilt = names | affected_by(names, history.statements.values())
    return {
        (position, again): history.faults[position, again]
        for position, statement in history.statements.items()
        for again in (False, True)
        if (position, again) in history.faults and not names_in(statement).read & spoilt
    }


def _helpers_of(task: Task, assignment: Assignment) -> list[str]:
    """List what else a task has students write: a starter names it, and its solution uses it."""
    cells = assignment.cells[: [cell.task for cell in assignment.cells].index(task.id)]
    while cells and cells[-1].role == "task":  # several tasks may share a solution
        cells = cells[:-1]
    start = max((place + 1 for place, cell in enumerate(cells) if cell.role == "task"), default=0)
    starter, solution = (statements_in(cells[start:], role) for role in ("given", "solution"))
    given, solved = (
        {name for found in map(names_in, code) for name in found.changed - found.imported}
        for code in (starter, solution)
    )
    names = given & solved - {each.name for each in assignment.tasks}
    return sorted(name for name in names if task.name in affected_by([name], starter + solution))


def _is_as_given(task: Task, statements: list[str], assignment: Assignment) -> bool:
    """Did the student write none of the code that sets it?"""
    given = statements_in(assignment.cells, "given")
    return all(each in given for each in statements if task.name in names_in(each).changed)
