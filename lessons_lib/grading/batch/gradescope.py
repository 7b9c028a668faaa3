"""Gradescope's results.json, and an autograder zip that produces it."""

import contextlib
import json
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from importlib.metadata import packages_distributions, requires
from pathlib import Path
from typing import Any

from ...files import write_whole, zipped
from ...locations import PACKAGE
from ...records import is_inside
from ..notebooks import read_notebook
from ..running.process import Limits
from ..tasks import Assignment
from . import counting
from .grade import Grader
from .results import Part, Result
from .submissions import Submission, find_submissions

# Ubuntu 22.04 has Python 3.10, which Gradescope itself needs, and only a release candidate of 3.11.
SETUP = """\
#!/usr/bin/env bash
set -euo pipefail
root="${AUTOGRADER_ROOT:-/autograder}"
export DEBIAN_FRONTEND=noninteractive
suits='import sys; v = sys.version_info; sys.exit(v < (3, 11) or v.releaselevel != "final")'
python=python3
if ! "$python" -c "$suits"; then
  python=python3.12
  apt-get update
  apt-get install -y software-properties-common gnupg
  add-apt-repository -y ppa:deadsnakes/ppa
fi
if ! "$python" -m venv "$root/venv"; then
  apt-get update
  apt-get install -y "$python" "$python-venv"
  "$python" -m venv --clear "$root/venv"
fi
"$root/venv/bin/python" -c "$suits"
"$root/venv/bin/python" -m pip install --requirement "$root/source/requirements.txt"
"""
RUN = """\
#!/usr/bin/env bash
root="${AUTOGRADER_ROOT:-/autograder}"
export PYTHONPATH="$root/source"
exec "$root/venv/bin/python" -m lessons_lib.grading.batch.gradescope "$root" {settings}
"""
UNTIL_PUBLISHED = "after_published"
# Gradescope gives 0 to a run that passes its timeout, so we stop at this share of it.
TIMEOUT_MINUTES, SHARE_OF_TIMEOUT = 10, 0.9


def results_json(results: Sequence[Result], visibility: str = UNTIL_PUBLISHED) -> str:
    """One student's results. If they handed in several notebooks, the best one counts.

    Each task's verdict has the given `visibility`. The text above them, which a student sees on
    every upload, says no more than `check` does.
    """
    best = counting.best(results)
    if best is None or best.score is None:
        reasons = [f"{each.submission.file}: {' '.join(each.problems)}" for each in results]
        report = {"score": 0, "output": "\n".join(reasons) or "No file was handed in.", "tests": []}
    else:
        lines = [f"Graded {best.submission.file}. On the visible cases, `check` says:"]
        lines += [*map(str, best.marks.shown), *best.problems]
        lines += [f"A person marks {id}, which is not in this score." for id in best.unmarked]
        tests = [_test(part, visibility) for part in best.parts if part.score is not None]
        report = {"score": max(0, best.score), "output": "\n".join(lines), "tests": tests}
    return json.dumps({**report, "output_format": "text", "stdout_visibility": "hidden"}, indent=1)


def _test(part: Part, visibility: str) -> dict[str, Any]:
    return {
        "number": part.id,
        "name": part.title,
        "score": part.score,
        "max_score": part.points,
        "output": f"{part.verdict or ''}\n{part.comment}".strip(),
        "output_format": "text",
        "visibility": visibility,
    }


def autograder_zip(
    assignment: Assignment,
    modules: Iterable[str] = (),
    visibility: str = UNTIL_PUBLISHED,
    minutes: float = TIMEOUT_MINUTES,
    kept_back: Iterable[str] = (),
) -> bytes:
    """The package, and one assignment's key, solution and files.

    `modules` are those that the assignment imports, and `kept_back` the files that only its
    solution reads.
    """
    ours = [each for each in requires("lessons-lib") or [] if "extra ==" not in each]
    providers = packages_distributions()
    theirs = {name for each in set(modules) - {"lessons_lib"} for name in providers.get(each, [])}
    files = {
        "setup.sh": SETUP.encode(),
        "run_autograder": RUN.replace("{settings}", f"{visibility} {minutes:g}").encode(),
        "requirements.txt": "\n".join([*ours, *sorted(theirs), ""]).encode(),
        "key.json": assignment.to_json().encode(),
    }
    data = assignment.file_contents() | assignment.file_contents(hidden=True)
    if assignment.number_name:  # each student's key is made there
        data |= {
            name: (assignment.folder / name).read_bytes() for name in filter(is_inside, kept_back)
        }
    files |= {f"files/{name}": content for name, content in data.items()}
    for path in sorted(PACKAGE.rglob("*")):
        parts = path.relative_to(PACKAGE).parts
        if path.is_file() and parts[0] != "course" and "__pycache__" not in parts:
            files["/".join(["lessons_lib", *parts])] = path.read_bytes()
    return zipped(files)


def run_autograder(
    root: Path, visibility: str = UNTIL_PUBLISHED, minutes: float | str = TIMEOUT_MINUTES
) -> None:
    end = time.monotonic() + SHARE_OF_TIMEOUT * 60 * float(minutes)
    key = root / "source" / "key.json"
    assignment = replace(Assignment.read(key), folder=root / "source" / "files")
    assignment.folder.mkdir(exist_ok=True)
    grader = Grader([assignment], Limits(megabytes=600), own_numbers=_student_numbers(root))
    key.unlink()  # every submission gets a fresh container, and its code could read the key
    submissions = find_submissions(root / "submission", student="student")
    to_run = [_will_be_run(each, grader) for each in submissions]
    results = []
    for place, submission in enumerate(submissions):
        share = (end - time.monotonic()) / (1 + any(to_run[place + 1 :]))  # half, unless it is last
        grader.limits = replace(grader.limits, deadline=time.monotonic() + share)
        results += grader.grade(submission)
    for result in results:  # only the instructor sees what is printed
        print(*counting.notes(result, results), sep="\n")
    write_whole(root / "results" / "results.json", results_json(results, visibility))


def _will_be_run(submission: Submission, grader: Grader) -> bool:
    with contextlib.suppress(Exception):  # it is reported when it is graded
        return bool(grader.recognise(read_notebook(submission.read())))
    return False


def _student_numbers(root: Path) -> list[str]:
    """Give what Gradescope's roster has for the student, or for each member of the group."""
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        users = json.loads((root / "submission_metadata.json").read_bytes())["users"]
        return [str(user["sid"]) for user in users if user["sid"]]
    return []


if __name__ == "__main__":
    run_autograder(Path(sys.argv[1]), *sys.argv[2:])
