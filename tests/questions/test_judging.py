"""Typed numbers, in the notebook and on the site."""

from fractions import Fraction

import numpy as np
import pytest
from browser import chromium_page
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT

from lessons_lib.questions import Choice, Number
from lessons_lib.questions.forms import Redraw
from lessons_lib.questions.judging import MESSAGES, judge_number, read_number
from lessons_lib.questions.site_pages import for_the_page
from lessons_lib.questions.variants import Variant


def number(answer, *mistakes, decimals=2, **more):
    known = [(each, f"Not {each}.") for each in mistakes]
    form = Number("?", answer=answer, decimals=decimals, mistakes=known, worked="", **more)
    return Variant.of(form, np.random.default_rng(0))


QUARTER = number(0.25, 1 / 3, 3, unit="proportion")
NEGATIVE, RISE = number(-0.3, 0.3), number(25, 125, decimals=0, unit="percent")
COUNT, RATIO = number(1250, 625, decimals=0), number(1.25, 0.8, decimals=3)
CASES = [
    (QUARTER, "right", [".25", "0,25", "25%", " 25 %", "1/4", "1 / 4", "+0.25", "2.5E-1", "0.26"]),
    (QUARTER, "wrong", ["0.27", "0.2", "1/3", "3", "0.25%", "-0.25", "0"]),
    (QUARTER, "unread", ["", " ", "25", "a quarter", "1/0", "1/4/1", "0.2.5", "0,2,5", "1:4"]),
    (QUARTER, "unread", ["nan", "inf", "1e999", "0.25 0.3", "1 1/4", "0_25", "0x1", "%", "٠.٢٥"]),
    (NEGATIVE, "right", ["−0.3", "-0,30", "– 0.3", "-3/10", "3/−10", "-.3"]),
    (NEGATIVE, "wrong", ["0.3"]),
    (NEGATIVE, "unread", ["-30%", "--0.3"]),
    (RISE, "right", ["25", "25%", "25,0\u00a0%"]),
    (RISE, "wrong", ["125%", "0.25%", "26"]),
    (RISE, "unread", ["0.25", "1/4"]),
    (COUNT, "right", ["1250", "1,250", "1 250", "1\u202f250", "1,250.0", "1250,0"]),
    (COUNT, "wrong", ["1251", "1249.5"]),
    (RATIO, "right", ["1,250", "1.250", "5/4"]),
]


@pytest.mark.parametrize(("variant", "state", "typed"), CASES)
def test_what_people_type(variant, state, typed):
    assert [each for each in typed if judge_number(each, variant).state != state] == []


def test_a_known_mistake_gets_its_own_explanation():
    assert judge_number("300%", QUARTER).feedback == "Not 3."
    assert judge_number("0.9", QUARTER).feedback == MESSAGES["unknown"]


@given(st.integers(-9999, 9999), st.integers(1, 9999))
def test_a_fraction_is_read_as_python_reads_it(top, bottom):
    assert read_number(f"{top}/{bottom}".replace("-", "−")) == float(Fraction(top, bottom))


@given(st.floats(-5000, 5000), st.integers(1, 3))
def test_the_answer_is_right_as_the_key_writes_it(answer, decimals):
    variant = number(answer, decimals=decimals)
    assert judge_number(variant.answers[0].text, variant).state == "right"


@pytest.mark.parametrize(
    ("answer", "mistakes"), [(0.5, [0.52]), (0.5, [0.7, 0.71]), (np.nan, []), (0.5, [np.inf])]
)
def test_numbers_that_cannot_be_told_apart_are_drawn_again(answer, mistakes):
    with pytest.raises(Redraw):
        number(answer, *mistakes)


def test_so_are_options_that_are_the_same():
    with pytest.raises(Redraw):
        Choice("?", right="a b", wrong=[("a\n b", "No.")], worked="")


@pytest.mark.slow
def test_the_site_judges_as_the_notebook_does():
    rng = np.random.default_rng(0)
    pieces = [*"0012355..,,/ %-−+e\u00a0\n", "25", "250", "1", "0.", "0,", "26"]
    typed = ["".join(rng.choice(pieces, rng.integers(1, 6))) for _ in range(5000)]
    typed += [each for _, _, texts in CASES for each in texts]
    with chromium_page() as page:
        page.add_script_tag(path=ROOT / "lessons_lib/questions/practice.js")
        for variant in (QUARTER, NEGATIVE, RISE, COUNT, RATIO):
            theirs = page.evaluate(
                "([typed, ...rest]) => typed.map(each => judgeNumber(each, ...rest))",
                [typed, for_the_page(variant, str), MESSAGES],
            )
            assert theirs == [vars(judge_number(each, variant)) for each in typed]
            assert {each["state"] for each in theirs} == {"right", "wrong", "unread"}
