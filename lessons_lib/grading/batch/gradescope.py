"""Gradescope's results.json, and an autograder zip that produces it."""

import io
import json
import sys
import zipfile
from collections.abc import Sequence
from importlib.metadata import requires
from pathlib import Path

from ...files import write_whole
from ...locations import PACKAGE
from ..running.process import Limits
from ..tasks import Assignment
from . import counting
from .grade import Grader, Result
from .submissions import find_submissions

SETUP = """\
#!/usr/bin/env bash
set -euo pipefail
root="${AUTOGRADER_ROOT:-/autograder}"
export DEBIAN_FRONTEND=noninteractive
python=python3
"$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' || python=python3.11
if ! "$python" -m venv "$root/venv"; then
  apt-get update
  apt-get install -y "$python" "$python-venv"
  "$python" -m venv --clear "$root/venv"
fi
"$root/venv/bin/python" -m pip install --requirement "$root/source/requirements.txt"
"""
RUN = """\
#!/usr/bin/env bash
root="${AUTOGRADER_ROOT:-/autograder}"
export PYTHONPATH="$root/source"
exec "$root/venv/bin/python" -m lessons_lib.grading.batch.gradescope "$root"
"""


def results_json(results: Sequence[Result]) -> str:
    """One student's results. If they handed in several notebooks, the best one counts."""
    best = counting.best(results)
    if best is None or best.assignment is None or not best.verdicts:
        reasons = [f"{each.submission.file}: {' '.join(each.problems)}" for each in results]
        report = {"score": 0, "output": "\n".join(reasons) or "No file was handed in.", "tests": []}
    else:
        tests = [
            {
                "number": task.id,
                "name": task.title,
                "score": task.points if verdict.state == "correct" else 0,
                "max_score": task.points,
                "output": str(verdict),
                "output_format": "text",
            }
            for task, verdict in zip(best.assignment.tasks, best.verdicts, strict=True)
        ]
        output = "\n".join([f"Graded {best.submission.file}.", *best.problems])
        report = {"score": best.score, "output": output, "tests": tests}
    return json.dumps({**report, "output_format": "text"}, indent=1)


def autograder_zip(assignment: Assignment) -> bytes:
    """The package and one assignment's answers. The solutions' code stays at home."""
    needed = [each for each in requires("lessons-lib") or [] if "extra ==" not in each]
    files = {
        "setup.sh": SETUP.encode(),
        "run_autograder": RUN.encode(),
        "requirements.txt": "\n".join([*needed, ""]).encode(),
        "key.json": assignment.to_json().encode(),
    }
    for path in sorted(PACKAGE.rglob("*")):
        parts = path.relative_to(PACKAGE).parts
        if path.is_file() and parts[0] != "course" and "__pycache__" not in parts:
            files["/".join(["lessons_lib", *parts])] = path.read_bytes()
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = (0o100755 if content.startswith(b"#!") else 0o100644) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def run_autograder(root: Path) -> None:
    key = root / "source" / "key.json"
    grader = Grader([Assignment.read(key)], Limits(megabytes=600))
    key.unlink()  # every submission gets a fresh container, and its code could read the key
    submissions = find_submissions(root / "submission", student="student")
    results = [result for each in submissions for result in grader.grade(each)]
    write_whole(root / "results" / "results.json", results_json(results))


if __name__ == "__main__":
    run_autograder(Path(sys.argv[1]))
