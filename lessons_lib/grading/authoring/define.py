"""Describe a task. These calls go in the `# Task` cells of a solution notebook."""

import inspect
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import pandas as pd

from ..attempts import attempt
from ..errors import GradingError
from ..forms import form_of, is_blank, is_opaque
from ..tasks import (
    Case,
    KnownMistake,
    Outcome,
    Rules,
    Task,
    WrittenTask,
    chosen_letters,
    seal,
    veil,
)
from ..values import agree, describe, has_names, leaves, mapped, pack, parts, plain, without_names
from ..verdicts import judge_function, judge_value

NOISE = 1e-12


@dataclass(frozen=True)
class Mistake:
    """A wrong version of the function, and what to tell a student whose results match it.

    If its results are erratic (an error, a divergence), give a regular expression as `symptom`;
    it is looked for in what came back. In a `value_task`, give the wrong value itself.
    """

    name: str
    function: Any
    message: str
    symptom: str | None = None


@dataclass(frozen=True, repr=False)
class Definition:
    """A task, with the wrong versions that it was made from, so that tests can submit them."""

    task: Task
    wrong_answers: list[Any]

    def __repr__(self) -> str:
        return f"Task {self.task.id} is consistent, and knows {len(self.wrong_answers)} mistakes."


class Indistinct(GradingError):
    """A mistake gives the right answer, or another mistake's. The task would work even so."""

    def __init__(self, message: str, definition: Definition) -> None:
        super().__init__(message)
        self.definition = definition


def function_task(
    id: str,
    solution: Callable[..., Any],
    *,
    title: str,
    visible: Sequence[Sequence[Any]],
    hidden: Sequence[Sequence[Any]],
    hints: Sequence[str],
    mistakes: Sequence[Mistake] = (),
    takeaway: str = "",
    points: float = 1,
    tolerance: float = 1e-4,
    from_scratch: bool = False,
    allow: Sequence[str] = (),
    advice: str = "",
    keeps_inputs: bool = False,
    must_use: Sequence[str] = (),
    added: Sequence[str] = (),
) -> Definition:
    """A task whose answer is a function with the same name and results as `solution`.

    `visible` and `hidden` are lists of argument tuples. `tolerance` is relative. With
    `from_scratch`, the answer may not call statsmodels, scikit-learn or lessons_lib, apart from
    the lessons_lib functions named in `allow`. Nor may it call scipy's optimisers and tests,
    unless `solution` does.

    `advice` is said of a wrong value that matches none of the `mistakes`. With `keeps_inputs`,
    the answer may not change its arguments, and it must read those named in `must_use`. An answer
    that lacks the arguments named in `added` is excused the cases that pass them.
    """
    if not (visible and hidden and hints):
        raise GradingError(f"Task {id} needs at least one visible case, hidden case and hint.")
    if unknown := {*must_use, *added} - set(inspect.signature(solution).parameters):
        raise GradingError(f"Task {id}: the solution has no argument {min(unknown)!r}.")
    inputs = [_inputs(id, solution, each) for each in [*visible, *hidden]]
    rules = Rules(list(allow) if from_scratch else None, from_scratch, keeps_inputs, list(must_use))
    results = [attempt(solution, each, rules) for each in inputs]
    if any(result.get("borrowed", "").startswith("scipy") for result in results):
        rules = replace(rules, without_scipy=False)
        results = [attempt(solution, each, rules) for each in inputs]
    cases = [_case(id, *each) for each in zip(inputs, results, strict=True)]
    shown, kept = cases[: len(visible)], cases[len(visible) :]
    if any(all(set(added) & set(case.inputs) for case in some) for some in (shown, kept)):
        raise GradingError(f"Task {id} needs a visible and a hidden case without `added`.")
    one_answer_fits_all = any(
        all(agree(ours.wanted, seen.wanted, tolerance) for ours in kept) for seen in shown
    )
    if one_answer_fits_all or all(case in shown for case in kept):
        raise GradingError(f"Task {id}: the hidden answers only repeat the visible ones.")

    lenient = Rules(rules.allow)  # a mistake is known by its results alone
    tried = [outcomes_of(each.function, shown, lenient) for each in mistakes]
    known = [
        KnownMistake(each.name, each.message, [] if each.symptom else outcomes, each.symptom)
        for each, outcomes in zip(mistakes, tried, strict=True)
    ]
    task = Task(
        id,
        title,
        solution.__name__,
        points,
        list(hints),
        known,
        takeaway=takeaway,
        visible=shown,
        hidden=kept,
        tolerance=tolerance,
        from_scratch=from_scratch,
        allow=list(allow),
        advice=advice,
        without_scipy=rules.without_scipy,
        keeps_inputs=keeps_inputs,
        must_use=list(must_use),
        added=list(added),
    )
    for mistake, outcomes in zip(mistakes, tried, strict=True):
        if (verdict := judge_function(task, outcomes)).cause != mistake.name:
            raise GradingError(
                f"Task {id}: the visible cases do not single out the mistake {mistake.name!r}. "
                f"It would be told:\n{verdict}"
            )
    return Definition(task, [mistake.function for mistake in mistakes])


def value_task(
    id: str,
    name: str,
    *,
    title: str,
    answer: Any,
    hints: Sequence[str],
    mistakes: Sequence[Mistake] = (),
    takeaway: str = "",
    points: float = 1,
    tolerance: float | None = None,
    absolute: float | None = None,
    advice: str = "",
) -> Definition:
    """A task answered by setting the variable `name` to a value, such as a fitted slope.

    `answer` is a number or text, or a list, set, array, dict, Series or DataFrame of them. A
    number is right if it is within the relative `tolerance`, or within `absolute`. If neither is
    given, the tolerance is 0.001. Each of the `mistakes` holds a wrong value. `advice` is said of
    a wrong value that matches none of them.
    """
    if not hints or not all(isinstance(each, Mistake) for each in mistakes):
        raise GradingError(
            f"Task {id} needs a hint, and each mistake as ll.Mistake(name, value, message)."
        )
    wanted = _value(id, answer)
    if tolerance is None:
        tolerance = 0 if absolute else 1e-3
    if absolute is None:
        # Rounding noise is forgiven in a zero, but a lone tiny number may be a p-value.
        absolute = NOISE if isinstance(wanted, list | dict) else 0 if wanted else 1e-8
    if not (0 <= tolerance < 1 and 0 <= absolute < math.inf):
        raise GradingError(f"Task {id}: tolerance must be from 0 to under 1, and absolute from 0.")
    form = form_of(wanted)
    if isinstance(answer, pd.Series | pd.DataFrame) and isinstance(form, dict):
        form = parts(form)  # which rows it has, and their order, may be half the answer
    wrong = [each.function() if callable(each.function) else each.function for each in mistakes]
    known = [
        KnownMistake(each.name, each.message, [{"value": _value(id, value)}])
        for each, value in zip(mistakes, wrong, strict=True)
    ]
    task = Task(
        id,
        title,
        name,
        points,
        list(hints),
        known,
        takeaway=takeaway,
        advice=advice,
        visible=[Case({}, wanted)],
        tolerance=tolerance,
        form=form,
        absolute=absolute,
        any_order=isinstance(answer, set | frozenset),
    )
    for mistake in known:
        if (verdict := judge_value(task, mistake.outcomes[0]["value"])).cause != mistake.name:
            raise Indistinct(
                f"Task {id}: the mistake {mistake.name!r} cannot be singled out. "
                f"It would be told:\n{verdict}",
                Definition(task, wrong),
            )
    return Definition(task, wrong)


def choice_task(
    id: str,
    name: str,
    *,
    title: str,
    answer: str,
    why_not: Mapping[str, str],
    hints: Sequence[str],
    takeaway: str = "",
    points: float = 1,
) -> Definition:
    """A task answered by setting the variable `name` to one or more letters.

    `answer` is every true option, and `why_not` has a message for each false one. `takeaway`
    tells a student who chose rightly why that is right.
    """
    options = "".join(sorted([*answer, *why_not]))
    right = chosen_letters(answer, options)
    if not (hints and why_not and right and "abcdefghijkl".startswith(options)):
        raise GradingError(
            f"Task {id} needs a hint, and each letter from a on in either answer or why_not, "
            "not both."
        )
    # In order of their seals, so that their order says nothing about their letters.
    sealed = sorted((seal(id, letter), message) for letter, message in why_not.items())
    known = [KnownMistake(*each) for each in sealed]
    task = Task(
        id,
        title,
        name,
        points,
        list(hints),
        known,
        takeaway=veil(takeaway, id, right),
        options=options,
        answer=seal(id, right),
    )
    return Definition(task, list(why_not))


def written_task(
    id: str,
    *,
    title: str,
    points: float,
    rubric: Mapping[str, float] | Sequence[str | tuple[str, float]] | str = (),
    added: bool = False,
) -> WrittenTask:
    """Declare an answer in words, or a figure, which a person marks.

    The student's answer is the last cell above this one that students get, with any cells that
    they add beside it.

    Parameters
    ----------
    id
        The name of the part, in `check` and in a marks file.
    title
        A few words for the feedback and the marking page.
    points
        The most that it can earn.
    rubric
        Each criterion with its points, as a dict or as pairs. Negative points are a deduction.
        Criteria given without points share `points` equally. Students see the rubric only in
        their feedback.
    added
        True if the part was marked by hand before it was declared. Marks files of that time may
        then give it another `max_score`, or another name.

    Returns
    -------
    WrittenTask
        The description that `lessons build` and `lessons grade` read.
    """
    if not (isinstance(id, str) and re.fullmatch(r"\w[\w .-]*", id) and id == id.strip()):
        raise GradingError(f'The id {id!r} must be text in quotes, such as "essay" or "1.4".')
    if not (isinstance(points, Real) and 0 < float(points) < math.inf):
        raise GradingError(f"Task {id}: points must be a number above 0.")
    criteria = _criteria(id, rubric, float(points))
    if 0 < (most := sum(worth for _, worth in criteria if worth > 0)) < points - 1e-9:
        raise GradingError(f"Task {id} is out of {points:g}, but its rubric gives only {most:g}.")
    return WrittenTask(id, str(title), float(points), criteria, added)


def _criteria(id: str, rubric: Any, points: float) -> list[tuple[str, float]]:
    lines = [rubric] if isinstance(rubric, str) else rubric or []
    lines = list(lines.items() if isinstance(lines, Mapping) else lines)
    if all(isinstance(line, str) for line in lines):
        return [(line, points / len(lines)) for line in lines if line]
    criteria = []
    for line in lines:
        match line:
            case [str(text), Real() as worth] | [Real() as worth, str(text)] if (
                abs(float(worth)) <= points
            ):
                criteria.append((text, float(worth)))
            case _:
                raise GradingError(
                    f"Task {id}: {line!r} in its rubric is not a criterion with up to {points:g} "
                    'points. Write it like {"Gives the interval": 2}.'
                )
    return criteria


def outcomes_of(function: Any, cases: Sequence[Case], rules: Rules) -> list[Outcome]:
    """What a wrong version gives. Where the right answer has no names, its own do not matter."""
    outcomes = [attempt(function, case.inputs, rules) for case in cases]
    for case, outcome in zip(cases, outcomes, strict=True):
        if "value" in outcome and not has_names(case.wanted):
            outcome["value"] = without_names(outcome["value"])
    return outcomes


def _inputs(id: str, solution: Callable[..., Any], arguments: Sequence[Any]) -> dict[str, Any]:
    try:
        if not isinstance(arguments, tuple):
            raise TypeError("write each case as a tuple, such as (table,)")
        bound = inspect.signature(solution).bind(*arguments)
        return {name: pack(value) for name, value in bound.arguments.items()}
    except TypeError as error:
        raise GradingError(
            f"Task {id} has a case that does not suit its function: {error}."
        ) from None


def _case(id: str, inputs: dict[str, Any], outcome: Outcome) -> Case:
    if outcome.get("value") in (None, "..."):
        raise GradingError(
            f"Task {id}: the solution gives no answer to one of its cases: {outcome}"
        )
    return Case(inputs, mapped(_tidied, outcome["value"]))


def _value(id: str, value: Any) -> Any:
    answer = plain(value)
    # Any two objects of one type would count as equal.
    if is_blank(answer) or any(leaf is None or is_opaque(leaf) for leaf in leaves(answer)):
        raise GradingError(f"Task {id}: {describe(answer)} is not made of numbers or text.")
    if isinstance(answer, float) and math.isnan(answer):
        raise GradingError(f"Task {id}: a value is NaN, which a broken calculation would match.")
    return mapped(_tidied, answer)


def _tidied(leaf: Any) -> Any:
    """Drop the last digits, which differ from one machine to the next."""
    return float(f"{leaf:.10g}") if isinstance(leaf, float) else leaf
