"""Read a typed number, and judge it. `practice.js` does the same on the site; a test compares."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from .forms import Number
from .variants import Variant

PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII)
IN_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?", re.ASCII)
LARGE = 100  # 1,250 is over a thousand if the answer is this large, and 1.25 if it is not
MESSAGES = {
    "not a number": "Type one number, such as 0.25, 0,25, 1/4 or −0.3.",
    "not a percentage": "This answer is not a percentage. Type it without the % sign.",
    "above one": "A proportion lies between 0 and 1. If you mean a percentage, add the % sign.",
    "below one": "That reads as less than 1%. If you mean it, add the % sign.",
    "unknown": "Check each step, and round only at the end.",
}


@dataclass(frozen=True)
class Verdict:
    """What to make of an answer. One that is "unread" does not count as an attempt."""

    state: Literal["right", "wrong", "unread"]
    feedback: str


def judge_number(typed: str, variant: Variant) -> Verdict:
    """Say whether a typed number is the answer, a known mistake, or neither."""
    form = variant.form
    assert isinstance(form, Number)
    text = re.sub(r"[ \t\u00a0\u2009\u202f]+", " ", typed).strip(" ")
    has_percent_sign = text.endswith("%")
    number = read_number(text.removesuffix("%"), is_large=abs(form.answer) >= LARGE)
    if not math.isfinite(number):
        return Verdict("unread", MESSAGES["not a number"])
    if has_percent_sign and not form.unit:
        return Verdict("unread", MESSAGES["not a percentage"])
    if has_percent_sign and form.unit == "proportion":
        number /= 100
    for answer in variant.answers:
        # The allowance is for rounding in a division, such as 57 / 100.
        if answer.span and answer.span.low - 1e-9 <= number <= answer.span.high + 1e-9:
            return Verdict("right" if answer.is_right else "wrong", answer.feedback)
    if not has_percent_sign and form.unit == "proportion" and number > 1:
        return Verdict("unread", MESSAGES["above one"])
    if not has_percent_sign and form.unit == "percent" and 0 < abs(number) < 1:
        return Verdict("unread", MESSAGES["below one"])
    return Verdict("wrong", MESSAGES["unknown"])


def read_number(text: str, is_large: bool = False) -> float:
    """Read a decimal or a fraction, or give NaN.

    >>> [read_number(each) for each in ("0,25", "1/4", "−0.3", "1,250.5", "1 1/2")]
    [0.25, 0.25, -0.3, 1250.5, nan]
    """
    top, slash, bottom = re.sub("[−–—]", "-", text.lower()).partition("/")
    divisor = _decimal(bottom, is_large) if slash else 1
    return _decimal(top, is_large) / divisor if divisor else math.nan


def _decimal(text: str, is_large: bool) -> float:
    text = re.sub(r"^([-+]) ", r"\1", text.strip(" "))
    could_be_a_decimal_comma = len(re.findall("[,. ]", text)) == 1 and "," in text
    if IN_THOUSANDS.fullmatch(text) and (is_large or not could_be_a_decimal_comma):
        text = re.sub("[, ]", "", text)
    text = text.replace(",", ".")
    return float(text) if PLAIN.fullmatch(text) else math.nan
