"""A student's own number, from which homework can draw data of their own."""

import ast
import hashlib
import re
from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import NamedTuple

from .errors import GradingError

CALL = re.compile(r"\b((?:\w+\.)?student_number)\([^()]*\)")
SEEDS = 2**32  # the most that np.random.seed and scikit-learn take


class Given(NamedTuple):
    number: str  # as it was typed
    seed: int  # as the notebook's variable holds it


def student_number(number: int | str) -> int:
    """Turn your student number into a seed, so that your homework has data of its own.

    Parameters
    ----------
    number
        Your number, as your course lists it. Put it in quotes if it has letters or begins with 0.
        Capitals, spaces, dashes and leading zeros make no difference.

    Returns
    -------
    int
        A seed, such as `np.random.default_rng` takes.

    Examples
    --------
    >>> student_number(4711), student_number("00-4711")
    (4711, 4711)
    """
    text = re.sub(r"[\W_]", "", str(number)).casefold()
    if not (isinstance(number, Integral | str) and re.search(r"\d", text)):
        raise GradingError(
            "Put your own student number between the brackets, like student_number(4711). If it "
            'has letters or begins with 0, put it in quotes, like student_number("s04711").'
        )
    if text.isdecimal():
        return int(text) % SEEDS
    return int(hashlib.sha256(text.encode()).hexdigest(), 16) % SEEDS


def is_same_number(typed: str, listed: str) -> bool:
    """Is this the number in the roster, perhaps without its letters?

    >>> is_same_number("4711", "S-04711"), is_same_number("a4711", "s4711")
    (True, False)
    """
    forms = listed, re.sub(r"\D", "", listed)
    return bool(forms[1]) and student_number(typed) in map(student_number, forms)


def without_number(source: str) -> str:
    """Leave room in the code for a student's own number."""
    return CALL.sub(r"\1(...)", source)


def with_seed(source: str, seed: int) -> str:
    return CALL.sub(str(seed), source)


def numbers_given(statements: Iterable[str], name: str) -> list[Given]:
    """List each student number that these statements give to `name`. Nothing is run.

    >>> numbers_given(["me = '047'", "ID = ll.student_number(me)", "ID = 11"], "ID")
    [Given(number='047', seed=47), Given(number='11', seed=11)]
    """
    known: dict[str, Given | None] = {}
    found = []

    def given_by(node: ast.expr | None) -> Given | None:
        match node:
            case ast.Constant(int(number)):
                return Given(str(number), number)
            case ast.Constant(str(number)) if re.search(r"\d", number):
                return Given(number, student_number(number))
            case ast.Name(other):
                return known.get(other)
            case ast.Call(args=[inner]) | ast.Call(args=[], keywords=[ast.keyword(value=inner)]):
                function, given = ast.unparse(node.func).rpartition(".")[2], given_by(inner)
                if given and function == "student_number":
                    return Given(given.number, student_number(given.number))
                return given if function in ("int", "str") else None
        return None

    for statement in statements:
        for variable, value in _assignments(ast.parse(statement).body[0]):
            given = known[variable] = given_by(value)
            found += [given] if given and variable == name else []
    return found


def _assignments(node: ast.stmt) -> Iterator[tuple[str, ast.expr | None]]:
    match node:
        case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)):
            yield from zip(map(ast.unparse, targets), values, strict=False)
        case ast.Assign(targets, value):
            yield from ((ast.unparse(target), value) for target in targets)
        case ast.AnnAssign(ast.Name(variable), value=held):
            yield variable, held
