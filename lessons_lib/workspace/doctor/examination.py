"""Run the checks in order. Those that use Jupyter wait until the packages are known to load."""

from collections.abc import Callable, Iterator
from pathlib import Path

from .diagnosis import Diagnosis
from .folder import check_folder
from .kernels import check_kernels
from .packages import check_packages
from .trial import check_trial
from .widgets import check_widgets


def examine(folder: Path, passes: Callable[[str, Iterator[Diagnosis]], bool]) -> bool:
    """Hand each check, with its name, to `passes`. True if they all do."""
    loadable = passes("Packages", check_packages())
    healthy = passes("Your files", check_folder(folder)) and loadable
    if loadable:
        healthy &= passes("Kernel", check_kernels(folder))
        healthy &= passes("Widgets", check_widgets())
    return healthy and passes("A trial run", check_trial(folder))


def diagnoses_of(check: Iterator[Diagnosis]) -> list[Diagnosis]:
    found = []
    try:
        for diagnosis in check:
            found.append(diagnosis)
    except Exception as error:  # a broken set-up can fail in any way, and the rest must still run
        fix = "One of Jupyter's files may be damaged. `jupyter --paths` lists where they are."
        found.append(Diagnosis(f"This check failed with {type(error).__name__}: {error}", fix))
    return found
