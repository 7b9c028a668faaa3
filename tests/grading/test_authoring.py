"""An instructor adds a task in one place, and is stopped from publishing a broken one."""

import pytest
from handins import as_file

from lessons_lib.cli import main

SETUP = 'import lessons_lib as ll\ncheck = ll.exercises("extra")'
STARTER = "def double(x):\n    return ..."
SOLUTION = "# Solution\ndef double(x):\n    return x + x"
TASK = """# Task
ll.function_task("x.1", double, title="Double", visible=[(2,), (3,)], hidden=[(977,)],
                 hints=["Add."], mistakes=[ll.Mistake("square", lambda x: x * x, "Squared.")])"""


@pytest.fixture
def build(tmp_path):
    def run(*cells, options=()):
        (tmp_path / "solutions").mkdir(exist_ok=True)
        (tmp_path / "solutions" / "extra.ipynb").write_bytes(as_file([SETUP, *cells]))
        return main(["build", "--solutions", str(tmp_path / "solutions"), *options])

    return run


def test_a_new_task_can_be_built_checked_and_graded(build, tmp_path, capsys):
    assert build(STARTER, SOLUTION, TASK, options=["--check"]) == 1
    assert build(STARTER, SOLUTION, TASK) == 0
    assert build(STARTER, SOLUTION, TASK, options=["--check"]) == 0
    assert build(STARTER, SOLUTION, TASK.replace("Add.", "Add it."), options=["--check"]) == 1
    exercises = tmp_path / "exercises"
    published = "".join(path.read_text() for path in exercises.rglob("*.*"))
    assert "x + x" not in published
    assert "1954" not in published

    (exercises / "mine.ipynb").write_bytes(
        as_file([SETUP, "def double(x): return x**2", 'check("x.1")'])
    )
    assert main(["check", str(exercises / "mine.ipynb")]) == 1
    assert "x.1 Not yet. Squared." in capsys.readouterr().out
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "a.ipynb").write_bytes(
        as_file([SETUP, "def double(x): return 2 * x", 'check("x.1")'])
    )
    main(
        [
            "grade",
            str(tmp_path / "in"),
            "--out",
            str(tmp_path / "out"),
            "--solutions",
            str(tmp_path / "solutions"),
        ]
    )
    assert "a,extra,1,1,graded,,a.ipynb,," in (tmp_path / "out" / "grades.csv").read_text()


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([STARTER, SOLUTION.replace("# Solution", "# Answer"), TASK], "would be given the answer"),
        ([SOLUTION, TASK], "needs a cell above it"),
        (
            [STARTER, SOLUTION, TASK.replace("(2,), (3,)", "(2,)")],
            "do not single out the mistake 'square'",
        ),
        ([STARTER, SOLUTION, TASK.replace("977", "3")], "only repeat the visible"),
        ([STARTER, SOLUTION, TASK.replace("(977,)", "977")], "as a tuple"),
        ([STARTER, SOLUTION, TASK, TASK], "same id"),
        ([STARTER, SOLUTION], "at least one task"),
        (
            [STARTER, SOLUTION, TASK, TASK.replace("# Task", "").replace("x.1", "x.2")],
            "start with # Task",
        ),
        ([STARTER, SOLUTION, "# Task\n1"], "must end with"),
        ([STARTER, "# Solution\n1 / 0", TASK], "cell 3: ZeroDivisionError"),
    ],
)
def test_a_broken_task_is_not_published(build, tmp_path, capsys, cells, message):
    assert build(*cells) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "exercises").exists()


def test_answers_typed_into_the_built_notebook_are_not_overwritten(build, tmp_path, capsys):
    build(STARTER, SOLUTION, TASK)
    path = tmp_path / "exercises" / "extra.ipynb"
    path.write_text(path.read_text().replace("return ...", "return 2 * x"))
    assert build(STARTER, SOLUTION, TASK) == 2
    assert "has been edited" in capsys.readouterr().err
    assert "2 * x" in path.read_text()
