"""Students by assignment, what changed between runs, and runs that must not mix."""

from pathlib import Path

import pytest
from handins import Prose, page, rows_of

from lessons_lib.files import locked


def set_up(name):
    return f'import lessons_lib as ll\ncheck = ll.exercises("{name}")'


# With only a written task, no notebook has to be run.
TASK = '# Task\nll.written_task("{}", title="Why", points=5)'
SOLUTIONS = {f"s/{n}.ipynb": [set_up(n), Prose("Why?"), TASK.format(f"{n}q")] for n in ("a", "b")}
GRADE = "grade {0} --out {0}-out --solutions s"


def marks(*rows):
    return "\n".join(["student,assignment,score", *rows])


def table(path):
    return [" ".join(row.values()).split() for row in rows_of(Path(path))]


def test_one_run_of_several_weeks_shows_what_is_missing(lessons):
    files = {f"in/{path}.ipynb": [set_up(path[-1])] for path in ("ann/a", "ann/b", "bo/b", "cy/a")}
    files |= {"in/cy/b.ipynb": "{", "r.csv": "name\nann\nbo\ncy\ndi\n"}
    files["in-out/marks.csv"] = marks("ann,a,5", "ann,b,2", "cy,a,1")
    assert lessons(f"{GRADE.format('in')} --roster r.csv", SOLUTIONS | files)[0] == 0
    assert table("in-out/students.csv") == [
        row.split()
        for row in (
            "ann 5 2 7 0 0",
            "bo missing to mark 0 1 1",
            "cy 1 to check 1 0 1",
            "di missing missing 0 2 0",
        )
    ]
    assert len(page(Path("in-out/class.html"))("mark")) == 3


def test_weeks_from_moodle_are_joined_though_its_ids_change(lessons):
    folder = "{}/{}_assignsubmission_file/x.ipynb".format
    files = {folder("a", who): [set_up("a")] for who in ("Ann Lee_7", "Bo Ng_8")}
    files |= {folder("b", who): [set_up("b")] for who in ("Ann Lee_8", "Cy Oz_7")}
    files |= {"a-out/marks.csv": marks("Ann Lee,a,5", "Bo Ng,a,4")}
    files |= {"b-out/marks.csv": marks("Ann Lee,b,1", "Cy Oz,b,2"), "term.csv": "mine"}
    lessons(GRADE.format("a"), SOLUTIONS | files)
    lessons(GRADE.format("b"))
    assert "With work missing: 2" in lessons("table a-out b-out --out term.csv")[1]
    assert Path("term.csv").read_text() == "mine"
    assert [row[2:] for row in table("term-2.csv")] == [
        ["5", "1", "6", "0", "0"],
        ["4", "missing", "4", "1", "0"],
        ["missing", "2", "2", "1", "0"],
    ]
    assert "has no students.csv" in lessons("table a --out t.csv")[1]


def test_namesakes_stay_apart_and_spellings_come_together(lessons):
    head = "student,student_id,{} (out of 5),total,missing,unsettled\n".format
    files = {
        "a/students.csv": head("a") + 'leeann,1,1,1,0,0\nleeann,2,2,2,0,0\n"Ng, Bo",,3,3,0,0\n',
        "b/students.csv": head("b") + '"Park, Ann",2,4,4,0,0\nBo Ng,,5,5,0,0\n',
        "c/students.csv": head("b") + "Bo Ng,,0,0,0,0\n",
    }
    lessons("table a b --out t.csv", files)
    assert [row["total"] for row in rows_of(Path("t.csv"))] == ["1", "6", "8"]
    assert "Bo Ng has 5 for b" in lessons("table b c --out u.csv")[1]
    assert table("u.csv")[0] == ["Bo", "Ng", "marks", "differ", "0", "0", "1"]


def test_what_changed_is_listed_once(grade_scores):
    assert "last run" not in grade_scores({"ann.ipynb": 1, "bo.ipynb": 4})[1]
    said = grade_scores({"ann.ipynb": 4, "=cy.ipynb": 1})[1]
    assert "last run: 2.\n  =cy, hw: none to 1.\n  ann, hw: 1 to 4 (1.2: 0 to 3)." in said
    assert "last run: 0." in grade_scores({})[1]


def test_last_weeks_marks_do_not_pass_to_this_weeks_work(lessons):
    files = {"a/ann.ipynb": [set_up("a")], "b/ann.ipynb": [set_up("b")]}
    lessons("grade a --out g --solutions s", SOLUTIONS | files | {"g/marks.csv": marks("ann,,5")})
    status, said = lessons("grade b --out g --solutions s")
    assert (status, "last used for a" in said) == (2, True)


def test_a_second_run_into_the_same_folder_is_turned_away(grade_scores, tmp_path):
    grade_scores({"ann.ipynb": 1})
    with locked(tmp_path / "out/.progress/lock"):
        status, said = grade_scores({"bo.ipynb": 1})
    assert (status, "Another run is grading" in said) == (2, True)
    assert len(rows_of(tmp_path / "out/grades.csv")) == 1
    assert grade_scores({})[0] == 0


@pytest.mark.parametrize("step", ["open", "replace"])
def test_a_report_that_is_open_in_excel_gets_a_plain_message(
    grade_scores, tmp_path, monkeypatch, step
):
    real = getattr(Path, step)

    def refuse(path, *given, **named):
        if (path.name, *given) == ("grades.csv", "r+b") or tmp_path / "out/grades.csv" in given:
            raise PermissionError(13, "Access is denied")
        return real(path, *given, **named)

    grade_scores({"ann.ipynb": 1})
    with monkeypatch.context() as patched:
        patched.setattr(Path, step, refuse)
        status, said = grade_scores({"ann.ipynb": 4})
    assert (status, "grades.csv cannot be replaced" in said, "Excel" in said) == (2, True, True)
    assert "ann, hw: 1 to 4" in grade_scores({})[1]
    assert not list((tmp_path / "out").glob("*.edited*"))
