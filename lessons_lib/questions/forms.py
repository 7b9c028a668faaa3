"""The three forms that a question can take: a choice, a number, or a written answer."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import combinations
from typing import Literal

from .pictures import Picture

Text = str | Sequence[str]  # in Markdown: a paragraph, or a list of them
Asking = str | Sequence[str | Picture]
PLACES = 4  # Canvas keeps no more, so no outlet does
RELATIVE_TOLERANCE = 0.01


class Redraw(Exception):
    """These numbers make a poor question, so others must be drawn."""


def require(condition: object, otherwise: str = "a `require` was not met") -> None:
    """Have the question drawn again unless `condition` holds.

    Parameters
    ----------
    condition
        What makes a fair question, such as a p-value that is not on the edge of 0.05.
    otherwise
        The reason to report, if no draw ever meets it.
    """
    if not condition:
        raise Redraw(otherwise)


@dataclass(frozen=True)
class Choice:
    """A question with one right option. The options are shuffled for each variant.

    Parameters
    ----------
    ask
        The paragraphs of the question, in Markdown. One may be a `Picture`.
    right
        The right option.
    wrong
        Each wrong option, paired with what to tell a student who chooses it.
    worked
        The worked answer.
    """

    ask: Asking
    _: KW_ONLY
    right: str
    wrong: Sequence[tuple[str, str]]
    worked: Text

    def __post_init__(self) -> None:
        if not 1 <= len(self.wrong) <= 7:
            raise ValueError("A Choice needs from 1 to 7 wrong options.")
        options = [" ".join(each.split()) for each in (self.right, *(o for o, _ in self.wrong))]
        require(len(set(options)) == len(options), "two options are the same")


@dataclass(frozen=True)
class Span:
    """The numbers that count as `value`."""

    value: float
    tolerance: float

    @property
    def low(self) -> float:
        return round(self.value - self.tolerance, PLACES)

    @property
    def high(self) -> float:
        return round(self.value + self.tolerance, PLACES)

    def __str__(self) -> str:
        return f"{self.low:z.10g} to {self.high:z.10g}".replace("-", "−")


@dataclass(frozen=True)
class Number:
    """A question that is answered by typing a number.

    It is drawn again if a mistake could be taken for the answer, or for another mistake.

    Parameters
    ----------
    ask
        The paragraphs of the question, in Markdown. One may be a `Picture`.
    answer
        The right number, worked out from the figures as they are printed.
    decimals
        How many decimal places to ask for, from 0 to 3.
    mistakes
        Each foreseeable wrong number, paired with what to tell a student who gives it.
    worked
        The worked answer.
    tolerance
        How far off an answer may be. By default it is one unit in the last place asked for, or
        1% of the answer if that is more. A count, with `decimals=0`, must by default be exact.
    unit
        With "proportion", 25% is read as 0.25. With "percent", 25% is read as 25.
    """

    ask: Asking
    _: KW_ONLY
    answer: float
    decimals: int
    mistakes: Sequence[tuple[float, str]]
    worked: Text
    tolerance: float | None = None
    unit: Literal["", "proportion", "percent"] = ""

    def __post_init__(self) -> None:
        if self.decimals not in range(PLACES) or self.unit not in ("", "proportion", "percent"):
            raise ValueError('`decimals` must be 0 to 3, and `unit` "proportion" or "percent".')
        if self.tolerance is not None and not 0 <= self.tolerance < math.inf:
            raise ValueError("`tolerance` must be a number, and not negative.")
        values = [self.answer, *(value for value, _ in self.mistakes)]
        require(all(map(math.isfinite, values)), "the answer or a mistake is not a finite number")
        spans = list(map(self.span, values))
        right = spans[0]
        rounded = round(self.answer, self.decimals)
        require(right.low <= rounded <= right.high, "the rounded answer is outside the tolerance")
        for one, other in combinations(spans, 2):
            gap = max(one.low - other.high, other.low - one.high)
            # A mistake that is made with a little rounding of its own must still be wrong.
            margin = right.tolerance / 2 if one is right else 0
            require(gap > margin, "a mistake is too near the answer, or another mistake")

    def span(self, value: float) -> Span:
        """Give the numbers that count as the answer, or as one of the mistakes."""
        last_place = 10.0**-self.decimals
        if self.tolerance is not None:
            tolerance = self.tolerance
        else:
            tolerance = max(last_place, RELATIVE_TOLERANCE * abs(value)) if self.decimals else 0
        if value != self.answer and abs(value - round(value, self.decimals)) > tolerance:
            tolerance = last_place / 2
        return Span(round(float(value), PLACES) + 0.0, round(float(tolerance), PLACES))

    @property
    def instruction(self) -> str:
        """Say in what form to answer."""
        what = {"": "a number", "proportion": "a proportion", "percent": "a percentage"}[self.unit]
        if not self.decimals:
            return f"Give {what.replace('a ', 'a whole ')}."
        return f"Give {what}, to {self.decimals} decimal place{'s' * (self.decimals > 1)}."

    def written(self, value: float) -> str:
        """Write a number as a student is asked to."""
        return f"{value:z.{self.decimals}f}".replace("-", "−") + "%" * (self.unit == "percent")


@dataclass(frozen=True)
class Written:
    """A question that is answered in sentences, and marked by a person.

    Parameters
    ----------
    ask
        The paragraphs of the question, in Markdown. One may be a `Picture`.
    worked
        The model answer.
    points
        What an answer must say, for a mark each.
    """

    ask: Asking
    _: KW_ONLY
    worked: Text
    points: Sequence[str]

    def __post_init__(self) -> None:
        if isinstance(self.points, str) or not self.points:
            raise ValueError("`points` must be a list of what earns a mark.")


Form = Choice | Number | Written
