"""Options that several subcommands share."""

import argparse
import math
from pathlib import Path

from ..locations import COURSE, INSTALLED

# In a clone, the same folder wherever the command is run from, so that work is found again.
WORK_FOLDER = Path("my-course") if INSTALLED else COURSE / "my-course"


def add_work_folder(parser: argparse.ArgumentParser) -> None:
    about = "default: my-course"
    parser.add_argument(
        "folder", nargs="?", type=Path, default=WORK_FOLDER, metavar="DIR", help=about
    )


def add_solutions(parser: argparse.ArgumentParser) -> None:
    ours, about = COURSE / "solutions", "default: the course's own"
    parser.add_argument("--solutions", type=Path, default=ours, metavar="DIR", help=about)


def add_limits(parser: argparse.ArgumentParser) -> None:
    add_number(parser, "--time-limit", 20, "SECONDS", "for one statement or one task")
    add_number(parser, "--memory-limit", 2000, "MB", "for one notebook")


def add_number(parser: argparse.ArgumentParser, flag: str, usual: int, unit: str, use: str) -> None:
    about = f"{use} (default: {usual})"
    parser.add_argument(flag, type=positive, default=usual, metavar=unit, help=about)


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not a number above zero")
    return float(text)
