"""Imports point one way, and the mathematics neither draws, prints nor reads."""

import ast
from importlib.util import resolve_name

import pytest
from support import ROOT

PACKAGE = ROOT / "lessons_lib"
# What each part may import, besides itself.
MAY_IMPORT = {
    "stats": {"progress"},
    "data": {"stats"},
    "plots": {"stats"},
    "explorers": {"plots", "stats", "stills"},
    "study": {"files", "plots", "stats", "stills"},
    "grading": {"files", "locations"},
}
ORACLES = {"statsmodels", "sklearn", "pymoo"}


def trees(part):
    found = sorted((PACKAGE / part).rglob("*.py"))
    assert found
    return {path: ast.parse(path.read_text(encoding="utf-8")) for path in found}


def imports(part):
    """The full name of everything that the part imports, even inside a function."""
    for path, tree in trees(part).items():
        package = ".".join(path.parent.relative_to(ROOT).parts)
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".") for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from ([*module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_point_one_way(part):
    ours = {name[1] for name in imports(part) if name[0] == "lessons_lib" and len(name) > 1}
    assert ours - {part} == MAY_IMPORT[part]


def test_the_oracles_stay_out_of_the_package():
    assert not ORACLES & {name[0] for name in imports("")}


def test_the_mathematics_does_not_draw_print_or_read():
    assert not {"matplotlib", "ipywidgets", "IPython", "pathlib"} & {
        name[0] for name in imports("stats")
    }
    nodes = [node for tree in trees("stats").values() for node in ast.walk(tree)]
    called = {ast.unparse(node.func) for node in nodes if isinstance(node, ast.Call)}
    assert not {"print", "open", "pd.read_csv"} & called
