"""Call a student's function and report what happened. Nothing here knows the right answer."""

import ast
import inspect
import linecache
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from types import CodeType, FrameType
from typing import Any

from .tasks import Outcome
from .values import LONGEST_TEXT, plain, unpack

LENDERS = ("lessons_lib", "statsmodels", "sklearn")


def attempt(
    function: Callable[..., Any], inputs: dict[str, Any], allow: Sequence[str] | None
) -> Outcome:
    """Call `function` on a fresh copy of `inputs`. Unless `allow` is None, watch for borrowing."""
    arguments = [unpack(stored) for stored in inputs.values()]
    borrowed: list[str] = []
    try:
        with warnings.catch_warnings(), _watching(allow, borrowed):
            warnings.simplefilter("ignore")
            returned = function(*arguments)
            if isinstance(returned, Iterator):
                returned = plain(returned)  # a generator does its work only now
        outcome = {"value": plain(returned)}
    except NotImplementedError:
        outcome = {"value": "..."}
    except (Exception, SystemExit) as error:
        outcome = {"error": explain(error, getattr(function, "__globals__", None))}
    return {"borrowed": borrowed[0]} if borrowed else outcome


def source_of(function: Any) -> str:
    """The function's code without its comments or layout; empty if it cannot be found."""
    try:
        return ast.unparse(ast.parse(inspect.getsource(function)))
    except (OSError, TypeError, SyntaxError):
        return ""


def compile_with_source(source: str) -> CodeType:
    """Compile so that tracebacks and `source_of` can find the lines, as they can in a notebook."""
    name = f"<cell {len(linecache.cache)}>"
    linecache.cache[name] = (len(source), None, f"{source}\n".splitlines(keepends=True), name)
    return compile(source, name, "exec")


def explain(error: BaseException, namespace: dict[str, Any] | None) -> str:
    """The error, and the last line of the student's own code that it passed through."""
    text = f"{type(error).__name__}: {error}"[:LONGEST_TEXT]
    lines = [
        linecache.getline(frame.f_code.co_filename, number).strip()
        for frame, number in traceback.walk_tb(error.__traceback__)
        if frame.f_globals is namespace
    ]
    return f"{text} (at `{lines[-1][:LONGEST_TEXT]}`)" if lines and lines[-1] else text


@contextmanager
def _watching(allow: Sequence[str] | None, borrowed: list[str]) -> Iterator[None]:
    """Note calls into a lender. Watching the calls sees through aliases and helper functions."""
    if allow is None:
        yield
        return

    def on_call(frame: FrameType, _event: str, _argument: object) -> None:
        if not borrowed and _lender(frame) and not _excused(frame, allow):
            borrowed.append(f"{_lender(frame)} ({frame.f_code.co_qualname})")

    before = sys.gettrace(), threading.gettrace()
    sys.settrace(on_call)
    threading.settrace(on_call)
    try:
        yield
    finally:
        sys.settrace(before[0])
        threading.settrace(before[1])


def _lender(frame: FrameType) -> str | None:
    module = str(frame.f_globals.get("__name__"))
    package = module.partition(".")[0]
    return package if package in LENDERS and not module.startswith("lessons_lib.grading") else None


def _excused(frame: FrameType | None, allow: Sequence[str]) -> bool:
    """Is this call only part of an import, or of a function that the task allows?"""
    while frame is not None and frame.f_code is not attempt.__code__:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return True
        if _lender(frame) == "lessons_lib" and frame.f_code.co_name in allow:
            return True
        frame = frame.f_back
    return False
