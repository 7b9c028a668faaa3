"""Options that several subcommands share."""

import argparse
import math
from pathlib import Path

from ..locations import COURSE, INSTALLED

# In a clone, the same folder wherever the command is run from, so that work is found again.
WORK_FOLDER = Path("my-course") if INSTALLED else COURSE / "my-course"


def add_work_folder(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=WORK_FOLDER,
        metavar="DIR",
        help="default: my-course",
    )


def add_solutions(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--solutions",
        type=Path,
        default=COURSE / "solutions",
        metavar="DIR",
        help="default: the course's own",
    )


def add_limits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit",
        type=positive,
        default=20,
        metavar="SECONDS",
        help="for one statement or one task (default: %(default)s)",
    )
    parser.add_argument(
        "--memory-limit",
        type=positive,
        default=2000,
        metavar="MB",
        help="for one notebook (default: %(default)s)",
    )


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not a number above zero")
    return float(text)
