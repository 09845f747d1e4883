"""One test that every kind of held factor passes, and the proof that a new kind is one file."""

import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import gmpy2
import pytest
import sympy

import sympy_hbn
from sympy_hbn import (
    Giant,
    compare,
    cross_check,
    digit_count,
    dumps,
    leading_digits,
    loads,
    parse,
    tower,
)
from sympy_hbn.exact import KINDS, SEQUENCES, as_integer

# Calls that are held, and can yet be written out. A sequence of one argument needs no entry.
SAMPLES = {
    "binomial": ["binomial(30001, 14000)"],
    "linrec": ["tribonacci(30001)", "linrec([0, 3, -1], [1, 5, -2], 30203)^2"],
}
# A tall kind is never held where it could be written out, so residues are its reference.
TALL = {"arrow": ["3^^^4", "(3^^^3)^^^3"], "iterate": ["iterate(2^x - 1, x, 3, 2^^6)"]}


def samples():
    return [
        text
        for kind in KINDS.values()
        if not kind.is_tall
        for text in SAMPLES.get(kind.name, [f"{kind.name}({n})" for n in (30001, 30203)])
    ]


@pytest.mark.parametrize("text", samples())
def test_a_held_factor_is_a_number(text):
    a = parse(text)
    written = as_integer(a._value)
    assert type(a) is Giant and a._value.kinds and parse(str(a)) == a
    assert hash(a + 1) == hash(written + 1) and a == int(written) != a + 1
    assert [a % m for m in (10**10, 10**9 + 7, 2**64)] == [
        int(written % m) for m in (10**10, 10**9 + 7, 2**64)
    ]
    assert compare(a, int(written) + 1) == -1 and a < tower(6) and (a + 1) ** 2 - a**2 == 2 * a + 1
    assert (digit_count(a), leading_digits(a)) == (len(str(written)), str(written)[:10])
    assert sympy.multiplicity(3, a) == gmpy2.remove(written, 3)[1]
    assert a.is_prime is None or not gmpy2.is_prime(written)
    assert loads(dumps(a)) == pickle.loads(pickle.dumps(a)) == a
    assert dumps(a).startswith(f"sympy_hbn {max(kind.since for kind in a._value.kinds)}\n")
    assert sympy.latex(a) and sympy.Poly(a * sympy.Symbol("x")).LC() == a


@pytest.mark.parametrize(
    "text", sorted({text for kind in KINDS.values() if kind.is_tall for text in TALL[kind.name]})
)
def test_a_tall_factor_is_a_number(text):
    a = parse(text)
    assert type(a) is Giant and a._value.kinds and parse(str(a)) == a != a + 1
    assert cross_check(f"({text}) mod 10^10").referees == ("residues",)
    assert hash(a + 1) == hash(a % (2**61 - 1) + 1)
    assert tower(100) < a < a + 1 and (a + 1) ** 2 - a**2 == 2 * a + 1 and not a.is_prime
    assert loads(dumps(a)) == pickle.loads(pickle.dumps(a)) == a
    assert dumps(a).startswith(f"sympy_hbn {max(kind.since for kind in a._value.kinds)}\n")
    assert sympy.latex(a) and sympy.Poly(a * sympy.Symbol("x")).LC() == a


@pytest.mark.parametrize("name", SEQUENCES)
def test_a_sequence_of_a_giant_is_a_number(name):
    a = parse(f"{name}({', '.join(['2^^6', '1000'][: SEQUENCES[name].arity])})")
    assert a > tower(6) and len({a, a + 1, parse(str(a))}) == 2 and loads(dumps(a)) == a


def test_a_new_kind_is_one_file(tmp_path):
    package = shutil.copytree(Path(sympy_hbn.__file__).parent, tmp_path / "sympy_hbn")
    shutil.copy(Path(__file__).with_name("pell.py.txt"), package / "exact" / "held" / "pell.py")
    program = f"""
import runpy, sympy
tests = runpy.run_path({__file__!r})
for text in "pell(30001)", "pell(30203)":
    tests["test_a_held_factor_is_a_number"](text)
tests["test_a_sequence_of_a_giant_is_a_number"]("pell")
parse = tests["parse"]
assert parse("pell(5)") == 29 and parse("pell(13339)").is_prime is None  # which is a prime
"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
