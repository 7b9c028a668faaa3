"""Follow docs/jupyterhub.md as an administrator, an instructor and two students.

Every command, setting and link is read from that page. Add `-s` to see the table of memory.
"""

import os
import re
import shutil
import subprocess
import sys
from urllib.parse import quote

import nbformat
import psutil
import pytest
from browser import chromium_page, drag
from handins import NAMES, answered, as_file, rows_of, write_files
from hub import NOTEBOOK, Hub, Student, megabytes, wait_until
from playwright.sync_api import expect
from support import NOTEBOOKS, ROOT, stop

pytestmark = [
    pytest.mark.on_request,
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="memory is read from /proc"),
]
PAGE = ROOT / "docs" / "jupyterhub.md"
LESSON, EXERCISES = "handout/notebooks/00_start_here.ipynb", "handout/exercises/00_start_here.ipynb"
RIGHT, WRONG = "return np.mean(values == 0)", "return np.count_nonzero(values == 0)"
HOMEWORK = [
    'import numpy as np\n\nimport lessons_lib as ll\n\ncheck = ll.exercises("hw1", marked=True)',
    'stays = np.loadtxt("stays.csv")',
    "total = ...",
    "# Solution\ntotal = stays.sum()",
    '# Task\nll.value_task("h.1", "total", title="Days", answer=total, hints=["Add them up."])',
]


def documented(words, **blanks):
    """The page's one block of code that has these words, with its blanks filled in."""
    blocks = re.findall(r"^```\w*\n(.*?)\n```", PAGE.read_text(encoding="utf-8"), re.S | re.M)
    [block] = [block for block in blocks if words in block]
    for blank, value in blanks.items():
        assert blank in block
        block = block.replace(blank, str(value))
    return block


def shell(script, folder, programs=None):
    """Run it with `programs` first on PATH: by default, those of the instructor's clone."""
    path = os.pathsep.join([str(programs or os.path.dirname(sys.executable)), os.environ["PATH"]])
    with (log := folder / "shell.log").open("wb") as sink:
        process = subprocess.Popen(
            ["sh", "-ec", script],
            cwd=folder,
            env={**os.environ, "PATH": path},
            stdin=subprocess.DEVNULL,
            stdout=sink,
            stderr=sink,
        )
    try:
        assert process.wait(timeout=1200) == 0, log.read_text()
    finally:
        if process.poll() is None:
            stop(process)


class Repository:
    """Its name is not `handout`, ends in .git and needs escaping, and its branch is not `main`."""

    def __init__(self, folder):
        self.folder, self.copy = folder, folder / "stats+101.git"
        self.url = f"file://{self.copy}"
        shell(f"git init --initial-branch=master {self.copy.name}", folder)

    def release(self, options):
        shell(f"lessons release {self.copy.name} {options}", self.folder)
        self.commit()

    def commit(self):
        who = "-c user.name=instructor -c user.email=instructor@localhost -c commit.gpgsign=false"
        shell(f"cd {self.copy.name}; git add --all; git {who} commit -m Release", self.folder)

    def link(self, hub):
        link = documented("git-pull", HUB=hub.host, URL=quote(self.url, safe=":/"))
        return link.replace("https://", "http://", 1)


@pytest.fixture(scope="module")
def browser():
    with chromium_page() as page:
        yield page.context.browser


@pytest.fixture(scope="module")
def installed(tmp_path_factory, browser):  # without a browser, skip before installing anything
    """A hub's environment and proxy, and then the documented install from a first release."""
    folder = tmp_path_factory.mktemp("installed")
    shell("npm install --prefix proxy --cache npm-cache configurable-http-proxy", folder)
    subprocess.run([sys.executable, "-m", "venv", folder / "env"], check=True)
    first = Repository(folder)
    first.release("--through 00")
    shell("pip install 'jupyterhub>=5.3'", folder, folder / "env" / "bin")
    shell(documented("pip install nbgitpuller", URL=first.url), folder, folder / "env" / "bin")
    yield folder
    shutil.rmtree(folder / "env")  # pytest keeps its last few folders, and this one is large


@pytest.fixture
def start_hub(installed, tmp_path, browser):
    proxy = installed / "proxy" / "node_modules" / ".bin" / "configurable-http-proxy"
    yield lambda settings: Hub(tmp_path / "hub", installed / "env", proxy, settings)
    for context in browser.contexts:
        for page in context.pages:
            page.close()


@pytest.fixture
def hub(start_hub):
    with start_hub(documented("c.Spawner")) as running:
        yield running


@pytest.fixture
def repository(tmp_path):
    return Repository(tmp_path)


def arrive(students, link):
    for student in students:
        student.click(link)
    for student in students:
        student.wait_for(LESSON)


def verdict(student, task):
    cell = student.page.locator(f"{NOTEBOOK} .jp-CodeCell", has_text=f'check("{task}")').first
    return cell.locator(".jp-OutputArea-output")


def answer(student, path, old, new):
    student.open(path)
    student.type_over(old, new)
    student.run_all()


def grades(homes, scratch, name, options=""):
    (folder := scratch / name).mkdir()
    shell(documented("mkdir submissions", HOMES=homes, **{"00_start_here": name}), folder)
    shell(f"{documented('lessons grade')} {options}", folder)
    return {row["student"]: float(row["score"]) for row in rows_of(folder / "grades/grades.csv")}


def files_in(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def test_two_students_work_through_two_releases_and_are_graded(hub, browser, repository, tmp_path):
    untouched = files_in(hub.environment)
    repository.release("--through 00")
    students = one, two = [Student(name, hub, browser) for name in ("student1", "student2")]
    arrive(students, repository.link(hub))

    # Each runs the lesson, and a slider moves only its owner's picture.
    pictures = [student.page.locator("img.widget-image") for student in students]
    for student in students:
        student.run_all()
    for student, mine, other in zip(students, pictures, reversed(pictures), strict=True):
        before, theirs = mine.get_attribute("src"), other.get_attribute("src")
        drag(student.page, student.page.locator(".noUi-handle").first, 60)
        expect(mine).not_to_have_attribute("src", before)
        assert other.get_attribute("src") == theirs
        student.page.screenshot(path=tmp_path / f"{student.name}-slider.png")
    listening = [
        connection.laddr.ip
        for process in hub.processes()
        for connection in process.net_connections()
        if connection.status == psutil.CONN_LISTEN
    ]
    assert set(listening) == {"127.0.0.1"}

    # Saved, it reopens to stills.
    stills = one.page.locator(f"{NOTEBOOK} .jp-RenderedImage img")
    figures = stills.count()
    one.save()
    one.shut_down_kernels()
    one.page.reload()
    one.wait_for(LESSON)
    expect(stills).to_have_count(figures + 1)
    expect(one.page.get_by_text("model not found")).to_have_count(0)

    # Each answers, and neither can get at the other's answer.
    for student, line in zip(students, (RIGHT, WRONG), strict=True):
        answer(student, EXERCISES, "def share_of", f"def share_of_zeros(values):\n    {line}")
        student.page.screenshot(path=tmp_path / f"{student.name}-check.png")
    expect(verdict(one, "0.1")).to_contain_text("Correct")
    expect(verdict(two, "0.1")).to_contain_text("That is the number of zeros")
    assert RIGHT in one.page.request.get(f"{one.address}/files/{EXERCISES}").text()
    assert RIGHT not in two.page.request.get(f"{two.address}/files/{EXERCISES}").text()
    assert two.page.request.get(f"{one.address}/files/{EXERCISES}").status == 403
    assert "no solution to 0.1" in one.run('check.solution("0.1")')
    one.save()

    # A second release has a lesson, solutions and homework that the install has never seen.
    write_files(tmp_path / "mine/solutions", {"hw1.ipynb": HOMEWORK, "stays.csv": "30\n41\n52\n"})
    shell("lessons build --solutions mine/solutions", tmp_path)
    repository.release("--through 01 --solutions 00 --include mine/exercises/hw1.ipynb")
    arrive(students, repository.link(hub))
    assert RIGHT in (one.home / EXERCISES).read_text(encoding="utf-8")
    assert WRONG in (two.home / EXERCISES).read_text(encoding="utf-8")
    merged = nbformat.read(one.home / LESSON, 4)
    nbformat.validate(merged)
    assert any("(01_odds_and_logit.ipynb)" in cell.source for cell in merged.cells)
    one.open(EXERCISES)
    assert "is_zero.sum()" in one.run('check.solution("0.1")')
    two.open("handout/notebooks/01_odds_and_logit.ipynb")
    two.run_all()
    new = "handout/exercises/01_odds_and_logit.ipynb"
    solved = next(cell for cell in answered() if cell.startswith("def "))
    answer(two, new, solved.partition("(")[0], solved)
    expect(verdict(two, "1.1")).to_contain_text("Correct")
    for student, total in zip(students, ("stays.max()", "stays.sum()"), strict=True):
        answer(student, "handout/exercises/hw1.ipynb", "total = ...", f"total = {total}")
        expect(verdict(student, "h.1")).to_contain_text("answered", ignore_case=True)

    # Their homes are collected and graded.
    homework = f"--solutions {tmp_path / 'mine' / 'solutions'}"
    assert grades(hub.homes, tmp_path, "00_start_here") == {"student1": 1, "student2": 0}
    assert grades(hub.homes, tmp_path, "hw1", homework) == {"student1": 0, "student2": 1}

    assert files_in(hub.environment) == untouched  # so the install may be read-only


def test_the_doctor_and_the_way_to_a_fresh_copy(hub, browser, repository):
    repository.release("--through 00")
    student = Student("student1", hub, browser)
    arrive([student], repository.link(hub))
    said = student.run(documented("!lessons doctor"))
    assert str(hub.environment) in said
    assert f"Work folder: {student.home / 'handout'}" in said
    assert "Nothing needs fixing" in said, said
    student.save()

    damaged = student.home / EXERCISES
    fresh = damaged.read_bytes()
    damaged.write_bytes(fresh[:100])
    assert f"{damaged} cannot be read" in student.run(documented("sys.executable"))
    student.save()
    kept = damaged.rename(damaged.with_name("mine.ipynb"))
    arrive([student], repository.link(hub))
    assert (damaged.read_bytes(), kept.read_bytes()) == (fresh, fresh[:100])


def test_a_changed_library_reaches_lessons_only_by_the_documented_install(
    hub, browser, repository, tmp_path
):
    repository.release("--through 00")
    (repository.copy / "lessons_lib" / "newer.py").write_text("print('the newer library')\n")
    repository.commit()
    student = Student("student1", hub, browser)
    arrive([student], repository.link(hub))
    assert (student.home / "handout" / "lessons_lib" / "newer.py").exists()
    assert "ModuleNotFoundError" in student.run("import lessons_lib.newer")
    assert "lessons_lib/newer.py" in student.run(documented("!lessons doctor"))
    shell(documented("--force-reinstall", URL=repository.url), tmp_path, hub.environment / "bin")
    student.save()
    student.shut_down_kernels()
    student.open(LESSON)
    assert student.run("import lessons_lib.newer").strip() == "the newer library"


def test_a_kernel_has_one_thread_and_is_ended_when_idle(start_hub, browser, repository):
    repository.release("--through 00")
    sooner = documented("c.Spawner", **{"=3600": "=20"})
    sooner += '\nc.Spawner.args.append("--MappingKernelManager.cull_interval=2")'
    with start_hub(sooner) as hub:
        student = Student("student1", hub, browser)
        arrive([student], repository.link(hub))
        threads = student.run(
            "import sklearn.cluster, threadpoolctl\n"
            "{pool['num_threads'] for pool in threadpoolctl.threadpool_info()}"
        )
        assert threads.strip() == "{1}"
        assert len(student.kernels()) == 1
        wait_until(lambda: not student.kernels(), "the idle kernel is ended, its tab still open")


def test_every_lesson_with_its_exercises_fits_the_memory_advised(hub, browser, repository):
    allowed = re.search(r"Allow \*\*([\d.]+) GB\*\*", PAGE.read_text(encoding="utf-8"))
    repository.release("")
    student = Student("student1", hub, browser)
    arrive([student], repository.link(hub))
    peaks = {}

    def measure(state, processes=None):
        resident, own, peaks[state] = megabytes(processes or student.servers() + student.kernels())
        print(f"{state:50} {resident:5} {own:5} {peaks[state]:5}", flush=True)

    print(f"\n{'MB':50}   RSS   own  peak")
    measure("a notebook open, nothing run")
    student.shut_down_kernels()
    measure("the server alone")
    for lesson in NOTEBOOKS:
        student.open(f"handout/notebooks/{lesson.name}")
        student.run_all()
        assert len(student.kernels()) == 1
        measure(lesson.stem)
        if lesson.stem in NAMES:
            finished = f"handout/exercises/{lesson.name}"
            kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
            (student.home / finished).write_bytes(as_file(answered(lesson.stem), kernel))
            student.open(finished)
            student.run_all()
            assert len(student.kernels()) == 2
            measure(f"{lesson.stem} and its exercises")
        student.shut_down_kernels()
    measure("the server alone, afterwards")
    measure("the hub and its proxy", set(hub.processes()) - set(student.servers()))
    assert max(peaks.values()) < 1000 * float(allowed[1])
