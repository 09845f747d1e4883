"""Lucas sequences modulo a number, against the recurrence itself."""

import gmpy2
from gmpy2 import mpz
from hypothesis import given, settings
from hypothesis import strategies as st

from sympy_hbn.ntheory.recurrences import (
    fibonacci_pair,
    fibonacci_valuation,
    lucas_pair,
    lucas_period,
    pisano,
)

small = st.integers(-12, 12).map(mpz)
moduli = st.builds(lambda a, b, k: mpz(a * b**k), st.integers(1, 999), *[st.integers(1, 12)] * 2)


@settings(max_examples=120)
@given(small, small, st.integers(0, 99), moduli)
def test_terms_and_period(p, q, n, modulus):
    u, following = 0, 1
    for _ in range(n):
        u, following = following, p * following - q * u
    assert lucas_pair(p, q, mpz(n), modulus) == (u % modulus, following % modulus)
    start = mpz(0 if gmpy2.gcd(q, modulus) == 1 else 2 * modulus.bit_length())
    later = start + lucas_period(p, q, modulus)
    assert lucas_pair(p, q, start, modulus) == lucas_pair(p, q, later, modulus)


@given(st.integers(0, 999), moduli)
def test_fibonacci(n, modulus):
    assert fibonacci_pair(n + pisano(modulus), modulus)[0] == gmpy2.fib(n) % modulus


def test_valuations():
    for prime in map(mpz, (2, 3, 5, 7, 11, 13, 47)):
        for n in range(1, 800):
            count, lifted = fibonacci_valuation(prime, mpz(n).__mod__)
            count += lifted * gmpy2.remove(n, prime)[1]
            assert count == gmpy2.remove(gmpy2.fib(n), prime)[1]
