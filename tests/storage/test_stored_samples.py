"""Files written by version 1, as text and as pickles, must open to the same values for good.

The files under `tests/data/stored-1` are never written again. A new kind of value gets new ones.
"""

import multiprocessing
import operator
import pickle
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from sympy import Function, I, Poly, Rational, S, Symbol, symbols

from sympy_hbn import HBN, QQ_HBN, ZZ_HBN, arrow, dumps, loads, power, tower

FOLDER = Path(__file__).parents[1] / "data" / "stored-1"
x, y = symbols("x y")
G = tower(6)
H = HBN(G)


def self_powers(count):
    value = HBN(256)
    for _ in range(count):
        value = value**value
    return value


VALUES = {
    "hbn": [HBN(0), HBN(-42), HBN(3) ** 100, 5 * H - 2**70, HBN(tower(12)) + 1, self_powers(8)],
    "exact": [HBN(2) / 3, H / 3, (H + 1) / (H - 1)],
    "giant": [
        *(G - 1, -1 / G, (G - 1) / 3, power(10, 10**100) + 7, (G + 1) ** G, 2 ** (3**G)),
        *(tower(5, 3), tower(10**9), arrow(3, 3, 3), arrow(3, 4, 3), arrow(3, arrow(3, 4, 3), 3)),
    ],
    "expression": [
        3**G * x + G / 3,
        sympy.Piecewise((sympy.sin(S.Pi * x), (x < G) & (y >= 0)), (sympy.Float(0.5), True)),
        Symbol("α", positive=True) * sympy.Dummy("d", dummy_index=7) + Function("f", real=True)(x),
        Symbol("A", commutative=False) * x,
        sympy.Interval(0, G) | sympy.FiniteSet(-1),
        sympy.Matrix([[G, 0], [Rational(1, 3), x]]),
        sympy.ImmutableMatrix([[G, 0]]),
        ({x: None}, True, 12, 0.5, "text", Fraction(1, 3)),
    ],
    "poly": [Poly(G * x**2 - y, x, y, domain=ZZ_HBN), Poly(x / G + 3**G, x, domain=QQ_HBN)],
    "poly-sympy": [
        *(Poly(3 * x + 1, x, domain=name) for name in ("ZZ", "QQ", "GF(5)", "RR", "CC", "EX")),
        *(Poly(I * x + 1, x, domain=name) for name in ("ZZ_I", "QQ_I")),
        *(Poly(y * x + 1, x, domain=name) for name in ("ZZ[y]", "QQ(y)")),
    ],
}


def assert_same(found, wanted):
    assert list(map(type, found)) == list(map(type, wanted))
    assert found == wanted


@pytest.mark.parametrize("name", VALUES)
def test_text_of_version_1(name):
    assert_same(loads((FOLDER / f"{name}.txt").read_text()), VALUES[name])


@pytest.mark.parametrize("name", ["hbn", "exact", "giant", "poly"])
def test_pickles_of_version_1(name):
    assert_same(pickle.loads((FOLDER / f"{name}.pickle").read_bytes()), VALUES[name])


def test_pickled_domains_of_version_1():
    ring, field = pickle.loads((FOLDER / "domains.pickle").read_bytes())
    assert ring is ZZ_HBN
    assert field is QQ_HBN


def test_a_pickled_expression_of_version_1():
    assert pickle.loads((FOLDER / "expression.pickle").read_bytes()) == VALUES["expression"][0]


class PublicNamesOnly(pickle.Unpickler):
    def find_class(self, module, name):
        assert module in ("sympy_hbn", "builtins"), f"the pickle names {module}.{name}"
        return super().find_class(module, name)


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_pickles_name_nothing_internal(protocol, tmp_path):
    numbers = VALUES["hbn"] + VALUES["exact"] + VALUES["giant"]
    (tmp_path / "numbers").write_bytes(pickle.dumps(numbers, protocol, fix_imports=False))
    with open(tmp_path / "numbers", "rb") as file:
        assert_same(PublicNamesOnly(file).load(), numbers)


@pytest.mark.parametrize("value", [H, H / 3, G], ids=lambda value: type(value).__name__)
def test_a_newer_pickle_is_refused(value):
    restore, (version, table) = value.__reduce_ex__(4)
    with pytest.raises(ValueError, match="upgrade"):
        restore(version + 3, table)


def test_tall_values_cross_between_processes():
    values = [HBN(tower(20_000)) + 1, tower(150, 3), H / 3, arrow(3, 4, 3) * x, *VALUES["poly"]]
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        assert_same(list(pool.map(operator.neg, values)), [-value for value in values])
        assert pool.submit(loads, dumps(values[1:])).result() == values[1:]
