"""Deferred steps give what the same steps give on integers, and on forms."""

import math
import operator
from fractions import Fraction
from unittest import mock

import pytest
from gmpy2 import mpz
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational, S

from sympy_hbn import Giant, TooLargeError, limits, materialize, power, tower
from sympy_hbn.exact import deferred
from sympy_hbn.exact.arithmetic import residues
from sympy_hbn.exact.held import tower as towers
from sympy_hbn.symbolic.giant import to_sympy
from tests.benchmarks.references import tall_tower_mod

nonzero = st.integers(-12, 12).filter(bool)
operands = nonzero | st.builds(Fraction, nonzero, st.integers(1, 9)) | st.just(3**2500)
STEPS = [operator.add, operator.sub, operator.mul, operator.truediv, operator.floordiv]
STEPS += [lambda a, b: b - a, lambda a, b: b * -a, lambda a, b: divmod(a, b)[0]]
steps = st.lists(st.tuples(st.sampled_from(STEPS), operands), max_size=5)


def both(base, exponent, walk):
    ours, theirs = power(base, exponent), Fraction(base**exponent)
    for step, operand in walk:
        ours, theirs = step(ours, S(operand)), Fraction(step(theirs, operand))
    return ours, theirs


@given(st.sampled_from([3, 4, 6, 10]), steps, steps, st.integers(0, 3), nonzero)
def test_steps_agree_with_fractions(base, first, second, gap, modulus):
    (a, x), (b, y) = both(base, 40_000, first), both(base, 40_000 + gap, second)
    assert a % modulus == Rational(x % modulus)
    assert (a < b, a >= b, a > modulus) == (x < y, x >= y, x > modulus)
    assert materialize(a - b) == Rational(x - y) and materialize(b + a) == Rational(x + y)
    assert a.is_integer == (x.denominator == 1) and hash(a) == hash(x)


def test_small_steps_build_no_form():
    value = power(3, power(3, 10**30))
    with mock.patch.object(deferred.Core, "opened", side_effect=AssertionError):
        for step in range(50):
            quotient, remainder = divmod(3 * value + step, 4)
            value = (power(5, quotient + remainder) - 1) / 4
            assert isinstance(value, Giant) and value > 7 and value != 0
        assert tower(100, 7) % 10**10 == tall_tower_mod(7, 10**10)


def climb(levels, base, k, denominator):
    value, seen = power(base, 10**30) - 1, []
    for _ in range(levels):
        remainder = value % k
        value = (7 * power(base, (value - remainder) / k) + 5) // denominator
        seen.append(value)
    return seen


@given(st.integers(2, 12), st.integers(2, 9), st.integers(1, 9), st.integers(2, 10**12))
def test_remainders_through_levels_agree_with_the_forms(base, k, denominator, modulus):
    for value in climb(7, base + 1, k, denominator)[::3]:
        assert value % modulus == int(residues.residue(value._value, mpz(modulus)))


def test_remainders_through_n_levels_take_about_n_log_n_visits():
    with mock.patch.object(deferred, "powmod", wraps=deferred.powmod) as visit:
        climb(256, 4, 3, 3)
    assert 256 < visit.call_count < 256 * math.log2(256) * 1.5


def test_a_deferred_value_is_the_value_that_is_built():
    assert tower(30, 6)._value is towers.tower(mpz(30), mpz(6))
    assert power(6, tower(29, 6)) == tower(30, 6) == to_sympy(towers.tower(mpz(30), mpz(6)))
    with limits(max_height=20), pytest.raises(TooLargeError, match="max_height"):
        climb(30, 4, 3, 3)


def test_only_a_natural_exponent_is_deferred():
    n = power(3, 10**30)
    assert power(5, -n) < 1 and power(5, -n) * power(5, n) == 1
    assert power(5, n / 2) ** 2 == power(5, n) and not isinstance(power(5, n / 2), Giant)


def test_powers_whose_exponents_differ_by_a_giant_are_not_taken_for_neighbours():
    n = power(3, 10**30)
    assert power(5, 2 * n) > power(5, n + 7) and power(5, 2 * n) - power(5, n) > n
