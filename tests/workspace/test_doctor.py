"""`lessons doctor` on set-ups that really are broken, each in a folder of the test's own."""

import json
import os
import subprocess
import sys

import pytest

from lessons_lib.cli import doctor, main
from lessons_lib.workspace.doctor import folder, packages
from lessons_lib.workspace.doctor.folder import check_folder
from lessons_lib.workspace.doctor.kernels import check_kernels
from lessons_lib.workspace.doctor.trial import check_trial
from lessons_lib.workspace.doctor.widgets import MANAGER, check_widgets


@pytest.fixture(autouse=True)
def private_jupyter(tmp_path, monkeypatch):
    """What is put under `first` is found before the real thing."""
    for kind in ("CONFIG", "DATA", "RUNTIME"):
        monkeypatch.setenv(f"JUPYTER_{kind}_DIR", str(tmp_path / kind))
    for variable in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH", "PYTHONPATH"):
        monkeypatch.setenv(variable, str(tmp_path / "first"))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)


@pytest.fixture
def put(tmp_path):
    def write(name, content):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content if isinstance(content, str) else json.dumps(content))
        return tmp_path / name

    return write


def kernel(program):
    return {"argv": [str(program), "-m", "ipykernel"], "display_name": "k", "language": "python"}


@pytest.mark.slow
def test_a_sound_set_up_passes(tmp_path, capsys):
    assert main(["doctor", str(tmp_path)]) == 0
    assert "ok       A trial run" in capsys.readouterr().out


def test_it_runs_when_nothing_else_can_be_imported(put, tmp_path):
    for package in packages.required().keys() - {"lazy-loader"}:
        put(f"first/{packages.module_of(package).partition('.')[0]}.py", "raise OSError('bad')")
    command = [sys.executable, "-m", "lessons_lib.cli", "doctor", tmp_path]
    ended = subprocess.run(command, capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (1, "")
    assert "cannot be imported. OSError: bad" in ended.stdout
    assert f"Python finds {tmp_path / 'first'}" in ended.stdout


def test_a_crash_is_blamed_on_its_cause_and_not_on_what_imports_that(put, monkeypatch):
    monkeypatch.setattr(packages, "required", lambda: {"matplotlib": "1", "numpy": "1"})
    put("first/numpy.py", "import os; os._exit(9)")
    (finding,) = packages.check_packages()
    assert finding.trouble.startswith("numpy cannot be imported. Python crashed")
    assert finding.fix.endswith("pip install --force-reinstall numpy")


def test_old_and_missing_packages_are_named(put, monkeypatch):
    record = put("first/ipywidgets-7.6.5.dist-info/METADATA", "Name: ipywidgets\nVersion: 7.6.5\n")
    monkeypatch.syspath_prepend(record.parent.parent)
    wanted = packages.required() | {"left-out": "1"}
    monkeypatch.setattr(packages, "required", lambda: wanted)
    old, missing = packages.check_packages()
    assert old.trouble.startswith("ipywidgets is version 7.6.5")
    assert old.fix.endswith("pip install --upgrade ipywidgets")
    assert missing.trouble == "left-out is not installed."


def test_a_students_file_that_hides_a_package_or_is_damaged(put, tmp_path):
    put("exercises/helpers.py", "")
    hiding, damaged = put("exercises/numpy.py", ""), put("notebooks/01.ipynb", "<<<<<<< HEAD")
    first, second = check_folder(tmp_path)
    assert str(hiding) in first.trouble
    assert str(damaged) in second.trouble


def test_a_pulled_release_that_differs_from_the_installed_package(put, tmp_path, monkeypatch):
    monkeypatch.setattr(folder, "INSTALLED", True)
    put("lessons_lib/errors.py", (folder.PACKAGE / "errors.py").read_text(encoding="utf-8"))
    assert list(check_folder(tmp_path)) == []
    newer = put("lessons_lib/files.py", "# mended")
    (finding,) = check_folder(tmp_path)
    assert str(newer) in finding.trouble


def test_a_kernel_from_another_environment(put, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "other"], check=True)
    python = tmp_path / "other" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    description = put("first/kernels/python3/kernel.json", kernel(python))
    (finding,) = check_kernels(tmp_path)
    assert "not the course's Python" in finding.trouble
    assert str(description.parent) in finding.fix


def test_a_kernel_that_only_plain_jupyter_would_use(put, tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", "0")
    put("DATA/kernels/python3/kernel.json", kernel(tmp_path / "deleted"))
    (finding,) = check_kernels(tmp_path)
    assert "not a working Python" in finding.trouble
    assert not finding.serious


def test_a_notebook_that_asks_for_another_kernel(put, tmp_path):
    put("first/kernels/alias/kernel.json", kernel(sys.executable))
    for name in ("alias", "gone"):
        put(f"notebooks/{name}.ipynb", {"metadata": {"kernelspec": {"name": name}}})
    (finding,) = check_kernels(tmp_path)
    assert "gone.ipynb asks for another kernel" in finding.trouble


@pytest.mark.parametrize(
    ("name", "content", "trouble"),
    [
        (
            f"labextensions/{MANAGER}/package.json",
            {"name": MANAGER, "version": "3.1.11", "jupyterlab": {"_build": {"load": "a.js"}}},
            "too old",
        ),
        ("labconfig/page_config.json", {"disabledExtensions": {MANAGER: True}}, "turned off"),
        (
            "jupyter_server_config.d/off.json",
            {"ServerApp": {"jpserver_extensions": {"lessons_lib.stills": False}}},
            "model not found",
        ),
    ],
)
def test_dead_widgets(put, name, content, trouble):
    put(f"first/{name}", content)
    (finding,) = check_widgets()
    assert trouble in finding.trouble


def test_colabs_ipywidgets_needs_an_extension_of_its_own_age(put, monkeypatch):
    record = put("first/ipywidgets-7.7.1.dist-info/METADATA", "Name: ipywidgets\nVersion: 7.7.1\n")
    monkeypatch.syspath_prepend(record.parent.parent)
    (finding,) = check_widgets()
    assert finding.trouble.startswith("ipywidgets is version 7.7.1, which is too old")
    assert finding.fix.endswith("pip install -U ipywidgets")
    old = {"name": MANAGER, "version": "3.1.11", "jupyterlab": {"_build": {"load": "a.js"}}}
    put(f"first/labextensions/{MANAGER}/package.json", old)
    assert list(check_widgets()) == []


def test_a_check_that_breaks_is_reported_and_not_raised(put, capsys):
    put(f"first/labextensions/{MANAGER}/package.json", "{")
    assert not doctor.report("Widgets", check_widgets())
    assert "JSONDecodeError" in capsys.readouterr().out


def test_the_trial_catches_what_only_a_kernel_sees(put, tmp_path):
    put("ipython/profile_default/startup/a.py", "import sys; sys.modules['pandas'] = None")
    (finding,) = check_trial(tmp_path)
    assert "ModuleNotFoundError" in finding.trouble


def test_a_mistyped_folder(tmp_path, capsys):
    assert main(["doctor", str(tmp_path / "nowhere")]) == 2
    assert "There is no folder" in capsys.readouterr().err
