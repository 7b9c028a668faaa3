"""Look for the usual causes of dead widgets, a wrong kernel or a failed import."""

import argparse
import platform
import sys
from collections.abc import Iterator

from ..errors import CommandError
from ..workspace.doctor.diagnosis import Finding
from ..workspace.doctor.folder import check_folder
from ..workspace.doctor.kernels import check_kernels
from ..workspace.doctor.packages import check_packages
from ..workspace.doctor.trial import check_trial
from ..workspace.doctor.widgets import check_widgets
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

    loadable = report("Packages", check_packages())
    healthy = report("Your files", check_folder(folder)) and loadable
    if loadable:
        healthy &= report("Kernel", check_kernels(folder))
        healthy &= report("Widgets", check_widgets())
    if healthy and report("A trial run", check_trial(folder)):
        print(f"\n{ALL_WELL}")
        return 0
    print("\nMake the fixes, then run this again: one fault can hide another.")
    return 1


def report(name: str, check: Iterator[Finding]) -> bool:
    """Run one check and print what it finds. True if nothing serious is wrong."""
    findings = []
    try:
        for finding in check:
            findings.append(finding)
    except Exception as error:  # a broken set-up can fail in any way, and the rest must still run
        findings.append(
            Finding(
                f"This check failed with {type(error).__name__}: {error}",
                "One of Jupyter's files may be damaged. `jupyter --paths` lists where they are.",
            )
        )
    serious = any(finding.serious for finding in findings)
    print(f"{'PROBLEM' if serious else 'note' if findings else 'ok':8} {name}", flush=True)
    for finding in findings:
        print(f"         {finding.trouble}\n         Fix: {finding.fix}", flush=True)
    return not serious
