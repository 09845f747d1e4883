"""Factorials modulo a number, against GMP's factorials written out."""

from unittest import mock

import gmpy2
import pytest
from gmpy2 import mpz
from hypothesis import given, settings
from hypothesis import strategies as st

from sympy_hbn import TooLargeError, limits
from sympy_hbn.ntheory import products
from sympy_hbn.ntheory.factorials import factorial_residue, factorial_unit, legendre

primes = st.sampled_from([2, 2, 3, 5, 7, 31, 257, 1009]).map(mpz)


@settings(max_examples=120)
@given(st.integers(0, 4000).map(mpz), primes, st.integers(0, 40))
def test_unit_and_multiplicity(n, p, k):
    unit, times = gmpy2.remove(gmpy2.fac(n), p)
    with limits(max_bits=1, max_work=10**7), mock.patch.object(products, "_PLAIN_COUNT", 20):
        assert (factorial_unit(n, p, k), legendre(n, p)) == (unit % p**k, times)


@given(st.integers(0, 3000).map(mpz), st.integers(1, 10**30), primes, st.integers(0, 3000))
def test_residue(n, cofactor, p, k):
    modulus = cofactor * p ** (k // p)
    with mock.patch.object(products, "_PLAIN_COUNT", 20):
        assert factorial_residue(n, modulus) == gmpy2.fac(n) % modulus


@pytest.mark.parametrize(("p", "k"), [(2, 200), (3, 12), (5, 30), (1009, 3)])
def test_a_long_argument_agrees_with_its_neighbour(p, k):
    n, p = mpz(10) ** 100, mpz(p)
    step = gmpy2.remove(n, p)[0]
    assert factorial_unit(n, p, k) == factorial_unit(n - 1, p, k) * step % p**k


def test_known_values():
    assert legendre(mpz(10) ** 100, mpz(5)) == 25 * 10**98 - 18
    n = mpz(7) ** 3000 + 5
    assert legendre(n, mpz(7)) == (n - 6) // 6
    p = mpz(10**9 + 7)  # by Wilson, the half-way factorial squares to 1
    assert factorial_residue(p // 2, p) ** 2 % p == 1


def test_a_long_product_is_refused():
    with pytest.raises(TooLargeError, match="max_work"):
        factorial_residue(mpz(10**18), mpz(2**61 - 1))
