"""A later version is for the values that need it, and its samples must open for good."""

import pickle
from pathlib import Path

import pytest
import sympy
from sympy import E, pi

from sympy_hbn import (
    Giant,
    ParseError,
    ackermann,
    arrow,
    digit_count,
    dumps,
    iterate,
    loads,
    power,
    sequences,
    slog,
    tower,
)
from sympy_hbn.storage import value_rows, versions

from .test_stored_hostile import signed

FOLDER = Path(__file__).parents[1] / "data" / "stored-2"
x = sympy.Symbol("x")
G = tower(6)
F = sequences.factorial(10**12)

# The samples are never written again. A new kind of value gets new ones.
SEQUENCES = [
    *(F, (F + 1) / 3, 2**F - F**2, sequences.factorial(F), sequences.factorial(10**6)),
    *(
        sequences.factorial2(G + 1),
        sequences.binomial(10**12, 10**11),
        sequences.binomial(2 * G, G),
    ),
    *(sequences.fibonacci(G), sequences.lucas(sequences.fibonacci(2**857)), tower(F, 3)),
]
SKEWES = power(E, power(E, power(E, 79)))
REALS = [
    *(SKEWES, tower(30, E), tower(30, sympy.Rational(3, 2)) * x - 1, power(pi, SKEWES + 1)),
    *(sympy.floor(SKEWES), sympy.ceiling(SKEWES / 3), power(E, -power(pi, 3 * tower(7, E)))),
]
SAMPLES = {"sequences": SEQUENCES, "reals": REALS}
ITERATES = [
    *(iterate(sympy.Lambda(x, (3**x + 1) / 2), 5, G), tower(G, tower(G)), tower(G, E)),
    *(tower(3, x), arrow(2, 3, x), ackermann(3, x), slog(G), iterate(sympy.Lambda(x, 2**x), 3, x)),
]
RECURRENCES = [
    *(sequences.tribonacci(G), sequences.linrec([2, 1], [0, 1], 10**12) / 3, sympy.tribonacci(x)),
    *(sequences.linrec([1, -2], [0, 1], G), sequences.linrec([2, 1], [0, 1], x)),
]


@pytest.mark.parametrize(("name", "values"), [("iterates", ITERATES), ("recurrences", RECURRENCES)])
def test_the_samples_of_version_3(name, values):
    folder = FOLDER.with_name("stored-3")
    assert loads((folder / f"{name}.txt").read_text()) == values
    assert pickle.loads((folder / f"{name}.pickle").read_bytes()) == values
    assert all(dumps(value).startswith("sympy_hbn 3\n") for value in values)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_samples_open(name):
    assert loads((FOLDER / f"{name}.txt").read_text()) == SAMPLES[name]
    assert pickle.loads((FOLDER / f"{name}.pickle").read_bytes()) == SAMPLES[name]


@pytest.mark.parametrize("value", SEQUENCES, ids=range(len(SEQUENCES)))
def test_a_sequence_needs_version_2(value):
    assert dumps(value * x).startswith("sympy_hbn 2\n")
    assert value.__reduce_ex__(4)[1][0] == 2
    copies = [loads(dumps(value)), pickle.loads(pickle.dumps(value))]
    copies.append(eval(sympy.srepr(value), {"Giant": Giant}))
    assert [(copy, hash(copy)) for copy in copies] == [(value, hash(value))] * 3


@pytest.mark.parametrize("value", REALS, ids=range(len(REALS)))
def test_a_real_tower_needs_version_2(value):
    assert dumps(value).startswith("sympy_hbn 2\n")
    assert loads(dumps(value)) == value == pickle.loads(pickle.dumps(value))


def test_other_reals_do_not():
    values = [digit_count(tower(7)), sympy.floor(G * pi), sympy.sqrt(G + 1), power(pi, 100)]
    assert dumps(values).startswith("sympy_hbn 1\n")
    assert loads(dumps(values)) == values


def test_real_towers_nest_to_any_depth():
    value = SKEWES
    for level in range(300):
        value = power(pi if level % 2 else E, value)
    assert loads(dumps(value)) is value


@pytest.mark.parametrize(
    "rows",
    [
        ["Integer -2", "Pi", "RealTower 1 3 2"],
        ["Pi", "Integer -2", "RealTower 1 0 2"],
        ["Pi", "ImaginaryUnit", "RealTower 1 1 2"],
        ["Pi", 'Symbol "x"', "RealTower 1 1 2"],
        ["Pi", "RealTower 1 -1 1"],
        ["Pi", "py.None", "RealTower 1 1 2"],
        ["int -1", "held.factorial 1", "Giant 2"],
        ["int 1", "int 2", "quotient 1 2", "held.fibonacci 3", "Giant 4"],
    ],
)
def test_a_row_cannot_make_a_value_that_breaks_its_rules(rows):
    with pytest.raises(ParseError, match="malformed"):
        loads(signed(*rows, version=2))


def test_what_no_longer_holds_one_is_version_1():
    for value in (sequences.factorial(G + 1) / sequences.factorial(G), G + F - F):
        assert dumps(value).startswith("sympy_hbn 1\n")
        assert value.__reduce_ex__(4)[1][0] == 1


def test_every_row_for_numbers_belongs_to_a_version():
    first = {"int", "bits", "sum", "product", "quotient", "power", "arrow"}
    assert first.union(versions.SINCE) >= value_rows.KINDS
