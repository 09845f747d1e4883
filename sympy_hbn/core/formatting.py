"""The short form of a binary number: a sum of multiples of powers of two."""

from __future__ import annotations

import gmpy2
from gmpy2 import mpz

from ..ntheory.factoring import perfect_power
from . import arithmetic as num
from . import chunks, shapes
from .arithmetic import Num
from .chunks import Anchor, Chunk, Chunks, Stacked
from .shapes import Shape, digits, joined, signed

PLAIN_BITS = 14_000  # Python prints an int only up to 4,300 digits
_SHORT_BITS = 64  # inside a formula, a longer number is spelt as a power if it is one
_PATTERN_BITS = 1 << 18  # no longer one is searched for such a power
NESTED_HEIGHT = 8  # a taller pure tower is spelt `tower(height)`


def text(a: Num, latex: bool = False) -> str:
    """The number as `str` shows it, or in LaTeX.

    >>> text(num.exp2(mpz(10**6))), text(num.exp2(mpz(10**6)), latex=True)
    ('2**1000000', '2^{1000000}')
    """
    return shapes.render(Formatter().number(a), latex)


def brief(a: Num) -> str:
    """The number in a form short enough for a message."""
    return shapes.brief(Formatter().part(a))


class Formatter:
    """Spells the numbers of one formula, each only once."""

    def __init__(self) -> None:
        self._shapes: dict[Num, Shape] = {}

    def number(self, a: Num) -> Shape:
        """A number that stands alone. One of moderate size is written in decimal."""
        if num.max_bit_length(a) <= PLAIN_BITS + 1 and num.fits(a):
            value = num.write_out(a)
            if value.bit_length() <= PLAIN_BITS:
                return signed(num.sign(value), digits(abs(value)))
        return self.part(a)

    def part(self, a: Num) -> Shape:
        a = num.canonical(a)
        if a not in self._shapes:
            self._shapes[a] = self._sum(a) if isinstance(a, tuple) else _ordinary(a)
        return self._shapes[a]

    def _sum(self, a: Chunks) -> Shape:
        if num.max_bit_length(a) <= _PATTERN_BITS and num.fits(a):
            decimal = _near_power(num.write_out(a), 10, 10**12)
            if decimal is not None:
                return decimal
        terms = [self._chunk(chunk) for chunk in reversed(a)]
        return joined("sum", terms)

    def _chunk(self, chunk: Chunk) -> Shape:
        anchor, offset, value = chunk
        if anchor is chunks.ANCHOR_0 and offset <= _SHORT_BITS:
            return _ordinary(value << offset)
        height = _tower_height(anchor) + 1 if not offset else 0
        if height > NESTED_HEIGHT:
            power = Shape("tower", (digits(height), digits(2)))
        else:
            power = Shape("power", (digits(2), lambda: self.part(num.start(chunk))))
        factors = [power] if abs(value) == 1 else [_ordinary(abs(value)), power]
        return signed(num.sign(value), joined("product", factors))


def _tower_height(anchor: Anchor) -> int:
    """The h of an anchor that is ``tower(h)``, or 0."""
    bottom, levels = (anchor.bottom, anchor.levels) if isinstance(anchor, Stacked) else (anchor, 0)
    return 5 + levels if bottom.chunks == ((chunks.ANCHOR_0, 65536, 1),) else 0


def _near_power(value: mpz, base: int, unit: int) -> Shape | None:
    """The number as ``c*base**k + r``, if it is that with a small c and r below the unit."""
    size, sign = abs(value), num.sign(value)
    rest = (size + unit // 2) % unit - unit // 2
    multiple, exponent = gmpy2.remove(size - rest, base)
    if multiple >= 1 << 24:
        return None
    power = Shape("power", (digits(base), digits(exponent)))
    lead = power if multiple == 1 else Shape("product", (digits(multiple), power))
    tail = [signed(sign * num.sign(rest), digits(abs(rest)))] if rest else []
    return joined("sum", [signed(sign, lead), *tail])


def _ordinary(value: mpz) -> Shape:
    """Decimal digits; or a formula, if the number is long and lies at or near a power."""
    size, sign = abs(value), num.sign(value)
    if _SHORT_BITS < size.bit_length() <= _PATTERN_BITS:
        if near := _near_power(value, 10, 10**12) or _near_power(value, 2, 1 << 40):
            return near
        if size.bit_length() <= PLAIN_BITS:
            root, degree = perfect_power(size)
            if degree > 1 and root < 1 << 24:
                return signed(sign, Shape("power", (digits(root), digits(degree))))
    return signed(sign, digits(size))
