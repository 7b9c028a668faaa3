"""An update never costs a student their work."""

import json

import pytest

from lessons_lib.cli import main
from lessons_lib.errors import CommandError
from lessons_lib.workspace.work_folder import RECORD, update

LESSON = "notebooks/01.ipynb"


@pytest.fixture
def work(tmp_path):
    return tmp_path / "my course"


@pytest.fixture
def release(tmp_path, work):
    def publish(text):
        (tmp_path / "course" / "notebooks").mkdir(parents=True, exist_ok=True)
        (tmp_path / "course" / LESSON).write_text(text)
        return update(work, tmp_path / "course")

    return publish


def contents(work):
    return {path.name: path.read_text() for path in (work / "notebooks").iterdir()}


def test_untouched_files_follow_the_course(release, work):
    assert release("one").added == [LESSON]
    assert release("one").refreshed == []
    assert release("two").refreshed == [LESSON]
    assert contents(work) == {"01.ipynb": "two"}


def test_a_changed_file_is_kept_with_the_new_version_beside_it(release, work):
    release("one")
    (work / LESSON).write_text("mine")
    release("one")
    assert contents(work) == {"01.ipynb": "mine"}
    assert release("two").set_beside == {LESSON: "notebooks/01.new.ipynb"}
    assert release("two").set_beside == {}
    release("three")
    assert contents(work) == {"01.ipynb": "mine", "01.new.ipynb": "three"}

    (work / "notebooks/01.new.ipynb").write_text("also mine")
    release("four")
    assert contents(work) == {
        "01.ipynb": "mine",
        "01.new.ipynb": "also mine",
        "01.new2.ipynb": "four",
    }


def test_renaming_a_file_brings_a_fresh_copy(release, work):
    release("one")
    (work / LESSON).rename(work / "notebooks/old.ipynb")
    release("one")
    assert contents(work) == {"01.ipynb": "one", "old.ipynb": "one"}


@pytest.mark.parametrize("record", [None, "", "{", "[]", '{"format": 1, "files": 3}'])
def test_without_a_record_nothing_is_overwritten(release, work, record):
    release("one")
    (work / LESSON).write_text("mine")
    (work / RECORD).unlink() if record is None else (work / RECORD).write_text(record)
    release("two")
    assert contents(work) == {"01.ipynb": "mine", "01.new.ipynb": "two"}


def test_a_folder_of_format_1_is_understood(release, work):
    (work / "notebooks").mkdir(parents=True)
    (work / LESSON).write_text("abc")
    sha256_of_abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
    (work / RECORD).write_text(json.dumps({"format": 1, "files": {LESSON: [sha256_of_abc]}}))
    assert release("two").refreshed == [LESSON]


def test_a_folder_from_a_later_release_is_left_alone(release, work):
    release("one")
    (work / RECORD).write_text('{"format": 2}')
    with pytest.raises(CommandError, match="newer release"):
        release("two")
    assert contents(work) == {"01.ipynb": "one"}


def test_plain_errors_from_the_command(tmp_path, capsys):
    (tmp_path / "file").write_text("mine")
    assert main(["start", str(tmp_path / "file")]) == 2
    assert "is a file" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        main(["start", "--port", "70000"])
    assert "1 to 65535" in capsys.readouterr().err
