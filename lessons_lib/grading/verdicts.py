"""Judge what a student's code gave back, and say something useful about it."""

import re
from dataclasses import dataclass, field
from typing import Any, Literal

from .tasks import Case, Outcome, Task, chosen_letters, seal
from .values import agree, describe, shape_of

State = Literal["correct", "not yet", "not attempted"]
BLANK = ("...", "", None)
NEARLY = 0.02


@dataclass(frozen=True)
class Verdict:
    task: str
    state: State
    message: str = ""
    cause: str = ""  # a few words to count a class's mistakes by
    evidence: dict[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        lines = [f"{self.task} {self.state.capitalize()}. {self.message}".strip()]
        return "\n".join(
            lines + [f"    {label + ':':<11}{text}" for label, text in self.evidence.items()]
        )


def missing(task: Task) -> Verdict:
    what = "answer" if task.answer else "function"
    return Verdict(
        task.id,
        "not attempted",
        f"There is no {what} called `{task.name}` yet. Check its spelling, and run its cell.",
    )


def judge_function(task: Task, outcomes: list[Outcome], source: str = "") -> Verdict:
    """Judge the outcomes of the visible cases, in their order, from a function with this source."""
    failures = [
        (case, outcome)
        for case, outcome in zip(task.visible, outcomes, strict=True)
        if not gave(outcome, case.wanted, task.tolerance)
    ]
    if not failures:
        return Verdict(task.id, "correct", task.takeaway)
    if all(outcome.get("value") == "..." for outcome in outcomes):
        return Verdict(
            task.id, "not attempted", f"Replace the `...` in `{task.name}` with your answer."
        )
    if borrowing := next((outcome for outcome in outcomes if "borrowed" in outcome), None):
        return borrowed(task, str(borrowing["borrowed"]))

    case, outcome = failures[0]
    evidence = {
        "Input": ", ".join(f"{name} = {describe(value)}" for name, value in case.inputs.items()),
        "Came back": _shown(outcome),
        "Wanted": describe(case.wanted),
    }
    if _same_outcomes(outcomes, task.starter, task.tolerance):
        message = f"`{task.name}` still behaves like the version that you were given."
        if source and source != task.starter_source:
            message = f"Your change made no difference: {message}"
            return Verdict(task.id, "not yet", message, "bug still there", evidence)
        return Verdict(task.id, "not attempted", message, evidence=evidence)
    # An exact match is better evidence than a symptom, so those go first.
    recognised = [m for m in task.mistakes if _same_outcomes(outcomes, m.outcomes, task.tolerance)]
    recognised += [m for m in task.mistakes if m.symptom and re.search(m.symptom, _shown(outcome))]
    cause, message = (
        (recognised[0].name, recognised[0].message) if recognised else _diagnose(case, outcome)
    )
    return Verdict(task.id, "not yet", message, cause, evidence)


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
    if seal(task.id, letters) == task.answer:
        return Verdict(task.id, "correct")
    objections = {mistake.name: mistake.message for mistake in task.mistakes}
    for letter in letters:
        if objection := objections.get(seal(task.id, letter)):
            return Verdict(task.id, "not yet", objection, f"chose {letter}", evidence)
    message = "What you chose is true, but so is something else."
    return Verdict(task.id, "not yet", message, "incomplete", evidence)


def borrowed(task: Task, lender: str) -> Verdict:
    exception = "".join(f" `ll.{name}` is allowed." for name in task.allow)
    message = (
        f"Your function calls {lender}. This task is to write the method yourself with numpy, "
        f"so an answer that uses lessons_lib, statsmodels or scikit-learn earns nothing.{exception}"
    )
    return Verdict(task.id, "not yet", message, "borrowed from a library")


def gave(outcome: Outcome, wanted: Any, tolerance: float) -> bool:
    return "value" in outcome and agree(outcome["value"], wanted, tolerance)


def _same_outcomes(ours: list[Outcome], theirs: list[Outcome], tolerance: float) -> bool:
    return len(ours) == len(theirs) and all(
        "value" in other and gave(outcome, other["value"], tolerance)
        for outcome, other in zip(ours, theirs, strict=True)
    )


def _shown(outcome: Outcome) -> str:
    return (
        describe(outcome["value"])
        if "value" in outcome
        else str(outcome.get("error") or outcome.get("fault"))
    )


def _diagnose(case: Case, outcome: Outcome) -> tuple[str, str]:
    """What can be said of a mistake that the task's author did not foresee."""
    if "fault" in outcome:
        return "had to be stopped", "Your function did not finish."
    if "value" not in outcome:
        return "raised an error", "Your function stopped with an error."
    if outcome["value"] is None:
        return (
            "returned nothing",
            "Nothing came back. Does the function end with `return`, not `print`?",
        )
    if shape_of(outcome["value"]) != shape_of(case.wanted):
        return (
            "wrong shape",
            "What came back has a different number of values from what was wanted.",
        )
    if agree(outcome["value"], case.wanted, NEARLY):
        return "nearly", "That is close, but not close enough. Did you round, or stop too early?"
    return (
        "other wrong value",
        "That is not the wanted value. Call your function on this input, and check each step.",
    )
