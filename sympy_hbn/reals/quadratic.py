"""Remainders of floors such as ``floor((3 + sqrt(5))**n)``, for any n.

If a is a quadratic integer and b its conjugate, then ``c*a**n + d*b**n`` follows a Lucas sequence
for conjugate c and d. With ``abs(b) < 1`` the second term only says which way the first rounds.
"""

from __future__ import annotations

import math

from gmpy2 import mpq, mpz

from .. import budget, exact
from ..exact import Value, residue
from ..ntheory import recurrences
from . import algebra, functions
from .algebra import MONOMIAL_1, REAL_1, Real
from .coefficients import MPQ_0, is_short
from .decisions import sign


def _conjugate(x: Real) -> Real:
    rational = algebra.constant(x.terms.get(MONOMIAL_1, MPQ_0))
    return rational + rational - x


@budget.metered("this remainder")
def floor_residue(factor: Real, base: Real, n: Value, offset: mpq, modulus: mpz) -> mpz | None:
    """``floor(factor * base**n + offset) % modulus`` for a natural n, if the rule applies."""
    other, partner = _conjugate(base), _conjugate(factor)
    symmetric = base + other, base * other, factor + partner, factor * base + partner * other
    rationals = [c for c in map(algebra.as_rational, symmetric) if is_short(c)]
    if len(rationals) < len(symmetric):
        return None
    p, q, first, second = rationals
    if p.denominator != 1 or q.denominator != 1:
        return None
    scale = math.lcm(first.denominator, second.denominator, offset.denominator)
    small = partner * functions.power(other, algebra.exact(n))
    if sign(algebra.scaled(functions.absolute(small), mpq(scale)) - REAL_1) >= 0:
        return None
    finer = modulus * scale
    if exact.is_mpz(n) and n.bit_length() <= 4 * finer.bit_length() + 64:
        index = n
    else:
        period = recurrences.lucas_period(p.numerator, q.numerator, finer)
        start = 2 * finer.bit_length() * period
        index = residue(n, period) + start if exact.compare(n, start) >= 0 else exact.as_integer(n)
    u, following = recurrences.lucas_pair(p.numerator, q.numerator, index, finer)
    # The number is this sum less the small term, which is below 1/scale.
    whole = (scale * (first * (following - p * u) + second * u + offset)).numerator
    return (whole - (sign(small) > 0)) // scale % modulus
