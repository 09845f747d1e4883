"""An unevaluated floor may be zero, or equal to another, and no answer assumes otherwise."""

import pytest
from sympy import (
    Eq,
    Matrix,
    Symbol,
    ceiling,
    floor,
    gcd,
    integrate,
    limit,
    pi,
    residue,
    series,
    sin,
    solve,
    solveset,
)

from sympy_hbn import UndecidedError, tower
from sympy_hbn.sequences import linrec

x, G = Symbol("x"), tower(6)
below, above = floor(G * pi), ceiling(G * pi)
bit = floor(sin(tower(7)))  # 0 or -1, and nobody knows which


def test_a_floor_and_a_ceiling_differ_by_one():
    assert Eq(above, below + 1) == Eq(floor(-G * pi), -above) == True  # noqa: E712
    assert Matrix([[below, above - 1], [1, 1]]).rank() == 1


@pytest.mark.parametrize(
    "question",
    [
        lambda: residue(1 / (x - bit), x, 0),
        lambda: limit(x / (x - bit), x, 0),
        lambda: series(1 / (x - bit), x, 0, 2),
        lambda: solve(bit * x - 1, x),
        lambda: solveset(bit * x - 1, x),
        lambda: solve((above - below - 1) * x - 1, x),
        lambda: gcd(x, x + bit),
        lambda: gcd(x + below, x + above - 1),
    ],
)
def test_an_answer_that_needs_a_nonzero_number_is_refused(question):
    with pytest.raises(UndecidedError, match="unevaluated number"):
        question()


def test_other_answers_are_given():
    wave = linrec([1, -2], [0, 1], G)
    assert limit(x + bit, x, 0) == bit
    assert integrate(2 * bit * x, x) == bit * x**2
    assert solve(below * x - 1, x) == [1 / below]
    assert solve(wave * x - 1, x) == [1 / wave]
    assert gcd(x + below, x + 3) == gcd(x + wave, x + 3) == gcd(sin(x) + below, x) == 1
    assert gcd(x**2 - below**2, x - below) == x - below
