"""Draw numbers that are easy to read, and write them in Markdown."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from numpy.random import Generator

Item = TypeVar("Item")


def pick(rng: Generator, items: Sequence[Item]) -> Item:
    """Draw one item. Unlike `rng.choice`, this does not turn it into an array."""
    return items[int(rng.integers(len(items)))]


def pick_several(rng: Generator, items: Sequence[Item], count: int) -> list[Item]:
    """Draw different items, in a random order."""
    return [items[place] for place in rng.permutation(len(items))[:count]]


def all_but(options: Mapping[str, Item], case: str) -> list[Item]:
    """List the options that belong to the other cases, and so are wrong in this one."""
    return [option for name, option in options.items() if name != case]


def uniform(rng: Generator, low: float, high: float, decimals: int = 2) -> float:
    """Draw a number that is rounded already, so that the key rests on what is printed."""
    return round(rng.uniform(low, high), decimals) + 0.0


def fixed(number: float, decimals: int = 2) -> str:
    """Write a number with a true minus sign.

    >>> fixed(-0.456), fixed(-0.001), fixed(12000, 0)
    ('−0.46', '0.00', '12,000')
    """
    return f"{number:z,.{decimals}f}".replace("-", "−")


def bracketed(number: float, decimals: int = 2) -> str:
    """Write a number for use in a formula, in brackets if it is negative."""
    text = fixed(number, decimals)
    return f"({text})" if text.startswith("−") else text


def percent(proportion: float, decimals: int = 0) -> str:
    """Write a proportion as a percentage."""
    return f"{fixed(100 * proportion, decimals)}%"


def p_value(p: float) -> str:
    """Write a p-value as a journal's table would.

    >>> p_value(0.3141), p_value(0.0314), p_value(0.0003)
    ('0.31', '0.031', '< 0.001')
    """
    return "< 0.001" if p < 0.001 else fixed(p, 3 if p < 0.1 else 2)


def table(header: Sequence[object], *rows: Iterable[object]) -> str:
    """Lay out a table, with its first column to the left and the others to the right."""
    lines = [header, [":--", *["--:"] * (len(header) - 1)], *rows]
    cells = ([str(cell).replace("|", r"\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def printout(text: object) -> str:
    """Show code, or what it printed, with its spacing kept."""
    lines = (line.rstrip() for line in str(text).strip("\n").splitlines())
    return "\n".join(["```", *lines, "```"])
