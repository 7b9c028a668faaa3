"""Imports point one way, as docs/architecture.md says, and the mathematics does no I/O."""

import ast
import graphlib
import re
import subprocess
import sys
from functools import cache
from importlib import import_module
from importlib.util import resolve_name

import pytest
from support import ROOT

from lessons_lib.old_names import MOVED

PACKAGE = ROOT / "lessons_lib"
ORACLES = {"statsmodels", "sklearn", "pymoo"}


def name_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


FILES = sorted(path for kind in ("*.py", "*.pyi") for path in PACKAGE.rglob(kind))
MODULES = set(map(name_of, FILES))
FOLDERS = {name_of(path) for path in FILES if path.name == "__init__.py"} - {"lessons_lib"}


@cache
def nodes(path):
    return list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def imports(path):
    """Every module that a file imports, even inside a function or only for its types."""
    package = name_of(path.with_name("__init__.py"))
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            for name in (f"{module}.{alias.name}" for alias in node.names):
                yield name if name in MODULES else module


def files_in(folder):
    found = [path for path in FILES if path.is_relative_to(PACKAGE / folder)]
    assert found
    return found


def graph(group=lambda module: module):
    """What each module of ours, or each group of them, imports from the others."""
    edges = {}
    for path in FILES:
        source = group(name_of(path))
        edges.setdefault(source, set()).update(map(group, MODULES.intersection(imports(path))))
        edges[source].discard(source)
    return edges


def documented():
    """The last column of the tables in docs/architecture.md, by folder."""
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `([\w/]+)/` \|.*\|(.*)\|$", page, re.MULTILINE)
    return {folder: set(re.findall(r"`(\w+)`", allowed)) for folder, allowed in rows}


def test_no_file_imports_another_in_a_circle():
    order = list(graphlib.TopologicalSorter(graph()).static_order())  # CycleError names any circle
    assert set(order) == MODULES


@pytest.mark.parametrize("parent", sorted({name.rpartition(".")[0] for name in FOLDERS}))
def test_no_folder_imports_another_in_a_circle(parent):
    def child(module):
        found = re.match(rf"{re.escape(parent)}\.\w+", module)
        return found and found[0]

    edges = {name: others - {None} for name, others in graph(child).items() if name}
    assert set(graphlib.TopologicalSorter(edges).static_order()) == set(edges)


@pytest.mark.parametrize("parent", ["", "stats"])
def test_each_folder_imports_the_folders_that_the_manual_says(parent):
    here = PACKAGE / parent
    siblings = {path.parent.name for path in here.glob("*/__init__.py")}
    pattern = re.compile(rf"{re.escape(name_of(here / '__init__.py'))}\.(\w+)")
    for folder in siblings:
        place = f"{parent}/{folder}".lstrip("/")
        matches = (pattern.match(name) for path in files_in(place) for name in imports(path))
        found = {match[1] for match in matches if match} & siblings - {folder}
        assert found == documented()[place], place


def test_every_file_that_the_manual_names_exists():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    names = re.findall(r"`([\w/]+\.pyi?)`", page)
    assert len(names) > 20
    assert [name for name in names if not any(path.match(name) for path in FILES)] == []


def test_the_loose_files_depend_on_no_folder():
    loose = {name_of(path) for path in PACKAGE.glob("*.py")}
    loose -= {"lessons_lib", "lessons_lib.sample_size"}  # these two gather the public names
    edges = graph()
    assert {name: edges[name] - loose for name in loose} == {name: set() for name in loose}


def test_the_oracles_stay_out_of_the_package():
    assert not ORACLES & {name.split(".")[0] for path in FILES for name in imports(path)}


def test_the_mathematics_does_not_draw_print_or_read():
    imported = {name for path in files_in("stats") for name in imports(path)}
    assert not {"matplotlib", "ipywidgets", "IPython", "pathlib"} & {
        name.split(".")[0] for name in imported
    }
    outside = {name for name in imported & MODULES if not name.startswith("lessons_lib.stats")}
    assert outside == {"lessons_lib.progress", "lessons_lib.old_names"}
    every_node = [node for path in files_in("stats") for node in nodes(path)]
    called = {ast.unparse(node.func) for node in every_node if isinstance(node, ast.Call)}
    assert not {"print", "open", "pd.read_csv"} & called


@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_is_the_new_module_and_not_a_file(old):
    assert f"lessons_lib.{old}" not in MODULES
    assert import_module(f"lessons_lib.{old}") is import_module(f"lessons_lib.{MOVED[old]}")


def test_the_package_uses_no_old_path_itself():
    ours = {name for path in FILES for name in imports(path) if name.startswith("lessons_lib")}
    assert ours <= MODULES


def test_importing_the_package_loads_nothing_heavy():
    probe = "import sys, lessons_lib; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", probe], text=True).split()
    assert not {"numpy", "pandas", "scipy", "matplotlib"} & set(loaded)
