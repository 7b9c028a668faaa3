"""Look for the usual causes of dead widgets, a wrong kernel or a failed import."""

import argparse
import platform
import sys
from collections.abc import Iterator

from ..errors import CommandError
from ..workspace.doctor.diagnosis import Diagnosis
from ..workspace.doctor.examination import diagnoses_of, examine
from .arguments import WORK_FOLDER, add_work_folder

ALL_WELL = """\
Nothing needs fixing. If an explorer is still dead, run its cell: a saved one is only a picture.
If that fails, reload the page and choose Kernel > Restart Kernel and Run All Cells."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_work_folder(parser)


def run(options: argparse.Namespace) -> int:
    folder = options.folder.expanduser().resolve()
    if not folder.is_dir() and options.folder != WORK_FOLDER:
        raise CommandError(f"There is no folder {folder}.")
    print(f"Python {platform.python_version()} on {platform.system()}: {sys.executable}")
    print(f"Work folder: {folder}\n", flush=True)

    if examine(folder, report):
        print(f"\n{ALL_WELL}")
        return 0
    print("\nMake the fixes, then run this again: one fault can hide another.")
    return 1


def report(name: str, check: Iterator[Diagnosis]) -> bool:
    """Print what one check finds. True if nothing serious is wrong."""
    found = diagnoses_of(check)
    serious = any(each.serious for each in found)
    print(f"{'PROBLEM' if serious else 'note' if found else 'ok':8} {name}", flush=True)
    for each in found:
        print(f"         {each.trouble}\n         Fix: {each.fix}", flush=True)
    return not serious
