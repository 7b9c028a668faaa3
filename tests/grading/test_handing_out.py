"""What a build hands out: the files that students need, and no answers."""

import json

import pytest
from handins import Prose, names_in, write_files

from lessons_lib.cli import main

SET_UP = 'import pandas as pd\nimport lessons_lib as ll\ncheck = ll.exercises("hw")'
MARKED = SET_UP.replace('"hw"', '"hw", marked=True')
ODDS = [
    "def odds(p):\n    return ...",
    "# Solution\ndef odds(p):\n    return p / (1 - p)",
    '# Task\nll.function_task("1", odds, title="Odds", visible=[(0.2,)], hidden=[(0.6,)], '
    'hints=["Divide."])',
]
FILES = {"a.csv": "x\n1\n", "data/b.csv": "x\n2\n", "tools.py": "import more", "more.py": ""}


def slope(value="0.03881"):
    task = '# Task\nll.value_task("2", "slope", title="Slope", answer=slope, hints=["Fit."])'
    return ["slope = ...", f"# Solution\nslope = {value}", task]


@pytest.fixture
def build(tmp_path, capsys):
    def run(*cells, files=FILES):
        solutions = write_files(tmp_path / "solutions", {"hw.ipynb": list(cells), **files})
        status = main(["build", "--solutions", str(solutions)])
        return status, "".join(capsys.readouterr())

    return run


def handed_out(folder):
    return set(names_in(folder / "exercises")) - {"hw.ipynb", "checks/hw.json"}


def cells_handed_out(folder):
    cells = json.loads((folder / "exercises/hw.ipynb").read_bytes())["cells"]
    return ["".join(cell["source"]) for cell in cells]


@pytest.mark.parametrize(
    "leak",
    [
        Prose("Solution: divide p by 1 - p."),
        Prose("**Answer.** Divide p by 1 - p."),
        Prose("*Answer:* b"),
        Prose("### Model answer\n\nThe odds are 3."),
        Prose("What are the odds? Answer: 3."),
        Prose("> __Solution__: they are 3."),
        Prose("<details><summary>Answer</summary>\n\nThey are 3.</details>"),
        Prose("Like this:\n```python\ndef odds(p):\n    return p / (1 - p)\n```"),
        "def odds(p):\n    return 1 / (1 / p - 1)",
        "odds = lambda p: 1 / (1 / p - 1)",
        "def odds_v2(p):\n    return 1 / (1 / p - 1)",
        "# def odds(p):\n#     return p / (1 - p)",
        "### BEGIN SOLUTION\nx = 3\n### END SOLUTION",
        "# Answer\nx = 3",
        "slope = 0.03881",
        Prose("You should get about 0.0388."),
        Prose("It rises by 3.88% a year."),
        Prose("The correct answer is (b)."),
        Prose("**Rubric (TAs only):** two points for the sign."),
    ],
)
def test_a_leak_is_refused(build, tmp_path, leak):
    status, said = build(MARKED, *ODDS, *slope(), leak)
    assert status == 2
    assert "may give answers away" in said
    assert "cell 8" in said
    assert not (tmp_path / "exercises").exists()


@pytest.mark.parametrize(
    "harmless",
    [
        Prose("## Solution of the score equations\n\nSet the gradient to zero."),
        Prose("**Solutions of** this kind need not exist."),
        Prose("Answer the questions below. The solution is unique."),
        Prose("**Answer:** *write yours here*"),
        Prose("Your answer:"),
        Prose("**Answer:** (two or three sentences, in plain English)"),
        Prose("Solutions: posted on Friday."),
        Prose("The answer is a number. The TAs only mark what runs."),
        Prose("Use a level of 0.05, and a step of 0.04."),
        "# Answer:\nnotes = ...",
        "def log_odds(p):\n    import math\n    return math.log(odds(p))",
        (Prose("Answer: a worked example, for another p."), "given"),
    ],
)
def test_what_only_resembles_a_leak_goes_out_whole(build, tmp_path, harmless):
    assert build(MARKED, harmless, *ODDS, *slope())[0] == 0
    text = harmless[0] if isinstance(harmless, tuple) else harmless
    assert text in cells_handed_out(tmp_path)


def test_a_cell_that_could_be_either_waits_for_a_tag(build, tmp_path):
    either = Prose("## Solution paths\n\nThey are piecewise smooth.")
    status, said = build(SET_UP, either, *ODDS)
    assert (status, "may or may not" in said) == (2, True)
    for tag in ("given", "solution"):
        assert build(SET_UP, (either, tag), *ODDS)[0] == 0
        assert (either in cells_handed_out(tmp_path)) == (tag == "given")


def test_code_under_a_solution_heading_is_not_handed_out(build):
    status, said = build(SET_UP, *ODDS, Prose("### Solution"), "print(0.2 / 0.8)")
    assert (status, "stands under the heading" in said) == (2, True)


@pytest.mark.parametrize(
    ("below", "is_refused"),
    [("Smokers have twice the odds.", True), ("Write yours here.", False), ("## Next", False)],
)
def test_prose_under_an_answer_heading(build, below, is_refused):
    status, said = build(SET_UP, *ODDS, Prose("### Answer"), Prose(below))
    assert (bool(status), "cell 6:" in said) == (is_refused, is_refused)


def test_marked_checks_do_not_say_which_rows_are_the_answer(build, tmp_path):
    status, said = build(MARKED, *slope('pd.Series({"ward": 3, "dose": 2, "age": 1}).nlargest(2)'))
    assert status == 0
    assert "ward" not in (tmp_path / "exercises/checks/hw.json").read_text()
    said = build(MARKED, *slope('{"ward": 3, "dose": 2}'))[1]
    assert "will be told that `slope` is 2 numbers named ward, dose" in said


def test_an_answer_that_may_be_only_rounding_noise_is_pointed_out(build):
    assert "If that means 0" in build(SET_UP, *slope("0.1 + 0.2 - 0.3"))[1]


@pytest.mark.parametrize("question", ["Pick (a) x, (b) y or (c) z.", "Pick.\n\na. x\nb. y\nc. z"])
def test_an_option_that_check_would_refuse_gives_itself_away(build, question):
    task = 'll.choice_task("3", "pick", title="P", answer="a", why_not={"b": "No."}, hints=["Hm."])'
    cells = Prose(question), "pick = ...", '# Solution\npick = "a"', f"# Task\n{task}"
    assert "needs c in its why_not" in build(MARKED, *cells)[1]
    assert build(MARKED, *cells[:3], cells[3].replace('{"b"', '{"c": "No.", "b"'))[0] == 0


def test_marked_checks_are_the_same_whatever_the_answers(build, tmp_path):
    def checks(set_up, value, right, wrong):
        choice = [
            "pick = ...",
            f"# Solution\npick = {right!r}",
            f'# Task\nll.choice_task("3", "pick", title="Pick", answer={right!r}, hints=["Hm."], '
            f"why_not={dict.fromkeys(wrong, f'It is {right}.')}, takeaway={right!r})",
        ]
        assert build(set_up, *slope(value), *choice)[0] == 0
        return [(tmp_path / "exercises" / n).read_bytes() for n in ("checks/hw.json", "hw.ipynb")]

    assert checks(MARKED, 0.25, "a", "bc") == checks(MARKED, -7, "bc", "a")
    assert checks(SET_UP, 0.25, "a", "bc") != checks(SET_UP, -7, "bc", "a")


@pytest.mark.parametrize(
    ("cell", "files"),
    [
        ('pd.read_csv("a.csv")', {"a.csv"}),
        ('ll.read_table("./data/b.csv")', {"data/b.csv"}),
        ('from pathlib import Path\n(Path("data") / "b.csv").read_text()', {"data/b.csv"}),
        ('import glob\n[pd.read_csv(each) for each in glob.glob("*/*.csv")]', {"data/b.csv"}),
        ('FILE = "a.csv"', {"a.csv"}),
        (Prose("Use [these data](data/b.csv)."), {"data/b.csv"}),
        ("import tools", {"tools.py", "more.py"}),
        ('# Solution\nimport tools\npd.read_csv("a.csv")', set()),
        ('pd.Series([1]).to_csv("made.csv")\npd.read_csv("made.csv")', set()),
    ],
)
def test_the_files_that_go_out_are_listed(build, tmp_path, cell, files):
    status, said = build(SET_UP, cell, *ODDS)
    assert status == 0
    assert handed_out(tmp_path) == files
    assert {name for name in FILES if name in said} == files


def test_a_file_that_is_mentioned_but_kept_back_is_pointed_out(build, tmp_path):
    said = build(SET_UP, Prose("Read `a.csv`."), *slope('pd.read_csv("a.csv")["x"][0]'))[1]
    assert "mentions a.csv, which is NOT handed out" in said
    assert handed_out(tmp_path) == set()


def test_a_file_that_becomes_secret_is_withdrawn_unless_edited(build, tmp_path):
    both = ['pd.read_csv("a.csv")', 'pd.read_csv("data/b.csv")']
    build(SET_UP, *both, *ODDS)
    build(SET_UP, both[0], f"# Solution\n{both[1]}", *ODDS)
    assert handed_out(tmp_path) == {"a.csv"}
    (tmp_path / "exercises/a.csv").write_text("mine")
    status, said = build(SET_UP, *ODDS)
    assert (status, "has been edited" in said) == (2, True)
    assert (tmp_path / "exercises/a.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([SET_UP, 'pd.read_csv("../up.csv")', *ODDS], "Put it beside the notebook"),
        ([SET_UP, 'pd.read_csv("lost.csv")', *ODDS], "cell 2: FileNotFoundError"),
        ([SET_UP.replace("hw", "01"), *ODDS], 'Write ll.exercises("hw")'),
        ([SET_UP, "import secrets", *slope("secrets.randbits(40)")], "Fix a seed"),
        ([SET_UP, ODDS[0], "assert odds(0.5) == 2", *ODDS[1:]], "cell 3: even with the solution's"),
        ([SET_UP, "%cd data", 'pd.read_csv("b.csv")', *ODDS], "passes over `%cd data`"),
        ([SET_UP, "# Task 1: load the data\nd = 1", *ODDS], "the tag `given`"),
        ([SET_UP, *ODDS, Prose("**Solution.** 3.\n\n## Question 2\nWhy?")], "Split the cell"),
    ],
)
def test_homework_that_would_not_work_for_students_is_refused(build, cells, message):
    status, said = build(*cells, files={"../up.csv": "x\n1\n"})
    assert (status, message in said) == (2, True)


@pytest.mark.parametrize(
    "cells",
    [
        ["%matplotlib inline\n%pip install nothing\n!ls\npd.concat?", *slope()],
        ["%%writefile made.py\nK = 0.03881", "%run made.py", *slope("K")],
        ["%%time\nk = 2", "%time j = k", *slope("j / 7")],
        ["import asyncio\nawait asyncio.sleep(0, 3)", *slope("_ / 7")],
        ['slope = ...\nprint(f"{slope:.4f}")\nhalf = slope / 2', *slope()[1:], "half + 1"],
        ["%%capture said\nimport math", "said.show()\nslope = math.log(___)", *slope()[1:]],
        ["slope = # your code here\nprint(slope)", *slope()[1:]],
        ["def odds(p):\n    # your code here", *ODDS[1:]],
        ["import math\nslope = math.log(...)", *slope()[1:]],
        ["def odds(p):\n    raise NotImplementedError\n\nassert odds(0.5) == 1", *ODDS[1:]],
        [ODDS[0], "twice = lambda p: 2 * odds(p)\ntwice(0.5)", *ODDS[1:]],
        [
            'import matplotlib.pyplot as plt\nplt.subplots(subplot_kw={"projection": "3d"})',
            *('plt.text(0, 0, "fine in Jupyter")\nplt.show()', *slope()),
        ],
    ],
)
def test_an_ordinary_notebook_builds_and_goes_out_as_it_was_written(build, tmp_path, cells):
    status, said = build(SET_UP, *cells)
    assert status == 0, said
    assert cells_handed_out(tmp_path)[1] == cells[0]


def test_every_objection_comes_at_once_and_none_twice(build):
    cells = [SET_UP.replace("hw", "01"), "a = pritn(1)", "a + 1", "x = = 2", *slope("1 / 0")]
    status, said = build(*cells, Prose("Answer: 3."), *ODDS, files={"other.ipynb": [SET_UP]})
    wanted = ["cell 2: NameError", "cell 4: SyntaxError", "cell 6: ZeroDivisionError"]
    wanted += ["may give answers away", "cell 8:", 'exercises("hw")', "at least one task"]
    assert status == 2
    assert [words for words in wanted if words not in said] == []
    assert "cell 3" not in said
    assert "cell 7" not in said
