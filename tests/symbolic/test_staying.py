"""What cannot be evaluated about a sequence of a giant stays a call, and its pickle opens."""

import pickle

import pytest
from sympy import (
    Float,
    Matrix,
    Mod,
    Symbol,
    binomial,
    factor,
    factorial,
    floor,
    log,
    nextprime,
    oo,
    solve,
    tribonacci,
)

from sympy_hbn import TooLargeError, UndecidedError, limits, parse, tower

x = Symbol("x")
G = tower(6)
B = binomial(2 * G, G)


def test_a_remainder_of_a_sequence_stays():
    assert Mod(factorial(G), G + 1).args == (factorial(G), G + 1) == (factorial(G) % (G + 1)).args
    assert divmod(B, 3**20) == (B // 3**20, B % 3**20)
    assert isinstance(B // 3**20, floor) and (B % 3**20).is_integer


def test_it_stays_in_a_text_and_for_a_recurrence():
    assert parse("(2^^6)! mod (2^^6 + 1)") == Mod(factorial(G), G + 1)
    quotient = factorial(G) // (G + 1)
    assert parse("(2^^6)! // (2^^6 + 1)") == parse("floor((2^^6)!/(2^^6 + 1))") == quotient
    assert (tribonacci(G) % (G + 1)).args == (tribonacci(G), G + 1)


def test_any_other_remainder_is_refused_and_its_pickle_opens_all_the_same():
    with pytest.raises((TooLargeError, UndecidedError)):
        Mod(3**G, G + 1)
    call = Mod(3**G, G + 1, evaluate=False)
    assert pickle.loads(pickle.dumps(call)) == call
    with limits(max_factoring=1):
        call = Mod(tower(7), nextprime(10**40) * nextprime(10**41), evaluate=False)
        assert pickle.loads(pickle.dumps([call])) == [call]


def test_a_shortcut_that_fails_falls_through():
    assert len(solve(x**2 - B)) == 2
    assert Matrix([[B, 1], [1, G]]).rank() == 2
    assert factor(x**2 - B**2) == (x - B) * (x + B)


def test_a_float_beside_a_giant_is_rounded_exactly():
    assert round(G + 1 + Float(1e17)) - G == 10**17 + 1


def test_an_infinite_exponent():
    assert G**-oo == 0 and (1 / G) ** -oo == oo
    assert solve(G**x > 97, x) == (log(97) / log(G) < x)
