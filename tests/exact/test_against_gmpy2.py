"""With the thresholds shrunk, small powers are held, and gmpy2 can check every answer."""

import math
import operator
import pickle
from fractions import Fraction

import gmpy2
import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from sympy_hbn.exact import digits
from sympy_hbn.exact.arithmetic import powers, residues
from sympy_hbn.exact.divisibility import divisors, quotients
from sympy_hbn.exact.forms import Form, expand
from sympy_hbn.exact.number import Exact
from tests.thresholds import powers_held

BASES = [2, 3, 4, 5, 6, 7, 9, 10, 12, 15, 4099, 4099 * 4111, -2, -3]
small = st.integers(-30, 30)
exponents = st.one_of(
    st.integers(0, 40),
    st.integers(250, 260),
    st.tuples(st.just(operator.add), st.sampled_from([(pow, 3, 6), (pow, 7, 3)]), small),
)
held_powers = st.tuples(st.just(pow), st.sampled_from(BASES), exponents)


def trees(*operations):
    def extend(children):
        return st.one_of(
            st.tuples(st.sampled_from(operations), children, children),
            st.tuples(st.just(pow), children, st.sampled_from([2, 3, 30])).filter(_is_flat),
        )

    return st.recursive(held_powers | held_powers | small, extend, max_leaves=5)


def _is_flat(tree):
    return repr(tree).count("pow") <= 3


integers = trees(operator.add, operator.sub, operator.mul)
fractions = trees(operator.add, operator.sub, operator.mul, operator.truediv)


def evaluate(tree, kind):
    if isinstance(tree, int):
        return kind(tree)
    operation, a, b = tree[0], evaluate(tree[1], kind), evaluate(tree[2], kind)
    if operation is operator.truediv and not b:
        return a
    return operation(a, int(b) if operation is pow and kind is mpq else b)


def both(tree):
    return evaluate(tree, Exact), evaluate(tree, mpq)


def written(value):
    return expand.fraction(getattr(value, "_value", value))


@pytest.fixture(autouse=True, scope="module")
def _held():
    with powers_held():
        yield


def test_the_thresholds_hold_small_powers_and_exponents():
    value = (Exact(5) ** (Exact(3) ** 6))._value
    assert isinstance(value, Form) and value.depth == 1


@given(fractions)
def test_value_sign_hash_and_pickle(tree):
    ours, theirs = both(tree)
    assert written(ours) == theirs
    assert (ours > 0, ours < 0, bool(ours)) == (theirs > 0, theirs < 0, bool(theirs))
    assert hash(ours) == hash(Fraction(int(theirs.numerator), int(theirs.denominator)))
    assert written(pickle.loads(pickle.dumps(ours))) == theirs
    assert quotients.is_integer(ours._value) == (theirs.denominator == 1)


@given(fractions, fractions)
def test_order(first, second):
    (a, x), (b, y) = both(first), both(second)
    assert (a < b, a == b, a > b) == (x < y, x == y, x > y)


@given(fractions, st.integers(-1, 1))
def test_order_against_the_written_value(tree, nudge):
    ours, theirs = both(tree)
    assert (ours < theirs + nudge, ours == theirs + nudge) == (nudge > 0, nudge == 0)


@given(fractions, fractions)
def test_divmod(first, second):
    (a, x), (b, y) = both(first), both(second)
    if y:
        assert tuple(map(written, divmod(a, b))) == divmod(x, y)
        assert written(a % b) == x % y


@given(fractions)
def test_rounding(tree):
    ours, theirs = both(tree)
    theirs = Fraction(int(theirs.numerator), int(theirs.denominator))
    for rounded in (math.floor, math.ceil, math.trunc, round):
        assert written(rounded(ours)) == rounded(theirs)
    if abs(theirs) < 1e300:
        assert float(ours) == float(theirs)


@given(fractions, st.integers(1, 10**6) | st.sampled_from([2**20, 6**9, 10**10, 4099**2]))
def test_residues_through_exact_divisions(tree, modulus):
    ours, theirs = both(tree)
    whole = quotients.floor(ours._value)
    assert residues.residue(whole, mpz(modulus)) == math.floor(theirs) % modulus


@given(integers, st.sampled_from([2, 3, 4, 6, 10, 16]), st.integers(1, 30))
def test_digits(tree, base, wanted):
    ours, theirs = both(tree)
    text = abs(theirs.numerator).digits(base)
    assert written(digits.count(ours._value, mpz(base))) == len(text)
    assert digits.leading(ours._value, wanted, mpz(base)) == text[:wanted]
    assert digits.last(ours._value, wanted, mpz(base)) == text[-wanted:]


@given(integers, integers)
def test_gcd(first, second):
    (a, x), (b, y) = both(first), both(second)
    assert written(divisors.gcd(a._value, b._value)) == gmpy2.gcd(x.numerator, y.numerator)


@given(integers, st.integers(2, 4))
def test_roots(tree, degree):
    ours, theirs = both(tree)
    if theirs:
        outside, inside = powers.split_root(abs(ours)._value, mpz(degree))
        assert written(outside) ** degree * written(inside) == abs(theirs)
