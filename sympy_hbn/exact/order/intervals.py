"""Interval arithmetic on MPFR, with every end rounded outwards.

MPFR's exponents stop near ``2**30``. A larger number becomes ``[largest, inf]`` and a smaller one
``[0, least]``, which is all that a comparison needs to know of it.
"""

from __future__ import annotations

import functools
import math
from typing import TypeAlias

import gmpy2
from gmpy2 import mpfr, mpz

from ...core import arithmetic as num
from ...core.arithmetic import Num
from ...core.bits import bit_length

Interval: TypeAlias = "tuple[mpfr, mpfr]"

_CHEAP_BITS = 512  # up to here, a second call of MPFR costs less than a bound on the slope
_SPARE_BITS = 96  # enough for the 30 bits that a logarithm may have before its point

_PLAIN = gmpy2.context()
INTERVAL_0: Interval = (mpfr(0, 2, _PLAIN),) * 2
INTERVAL_1: Interval = (mpfr(1, 2, _PLAIN),) * 2


def sign(x: Interval) -> int:
    """The sign of every point, or 0 if the interval holds zero."""
    return 1 if x[0] > 0 else -1 if x[1] < 0 else 0


def is_finite(x: Interval) -> bool:
    return bool(gmpy2.is_finite(x[0]) and gmpy2.is_finite(x[1]))


def length(x: mpfr) -> float:
    """The number of bits before the point; negative for a number below a half."""
    return -math.inf if not x else gmpy2.get_exp(x) if gmpy2.is_finite(x) else math.inf


def floor(x: mpfr) -> mpz:
    """Return the exact floor, whatever precision the caller's own gmpy2 context has."""
    mantissa, exponent = x.as_mantissa_exp()
    return mantissa << exponent if exponent >= 0 else mantissa >> -exponent


class Intervals:
    """The operations at one precision. They never read the thread's gmpy2 context."""

    def __init__(self, precision: int) -> None:
        self.precision = precision
        self.down = gmpy2.context(precision=precision, round=gmpy2.RoundDown)
        self.up = gmpy2.context(precision=precision, round=gmpy2.RoundUp)

    def integer(self, a: Num) -> Interval:
        if not isinstance(a, tuple):
            return mpfr(a, self.precision, self.down), mpfr(a, self.precision, self.up)
        mantissa, scale = self.split(a)
        scale = 1 << 40 if num.max_bit_length(scale) > 40 else num.write_out(scale)
        found = self.multiply(mantissa, self.exp2(self.integer(mpz(scale))))
        return found if num.sign(a) > 0 else self.negate(found)

    def split(self, a: Num) -> tuple[Interval, Num]:
        """Return an interval m in ``[1/2, 1]`` and an exact n, with ``abs(a)`` in ``m * 2**n``."""
        a, length = num.absolute(a), bit_length(a)
        dropped = num.subtract(length, mpz(self.precision))
        if num.sign(dropped) <= 0:
            low = high = num.write_out(a) << -num.write_out(dropped)
        else:
            low = num.write_out(num.shift_right(a, dropped))
            high = low + (num.compare(num.trailing_zeros(a), dropped) < 0)
        ends = (mpfr(end, self.precision, self.up) for end in (low, high))
        low, high = (self.up.div_2exp(end, self.precision) for end in ends)
        return (low, high), length

    def negate(self, x: Interval) -> Interval:
        return self.down.minus(x[1]), self.up.minus(x[0])

    def radius(self, x: Interval) -> mpfr:
        """Return an upper bound on the absolute value of any point."""
        return max(self.up.minus(x[0]), x[1])

    def add(self, x: Interval, y: Interval) -> Interval:
        return self.down.add(x[0], y[0]), self.up.add(x[1], y[1])

    def multiply(self, x: Interval, y: Interval) -> Interval:
        if x[0] > 0 and y[0] > 0:
            return self.down.mul(x[0], y[0]), self.up.mul(x[1], y[1])
        # An infinite end stands for a finite number, so its product with zero is zero.
        pairs = [(a, b) if a and b else INTERVAL_0 for a in x for b in y]
        return min(self.down.mul(*p) for p in pairs), max(self.up.mul(*p) for p in pairs)

    def reciprocal(self, x: Interval) -> Interval:
        """Enclose the reciprocal of a positive interval."""
        return self.down.div(1, x[1]), self.up.div(1, x[0])

    def width(self, x: Interval) -> mpfr:
        return self.up.sub(x[1], x[0])

    def useful_bits(self, error: mpfr) -> int:
        """The precision that is worth computing, for a result with this relative error."""
        return int(min(self.precision, max(-length(error), 0) + _SPARE_BITS))

    def exponential(self, name: str, x: Interval) -> Interval:
        """`exp` or `exp2`, which grow by less than ``1 + 2*w`` over a width w below 1."""
        if self.precision <= _CHEAP_BITS:
            return getattr(self.down, name)(x[0]), getattr(self.up, name)(x[1])
        width = self.width(x)
        real = at_precision(self.useful_bits(width))
        low = getattr(real.down, name)(x[0])
        if width < 1:
            growth = real.up.add(1, real.up.mul_2exp(width, 1))
            return low, real.up.mul(real.up.next_above(low), growth)
        return low, getattr(real.up, name)(x[1])

    def logarithm(self, name: str, x: Interval) -> Interval:
        """`log` or `log2` of a positive interval. Their slopes are below ``2/x``."""
        if self.precision <= _CHEAP_BITS or not (x[0] and is_finite(x)):
            return getattr(self.down, name)(x[0]), getattr(self.up, name)(x[1])
        growth = self.up.mul_2exp(self.up.div(self.width(x), x[0]), 1)
        real = at_precision(self.useful_bits(growth))
        low = getattr(real.down, name)(x[0])
        if growth > 1 or not low:
            return low, getattr(real.up, name)(x[1])
        return low, real.up.add(real.up.next_above(low), growth)

    def exp2(self, x: Interval) -> Interval:
        return self.exponential("exp2", x)

    def log2(self, x: Interval) -> Interval:
        """Enclose the binary logarithm of a positive interval."""
        near = self.add(x, self.negate(INTERVAL_1))
        radius = self.radius(near)
        if radius < self.up.exp2(-self.precision // 2):
            # MPFR is very slow here, where ln(1 + r) lies between r - r*r and r.
            natural = self.down.sub(near[0], self.up.mul(radius, radius)), near[1]
            return self.multiply(natural, self.reciprocal(self.ln2()))
        return self.logarithm("log2", x)

    def log2_of(self, natural: mpz) -> Interval:
        if natural.bit_length() > 4096:  # keeps the cache bounded in bytes too
            return self.log2(self.integer(natural))
        return INTERVAL_1 if natural == 2 else _cached_log2(natural, self.precision)

    def ln2(self) -> Interval:
        return self.down.const_log2(), self.up.const_log2()

    def around_one(self, radius: mpfr) -> Interval:
        return self.down.sub(1, radius), self.up.add(1, radius)


at_precision = functools.lru_cache(maxsize=64)(Intervals)


@functools.lru_cache(maxsize=256)
def _cached_log2(natural: mpz, precision: int) -> Interval:
    intervals = at_precision(precision)
    return intervals.log2(intervals.integer(natural))
