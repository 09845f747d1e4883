"""Imports point down the layers, and down the parts of each layer that has some."""

import ast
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
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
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


def test_order_needs_none_of_the_arithmetic_above_it():
    found = {name.split(".")[2] for name in imports_under("exact/order") if ".exact." in name}
    assert found <= {
        "bases",
        "expand",
        "forms",
        "order",
        "ring",
        "sizes",
        "thresholds",
        "trampoline",
    }


def test_no_module_outside_its_package_knows_a_kind_of_held_factor():
    from sympy_hbn.exact.held.kinds import KINDS

    kinds = {base.__name__ for kind in KINDS.values() for base in kind.__mro__[:-2]}
    assert {"Tower", "Factorial", "Fibonacci"} <= kinds
    for path in SOURCES:
        text = path.read_text(encoding="utf-8")
        if "held" not in path.parts and "held" in text and any(kind in text for kind in kinds):
            nodes = list(ast.walk(ast.parse(text)))
            used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
            used |= {name.split(".")[-1] for name in imports_of(path) if ".held." in name}
            assert not used & kinds, path
