import json
import os
import runpy
import subprocess
import sys
import tomllib
import zipfile

import pytest
import yaml
from support import LESSONS, ROOT, serving

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder],
        cwd=ROOT,
        check=True,
    )
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as archive:
        yield archive


def test_conda_gets_the_same_packages():
    *packages, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    widgets = runpy.run_path(str(ROOT / "course.py"))["WIDGETS"]
    wanted = [widgets if "ipywidgets" in each else each for each in PROJECT["dependencies"]]
    assert packages == [f"python{PROJECT['requires-python']}", *wanted, "pip"]
    assert pip == {"pip": ["--editable ."]}


def test_the_wheel_has_the_course_and_no_solutions(wheel):
    names = wheel.namelist()
    notebooks = [
        path for part in ("notebooks", "exercises") for path in (ROOT / part).glob("*.ipynb")
    ]
    expected = {f"lessons_lib/course/{path.relative_to(ROOT).as_posix()}" for path in notebooks}
    assert {name for name in names if name.endswith(".ipynb")} == expected
    assert sum(name.endswith(".csv") and "/data/files/" in name for name in names) == 10
    assert sum(name.endswith(".csv") and "/data/untidy/" in name for name in names) == 5
    assert "lessons_lib/study/templates/report.html" in names
    assert not any("solutions/" in name for name in names)
    checks = [json.loads(wheel.read(name)) for name in names if "/checks/" in name]
    assert len(checks) == len(LESSONS)
    assert not any(task["hidden"] for each in checks for task in each["tasks"])


@pytest.mark.slow
def test_the_wheel_starts_away_from_the_checkout(wheel, tmp_path):
    wheel.extractall(tmp_path / "site")
    elsewhere = {"PYTHONPATH": str(tmp_path / "site")}
    probe = "import lessons_lib as ll; print(ll.__file__, len(ll.load('pima').y))"
    printed = subprocess.check_output(
        [sys.executable, "-c", probe], cwd=tmp_path, env={**os.environ, **elsewhere}, text=True
    )
    assert printed.startswith(str(tmp_path))
    assert printed.split()[-1] == "768"
    with serving(
        [sys.executable, "-m", "lessons_lib.cli", "start"], tmp_path, **elsewhere
    ) as address:
        assert "00_start_here.ipynb" in address
    assert (tmp_path / "my-course" / "notebooks" / "01_odds_and_logit.ipynb").is_file()


def test_fitting_loads_no_drawing_library_and_no_rival():
    probe = (
        "import sys, lessons_lib as ll; d = ll.load('uis'); ll.fit(d.X, d.y); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", probe], text=True).split()
    assert "lessons_lib.stats.fit.newton" in loaded
    assert not {"matplotlib", "ipywidgets", "statsmodels", "sklearn"} & set(loaded)
