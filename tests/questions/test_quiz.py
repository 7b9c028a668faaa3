"""`lessons quiz`, read back as an importer or a marker would read it."""

import base64
import re
import shlex
import zipfile
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest
from bs4 import BeautifulSoup
from own_questions import FILES, SOURCE, own_course
from support import ROOT

from lessons_lib.cli import main
from lessons_lib.questions.bank import Question

SEED = "a private phrase"
TITLE = 'R&D <b>1/2</b> "]]>"'


@pytest.fixture
def quiz(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*options, source=SOURCE):
        course = own_course(tmp_path / "mine", **{"questions/wards_exam.py": source})
        try:
            status = main(["quiz", *options, "--course", str(course)])
        except SystemExit as refusal:
            status = refusal.code
        return status, "".join(capsys.readouterr())

    return run


def made(quiz, format, *more):
    options = ["--format", format, "--variants", "3", "--seed", SEED, "--title", TITLE]
    status, said = quiz("wards", *options, *more)
    assert status == 0, said
    return said


def soup(html):
    return BeautifulSoup(html, "html.parser")


def free_beds(text):
    return int(re.search(r"(\d+) are free", text)[1]) / 100


def check_the_trend(question):
    assert not question.select("script")
    assert "<script>alert(1)</script> ]]> & $5 or $6" in question.text
    assert question.pre.text == "<a>   <b>\n"
    assert re.fullmatch(r'A line from 0 to "\d+"\.', question.img["alt"])


def test_canvas(quiz):
    assert "not been tried on a live Canvas" in made(quiz, "canvas")
    archive = zipfile.ZipFile("quiz.zip")
    manifest = ElementTree.fromstring(archive.read("imsmanifest.xml"))
    listed = [each.get("href") for each in manifest.findall(".//{*}file")]
    assert sorted([*listed, "imsmanifest.xml"]) == sorted(archive.namelist())
    assert ElementTree.fromstring(archive.read(listed[1])).findtext("{*}title") == TITLE
    assessment = ElementTree.fromstring(archive.read(listed[0]))
    groups = assessment.findall("{*}assessment/{*}section/{*}section")
    assert [each.findtext(".//{*}selection_number") for each in groups] == ["1", "1", "1"]
    assert [each.findtext(".//{*}points_per_item") for each in groups] == ["1", "1", "2"]
    assert len({each.get("ident") for each in assessment.findall(".//{*}item")}) == 9

    for share, trend, explain in zip(*(each.findall("{*}item") for each in groups), strict=True):
        types = [each.findtext(".//{*}fieldentry") for each in (share, trend, explain)]
        assert types == ["numerical_question", "multiple_choice_question", "essay_question"]
        for item in (share, trend, explain):
            shown = {each.get("linkrefid") for each in item.findall(".//{*}displayfeedback")}
            assert shown == {each.get("ident") for each in item.findall("{*}itemfeedback")}

        (scoring,) = share.findall(".//{*}setvar/..")
        ends = [float(scoring.findtext(f".//{{*}}{tag}")) for tag in ("vargte", "varlte")]
        right = free_beds(share.findtext(".//{*}mattext"))
        assert ends == pytest.approx([right - 0.01, right + 0.01])
        assert f"If you got {1 - right:.2f}: That is" in "".join(share.itertext())

        question = soup(trend.findtext(".//{*}mattext"))
        check_the_trend(question)
        picture = unquote(question.img["src"]).removeprefix("$IMS-CC-FILEBASE$/")
        assert archive.read(picture).startswith(b"\x89PNG")
        (scoring,) = trend.findall(".//{*}setvar/..")
        key = scoring.findtext(".//{*}varequal")
        option = trend.find(f".//{{*}}response_label[@ident='{key}']//{{*}}mattext")
        assert (option.get("texttype"), option.text) == ("text/plain", "Up, with p < 0.05")


def test_moodle(quiz):
    made(quiz, "moodle", "--site", "https://example.org/c/")
    root = ElementTree.parse("quiz.xml").getroot()
    sorts = ("numerical", "multichoice", "essay")
    assert [each.get("type") for each in root] == [
        name for sort in sorts for name in ("category", sort, sort, sort)
    ]
    path = re.split("(?<!/)/(?!/)", root.findtext(".//category/text"))
    assert [each.replace("//", "/") for each in path] == ["top", TITLE, "wards.share"]
    for share in root.findall("question[@type='numerical']"):
        right = free_beds(share.findtext("questiontext/text"))
        answers = [(each.get("fraction"), each.findtext("text")) for each in share.iter("answer")]
        assert answers == [("100", f"{right:.4f}"), ("0", f"{1 - right:.4f}"), ("0", "*")]
        link = soup(share.findtext("generalfeedback/text")).a
        assert link["href"] == "https://example.org/c/notebooks/wards.html#beds"
    for trend in root.findall("question[@type='multichoice']"):
        question, file = soup(trend.findtext("questiontext/text")), trend.find("questiontext/file")
        check_the_trend(question)
        assert question.img["src"] == f"@@PLUGINFILE@@/{file.get('name')}"
        assert base64.b64decode(file.text).startswith(b"\x89PNG")
        marks = {soup(a.findtext("text")).text: a.get("fraction") for a in trend.iter("answer")}
        assert marks == {"Up, with p < 0.05": "100", "Down": "0", "> Flat": "0"}
    assert "Nurses." in root.findtext("question/graderinfo/text")


def test_each_paper_has_its_own_key_and_no_answers(quiz, tmp_path):
    assert "wards.explain repeats itself" in made(quiz, "paper")
    read = {path.stem: soup(path.read_text("utf-8")) for path in tmp_path.glob("quiz/*")}
    assert len(read) == 7
    assert len({free_beds(each.text) for each in read["all-papers"].select("article")}) == 3
    for number in "123":
        paper, key = read[f"paper-{number}"], read[f"key-{number}"]
        assert paper.h1.text == TITLE
        assert "Marks: 4." in paper.text
        assert not re.search("Divide|taken|It ends|It has beds|A share of|A trend", str(paper))
        share, trend, _ = (each.text.split() for each in key.select(".answers li"))
        assert float(share[0]) == free_beds(paper.text)
        assert paper.select("ol li")["ABC".index(trend[0])].text == "Up, with p < 0.05"
        assert "A share of <b>beds</b> & wards" in key.text
        check_the_trend(paper.select("section")[1])


@pytest.mark.parametrize("format", ["canvas", "moodle"])
def test_the_same_seed_gives_the_same_file_which_does_not_hold_the_seed(quiz, tmp_path, format):
    _, said = quiz("wards", "--format", format, "--variants", "2", "--out", "first")
    seed = re.search(r"--seed (\w+)", said)[1]
    quiz("wards", "--format", format, "--variants", "2", "--out", "again", "--seed", seed)
    quiz("wards", "--format", format, "--variants", "2", "--out", "other")
    first, again, other = ((tmp_path / name).read_bytes() for name in ("first", "again", "other"))
    assert first == again != other
    if format == "canvas":
        archive = zipfile.ZipFile("first")
        first += b"".join(map(archive.read, archive.namelist()))
    assert seed.encode() not in first


def test_other_questions_and_more_versions_leave_a_variant_as_it_was(quiz, tmp_path):
    made(quiz, "paper")
    quiz("--questions", "01.odds_ratio_from_a_table", "wards.share", "--seed", SEED, "--out", "b")
    one, other = (soup((tmp_path / n / "paper-2.html").read_bytes()) for n in ("quiz", "b"))
    assert one.select("section")[0].p.text == other.select("section")[1].p.text


def test_questions_can_be_listed_and_chosen(quiz):
    def listed(*options):
        return [line.split()[0] for line in quiz(*options, "--list")[1].splitlines()]

    assert listed("wards") == ["wards.share", "wards.trend", "wards.explain"]
    assert listed("wards", "--no-optional", "--no-written") == ["wards.share"]
    assert listed("wards", "--questions", "explain", "share") == ["wards.explain", "wards.share"]
    assert listed("1", "01_odds_and_logit", "wards") == listed()
    assert {each[:2] for each in listed("core")} == {"01", "02", "11", "04", "05"}


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ("01 99", "There is no lesson '99'"),
        ("00", "00_start_here has no questions"),
        ("01 --variants 0", "from 1 to 1000"),
        ("01 --variants -3", "from 1 to 1000"),
        ("01 --variants 1000000000", "from 1 to 1000"),
        ("01 --variants 1000", "the limit is 10,000"),
        ("01 --format blackboard", "invalid choice"),
        ("wards --questions shar", "Did you mean wards.share?"),
        ("wards --questions trend --no-optional", "No questions are left"),
        ("01 --format canvas --out mine", "is not a file"),
        ("01 --out mine/course.toml", "is not a folder"),
        ("01 --site javascript:x", "whole address"),
    ],
)
def test_a_bad_request_is_refused_before_anything_is_drawn(quiz, monkeypatch, options, why):
    monkeypatch.delattr(Question, "variant")
    status, said = quiz(*options.split())
    assert status == 2
    assert why in said


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        ("answer=beds / 100", "answer=bed / 100", "line 13: The question wards.share failed"),
        ("def share(rng):", "def share(rng)", "SyntaxError"),
        ("ax.plot", "ax.plott", "The picture in wards.trend failed"),
        ("1 - beds / 100", "beds / 100", "a mistake is too near the answer"),
        ("return Written", "Written", "It must return"),
        ('"calculate"', '"sums"', "one of output, calculate"),
        ("section=1", "section=7", "has no section 7"),
        ("It has beds.", "It has \\beta.", "backslash"),
    ],
)
def test_a_fault_in_a_question_is_named(quiz, tmp_path, old, new, why):
    status, said = quiz("wards", "--format", "moodle", source=SOURCE.replace(old, new))
    assert status == 2
    assert why in said
    assert not (tmp_path / "quiz.xml").exists()


@pytest.mark.parametrize("format", ["paper", "moodle"])
def test_an_earlier_quiz_is_never_replaced(quiz, tmp_path, format):
    def files():
        return {p: p.read_bytes() for p in [*tmp_path.glob("quiz/*"), *tmp_path.glob("quiz.*")]}

    made(quiz, format)
    made(quiz, format)  # the same again does no harm
    before = files()
    status, said = quiz("wards", "--format", format, "--variants", "1")
    assert (status, files()) == (2, before)
    assert "is there already" in said


def test_an_instructors_questions_go_out_only_if_listed(tmp_path):
    def handed_out(**changed):
        course, out = own_course(tmp_path / "mine", **changed), tmp_path / "out"
        assert main(["release", str(out), "--course", str(course)]) == 0
        return {path.name for path in out.glob("questions/*.py")}

    assert handed_out() == {"01_odds_and_logit.py"}
    listed = {"course.toml": 'lessons = ["01", "wards.ipynb"]\nfiles = ["questions/wards_exam.py"]'}
    assert handed_out(**listed) == {"01_odds_and_logit.py", "wards_exam.py"}


def test_an_edited_copy_of_a_lesson_keeps_our_questions_and_gains_more(tmp_path, capsys):
    changed = {
        "course.toml": 'lessons = ["01_odds_and_logit.ipynb"]',
        "01_odds_and_logit.ipynb": FILES["wards.ipynb"],  # with none of our headings
        "questions/01_more.py": SOURCE,
    }
    assert main(["quiz", "1", "--list", "--course", str(own_course(tmp_path, **changed))]) == 0
    assert {"01.odds_ratio_from_a_table", "01.trend"} <= set(capsys.readouterr().out.split())


def test_a_file_that_belongs_to_no_lesson_is_not_passed_over(tmp_path, capsys):
    course = own_course(tmp_path, **{"questions/exam.py": SOURCE})
    assert main(["quiz", "--list", "--course", str(course)]) == 2
    assert "as in 02_exam.py" in capsys.readouterr().err


def test_the_example_in_the_manual_works(tmp_path):
    example = re.search(r"(?s)```python\n(.*?)```", (ROOT / "docs/questions.md").read_text("utf-8"))
    course = own_course(tmp_path, **{"questions/01_exam.py": example[1]})
    options = ["--questions", "01.odds_of_rain", "--out", str(tmp_path / "trial")]
    assert main(["quiz", "--course", str(course), *options]) == 0
    paper, key = (soup((tmp_path / f"trial/{n}-1.html").read_bytes()) for n in ("paper", "key"))
    p = float(re.search(r"rain is (0\.\d+)", paper.text)[1])
    assert key.select_one(".answers b").text == f"{p / (1 - p):.2f}"


@pytest.mark.slow
@pytest.mark.parametrize("exam", ["core", "whole-course"])
def test_a_sample_exam_is_what_its_command_makes(tmp_path, exam):
    commands = (ROOT / "docs/exams/README.md").read_text("utf-8").replace("\\\n", " ")
    (command,) = re.findall(rf"(?m)^lessons (quiz .*) --out docs/exams/{exam}$", commands)
    assert main([*shlex.split(command), "--out", str(tmp_path)]) == 0
    for name in ("paper-1.html", "key-1.html"):
        fresh, kept = (
            soup((f / name).read_bytes()) for f in (tmp_path, ROOT / "docs/exams" / exam)
        )
        assert fresh.text == kept.text
        assert [each["alt"] for each in fresh("img")] == [each["alt"] for each in kept("img")]
