"""Know which run of a cell made each name, and whether a later run of that cell went wrong.

A kernel never sees the notebook. It sees only the text that is run, and keeps whatever an
earlier run defined when a later one fails.
"""

import builtins
import difflib
import inspect
import re
import symtable
import sys
import warnings
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager
from IPython.core.interactiveshell import InteractiveShell

from .dependence import operands
from .values import LONGEST_TEXT

# What a cell with a syntax error was meant to define: with `def`, with `def` misspelt, or with `=`.
MEANT_TO_DEFINE = re.compile(
    r"^[ \t]*def[ \t]+(\w+)"
    r"|^(?!(?:if|elif|while|with)\b)(?:\w+ +)?(\w+)\(.*:\s*\n[ \t]+\S"
    r"|^(\w[\w, ]*)(?::[^=\n]+)?=(?!=)",
    re.MULTILINE,
)
SIMILAR_SPELLING = 0.85


@dataclass(frozen=True, eq=False)
class Run:
    """One execution of one cell."""

    count: int | None  # the number beside the cell
    cell_id: str | None  # not every front end sends one
    source: str
    error: str
    names: frozenset[str]  # that its text defines
    bound: frozenset[str]  # that it did define
    is_current: bool = False

    def __str__(self) -> str:
        return f"run [{self.count}]"


class RunLog:
    """Every run in one shell, oldest first."""

    def __init__(self, shell: InteractiveShell) -> None:
        self._shell, self._namespace = shell, shell.user_ns
        self._before, self._shown_before = dict(self._namespace), _last_shown_error()
        self._finished = list(_runs_so_far(shell))
        self._was_unnumbered = False
        shell.events.register("post_run_cell", self._note)

    def origin(self, name: str) -> Run | None:
        """Return the run that gave `name` its present value, if it has one."""
        runs = reversed(self._runs()) if name in self._namespace else []
        return next((run for run in runs if name in run.bound), None)

    def setback(self, name: str, task_names: Collection[str]) -> Run | None:
        """Return the latest run of the cell for `name`, if that failed or left `name` out.

        Without cell ids, that is the latest to define `name` or, if it is among `task_names`, a
        misspelling of it. Students' own names are often alike on purpose.
        """
        runs = self._runs()
        origin = next((run for run in reversed(runs) if name in run.bound), None)
        rerun: set[str | None] = set()
        for run in reversed(runs):
            if run.cell_id and run.cell_id in rerun:
                continue  # that text has gone from the screen
            rerun.add(run.cell_id)
            if run is origin or name in run.names:
                return run if run.error else None
            if origin and origin.cell_id and run.cell_id:
                if run.cell_id == origin.cell_id:
                    return run
            elif name in task_names and _misspells(run, name, origin, task_names):
                return run
        return None

    def _runs(self) -> list[Run]:
        """Include the cell that is running now, which may hold the answer above its check."""
        if (result := self._shell.displayhook.exec_result) is None:
            return self._finished
        run = self._describe(result)
        so_far = re.split(r"(?m)^check[.(]", run.source)[0]
        bound = self._changed() | _names_in(so_far)
        return [*self._finished, replace(run, bound=bound, is_current=True)]

    def _note(self, result: Any) -> None:
        if result is None or not result.info.raw_cell.strip():
            return
        run = self._describe(result)
        # A magic such as %%capture runs the rest of its cell as a cell, and hides how that ended.
        if self._was_unnumbered and self._finished[-1].source.strip() == _body(run.source):
            run = replace(self._finished.pop(), count=run.count, cell_id=run.cell_id)
        self._finished.append(run)
        self._was_unnumbered = not result.info.store_history
        self._before, self._shown_before = dict(self._namespace), _last_shown_error()

    def _describe(self, result: Any) -> Run:
        source, error = result.info.raw_cell, result.error_before_exec or result.error_in_exec
        if _body(source) and _last_shown_error() is not self._shown_before:
            error = error or _last_shown_error()  # an old %%time shows its error, and carries on
        names = _names_in(source)
        # `choice = "b"` changes nothing when it is run again, but this is now the run that counts.
        bound = self._changed() | (frozenset() if error else names)
        count = result.execution_count or self._shell.execution_count - 1
        cell_id = getattr(result.info, "cell_id", None)
        return Run(count, cell_id, source, _in_brief(error) if error else "", names, bound)

    def _changed(self) -> frozenset[str]:
        before, now = self._before, list(self._namespace.items())
        return frozenset(
            name for name, held in now if name not in before or before[name] is not held
        )


@cache
def log_of(shell: InteractiveShell) -> RunLog:
    """Return the shell's one log, which outlives any `check` that the set-up cell replaces."""
    return RunLog(shell)


def _runs_so_far(shell: InteractiveShell) -> Iterator[Run]:
    """The runs before the set-up cell. Only recent versions of IPython remember their errors."""
    sources = getattr(shell.history_manager, "input_hist_raw", [])
    errors = getattr(shell.history_manager, "exceptions", {})
    for count, source in enumerate(sources[1:-1], start=1):
        error = errors.get(count, {}).get("ename", "" if _symbols(source) else "SyntaxError")
        names = _names_in(source)
        yield Run(count, None, source, error, names, frozenset() if error else names)


def _last_shown_error() -> BaseException | None:
    return getattr(sys, "last_value", None)


def _in_brief(error: BaseException) -> str:
    try:
        detail = error.msg if isinstance(error, SyntaxError) else str(error).partition("\n")[0]
    except Exception:  # the student's own class of exception may be broken too
        detail = ""
    kind = type(error).__name__.replace("_IncompleteInputError", "SyntaxError")  # of Python 3.13
    return f"{kind}: {detail}"[:LONGEST_TEXT].removesuffix(": ")


def _body(source: str) -> str | None:
    """What follows a cell magic, if the cell starts with one."""
    first, _, rest = source.strip().partition("\n")
    return rest.strip() if first.startswith("%%") else None


def _symbols(source: str) -> symtable.SymbolTable | None:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            python = TransformerManager().transform_cell(_body(source) or source)
            return symtable.symtable(python, "<cell>", "exec")
    except Exception:  # IPython's translation has errors of its own
        return None


@cache
def _names_in(source: str) -> frozenset[str]:
    """The global names that a cell defines, or was meant to.

    >>> sorted(_names_in("def f(x):\\n    y = 1\\nz = g(2)")), sorted(_names_in("a, b = f(1"))
    (['f', 'z'], ['a', 'b'])
    """
    if table := _symbols(source):
        symbols = table.get_symbols()
        return frozenset(s.get_name() for s in symbols if s.is_assigned() or s.is_imported())
    found = " ".join(map("".join, MEANT_TO_DEFINE.findall(source)))
    return frozenset(re.findall(r"\w+", found))


def misspelling(name: str, candidates: Collection[str]) -> str | None:
    """Return the candidate that looks like a slip for `name`, and not like a variant of it.

    >>> misspelling("one_step", ["one_step2", "one_step_old"]), misspelling("one_step", ["One_stp"])
    (None, 'One_stp')
    """
    alike = {
        each.casefold(): each
        for each in candidates
        if abs(len(each) - len(name)) <= 2 and not re.fullmatch(rf"_*{name}(_\w*|\d*)", each)
    }
    closest = difflib.get_close_matches(name.casefold(), alike, 1, SIMILAR_SPELLING)
    return alike[closest[0]] if closest else None


def _misspells(run: Run, name: str, origin: Run | None, task_names: Collection[str]) -> bool:
    """Does it define the same sort of thing under nearly that name, and never use the real one?"""
    typo = misspelling(name, run.names - set(task_names))
    if not typo or re.search(rf"\b{name}\b", run.source):
        return False
    return not origin or (f"def {name}" in origin.source) == (f"def {typo}" in run.source)


def names_used(name: str, namespace: dict[str, Any]) -> list[str]:
    """Return `name`, and the student's own functions and variables that calling it may use."""
    found = [name]
    for each in found:  # which grows as helpers turn up
        function = namespace.get(each)
        function = inspect.unwrap(function) if inspect.isroutine(function) else function
        if inspect.isfunction(function) and function.__globals__ is namespace:
            for used in operands(function.__code__, "LOAD_GLOBAL"):
                held = namespace.get(used, getattr(builtins, used, None))
                if used not in found and not _is_imported(held, namespace):
                    found.append(used)
    return found


def _is_imported(value: object, namespace: dict[str, Any]) -> bool:
    is_foreign = callable(value) and getattr(value, "__module__", "") != namespace.get("__name__")
    return is_foreign or inspect.ismodule(value)
