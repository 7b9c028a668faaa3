"""Find the files that go with a solution notebook, by watching what its code opens."""

import ast
import contextlib
import importlib
import inspect
import os
import re
import sys
import traceback
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from ...locations import PACKAGE
from ..tasks import Case, Cell

LINK = re.compile(r"""\]\(<?([^)>"]+)|(?:src|href)=["']([^"']+)""")
LIBRARIES = {Path(each).resolve() for each in (sys.prefix, sys.base_prefix, PACKAGE)}


@dataclass
class Reads:
    """The files that one run of a notebook read, by their paths from its folder."""

    folder: Path
    secret_code: set[str] = field(default_factory=set)  # the names that solutions are compiled by
    by_anyone: set[str] = field(default_factory=set)
    by_students: set[str] = field(default_factory=set)
    made: set[str] = field(default_factory=set)  # written by the notebook, so perhaps with answers

    def note(self, opened: str, flags: int) -> None:
        with contextlib.suppress(ValueError):
            opened = source_from_cache(opened)
        if (name := self.name_of(opened)) is None:
            return
        if flags & (os.O_WRONLY | os.O_RDWR):
            self.made |= {name} - self.by_anyone
        elif name not in self.made:
            self.by_anyone.add(name)
            frames = traceback.walk_stack(inspect.currentframe())  # None would skip the nearest
            callers = {frame.f_code.co_filename for frame, _ in frames}
            if self.secret_code.isdisjoint(callers):
                self.by_students.add(name)

    def name_of(self, text: str) -> str | None:
        """None for a library's own files, and for any other full path outside the folder."""
        path = Path(os.path.normpath(self.folder / text))
        if os.path.isabs(text) and not path.is_relative_to(self.folder):
            return None
        if any(path.is_relative_to(each) for each in LIBRARIES - set(self.folder.parents)):
            return None
        return Path(os.path.relpath(path, self.folder)).as_posix()

    def files_among(self, texts: Iterable[str]) -> set[str]:
        """Those that name a file. Notebooks here are solutions, and never count."""
        names = {self.name_of(text) for text in texts if text.isprintable()}
        return {
            name
            for name in names - self.made
            if name and os.path.isfile(self.folder / name) and not name.endswith(".ipynb")
        }

    def for_students(self, given: Collection[Cell]) -> set[str]:
        """What the students' cells read, name, import or link to."""
        texts = {text for cell in given for text in _texts_in(cell)}
        # A path may be put together from pieces, as in DATA / "visits.csv".
        pieced = {name for name in self.by_anyone if {Path(name).name, _package(name)} & texts}
        linked = (name for name in self.files_among(texts) if not name.startswith("../"))
        return self.files_among({*self.by_students, *pieced, *linked})

    def named_by(self, cases: Iterable[Case]) -> set[str]:
        """What a function is told to read, as with the input "north.csv" or "north"."""
        texts = {each for case in cases for each in case.inputs.values() if isinstance(each, str)}
        pieced = {name for name in self.by_anyone if {Path(name).name, Path(name).stem} & texts}
        return self.files_among(texts | pieced)


_watching: list[Reads] = []


@contextlib.contextmanager
def inside(folder: Path) -> Iterator[Reads]:
    """Work in `folder`, with its modules at hand, as Jupyter would."""
    _install_the_hook()
    reads, before = Reads(folder.resolve()), set(sys.modules)
    sys.path.insert(0, str(reads.folder))
    importlib.invalidate_caches()
    writes_no_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    _watching.append(reads)
    try:
        with contextlib.chdir(reads.folder):
            yield reads
    finally:
        _watching.pop()
        sys.dont_write_bytecode = writes_no_bytecode
        # The next notebook must import them afresh, or it would not be seen to need them.
        for name in set(sys.modules) - before:
            spec = getattr(sys.modules[name], "__spec__", None)
            places = spec and (
                [spec.origin] if spec.has_location else spec.submodule_search_locations
            )
            if any(map(reads.name_of, places or [])):
                del sys.modules[name]
        sys.path.remove(str(reads.folder))


@cache
def _install_the_hook() -> None:
    """Python tells an audit hook of every file that is opened. A hook cannot be taken out again."""

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and _watching and not isinstance(arguments[0], int):
            _watching[-1].note(os.fsdecode(arguments[0]), arguments[2])

    sys.addaudithook(hook)


def _texts_in(cell: Cell) -> Iterator[str]:
    if cell.kind != "code":
        yield from (unquote("".join(found).strip()) for found in LINK.findall(cell.source))
        return
    code = "\n".join(cell.statements)
    yield from (f"{module}.py" for module in modules_imported_by(code))
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value


def modules_imported_by(source: str) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def _package(name: str) -> str:
    """A package's files come with an import of it, just as a module does."""
    return f"{name.partition('/')[0]}.py" if name.endswith("/__init__.py") else name
