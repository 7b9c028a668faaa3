"""One new homework with its own data, from its solution notebook to marks back in Canvas."""

import json
import os
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from handins import Prose, as_file, names_in, page, rows_of, write_files, zipped

from lessons_lib.cli import main

SET_UP = """import numpy as np
import pandas as pd
import lessons_lib as ll
from clinic import tidy

check = ll.exercises("hw1", marked=True)
visits = tidy(pd.read_csv("data/visits.csv"))"""
FIT = 'll.fit(visits[["wait"]], visits["missed"]).coef'
ANSWERS = {
    "rate": 'def rate(site):\n    return pd.read_csv(f"data/{site}.csv")["missed"].mean()',
    "slope": f'slope = {FIT}["wait"]',
    "by_site": 'by_site = visits.groupby("site")["missed"].mean()',
    "sign": 'sign = "a"',
}
TASKS = {
    "rate": 'll.function_task("1", rate, title="Rate", visible=[("visits",)], hidden=[("east",)], '
    'hints=["Take a mean."])',
    "slope": 'assert np.isclose(slope, float(open("key.txt").read()))\n'
    'll.value_task("2", "slope", title="Slope", answer=slope, points=2, hints=["Fit it."], '
    'mistakes=[ll.Mistake("odds ratio", np.exp(slope), "That is the odds ratio.")])',
    "by_site": 'll.value_task("3", "by_site", title="Sites", answer=by_site, hints=["Group."])',
    "sign": 'll.choice_task("4", "sign", title="Sign", answer="a", hints=["Look."], '
    'why_not={"b": "A longer wait raises the risk."})',
}
GRADEBOOK = """Student,ID,SIS User ID,SIS Login ID,Section,Quiz (70),Homework 1 (71),Current Score
    Points Possible,,,,,5.00,20.00,(read only)
"Lee, Ann",11,s1,alee,A,4.00,,80.00
"Lee, Ann",12,s2,alee2,A,EX,,
"Ng, Bo",13,s3,bng,A,3.50,,70.00
"Oz, Cy",14,s4,coz,A,,,
"""


def instructors_folder():
    rng = np.random.default_rng(1)
    visits = pd.DataFrame({"wait": rng.integers(1, 40, 200), "site": rng.choice(["N", "S"], 200)})
    visits["missed"] = (rng.random(200) < 1 / (1 + np.exp(2 - 0.07 * visits["wait"]))).astype(int)
    slope = sm.Logit(visits["missed"], sm.add_constant(visits["wait"])).fit(disp=0).params["wait"]
    cells = [Prose("# Missed appointments"), SET_UP]
    for name, answer in ANSWERS.items():
        starter = "def rate(site):\n    return ..." if name == "rate" else f"{name} = ..."
        cells += [starter, f"# Solution\n{answer}", f"# Task\n{TASKS[name]}"]
    return slope, {
        "hw1.ipynb": cells,
        "clinic.py": "def tidy(table):\n    return table.dropna()\n",
        "data/visits.csv": visits.to_csv(index=False),
        "data/east.csv": visits[:30].to_csv(index=False),
        "key.txt": str(slope),
    }


def filled_in(handed_out, **instead):
    notebook = json.loads(handed_out.read_bytes())
    for cell in notebook["cells"]:
        for name, answer in (ANSWERS | instead).items():
            if "".join(cell["source"]).startswith((f"{name} = ...", f"def {name}(")):
                cell["source"] = answer
    return json.dumps(notebook).encode()


def lessons(*words):
    assert main(list(map(str, words))) == 0


@pytest.mark.slow
def test_a_new_homework_from_end_to_end(tmp_path, capsys):
    slope, files = instructors_folder()
    solutions = write_files(tmp_path / "mine" / "solutions", files)
    ours = ["--solutions", solutions]

    lessons("build", *ours)
    said, built = capsys.readouterr().out, tmp_path / "mine" / "exercises"
    assert "Handed out with hw1: clinic.py, data/visits.csv." in said
    assert "key.txt" not in said
    assert names_in(built) == ["checks/hw1.json", "clinic.py", "data/visits.csv", "hw1.ipynb"]

    copy = tmp_path / "copy"
    lessons("release", copy, "--through", "00", "--include", built / "hw1.ipynb")
    public = (copy / "exercises/checks/hw1.json").read_text()
    for secret in (str(slope)[:6], "odds ratio", "raises the risk", "east"):
        assert secret not in public

    # A student, who has only the copy, and gets the slope wrong.
    def as_a_student(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(copy)}
        command = [sys.executable, *map(str, arguments)]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    start = "from lessons_lib.workspace.work_folder import *; update(Path('work'), Path('copy'))"
    as_a_student("-c", start)
    notebook = tmp_path / "work/exercises/hw1.ipynb"
    right = filled_in(notebook, by_site=f"{ANSWERS['by_site']}.iloc[::-1].to_dict()")
    swapped = f"{ANSWERS['by_site']}.set_axis(['S', 'N'])"
    wrong = filled_in(notebook, slope=f'slope = np.exp({FIT}["wait"])', by_site=swapped)
    own_module = filled_in(notebook, sign="from mine import sign\n%time  1 / 0")
    notebook.write_bytes(wrong)
    said = as_a_student("-m", "lessons_lib.cli", "check", notebook)
    assert "4 of 4 tasks ready to hand in" in said

    download = tmp_path / "submissions.zip"
    handed_in = {
        "leeann_11_901_hw1.ipynb": right,
        "leeann_LATE_12_902_hw1.ipynb": wrong,
        "ngbo_13_903_hw1.ipynb": own_module,
        "ngbo_13_904_mine.py": "sign = 'a'",
        "rexdi_15_905_hw1.ipynb": right,
        "rexdi_15_906_notes.ipynb": as_file([]),
    }
    download.write_bytes(zipped(handed_in))
    out, export = tmp_path / "grades", write_files(tmp_path, {"e.csv": GRADEBOOK}) / "e.csv"
    grade = [
        "grade",
        download,
        "--out",
        out,
        *ours,
        "--gradebook",
        export,
        "--column",
        "Homework 1",
    ]
    lessons(*grade)
    scores = [(row["student_id"], row["score"]) for row in rows_of(out / "grades.csv")]
    assert scores == [("11", "5"), ("12", "2"), ("13", "5"), ("15", "5"), ("15", "")]
    said = capsys.readouterr().out
    assert "No submission, so left as they were (1): Oz, Cy (14)" in said
    assert "matching no row, or several (1): rexdi (15)" in said
    assert {"leeann (11)", "leeann (12)"} <= {a.text for a in page(out / "class.html")("a")}

    with (out / "marks.csv").open("a") as marks:
        marks.write('leeann,12,hw1,2,1.5,,"Right fit, wrong scale."\n')
    for _ in range(2):
        lessons(*grade)
    filled = pd.read_csv(out / "gradebook.csv", keep_default_na=False)
    assert list(filled)[4:] == ["Section", "Homework 1 (71)"]
    assert list(filled["Homework 1 (71)"]) == ["20.00", "20", "14", "20", ""]
    with zipfile.ZipFile(out / "feedback.zip") as archive:
        feedback = archive.read("leeann_LATE_12_902_feedback.ipynb").decode()
        assert "%time  1 / 0" in archive.read("ngbo_13_903_feedback.ipynb").decode()
    for words in ("3.5 of 5", "That is the odds ratio.", "Right fit, wrong scale."):
        assert words in feedback

    if sys.platform == "win32":
        return
    root = write_files(tmp_path / "autograder", {"submission/hw1.ipynb": wrong})
    lessons("gradescope", "hw1", "--out", root / "a.zip", *ours)
    with zipfile.ZipFile(root / "a.zip") as archive:
        assert not any("key.txt" in name for name in archive.namelist())
        archive.extractall(root / "source")
    (root / "venv").symlink_to(sys.prefix)
    environment = {**os.environ, "AUTOGRADER_ROOT": str(root)}
    subprocess.run(["bash", "source/run_autograder"], cwd=root, env=environment, check=True)
    report = json.loads((root / "results/results.json").read_bytes())
    assert [test["score"] for test in report["tests"]] == [1, 0, 0, 1]
    assert {test["visibility"] for test in report["tests"]} == {"after_published"}
    assert "odds ratio" not in report["output"]
