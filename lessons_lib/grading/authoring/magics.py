"""Make plain Python of a solution notebook's cells, and run its magics without a kernel."""

import contextlib
import re
import runpy
import shlex
from pathlib import Path
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager

from ..running.statements import WRAPPING_MAGICS, originals, split

TIMED = re.compile(r"(?m)^([ \t]*(?:[\w, ]+= *)?)%time +")
CAPTURED = re.compile(r"\A\s*%%capture\b.* (\w+) *$", re.MULTILINE)


def statements_of(source: str) -> tuple[list[str], str | None]:
    """Cut a cell into statements of plain Python, and give its syntax error if it has one.

    >>> statements_of("%matplotlib inline\\n%time a = f()")[0]
    ["get_ipython().run_line_magic('matplotlib', 'inline')", 'a = f()']
    """
    source = TIMED.sub(r"\1", WRAPPING_MAGICS.sub("", source))
    source = CAPTURED.sub(
        r"\1 = __import__('IPython').utils.capture.CapturedIO(None, None)", source
    )
    translated = source
    with contextlib.suppress(Exception):  # if IPython cannot read it, Python will say why
        translated = TransformerManager().transform_cell(source)
    return split(translated, originals(source, translated))


def with_dots(starter: str) -> str:
    """Put `...` into the gaps that keep a starter from being Python.

    >>> with_dots("a = # yours\\nb = ???\\ndef f():\\n    # yours").splitlines()
    ['a = ...', 'b = ...', 'def f():', '    ...']
    """
    starter = re.sub(
        r"(?m)^([ \t]*(?:[\w, ]+=|return\b))[ \t]*\?*[ \t]*(#.*)?$", r"\1 ...", starter
    )
    return re.sub(r"(?m)^([ \t]+)#.*", r"\1...", starter)


class Magics:
    """Stands in for IPython. Only `%run` and `%%writefile` do anything that an answer may need."""

    def __init__(self, namespace: dict[str, Any]) -> None:
        self.namespace = namespace

    def run_line_magic(self, name: str, line: str) -> None:
        if name == "run":
            script = next(word for word in shlex.split(line) if not word.startswith("-"))
            made = runpy.run_path(script, self.namespace, "__main__")
            self.namespace |= {key: each for key, each in made.items() if not key.startswith("__")}

    def run_cell_magic(self, name: str, line: str, cell: str) -> None:
        if name in ("writefile", "file"):
            *options, path = shlex.split(line)
            with Path(path).open("a" if options else "w", encoding="utf-8") as file:
                file.write(cell)

    def system(self, _command: str) -> None:
        """Pass over a shell command."""

    getoutput = system
