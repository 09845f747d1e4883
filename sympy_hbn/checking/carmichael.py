"""Carmichael's function for the residue referee, which trusts nobody else's."""

from __future__ import annotations

from collections.abc import Callable

import gmpy2
from gmpy2 import mpz

from .referee import OutOfReach

_SMALL_PRIMES = [n for n in range(2, 200) if gmpy2.is_prime(n)]
_RHO_ROUNDS = 30_000


def carmichael(modulus: mpz, spend: Callable[[int], None]) -> mpz:
    """The least exponent that takes every unit to 1. `spend` is told of each cost in advance."""
    result = mpz(1)
    candidates: list[mpz] = _SMALL_PRIMES[::-1]
    while modulus > 1:
        prime = candidates.pop() if candidates else _prime_factor(modulus, spend)
        modulus, count = gmpy2.remove(modulus, prime)
        if count:
            halved = prime == 2 and count > 2
            result = gmpy2.lcm(result, (prime - 1) * mpz(prime) ** (count - 1 - halved))
    return result


def power_work(exponent_bits: int, modulus_bits: int) -> int:
    """Rough microseconds for one modular power."""
    return 1 + exponent_bits * (3 + modulus_bits // 64) ** 2 // 1000


def _prime_factor(n: mpz, spend: Callable[[int], None]) -> mpz:
    while True:
        spend(20 + 5 * power_work(n.bit_length(), n.bit_length()))
        if gmpy2.is_prime(n):
            return n
        n = _divisor(n, spend)


def _divisor(composite: mpz, spend: Callable[[int], None]) -> mpz:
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
