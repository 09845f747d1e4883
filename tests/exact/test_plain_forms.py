"""The quick path for short sums of huge powers, against Python's integers and its own absence."""

import operator
from unittest import mock

from gmpy2 import mpz
from hypothesis import given, settings
from hypothesis import strategies as st

from sympy_hbn import compare, exact, power
from sympy_hbn.exact.forms import ring

TERMS = st.lists(
    st.tuples(st.integers(-30, 30), st.sampled_from([3, 5, 6, 15]), st.integers(0, 80)), max_size=3
)
SUMS = st.tuples(TERMS, st.integers(-5, 5))
OPERATIONS = st.lists(
    st.sampled_from([operator.add, operator.sub, operator.mul]), min_size=2, max_size=2
)


def combined(sums, operations, raised):
    a, b, c = (sum(c * raised(base, k) for c, base, k in terms) + rest for terms, rest in sums)
    return operations[1](operations[0](a, b), c), a


@settings(max_examples=150)
@given(st.tuples(SUMS, SUMS, SUMS), OPERATIONS, st.integers(2, 1000))
def test_against_integers(sums, operations, modulus):
    found, first = combined(sums, operations, lambda base, k: power(base, 25_000 + k))
    expected, other = combined(sums, operations, lambda base, k: mpz(base) ** (25_000 + k))
    assert int(found) == expected and compare(found, first) == (expected > other) - (
        expected < other
    )
    assert [found % m for m in (6 * modulus, modulus, 7)] == [
        int(expected % m) for m in (6 * modulus, modulus, 7)
    ]


@settings(max_examples=100)
@given(st.tuples(SUMS, SUMS, SUMS), OPERATIONS, st.integers(2, 1000))
def test_against_the_general_path(sums, operations, modulus):
    exponent = power(7, 10**20)
    found, first = combined(sums, operations, lambda base, k: power(base, exponent + k))
    with mock.patch.object(ring, "_plain_sum", lambda terms: None):
        expected, _ = combined(sums, operations, lambda base, k: power(base, exponent + k))
    assert str(found) == str(expected) and hash(found) == hash(expected)
    residue, _ = combined(sums, operations, lambda base, k: pow(base, 1000 + k, modulus))
    shifted, _ = combined(
        sums, operations, lambda base, k: power(base, 1000 + k + exponent * totient(modulus))
    )
    assert shifted % modulus == residue % modulus
    assert compare(found, first) == compare(found - first, 0)


def totient(n):
    return int(exact.totient(mpz(n)))


def test_which_forms_are_plain():
    a = power(3, 10**30)
    assert [
        exact.is_plain(v._value) for v in (a + 1, a * power(5, a), (a + 1) / 4, power(3, 9000))
    ] == [True, True, False, False]
