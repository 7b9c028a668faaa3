"""Note what shows only when students are set side by side, or beside the roster."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..personal import student_number
from .counting import counted
from .layout import some_of
from .likeness import alike
from .platforms import MOODLE
from .results import Result
from .roster import Roster
from .submissions import Submission


def with_likenesses(results: Sequence[Result]) -> list[Result]:
    """Add a note to each notebook that is too like another student's."""
    classes = defaultdict(list)
    for result in counted(results):
        if result.assignment:
            classes[result.assignment.name].append(result)
    partners: dict[int, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for work in classes.values():
        for first, second, shared in alike([each.traits for each in work], len(work[0].parts)):
            one, other = work[first], work[second]
            if not _are_one_group(one.submission, other.submission):
                partners[id(one)][", ".join(shared)].append(other.submission.label)
                partners[id(other)][", ".join(shared)].append(one.submission.label)

    def noted(result: Result) -> Result:
        notes = [
            f"Identical to {some_of(names)} in: {shared}."
            for shared, names in list(partners[id(result)].items())[:3]
        ]
        advice = "That is too unusual for chance, but proves nothing, and no mark was changed."
        return result.with_doubts(*notes, advice) if notes else result

    return list(map(noted, results))


def with_numbers_checked(
    results: Sequence[Result], roster: Roster | None
) -> tuple[list[Result], list[str]]:
    """Hold back work done with somebody else's number. Also say if numbers went unchecked."""
    numbered = [result for result in results if result.number]
    rows = roster.rows_of_all([each.submission for each in results]) if roster else {}
    is_theirs = {
        id(result): any(person.has_number(result.number) for person in people)
        for result in numbered
        if (people := [each for each in rows.get(result.submission.who, []) if each.numbers])
    }
    if len(is_theirs) > 2 and not any(is_theirs.values()):
        is_theirs = {}  # the roster's numbers are of another kind
    users = defaultdict(list)
    for result in numbered:
        users[student_number(result.number)].append(result.submission)

    def doubts(result: Result) -> Iterator[str]:
        who, number = result.submission, result.number
        if roster and id(result) in is_theirs:
            owners = [str(person) for person in roster.people if person.has_number(number)]
            whose = f"is that of {owners[0]}" if owners else "is not theirs"
            yield f"It uses the number {number}, which in the roster {whose}."
        elif others := {
            each.label
            for each in users[student_number(number)]
            if each.who != who.who and not _are_one_group(each, who)
        }:
            yield f"It uses the number {number}, as does {some_of(sorted(others))}."

    def checked(result: Result) -> Result:
        found = list(doubts(result)) if result.number and not is_theirs.get(id(result)) else []
        return replace(result.with_doubts(*found), is_held=True) if found else result

    unchecked = sorted({each.submission.label for each in numbered if id(each) not in is_theirs})
    line = (
        f"Student numbers that no roster could confirm: {len(unchecked)} ({some_of(unchecked)}). "
        "Give --roster a file that has their names and numbers."
    )
    return list(map(checked, results)), [line] * bool(unchecked)


def _are_one_group(one: Submission, other: Submission) -> bool:
    """Moodle gives each member a copy of the group's work, with the group's name in front."""
    groups = {each.prefix.partition(each.student)[0] for each in (one, other)}
    return one.platform is MOODLE and len(groups) == 1 and all(groups)
