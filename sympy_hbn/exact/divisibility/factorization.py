"""The primes of a product of powers, and the arithmetic functions that follow from them."""

from __future__ import annotations

import functools

import gmpy2
from gmpy2 import mpz

from ... import budget
from ...core.arithmetic import MPZ_0, MPZ_1, MPZ_2
from ...errors import UndecidedError
from ...limits import current
from ...ntheory import factoring
from ...ntheory.products import in_pairs
from .. import forms, order, thresholds
from ..arithmetic import powers
from ..forms import Base, HeldFactor, Value, expand, is_mpz, ring
from .primality import is_prime
from .valuations import exact_quotient


@budget.metered("this factorization")
def prime_factors(a: Value) -> dict[mpz, Value]:
    """The primes of a positive value in rising order, with their exponents of either sign.

    >>> from gmpy2 import mpz
    >>> from sympy_hbn.exact.arithmetic import powers
    >>> prime_factors(powers.power(mpz(12), mpz(10**6)))
    {mpz(2): mpz(2000000), mpz(3): mpz(1000000)}
    """
    found: dict[mpz, Value] = {}
    for base, exponent in powers.exponents(a).items():
        for prime, count in _primes_of_base(base).items():
            found[prime] = ring.add(found.get(prime, MPZ_0), ring.multiply(count, exponent))
    return {
        prime: order.resolved(found[prime]) for prime in sorted(found) if order.sign(found[prime])
    }


def _primes_of_base(base: Base) -> dict[mpz, Value]:
    if isinstance(base, HeldFactor):
        parts = base.unfolded(int(min(budget.left(), 1 << 30)) // thresholds.LISTING_STEPS) or []
        budget.spend(len(parts) * thresholds.LISTING_STEPS / 2)
        primes = {p: count for p, count in parts if is_mpz(p) and factoring.is_prime(p)}
        if parts and len(primes) == len(parts):
            return primes
        base = forms.held(base, MPZ_1)
    if not expand.fits(base, current().max_bits):
        raise UndecidedError(
            "this number is not a product of powers of numbers that can be factored"
        )
    number = expand.integer(base)
    if not is_mpz(base) and is_prime(base):
        return {number: MPZ_1}
    return {prime: mpz(count) for prime, count in factoring.prime_factors(number).items()}


@budget.metered("this totient")
def totient(a: Value) -> Value:
    """Euler's function of a positive integer."""
    primes = prime_factors(a)
    below = ring.multiply(a, _product([prime - 1 for prime in primes]))
    return exact_quotient(below, _product([*primes]))


@budget.metered("this totient")
def carmichael(a: Value) -> Value:
    """The least exponent that takes every unit modulo a positive integer to 1."""
    primes = prime_factors(a)
    exponents = {prime: ring.subtract(count, MPZ_1) for prime, count in primes.items()}
    if order.compare(primes.get(MPZ_2, MPZ_0), MPZ_2) > 0:
        exponents[MPZ_2] = ring.subtract(primes[MPZ_2], MPZ_2)
    rest = functools.reduce(gmpy2.lcm, (prime - 1 for prime in primes), MPZ_1)
    for prime, count in exponents.items():
        rest, times = gmpy2.remove(rest, prime)
        exponents[prime] = count if order.compare(count, mpz(times)) > 0 else mpz(times)
    return _product([rest, *(powers.power(*power) for power in exponents.items())])


@budget.metered("this sum over divisors")
def divisor_sigma(a: Value, degree: Value) -> Value:
    """The sum of a natural power of the divisors of a positive integer. For 0, their number."""
    sums = []
    for prime, count in prime_factors(a).items():
        length = ring.add(count, MPZ_1)
        if degree:
            ratio = powers.power(prime, degree)
            above = ring.subtract(powers.power(ratio, length), MPZ_1)
            length = exact_quotient(above, ring.subtract(ratio, MPZ_1))
        sums.append(length)
    return _product(sums)


def _product(values: list[Value]) -> Value:
    return in_pairs(ring.multiply, values or [MPZ_1])
