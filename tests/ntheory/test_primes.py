"""Primality and factoring, against GMP and SymPy."""

import math

import gmpy2
import pytest
from gmpy2 import mpz
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import reduced_totient

from sympy_hbn import TooLargeError, limits
from sympy_hbn.ntheory import factoring, periods, primality


def test_numbers_next_to_a_multiple_of_a_power_of_two():
    numbers = [
        k * mpz(2) ** n + sign for k in (1, 3, 5, 9, 15) for n in range(60, 260) for sign in (1, -1)
    ]
    expected = [*map(gmpy2.is_prime, numbers)]
    assert [*map(primality.is_prime, numbers)] == expected and sum(expected) > 30


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(1, 10**11), st.integers(1, 3)), max_size=3))
def test_products_of_known_primes(parts):
    primes = {gmpy2.next_prime(start): count for start, count in parts}
    assert factoring.prime_factors(mpz(math.prod(p**k for p, k in primes.items()))) == primes


def test_a_long_number_with_many_primes():
    found = factoring.prime_factors(gmpy2.fac(9000))
    assert math.prod(p**k for p, k in found.items()) == gmpy2.fac(9000) and len(found) == 1117


@given(st.integers(1, 10**12) | st.integers(0, 70).map(lambda k: 2**k))
def test_carmichael(modulus):
    assert periods.period(mpz(modulus), math.inf) == int(reduced_totient(modulus))


def test_a_period_is_split_by_the_primes_that_gave_it():
    p, q = (  # p - 1 and q - 1 each have a prime of 40 digits
        next(p for k in range(2, 999, 2) if gmpy2.is_prime(p := k * gmpy2.next_prime(start) + 1))
        for start in (10**40, 7 * 10**40)
    )
    period = gmpy2.lcm(periods.carmichael(p), periods.carmichael(q))
    with limits(max_factoring=5000):
        assert math.prod(r**k for r, k in factoring.prime_factors(period).items()) == period


def test_a_refusal_names_the_limit_that_ended_the_search():
    hard = gmpy2.next_prime(10**30) * gmpy2.next_prime(10**31)
    with limits(max_factoring=5000), pytest.raises(TooLargeError, match="max_factoring=5000"):
        factoring.prime_factors(hard)
    with limits(max_work=5000), pytest.raises(TooLargeError, match="max_work=5000"):
        factoring.prime_factors(hard)
