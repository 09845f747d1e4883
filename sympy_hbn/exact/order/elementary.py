"""The elementary functions on intervals. MPFR rounds each correctly, and we round outwards."""

from __future__ import annotations

import math
from collections.abc import Callable

import gmpy2
from gmpy2 import mpfr, mpq

from ... import budget
from . import intervals
from .intervals import INTERVAL_0, INTERVAL_1, Interval, Intervals, length

_INFINITY = gmpy2.inf()
_MINUS_INFINITY = gmpy2.inf(-1)
EVERYTHING: Interval = _MINUS_INFINITY, _INFINITY
_LEVEL_STEPS = 4
_GLANCE = 1 << 30  # MPFR sees at a glance that the exponential of this is out of its range


def _function_steps(precision: float) -> float:
    """Measured for `exp`, `log` and `sin`, which differ by less than a factor of two."""
    return float(3 + (precision / 130) ** 1.5)


class Elementary(Intervals):
    """Each function takes any interval, and encloses its values on the part in its domain."""

    def __init__(self, precision: int) -> None:
        super().__init__(precision)
        self.steps = _function_steps(precision)

    def rational(self, c: mpq) -> Interval:
        return mpfr(c, self.precision, self.down), mpfr(c, self.precision, self.up)

    def accuracy(self, x: Interval) -> float:
        """Return a lower bound on the number of leading bits that all the points share."""
        if x[0] == x[1]:
            return math.inf
        if not intervals.sign(x) or not intervals.is_finite(x):
            return 0
        return max(min(map(length, x)) - length(self.width(x)) - 1, 0)

    def within(self, radius: mpfr) -> Interval:
        return self.down.minus(radius), self.up.plus(radius)

    def absolute(self, x: Interval) -> Interval:
        return x if x[0] >= 0 else self.negate(x) if x[1] < 0 else (INTERVAL_0[0], self.radius(x))

    def inverse(self, x: Interval) -> Interval:
        """Enclose the reciprocal of a nonzero number, though its interval may hold zero."""
        if intervals.sign(x):
            return self.reciprocal(x)
        if not x[0] and x[1]:
            return self.down.div(1, x[1]), _INFINITY
        return (_MINUS_INFINITY, self.up.div(1, x[0])) if x[0] and not x[1] else EVERYTHING

    def raised(self, x: Interval, count: int) -> Interval:
        if count < 0:
            return self.inverse(self.raised(x, -count))
        if count == 1:
            return x
        budget.spend(self.steps * count.bit_length() / 16)
        x = x if count % 2 else self.absolute(x)
        return self.down.pow(x[0], count), self.up.pow(x[1], count)

    def _increasing(self, name: str, x: Interval) -> Interval:
        budget.spend(2 * self.steps)
        return getattr(self.down, name)(x[0]), getattr(self.up, name)(x[1])

    def constant(self, name: str) -> Interval:
        budget.spend(self.steps * (1 if name == "pi" else 32))
        return getattr(self.down, f"const_{name}")(), getattr(self.up, f"const_{name}")()

    def pi(self) -> Interval:
        return self.constant("pi")

    def exp(self, x: Interval) -> Interval:
        if x[0] < _GLANCE and x[1] > -_GLANCE:
            budget.spend(_function_steps(self.useful_bits(self.width(x))))
        return self.exponential("exp", x)

    def iterated(self, logarithm: Interval, height: int, x: Interval) -> Interval:
        """Enclose the result of applying ``x -> exp(logarithm * x)`` so many times.

        An interval that the map sends into itself holds all later levels too.
        """
        for _ in range(height):
            budget.spend(_LEVEL_STEPS)
            image = self._increasing("exp", self.multiply(logarithm, x))
            if x[0] <= image[0] and image[1] <= x[1]:
                break
            x = image
        return x

    def log(self, x: Interval) -> Interval:
        if x[0] > 0.5 and x[1] < 2:  # MPFR's `log` is very slow next to 1
            return self.log1p(self.add(x, self.negate(INTERVAL_1)))
        budget.spend(self.steps)
        return self.logarithm("log", (max(x[0], INTERVAL_0[0]), x[1]))

    def log1p(self, x: Interval) -> Interval:
        return self._increasing("log1p", (max(x[0], self.negate(INTERVAL_1)[0]), x[1]))

    def atan(self, x: Interval) -> Interval:
        budget.spend(2 * self.steps)  # it takes twice as long as the others
        return self._increasing("atan", x)

    def asin(self, x: Interval) -> Interval:
        low, high = self.within(INTERVAL_1[1])
        return self._increasing("asin", (max(x[0], low), min(x[1], high)))

    def sin(self, x: Interval) -> Interval:
        whole, width = self.within(INTERVAL_1[1]), self.width(x)
        size = length(self.radius(x))
        if width > 1 or size > self.precision:
            return whole
        # The slope is at most 1. Bits below the width mean nothing, so they are not computed.
        useful = min(self.precision, max(min(size, 0) - length(width), 0) + 64)
        budget.spend(2 * _function_steps(useful) + self.steps * (size > 64))
        real = intervals.at_precision(int(useful))
        low, high = self.add((real.down.sin(x[0]), real.up.sin(x[0])), self.within(width))
        return max(low, whole[0]), min(high, whole[1])

    def frac(self, x: Interval) -> Interval:
        if self.width(x) < 1 and length(self.radius(x)) <= self.precision:
            low, high = map(intervals.floor, x)
            if low == high:
                return self.add(x, self.integer(-low))
        return INTERVAL_0[0], INTERVAL_1[1]

    def binet(self, x: Interval) -> Interval:
        """``log(gamma(x)) - (x - 1/2)*log(x) + x - log(2*pi)/2``, which decreases, for x >= 1."""

        def at(real: Elementary, t: Interval) -> Interval:
            rising = real.multiply(real.add(t, real.rational(mpq(-1, 2))), real.log(t))
            offset = real.log(real.add(real.pi(), real.pi()))
            stirling = real.add(rising, real.multiply(offset, real.rational(mpq(1, 2))))
            gamma = real.down.lngamma(t[0]), real.up.lngamma(t[0])
            return real.add(real.add(gamma, t), real.negate(stirling))

        return self._of_gamma(at, x, mpq(1, 12), 1)

    def binet_slope(self, x: Interval) -> Interval:
        """``digamma(x) - log(x) + 1/(2*x)``, whose negative decreases, for x >= 1."""

        def at(real: Elementary, t: Interval) -> Interval:
            digamma = real.down.digamma(t[0]), real.up.digamma(t[0])
            rest = real.add(digamma, real.reciprocal(real.add(t, t)))
            return real.add(real.log(t), real.negate(rest))

        return self.negate(self._of_gamma(at, x, mpq(1, 12), 2))

    def _of_gamma(
        self, at: Callable[[Elementary, Interval], Interval], x: Interval, c: mpq, degree: int
    ) -> Interval:
        """Enclose a decreasing function between ``c/x**degree * (1 - 1/x**2)`` and ``c/x**degree``.

        Those are the first partial sums of Stirling's series, which envelops it.
        """
        x = max(x[0], INTERVAL_1[0]), x[1]
        size = int(min(length(x[0]), self.precision))
        if 2 * size > self.precision or not intervals.is_finite(x):
            first = self.multiply(self.rational(c), self.raised(x, -degree))
            return self.multiply(first, (self.down.sub(1, self.raised(x, -2)[1]), INTERVAL_1[1]))
        real = Elementary(self.precision + 3 * size + 16)  # for what the subtraction cancels
        # MPFR takes one Bernoulli number for each 2*log2(x) bits, after a shift to a large x.
        budget.spend(200 + real.steps * real.precision / max(size, 12))
        return at(real, (x[1], x[1]))[0], at(real, (x[0], x[0]))[1]
