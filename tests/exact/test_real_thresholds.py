"""Values just long enough to be giants, with no threshold shrunk, against Python's integers."""

import math
from fractions import Fraction

import pytest
from gmpy2 import mpz
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, floor, sympify

from sympy_hbn import HBN, compare, leading_digits, limits, materialize, power
from sympy_hbn.exact.divisibility import divisors
from sympy_hbn.exact.forms import expand
from sympy_hbn.symbolic.giant import value_of

P, Q = 2**89 - 1, 2**107 - 1
BASES = [2, 3, 6, 7, 15, -3, 4099 * 4111, P, P * Q, 2**3000 + 1, 2**15000 - 1]


def written(integer):
    return sympify(HBN(integer))


@st.composite
def sums(draw):
    """A giant and its value."""
    ours, theirs = sympify(0), mpz(0)
    for base in draw(st.lists(st.sampled_from(BASES), min_size=1, max_size=3)):
        exponent = draw(st.sampled_from([15_000, 40_000, 70_000])) // base.bit_length() + 1
        factor = draw(st.sampled_from([1, -1, 7, P]))
        ours, theirs = (
            ours + factor * power(base, exponent),
            theirs + factor * mpz(base) ** exponent,
        )
    return ours, theirs


@settings(max_examples=25)
@given(sums(), sums())
def test_division_and_gcd(first, second):
    (a, x), (b, y) = first, second
    if y:
        assert [int(part) for part in divmod(a, b)] == list(divmod(x, y))
    assert expand.integer(divisors.gcd(value_of(a), value_of(b))) == math.gcd(x, y)


@settings(max_examples=25)
@given(sums(), st.integers(-1, 1))
def test_a_short_result_is_no_giant(pair, nudge):
    ours, theirs = pair
    assert ours - written(theirs + nudge) == -nudge
    assert compare(ours, written(theirs + nudge)) == -nudge
    assert not theirs or ours / written(7 * theirs) == Rational(1, 7)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (lambda: (power(3, 9000) - 1) / (3**500 - 1), (3**9000 - 1) // (3**500 - 1)),
        (lambda: power(P * Q, 100) / P**100, Q**100),
        (lambda: power(3, 8880) - written(3**8880 >> 13_999 << 13_999), 3**8880 % 2**13_999),
    ],
    ids=["quotient", "composite base", "cancellation"],
)
def test_a_result_just_short_enough_is_an_integer(ours, theirs):
    assert ours().is_Integer and ours() == theirs


def test_a_quotient_by_a_long_written_number():
    divisor = 7**30_000 + 2
    assert int(floor((power(3, 90_000) + 1) / written(divisor))) == (3**90_000 + 1) // divisor
    assert int(floor(power(Rational(3, 2), 10**5))) == math.floor(Fraction(3, 2) ** 10**5)


def test_a_shared_coefficient_is_taken_out_with_a_positive_sign():
    base = (power(2, 70_000) - 1) * (power(3, 9000) - power(5, 6100))
    assert materialize(abs(base) ** 25 % P) == pow(abs(int(base)), 25, P)


def test_more_digits_than_the_precision_holds():
    assert leading_digits(power(3, 700_000), 90_000) == (mpz(3) ** 700_000).digits()[:90_000]


def test_a_remainder_too_costly_by_powers_is_taken_from_the_written_number():
    with limits(max_factoring=1):
        assert power(3, 50_000) % (7**4000 + 2) == pow(3, 50_000, 7**4000 + 2)
