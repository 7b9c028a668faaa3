"""course.py's decisions, with venv and pip replaced by a recorder. `.ci/run` uses the real ones."""

import importlib.util
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from support import ROOT


@pytest.fixture
def course(tmp_path, monkeypatch):
    for name in ("course.py", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    spec = importlib.util.spec_from_file_location("course", tmp_path / "course.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.ran, module.pip_status = [], 0

    def call(command, **_):
        if "venv" in command:
            module.ran.append("venv")
            Path(module.PYTHON).parent.mkdir(parents=True)
            Path(module.PYTHON).touch()
        elif "install" in command:
            assert module.WIDGETS in command  # a .venv of your own may hold an older one
            module.ran.append(command[-1])
            return module.pip_status
        return 0 if Path(module.PYTHON).exists() else 1

    monkeypatch.setattr(subprocess, "call", call)
    monkeypatch.setattr(module, "hand_over", lambda arguments: arguments)
    monkeypatch.chdir(tmp_path)
    return module


@pytest.mark.parametrize(
    ("given", "passed"),
    [
        ([], ["start"]),
        (["--port", "9"], ["start", "--port", "9"]),
        (["--help"], ["--help"]),
        (["start", "a b"], ["start", "a b"]),
    ],
)
def test_arguments_reach_the_lessons_command(course, given, passed):
    assert course.main(given) == ["-m", "lessons_lib.cli", *passed]


def test_only_a_quick_run_leaves_tests_out(course):
    everything = course.main(["test"])
    assert [word for word in everything if "slow" in word] == []
    assert course.main(["test", "-x", "--quick"]) == [*everything, "-x", "-mnot slow"]


def test_it_installs_once_and_adds_the_test_tools_when_asked(course):
    for arguments in ([], [], ["test"], [], ["test"]):
        course.main(arguments)
    assert course.ran == ["venv", ".", ".[test]"]


def test_each_extra_is_installed_once_when_first_needed(course):
    for arguments in (["--slides"], [], ["site"], ["start", "--slides"], ["site", "out"]):
        course.main(arguments)
    assert course.ran == ["venv", ".[slides]", ".[site]"]


def test_the_doctor_examines_and_never_installs(course):
    with pytest.raises(SystemExit, match="not set up"):
        course.main(["doctor"])
    course.main([])
    Path("pyproject.toml").write_text("changed")
    assert course.main(["doctor"])[-2:] == ["lessons_lib.cli", "doctor"]
    Path(course.PYTHON).unlink()
    with pytest.raises(SystemExit, match="cannot load the course"):
        course.main(["doctor"])
    assert course.ran == ["venv", "."]


@pytest.mark.parametrize(
    ("status", "message"), [(-9, "Run the same command again"), (1, "install failed")]
)
def test_an_unfinished_first_install_is_redone_from_nothing(course, status, message):
    course.pip_status = status
    with pytest.raises(SystemExit, match=message):
        course.main([])
    debris = Path(course.VENV, "half-written")
    debris.touch()
    course.pip_status = 0
    course.main([])
    assert course.ran == ["venv", ".", "venv", "."]
    assert not debris.exists()


def test_new_requirements_are_installed_and_a_failed_update_keeps_the_environment(course):
    course.main([])
    Path("pyproject.toml").write_text("changed")
    course.pip_status = 1
    with pytest.raises(SystemExit):
        course.main([])
    course.pip_status = 0
    course.main([])
    assert course.ran == ["venv", ".", ".", "."]


def test_somebody_elses_venv_is_never_cleared(course):
    theirs = Path(course.VENV, "theirs")
    theirs.parent.mkdir()
    theirs.touch()
    with pytest.raises(SystemExit, match="Move it away"):
        course.main([])
    assert theirs.exists()


def test_a_second_copy_waits_for_the_first(course):
    second = threading.Thread(target=course.main, args=([],))
    with course.install_lock():
        second.start()
        second.join(0.3)
        assert course.ran == []
    second.join()
    assert course.ran == ["venv", "."]


def test_an_old_python_gets_a_plain_message(course, monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 9, 1))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or newer, but this is Python 3\.9"):
        course.main([])
    assert not Path(course.VENV).exists()
