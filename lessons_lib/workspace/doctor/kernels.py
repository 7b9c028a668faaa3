"""Will the notebooks be run by the Python that has the course?"""

import os
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .diagnosis import PATIENCE_SECONDS, Diagnosis, python_command
from .folder import kernel_wanted_by, notebooks_in

USE_START = "Start with `python course.py` or `lessons start`, which are not affected."


@contextmanager
def as_lessons_start() -> Iterator[None]:
    """`lessons start` makes Jupyter look in this environment before the user's own folders."""
    before = dict(os.environ)
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)


def check_kernels(folder: Path) -> Iterator[Diagnosis]:
    with as_lessons_start():
        if trouble := _trouble_with("python3"):
            yield Diagnosis(trouble, _fix_for_default())
        for path in notebooks_in(folder):
            name = kernel_wanted_by(path)
            if name and name != "python3" and (other := _trouble_with(name)):
                yield Diagnosis(
                    f"{path} asks for another kernel. {other}",
                    "Open it, choose Kernel > Change Kernel > Python 3 (ipykernel), and save.",
                )
    if not trouble and (trouble := _trouble_with("python3")):
        yield Diagnosis(f"If you type `jupyter lab`: {trouble}", USE_START, serious=False)
    jupyter = shutil.which("jupyter")
    if jupyter and Path(jupyter).resolve().parent != Path(sysconfig.get_path("scripts")).resolve():
        yield Diagnosis(
            f"Typing `jupyter` runs {jupyter}, from another environment, which may lack the "
            "course and its widgets.",
            USE_START,
            serious=False,
        )


def _trouble_with(name: str) -> str:
    from jupyter_client.kernelspec import NoSuchKernel
    from jupyter_client.manager import KernelManager
    from traitlets import TraitError

    try:
        program = KernelManager(kernel_name=name).format_kernel_cmd()[0]
    except NoSuchKernel:
        return f"There is no kernel called {name}."
    except (ValueError, TypeError, IndexError, TraitError):
        return f"The description of the kernel {name} is damaged."
    try:
        prefix = subprocess.check_output(
            [program, "-c", "import os, sys; sys.stdout.buffer.write(os.fsencode(sys.prefix))"],
            stdin=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=PATIENCE_SECONDS,
        )
    except (OSError, subprocess.SubprocessError):
        return f"The kernel {name} runs {program}, which is not a working Python."
    if Path(os.fsdecode(prefix)).resolve() != Path(sys.prefix).resolve():
        return f"The kernel {name} runs {program}, and not the course's Python."
    return ""


def _fix_for_default() -> str:
    from jupyter_client.kernelspec import KernelSpecManager

    place = KernelSpecManager().find_kernel_specs().get("python3")
    if place and not Path(place).resolve().is_relative_to(Path(sys.prefix).resolve()):
        return f"Jupyter finds {place} first. Move that away, or take it off JUPYTER_PATH."
    return f"Run: {python_command('ipykernel', 'install', '--sys-prefix')}"
