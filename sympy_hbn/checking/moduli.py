"""Arithmetic modulo an ordinary number for the residue referee, which trusts nobody else's.

Each function that may take long tells `spend` of its costs in advance, in rough microseconds.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator

import gmpy2
from gmpy2 import mpz

from .referee import OutOfReach

_SMALL_PRIMES = [n for n in range(2, 200) if gmpy2.is_prime(n)]
_RHO_ROUNDS = 30_000
_BATCH = 16  # factors that Python multiplies together between two reductions

Spend = Callable[[int], None]


def prime_powers(modulus: mpz, spend: Spend) -> Iterator[tuple[mpz, int]]:
    spend(20 + modulus.bit_length() // 50)
    candidates: list[mpz] = _SMALL_PRIMES[::-1]
    while modulus > 1:
        prime = candidates.pop() if candidates else _prime_factor(modulus, spend)
        modulus, count = gmpy2.remove(modulus, prime)
        if count:
            yield mpz(prime), count


def carmichael(modulus: mpz, spend: Spend) -> mpz:
    """The least exponent that takes every unit to 1."""
    result = mpz(1)
    for prime, count in prime_powers(modulus, spend):
        halved = prime == 2 and count > 2
        result = gmpy2.lcm(result, (prime - 1) * prime ** (count - 1 - halved))
    return result


def fibonacci_period(modulus: mpz, spend: Spend) -> mpz:
    """A multiple of the order of x modulo ``x**2 - x - 1``.

    Where that splits, x is a unit of the prime field. Where it does not, ``x**(p + 1)`` is the
    norm of x, -1. And the p-th power of what is 1 modulo ``p**k`` is 1 modulo ``p**(k + 1)``.
    """
    result = mpz(1)
    for prime, count in prime_powers(modulus, spend):
        period = 20 if prime == 5 else prime - 1 if prime % 5 in (1, 4) else 2 * (prime + 1)
        result = gmpy2.lcm(result, period * prime ** (count - 1))
    return result


def fibonacci_pair(index: mpz, modulus: mpz, spend: Spend) -> tuple[mpz, mpz]:
    """``F(index - 1)`` and ``F(index)``: the a and b of ``x**index = a + b*x``."""
    spend(index.bit_length() + 3 * power_work(index.bit_length(), modulus.bit_length()))
    a, b = mpz(1), mpz(0)
    for digit in index.digits(2):
        a, b = (a * a + b * b) % modulus, b * (2 * a + b) % modulus
        if digit == "1":
            a, b = b, (a + b) % modulus
    return a, b


def recurrence_period(order: int, modulus: mpz, spend: Spend) -> mpz:
    """A multiple of the period of every matrix of this size, whatever its eigenvalues are."""
    result = mpz(1)
    for prime, count in prime_powers(modulus, spend):
        spend(order**2)
        nilpotent = prime ** (count - 1 + order.bit_length())
        result = gmpy2.lcm(result, nilpotent, *(prime**j - 1 for j in range(1, order + 1)))
    return result


def recurrence_term(
    coefficients: list[mpz], start: list[mpz], index: mpz, modulus: mpz, spend: Spend
) -> mpz:
    """By Bostan and Mori's halving: the term is a coefficient of a quotient of polynomials."""
    d = len(start)
    spend(index.bit_length() * (10 + d * d // 3) * power_work(20, modulus.bit_length()))

    def times(a: list[mpz], b: list[mpz]) -> list[mpz]:
        found = [mpz(0)] * (len(a) + len(b))
        for (i, x), (j, y) in itertools.product(enumerate(a), enumerate(b)):
            found[i + j] += x * y
        return [c % modulus for c in found]

    below = [mpz(1), *(-c for c in coefficients)]
    above = times(start, below)[:d]
    while index:
        mirrored = [-c if k % 2 else c for k, c in enumerate(below)]
        above, below = (
            times(above, mirrored)[index % 2 :: 2][:d],
            times(below, mirrored)[::2][: d + 1],
        )
        index //= 2
    return above[0]


def falling_product(top: mpz, count: mpz, step: int, modulus: mpz, spend: Spend) -> mpz:
    """``top * (top - step) * ...`` with so many factors."""
    spend(count * (top.bit_length() + 12) * (16 + modulus.bit_length() // 64) // 5000)
    factors = range(int(top), int(top - step * count), -step)
    result = mpz(1)
    for start in range(0, count, _BATCH):
        result = result * math.prod(factors[start : start + _BATCH]) % modulus
    return result


def binomial_by_digits(n: mpz, k: mpz, prime: mpz, spend: Spend) -> mpz:
    """Lucas's theorem: the product of the binomials of the digits in base `prime`."""
    spend(n.bit_length() * (1 + n.bit_length() // 2000))
    pairs = []
    while k:
        (n, top), (k, bottom) = divmod(n, prime), divmod(k, prime)
        if bottom > top:
            return mpz(0)
        pairs.append((top, min(bottom, top - bottom)))
    result = mpz(1)
    for top, count in pairs:
        above, below = (falling_product(first, count, 1, prime, spend) for first in (top, count))
        result = result * above * gmpy2.invert(below, prime) % prime
    return result


def power_work(exponent_bits: int, modulus_bits: int) -> int:
    """Rough microseconds for one modular power."""
    return 1 + exponent_bits * (3 + modulus_bits // 64) ** 2 // 1000


def _prime_factor(n: mpz, spend: Spend) -> mpz:
    while True:
        spend(20 + 5 * power_work(n.bit_length(), n.bit_length()))
        if gmpy2.is_prime(n):
            return n
        n = _divisor(n, spend)


def _divisor(composite: mpz, spend: Spend) -> mpz:
    """A proper divisor, by Pollard's rho."""
    slow = fast = mpz(2)
    shift = 1
    for _ in range(_RHO_ROUNDS):
        spend(1 + power_work(20, composite.bit_length()))
        slow = (slow * slow + shift) % composite
        fast = ((fast * fast + shift) ** 2 + shift) % composite
        divisor = gmpy2.gcd(slow - fast, composite)
        if divisor == composite:
            slow = fast = mpz(2)
            shift += 1
        elif divisor > 1:
            return divisor
    raise OutOfReach
