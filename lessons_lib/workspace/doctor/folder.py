"""Is anything in the student's own folder getting in the way?"""

import json
from collections.abc import Iterator
from importlib.metadata import packages_distributions
from pathlib import Path

from ...locations import INSTALLED, PACKAGE
from .diagnosis import Diagnosis, python_command

PARTS = ("notebooks", "exercises", "slides")


def notebooks_in(folder: Path) -> list[Path]:
    return sorted(path for part in PARTS for path in (folder / part).glob("*.ipynb"))


def kernel_wanted_by(notebook: Path) -> str | None:
    """The name of the kernel that it was last saved with; None if it cannot be read."""
    try:
        stored = json.loads(notebook.read_bytes())
        return str(stored["metadata"].get("kernelspec", {}).get("name") or "python3")
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None


def _check_library(pulled: Path) -> Iterator[Diagnosis]:
    """A hub's student works in a release, but its notebooks import the installed package."""
    for path in sorted(pulled.rglob("*.py")):
        ours = PACKAGE / path.relative_to(pulled)
        if ".ipynb_checkpoints" not in path.parts and not (
            ours.is_file() and ours.read_bytes().splitlines() == path.read_bytes().splitlines()
        ):
            install = python_command("pip", "install", "--force-reinstall", "--no-deps", "git+URL")
            yield Diagnosis(
                f"Notebooks use the lessons_lib in {PACKAGE.parent}, which differs from the one "
                f"that came with them, as in {path}.",
                "Click the course's link again. If this stays, ask the hub's administrator to "
                f"run this, with the address of the course's repository: {install}",
            )
            return


def check_folder(folder: Path) -> Iterator[Diagnosis]:
    if INSTALLED:
        yield from _check_library(folder / "lessons_lib")
    # A notebook looks beside itself before it looks among the installed packages.
    installed = {"lessons_lib", *packages_distributions()}
    for part in PARTS:
        beside = [
            *(folder / part).glob("*.py"),
            *(marker.parent for marker in (folder / part).glob("*/__init__.py")),
        ]
        for path in beside:
            if path.stem in installed:
                yield Diagnosis(
                    f"`import {path.stem}` loads {path}, and not the real package.",
                    "Rename it, then restart the kernel.",
                )
    for path in notebooks_in(folder):
        if kernel_wanted_by(path) is None:
            yield Diagnosis(
                f"{path} cannot be read as a notebook.",
                "Move it away, and start the course again (on a hub, click its link) for a fresh "
                f"copy. An older save may be in {path.parent / '.ipynb_checkpoints'}.",
            )
