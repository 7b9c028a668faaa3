"""Describe functions and commands as plain data, so that two releases can be compared."""

import argparse
import inspect
from unittest import mock

from matplotlib.axes import Axes

from lessons_lib.cli import main
from lessons_lib.locations import COURSE


def arguments_of(function):
    """Each argument as [name, kind, default]. None for an error that has Python's own."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return None
    return [
        [
            # An explorer's `draw` is handed its panels by position, whatever it calls them.
            "panel" if each.annotation is Axes else each.name,
            each.kind.name,
            None if each.default is each.empty else repr(each.default),
        ]
        for each in parameters
    ]


def flags():
    """What each option or positional argument of each subcommand accepts."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = StopIteration
        try:
            main([])
        except StopIteration:
            parser = parse.call_args.args[0]
    commands = {"": parser, **parser._actions[-1].choices}
    return {
        " ".join(["lessons", *command.split(), name]): _accepts(action)
        for command, each in commands.items()
        for place, action in enumerate(a for a in each._actions if a.dest != "command")
        for name in action.option_strings or [f"argument {place}"]
    }


def _accepts(action):
    default = str(action.default).replace(str(COURSE), "COURSE").replace("\\", "/")
    return {
        "values": action.nargs,
        "required": action.required,
        "choices": list(action.choices or []),
        "default": "by machine" if action.dest == "jobs" else default,
    }
