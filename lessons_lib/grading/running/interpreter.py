"""Run statements one at a time, with the ways of a Jupyter kernel that plain `exec` lacks."""

import __future__

import ast
import asyncio
import contextlib
import inspect
import sys
from collections.abc import Mapping
from functools import cached_property
from types import CodeType
from typing import Any

from ..attempts import compile_with_source

LAST_RESULTS = "_", "__", "___"


class Interpreter:
    """Allows `await` outside a function, remembers `from __future__`, and keeps `_` and `Out`."""

    def __init__(self, namespace: dict[str, Any]) -> None:
        self.namespace = namespace
        self._flags, self._cells_run = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, 0
        self._results = [namespace.get(name) for name in LAST_RESULTS]

    def execute(self, statement: str, as_written: Mapping[str, str] | None = None) -> Any:
        return self.run(self.compile(statement, as_written))

    def compile(self, statement: str, as_written: Mapping[str, str] | None = None) -> CodeType:
        """Compile it as an expression if it is one, so that it has a result."""
        try:
            code = compile_with_source(statement, as_written, "eval", self._flags)
        except SyntaxError:
            code = compile_with_source(statement, as_written, "exec", self._flags)
        self._flags |= code.co_flags & __future__.annotations.compiler_flag
        return code

    def run(self, code: CodeType) -> Any:
        awaits = code.co_flags & inspect.CO_COROUTINE
        if not awaits and "create_task" not in code.co_names:
            return eval(code, self.namespace)

        async def in_the_loop() -> Any:
            result = eval(code, self.namespace)
            return await result if awaits else result

        return self._loop.run_until_complete(in_the_loop())

    def end_cell(self, result: Any) -> None:
        """Remember the cell's result, and close its figures so that the next starts a new one."""
        self._cells_run += 1
        with contextlib.suppress(Exception):  # pyplot may not be loaded
            sys.modules["matplotlib.pyplot"].close("all")
        if result is None:
            return
        held = zip(LAST_RESULTS, self._results, strict=True)
        if all(self.namespace.get(name, ours) is ours for name, ours in held):  # or they are theirs
            self._results = [result, *self._results[:-1]]
            self.namespace.update(zip(LAST_RESULTS, self._results, strict=True))
        self.namespace[f"_{self._cells_run}"] = result
        self.namespace.setdefault("_oh", {})[self._cells_run] = result
        self.namespace.setdefault("Out", self.namespace["_oh"])

    @cached_property
    def _loop(self) -> asyncio.AbstractEventLoop:
        return asyncio.new_event_loop()
