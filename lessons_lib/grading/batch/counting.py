"""Which of a student's notebooks count, and which need a person to look."""

from collections.abc import Sequence

from .grade import Result


def counts(result: Result, theirs: Sequence[Result]) -> bool:
    """The best notebook for each assignment counts, unless it only came along with other work."""
    return (
        bool(result.verdicts)
        and result is best(versions(result, theirs))
        and not _came_along(result, theirs)
    )


def best(results: Sequence[Result]) -> Result | None:
    return max(results, key=lambda each: -1 if each.score is None else each.score, default=None)


def versions(result: Result, theirs: Sequence[Result]) -> list[Result]:
    return [each for each in theirs if result.assignment and each.assignment is result.assignment]


def notes(result: Result, theirs: Sequence[Result]) -> list[str]:
    """What a grader should know about this row. An ordinary row has nothing."""
    if _came_along(result, theirs):
        return []
    found = [] if result.verdicts else list(result.problems)
    if (rivals := sum(not _came_along(each, theirs) for each in versions(result, theirs))) > 1:
        verdict = (
            "It scores highest" if counts(result, theirs) else "Another scores as well or better"
        )
        found.append(f"One of {rivals} notebooks for this assignment. {verdict}.")
    if result.submission.late:
        found.append("Handed in late.")
    others = [
        name for name in result.submission.beside if name.endswith(".py") or not result.verdicts
    ]
    if others:
        found.append(f"Also handed in, and not run: {', '.join(others[:5])}.")
    if any(verdict.cause == "stopped on other inputs" for verdict in result.verdicts):
        found.append("A task was stopped on its hidden cases. A higher limit might let it finish.")
    return found


def _came_along(result: Result, theirs: Sequence[Result]) -> bool:
    """Whoever hands in a whole work folder includes the lessons, and exercises not yet begun."""
    is_a_lesson = result.status == "wrong file" and "/notebooks/" in result.submission.file
    untouched = bool(result.verdicts) and not _attempted(result)
    return (is_a_lesson or untouched) and any(map(_attempted, theirs))


def _attempted(result: Result) -> bool:
    return any(verdict.state != "not attempted" for verdict in result.verdicts)
