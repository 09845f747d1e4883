"""Rough but certain bounds on a value, from which the residue referee learns signs and sizes.

Lower bounds round down and upper bounds up. So a giant lies between the largest float and
infinity, and nothing is known about the difference of two giants.
"""

from __future__ import annotations

from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq

_DOWN = gmpy2.context(precision=64, round=gmpy2.RoundDown)
_UP = gmpy2.context(precision=64, round=gmpy2.RoundUp)
_ZERO = _DOWN.plus(mpfr(0))


class Range(NamedTuple):
    low: mpfr
    high: mpfr

    @property
    def sign(self) -> int:
        """1 or -1 if that is certain, and otherwise 0."""
        return 1 if self.low > 0 else -1 if self.high < 0 else 0


VAST = _DOWN.exp2(1 << 20)  # an exponent above this exceeds the length of any modulus
UNKNOWN = Range(gmpy2.inf(-1), gmpy2.inf(1))


def around(x: mpq) -> Range:
    return Range(mpfr(x, 64, _DOWN), mpfr(x, 64, _UP))


def negated(x: Range) -> Range:
    return Range(_DOWN.minus(x.high), _UP.minus(x.low))


def total(x: Range, y: Range) -> Range:
    return Range(_DOWN.add(x.low, y.low), _UP.add(x.high, y.high))


def product(x: Range, y: Range) -> Range:
    # An infinite end stands for a finite number, so zero times it is zero.
    corners = [(a, b) if a and b else (_ZERO, _ZERO) for a in x for b in y]
    return Range(min(_DOWN.mul(a, b) for a, b in corners), max(_UP.mul(a, b) for a, b in corners))


def reciprocal(x: Range) -> Range:
    return Range(_DOWN.div(1, x.high), _UP.div(1, x.low)) if x.sign else UNKNOWN


def power(base: Range, exponent: Range) -> Range:
    """For an exponent that is not negative."""
    if base.low >= 1:
        return Range(_DOWN.pow(base.low, exponent.low), _UP.pow(base.high, exponent.high))
    return Range(_ZERO, UNKNOWN.high) if base.low >= 0 else UNKNOWN


def exponential(n: Range) -> Range:
    """For anything that is at least ``1.5**n``, as factorials and Fibonacci numbers soon are."""
    return Range(_DOWN.pow(1.5, n.low), UNKNOWN.high)
