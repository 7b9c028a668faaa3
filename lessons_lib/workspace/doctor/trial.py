"""The proof: start a kernel as a lesson would, and move an explorer in it."""

import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .diagnosis import PATIENCE_SECONDS, Diagnosis, python_command
from .kernels import as_lessons_start

LESSON_IN_MINIATURE = """
import lessons_lib as ll
shuttle = ll.load("shuttle")
ll.fit(shuttle.X, shuttle.y)
explorer = ll.explorers.RiskAndOdds()
before = explorer.image.value
explorer.set(risk=0.5)
assert not explorer.failed, explorer.headline
assert explorer.image.value != before, "the picture did not change"
"""
START_AFRESH = "Delete .venv and run `python course.py` again, or make a new conda environment."


def check_trial(folder: Path) -> Iterator[Diagnosis]:
    try:
        with as_lessons_start():
            reply = _run_in_a_kernel(folder / "notebooks")
    except (RuntimeError, OSError) as error:
        yield Diagnosis(
            f"A kernel did not start, or did not answer: {error}",
            f"Run `{python_command('ipykernel_launcher')}` to see why. A start-up file in "
            "~/.ipython can cause this, and so can a firewall that blocks 127.0.0.1.",
        )
        return
    if reply["status"] != "ok":
        yield Diagnosis(
            f"A lesson would stop with {reply.get('ename')}: {reply.get('evalue')}",
            f"{START_AFRESH} If that does not help, look at the start-up files in ~/.ipython.",
        )


def _run_in_a_kernel(beside: Path) -> Any:
    from jupyter_client.manager import KernelManager

    manager = KernelManager(kernel_name="python3")
    manager.start_kernel(cwd=str(beside) if beside.is_dir() else None, stderr=subprocess.DEVNULL)
    client = manager.client()
    try:
        client.start_channels()
        client.wait_for_ready(timeout=PATIENCE_SECONDS)
        return client.execute(
            LESSON_IN_MINIATURE, store_history=False, reply=True, timeout=PATIENCE_SECONDS
        )["content"]
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
