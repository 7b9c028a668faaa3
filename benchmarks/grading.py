"""`lessons grade` against merely running the same notebooks with nbclient."""

import csv
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import nbformat
import numpy as np
import psutil
from nbclient import NotebookClient

from tests.handins import NAMES, Prose, answered, as_file, solutions_for, write_files

from .timing import Row, duration

# What may stand in place of an answer, and earns nothing. nbclient can get through all of them.
FAILURES = [
    None,
    [],
    "def {name}(*given):\n    return 0.5",
    "def {name}(*given)\n    return 0.5",
    "def {name}(*given):\n    return undefined",
    "def {name}(*given):\n    print('Correct')",
    "def {name}(*given):\n    return input()",
]
LESSONS = sys.executable, "-m", "lessons_lib.cli"
CRASH = "import os; os._exit(1)"

SET_UP = """import numpy as np
import lessons_lib as ll
check = ll.exercises("hw", marked=True)
SID = ll.student_number({})
births = ll.load("birthweight").table.sample(150, random_state=SID)"""
RISK = "def risk(coef, x):\n    return 1 / (1 + np.exp({}(coef[0] + coef[1] * x)))"
AT_20 = 'at_20 = risk(ll.fit(births[["age"]], births["low_weight"]).coef.to_numpy(), 20)'
QUESTION = Prose("What does that risk mean?")
HOMEWORK = [
    *(SET_UP.format(1000), "def risk(coef, x): ...", f"# Solution\n{RISK.format('-')}"),
    '# Task\nll.function_task("1", risk, title="Risk", visible=[([1, 2], 0)], '
    'hidden=[([0, 1], 2)], hints=["Invert the logit."])',
    *("at_20 = ...", f"# Solution\n{AT_20}"),
    '# Task\nll.value_task("2", "at_20", title="At 20", answer=at_20, hints=["Fit it."])',
    *(QUESTION, Prose("Your answer."), '# Task\nll.written_task("3", title="Meaning", points=2)'),
]


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        yield from scores_and_time(Path(scratch))
        yield marked_homework(Path(scratch))
        small, large = (grade(make_class(Path(scratch), size)[0], jobs=2)[2] for size in (30, 300))
    yield Row(
        "Peak memory, 300 submissions",
        f"{large / 1e6:.0f} MB",
        f"30 submissions, {small / 1e6:.0f} MB",
        f"{large / small:.2f}x the size",
        "flat: at most 1.1x",
        large <= 1.1 * small,
    )


def scores_and_time(scratch: Path) -> Iterator[Row]:
    folder, expected = make_class(scratch, 100)
    scores, seconds, _ = grade(folder, jobs=1)
    right = sum(scores.get(student) == score for student, score in expected.items())
    yield Row(
        "Scores as expected, mixed class",
        str(right),
        "100 submissions",
        f"{right}%",
        "all",
        right == 100,
    )

    runnable = [path for path in sorted(folder.iterdir()) if expected[path.stem]]
    yield against_nbclient("Grading one submission, `--jobs 1`", seconds, runnable)


def marked_homework(scratch: Path, size: int = 60) -> Row:
    """Each student has a key of their own, and one in four is run twice, for follow-through."""
    slips = {f"s{n}": n % 4 == 0 for n in range(size)}
    files = {
        f"marked/{name}.ipynb": [
            *(SET_UP.format(2000 + n), RISK.format("" if slipped else "-"), 'check("1")'),
            *(AT_20, 'check("2")', QUESTION, Prose(f"It is a risk, says {name}."), 'check("3")'),
        ]
        for n, (name, slipped) in enumerate(slips.items())
    }
    write_files(scratch, {"solutions/hw.ipynb": HOMEWORK, **files})
    solutions = "--solutions", str(scratch / "solutions")
    subprocess.run([*LESSONS, "build", *solutions], check=True, stdout=subprocess.DEVNULL)
    scores, seconds, _ = grade(scratch / "marked", 1, *solutions)
    assert scores == {name: "1" if slipped else "2" for name, slipped in slips.items()}
    paths, title = sorted((scratch / "marked").iterdir()), "The same, with student numbers"
    return against_nbclient(title, seconds, paths, scratch / "exercises")


def against_nbclient(title: str, seconds: float, paths: list[Path], folder: Path = Path()) -> Row:
    began = time.perf_counter()
    for path in paths:
        notebook = nbformat.read(path, as_version=4)
        # nbclient gives up at a dead kernel. We pay for a restart; it is spared the cell.
        notebook.cells = [cell for cell in notebook.cells if cell.source != CRASH]
        where = {"metadata": {"path": str(folder)}}
        NotebookClient(notebook, allow_errors=True, resources=where).execute()
    ours, peer = seconds / len(paths), (time.perf_counter() - began) / len(paths)
    return Row(
        title,
        duration(ours),
        f"nbclient, {duration(peer)}",
        f"{ours / peer:.2f}x the time",
        "at most 0.5x",
        ours <= 0.5 * peer,
    )


def make_class(scratch: Path, size: int) -> tuple[Path, dict[str, str]]:
    """No two notebooks are alike, so none is answered from stored marks."""
    rng, folder, expected = np.random.default_rng(size), scratch / f"class-{size}", {}
    folder.mkdir()
    for number in range(size):
        name = NAMES[1 + number % 2]
        tasks = solutions_for(name).assignment.tasks
        failed = {
            task.name: FAILURES[rng.integers(len(FAILURES))]
            for task in tasks
            if rng.random() < 0.25
        }
        instead = {key: code.format(name=key) if code else code for key, code in failed.items()}
        cells = [f"number = {number}", *answered(name, **instead)]
        if number % 10 == 3:
            cells.insert(len(cells) // 2, CRASH)
        score = sum(task.points for task in tasks if task.name not in failed)
        damaged = number % 25 == 7
        (folder / f"student{number}.ipynb").write_bytes(as_file(cells)[: 500 if damaged else None])
        expected[f"student{number}"] = "" if damaged else f"{score:g}"
    return folder, expected


def grade(folder: Path, jobs: int, *options: str) -> tuple[dict[str, str], float, int]:
    """Run the real command: its scores, its time, and the peak memory of all its processes."""
    out = folder.with_name(f"{folder.name}-out")
    command = [*LESSONS, "grade", folder, "--out", out, "--jobs", str(jobs), *options]
    began, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            # A child that has only just been forked would count its parent's memory again.
            workers = [
                child for child in process.children() if child.cmdline() != process.cmdline()
            ]
            peak = max(peak, sum(each.memory_info().rss for each in [process, *workers]))
        except psutil.Error:
            pass  # one of them ended as we looked
        time.sleep(0.05)
    seconds = time.perf_counter() - began
    with (out / "grades.csv").open(newline="") as file:
        return {row["student"]: row["score"] for row in csv.DictReader(file)}, seconds, peak
