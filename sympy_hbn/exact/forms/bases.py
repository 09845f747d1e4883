"""Splitting an ordinary number into the bases that a form may hold."""

from __future__ import annotations

import functools
import math

from gmpy2 import mpz

from ...ntheory import factoring
from .. import thresholds


def factors(natural: mpz) -> tuple[tuple[mpz, mpz], ...]:
    """Bases and their multiplicities: primes, and whatever a brief attempt cannot split."""
    if natural.bit_length() <= thresholds.FACTORED_BASE_BITS:
        return _cached_factors(natural)
    primes, rest = factoring.small_factors(natural)
    if rest > 1:
        primes[rest] = 1
    return tuple((base, mpz(count)) for base, count in primes.items())


@functools.lru_cache(maxsize=1024)
def _cached_factors(natural: mpz) -> tuple[tuple[mpz, mpz], ...]:
    primes, unfactored = factoring.factor(natural, thresholds.BASE_EFFORT)
    return tuple((base, mpz(count)) for base, count in (primes | unfactored).items())


def term_count(terms: int, exponent: int) -> int:
    """How many terms a power of a sum can have."""
    return math.comb(terms + int(exponent) - 1, int(exponent))
