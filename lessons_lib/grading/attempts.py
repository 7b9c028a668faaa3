"""Call a student's function and report what happened. Nothing here knows the right answer."""

import ast
import dis
import inspect
import linecache
import os
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping
from types import CodeType
from typing import Any
from urllib.error import URLError

from .borrowing import watching
from .tasks import Outcome, Rules
from .values import LONGEST_TEXT, TooLarge, pack, plain, unpack

LONGEST_ERROR = 700  # room for the package's own errors, whose remedy comes last
MOST_CAUSES = 10


def attempt(function: Callable[..., Any], inputs: dict[str, Any], rules: Rules) -> Outcome:
    """Call `function` on a fresh copy of `inputs`, and see whether it keeps to the rules."""
    arguments = {name: unpack(stored) for name, stored in inputs.items()}
    borrowed: list[str] = []
    outcome: Outcome
    try:
        with warnings.catch_warnings(), watching(rules, borrowed, within=attempt.__code__):
            warnings.simplefilter("ignore")
            returned = function(*arguments.values())
            if isinstance(returned, Iterator):
                try:
                    returned = plain(returned)  # a generator does its work only now
                except TooLarge:
                    return {"fault": "It was stopped because it kept on yielding values."}
        outcome = {"value": plain(returned)}
        if outcome["value"] != "...":
            outcome = _broken_rule(function, inputs, arguments, rules) or outcome
    except NotImplementedError:
        outcome = {"value": "..."}
    except (Exception, SystemExit) as error:
        outcome = {"error": explain(error, getattr(function, "__globals__", None))}
        if lacks := lacking(error):
            outcome["lacking"] = lacks
        if _takes_fewer(function, len(arguments)):
            outcome["takes_fewer"] = True
    return {"borrowed": borrowed[0]} if borrowed else outcome


def reading(value: Any) -> Outcome:
    """What a variable holds."""
    try:
        return {"value": plain(value)}
    except Exception as error:
        return {"error": explain(error, None)}


def _broken_rule(
    function: Any, inputs: dict[str, Any], arguments: dict[str, Any], rules: Rules
) -> Outcome | None:
    for position, (name, now) in enumerate(arguments.items()):
        # As text, because NaN does not equal itself.
        if rules.keeps_inputs and repr(pack(now)) != repr(pack(unpack(inputs[name]))):
            return {"changed": name}
        if name in rules.must_use and not _reads(function, position):
            return {"ignored": name}
    return None


def _reads(function: Any, position: int) -> bool:
    """Does its code mention the argument in this position? In doubt, it does."""
    code = getattr(inspect.unwrap(function), "__code__", None)
    if code is None or position >= code.co_argcount:
        return True
    name = code.co_varnames[position]
    # One instruction may handle two variables, and then holds both names.
    return any(
        name in (step.argval if isinstance(step.argval, tuple) else [step.argval])
        for step in dis.get_instructions(code)
        if "LOAD_FAST" in step.opname or step.opname == "MAKE_CELL"
    )


def _takes_fewer(function: Any, count: int) -> bool:
    try:
        inspect.signature(function).bind_partial(*range(count))
    except TypeError:
        return True
    except ValueError:  # it has no signature to read
        pass
    return False


def source_of(function: Any) -> str:
    """The function's code without its comments or layout; empty if it cannot be found."""
    try:
        return ast.unparse(ast.parse(inspect.getsource(function)))
    except (OSError, TypeError, SyntaxError):
        return ""


def compile_with_source(
    source: str, as_written: Mapping[str, str] | None = None, mode: str = "exec", flags: int = 0
) -> CodeType:
    """Compile so that tracebacks and `source_of` can find the lines, as they can in a notebook.

    `as_written` has the student's own line for each that IPython translated.
    """
    name = f"<cell {len(linecache.cache)}>"
    lines = [f"{(as_written or {}).get(line.strip(), line)}\n" for line in source.split("\n")]
    linecache.cache[name] = (len(source), None, lines, name)
    return compile(source, name, mode, flags)


def explain(error: BaseException, namespace: dict[str, Any] | None) -> str:
    """The error, and the last line of the student's own code that it passed through."""
    text = f"{type(error).__name__}: {error}"
    if len(text) > LONGEST_ERROR:
        text = f"{text[:LONGEST_ERROR]} ..."
    lines = [
        line
        for frame, number in traceback.walk_tb(error.__traceback__)
        if frame.f_globals is namespace
        and (line := linecache.getline(frame.f_code.co_filename, number).strip())
    ]
    return f"{text} (at `{lines[-1][:LONGEST_TEXT]}`)" if lines else text


def lacking(error: BaseException | None) -> str | None:
    """The package, file or connection for want of which this error was raised, if any."""
    for _ in range(MOST_CAUSES):
        if isinstance(error, ModuleNotFoundError) and error.name:
            return f"the module {error.name}"
        if isinstance(error, FileNotFoundError) and error.filename:
            return f"the file {str(error.filename).removeprefix(os.getcwd() + os.sep)}"
        if isinstance(error, ImportError | FileNotFoundError | URLError | ConnectionError):
            return f"something ({type(error).__name__}: {str(error)[:LONGEST_TEXT]})"
        error = None if error is None else error.__cause__ or error.__context__
    return None
