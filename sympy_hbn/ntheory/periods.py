"""Modular powers: what they cost, and Carmichael's function, after which they repeat."""

from __future__ import annotations

import functools

import gmpy2
from gmpy2 import mpz

from .. import budget
from ..limits import current, exceeded
from .factoring import factor, squaring_cost

_SQUARINGS_PER_STEP = 500  # of word-sized numbers, inside GMP
_CACHED_BITS = 4096  # keeps the cache bounded in bytes too


def power_steps(exponent_bits: float, modulus: mpz) -> float:
    """The cost of modular powers whose exponents have this many bits in all."""
    return exponent_bits * squaring_cost(modulus) / _SQUARINGS_PER_STEP


def period(modulus: mpz, exponent_bits: float) -> mpz | None:
    """Carmichael's function of the modulus; or None, if the exponent is better written out.

    `exponent_bits` is the length of the exponents in question, added up.
    """
    writable = exponent_bits <= current().max_bits
    writable = writable and power_steps(exponent_bits, modulus) <= min(budget.left(), 1e7)
    if writable and exponent_bits <= 4 * modulus.bit_length() + 256:
        return None
    carmichael = _cached_carmichael if modulus.bit_length() <= _CACHED_BITS else _carmichael
    found = carmichael(modulus, 0 if writable else current().max_factoring)
    if found is None and not writable:
        what = f"the effort to factor a modulus of {modulus.bit_length()} bits"
        raise exceeded("max_factoring", what, "work modulo its factors")
    return found


def _carmichael(modulus: mpz, steps: int) -> mpz | None:
    primes, unfactored = factor(modulus, steps)
    if unfactored:
        return None
    found = mpz(1)
    for prime, count in primes.items():
        found = gmpy2.lcm(found, (prime - 1) * prime ** (count - 1 - (prime == 2 and count > 2)))
    return found


_cached_carmichael = functools.lru_cache(maxsize=4096)(_carmichael)


def coprime_part(modulus: mpz, base: mpz) -> mpz:
    """The largest divisor of the modulus that shares no prime with the base."""
    shared = gmpy2.gcd(modulus, base)
    while shared > 1:
        modulus = gmpy2.remove(modulus, shared)[0]
        shared = gmpy2.gcd(modulus, shared)
    return modulus


def large_power(base: mpz, reduced_exponent: mpz, modulus: mpz, coprime: mpz) -> mpz:
    """A power whose exponent exceeds the modulus's length, and is known modulo its period.

    It is 0 modulo the primes that the base shares, and periodic modulo the `coprime` part.
    """
    if coprime == 1:
        return mpz(0)
    shared = modulus // coprime
    raised = gmpy2.powmod(base, reduced_exponent, coprime)
    return raised if shared == 1 else raised * gmpy2.invert(shared, coprime) % coprime * shared
