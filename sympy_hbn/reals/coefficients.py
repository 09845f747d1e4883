"""The rational coefficients of a real: a GMP fraction while it is short, else an exact value.

A `Form` takes a hundred times as long as an `mpq` to add, and most coefficients are like ``1/2``.
"""

from __future__ import annotations

from typing import TypeAlias, TypeGuard

from gmpy2 import mpq, mpz

from .. import budget, exact
from ..exact import Value, ring

Coefficient: TypeAlias = "mpq | Value"

MPQ_0, MPQ_1, HALF = mpq(0), mpq(1), mpq(1, 2)
_SHORT_BITS = 1 << 12  # up to here a gcd takes a few microseconds
_EXACT_STEPS = 100  # of an operation on long values, besides what the exact layer charges
_FLOOR_STEPS = 20_000


def is_short(c: object) -> TypeGuard[mpq]:
    return type(c) is mpq


def of_value(a: Value) -> Coefficient:
    a = exact.resolved(a)
    return exact.as_fraction(a) if exact.fits(a, _SHORT_BITS) else exact.canonical(a)


def to_value(c: Coefficient) -> Value:
    if not is_short(c):
        return c
    return c.numerator if c.denominator == 1 else exact.divide(c.numerator, c.denominator)


def _length(c: mpq) -> int:
    return int(max(c.numerator.bit_length(), c.denominator.bit_length()))


def _checked(c: mpq) -> Coefficient:
    return c if _length(c) <= _SHORT_BITS else to_value(c)


def add(a: Coefficient, b: Coefficient) -> Coefficient:
    if is_short(a) and is_short(b):
        return _checked(a + b)
    budget.spend(_EXACT_STEPS)
    return of_value(exact.add(to_value(a), to_value(b)))


def negate(c: Coefficient) -> Coefficient:
    return -c if is_short(c) else exact.canonical(ring.negate(c))


def multiply(a: Coefficient, b: Coefficient) -> Coefficient:
    if is_short(a) and is_short(b):
        return _checked(a * b)
    for unit, other in ((a, b), (b, a)):
        if is_short(unit) and abs(unit) == 1:
            return other if unit > 0 else negate(other)
    budget.spend(_EXACT_STEPS)
    return of_value(exact.multiply(to_value(a), to_value(b)))


def power(c: Coefficient, exponent: Coefficient) -> Coefficient:
    """Raise a coefficient to an integer exponent."""
    if is_short(c) and is_short(exponent) and _length(c) * abs(exponent) <= _SHORT_BITS:
        return c ** int(exponent)
    budget.spend(_EXACT_STEPS)
    return of_value(exact.power(to_value(c), to_value(exponent)))


def divide(a: Coefficient, b: Coefficient) -> Coefficient:
    if is_short(a) and is_short(b):
        return _checked(a / b)
    budget.spend(_EXACT_STEPS)
    return of_value(exact.divide(to_value(a), to_value(b)))


def sign(c: Coefficient) -> int:
    return (c > 0) - (c < 0) if is_short(c) else exact.sign(c)


def floor(c: Coefficient) -> Coefficient:
    return mpq(mpz(c.__floor__())) if is_short(c) else of_value(exact.floor(c))


def cheap_floor(c: Coefficient) -> Coefficient:
    """The floor, or 0 if it has no short form that is quickly found."""
    if is_short(c):
        return floor(c)
    return budget.shortcut(floor, c, steps=_FLOOR_STEPS) or MPQ_0
