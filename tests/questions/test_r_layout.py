"""Output in R's layout is what R prints. To store R's output again: python tests/r_questions.py"""

import re
import shutil

import pytest
from question_bank import LESSONS, questions_on, variants_of
from r_questions import STORED_SEEDS, difference, printouts_in, run_in_r, stored

pytestmark = pytest.mark.slow
each_lesson = pytest.mark.parametrize(
    "lesson",
    [
        pytest.param(each, id=each.name, marks=pytest.mark.xdist_group(f"bank{each.label}"))
        for each in LESSONS
    ],
)


@each_lesson
def test_it_agrees_with_what_r_printed(lesson):
    from_r = stored(lesson)
    ours = printouts_in(lesson, STORED_SEEDS)
    assert list(ours) == list(from_r)
    assert [name for name in ours if difference(ours[name], from_r[name])] == []


@each_lesson
def test_nothing_else_looks_like_r(lesson):
    parts = (part for q in questions_on(lesson) for v in variants_of(q) for part in v.parts)
    typed = {part for part in parts if isinstance(part, str) and not hasattr(part, "script")}
    signs = r"(?m)^> |Pr\(>|Signif\. codes|Std\. Error|^\[1\]"
    assert [part for part in typed if part.startswith("```") and re.search(signs, part)] == []


def test_a_wrong_digit_or_space_is_a_difference():
    assert not difference("```\n> f()\n...\na  1.20\n```", "Call:\na  1.20\n")
    assert difference("```\n> f()\n...\na  1.21\n```", "Call:\na  1.20\n")
    assert difference("```\n> f()\n...\na 1.20\n```", "Call:\na  1.20\n")
    assert difference("```\n> f()\na  1.20\n```", "Call:\na  1.20\n")


@each_lesson
@pytest.mark.on_request
@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_every_seed_agrees_with_r_itself(lesson):
    ours = printouts_in(lesson, range(200))
    from_r = run_in_r(ours)
    assert [each for name in ours if (each := difference(ours[name], from_r[name]))] == []
