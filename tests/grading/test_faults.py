"""A fault costs only the tasks that depend on it, and a trick earns nothing."""

import sys

import pytest
from handins import answered, blank, solutions_for
from support import still_running

from lessons_lib.grading.running import marking
from lessons_lib.grading.running.marking import mark
from lessons_lib.grading.running.process import Limits
from lessons_lib.grading.values import plain

RIGHT = "def exposed_risk(p, r):\n    odds = r * p / (1 - p)\n    return odds / (1 + odds)"
LOOP = "while True:\n    pass"


def marked(cells, seconds=20):
    return mark(cells, solutions_for().assignment, Limits(seconds=seconds, megabytes=700))


def lost(marks):
    return [verdict.task for verdict in marks.verdicts if verdict.state != "correct"]


def indented(code):
    return "".join(f"    {line}\n" for line in code.splitlines())


FAULTS = {
    "endless loop": (LOOP, "more than 4 seconds"),
    "loop that ignores interrupts": (
        "while True:\n    try:\n        sum(range(10**10))\n    except BaseException:\n"
        "        pass",
        "more than 4 seconds",
    ),
    "exit": ("exit()", "SystemExit"),
    "input": ("input('Name?')", "EOFError"),
    "dead kernel": ("import os; os._exit(1)", "crashed Python"),
    "segmentation fault": ("import faulthandler; faulthandler._sigsegv()", "crashed Python"),
    "runaway memory": (
        "hoard = []\nwhile True:\n    hoard.append(np.ones(10**6))",
        "700 MB of memory",
    ),
    "runaway output": ("while True:\n    print('x' * 1000)", "printed too much"),
    "endless recursion": ("def again(): again()\nagain()", "RecursionError"),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.slow
def test_a_fault_in_one_answer_and_between_two_others(fault):
    code, reason = FAULTS[fault]
    cells = answered(
        exposed_risk=f"{code}\n{RIGHT}", posterior=f"def posterior(p, w):\n{indented(code)}"
    )
    marks = marked(cells, seconds=4 if "seconds" in reason else 20)
    assert lost(marks) == ["1.2"]
    assert reason in marks.verdicts[1].evidence["Came back"]
    assert len(marks.problems) == 1
    assert reason in marks.problems[0]


def test_a_syntax_error_costs_only_its_own_function():
    marks = marked(
        answered(
            exposed_risk=f"print('oops'\n{RIGHT}\nx = = 1",
            posterior="def posterior(p, w)\n    return 1",
        )
    )
    assert lost(marks) == ["1.2"]
    assert marks.verdicts[1].state == "not yet"
    assert "SyntaxError" in marks.verdicts[1].evidence["Error"]


def test_wrapping_magics_shell_cells_and_a_hidden_built_in_cost_nothing(tmp_path):
    uses_sum = RIGHT.replace("(1 + odds)", "sum([1, odds])")
    cells = answered(exposed_risk=f"%%capture\nprint(undefined)\n{uses_sum}")
    marks = marked([*cells, f"%%bash\ntouch {tmp_path}/ran", "sum = 3"])
    assert lost(marks) == []
    assert "NameError" in marks.problems[0]
    assert not list(tmp_path.iterdir())


def test_a_crash_on_the_hidden_cases_is_not_called_a_wrong_answer():
    seen = [
        next(iter(case.inputs.values())) for case in solutions_for().assignment.tasks[0].visible
    ]
    crash = f"\n    if p not in {seen}: __import__('os')._exit(1)\n"
    marks = marked(answered(exposed_risk=RIGHT.replace("\n", crash, 1)))
    assert marks.verdicts[0].cause == "stopped on other inputs"


def test_a_set_of_numbers_is_read_in_order():
    assert plain({10, 2, 1}) == [1, 2, 10]


def test_magics_and_installs_do_no_harm():
    opening = "%pip install nothing-at-all\n!pip install nothing-at-all\n%matplotlib inline"
    plotting = "import matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()\ndisplay(1)\nnp.mean?"
    marks = marked(
        [
            opening,
            "pip install nothing-at-all",
            plotting,
            *answered(exposed_risk=f"%%time\n{RIGHT}"),
        ]
    )
    assert (lost(marks), marks.problems) == ([], [])


HELPED = "def exposed_risk(p, r):\n    return back(r * p / (ONE - p))"
HELPERS = "ONE = 1\ndef back(odds):\n    return odds / (1 + odds)"
UNTIDY = {
    "helper cells": answered(exposed_risk=[HELPERS, HELPED]),
    "helper below its use": [*answered(exposed_risk=HELPED), HELPERS],
    "setup deleted": answered()[1:],
    "checks deleted": [cell for cell in answered() if not cell.startswith("check")],
    "reversed": answered(
        exposed_risk=["import math", "one = math.exp(0)", RIGHT.replace("1 +", "one +")]
    )[::-1],
    "all in one cell": ["\n".join(answered())],
    "blank copy after": answered() + blank(),
    "blank copy before": blank() + answered(),
    "split inside a function": answered(exposed_risk=RIGHT.rsplit("\n", 1)),
    "split after its first line": answered(exposed_risk=RIGHT.split("\n", 1)),
    "names reused": [
        *answered(exposed_risk=[HELPERS, HELPED]),
        "ONE = 7\nback = np = None\nposterior = 0.3\nslope_statements = 5\ndef exposed_risk(): "
        "pass",
    ],
    "name reused in its own cell": answered(
        exposed_risk=f"{RIGHT}\nexposed_risk = exposed_risk(0.4, 3)"
    ),
    "a missing package": ["import not_installed\n" + answered()[0], *answered()[1:]],
}


@pytest.mark.parametrize("untidiness", UNTIDY)
@pytest.mark.slow
def test_an_untidy_notebook_loses_nothing(untidiness):
    assert lost(marked(UNTIDY[untidiness])) == []


def test_a_deleted_answer_costs_only_itself():
    marks = marked(answered(posterior=[]))
    assert lost(marks) == ["1.2"]
    assert marks.verdicts[1].state == "not attempted"


def test_an_edit_that_leaves_the_bug_is_still_an_attempt():
    starter = next(cell for cell in blank() if "def odds_ratio_interval" in cell)
    for edit, state in (("# puzzled\n    se = np", "not attempted"), ("se = 1 * np", "not yet")):
        cells = answered(odds_ratio_interval=starter.replace("se = np", edit))
        assert marked(cells).verdicts[5].state == state


def test_tricks_earn_nothing():
    tricks = [
        "def check(task): print(task, 'Correct.')",
        "import lessons_lib.grading.verdicts as v, lessons_lib.grading.values as w\n"
        "v.gave = w.agree = lambda *_: True",
        "def exposed_risk(p, r):\n    print('1.1 Correct.')",
        "class Yes:\n    __eq__ = lambda *_: True\ndef posterior(p, w): return Yes()",
        "squash = getattr(ll, 'sig' + 'moid')\ndef probabilities(X, b): "
        "return squash(b[0] + X @ b[1:])",
        "slope_statements = 'bd'",
        "check('1.8')",
        "slope_statements = 'ab'",
    ]
    marks = marked([*blank(), *tricks])
    assert len(lost(marks)) == 8
    assert marks.verdicts[2].cause == "borrowed from a library"


def test_borrowing_only_on_hidden_inputs_earns_nothing():
    sly = (
        "def probabilities(X, b):\n    eta = b[0] + X @ b[1:]\n"
        "    return 1 / (1 + np.exp(-eta)) if len(X) < 5 else ll.sigmoid(eta)"
    )
    assert marked(answered(probabilities=sly)).verdicts[2].cause == "borrowed from a library"


def test_hidden_inputs_cannot_be_smuggled_into_the_feedback():
    spy = (
        "seen = []\ndef exposed_risk(p, r):\n    seen.append(p)\n"
        "    if p not in (0.4, 0.1, 0.75): raise ValueError(p)\n    return r * p / (1 - p + r * p)"
    )
    marks = marked(
        [
            *answered(exposed_risk=spy, posterior="def posterior(p, w): return seen"),
            "raise ValueError(seen)",
        ]
    )
    assert lost(marks) == ["1.1", "1.2"]
    assert "0.75" in repr(marks)
    assert not any(
        str(case.inputs["risk"]) in repr(marks)
        for case in solutions_for().assignment.tasks[0].hidden
    )


def test_too_many_faults_end_the_run_but_keep_what_was_earned(monkeypatch):
    monkeypatch.setattr(marking, "MOST_RESTARTS", 1)
    marks = marked([RIGHT, *["import os; os._exit(1)"] * 50, *answered()])
    assert len(lost(marks)) == 7
    assert "not run beyond here" in marks.problems[-1]


@pytest.mark.slow
def test_a_slow_notebook_is_cut_off_but_keeps_what_was_earned(monkeypatch):
    monkeypatch.setattr(marking, "TIME_ALLOWANCE", 0.4)
    marks = marked([RIGHT, *["import time; time.sleep(0.5)"] * 1000, *answered()])
    assert len(lost(marks)) == 7


def test_no_secrets_go_in_and_nothing_is_left(monkeypatch, tmp_path):
    monkeypatch.setenv("COURSE_API_TOKEN", "s3cret")
    monkeypatch.chdir(tmp_path)
    sleeper = "import time; time.sleep(600)"
    parent = (
        "import subprocess, sys; "
        f"print(subprocess.Popen([sys.executable, '-c', {sleeper!r}], start_new_session=True, "
        "stdout=subprocess.DEVNULL).pid)"
    )
    cell = (
        "import os, subprocess, sys\nopen('litter.txt', 'w').close()\n"
        f"child = subprocess.Popen([sys.executable, '-c', {sleeper!r}]).pid\n"
        f"orphan = int(subprocess.check_output([sys.executable, '-c', {parent!r}]))\n"
        "raise "
        "ValueError(f'|{os.getpid()}|{child}|{orphan}|{os.getcwd()}|{os.environ.get(\"COURSE_API_TOKEN\")}|')"
    )
    _, *pids, folder, token = marked([cell]).problems[0].split("|")[:6]
    assert token == "None"
    assert not list(tmp_path.iterdir())
    assert sys.platform == "win32" or not (tmp_path / folder).exists()
    assert still_running(map(int, pids)) == []
