"""One slip is charged once, and what runs in a kernel runs in the grader."""

import os
import re
import time
from dataclasses import replace

import pytest
from handins import answered, solutions_for, write_files

from lessons_lib.grading.authoring.solutions import read_solutions
from lessons_lib.grading.running import process
from lessons_lib.grading.running.files import Files
from lessons_lib.grading.running.marking import mark
from lessons_lib.grading.running.process import Limits

MODEL, LOSS = "def model(x): return 2 * x + 1", "def loss(x): return model(x) ** 2"
TOTAL, MEAN = "total = loss(1) + loss(2)", "mean = total / 7"
SLIP = MODEL.replace("+", "-")
FUNCTION = (
    '# Task\nll.function_task("{0}", {1}, title="", visible=[(1,)], hidden=[(3.14159,)], '
    'hints=["h"])'
)
VALUE = '# Task\nll.value_task("{0}", "{1}", title="", answer={1}, hints=["h"])'
HOMEWORK = [
    'import lessons_lib as ll\ncheck = ll.exercises("hw", marked=True)',
    "def model(x): ...",
    "# Solution\nSLOPE = 2\ndef model(x): return SLOPE * x + 1",
    FUNCTION.format(1, "model"),
    *("def loss(x): ...", f"# Solution\n{LOSS}", FUNCTION.format(2, "loss")),
    *("total = ...", f"# Solution\n{TOTAL}", VALUE.format(3, "total")),
    *("mean = ...", f"# Solution\n{MEAN}", VALUE.format(4, "mean")),
]


@pytest.fixture(scope="module")
def homework(tmp_path_factory):
    folder = write_files(tmp_path_factory.mktemp("fair"), {"hw.ipynb": HOMEWORK})
    return read_solutions(folder / "hw.ipynb").assignment


def outcome(marks):
    """A letter for each task: right, follow-through, or wrong."""
    return "".join("x" if v.state != "correct" else "f" if v.cause else "r" for v in marks.verdicts)


@pytest.mark.parametrize(
    ("cells", "wanted"),
    [
        ([SLIP, LOSS, TOTAL, MEAN], "xfff"),
        ([LOSS, TOTAL, MEAN], "xfff"),
        ([f"SLOPE = 5\n{SLIP}\n{LOSS}\n{TOTAL}\n{MEAN}"], "xfff"),
        ([SLIP, LOSS.replace("** 2", "** 3"), TOTAL, MEAN], "xxff"),
        ([SLIP, LOSS, "def f(): return loss(1)\ntotal = f()", MEAN], "xfxf"),
        ([MODEL, LOSS, "total = 0\nfor x in 1, 3: total += loss(x)", MEAN], "rrxf"),
        ([SLIP, "def loss(x): return (2 * x - 1) ** 2", "total = 10", "mean = 10 / 7"], "xxxx"),
        ([SLIP, "def loss(x): return (model(x) + 2) ** 2", TOTAL, MEAN], "xrrr"),
        ([SLIP, "def loss(x): return model(1) ** 2", "total = 34", MEAN], "xxrr"),
        (["def model(x): __import__('os')._exit(1)", LOSS, "total = 34", MEAN], "xfrr"),
        (["def model(x): __import__('os')._exit(1)", "total = model(1) ** 2 + 25"], "xxfx"),
        ([MODEL, LOSS, "total = 1", 'check("3")', "total = 2 * total", MEAN], "rrxx"),
        ([MODEL, LOSS, "total = 1", 'check("3")', "total /= 7\nmean = total"], "rrxf"),
        (["def model(z): return z", "%time total = model(z=1) ** 2 + 25"], "xxfx"),
    ],
    ids=[
        *("a slip", "left out", "one cell", "two slips", "a slip between", "a wrong value"),
        *("not called", "made up for", "wrong on hidden inputs", "a crash"),
        *("a crash in a value", "a second slip", "rescaled", "timed, and renamed"),
    ],
)
@pytest.mark.slow
def test_a_slip_is_charged_once_and_every_slip_is_charged(homework, cells, wanted):
    assert outcome(mark(cells, homework, Limits())) == wanted


@pytest.mark.parametrize(
    ("answer", "wanted"),
    [("[0.12, 0.99]", "rf"), ("np.array([1.0, 2.0])", "xf"), ("{'a': 1, 'b': 2}", "xx")],
)
def test_a_value_is_replaced_in_the_students_own_form_even_if_only_rounded(
    tmp_path, answer, wanted
):
    cells = [
        "import numpy as np, pandas as pd, lessons_lib as ll",
        *("b = ...", "# Solution\nb = pd.Series({'a': 0.1234, 'b': 0.9876})"),
        VALUE.format(1, "b").replace("hints", "absolute=0.005, hints"),
        *("r = ...", "# Solution\nr = np.exp(10 * b['a'])", VALUE.format(2, "r")),
    ]
    homework = read_solutions(write_files(tmp_path, {"a.ipynb": cells}) / "a.ipynb").assignment
    assert outcome(mark([f"b = {answer}", "r = np.exp(10 * b[0])"], homework, Limits())) == wanted


def test_an_untouched_notebook_earns_nothing_by_follow_through(tmp_path):
    given = "def model(x): return ...\ntotal = model(3)"
    cells = [HOMEWORK[0], given, f"# Solution\n{MODEL}\ntotal = model(3)"]
    cells += [FUNCTION.format(1, "model"), VALUE.format(2, "total")]
    homework = read_solutions(write_files(tmp_path, {"a.ipynb": cells}) / "a.ipynb").assignment
    assert outcome(mark([given], homework, Limits())) == "xx"


@pytest.mark.slow
def test_in_the_capstone_a_slip_in_a_helper_is_charged_once():
    cells = answered("10_your_own_study")
    wrong = [re.sub(r"(def first_stays.*\n)", r"\1    return table\n", cell) for cell in cells]
    marks = mark(wrong, solutions_for("10_your_own_study").assignment, Limits())
    assert outcome(marks) == "rxrrrrfr"


def test_the_feedback_says_why_and_nothing_from_the_solutions_run(homework):
    spy = f"{LOSS}\nraise ValueError(model.__globals__.get('SLOPE', 'none') * 2)"
    marks = mark([SLIP, spy], homework, Limits())
    assert "given the solution's `model` (task 1)" in marks.verdicts[1].message
    assert "nonenone" in marks.problems[0]
    assert marks.shown[1].state == "not yet"
    assert "SLOPE" not in homework.public().to_json()


def test_what_works_in_a_kernel_works_here(homework):
    cells = [
        *("4", "5", "6;", "x = 7", "assert (_, __, _1, Out[2]) == (5, 4, 4, 5)"),
        "import asyncio\njob = asyncio.create_task(asyncio.sleep(0, 2))\nTWO = await job",
        "y = 1\nfrom __future__ import annotations",
        "def model(x: Unheard) -> OfThis: return TWO * x + 1",
        "import matplotlib.pyplot as plt\nplt.subplots(subplot_kw={'projection': '3d'})",
        "plt.text(0, 0, 'on new axes')",
        *("for _ in 'ab': pass", "8", "assert _ == 'b'"),
        *("%%capture said\nprint(3)", "assert said.stdout == '3\\n'"),
        "!mkdir -p results\nopen('results/a', 'w').close()",
        "import os, signal\nsignal.raise_signal(signal.SIGINT)",  # as Ctrl+C does on Windows
    ]
    marks = mark(cells, homework, Limits())
    assert (marks.problems, outcome(marks)) == ([], "rxxx")


def test_rounding_and_too_much_printing_are_named(homework):
    rounds = "def loss(x): return round((2 * x + 1) ** 2, 1)"
    cells = ["while True: print(1)", MODEL, rounds, "total = 34", "mean = 4.9"]
    marks = mark(cells, homework, Limits(output=1000))
    assert [verdict.cause for verdict in marks.verdicts] == ["", "nearly", "", "nearly"]
    assert marks.doubts == ["Some code had to be stopped: it printed too much."]


def test_the_worker_has_no_folder_and_no_signal_that_windows_would_trip_on(homework, monkeypatch):
    started = []

    def popen(*command, creationflags, real=process.subprocess.Popen, **settings):
        started.append((creationflags, str(settings["cwd"]).partition(f"work{os.sep}")[2]))
        return real(*command, **settings)

    monkeypatch.setattr(process.subprocess, "CREATE_NEW_PROCESS_GROUP", 512, raising=False)
    monkeypatch.setattr(process.subprocess, "Popen", popen)
    own = Files({"hw: why?/mine.py": MODEL.encode(), "hw: why?/nul/a": b""}, "hw: why?/nul")
    marks = mark(["exec(open('../mine.py').read())"], homework, Limits(), own)
    assert (outcome(marks), started) == ("rxxx", [(512, os.path.join("hw_ why_", "_nul"))])


@pytest.mark.slow
def test_before_a_deadline_hanging_code_is_given_less_time(homework):
    """At 20 seconds each, one of these loops would pass the deadline, and all would be lost."""
    cells = ["while True: pass", MODEL, "def loss(x):\n    while True: pass", "total = 34"]
    limits = replace(Limits(), deadline=time.monotonic() + 19)
    assert outcome(mark(cells, homework, limits)) == "rxrx"
