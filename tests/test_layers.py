"""Imports point down the layers, and down the parts of each layer that has some."""

import ast
import re
from importlib.util import resolve_name
from pathlib import Path

import pytest

import sympy_hbn

PACKAGE = Path(sympy_hbn.__file__).parent
ORDER = [
    *("errors", "limits", "budget", "ntheory", "core", "families", "strategies", "exact", "reals"),
    *("symbolic", "sequences", "storage", "text", "paper", "checking", "command", "__main__"),
    "__init__",
]
SOURCES = sorted(PACKAGE.rglob("*.py"))


def imports_of(path):
    package = ".".join(path.relative_to(PACKAGE.parent).parent.parts)
    tree = ast.parse(path.read_text(encoding="utf-8"))
    tree.body = [n for n in tree.body if not ast.unparse(n).startswith("if TYPE_CHECKING")]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def imports_under(part, *, without=None):
    paths = [
        p
        for p in SOURCES
        if p.relative_to(PACKAGE).as_posix().startswith((f"{part}/", f"{part}.py"))
    ]
    assert paths, part
    return {name for p in paths if without not in p.parts for name in imports_of(p)}


def test_every_module_has_a_layer():
    assert {path.relative_to(PACKAGE).parts[0].removesuffix(".py") for path in SOURCES} == {*ORDER}


@pytest.mark.parametrize("layer", ORDER)
def test_imports_point_down(layer):
    found = [name.split(".") for name in imports_under(layer)]
    allowed = {"paper"} if layer == "paper" else set(ORDER[: ORDER.index(layer) + 1])
    assert {parts[1] for parts in found if parts[0] == "sympy_hbn"} <= allowed
    if "symbolic" not in allowed:
        assert "sympy" not in {parts[0] for parts in found}


def test_nothing_in_symbolic_imports_the_patches():
    found = imports_under("symbolic", without="patches")
    assert [name for name in found if name.startswith("sympy_hbn.symbolic.patches")] == []


ROOMS = {
    "exact": "thresholds trampoline forms order arithmetic divisibility held equality digits "
    "operations deferred formatting number __init__",
    "text": "thresholds functions syntax admission evaluate notes __init__",
}


@pytest.mark.parametrize("layer", ROOMS)
def test_imports_point_down_among_the_rooms(layer):
    rooms = ROOMS[layer].split()
    assert {path.stem for path in (PACKAGE / layer).glob("[a-z]*")} | {"__init__"} == {*rooms}
    for index, room in enumerate(rooms):
        found = [name.split(".") for name in imports_under(f"{layer}/{room}")]
        used = {parts[2] for parts in found if parts[:2] == ["sympy_hbn", layer]}
        assert used <= {*rooms[: index + 1]}, room


def test_the_layers_above_exact_use_its_front_door():
    from sympy_hbn import exact

    for path in SOURCES:
        if "exact" not in path.relative_to(PACKAGE).parts:
            names = [n.split(".")[2] for n in imports_of(path) if n.startswith("sympy_hbn.exact.")]
            assert {*names} <= {*exact.__all__}, path


def test_no_module_outside_its_package_imports_a_kind_of_held_factor():
    """The package's own `__init__` names the few constructors that other modules need."""
    from sympy_hbn.exact import KINDS

    files = {kind.__module__ for kind in KINDS.values()}
    assert len(files) >= 3
    for path in SOURCES:
        if "held" not in path.relative_to(PACKAGE).parts:
            found = imports_of(path)
            assert not [n for n in found if n in files or n.rpartition(".")[0] in files], path


def test_one_module_reads_the_call_stack():
    frames = re.compile(r"_getframe|\.f_(back|code|globals|locals|lasti)|inspect\.stack|walk_tb")
    readers = {p.name for p in SOURCES if frames.search(p.read_text(encoding="utf-8"))}
    assert readers == {"callers.py", "guard.py"}
