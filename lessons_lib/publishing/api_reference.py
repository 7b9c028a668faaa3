"""The API reference: its pages, and a Sphinx extension that reads our docstrings.

Docstrings are written for `help()`, in plain text. Sphinx expects reStructuredText, in which
|slopes| and x_ would be markup, so each is translated as it is read.
"""

import inspect
import re
import textwrap
from collections.abc import Collection
from typing import Any

import lessons_lib as ll

from ..old_names import RENAMED

# There is a page for each part of the package. Most are called by their own name.
TITLES = {"stats": "Statistics", "study": "A whole study", "grading": "Checks and tasks"}
ARGUMENT = re.compile(r"^(\w+(?:, \w+)*) {2,}(?=\S)", re.MULTILINE)


def pages() -> dict[str, bytes]:
    public = public_objects(ll, "lessons_lib")
    results = {f"{kind.__module__}.{kind.__name__}": kind for kind in _results(public.values())}
    made = {}
    for part in sorted(set(map(_part_of, public.values()))):
        title = TITLES.get(part, part.capitalize())
        text = [title, "=" * len(title), "", "After ``import lessons_lib as ll``:", ""]
        text += [_entry(name, each) for name, each in public.items() if _part_of(each) == part]
        if returned := [_entry(name, k) for name, k in results.items() if _part_of(k) == part]:
            text += ["What these return", "-----------------", "", *returned]
        made[f"reference/{part}.rst"] = "\n".join(text).encode()
    return made


def _part_of(thing: Any) -> str:
    return str(thing.__module__.split(".")[1])


def public_objects(module: Any, prefix: str) -> dict[str, Any]:
    """Every public function and class, by its full name."""
    found: dict[str, Any] = {}
    names = getattr(module, "__all__", None) or [
        name
        for name, each in vars(module).items()
        if getattr(each, "__module__", "").startswith(module.__name__) and name[0] != "_"
    ]
    for name in sorted(names, key=str.lower):
        each = getattr(module, name)
        if inspect.ismodule(each):
            found |= public_objects(each, f"{prefix}.{name}")
        elif callable(each):
            found[f"{prefix}.{name}"] = each
    return found


def _results(public: Collection[Any]) -> list[type]:
    """The course's classes that readers are handed by functions and methods, but never name."""
    known = list(public)
    for thing in known:  # the list grows as we go
        members = vars(thing).items() if inspect.isclass(thing) else [("call", thing)]
        for name, member in members:
            kind = getattr(member, "__annotations__", {}).get("return")
            if isinstance(kind, str):  # in quotes, since it is defined later in the same file
                kind = getattr(inspect.getmodule(thing), kind, None)
            ours = inspect.isclass(kind) and kind.__module__.startswith("lessons_lib.")
            if ours and name[0] != "_" and kind not in known:
                known.append(kind)
    return sorted(known[len(public) :], key=lambda kind: kind.__name__)


def _entry(name: str, thing: Any) -> str:
    if not inspect.isclass(thing):
        return f".. autofunction:: {name}\n"
    if issubclass(thing, BaseException):
        return f".. autoexception:: {name}\n"
    if name.startswith("lessons_lib.explorers.") and not inspect.isabstract(thing):
        return f".. autoclass:: {name}\n"  # its methods are described once, under Explorer
    old = ", ".join(RENAMED.get(thing.__name__, ()))
    return f".. autoclass:: {name}\n   :members:\n   :undoc-members:\n   :exclude-members: {old}\n"


def as_rst(docstring: str) -> str:
    r"""Translate prose, aligned lists of arguments, indented formulas and doctests.

    >>> print(as_rst("Add `ridge` * |slopes|.\n\nX  Predictors,\n   in columns."))
    Add ``ridge``\  \* \|slopes\|.
    <BLANKLINE>
    ``X``
       Predictors, in columns.
    """
    return "\n\n".join(map(_block_as_rst, re.split(r"\n\s*\n", docstring.strip("\n"))))


def _block_as_rst(block: str) -> str:
    if block.startswith(">>>"):
        return block
    if ARGUMENT.match(block):
        _, *pieces = ARGUMENT.split(block)
        return "\n".join(
            f"``{name}``\n   {_prose(meaning)}"
            for name, meaning in zip(pieces[::2], pieces[1::2], strict=True)
        )
    if re.search(r"^ | {2}", block, re.MULTILINE):  # laid out by hand, so the spaces matter
        return ".. code-block:: text\n\n" + textwrap.indent(textwrap.dedent(block), "   ")
    return _prose(block)


def _prose(text: str) -> str:
    escaped = re.sub(
        r"`([^`]+)`|[\\*|_`]|^-",
        lambda found: f"``{found[1]}``\\ " if found[1] else f"\\{found[0]}",
        " ".join(text.split()),
    )
    return escaped.removesuffix("\\ ")


def _translate(_app: Any, _kind: str, _name: str, _thing: Any, _options: Any, lines: Any) -> None:
    lines[:] = [*as_rst("\n".join(lines)).splitlines(), ""]


def setup(app: Any) -> dict[str, bool]:
    app.connect("autodoc-process-docstring", _translate)
    return {"parallel_read_safe": True}
