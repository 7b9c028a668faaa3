"""Put the solution's answers in place of a student's, in the worker, for follow-through marks."""

import contextlib
import copy
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..dependence import names_in
from .interpreter import Interpreter


class Substitutes:
    """Runs the solution apart from the student's variables, and lends them some of its answers."""

    def __init__(self, namespace: dict[str, Any]) -> None:
        self.namespace, self.solution = namespace, Interpreter(dict(namespace))
        self.answers: dict[str, Any] = {}
        self._attempted: set[str] = set()

    def solve(self, statement: str) -> dict[str, Any]:
        with contextlib.suppress(Exception):  # a starter may fail, as it does for students
            self.solution.execute(statement)
        return {}

    def supply(self, names: list[str]) -> dict[str, Any]:
        """From now on, use what the solution has under these names."""
        for name in self.solution.namespace.keys() & names:
            self.answers[name] = self.solution.namespace[name]
            self.namespace[name] = _in_the_form_of(None, self.answers[name])
        return {}

    def settle(self, names: list[str]) -> dict[str, Any]:
        """Stop at a task's check: what is done to a value later is the next task's work."""
        for name in self._attempted & self.answers.keys() & {*names}:
            if not inspect.isfunction(self.answers[name]):
                del self.answers[name]
        return {}

    def after(self, statement: str) -> None:
        """Undo what one of the student's statements did to the answers that are supplied."""
        if not self.answers:
            return
        for name in self.answers.keys() & names_in(statement).changed:
            theirs = self.namespace.get(name, ...)
            if theirs is not ... and theirs is not None:
                self._attempted.add(name)
            self.namespace[name] = _in_the_form_of(theirs, self.answers[name])


def _in_the_form_of(theirs: Any, ours: Any) -> Any:
    """Copy our answer so that it suits code that was written for theirs."""
    with contextlib.suppress(Exception):
        if inspect.isfunction(theirs):
            return _with_their_arguments(theirs, ours)
        ours = copy.deepcopy(ours)
        if isinstance(ours, list | tuple | np.ndarray | pd.Series | dict):
            is_named = isinstance(ours, pd.Series | dict)
            values = [*dict(ours).values()] if is_named else ours
            if isinstance(theirs, pd.Series | dict):
                names = (
                    dict(ours) if is_named and {*dict(ours)} == {*dict(theirs)} else dict(theirs)
                )
                return type(theirs)(dict(zip(names, values, strict=True)))
            if isinstance(theirs, np.ndarray):
                return np.array(values)
            if type(theirs) in (list, tuple):
                return type(theirs)(values)
    return ours


def _with_their_arguments(theirs: Callable[..., Any], ours: Callable[..., Any]) -> Any:
    def substitute(*values: Any, **named: Any) -> Any:
        if named.keys() <= inspect.signature(ours).parameters.keys():
            return ours(*values, **named)
        return ours(*inspect.signature(theirs).bind(*values, **named).arguments.values())

    return substitute
