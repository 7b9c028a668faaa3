"""Cut a cell into statements, so that one bad line does not take the rest of its cell with it."""

import ast
import re
import warnings

# A line at the left margin starts a new statement, unless it carries on the one before.
STARTS_A_STATEMENT = re.compile(r"(?<=\n)(?=[^\s#)\]}])(?!(?:else|elif|except|finally)\b)")


def split(source: str) -> tuple[list[str], str | None]:
    """The statements that can be saved from `source`, and its syntax error if it has one.

    >>> split("a = 1\\nb = (2 +\\nc = 3")[0]
    ['a = 1', 'c = 3']
    """
    try:
        return _statements(source), None
    except SyntaxError as error:
        problem = f"{type(error).__name__}: {error.msg} (at `{(error.text or '').strip()[:200]}`)"
    except (ValueError, RecursionError, MemoryError) as error:
        return [], f"{type(error).__name__}: {error}"

    saved: list[str] = []
    pieces = STARTS_A_STATEMENT.split(source)
    while pieces:
        # A statement may span pieces, through a decorator or a long string.
        for length in range(1, len(pieces) + 1):
            try:
                saved += _statements("".join(pieces[:length]))
            except SyntaxError:
                continue
            del pieces[:length]
            break
        else:
            del pieces[0]
    return saved, problem


def _statements(source: str) -> list[str]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        compile(
            source, "<cell>", "exec", dont_inherit=True
        )  # finds a stray `return`; parsing does not
        return [ast.unparse(statement) for statement in ast.parse(source).body]
