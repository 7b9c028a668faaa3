"""Start a worker in a temporary folder, hold it to its limits, and leave nothing of it behind."""

import contextlib
import json
import math
import os
import queue
import signal
import site
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import IO, Any, Self, cast

import psutil

from .files import Files

# All that a worker inherits. Tokens and passwords live in the variables that are not listed.
INHERITED = (
    "PATH",
    "LANG",
    "LC_ALL",
    "LD_LIBRARY_PATH",
    "SYSTEMROOT",
    "WINDIR",
    "OPENBLAS_CORETYPE",
    "OPENBLAS_L2_SIZE",  # without this, the setting above can crash numpy
)
TAG = "LESSONS_WORKER"
LONGEST_REPLY = 20 * 2**20
POLL_SECONDS, START_SECONDS = 0.1, 120
# Before a deadline, one request may use this share of the time left, so many can hang in turn.
SHARE_OF_TIME_LEFT = 1 / 12


@dataclass(frozen=True)
class Limits:
    """What one statement, or one task's calls, may use."""

    seconds: float = 20
    megabytes: float = 2000
    output: int = 5_000_000  # characters
    deadline: float = field(default=math.inf, repr=False)  # for everything, by time.monotonic
    cancelled: threading.Event = field(default_factory=threading.Event, compare=False, repr=False)


class Fault(Exception):
    """The worker died or had to be stopped. The message finishes "It was stopped because ..."."""


class OutOfTime(Exception):
    """The deadline has passed."""


class Cancelled(Exception):
    """The grader was interrupted."""


class Worker:
    """A context manager: `ask` it things inside the block."""

    def __init__(self, limits: Limits, files: Files) -> None:
        self.limits, self._files = limits, files

    def __enter__(self) -> Self:
        self._folder = tempfile.TemporaryDirectory(prefix="lessons-", ignore_cleanup_errors=True)
        self._top = Path(self._folder.name).resolve() / "work"
        here = self._top / self._files.folder
        here.mkdir(parents=True)
        self.place(self._files.contents)
        self._process = subprocess.Popen(
            # With -P, a student's numpy.py cannot break the worker itself.
            [sys.executable, "-P", "-m", "lessons_lib.grading.running.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=here,
            env=_environment(self._folder.name),
            # Ctrl+C must not reach it. Windows has no sessions, but a new group does as well.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._watched = psutil.Process(self._process.pid)
        self._began = self._watched.create_time()
        self._replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        return self

    def place(self, contents: Mapping[str, bytes]) -> None:
        for name, content in contents.items():
            # One that this system cannot hold is reported if the notebook asks for it.
            with contextlib.suppress(OSError, ValueError):
                if (path := self._top / name).resolve().is_relative_to(self._top):
                    path.parent.mkdir(parents=True, exist_ok=True)
                    path.write_bytes(content)

    def start(self, **settings: Any) -> None:
        self._exchange({**settings, "output": self.limits.output}, START_SECONDS)

    def ask(self, do: str, **arguments: Any) -> dict[str, Any]:
        share = max(1, round(SHARE_OF_TIME_LEFT * (self.limits.deadline - time.monotonic()), 0))
        return self._exchange({"do": do, **arguments}, min(self.limits.seconds, share))

    def _exchange(self, request: dict[str, Any], seconds: float) -> dict[str, Any]:
        # Pipes block, and on Windows they cannot be polled, so a thread does the talking.
        threading.Thread(target=self._talk, args=(request,), daemon=True).start()
        deadline, line = time.monotonic() + seconds, None
        while line is None:
            with contextlib.suppress(queue.Empty):
                line = self._replies.get(timeout=POLL_SECONDS)
            if self.limits.cancelled.is_set():
                raise Cancelled
            if time.monotonic() > self.limits.deadline:
                raise OutOfTime
            if self._megabytes(with_children=line is None) > self.limits.megabytes:
                raise Fault(f"it used more than {self.limits.megabytes:g} MB of memory")
            if line is None and time.monotonic() > deadline:
                raise Fault(f"it ran for more than {seconds:g} seconds")
        try:
            reply = dict(json.loads(line))
        except (ValueError, TypeError, RecursionError):
            raise Fault("it crashed Python") from None
        if "fault" in reply:
            raise Fault("it printed too much")
        return reply

    def _talk(self, request: dict[str, Any]) -> None:
        pipe_in, pipe_out = (
            cast(IO[bytes], self._process.stdin),
            cast(IO[bytes], self._process.stdout),
        )
        try:
            pipe_in.write(json.dumps(request).encode() + b"\n")
            pipe_in.flush()
            self._replies.put(pipe_out.readline(LONGEST_REPLY))
        except (OSError, ValueError):
            self._replies.put(b"")

    def _megabytes(self, with_children: bool) -> float:
        total = 0
        with contextlib.suppress(psutil.Error):
            total = self._watched.memory_info().rss
            for child in self._watched.children(recursive=True) if with_children else []:
                total += child.memory_info().rss
        return total / 1e6

    def __exit__(self, *_: object) -> None:
        doomed = [self._watched]
        with contextlib.suppress(psutil.Error):
            doomed += self._watched.children(recursive=True)
        if sys.platform != "win32":
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
        for process in doomed + self._strays():
            with contextlib.suppress(psutil.Error):
                process.kill()
        self._process.wait()
        # Closing waits for the talking thread, which anything that survived could hold up.
        threading.Thread(target=self._close_pipes, daemon=True).start()
        self._folder.cleanup()

    def _close_pipes(self) -> None:
        for pipe in (self._process.stdin, self._process.stdout):
            with contextlib.suppress(OSError):
                cast(IO[bytes], pipe).close()

    def _strays(self) -> list[psutil.Process]:
        """Processes that the worker started and disowned. They still carry its tag."""
        strays = []
        for pid in psutil.pids():
            with contextlib.suppress(psutil.Error, OSError):
                process = psutil.Process(pid)
                if (
                    process.create_time() >= self._began
                    and process.environ().get(TAG) == self._folder.name
                ):
                    strays.append(process)
        return strays


def _environment(folder: str) -> dict[str, str]:
    import_path = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    return {
        **{name: os.environ[name] for name in INHERITED if name in os.environ},
        **dict.fromkeys(
            [TAG, "HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP", "IPYTHONDIR"], folder
        ),
        # Submissions run side by side, so each gets one thread.
        **dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"),
        # With HOME moved, packages installed for this user would otherwise be lost.
        "PYTHONUSERBASE": site.getuserbase(),
        "PYTHONPATH": os.pathsep.join(map(os.path.abspath, filter(None, import_path))),
        "PYTHONHASHSEED": "0",
        "PYTHONUTF8": "1",
        "PIP_NO_INDEX": "1",
        "MPLBACKEND": "Agg",
        "MPLCONFIGDIR": _font_cache(),
    }


@cache
def _font_cache() -> str:
    """Share matplotlib's cache, or each worker that plots would spend its time listing fonts."""
    import matplotlib.font_manager

    return str(matplotlib.get_cachedir())
