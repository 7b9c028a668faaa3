"""The practice widget, pressed from Python. tests/course/test_in_a_browser.py uses a mouse."""

import re
import subprocess
import sys

import ipywidgets
import nbformat
import pytest
from own_questions import SOURCE, own_course
from support import LESSONS, ROOT, stem

import lessons_lib as ll
from lessons_lib.cli import main
from lessons_lib.publishing.course_file import read_course
from lessons_lib.questions.quiz import choose
from lessons_lib.questions.widget import GAP, Practice
from lessons_lib.stills import PRACTICE


def on_the_wards(folder, name, source=SOURCE):
    course = read_course(ROOT, own_course(folder, **{"questions/wards_exam.py": source}))
    return Practice(choose(course, ["wards"], [name] if name else []), optional=True, seed=1)


def go_to(practice, sort):
    while practice.variant.sort != sort:
        practice.onward.click()


def test_a_number_can_be_tried_again_and_only_the_first_try_counts(tmp_path):
    practice = on_the_wards(tmp_path, "share")
    beds = int(re.search(r"(\d+) are free", practice.ask.value)[1])

    def answer(text):
        practice.typed.value = text
        practice.check()
        return practice.feedback.value

    assert "Type one number" in answer("<b>")
    assert practice.tried == 0
    assert "share <em>taken</em>" in answer(f"{100 - beds}%")
    assert practice.worked.value == ""
    assert "Right" in answer(f"0,{beds}")
    assert f"Divide {beds} by 100" in practice.worked.value
    assert "0 of 1 right" in practice.caption.value
    practice.onward.click()
    assert (practice.typed.value, practice.feedback.value, practice.worked.value) == ("", "", "")


def test_enter_judges_the_whole_text_and_leaving_the_box_judges_nothing(tmp_path):
    practice = on_the_wards(tmp_path, "share")

    def press_enter():
        practice.typed._handle_custom_msg({"event": "submit"}, [])

    press_enter()
    practice.typed.value = practice.variant.answers[0].text
    assert (practice.right, practice.tried) == (1, 1)
    practice.onward.click()
    practice.typed.value = practice.variant.answers[0].text
    assert practice.tried == 1
    press_enter()
    assert (practice.right, practice.tried) == (2, 2)


def test_a_written_answer_is_marked_by_its_writer(tmp_path):
    practice = on_the_wards(tmp_path, "explain")
    practice.reveal.click()
    assert "Nurses." in practice.worked.value
    assert practice.tried == 0
    practice.own_marks[0].click()
    assert "1 of 1 right" in practice.caption.value


def test_a_missed_question_comes_back_with_new_numbers():
    practice = ll.practice("01", "02", seed=3)
    go_to(practice, "Choice")
    missed, asked = practice.question, practice.ask.value
    practice.letters[[each.is_right for each in practice.variant.answers].index(False)].click()
    assert "Not yet" in practice.feedback.value
    for _ in range(GAP + 1):
        practice.onward.click()
    assert practice.question == missed
    assert practice.ask.value != asked


def test_a_round_has_each_question_once_and_optional_ones_on_request():
    practice = ll.practice(1, seed=0)
    first_round = [practice.question, *practice.waiting]
    assert sorted(q.id for q in first_round) == sorted(
        q.id for q in practice.questions if not q.is_optional
    )
    practice.optional.value = True
    practice.onward.click()
    assert len({practice.question, *practice.waiting}) == len(practice.questions) > len(first_round)


def test_questions_are_fresh_unless_there_is_a_seed():
    assert ll.practice("01", seed=5).ask.value == ll.practice(["01"], seed=5).ask.value
    assert len({ll.practice("01").ask.value for _ in range(4)}) > 1


@pytest.mark.skipif(ipywidgets.__version__.startswith("7."), reason="it only names the section")
def test_the_link_leads_to_the_lesson_if_that_is_at_hand(monkeypatch, tmp_path):
    def link_from(folder):
        monkeypatch.chdir(folder)
        practice = ll.practice("01", seed=0)
        practice.reveal.click()
        return practice.worked.value + str(practice.link.outputs)

    assert "](notebooks/01_odds_and_logit.ipynb#" in link_from(ROOT)
    assert "](../notebooks/01_odds_and_logit.ipynb#" in link_from(ROOT / "exercises")
    assert re.search(r">Taught in lesson 01, section \d: [^\]]+$", link_from(tmp_path))


def test_a_broken_question_is_reported_and_can_be_passed_over(tmp_path):
    practice = on_the_wards(tmp_path, "share", SOURCE.replace("beds / 100", "bed / 100"))
    assert "NameError" in practice.feedback.value
    assert practice.reveal.disabled


@pytest.mark.parametrize(("name", "why"), [("2l", "Choose from 00, 01"), ("00", "no questions")])
def test_an_unknown_lesson_is_refused(name, why):
    with pytest.raises(ll.DataError, match=why):
        ll.practice(name)


@pytest.mark.parametrize("lesson", LESSONS[1:], ids=stem)
def test_each_lesson_ends_with_its_own_questions(lesson):
    outputs = [out for cell in nbformat.read(lesson, 4).cells for out in cell.get("outputs", [])]
    marks = [out.metadata[PRACTICE] for out in outputs if PRACTICE in out.get("metadata", {})]
    assert marks == [[lesson.stem]]


@pytest.mark.slow
def test_it_works_in_a_release_with_an_instructors_questions(tmp_path):
    listed = {"course.toml": 'lessons = ["01", "wards.ipynb"]\nfiles = ["questions"]'}
    course = own_course(tmp_path / "mine", **listed)
    assert main(["release", str(tmp_path / "out"), "--course", str(course)]) == 0
    probe = "import lessons_lib as ll; print(ll.__file__, *(q.id for q in ll.practice().questions))"
    file, *ids = subprocess.check_output(
        [sys.executable, "-c", probe], cwd=tmp_path / "out"
    ).split()
    assert file.decode().startswith(str(tmp_path))
    assert {each.partition(b".")[0] for each in ids} == {b"01", b"wards"}
