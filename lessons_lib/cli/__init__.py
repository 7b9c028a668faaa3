"""The `lessons` command. Each subcommand is a module with `add_arguments` and `run`."""

import argparse
import io
import sys
from collections.abc import Sequence
from importlib import import_module

from .. import __version__
from ..errors import CommandError
from ..grading.errors import GradingError
from .own_course import check_the_clone

COMMANDS = (
    "start progress check doctor release slides site quiz grade table gradescope experiment "
    "build refresh"
)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="lessons", description="Logistic Regression, Step by Step"
    )
    parser.add_argument("--version", action="version", version=__version__)
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    modules = {name: import_module(f".{name}", __name__) for name in COMMANDS.split()}
    for name, module in modules.items():
        module.add_arguments(
            subparsers.add_parser(name, help=module.__doc__, description=module.__doc__)
        )
    options = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console may lack some letter of a name
    try:
        check_the_clone(options.command)
        return int(modules[options.command].run(options))
    except (CommandError, GradingError, OSError) as error:
        print(f"lessons {options.command}: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\nStopped.", file=sys.stderr)
        return 130
