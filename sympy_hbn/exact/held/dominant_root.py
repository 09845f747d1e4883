"""The one root of a characteristic polynomial that exceeds all the others in size, with proof.

Graeffe's method squares every root, again and again, until Pellet's theorem shows one of them to
stand apart. No other root is ever found.

>>> from gmpy2 import mpz
>>> dominant_root((mpz(1), mpz(1))).sign, dominant_root((mpz(1), mpz(-2)))
(1, None)
"""

from __future__ import annotations

import functools
from collections.abc import Sequence

import gmpy2
from gmpy2 import mpfr, mpz

from ... import budget
from ...ntheory import linear
from ...ntheory.linear import Numbers
from ..order import intervals
from ..order.intervals import INTERVAL_0, Interval, Intervals

_MAX_SQUARINGS = 14
_MAX_BITS = 1 << 22  # of a polynomial that is squared once more


def value_at(polynomial: Sequence[mpz], x: Interval, real: Intervals) -> Interval:
    budget.spend(len(polynomial) * (4 + (real.precision / 2000) ** 1.4))
    found = INTERVAL_0
    for c in reversed(polynomial):
        found = real.add(real.multiply(found, x), real.integer(c))
    return found


def derivative(polynomial: Sequence[mpz]) -> list[mpz]:
    return [k * c for k, c in enumerate(polynomial)][1:]


class DominantRoot:
    """A root r with ``abs(r)**reach > 2*abs(s)**reach`` for every other root s."""

    def __init__(self, polynomial: list[mpz], reach: int, size: mpz) -> None:
        """``abs(r)**reach`` lies between half and twice the `size`."""
        self.polynomial, self.reach = polynomial, reach
        real = Intervals(64 + len(polynomial) + reach.bit_length())
        self.inner = real.down.rootn(real.integer(size // 2)[0], reach)
        self.outer = real.up.rootn(real.integer(2 * size)[1], reach)
        self._known: dict[int, Interval] = {}

    @functools.cached_property
    def sign(self) -> int:
        """Beyond all the other roots, the polynomial changes its sign only at this one."""
        return -self._sign_at(gmpy2.mpq(self.inner))

    def _sign_at(self, x: gmpy2.mpq | mpz) -> int:
        """The exact sign of the polynomial, by Horner's rule."""
        return int(gmpy2.sign(functools.reduce(lambda v, c: v * x + c, self.polynomial[::-1])))

    @functools.cached_property
    def integer(self) -> mpz | None:
        """The root, if it is positive and rational. Then it divides the constant coefficient."""
        if gmpy2.get_exp(self.inner) > self.polynomial[0].bit_length():
            return None
        guess = intervals.floor(self.enclosed(gmpy2.get_exp(self.outer) + 32)[1])
        is_root = self._sign_at(guess) == 0
        return guess if is_root and guess > self.inner else None

    @functools.cached_property
    def _just_above(self) -> mpfr:
        """A start for Newton's method, found by bisection. From further off that would be slow."""
        real, low, high = Intervals(64), self.inner, self.outer
        for _ in range(len(self.polynomial).bit_length() + 4):
            middle = real.up.div_2exp(real.up.add(low, high), 1)
            is_above = intervals.sign(value_at(self.polynomial, (middle, middle), real)) > 0
            low, high = (low, middle) if is_above else (middle, high)
        return high

    def enclosed(self, precision: int) -> Interval:
        """Return an interval around it, if it is positive."""
        if precision not in self._known:
            if len(self._known) > 8:
                self._known = {}
            self._known[precision] = self._enclosed(precision)
        return self._known[precision]

    def _enclosed(self, precision: int) -> Interval:
        """Newton's method comes down to it from above, and a change of sign proves the result."""
        slope, x, bits, spare = derivative(self.polynomial), self._just_above, 32, 32
        while True:
            real = Intervals(min(2 * bits, precision) + spare)
            ratio = real.up.div(*(value_at(p, (x, x), real)[1] for p in (self.polynomial, slope)))
            x = real.up.sub(x, ratio)
            if ratio and gmpy2.get_exp(ratio) > gmpy2.get_exp(x) - bits:
                spare += 8  # so that rounding cannot keep it from settling
            elif bits < precision:
                bits = min(2 * bits, precision)
            else:
                span = real.multiply((x, x), real.around_one(real.up.exp2(-precision)))
                signs = [intervals.sign(value_at(self.polynomial, (e, e), real)) for e in span]
                if signs == [-1, 1] and span[0] > self.inner:
                    return span
                spare *= 2

    def tail_bits(self, numerator: Sequence[mpz]) -> int:
        """Bound the logarithm of the sum of ``abs(numerator(r)/slope(r))`` over the other roots.

        The product of the slopes at all the roots is the discriminant, which is at least 1, and no
        slope exceeds ``(2*root)**(d - 1)``.
        """
        d, bits = len(self.polynomial) - 1, max(gmpy2.get_exp(mpfr(self.outer)), 1) + 1
        return int(d * d * bits + sum(map(abs, numerator)).bit_length() + d.bit_length())


@functools.lru_cache(maxsize=256)
def dominant_root(coefficients: Numbers) -> DominantRoot | None:
    """Return None if there is none, if it leads too narrowly, or if a root may be repeated."""
    polynomial = [-c for c in reversed(coefficients)] + [mpz(1)]
    if not polynomial[0] or not linear.is_squarefree(coefficients):
        return None
    raised = polynomial
    for squarings in range(_MAX_SQUARINGS + 1):
        size = abs(raised[-2])
        # Pellet: the second term outweighs all the others on the circles of radius size/4 and
        # size/2, so every root but one lies within both.
        bits = size.bit_length() - 3
        others = sum((abs(c) >> bits * i) + 1 for i, c in enumerate(raised[-3::-1], 1) if bits > 0)
        if bits > 4 and 4 * others < size:
            return DominantRoot(polynomial, 1 << squarings, size)
        if len(raised) * max(c.bit_length() for c in raised) > _MAX_BITS:
            break
        raised = linear.product(raised, [-c if k % 2 else c for k, c in enumerate(raised)])[::2]
    return None
