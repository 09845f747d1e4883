"""Carmichael's function, after which modular powers repeat."""

from __future__ import annotations

import functools

import gmpy2
from gmpy2 import mpz

from .. import budget
from ..limits import current
from . import factoring
from .costs import power_steps as power_steps

_CACHED_BITS = 4096  # keeps the cache bounded in bytes too
# A long modulus brings steps of its own, so that 10,000 last digits are within the defaults.
_LONG_BITS, _LONG_STEPS = 2048, 3_500_000


def period(modulus: mpz, exponent_bits: float) -> mpz | None:
    """Carmichael's function of the modulus; or None, if the exponent is better written out.

    `exponent_bits` is the length of the exponents in question, added up.
    """
    if modulus.bit_length() > _LONG_BITS:
        budget.admit(_LONG_STEPS)
    if exponent_bits > current().max_bits:
        return carmichael(modulus)
    steps = power_steps(exponent_bits, modulus)
    if steps > budget.left():
        return carmichael(modulus)
    if exponent_bits <= 4 * modulus.bit_length() + 256:
        return None
    # It gets no more than the power would take, and leaves enough for that.
    return budget.shortcut(carmichael, modulus, steps=min(steps, budget.left() - steps))


def carmichael(modulus: mpz) -> mpz:
    """The least exponent that takes every unit to 1."""
    if modulus.bit_count() == 1:  # most chains of periods end in powers of two
        return modulus >> (2 if modulus > 4 else modulus > 1)
    find = _cached_carmichael if modulus.bit_length() <= _CACHED_BITS else _carmichael
    return find(modulus, current().max_factoring)


def _carmichael(modulus: mpz, _effort: int) -> mpz:
    found = mpz(1)
    for prime, count in factoring.prime_factors(modulus).items():
        if prime > factoring.TRIAL_BOUND:
            factoring.expect_divisors(prime - 1, prime if count > 1 else mpz(1))
        part = (prime - 1) * prime ** (count - 1 - (prime == 2 and count > 2))
        found = part if found == 1 else gmpy2.lcm(found, part)
    return found


_cached_carmichael = functools.lru_cache(maxsize=4096)(_carmichael)


def coprime_part(modulus: mpz, base: mpz) -> mpz:
    """The largest divisor of the modulus that shares no prime with the base."""
    shared = gmpy2.gcd(modulus, base)
    while shared > 1:
        modulus = gmpy2.remove(modulus, shared)[0]
        shared = gmpy2.gcd(modulus, shared)
    return modulus


def chinese(a: mpz, modulus: mpz, b: mpz, other: mpz) -> tuple[mpz, mpz]:
    """A number that is a modulo one and b modulo the other of two coprimes, and their product."""
    return a + (b - a) * gmpy2.invert(modulus, other) % other * modulus, modulus * other


def large_power(base: mpz, reduced_exponent: mpz, modulus: mpz, coprime: mpz) -> mpz:
    """A power whose exponent exceeds the modulus's length, and is known modulo its period.

    It is 0 modulo the primes that the base shares, and periodic modulo the `coprime` part.
    """
    if coprime == 1:
        return mpz(0)
    shared = modulus // coprime
    raised = gmpy2.powmod(base, reduced_exponent, coprime)
    return raised if shared == 1 else chinese(mpz(0), shared, raised, coprime)[0]


def plan_power(base: mpz, exponent_bits: float, modulus: mpz) -> tuple[mpz, mpz | None]:
    """Pay for a `large_power`, and give its `coprime` and the modulus to reduce its exponent by.

    That is None if the exponent is better written out.
    """
    coprime = coprime_part(modulus, base)
    if base % coprime == 1 % coprime:
        return coprime, mpz(1)
    # The whole modulus if that is as easy, so that all bases of a level ask the same of the next.
    found = period(modulus if _is_smooth(modulus // coprime) else coprime, exponent_bits)
    budget.spend(power_steps(found.bit_length() if found else exponent_bits, coprime))
    return coprime, found


def _is_smooth(number: mpz) -> bool:
    if number.bit_length() > _CACHED_BITS:
        return False
    return bool(number == 1 or factoring.small_factors(number)[1] == 1)
