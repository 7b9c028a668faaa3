"""The course in new environments that hold Colab's versions. Colab itself is never contacted."""

import contextlib
import json
import re
import shutil
import socket
import subprocess
import sys
import time
import zipfile

import nbformat
import pytest
from browser import answer_some_questions, chromium_page, drag
from colab_stand_in import ANSWERS, URL, built_homework, found_at_url, pushed, sources
from handins import NAMES, answered, solutions_for
from jupyter_client import AsyncKernelManager
from nbclient import NotebookClient
from playwright.sync_api import expect
from support import NOTEBOOKS, ROOT, is_listening, stem, stop

from lessons_lib.cli import main
from lessons_lib.stills import MARK, WIDGET_VIEW

pytestmark = [
    pytest.mark.on_request,
    pytest.mark.skipif(sys.platform != "linux", reason="Colab is Linux"),
]
VERSIONS = (ROOT / "tests/course/colab_versions.txt").read_text()
# Colab has none of these. If pip adds another, look for it in Colab's list.
FOR_READING = {"latex2mathml", "lessons-lib", "pyreadstat", "python-calamine"}
FOR_JUPYTERLAB = {
    *("async-lru", "jedi", "json5", "jupyter-builder"),
    *("jupyter-lsp", "jupyterlab", "jupyterlab-server"),
    "overrides",  # only before Python 3.12
}
SUITE = [
    *("notebooks", "tests/explorers", "tests/diagrams", "tests/plots"),
    *("tests/reading", "tests/study", "tests/grading/test_every_task.py"),
    *("tests/questions/test_bank.py", "tests/questions/test_practice.py"),
]


class Machine:
    """A new environment, like the one that Colab starts a notebook in."""

    def __init__(self, folder):
        self.python = folder / "bin/python"
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        # Or the nearest older version, where this Python or this index lacks Colab's own.
        (folder / "wanted.txt").write_text(VERSIONS.replace("==", "<="))
        self.pip("install", "--no-deps", "--no-compile", "--requirement", folder / "wanted.txt")
        self.at_first = self.packages()
        assert self.at_first["ipywidgets"] == "7.7.1"

    def pip(self, *arguments):
        return subprocess.check_output([self.python, "-m", "pip", *arguments])

    def packages(self):
        listed = json.loads(self.pip("list", "--format=json"))
        return {each["name"].lower().replace("_", "-"): each["version"] for each in listed}

    def added(self):
        now = self.packages()
        assert {name: now.get(name) for name in self.at_first} == self.at_first
        return now.keys() - self.at_first.keys()

    def run(self, cells, folder, environment):
        """The outputs of each cell, run in one real kernel."""
        manager = AsyncKernelManager()
        manager.kernel_spec.argv[0] = str(self.python)
        client = NotebookClient(notebook_of(cells), manager, allow_errors=True, startup_timeout=300)
        ran = client.execute(cwd=str(folder), env=environment, cleanup_kc=True)
        return [cell.outputs for cell in ran.cells]


def notebook_of(cells):
    return nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))


def text_of(outputs):
    return "".join(
        each.get("text") or each.get("evalue") or each.get("data", {}).get("text/plain", "")
        for each in outputs
    )


def complaints(ran):
    outputs = [each for cell in ran for each in cell]
    return [each for each in outputs if "ename" in each or each.get("name") == "stderr"]


@pytest.fixture(scope="module", autouse=True)
def compile_each_module_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        yield


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    folder, homework = tmp_path_factory.mktemp("copy"), built_homework(tmp_path_factory.mktemp("h"))
    options = ["--include", str(homework), "--solutions", *NAMES, "--colab", f"{URL}/tree/term"]
    assert main(["release", str(folder), *options]) == 0
    pushed(folder, "term")
    return folder


@pytest.fixture(scope="module")
def machine(tmp_path_factory, copy):
    """After the set-up cell, which must need no restart."""
    new = Machine(tmp_path_factory.mktemp("machine"))
    cells = sources(copy / "colab/notebooks/00_start_here.ipynb")
    ran = new.run(cells, tmp_path_factory.mktemp("content"), found_at_url(copy))
    assert complaints(ran) == []
    assert text_of(ran[0]).startswith("Installing")
    return new


@pytest.fixture
def offline(tmp_path):
    """Once the course is installed, the set-up cell has nothing to fetch."""
    return found_at_url(tmp_path / "nowhere") | {"PIP_NO_INDEX": "1"}


def test_the_set_up_cell_changes_nothing_of_colabs(machine):
    assert machine.added() == FOR_READING


def test_the_set_up_cell_stops_rather_than_upgrade(copy, tmp_path):
    wheel = tmp_path / "needy-1-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        needs = "Metadata-Version: 2.1\nName: needy\nVersion: 1\nRequires-Dist: ipywidgets>=8\n"
        archive.writestr("needy-1.dist-info/METADATA", needs)
        archive.writestr("needy-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        archive.writestr("needy-1.dist-info/RECORD", "")
    later = shutil.copytree(copy, tmp_path / "later")
    project = (later / "pyproject.toml").read_text()
    (later / "pyproject.toml").write_text(
        project.replace("dependencies = [", f'dependencies = ["needy @ {wheel.as_uri()}",')
    )
    new = Machine(tmp_path / "machine")
    set_up = sources(copy / "colab/notebooks/primer.ipynb")[:1]
    (error,) = complaints(new.run(set_up, tmp_path, pushed(later)))
    assert error.evalue.startswith("The course could not be installed.")
    assert new.added() == set()


@pytest.mark.parametrize("lesson", NOTEBOOKS, ids=stem)
def test_a_lesson_runs_alone(machine, copy, lesson, tmp_path, offline):
    ran = machine.run(sources(copy / "colab/notebooks" / lesson.name), tmp_path, offline)
    assert complaints(ran) == []
    explorers = [each for cell in ran for each in cell if MARK in each.get("metadata", {})]
    assert len(explorers) == lesson.read_text(encoding="utf-8").count(f'"{MARK}"')
    assert all(WIDGET_VIEW in each.data for each in explorers)


@pytest.mark.parametrize("name", NAMES)
def test_exercises_run_alone_with_checks_hints_and_solutions(
    machine, copy, name, tmp_path, offline
):
    tasks = solutions_for(name).assignment.tasks
    blank = sources(copy / "colab/exercises" / f"{name}.ipynb")
    hints = [f"check.hint({task.id!r})" for task in tasks]
    worked = [f"check.solution({task.id!r})" for task in tasks]
    cells = [*blank, "check.progress()", *hints, *answered(name), "check.progress()", *worked]
    ran = machine.run(cells, tmp_path, offline)
    assert complaints(ran) == []
    before, *hinted = map(text_of, ran[len(blank) :][: len(tasks) + 1])
    after, *shown = ran[-len(tasks) - 1 :]
    assert f"\n0 of {len(tasks)} tasks correct" in before
    assert all(task.hints[0] in text for task, text in zip(tasks, hinted, strict=True))
    assert f"{len(tasks)} of {len(tasks)} tasks correct" in text_of(after)
    assert all("text/markdown" in each.data for (each,) in shown)


def test_marked_homework_runs_alone_with_its_data_and_module(machine, copy, tmp_path, offline):
    cells = [ANSWERS.get(cell, cell) for cell in sources(copy / "colab/exercises/hw 1.ipynb")]
    ran = machine.run([*cells, "check.progress()", "check.solution('1')"], tmp_path, offline)
    assert complaints(ran) == []
    assert "2 of 2 tasks ready to hand in" in text_of(ran[-2])
    assert "has no solution" in text_of(ran[-1])


@contextlib.contextmanager
def classic_notebook(machine, folder, environment):
    """Yield the address of a folder in the front end that ipywidgets 7 was made for."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    private = {f"JUPYTER_{kind}_DIR": str(folder / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"]
    server = subprocess.Popen(
        [machine.python, "-m", "nbclassic", *options],
        cwd=folder,
        env=environment | private | {"JUPYTER_TOKEN": "test"},
    )
    try:
        deadline = time.monotonic() + 120
        while not is_listening(port):
            assert server.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}/notebooks"
    finally:
        stop(server)


def test_controls_and_the_upload_work_in_a_browser(machine, copy, tmp_path, offline):
    cells = [
        sources(copy / "colab/notebooks/primer.ipynb")[0],
        "import lessons_lib as ll\nshuttle = ll.load('shuttle')\nll.explorers.RiskAndOdds()",
        "ll.explorers.NewtonOnCurve(shuttle.X['temperature'], shuttle.y, centre=70)",
        "ll.explorers.PickPredictors(ll.load('pima').X, ll.load('pima').y)",
        "ll.explorers.Runaway()",
        "ll.practice('01', seed=1)",
        "upload = ll.UploadBox()\nupload",
    ]
    nbformat.write(notebook_of(cells), tmp_path / "controls.ipynb")
    with classic_notebook(machine, tmp_path, offline) as address, chromium_page() as page:
        page.goto(f"{address}/controls.ipynb?token=test")
        page.wait_for_function("window.Jupyter?.notebook?.kernel?.info_reply.status")
        page.wait_for_function("Jupyter.notebook.kernel.widget_manager")
        page.evaluate("Jupyter.notebook.execute_all_cells()")
        expect(page.locator(".widget-upload")).to_be_visible()
        moves = [
            lambda box: drag(page, box.locator(".ui-slider-handle").first, 80),
            lambda box: box.get_by_role("button", name=re.compile("Step")).click(),
            lambda box: box.get_by_role("checkbox").first.click(),
            lambda box: box.get_by_role("combobox").select_option(index=1),
        ]
        explorers = page.locator(".widget-vbox:has(img.widget-image)").all()
        for move, explorer in zip(moves, explorers, strict=True):
            picture = explorer.locator("img.widget-image")
            before = picture.get_attribute("src")
            move(explorer)
            expect(picture).not_to_have_attribute("src", before)
        explorers[1].get_by_role("button", name=re.compile("Play")).click()
        expect(explorers[1]).to_contain_text("Step 4:")
        answer_some_questions(page, seed=1)
        for name in ("mine.csv", "second.csv"):
            with page.expect_file_chooser() as chooser:
                page.locator(".widget-upload").click()
            file = {"name": name, "mimeType": "text/csv", "buffer": b"x,y\n1,0\n"}
            chooser.value.set_files(file)
            expect(page.get_by_text(f"Using {name}")).to_be_visible()
            page.get_by_role("button", name="Forget this file").click()
            expect(page.get_by_text("No file has arrived yet")).to_be_visible()
            assert (tmp_path / name).read_bytes() == file["buffer"]


def test_a_plain_install_upgrades_nothing_and_passes_the_tests(tmp_path):
    new = Machine(tmp_path / "machine")
    new.pip("install", ROOT)
    assert FOR_READING <= new.added() <= FOR_READING | FOR_JUPYTERLAB
    doctor = subprocess.run(
        [new.python, "-m", "lessons_lib.cli", "doctor", "."], cwd=tmp_path, capture_output=True
    )
    assert b"ipywidgets is version 7.7.1, which is too old for JupyterLab" in doctor.stdout

    new.pip("install", "--editable", ROOT)
    new.pip("install", "hypothesis", "nbval", "odfpy", "pytest-xdist", "xlwt")
    assert "nbval" in new.added()
    subprocess.run([new.python, "-m", "pytest", "-q", *SUITE], cwd=ROOT, check=True)
