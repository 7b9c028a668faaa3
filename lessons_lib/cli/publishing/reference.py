"""The API reference: its pages, and a Sphinx extension that reads our docstrings.

Docstrings are written for `help()`, in plain text. Sphinx expects reStructuredText, in which
|slopes| and x_ would be markup, so each is translated as it is read.
"""

import inspect
import re
import textwrap
from typing import Any

import lessons_lib as ll

# A page's title, and how the module of anything that belongs on it begins.
SUBJECTS = {
    "statistics": ("Statistics", "lessons_lib.stats"),
    "data": ("Data", "lessons_lib.data"),
    "plots": ("Plots", "lessons_lib.plots"),
    "explorers": ("Explorers", "lessons_lib.explorers"),
    "tasks": ("Checks and tasks", "lessons_lib.grading"),
}
ARGUMENT = re.compile(r"^(\w+(?:, \w+)*) {2,}(?=\S)", re.MULTILINE)


def pages() -> dict[str, bytes]:
    public, made = public_objects(ll, "lessons_lib"), {}
    for page, (title, package) in SUBJECTS.items():
        here = {name: each for name, each in public.items() if each.__module__.startswith(package)}
        text = [title, "=" * len(title), "", "After ``import lessons_lib as ll``:", ""]
        text += [_entry(name, each) for name, each in here.items()]
        if results := _results_of(list(here.values()), public):
            text += ["What these return", "-----------------", ""]
            text += [_entry(f"{each.__module__}.{each.__name__}", each) for each in results]
        made[f"reference/{page}.rst"] = "\n".join(text).encode()
    return made


def public_objects(module: Any, prefix: str) -> dict[str, Any]:
    """Every public function and class, by its full name."""
    found = {}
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


def _results_of(functions: list[Any], public: dict[str, Any]) -> list[type]:
    """The course's classes that readers are handed, but never name."""
    returned = {getattr(each, "__annotations__", {}).get("return") for each in functions}
    ours = [
        kind
        for kind in returned
        if inspect.isclass(kind) and kind.__module__.startswith("lessons_lib")
    ]
    return sorted((kind for kind in ours if kind not in public.values()), key=lambda k: k.__name__)


def _entry(name: str, thing: Any) -> str:
    if not inspect.isclass(thing):
        return f".. autofunction:: {name}\n"
    if issubclass(thing, BaseException):
        return f".. autoexception:: {name}\n"
    if name.startswith("lessons_lib.explorers.") and not inspect.isabstract(thing):
        return f".. autoclass:: {name}\n"  # its methods are described once, under Explorer
    return f".. autoclass:: {name}\n   :members:\n   :undoc-members:\n"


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
