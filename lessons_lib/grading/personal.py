"""A student's own number, from which homework can draw data of their own."""

import ast
import contextlib
import hashlib
import re
from collections.abc import Iterable
from numbers import Integral

from .errors import GradingError

CALL = re.compile(r"\bstudent_number\([^()]*\)")
SEEDS = 2**32  # the most that np.random.seed and scikit-learn take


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


def with_number(source: str, number: str | None) -> str:
    """Put this number into the code, or with None leave room for one."""
    return CALL.sub(
        lambda _: f"student_number({'...' if number is None else repr(number)})", source
    )


def numbers_given(code: Iterable[str], name: str) -> list[str]:
    """List each student number that the code gives to `name`, as it was typed.

    >>> numbers_given(["me = 's47'", "ID = ll.student_number(me)  # mine", "ID = 11"], "ID")
    ['s47', '11']
    """
    values: dict[str, int | str | None] = {}
    found = []

    def value_of(node: ast.expr) -> int | str | None:
        match node:
            case ast.Constant(int(value) | str(value)):
                return value
            case ast.Name(other):
                return values.get(other)
            case ast.Call(args=[inner]) | ast.Call(args=[], keywords=[ast.keyword(value=inner)]):
                is_plain = re.search(r"\b(student_number|int|str)$", ast.unparse(node.func))
                return value_of(inner) if is_plain else None
        return None

    # Line by line, so that a mistake elsewhere in the cell does not hide it.
    pattern = r"(?m)(?:^|;)[ \t]*(\w+)[ \t]*(?::[ \t]*\w+[ \t]*)?=((?:\([^()]*\)|[^;\n(]){1,200})"
    for variable, text in re.findall(pattern, "\n".join(code)):
        with contextlib.suppress(SyntaxError, ValueError):
            value = values[variable] = value_of(ast.parse(text.strip(), mode="eval").body)
            if variable == name and value is not None:
                student_number(value)  # which refuses what is not one
                found.append(str(value))
    return found
