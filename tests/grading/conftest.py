import shlex
import shutil

import pytest
from handins import write_files

from lessons_lib.cli import main

# Two tasks, of 1 and 3 points.
HOMEWORK = [
    'import lessons_lib as ll\ncheck = ll.exercises("hw")',
    *("a = b = ...", "# Solution\na, b = 5, 6"),
    '# Task\nll.value_task("1.1", "a", title="A", answer=a, hints=["Hm."])',
    '# Task\nll.value_task("1.2", "b", title="B", answer=b, hints=["Hm."], points=3)',
]
WORK = {4: ["a, b = 5, 6"], 1: ["a, b = 5, 0"]}  # by what it scores


@pytest.fixture(scope="session")
def already_marked(tmp_path_factory):
    """So that the tests of reports need run no notebook."""
    files = {f"in/{score}.ipynb": cells for score, cells in WORK.items()}
    folder = write_files(tmp_path_factory.mktemp("hw"), {"solutions/hw.ipynb": HOMEWORK, **files})
    places = ["--out", str(folder / "out"), "--solutions", str(folder / "solutions")]
    assert main(["grade", str(folder / "in"), *places]) == 0
    return folder


@pytest.fixture
def grade_scores(tmp_path, already_marked, capsys):
    """Grade a class, given as each file's score, into `out`. Gives the status and the words."""

    def grade(scores, *options):
        write_files(tmp_path / "in", {name: WORK.get(each, each) for name, each in scores.items()})
        if not (store := tmp_path / "out/.progress").exists():
            shutil.copytree(already_marked / "out/.progress", store)
        places = ["--out", tmp_path / "out", "--solutions", already_marked / "solutions"]
        capsys.readouterr()
        status = main(list(map(str, ["grade", tmp_path / "in", *places, *options])))
        return status, "".join(capsys.readouterr())

    return grade


@pytest.fixture
def lessons(tmp_path, monkeypatch, capsys):
    """Write some files into a new folder, and run a command there. Gives the status and words."""
    monkeypatch.chdir(tmp_path)

    def run(command, files=None):
        write_files(tmp_path, files or {})
        capsys.readouterr()
        return main(shlex.split(command)), "".join(capsys.readouterr())

    return run
