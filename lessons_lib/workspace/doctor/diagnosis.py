"""One thing that is wrong, and how to put it right."""

import os
import shlex
import subprocess
import sys
from dataclasses import dataclass

PATIENCE_SECONDS = 120  # the first import after an install can be very slow


@dataclass(frozen=True)
class Diagnosis:
    trouble: str
    fix: str
    serious: bool = True  # False if `lessons start` is not affected


def python_command(*arguments: str) -> str:
    """A command to paste. It names this very Python, since `python` may be another one."""
    words = [sys.executable, "-m", *arguments]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def reinstall(*what: str) -> str:
    return f"Run: {python_command('pip', 'install', '--force-reinstall', *what)}"
