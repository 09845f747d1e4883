"""Stored values outlive SymPy's versions. Each test plays a SymPy that has changed."""

import subprocess
import sys
from pathlib import Path

import pytest
import sympy
from sympy import Basic, Equivalent, Function, Symbol, ordered, symbols

from sympy_hbn import ParseError, dumps, loads
from sympy_hbn.storage import classes, objects

x, y, z = symbols("x y z")


@pytest.fixture(autouse=True)
def forgetting_layouts():
    classes._wraps_its_arguments.cache_clear()
    yield
    classes._wraps_its_arguments.cache_clear()
    sympy.core.cache.clear_cache()


def test_equivalent_with_plain_arguments(monkeypatch):
    text = dumps(Equivalent(x, y, z))
    classes._wraps_its_arguments.cache_clear()

    def plain(cls, *args, **options):
        return Basic.__new__(cls, *ordered(args))

    monkeypatch.setattr(Equivalent, "__new__", plain)
    monkeypatch.setattr(Equivalent, "args", Basic.args)
    assert loads(text).args == (x, y, z)
    assert loads(text) == Equivalent(x, y, z)
    assert dumps(Equivalent(x, y, z)) == text


@pytest.mark.parametrize("value", [Equivalent(x, y), sympy.Implies(x, y)], ids=str)
def test_a_layout_that_we_do_not_know_is_refused(monkeypatch, value):
    text = dumps(value)
    classes._wraps_its_arguments.cache_clear()
    monkeypatch.setattr(type(value), "args", property(lambda self: self._args[1:]))
    with pytest.raises(ParseError, match=f"builds {type(value).__name__} in a new way"):
        loads(text)


def test_derived_assumptions_are_left_to_sympy(monkeypatch):
    values = [Function("f", real=True), Function("g", imaginary=True)]
    values.append(Symbol("s", **Symbol("s", positive=True).assumptions0))
    text = dumps(values)
    assert loads(text) == values
    given = []
    monkeypatch.setattr(objects, "UndefinedFunction", lambda name, **facts: given.append(facts))
    monkeypatch.setattr(objects, "Symbol", lambda name, **facts: given.append(facts))
    loads(text)
    assert [facts["finite"] for facts in given] == [True] * 3
    assert not any({"hermitian", "antihermitian"} & set(facts) for facts in given)


def test_an_assumption_that_was_not_derived_is_kept():
    assert loads(dumps(Function("f", hermitian=True))) == Function("f", hermitian=True)


def test_the_format_has_every_assumption_of_sympy():
    assert sys.modules["sympy.core.assumptions"]._assume_defined <= classes.ASSUMPTIONS


def test_a_class_that_has_gone_costs_only_the_values_that_hold_it():
    program = (
        "import sys, sympy; del sympy.beta, sympy.ZZ_I, sympy.ImmutableSparseMatrix\n"
        "from sympy_hbn import loads, dumps, tower\n"
        "assert loads(dumps(sympy.sin(tower(6)))) == sympy.sin(tower(6))\n"
        "loads(sys.stdin.read())"
    )
    done = subprocess.run(
        [sys.executable, "-c", program],
        input=dumps(sympy.beta(x, y)),
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
    )
    assert "has no such class" in done.stderr
