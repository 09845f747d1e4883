"""Proofs of primality for ``k * 2**n ± 1``, where a remainder costs no more than a shift."""

from __future__ import annotations

import itertools

import gmpy2
from gmpy2 import mpz

from .. import budget
from . import factoring
from .costs import power_steps
from .recurrences import lucas_pair

_SQUARING_SHARE = 0.36  # of a modular squaring, when the reduction is by shifts
_MAX_MULTIPLIER_BITS = 64  # dividing by a longer k is no longer cheap


def _special_form(number: mpz) -> tuple[mpz, int, int] | None:
    """k, n and a sign with ``number == k * 2**n + sign``, for an odd number and a short odd k."""
    sign = 1 if number % 4 == 1 else -1
    k, n = gmpy2.remove(number - sign, 2)
    return (k, n, sign) if k.bit_length() <= _MAX_MULTIPLIER_BITS < n else None


def is_prime(number: mpz) -> bool:
    """By the tests of Proth and of Lucas, Lehmer and Riesel; or else as `factoring.is_prime`.

    >>> from gmpy2 import mpz
    >>> is_prime(mpz(2) ** 521 - 1), is_prime(mpz(2) ** 523 - 1), is_prime(3 * mpz(2) ** 189 + 1)
    (True, False, True)
    """
    form = _special_form(number) if number > 1 else None
    if form is None or gmpy2.is_square(number):
        return factoring.is_prime(number)
    k, n, sign = form
    if factoring.has_trial_factor(number):
        return False
    budget.spend(n + _SQUARING_SHARE * power_steps(n, number))
    if sign > 0:  # a non-residue to the power (number - 1)/2 is -1 just if the number is prime
        base = next(a for a in itertools.count(3) if gmpy2.jacobi(a, number) < 1)
        term, less, rounds, wanted = gmpy2.powmod(base, k, number), 0, n - 1, number - 1
    else:  # Rödseth's starting value
        for p in itertools.count(3):
            symbols = gmpy2.jacobi(p - 2, number), gmpy2.jacobi(p + 2, number)
            if 0 in symbols:
                return False
            if symbols == (1, -1):
                break
        u, following = lucas_pair(mpz(p), mpz(1), k, number)
        term, less, rounds, wanted = 2 * following - p * u, 2, n - 2, mpz(0)
    for _ in range(rounds):
        high, low = gmpy2.f_divmod_2exp(term * term - less, n)
        times, high = divmod(high, k)  # and k * 2**n is congruent to -sign
        term = ((high << n) + low - sign * times) % number
    return bool(term == wanted)
