"""A written answer is found wherever a student put it, and waits for a person."""

import json
import zipfile
from pathlib import Path

import pytest
from handins import Prose, as_file, page, rows_of, solutions_for, write_files
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT

import lessons_lib as ll
from lessons_lib.grading.authoring.solutions import read_solutions
from lessons_lib.grading.batch.entered import Entry, with_entries
from lessons_lib.grading.batch.parts import Parts
from lessons_lib.grading.batch.results import Result
from lessons_lib.grading.batch.submissions import Submission
from lessons_lib.grading.batch.written import answers_in, prompt_and_guidance, text_of
from lessons_lib.grading.errors import GradingError
from lessons_lib.grading.notebooks import read_notebook
from lessons_lib.grading.running.run import Marks
from lessons_lib.grading.verdicts import Verdict

SET_UP = 'import lessons_lib as ll\ncheck = ll.exercises("hw")'
WHY, HOW = Prose("## 1\nWhy are odds not risks?"), Prose("## 2\nHow would you check the fit?")
DRAW, ROOM, END = Prose("## 3\nDraw the curve."), Prose("*Your answer here.*"), Prose("The end.")
HOMEWORK = [
    *(SET_UP, WHY, ROOM, Prose("**Solution.** They have no ceiling.")),
    '# Task\nll.written_task("q1", title="Odds", points=4, rubric=["Secret one", "Two"])',
    *(HOW, ROOM, '# Task\nll.written_task("q2", title="Fit", points=2)'),
    *(DRAW, "# Plot here", '# Task\nll.written_task("q3", title="Curve", points=1)', END),
]
ONE, TWO, THREE = (f'check("q{n}")' for n in "123")
A, B, PLOT = Prose("No ceiling."), Prose("残差を見る。"), "plt.plot(x)"
LAST = [DRAW, "# Plot here", THREE, END]
CAPSTONE, LETTER = "10_your_own_study", "Dear manager, try the model."
GRADE = "grade in --out out --solutions solutions --gradebook e.csv --column hw"


@pytest.fixture(scope="module")
def homework(tmp_path_factory):
    folder = write_files(tmp_path_factory.mktemp("written"), {"hw.ipynb": HOMEWORK})
    return read_solutions(folder / "hw.ipynb").assignment


@pytest.mark.parametrize(
    ("cells", "wanted"),
    [
        ([WHY, ROOM, ONE, HOW, ROOM, TWO, *LAST], [[], [], []]),
        ([WHY, A, ONE, HOW, B, TWO, DRAW, PLOT, THREE, END], [[A], [B], [PLOT]]),
        ([WHY, ROOM, A, B, ONE, HOW, ROOM, TWO, *LAST], [[A, B], [], []]),
        ([WHY, ROOM, ONE, A, HOW, ROOM, TWO, B, *LAST], [[A], [B], []]),
        ([WHY, A, HOW, B, DRAW, PLOT], [[A], [B], [PLOT]]),
        ([A, ONE, B, TWO, PLOT, THREE], [[A], [B], [PLOT]]),
        ([HOW, B, TWO, WHY, A, ONE, *LAST], [[A], [B], []]),
        ([WHY, Prose(f"{ROOM} Yes"), ONE, HOW, ROOM, TWO, *LAST], [[f"{ROOM} Yes"], [], []]),
        (
            [Prose(f"{WHY}\nThey have no top."), ROOM, ONE, HOW, ROOM, TWO, *LAST],
            [[f"{WHY}\nThey have no top."], [], []],
        ),
        ([WHY, Prose(f"{WHY} No."), ONE, HOW, B, TWO, *LAST], [[f"{WHY} No."], [B], []]),
        ([WHY, ROOM, ONE, HOW, ROOM, TWO, *LAST, WHY, A, ONE, HOW, B, TWO], [[A], [B], []]),
    ],
    ids=[
        *("untouched", "in place", "added cells", "below the check", "no checks", "no questions"),
        *("reordered", "beside the prompt", "in the question", "question restated", "pasted twice"),
    ],
)
def test_each_answer_is_found_under_its_own_question(homework, cells, wanted):
    answers = answers_in(read_notebook(as_file([SET_UP, *cells])), homework).values()
    assert [list(map(text_of, a.cells)) if a.is_found else [] for a in answers] == wanted


def test_an_answer_in_the_wrong_place_is_shown_with_a_warning(homework):
    stray = Prose("Q1: no ceiling.")
    cells = [WHY, ROOM, ONE, HOW, B, TWO, *LAST, stray]
    answers = answers_in(read_notebook(as_file(cells)), homework)
    assert list(map(text_of, answers["q1"].cells)) == [stray]
    assert "usual place" in answers["q1"].remark
    assert list(map(text_of, answers["q1"].others)) == [B]
    assert list(map(text_of, answers["q2"].cells)) == [B]


@given(st.data())
def test_wherever_an_answer_is_put_the_marker_can_see_it(homework, data):
    handed_out = [WHY, ROOM, ONE, HOW, ROOM, TWO, *LAST]
    cells = [cell for cell in handed_out if data.draw(st.integers(0, 4))]
    place = data.draw(st.integers(0, len(cells)))
    words = data.draw(st.sampled_from(["Yes", "3", "Odds are not risks, no."]))
    is_typed_in = (
        place < len(cells) and isinstance(cells[place], Prose) and data.draw(st.booleans())
    )
    cells[place : place + is_typed_in] = [Prose(f"{cells[place] if is_typed_in else ''}\n{words}")]
    answers = answers_in(read_notebook(as_file(cells)), homework)
    for answer in answers["q1"], answers["q2"]:
        assert any(words in text_of(cell) for cell in answer.cells + answer.others)


def test_the_marker_gets_the_question_and_its_model_answer(homework):
    prompt, guidance = prompt_and_guidance(homework, "q1")
    assert (WHY in prompt, HOW in prompt, "no ceiling" in guidance) == (True, False, True)


@pytest.mark.parametrize("release", ["2d3eff2", "ca88f79", None])
def test_the_capstones_letter_is_found_in_every_release(release):
    content = (ROOT / "exercises" / f"{CAPSTONE}.ipynb").read_bytes()
    if release:
        with zipfile.ZipFile(
            ROOT / f"tests/released/fixtures/{release}/answered_exercises.zip"
        ) as z:
            content = z.read(f"{CAPSTONE}.ipynb")
    capstone = solutions_for(CAPSTONE).assignment
    assert not answers_in(read_notebook(content), capstone)["letter"].is_found
    room = b"*Double-click this cell, and replace it with your letter.*"
    answer = answers_in(read_notebook(content.replace(room, LETTER.encode())), capstone)["letter"]
    assert (answer.is_found, answer.prose) == (True, LETTER)


def test_the_capstones_rubric_is_the_table_that_students_see():
    capstone = solutions_for(CAPSTONE).assignment
    table = next(cell.source for cell in capstone.cells if "How it is marked" in cell.source)
    rows = [row.strip("| ").split(" | ") for row in table.splitlines() if row.startswith("| **")]
    assert capstone.written[0].rubric == [(text, 1) for row in rows for text in row[1:]]


@pytest.mark.parametrize(
    ("task", "most", "extras"),
    [
        ("Letter", 12, {"letter": 12}),
        ("letter", 10, {"letter": 10}),
        ("essay", 12, {"letter": 12}),
        ("essay", 10, {"letter": 0, "essay": 10}),
    ],
)
def test_marks_from_before_the_letter_was_declared_still_hold(task, most, extras):
    parts = Parts(solutions_for(CAPSTONE).assignment)
    parts.declare([(task, most, "here")])
    assert parts.extras == extras
    assert parts.points(parts.named(task, "here")) == most


@pytest.mark.parametrize(
    ("rows", "earlier", "wanted"),
    [
        ([("", 14, None)], [], (14, 16)),
        ([("", 20, None)], [], (20, 28)),
        ([("", 14, 28)], [], (14, 28)),
        ([("Content", 7, 8), ("style", 3, 4)], ["content", "style"], (10, 28)),
        ([("essay", 9, 10)], ["essay"], (9, 26)),
        ([("Q10.1", 1, 5)], ["q10.1", "letter"], (1, 33)),
    ],
)
def test_an_earlier_releases_folder_keeps_its_totals(rows, earlier, wanted):
    capstone = solutions_for(CAPSTONE).assignment
    blank = Marks([Verdict(task.id, "not attempted") for task in capstone.tasks], [])
    work = Result(Submission("ann", "", "ann.ipynb", bytes), "graded", capstone, blank)
    entries = [Entry(Path("marks.csv"), 2, ("ann", ""), "10", *row, "") for row in rows]
    [result] = with_entries([work], entries, [capstone], {CAPSTONE: earlier})
    assert (result.score, result.max_score) == wanted


def test_no_cell_of_the_gradebook_is_filled_until_a_person_has_marked(lessons):
    files = {
        "solutions/hw.ipynb": HOMEWORK,
        "in/ann.ipynb": [SET_UP, WHY, Prose("<script>x</script> $a^2$"), ONE, HOW, B, TWO, *LAST],
        "in/bo.ipynb": [SET_UP, WHY, ROOM, ONE, HOW, ROOM, TWO, *LAST],
        "e.csv": "Name,hw\nann,\nbo,1\n",
    }
    status, said = lessons(GRADE, files)
    assert (status, "No mark yet for q1, q2, q3, so left as they were (2)" in said) == (0, True)
    assert Path("out/gradebook.csv").read_text() == files["e.csv"]
    assert "0 of 7 points so far" in page(next(Path("out/feedback").iterdir())).text
    marking = Path("out/marking.html").read_text(encoding="utf-8")
    assert all(each in marking for each in (B, "<msup>", "&lt;script&gt;x", "They have no ceiling"))

    marks = "student,task,score\nann,Q 1,3\nann,question 2,2\nann,Curve,0\nbo,q1,0\n"
    assert lessons(GRADE, {"out/written-marks (1).csv": "comment," + marks.replace("\n", "\n,")})
    assert [row["hw"] for row in rows_of(Path("out/gradebook.csv"))] == ["5", "1"]
    status, said = lessons(GRADE, {"out/marks.csv": "student,task,score,max_score\nann,q4,1,2"})
    assert (status, "has no task 'q4'" in said) == (2, True)


def test_students_get_a_check_that_says_who_marks_it_and_no_rubric(lessons, capsys, monkeypatch):
    assert lessons("build --solutions solutions", {"solutions/hw.ipynb": HOMEWORK})[0] == 0
    monkeypatch.chdir("exercises")
    handed_out = Path("hw.ipynb").read_text() + Path("checks/hw.json").read_text()
    assert "Secret" not in handed_out
    assert "ceiling" not in handed_out
    assert json.loads(Path("checks/hw.json").read_text())["format"] == 3
    exec(f"{SET_UP}\n{ONE}\ncheck.progress()", {})
    assert capsys.readouterr().out.count("is marked by a person") == 4


@pytest.mark.parametrize(
    ("rubric", "wanted"),
    [
        (["a", "b"], [("a", 3), ("b", 3)]),
        ({"a": 6, "b": -1}, [("a", 6), ("b", -1)]),
        ([("a", 4), (2, "b")], [("a", 4), ("b", 2)]),
        ("a", [("a", 6)]),
        (None, []),
    ],
)
def test_a_rubric_may_be_written_in_several_ways(rubric, wanted):
    assert ll.written_task("x", title="X", points=6, rubric=rubric).rubric == wanted


@pytest.mark.parametrize(
    ("id", "points", "rubric", "message"),
    [
        (1.1, 6, (), "text in quotes"),
        ("x", 0, (), "above 0"),
        ("x", 6, {"a": 2}, "gives only 2"),
        ("x", 6, {"a": 7}, "up to 6 points"),
        ("x", 6, {"a": "two"}, "not a criterion"),
    ],
)
def test_a_written_task_that_makes_no_sense_is_refused(id, points, rubric, message):
    with pytest.raises(GradingError, match=message):
        ll.written_task(id, title="X", points=points, rubric=rubric)
