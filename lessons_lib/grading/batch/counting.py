"""Which of a student's notebooks count, and which need a person to look."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from ..diagnosis import NEAR_MISS
from .results import Result

STRAY_SHARE = 0.1  # of a class, who may hand in another week's work or another version


def counts(result: Result, theirs: Sequence[Result]) -> bool:
    """The best notebook for each assignment counts, unless it only came along with other work."""
    return (
        result.score is not None
        and result is best(versions(result, theirs))
        and not _came_along(result, theirs)
    )


def counted(results: Sequence[Result]) -> list[Result]:
    """Those of a whole class that count."""
    students = defaultdict(list)
    for result in results:
        students[result.submission.who].append(result)
    return [each for each in results if counts(each, students[each.submission.who])]


def best(results: Sequence[Result]) -> Result | None:
    def rank(result: Result) -> list[float]:
        return [-math.inf if each is None else each for each in (result.score, result.sum_of_parts)]

    return max(results, key=rank, default=None)


def versions(result: Result, theirs: Sequence[Result]) -> list[Result]:
    return [each for each in theirs if result.assignment and each.assignment is result.assignment]


def versions_among(results: Sequence[Result], shared: Collection[str] = ()) -> list[list[str]]:
    """Group the assignments that have marks, so that versions A and B of one are together.

    Versions have the same tasks, and hardly anybody does both. Those in `shared` are versions too,
    whatever their tasks.
    """
    takers, by_tasks = defaultdict(set), defaultdict(set)
    for each in counted(results):
        if assignment := each.assignment:
            takers[assignment.name].add(each.submission.who)
            tasks = [(task.id, task.name, task.points) for task in assignment.tasks]
            tasks += [(task.id, "", task.points) for task in assignment.written]
            by_tasks["" if assignment.name in shared else repr(tasks)].add(assignment.name)
    groups = []
    for tasks_text, names in by_tasks.items():
        students = len(set().union(*(takers[name] for name in names)))
        repeats = sum(len(takers[name]) for name in names) - students
        are_versions = repeats <= STRAY_SHARE * students or not tasks_text
        groups += [sorted(names)] if are_versions else [[name] for name in names]
    return sorted(groups)


def notes(result: Result, theirs: Sequence[Result]) -> list[str]:
    """What a grader should know about this row. An ordinary row has nothing."""
    if _came_along(result, theirs):
        return []
    found = [] if result.is_graded else list(result.problems)
    if (rivals := sum(not _came_along(each, theirs) for each in versions(result, theirs))) > 1:
        verdict = (
            "It scores highest" if counts(result, theirs) else "Another scores as well or better"
        )
        found.append(f"One of {rivals} notebooks for this assignment. {verdict}.")
    if result.submission.late:
        found.append("Handed in late.")
    if result.submission.beside and not result.is_graded:
        found.append(f"Also handed in: {', '.join(result.submission.beside[:5])}.")
    if lacking := result.marks.lacking:
        found.append(
            f"Marks were lost, and it could not find {', '.join(lacking[:5])}. "
            "If that should be here, supply it and grade again."
        )
    return [*found, *result.marks.doubts, *_marks_to_review(result)]


def _marks_to_review(result: Result) -> Iterator[str]:
    for part in result.parts:
        if part.is_entered and part.automatic is not None and (part.score or 0) < part.automatic:
            yield f"You gave {part.score:g} for {part.id}, below its automatic {part.automatic:g}."
        if not part.is_entered and part.verdict and part.verdict.cause == NEAR_MISS:
            shown = part.verdict.evidence
            given = shown.get("You gave") or shown.get("Came back") or "on hidden inputs"
            yield f"{part.id} is a near miss, perhaps from rounding: {given}."
    total, parts = result.entered.scores.get(""), result.sum_of_parts
    if total is not None and parts is not None and total < parts - 1e-9:
        yield f"You gave a total of {total:g}, below the {parts:g} that its parts come to."


def _came_along(result: Result, theirs: Sequence[Result]) -> bool:
    """Whoever hands in a whole work folder includes the lessons, and exercises not yet begun."""
    is_a_lesson = result.status == "wrong file" and result.submission.is_among_lessons
    untouched = result.is_graded and not _attempted(result)
    was_wanted = result.entered.scores and not any(map(_attempted, versions(result, theirs)))
    return (is_a_lesson or untouched) and not was_wanted and any(map(_attempted, theirs))


def _attempted(result: Result) -> bool:
    return bool(result.written) or any(v.state != "not attempted" for v in result.verdicts)
