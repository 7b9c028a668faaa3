"""Each student is marked against the key for their own number, or their own version."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from handins import Prose, rows_of, write_files

import lessons_lib as ll
from lessons_lib.grading.authoring.magics import statements_of
from lessons_lib.grading.batch.gradescope import run_autograder
from lessons_lib.grading.batch.roster import Roster
from lessons_lib.grading.batch.submissions import find_submissions
from lessons_lib.grading.errors import GradingError
from lessons_lib.grading.personal import numbers_given

SET_UP = 'import numpy as np\nimport lessons_lib as ll\ncheck = ll.exercises("hw", marked=True)'
ASK, DRAW = "SID = ll.student_number({})", "x = np.random.default_rng(SID).normal(size=9)"
TASKS = [
    *("mean = ...", "# Solution\nmean = x.mean()"),
    '# Task\nll.value_task("1", "mean", title="M", answer=mean, hints=["h"], points=2, '
    'mistakes=[ll.Mistake("size", x.mean() if SID == 4711 else 9.0, "No.")])',
    *("sign = ...", '# Solution\nsign, other = "ab" if x[0] > 0 else "ba"'),
    '# Task\nll.choice_task("2", "sign", title="S", answer=sign, hints=["h"], '
    'why_not={other: "No."})',
    *("n = ...", "# Solution\nn = 9"),
    '# Task\nll.value_task("3", "n", title="N", answer=n, hints=["h"])',
]
HOMEWORK = [SET_UP, ASK.format(1000), DRAW, *TASKS]
ROSTER = "Name,Student ID,hw\nann,s04711,\nbo,31337,\ncy,555,\ndi,777,\ned,888,\n"
GRADE = "grade in --out out --solutions solutions --gradebook e.csv --column hw"


def by_hand(number, data_of=None):
    """The answers typed in, from numpy alone."""
    x = np.random.default_rng(data_of or number).normal(size=9)
    answers = f"mean = {x.mean():.6f}\nsign = {'ba'[int(x[0] > 0)]!r}\nn = 9"
    return [SET_UP, ASK.format(number), DRAW, "if 1:\n        badly = 1\n    indented = 2", answers]


@pytest.mark.slow
def test_each_student_has_a_key_and_must_use_their_own_number(lessons):
    files = {
        "solutions/hw.ipynb": HOMEWORK,
        "e.csv": ROSTER,
        "in/ann.ipynb": by_hand(4711),
        "in/bo.ipynb": by_hand(31337, data_of=4711),  # Ann's answers
        "in/cy.ipynb": by_hand(4711),  # Ann's whole notebook
        "in/di.ipynb": by_hand(1000),
        "in/ed.ipynb": by_hand("...", data_of=1000),
    }
    assert lessons(GRADE, files)[0] == 0
    rows = rows_of(Path("out/grades.csv"))
    same_sign = len({np.random.default_rng(n).normal() > 0 for n in (4711, 31337)}) == 1
    assert [row["score"] for row in rows] == ["4", f"{1 + same_sign}", "4", "1", "1"]
    assert "in the roster is that of ann" in rows[2]["detail"]
    assert "no student number of its own" in rows[3]["detail"]
    assert [r["hw"] for r in rows_of(Path("out/gradebook.csv"))] == [
        "4",
        rows[1]["score"],
        *[""] * 3,
    ]

    lessons(GRADE, {"out/marks.csv": "student,score\ncy,4\n"})
    assert rows_of(Path("out/gradebook.csv"))[2]["hw"] == "4"
    said = lessons("grade in --out out --solutions solutions")[1]
    assert "no roster could confirm: 3" in said
    assert "4711, as does cy" in rows_of(Path("out/grades.csv"))[0]["detail"]


@pytest.mark.parametrize(("sid", "score"), [("4711", 4), ("555", 1)])
def test_gradescope_makes_the_key_and_checks_the_number(lessons, tmp_path, sid, score):
    essay = [Prose("Why?"), '# Task\nll.written_task("why", title="Why", points=5)']
    files = {"solutions/hw.ipynb": [*HOMEWORK, *essay], "submission/hw.ipynb": by_hand(4711)}
    files["submission_metadata.json"] = json.dumps({"users": [{"sid": sid}]})
    said = lessons("gradescope hw --out a.zip --solutions solutions --minutes 20", files)[1]
    assert "Add why, for 5 points" in said
    with zipfile.ZipFile("a.zip") as archive:
        assert archive.read("run_autograder").endswith(b"after_published 20\n")
        archive.extract("key.json", "source")
    run_autograder(tmp_path)
    report = json.loads(Path("results/results.json").read_bytes())
    assert (report["score"], len(report["tests"])) == (score, 3)
    assert ("your own student number" in report["output"]) == (score == 1)


@pytest.mark.parametrize(
    "asking", [[ASK.format(1000)], [Prose("Your student number:"), "SID = 1000"]]
)
def test_students_are_not_handed_the_example(lessons, asking):
    files = {"solutions/hw.ipynb": [SET_UP, *asking, DRAW, *TASKS]}
    assert "an answer of their own to 1, 2." in lessons("build --solutions solutions", files)[1]
    assert ASK.format("...") in Path("exercises/hw.ipynb").read_text()


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([SET_UP.replace(", marked=True", ""), *HOMEWORK[1:]], "Give it marked=True"),
        ([*HOMEWORK, ASK.format(5)], "ask for the number once"),
        (
            [
                *HOMEWORK[:4],
                "# Solution\nmean = x.mean() if SID < 2000 else 1 / 0",
                *HOMEWORK[5:],
            ],
            "ZeroDivisionError",
        ),
        ([*HOMEWORK[:4], "# Solution\nmean = x[x > 0]", *HOMEWORK[5:]], "another size"),
        (
            [
                *HOMEWORK,
                *("def f(k): ...", "# Solution\ndef f(k): return x[k]"),
                '# Task\nll.function_task("4", f, title="F", visible=[(0,)], '
                'hidden=[(1,)], hints=["h"])',
            ],
            "Pass the data in as an argument",
        ),
    ],
)
def test_homework_that_would_fail_some_students_is_refused(lessons, cells, message):
    status, said = lessons("build --solutions solutions", {"solutions/hw.ipynb": cells})
    assert (status, message in said) == (2, True)


@pytest.mark.parametrize("blank", [..., "", "me", None, 1.5])
def test_a_missing_number_is_explained(blank):
    with pytest.raises(GradingError, match="Put your own student number"):
        ll.student_number(blank)


@pytest.mark.parametrize(
    "line",
    [
        "SID = ll.student_number('S-47')  # mine (really)",
        "a = 1; SID=student_number(number='S-47')",
        "oops(\nSID = ll.student_number(\n    'S-47',\n)",
        "name, me = 'Bo', 'S-47'\nSID = ll.student_number(str(me))",
        "me = 'S-47'\nSID: int = ll.student_number(me)",
    ],
)
def test_the_number_is_read_however_it_is_typed(line):
    assert numbers_given(statements_of(line)[0], "SID") == [("S-47", ll.student_number("s47"))]
    assert ll.student_number("S-47") == ll.student_number("s47") < 2**32


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ([ASK.format(1000), "np.random.seed(SID)\nx = np.random.normal(size=9)"], "own to 1, 2."),
        (["SID = 0  # your student number", "x = np.arange(9.0)"], "for marks"),
        (["def student_number(n): return n", "SID = student_number(1)", DRAW], "for marks"),
    ],
)
def test_a_number_counts_only_where_answers_depend_on_it(lessons, cells, said):
    out = lessons("build --solutions solutions", {"solutions/hw.ipynb": [SET_UP, *cells, *TASKS]})[
        1
    ]
    assert (said in out, "their own" in out) == (True, "own" in said)


def test_a_plain_roster_knows_canvass_spelling_of_a_name(tmp_path):
    files = {"r.csv": "name,student number\nAnn Lee,47\n", "in/leeann_1_9_hw.ipynb": [""]}
    roster = Roster(write_files(tmp_path, files) / "r.csv")
    [[ann]] = roster.rows_of_all(find_submissions(tmp_path / "in")).values()
    assert (ann.has_number("047"), ann.has_number("48")) == (True, False)


def test_a_long_number_has_the_key_of_the_seed_that_the_notebook_really_used():
    typed = ["SID = 9020260012", "SID = ll.student_number(9020260012)"]
    assert [each.seed for each in numbers_given(typed, "SID")] == [9020260012, 9020260012 % 2**32]


def test_versions_share_a_column_and_are_never_taken_for_each_other(lessons, tmp_path):
    def version(name, answer, points=1):
        set_up = SET_UP.replace("hw", name)
        task = f'# Task\nll.value_task("1", "o", title="O", answer=o, hints=["h"], points={points})'
        write_files(
            tmp_path,
            {f"solutions/{name}.ipynb": [set_up, "o = ...", f"# Solution\no = {answer}", task]},
        )
        return [set_up, f"o = {answer}"]

    def column():
        return [row["Exam (7)"] for row in rows_of(Path("out/gradebook.csv"))][1:]

    export = "Student,ID,Section,Exam (7)\nPoints Possible,,,10\nann,1,A,\nbo,2,A,\n"
    files = {"in/ann.ipynb": version("a", 3), "in/bo.ipynb": version("b", 3), "e.csv": export}
    grade = GRADE.replace("column hw", "column Exam")
    lessons(grade, files)
    assert column() == ["10", "10"]
    lessons(grade, {"out/marks.csv": "student,task,score,max_score\nann,late,0,0"})
    assert "a / b (out of 1)" in rows_of(Path("out/students.csv"))[0]
    lessons(f"{grade} --assignment a")
    assert column() == ["10", ""]
    version("b", 3, points=4)
    assert lessons(grade)[0] == 2
    lessons(f"{grade} --assignment a --assignment b")
    assert column() == ["10", "10"]
