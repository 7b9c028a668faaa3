"""How quickly `lessons quiz` makes variants."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from lessons_lib.locations import COURSE
from lessons_lib.publishing.course_file import read_course
from lessons_lib.questions.quiz import choose

from .timing import Row, duration, race

VARIANTS, LIMIT = 1000, 30


def export(names: list[str], each: int) -> None:
    """Run the whole command, with its imports."""
    with tempfile.TemporaryDirectory() as folder:
        options = ["--format", "canvas", "--variants", str(each), "--out", Path(folder, "quiz.zip")]
        command = [sys.executable, "-m", "lessons_lib.cli", "quiz", "--questions", *names, *options]
        subprocess.run(command, check=True, capture_output=True)


def measure() -> Iterator[Row]:
    questions = [q for q in choose(read_course(COURSE), []) if not q.variant(0).pictures]
    times = race([partial(question.variants, "", 10) for question in questions], rounds=1)
    slowest = max(zip(times, (question.id for question in questions), strict=True))[1]
    each = -(-VARIANTS // len(questions))
    rivals = {
        f"{each * len(questions):,} variants of all {len(questions)} questions with no picture": (
            partial(export, [question.id for question in questions], each)
        ),
        f"{VARIANTS:,} variants of the slowest of them": partial(export, [slowest], VARIANTS),
    }
    for name, taken in zip(rivals, race(list(rivals.values()), rounds=1), strict=True):
        share = f"{taken / LIMIT:.2f} of the limit"
        yield Row(name, duration(taken), f"a limit of {LIMIT} s", share, "under 1", taken < LIMIT)
