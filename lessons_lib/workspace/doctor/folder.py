"""Is anything in the student's own folder getting in the way?"""

import json
from collections.abc import Iterator
from importlib.metadata import packages_distributions
from pathlib import Path

from .diagnosis import Diagnosis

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


def check_folder(folder: Path) -> Iterator[Diagnosis]:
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
                "Move it away, and start the course again for a fresh copy. An older save may be "
                f"in {path.parent / '.ipynb_checkpoints'}.",
            )
