"""Imports point down the layers."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import sympy_hbn

PACKAGE = Path(sympy_hbn.__file__).parent
ORDER = [
    "errors",
    "limits",
    "budget",
    "ntheory",
    "core",
    "families",
    "exact",
    "reals",
    "symbolic",
    "storage",
    "text",
    "checking",
    "command",
]
ALLOWED = {layer: set(ORDER[: index + 1]) for index, layer in enumerate(ORDER)}
ALLOWED["paper"] = {"paper"}
for layer in ("checking", "command"):
    ALLOWED[layer].add("paper")


def imports_of(path):
    package = ".".join(path.relative_to(PACKAGE.parent).parent.parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", [layer for layer in ALLOWED if (PACKAGE / layer).is_dir()])
def test_imports_point_down(layer):
    found = [
        name.split(".") for path in (PACKAGE / layer).rglob("*.py") for name in imports_of(path)
    ]
    assert {parts[1] for parts in found if parts[0] == "sympy_hbn"} <= ALLOWED[layer]
    if "symbolic" not in ALLOWED[layer]:
        assert "sympy" not in {parts[0] for parts in found}
