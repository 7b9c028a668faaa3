"""Cut a cell into statements, so that one bad line does not take the rest of its cell with it."""

import ast
import difflib
import re
import warnings
from collections.abc import Mapping

# A line at the left margin starts a new statement, unless it carries on the one before.
STARTS_A_STATEMENT = re.compile(r"(?<=\n)(?=[^\s#)\]}])(?!(?:else|elif|except|finally)\b)")
# These would run a whole cell as one statement, and they change nothing that is marked.
# A %%capture that names a variable does, so it stays.
WRAPPING_MAGICS = re.compile(r"\A(\s*%%(time\b.*|timeit\b.*|prun\b.*|capture( +-\S+)*[ \r]*)\n)+")


def split(source: str, as_written: Mapping[str, str]) -> tuple[list[str], str | None]:
    """The statements that can be saved from `source`, and its syntax error if it has one.

    >>> split("a = 1\\nb = (2 +\\nc = 3", {})[0]
    ['a = 1', 'c = 3']
    """
    try:
        return _statements(source), None
    except SyntaxError as error:
        line = (error.text or "").strip()
        problem = f"{type(error).__name__}: {error.msg} (at `{as_written.get(line, line)[:200]}`)"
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
        body = ast.parse(source).body
        for statement in body:
            # Compiling finds a stray `return`; parsing does not. A kernel compiles one at a time.
            try:
                compile(
                    ast.Module([statement], []), "<cell>", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
                )
            except SyntaxError as error:
                error.text = ast.get_source_segment(source, statement)
                raise
        return [_as_written(source, statement) for statement in body]


def _as_written(source: str, statement: ast.stmt) -> str:
    decorators = getattr(statement, "decorator_list", [])
    lines = [f"@{ast.get_source_segment(source, each)}" for each in decorators]
    return "\n".join([*lines, ast.get_source_segment(source, statement) or ""])


def originals(written: str, translated: str) -> dict[str, str]:
    """For each line that IPython changed, the line that the student wrote.

    >>> originals("a = 1\\n%time f(a)", "a = 1\\nmagic('time', 'f(a)')")
    {"magic('time', 'f(a)')": '%time f(a)'}
    """
    ours, theirs = (
        [line.strip() for line in text.splitlines() if line.strip()]
        for text in (written, translated)
    )
    found: dict[str, str] = {}
    matcher = difflib.SequenceMatcher(a=ours, b=theirs, autojunk=False)
    for change, start, end, first, last in matcher.get_opcodes():
        if change == "replace":
            found |= zip(theirs[first:last], ours[start:end], strict=False)
    return found
