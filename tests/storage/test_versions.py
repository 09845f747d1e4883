"""Version 2 is for the values that need it, and its samples must open for good."""

import pickle
from pathlib import Path

import pytest
import sympy

from sympy_hbn import Giant, dumps, loads, sequences, tower
from sympy_hbn.storage import value_rows, versions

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
SAMPLES = {"sequences": SEQUENCES}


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


def test_what_no_longer_holds_one_is_version_1():
    for value in (sequences.factorial(G + 1) / sequences.factorial(G), G + F - F):
        assert dumps(value).startswith("sympy_hbn 1\n")
        assert value.__reduce_ex__(4)[1][0] == 1


def test_every_row_for_numbers_belongs_to_a_version():
    first = {"int", "bits", "sum", "product", "quotient", "power", "arrow"}
    assert first.union(*versions.NEW_ROWS.values()) >= value_rows.KINDS
