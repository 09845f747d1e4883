"""The referee for order, size and leading digits, of integers and of real numbers.

A number is an interval under some levels of exponentials, and every end is rounded outwards. It
knows no algebra, so it abstains on a near tie, and on the difference of two like giants.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq, mpz

from ..text.syntax.nodes import Node
from .referee import Definitions, OutOfReach, Referee
from .rules import Exponential

_PRECISIONS = 512, 4096, 1 << 17  # the higher ones only if digits are asked for that need them
_WORK = 1_000_000  # in rough microseconds, at each precision
_PLAIN_BITS = 1 << 27  # a number within so many bits of 1 needs no level, and MPFR can square it
_LOFTY = 3  # from this level on, no factor that matters below moves the top by its last bit


class Layered(NamedTuple):
    """With no level, a number between `low` and `high`.

    Otherwise ``sign * exp(exp(...(t)))**power``, for a large t between them and a power of 1 or -1.
    """

    low: mpfr
    high: mpfr
    level: int = 0
    sign: int = 0
    power: int = 1
    is_integer: bool = False  # by construction

    @property
    def is_exact(self) -> bool:
        return not self.level and self.low == self.high


def estimates(root: Node, definitions: Definitions) -> tuple[Logarithms, dict[Node, Layered]]:
    """The estimate of each node within reach, and the referee that can order them."""
    for precision in _PRECISIONS:
        referee = Logarithms(precision, definitions)
        found = referee.evaluate(root)
        if not precision < referee.wanted_bits <= _PRECISIONS[-1]:
            break
    referee.work = _WORK
    return referee, found


class Logarithms(Referee[Layered]):
    def __init__(self, precision: int, definitions: Definitions) -> None:
        super().__init__(_WORK, 10, definitions)
        self.precision = precision
        self.down = gmpy2.context(precision=precision, round=gmpy2.RoundDown)
        self.up = gmpy2.context(precision=precision, round=gmpy2.RoundUp)
        self.wanted_bits = 0

    def apply(self, node: Node, arguments: list[Layered]) -> Layered:
        if any(part.op == "call" and part.value == "n" for part in node.args):
            raise OutOfReach  # arithmetic on a float is rounded, and we do not follow that
        return super().apply(node, arguments)

    # Intervals and levels

    def rising(self, name: str, low: mpfr, high: mpfr) -> tuple[mpfr, mpfr]:
        self.spend(int(4 + 2 * (self.precision / 130) ** 1.5))
        return getattr(self.down, name)(low), getattr(self.up, name)(high)

    def plain(self, low: mpfr, high: mpfr, is_integer: bool = False) -> Layered:
        """The estimate of an interval, which takes a level if it is very far from 1."""
        if not (gmpy2.is_finite(low) and gmpy2.is_finite(high)):
            raise OutOfReach
        found = Layered(low, high, 0, int(low > 0) - int(high < 0), 1, is_integer)
        if found.sign and min(abs(gmpy2.get_exp(end)) for end in (low, high)) > _PLAIN_BITS:
            return self.exp(self.log(self.abs(found)))._replace(
                sign=found.sign, is_integer=is_integer
            )
        return found

    def ends(self, x: Layered) -> tuple[mpfr, mpfr]:
        """As one interval. Beyond MPFR's range, an end is 0 or infinite."""
        low, high = x.low, x.high
        if x.level:
            for _ in range(min(x.level, 2)):
                low, high = self.rising("exp", low, high)
            if x.power < 0:
                low, high = self.down.div(1, high), self.up.div(1, low)
            if x.sign < 0:
                low, high = self.down.minus(high), self.up.minus(low)
        return low, high

    def widened(self, x: Layered) -> Layered:
        return x._replace(low=self.down.next_below(x.low), high=self.up.next_above(x.high))

    def exp(self, x: Layered) -> Layered:
        if x.level and x.power > 0:
            return Layered(x.low, x.high, x.level + 1, 1, x.sign)
        low, high = self.ends(x)
        if low > _PLAIN_BITS // 2:
            return Layered(low, high, 1, 1, 1)
        if high < -_PLAIN_BITS // 2:
            return Layered(self.down.minus(high), self.up.minus(low), 1, 1, -1)
        return self.plain(*self.rising("exp", low, high))

    def ln(self, x: Layered) -> Layered:
        if x.sign <= 0:
            raise OutOfReach
        if not x.level:
            return self.plain(*self.rising("log", x.low, x.high))
        found = Layered(x.low, x.high, x.level - 1, 1)
        return found if x.power > 0 else self.neg(found)

    def order(self, x: Layered, y: Layered) -> int | None:
        """-1, 0 or 1; or None, if the estimates overlap and are not one exact number."""
        (a, b), (c, d) = self.ends(x), self.ends(y)
        if b < c or d < a:
            return -1 if b < c else 1
        if x.sign * y.sign < 0 or (x.sign and y.is_exact and not y.sign):
            return x.sign
        if y.sign and x.is_exact and not x.sign:
            return -y.sign
        if not (x.sign and y.sign and (x.level or y.level)):
            return 0 if x.is_exact and y.is_exact else None
        side, shared = x.sign, min(x.level, y.level) - 1
        if shared > 0 and x.power == y.power:
            side *= x.power
            x, y = (Layered(z.low, z.high, z.level - shared, 1) for z in (x, y))
        found = self.order(self.ln(self.abs(x)), self.ln(self.abs(y)))
        return side * found if found else None

    # Arithmetic

    def number(self, natural: Any) -> Layered:
        return self.rational(mpq(natural))

    def rational(self, c: mpq) -> Layered:
        low, high = (mpfr(c, self.precision, side) for side in (self.down, self.up))
        return self.plain(low, high, c.denominator == 1)

    def constant(self, name: str) -> Layered:
        if name == "pi":
            return self.plain(self.down.const_pi(), self.up.const_pi())
        if name == "GoldenRatio":
            return self.div(self.plus(self.sqrt(self.number(5)), 1), self.number(2))
        return self.exp(self.number(1)) if name == "E" else super().constant(name)

    def capped(self, x: Layered, cap: int) -> int:
        low, _ = self.ends(x)
        if not (x.is_integer and low >= 0 and (low >= cap or x.is_exact)):
            raise OutOfReach
        return cap if low >= cap else int(low)

    def neg(self, x: Layered) -> Layered:
        if x.level:
            return x._replace(sign=-x.sign)
        return x._replace(low=self.down.minus(x.high), high=self.up.minus(x.low), sign=-x.sign)

    def abs(self, x: Layered) -> Layered:
        if not (x.sign or x.is_exact):
            raise OutOfReach
        return self.neg(x) if x.sign < 0 else x

    def add(self, x: Layered, y: Layered) -> Layered:
        is_integer = x.is_integer and y.is_integer
        if not (x.level or y.level):
            return self.plain(self.down.add(x.low, y.low), self.up.add(x.high, y.high), is_integer)
        if (x.is_exact and not x.sign) or (y.is_exact and not y.sign):
            return x if x.sign else y
        if self.order(self.size(x), self.size(y)) == -1:
            x, y = y, x
        if not x.level:  # then y is tiny
            return self.add(x, Layered(*self.ends(y)))
        if x.level < _LOFTY:
            ratio = self.div(y if y.sign else self.size(y), x)
            low, high = self.ends(ratio)
            if not y.sign:
                high = max(high, self.up.minus(low))
                low = self.down.minus(high)
            return self.mul(x, self.plus(self.plain(low, high), 1))._replace(is_integer=is_integer)
        found = self.widened(x)._replace(is_integer=is_integer)  # from under x/2 to over 2*x
        if self.order(self.size(y), self.size(found)) == -1:
            return found
        if (x.level, x.sign, x.power) != (y.level, y.sign, y.power):
            raise OutOfReach
        return self.widened(found._replace(low=min(x.low, y.low), high=max(x.high, y.high)))

    def size(self, x: Layered) -> Layered:
        """The absolute value, or where the sign is not known, the most that it can be."""
        if x.sign:
            return self.abs(x)
        most = max(x.high, self.up.minus(x.low))
        return Layered(most, most, 0, int(most > 0))

    def mul(self, x: Layered, y: Layered) -> Layered:
        is_integer = x.is_integer and y.is_integer
        if not (x.level or y.level):
            pairs = [(a, b) for a in x[:2] for b in y[:2]]
            low, high = min(self.down.mul(*p) for p in pairs), max(self.up.mul(*p) for p in pairs)
            return self.plain(low, high, is_integer)
        if any(z.is_exact and not z.sign for z in (x, y)):
            return self.number(0)
        size = self.exp(self.add(self.ln(self.abs(x)), self.ln(self.abs(y))))
        return (size if x.sign == y.sign else self.neg(size))._replace(is_integer=is_integer)

    def div(self, x: Layered, y: Layered) -> Layered:
        if not y.sign:
            raise OutOfReach
        if y.level:
            return self.mul(x, y._replace(power=-y.power, is_integer=False))
        if x.is_exact and y.is_exact:
            return self.plain(self.down.div(x.low, y.low), self.up.div(x.low, y.low))
        return self.mul(x, self.plain(self.down.div(1, y.high), self.up.div(1, y.low)))

    def pow(self, base: Layered, exponent: Layered) -> Layered:
        is_integer = base.is_integer and exponent.is_integer and exponent.sign >= 0
        if exponent.is_exact and gmpy2.is_integer(exponent.low) and base.sign < 0:
            size = self.pow(self.neg(base), exponent)
            return size if gmpy2.is_integer(self.up.div_2exp(exponent.low, 1)) else self.neg(size)
        found = self.exp(self.mul(exponent, self.ln(base)))
        if base.is_exact and exponent.is_exact and not found.level:  # it may be exact too
            found = self.plain(*(s.pow(base.low, exponent.low) for s in (self.down, self.up)))
        return found._replace(is_integer=is_integer and (exponent.sign > 0 or exponent.is_exact))

    def proper_tower(self, height: Layered, base: Layered) -> Layered:
        """Once it is lofty, each level on a plain base adds one to its level, and nothing else."""
        if not height.is_exact:
            raise OutOfReach
        found = base
        for left in range(int(height.low) - 1, 0, -1):
            if found.level > _LOFTY and not base.level and base.low > 1:
                return self.widened(found)._replace(level=found.level + left)
            found = self.pow(base, found)
        return found

    def is_vast(self, x: Layered) -> bool:
        return x.level > _LOFTY and x.sign == x.power == 1

    def leap(self, rule: Exponential, x: Layered, count: Layered) -> Layered:
        if not count.is_exact:
            raise OutOfReach
        return self.widened(x)._replace(level=x.level + int(count.low), is_integer=False)

    def arrow(self, a: Layered, arrows: Layered, b: Layered) -> Layered:
        if not a.is_integer and self.capped(arrows, 3) == 2 and self.capped(b, 1):
            return self.proper_tower(b, a)
        return super().arrow(a, arrows, b)

    # Rounding, order and digits

    def floor(self, x: Layered) -> Layered:
        if x.is_integer:
            return x
        if x.level and x.power > 0:
            return self.add(x, self.plain(mpfr(-1), mpfr(0)))._replace(is_integer=True)
        low, high = self.ends(x)
        self.wanted_bits = max(self.wanted_bits, gmpy2.get_exp(high) + 128)
        return self.plain(self.down.rint_floor(low), self.up.rint_floor(high), is_integer=True)

    def floordiv(self, x: Layered, y: Layered) -> Layered:
        return self.floor(self.div(x, y))

    def compare(self, x: Layered, y: Layered) -> Layered:
        if (found := self.order(x, y)) is None:
            raise OutOfReach
        return self.number(found)

    def floor_log(self, x: Layered, base: Layered) -> Layered:
        return self.floor(self.log(self.abs(x), base))

    def significant(self, x: Layered, count: Layered, base: Layered) -> Layered:
        exponent = self.floor_log(x, base)
        if not (exponent.is_exact and count.is_exact):
            raise OutOfReach
        needed = gmpy2.get_exp(exponent.low) + int(count.low) * gmpy2.get_exp(base.high) + 128
        self.wanted_bits = max(self.wanted_bits, needed)
        shift = self.sub(self.plus(count, -1), exponent)
        if shift.sign > 0 and x.is_integer:
            return self.abs(x)
        low, high = self.ends(self.abs(x))
        if shift.sign > 0 and 0 < self.up.rint_ceil(low) <= high:
            raise OutOfReach  # it may be an integer, which is not filled up with zeros
        return self.floor(self.mul(self.abs(x), self.pow(base, shift)))

    def n(self, x: Layered, digits: Layered | None = None) -> Layered:
        """A float is within a unit of its last digit."""
        count = 15 if digits is None else self.capped(digits, _PRECISIONS[-1])
        self.wanted_bits = max(self.wanted_bits, 4 * count + 128)
        unit = mpq(1, mpz(10) ** max(count - 1, 0))
        return self.mul(x, self.plain(self.rational(1 - unit).low, self.rational(1 + unit).high))

    # Functions

    def log(self, x: Layered, base: Layered | None = None) -> Layered:
        return self.ln(x) if base is None else self.div(self.ln(x), self.ln(base))

    def log2(self, x: Layered) -> Layered:
        return self.log(x, self.number(2))

    def log10(self, x: Layered) -> Layered:
        return self.log(x, self.number(10))

    def sqrt(self, x: Layered) -> Layered:
        return self.pow(x, self.rational(mpq(1, 2)))

    def root(self, x: Layered, degree: Layered) -> Layered:
        return self.exp(self.div(self.ln(x), degree))

    def atan(self, x: Layered) -> Layered:
        return self.plain(*self.rising("atan", *self.ends(x)))

    def sin(self, x: Layered) -> Layered:
        """Its slope is at most 1."""
        low, high = self.ends(x)
        if not (width := self.up.sub(high, low)) < 1:
            raise OutOfReach
        least, most = self.rising("sin", low, low)
        return self.plain(self.down.sub(least, width), self.up.add(most, width))

    def cos(self, x: Layered) -> Layered:
        return self.sin(self.add(x, self.div(self.constant("pi"), self.number(2))))

    def factorial(self, n: Layered) -> Layered:
        """By Stirling's series, whose remainder is between 0 and its next term."""
        if (small := self.capped(n, 2000)) < 2000:
            return self.number(gmpy2.fac(small))
        logarithm = self.mul(n, self.plus(self.ln(n), -1))
        circle = self.ln(self.mul(self.mul(self.number(2), self.constant("pi")), n))
        logarithm = self.add(logarithm, self.div(circle, self.number(2)))
        for factor, degree in ((12, 1), (-360, 3), (1260, 5), (-1680, 7), (1188, 9)):
            term = self.div(self.pow(n, self.number(-degree)), self.number(factor))
            logarithm = self.add(logarithm, term if degree < 9 else self.up_to(term))
        return self.exp(logarithm)._replace(is_integer=True)

    def up_to(self, x: Layered) -> Layered:
        return Layered(mpfr(0), self.ends(x)[1])

    def binomial(self, n: Layered, k: Layered) -> Layered:
        below = self.mul(self.factorial(k), self.factorial(self.sub(n, k)))
        return self.div(self.factorial(n), below)._replace(is_integer=True)

    def fibonacci(self, n: Layered) -> Layered:
        if (small := self.capped(n, 2000)) < 2000:
            return self.number(gmpy2.fib(small))
        return self.near(self.div(self.lucas(n), self.sqrt(self.number(5))))

    def lucas(self, n: Layered) -> Layered:
        if (small := self.capped(n, 2000)) < 2000:
            return self.number(gmpy2.lucas(small))
        return self.near(self.pow(self.constant("GoldenRatio"), n))

    def near(self, x: Layered) -> Layered:
        """An integer that is within 1 of x."""
        return self.add(x, Layered(mpfr(-1), mpfr(1)))._replace(is_integer=True)
