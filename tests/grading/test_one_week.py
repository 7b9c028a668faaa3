"""The week in docs/grading.md, with its cells, commands and output taken from that page."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from browser import chromium_page
from handins import Prose, as_file, page, rows_of, write_files, zipped
from support import ROOT

from lessons_lib.cli import main

EXPORT = """Student,ID,SIS User ID,SIS Login ID,Section,Homework 2 (70),Homework 3 (71)
    Points Possible,,,,,5.00,20.00
"Lee, Ann",11,04711,alee,A,4.00,
"Ng, Bo",12,s31337,bng,A,3.50,
"Oz, Cy",13,2718,coz,A,,
"Rex, Di",14,1618,drex,A,,
"""
WORK = "def log_odds(p):\n    return np.log({})\n\nclinic = {}"
RIGHT, CLINIC = "p / (1 - p)", "log_odds(missed.mean())"
CLASS = {
    "leeann_11_901_hw3.ipynb": (
        '"04711"',
        WORK.format(RIGHT, CLINIC),
        "The log odds are $\\log\\frac{p}{1-p}$, and mine give a risk of about **30%**:\n\n"
        "$$p = \\frac{1}{1 + e^{0.85}} \\approx 0.30$$\n\nSo three appointments in ten are missed. "
        "With 997 of them, the true figure could well be anywhere from 27% to 33%.",
    ),
    "ngbo_12_902_hw3.ipynb": ('"S31337"', WORK.format("(1 - p) / p", CLINIC), "Logit: 30% ± 3."),
    "ozcy_13_903_hw3.ipynb": (2718, WORK.format(RIGHT, f"round({CLINIC}, 1)"), "The MLE is 30%."),
}


# The keys are pressed from within the page, since hundreds of round trips would be slow.
MARK_THE_NEXT = """count => {
    const press = key =>
        document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
    while (count--) {
        press("n");
        const number = document.querySelector("#answer").innerText.match(/is (\\d+)/)[1];
        [...(number % 2 ? "12" : "2")].forEach(press);
    }
}"""


def blocks():
    """Each fenced block or quotation of the worked week, with its kind."""
    week = (ROOT / "docs/grading.md").read_text(encoding="utf-8").partition("## The command")[0]
    found = re.findall(r"^```(\w*)\n(.*?)\n```$|^> ([^\n]*)", week, re.MULTILINE | re.DOTALL)
    return [("prose" if quoted else kind or "csv", text or quoted) for kind, text, quoted in found]


def answered(number, work, words):
    notebook = json.loads(Path("exercises/hw3.ipynb").read_bytes())
    for cell in notebook["cells"]:
        source = "".join(cell["source"]).replace("number(...)", f"number({number})")
        source = words if "Your answer here" in source else source
        cell["source"] = work if source.startswith("def log_odds") else source
    return json.dumps(notebook)


@pytest.mark.slow
def test_the_worked_week_is_what_happens(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    cells = [Prose(t) if kind == "prose" else t for kind, t in blocks() if kind in "python prose"]
    write_files(tmp_path, {"solutions/hw3.ipynb": cells, "export.csv": EXPORT})
    commands, quotations, tables = (
        [text for kind, text in blocks() if kind == wanted] for wanted in ("console", "text", "csv")
    )

    def run_next():
        command, *shown = commands.pop(0).splitlines()
        assert main(shlex.split(command)[2:]) == 0
        assert [line for line in capsys.readouterr().out.splitlines() if line in shown] == shown

    run_next()
    handed_in = {name: answered(*work) for name, work in CLASS.items()}
    Path("submissions.zip").write_bytes(zipped(handed_in))
    run_next()
    assert quotations[0] in page(next(Path("week3/feedback").glob("ngbo*"))).text
    assert quotations[1] in page(Path("week3/class.html")).text
    risk = np.random.default_rng(2718).binomial(1, 0.3, 997).mean()
    assert quotations[1].endswith(f": {np.log(risk / (1 - risk)):.1f}.")

    with chromium_page() as browser:
        browser.goto((tmp_path / "week3/marking.html").as_uri())
        browser.locator("#answer math").first.wait_for()
        for key in "123n12n1":
            browser.keyboard.press(key)
        with browser.expect_download() as download:
            browser.get_by_role("button", name="Save marks").click()
        download.value.save_as(tmp_path / "week3" / download.value.suggested_filename)

    Path("week3/marks.csv").write_text(tables[0])
    run_next()
    marks = [
        line.rpartition(",")[2] for line in Path("week3/gradebook.csv").read_text().split("\n")
    ]
    assert marks[2:6] == ["20", "16", "12", ""]
    assert "Not earned (1): Avoids jargon" in page(next(Path("week3/feedback").glob("ngbo*"))).text
    run_next()
    assert Path("term.csv").read_text().splitlines() == tables[1].splitlines()
    assert not commands


@pytest.mark.slow
def test_two_markers_share_300_submissions_and_every_mark_reaches_its_student(lessons, tmp_path):
    set_up, question = 'import lessons_lib as ll\ncheck = ll.exercises("hw")', Prose("Why?")
    task = '# Task\nll.written_task("why", title="Why", points=2, rubric=["Odd", "Always"])'
    files = {"s/hw.ipynb": [set_up, question, Prose("Here."), task]}
    files["in.zip"] = zipped(
        {
            f"s{n}_{n}_9{n}_hw.ipynb": as_file([set_up, question, Prose(f"$x^2$ is {n}")])
            for n in range(1, 301)
        }
    )
    files["e.csv"] = "Student,ID,Section,hw (1)\n" + "".join(f"s,{n},A,\n" for n in range(1, 301))
    grade = "grade in.zip --out out --solutions s --gradebook e.csv --column hw"
    assert "No mark yet for why in hw: 300." in lessons(grade, files)[1]
    for marker in ("first.csv", "second.csv"):
        with chromium_page() as browser:
            browser.goto((tmp_path / "out/marking.html").as_uri())
            browser.get_by_label("Hide names").check()
            browser.evaluate(MARK_THE_NEXT, 150)
            browser.reload()
            with browser.expect_download() as download:
                browser.get_by_role("button", name="Save marks").click()
            download.value.save_as(tmp_path / marker)
        grade += f" --marks {marker}"
        assert lessons(grade)[0] == 0
    marks = {int(row["ID"]): int(row["hw (1)"]) for row in rows_of(tmp_path / "out/gradebook.csv")}
    assert marks == {n: 1 + n % 2 for n in range(1, 301)}
