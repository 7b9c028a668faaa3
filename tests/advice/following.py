"""A reader who does exactly what each message says, and tries every alternative that it offers."""

import ast
import inspect
import re
import warnings
from contextlib import ExitStack
from functools import cached_property, reduce
from unittest import mock

import numpy as np

import lessons_lib as ll

VALUE = r"""\{.*?\]\}|\[.*?\]|"[^"]*"|'[^']*'|True|False|None|-?\d+(?:\.\d+)?(?:e[-+]\d+)?"""
SETTING = rf"\b(\w+)=({VALUE})"
TOGETHER = rf"{SETTING}(?:, {SETTING})*(?![\d)])"  # not part of a formula that is quoted
LEAVE_OUT = r"(?:[Ll]eave out|without) (\w+=(?:(?:,| and) \w+=)*)"
FUNCTION = r"(?:[Uu]se|with) ll\.([\w.]*\w)"
MOST_MESSAGES = 4  # in a row, before the reader gives up


class Case:
    """A call that fails or warns, with a message that holds the phrase `says`.

    Settings and functions are taken from the message. Advice in words is in `remedies`: for each
    phrase, the arguments to change, or a function of the message and arguments that gives them.
    A change of "call" replaces the function. `ends` is the phrase of a message that rightly has
    no advice. `patch` lowers a limit, or forces a failure, that small data would never meet.
    """

    def __init__(self, call, says, remedies=(), *, ends=None, patch=(), **arguments):
        self.call, self.says, self.arguments = call, says, arguments
        self.remedies, self.ends, self.patch = dict(remedies), ends, dict(patch)

    def __str__(self):
        return f"{self.call.__name__}: {self.says}"

    @cached_property
    def messages(self):
        """Every message on the way. An AssertionError if any advice leads nowhere."""
        with ExitStack() as patches:
            for name, value in self.patch.items():
                patches.enter_context(mock.patch(f"lessons_lib.stats.{name}", value))
            return self._follow(self.call, self.arguments, [])

    def _follow(self, call, arguments, before):
        message, result = attempt(call, **arguments)
        if message is None:
            assert getattr(result, "converged", True), before
            return []
        story = [*before, message]
        assert message not in before, f"The advice goes round in a circle: {story}"
        assert len(story) <= MOST_MESSAGES, story
        options = list(self._options(message, defaults_of(call) | arguments))
        assert options or (self.ends and self.ends in message), f"Nothing to follow: {story}"
        seen = [message]
        for changes in options:
            changed = {k: v for k, v in (arguments | changes).items() if v is not ...}
            following = changed.pop("call", call)
            if following is not call:
                taken = inspect.signature(following).parameters
                changed = {name: value for name, value in changed.items() if name in taken}
            seen += self._follow(following, changed, story)
        return seen

    def _options(self, message, arguments):
        """Each way to go on, as changes to the arguments. An Ellipsis leaves one out."""
        unread = message
        for phrase, remedy in self.remedies.items():
            if phrase in message:
                yield remedy(message, arguments) if callable(remedy) else remedy
                unread = unread.replace(phrase, "")
        for found in re.finditer(TOGETHER, unread):
            settings = settings_in(found[0])
            if replaced := re.match(r" in (?:place of (Firth)|its place)", unread[found.end() :]):
                settings["firth" if replaced[1] else "ridge"] = ...
            # A message may also quote the setting that was at fault.
            if any(arguments.get(name, ...) != value for name, value in settings.items()):
                yield settings
        for names in re.findall(LEAVE_OUT, unread):
            yield dict.fromkeys(re.findall(r"(\w+)=", names), ...)
        for name in re.findall(FUNCTION, unread):
            yield {"call": public(name)}


def attempt(call, *positional, **arguments):
    """The message of the first error or warning, or else None and the result."""
    with warnings.catch_warnings(action="error", category=ll.DataWarning):
        try:
            return None, call(*positional, **arguments)
        except (ll.DataError, ll.DataWarning) as problem:
            return str(problem), None


def defaults_of(call):
    parameters = inspect.signature(call).parameters.values()
    return {each.name: each.default for each in parameters if each.default is not each.empty}


def settings_in(text):
    return {name: ast.literal_eval(value) for name, value in re.findall(SETTING, text)}


def public(name):
    return reduce(getattr, name.split("."), ll)


def limit_as(name):
    """The remedy of asking for as many as the message gives for the limit."""
    return lambda message, _: {name: int(re.search(r"is ([\d,]+)\.", message)[1].replace(",", ""))}


def evaluated(name, pattern):
    """The remedy of passing the expression that the message spells out."""

    def remedy(message, arguments):
        return {name: eval(re.search(pattern, message)[0], {"np": np, **arguments})}

    return remedy
