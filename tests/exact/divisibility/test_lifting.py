"""Valuations of ``x**n ± y**n`` that no remainder can find, by lifting the exponent."""

import gmpy2
import pytest
from sympy import legendre_symbol, multiplicity, primerange

from sympy_hbn import power, tower

G = tower(6)
PAIRS = [(4, 1), (7, 1), (5, 2), (11, 5), (7, 3), (17, 1), (13, 7), (5, 1), (3, 1)]


def count(prime, n):
    return gmpy2.remove(n, prime)[1]


@pytest.mark.parametrize(("x", "y"), PAIRS)
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("prime", [2, 3])
def test_an_exponent_with_a_giant_power_of_the_prime(x, y, sign, prime):
    """From the third raising on, each adds the same count, which small exponents show."""
    third, fourth = (count(prime, x**prime**k + sign * y**prime**k) for k in (3, 4))
    n = power(prime, G)
    expected = third + (fourth - third) * (G - 3)
    assert multiplicity(prime, power(x, n) + sign * power(y, n)) == expected


@pytest.mark.parametrize("sign", [1, -1])
def test_an_exponent_prime_to_the_prime_adds_nothing(sign):
    """The base is so near 1 that the first remainders are all 0."""
    base = 3**500 * 2 + 1
    assert multiplicity(3, power(base, G + 1) + sign) == count(3, base**5 + sign)


@pytest.mark.parametrize("prime", list(primerange(3, 40)))
def test_legendre_symbols_follow_eulers_criterion(prime):
    n = 3**G + G + 1
    residue = int(n % prime)
    assert legendre_symbol(n, prime) % prime == pow(residue, prime // 2, prime)
