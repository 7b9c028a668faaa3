"""Store what R prints for the questions that show its output: python tests/r_questions.py 02

With no numbers, it does so for every lesson.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from question_bank import LESSONS, questions_on
from support import ROOT

STORE = ROOT / "tests" / "r" / "questions"
STORED_SEEDS = range(5)


def printouts_in(lesson, seeds):
    return {
        f"{question.name}, seed {seed}, part {place}": part
        for question in questions_on(lesson)
        for seed in seeds
        for place, part in enumerate(question.variant(seed).parts)
        if hasattr(part, "script")
    }


def by_heading(printed):
    _, *pieces = re.split(r"(?m)^#### (.*)\n", printed)
    return dict(zip(pieces[::2], pieces[1::2], strict=True))


def stored(lesson):
    file = STORE / f"{lesson.name}.Rout"
    return by_heading(file.read_text(encoding="utf-8")) if file.exists() else {}


def run_in_r(printouts):
    script = "".join(
        f'cat("#### {name}\\n")\n{each.model.data_in_r()}\n{each.script}\n'
        for name, each in printouts.items()
    )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "questions.R").write_text(script, encoding="utf-8")
        printed = subprocess.check_output(
            ["Rscript", "--vanilla", Path(folder, "questions.R")],
            env={**os.environ, "LC_ALL": "C.UTF-8", "LANGUAGE": "en"},
            encoding="utf-8",
        )
    return by_heading(re.sub(r"(?m) +$", "", printed))


def difference(ours, from_r):
    """Both texts, unless they are the same. A line of three dots stands for lines left out."""
    lines = [line for line in ours.splitlines()[1:-1] if not line.startswith("> ")]
    pattern = "".join(r"(.*\n)*" if line == "..." else f"{re.escape(line)}\n" for line in lines)
    return "" if re.fullmatch(pattern + r"\n*", from_r) else f"{ours}\n{from_r}"


if __name__ == "__main__":
    STORE.mkdir(exist_ok=True)
    for lesson in (each for each in LESSONS if each.label in (sys.argv[1:] or [each.label])):
        file = STORE / f"{lesson.name}.Rout"
        file.unlink(missing_ok=True)
        if from_r := run_in_r(printouts_in(lesson, STORED_SEEDS)):
            text = "".join(f"#### {name}\n{printed}" for name, printed in from_r.items())
            file.write_text(text, encoding="utf-8")
