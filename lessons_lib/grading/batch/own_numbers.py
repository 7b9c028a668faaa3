"""Read the student number in a notebook, and keep the answer key that goes with it."""

from collections.abc import Sequence
from dataclasses import replace

from ..authoring.keys import example_number, key_for, personal_tasks
from ..authoring.magics import statements_of
from ..errors import GradingError
from ..notebooks import Notebook
from ..personal import Given, is_same_number, numbers_given
from ..tasks import Assignment
from ..verdicts import Verdict
from .results import Result


class Keys:
    """The keys of one assignment. If any numbers are `allowed`, no other may be used."""

    def __init__(self, assignment: Assignment, allowed: Sequence[str] = ()) -> None:
        self.assignment, self.allowed = assignment, allowed
        self.made: dict[Given, Assignment | GradingError] = {}
        self._personal: set[str] | None = None  # the ids of the tasks that need a number

    def number_in(self, notebook: Notebook) -> Given | None:
        """Give the last student number in the notebook, unless it cannot be the student's own."""
        given = self._all_in(notebook)
        if not given or is_same_number(given[-1].number, example_number(self.assignment)):
            return None
        is_allowed = any(is_same_number(given[-1].number, each) for each in self.allowed)
        return given[-1] if is_allowed or not self.allowed else None

    def prepare(self, number: Given | None) -> None:
        """Run the solution as often as it takes to mark a notebook with this number, or none."""
        if number and number not in self.made:
            try:
                self.made[number] = key_for(self.assignment, number)
            except GradingError as error:
                self.made[number] = error
        elif not number and self.assignment.number_name and self._personal is None:
            self._personal = {task.id for task in personal_tasks(self.assignment)}

    def key(self, number: Given | None) -> Assignment:
        self.prepare(number)
        key = self.made[number] if number else self.assignment
        if isinstance(key, GradingError):
            raise key
        return key

    def noted(self, result: Result, notebook: Notebook) -> Result:
        """Record the number. Without one, there is no key for the tasks that depend on it."""
        name = self.assignment.number_name
        if number := self.number_in(notebook):
            given = list(dict.fromkeys(each.number for each in self._all_in(notebook)))
            doubt = f"It sets `{name}` to {' and '.join(given)}, and was marked with the last."
            return replace(result, number=number.number).with_doubts(*[doubt] * (len(given) > 1))
        if not name:
            return result
        self.prepare(None)
        problem = f"`{name}` is not set to your own student number."
        verdicts = [
            Verdict(each.task, "not yet", f"This cannot be marked. {problem}", "no student number")
            if each.task in (self._personal or ()) and each.state != "not attempted"
            else each
            for each in result.verdicts
        ]
        marks = replace(result.marks, verdicts=verdicts, problems=[problem, *result.problems])
        doubt = "It has no student number of its own, so the tasks that need one earn nothing."
        return replace(result, marks=marks, is_held=True).with_doubts(doubt)

    def _all_in(self, notebook: Notebook) -> list[Given]:
        code = notebook.code if self.assignment.number_name else []
        statements = (each for source in code for each in statements_of(source)[0])
        return numbers_given(statements, self.assignment.number_name)
