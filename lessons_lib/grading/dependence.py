"""Work out from their text which statements of a notebook depend on which names."""

import ast
import dis
import inspect
import warnings
from collections.abc import Iterable, Iterator
from functools import lru_cache
from types import CodeType
from typing import NamedTuple


class Names(NamedTuple):
    read: frozenset[str] = frozenset()  # by the statement, or by a function that it defines
    changed: frozenset[str] = frozenset()
    imported: frozenset[str] = frozenset()


@lru_cache(maxsize=2000)
def names_in(statement: str) -> Names:
    """List the notebook's variables that a statement reads, and those that it may change.

    >>> [sorted(each) for each in names_in("def f(x): return g(x)")]
    [['g'], ['f'], []]
    >>> sorted(names_in("found.append(f(1))").changed)
    ['found']
    """
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(statement)
            code = compile(tree, "<cell>", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return Names()
    match tree.body:  # as IPython translates %time and %%capture
        case [
            ast.Expr(
                ast.Call(args=[ast.Constant("time" | "capture"), *_, ast.Constant(str(inner))])
            )
        ]:
            return names_in(inner)
    stored = frozenset(operands(code, "STORE_NAME", "STORE_GLOBAL"))
    if all(isinstance(each, ast.Import | ast.ImportFrom) for each in tree.body):
        return Names(changed=stored, imported=stored)
    read = frozenset(operands(code, "LOAD_NAME", "LOAD_GLOBAL"))
    return Names(read, stored | (read & set(_changed_in_place(tree))))


def affected_by(names: Iterable[str], statements: Iterable[str]) -> set[str]:
    """List every variable that is worked out from these names, however indirectly.

    >>> sorted(affected_by(["a"], ["def f(): return b", "b = a + 1", "c = 2"]))
    ['b', 'f']
    """
    each = list(map(names_in, statements))
    libraries = {name for found in each for name in found.imported}  # plt.plot(a) leaves plt alone
    affected: set[str] = set()
    reached = set(names)
    while reached:
        changed = {name for found in each if found.read & reached for name in found.changed}
        reached = changed - libraries - affected
        affected |= reached
    return affected


def operands(code: CodeType, *operations: str) -> Iterator[str]:
    """List the names that these operations act on. Inside a function, only globals count."""
    yield from (step.argval for step in dis.get_instructions(code) if step.opname in operations)
    for inner in filter(inspect.iscode, code.co_consts):
        yield from operands(inner, *(each for each in operations if each.endswith("GLOBAL")))


def _changed_in_place(node: ast.AST) -> Iterator[str]:
    """Find the `a` of `a[0] = 1`, `a.b = 1` and `a.sort()`, outside any function."""
    match node:
        case ast.FunctionDef():
            return
        case ast.Expr(ast.Call(ast.Attribute(owner))) | (
            ast.Subscript(owner, ctx=ast.Store()) | ast.Attribute(owner, ctx=ast.Store())
        ):
            while isinstance(owner, ast.Subscript | ast.Attribute):
                owner = owner.value
            yield getattr(owner, "id", "")
    for inner in ast.iter_child_nodes(node):
        yield from _changed_in_place(inner)
