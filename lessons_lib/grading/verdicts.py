"""Judge what a student's code gave back, and say something useful about it."""

import re
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Any, Literal

from .diagnosis import diagnose
from .forms import form_of, in_words, is_blank
from .labels import in_order_of
from .placeholders import dots_in_part, dots_returned
from .tasks import Case, Outcome, Task, chosen_letters, seal, unveil
from .values import agree, describe, describe_input, leaves, mapped

# "answered" is all that `check` says of a value or a choice in an assignment for marks.
State = Literal["correct", "answered", "not yet", "not attempted"]

STOPPED, FOLLOW_THROUGH = "had to be stopped", "follow-through"  # causes
BLANK = ("...", "", None)
FOR_THE_GRADER = "It has the right form. This work is for marks, so `check` says no more."
BROKEN_RULES = {
    "changed": "Your function changes the `{}` that it is given, and whoever called it loses "
    "the original. Work on a copy.",
    "ignored": "Your function never uses `{}`. A shortcut may give the same number here, but the "
    "task is to carry out the method.",
}


@dataclass(frozen=True)
class Verdict:
    task: str
    state: State
    message: str = ""
    cause: str = ""  # a few words to count a class's mistakes by
    evidence: dict[str, str] = field(default_factory=dict)

    @property
    def headline(self) -> str:
        return self.state

    def __str__(self) -> str:
        lines = [f"{self.task} {self.headline.capitalize()}. {self.message}".strip()]
        return "\n".join(
            lines + [f"    {label + ':':<11}{text}" for label, text in self.evidence.items()]
        )


def missing(task: Task) -> Verdict:
    what = "function" if task.kind == "function" else "answer"
    return Verdict(
        task.id,
        "not attempted",
        f"There is no {what} called `{task.name}` yet. Check its spelling, and run its cell.",
    )


def unfinished(task: Task, cases_done: int, reason: str) -> Verdict:
    """For an answer that had to be stopped on one of the visible cases."""
    message = f"`{task.name}` was stopped because {reason}. If it has a loop, what makes it end?"
    cases = task.visible[: cases_done + 1] if task.kind == "function" else []
    evidence = {"Input": _inputs_of(cases[-1])} if cases else {}
    return Verdict(task.id, "not yet", message, STOPPED, evidence)


def judge_function(task: Task, outcomes: list[Outcome], source: str = "") -> Verdict:
    """Judge the outcomes of the visible cases, in their order, from a function with this source."""
    failures = [
        (case, outcome)
        for case, outcome in zip(task.visible, outcomes, strict=True)
        if not passes(task, case, outcome)
    ]
    if not failures:
        return Verdict(task.id, "correct", task.takeaway)
    if all(outcome.get("value") == "..." for outcome in outcomes):
        if advice := dots_returned(source, task.starter_source):
            return Verdict(task.id, "not yet", advice, "left a placeholder")
        blank = "raise NotImplementedError" if "raise NotImplementedError" in source else "..."
        return Verdict(
            task.id, "not attempted", f"Replace the `{blank}` in `{task.name}` with your answer."
        )
    if borrowing := next((outcome for outcome in outcomes if "borrowed" in outcome), None):
        return borrowed(task, str(borrowing["borrowed"]))
    for rule, message in BROKEN_RULES.items():
        if argument := next((outcome[rule] for outcome in outcomes if rule in outcome), None):
            return Verdict(task.id, "not yet", message.format(argument), f"{rule} an argument")

    case, outcome = failures[0]
    evidence = {
        "Input": _inputs_of(case),
        "Came back": _shown(outcome),
        "Wanted": describe(case.wanted),
    }
    if _same_outcomes(task, outcomes, task.starter):
        message = f"`{task.name}` still behaves like the version that you were given."
        is_earlier = any(map(_is_excused, repeat(task), task.visible, outcomes))
        if source and source != task.starter_source and not is_earlier:
            message = f"Your change made no difference: {message}"
            return Verdict(task.id, "not yet", message, "bug still there", evidence)
        return Verdict(task.id, "not attempted", message, evidence=evidence)
    # An exact match is better evidence than a symptom, so those go first.
    recognised = [m for m in task.mistakes if _same_outcomes(task, outcomes, m.outcomes)]
    recognised += [m for m in task.mistakes if m.symptom and re.search(m.symptom, _shown(outcome))]
    cause, message = (
        (recognised[0].name, recognised[0].message)
        if recognised
        else _diagnose(task, case, outcome, source)
    )
    return Verdict(task.id, "not yet", message, cause, evidence)


def _inputs_of(case: Case) -> str:
    return ", ".join(f"{name} = {describe_input(value)}" for name, value in case.inputs.items())


def judge_variable(task: Task, outcome: Outcome) -> Verdict:
    """Judge what the variable of a choice or of a value holds."""
    if "value" not in outcome:
        message = f"`{task.name}` could not be read."
        return Verdict(task.id, "not yet", message, "wrong form", {"Error": _shown(outcome)})
    given = leaves(outcome["value"])
    if "..." in given and any(each != "..." for each in given) and outcome not in task.starter:
        message = f"Part of `{task.name}` is still `...`. Fill in that part too."
        evidence = {"You gave": describe(outcome["value"])}
        return Verdict(task.id, "not yet", message, "left a placeholder", evidence)
    judge = judge_choice if task.kind == "choice" else judge_value
    return judge(task, outcome["value"])


def judge_value(task: Task, answer: Any) -> Verdict:
    """The wanted value is never shown, as a student could simply copy it."""
    if is_blank(answer) or any(agree(answer, each.get("value"), 0) for each in task.starter):
        return Verdict(task.id, "not attempted", f"Set `{task.name}` to your answer.")
    evidence, got = {"You gave": describe(answer)}, _comparable(task, answer)
    if any(task.accepts(got, _comparable(task, case.wanted)) for case in task.visible):
        return Verdict(task.id, "correct", task.takeaway)
    for mistake in task.mistakes:
        if task.accepts(got, _comparable(task, mistake.outcomes[0]["value"])):
            return Verdict(task.id, "not yet", mistake.message, mistake.name, evidence)
    if not agree(form_of(answer), task.form, 0):
        message = f"`{task.name}` should be {in_words(task.form)}."
        return Verdict(task.id, "not yet", message, "wrong form", evidence)
    if not task.visible:
        return Verdict(task.id, "answered", FOR_THE_GRADER, evidence=evidence)
    cause, message = diagnose(task, got, _comparable(task, task.visible[0].wanted))
    return Verdict(task.id, "not yet", message, cause, evidence)


def is_right_but_for_its_form(task: Task, answer: Any) -> bool:
    """Are these the wanted values, under other names or in another order? A person must judge."""
    wanted = task.visible[0].wanted if task.visible else None
    if isinstance(answer, dict) and isinstance(wanted, dict) and in_order_of(wanted, answer):
        return False  # the names are right, so the values are swapped
    loose = replace(task, any_order=True)
    return wanted is not None and task.accepts(*(_comparable(loose, x) for x in (answer, wanted)))


def _comparable(task: Task, answer: Any) -> Any:
    def tidied(leaf: Any) -> Any:
        return leaf.strip().removesuffix(".").casefold() if isinstance(leaf, str) else leaf

    answer = mapped(tidied, answer)
    if not task.any_order:
        return answer
    return sorted(leaves(answer), key=lambda x: (0, x) if isinstance(x, float) else (1, str(x)))


def judge_choice(task: Task, answer: Any) -> Verdict:
    if answer in BLANK or answer == []:
        return Verdict(
            task.id, "not attempted", f"Set `{task.name}` to your letter or letters, in quotes."
        )
    letters = chosen_letters(answer, task.options)
    evidence = {"You chose": letters or describe(answer)}
    if letters is None:
        message = f'Answer with letters from a to {task.options[-1]}, in quotes, like "a" or "ab".'
        return Verdict(task.id, "not yet", message, "not a choice", evidence)
    if task.answer is None:
        return Verdict(task.id, "answered", FOR_THE_GRADER, evidence=evidence)
    if seal(task.id, letters) == task.answer:
        return Verdict(task.id, "correct", unveil(task.takeaway, task.id, letters))
    objections = {mistake.name: mistake.message for mistake in task.mistakes}
    for letter in letters:
        if objection := objections.get(seal(task.id, letter)):
            return Verdict(task.id, "not yet", objection, f"chose {letter}", evidence)
    message = "What you chose is true, but so is something else."
    return Verdict(task.id, "not yet", message, "incomplete", evidence)


def borrowed(task: Task, lender: str) -> Verdict:
    allowed = "".join(f" `ll.{name}` is allowed." for name in task.allow)
    scipy = ", or an optimiser or a test from scipy," if task.without_scipy else ""
    message = (
        f"Your function calls {lender}. This task is to write the method yourself with numpy, so "
        f"an answer that uses lessons_lib, statsmodels or scikit-learn{scipy} earns nothing."
        f"{allowed}"
    )
    return Verdict(task.id, "not yet", message, "borrowed from a library")


def followed_through(task: Task, wrong: list[Task]) -> Verdict:
    """Give the points for an answer that fails only because it uses these earlier ones."""
    names = " and ".join(f"`{each.name}` (task {each.id})" for each in wrong)
    message = (
        f"This is right, given the solution's {names}. An earlier slip is charged only once, "
        "so it earns its points as a follow-through mark."
    )
    return Verdict(task.id, "correct", message, FOLLOW_THROUGH)


def passes(task: Task, case: Case, outcome: Outcome) -> bool:
    return _gave(task, outcome, case.wanted) or _is_excused(task, case, outcome)


def _gave(task: Task, outcome: Outcome, wanted: Any) -> bool:
    return "value" in outcome and task.accepts(outcome["value"], wanted)


def _is_excused(task: Task, case: Case, outcome: Outcome) -> bool:
    """An answer written before the task gained an argument cannot be asked to take it."""
    return "takes_fewer" in outcome and any(name in case.inputs for name in task.added)


def _same_outcomes(task: Task, ours: list[Outcome], theirs: list[Outcome]) -> bool:
    return len(ours) == len(theirs) and all(
        _is_excused(task, case, outcome)
        or ("value" in other and _gave(task, outcome, other["value"]))
        for case, outcome, other in zip(task.visible, ours, theirs, strict=True)
    )


def _shown(outcome: Outcome) -> str:
    return (
        describe(outcome["value"])
        if "value" in outcome
        else str(outcome.get("error") or outcome.get("fault"))
    )


def _diagnose(task: Task, case: Case, outcome: Outcome, source: str) -> tuple[str, str]:
    if "fault" in outcome:
        return STOPPED, "Your function did not finish."
    if advice := dots_in_part(source, outcome):
        return "left a placeholder", advice
    if "value" not in outcome:
        return "raised an error", "Your function stopped with an error."
    if outcome["value"] is None:
        return (
            "returned nothing",
            "Nothing came back. Does the function end with `return`, not `print`?",
        )
    return diagnose(task, outcome["value"], case.wanted)
