"""The data: quotients of sums of terms ``c * b1**e1 * b2**e2 ...``.

The coefficient c is a binary number, so it carries the power of two. A base is

- a prime, or a cofactor that resisted a brief attempt at factoring;
- 2, only under an exponent that is not a binary number;
- a giant integer that is not a product of powers, as in ``(2**2**100 + 1)**10**100``,
  which may have an ordinary denominator, as ``(2**2**100 - 1)/3`` has;
- a `HeldFactor`, a tower too tall to build.

Exponents are natural values again. One that is a `Form` is at least about LARGE_EXPONENT.
The bottom of a form is positive.

Forms are interned, so one form is one object. But two forms may have the same value: only
`order` can say that values differ.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias, TypeGuard

from gmpy2 import mpz

from ..core import arithmetic as num
from ..core.arithmetic import MPZ_0, MPZ_1, Num
from ..core.interning import Interner
from ..limits import current, exceeded
from . import sizes
from .sizes import DOWN, UP, Bounds

Value: TypeAlias = "Num | Form"
Base: TypeAlias = "Value | HeldFactor"
Monomial: TypeAlias = "frozenset[tuple[Base, Value]]"
Term: TypeAlias = "tuple[Monomial, Num]"
Sum: TypeAlias = "dict[Monomial, Num]"
Key: TypeAlias = "tuple[frozenset[Term], frozenset[Term]]"

HELD_BITS = 14_000  # a shorter power is multiplied out
LARGE_EXPONENT = 1 << 64  # more than the length of any modulus

MONOMIAL_1: Monomial = frozenset()
SUM_1: Sum = {MONOMIAL_1: MPZ_1}

_serials = itertools.count()


class HeldFactor:
    """``arrow(base, arrows, count)``, with `lowered` levels taken off the top of the tower.

    `arrows.py` makes these. It supplies `below`, which gives the exponent of `base` in this.
    """

    __slots__ = (
        *("__weakref__", "arrows", "base", "below", "bounds", "count"),
        *("depth", "factors", "lowered", "serial"),
    )

    below: Callable[[HeldFactor], Value]
    bounds: Bounds
    factors: list[tuple[Base, Value]]  # of the base

    def __init__(self, key: tuple[Value, Value, Value, int]) -> None:
        self.base, self.arrows, self.count, self.lowered = key
        self.serial = next(_serials)
        self.depth: int = 1 + max(depth(part) for part in key[:3])

    def exponent(self) -> Value | None:
        """The exponent of `base` in this, if the notation has a name for it."""
        return self.below(self) if self.arrows in (2, 3) else None


class Form:
    """A value that is not a binary number. The other attributes remember what was proved."""

    __slots__ = (
        *("__weakref__", "_bounds", "denom", "depth", "dominant", "hash", "held_terms"),
        *("integral", "remainders", "serial", "sign", "split", "tall", "numer"),
    )

    def __init__(self, key: Key) -> None:
        self.numer: Sum = dict(key[0])
        self.denom: Sum = dict(key[1])
        self.held_terms = (
            key[0] - {(MONOMIAL_1, self.numer[MONOMIAL_1])} if MONOMIAL_1 in self.numer else key[0]
        )
        self.serial = next(_serials)
        self.depth: int = 0
        self.tall: bool = False  # whether there is a HeldFactor anywhere inside
        self.sign: int | None = None
        self.dominant: Monomial | None = None  # of the top, if the rest is below any precision
        self.hash: int | None = None
        self.integral: bool | None = True if self.denom == SUM_1 else None
        self.remainders: dict[mpz, mpz] | None = None
        self.split: tuple[object, Num] | None = None
        self._bounds: Bounds | None = None
        for part in self.parts():
            if isinstance(part, (Form, HeldFactor)):
                self.depth = max(self.depth, part.depth + 1)
                self.tall = self.tall or has_held(part)
                bounds(part)  # now, so that asking for our own never recurses
        if self.depth > current().max_height:
            raise exceeded("max_height", "the height of the result")

    def parts(self) -> Iterator[Base]:
        """Every base and exponent."""
        for monomial in (*self.numer, *self.denom):
            for power in monomial:
                yield from power

    def note_dominant(self, monomial: Monomial) -> None:
        self.dominant, self._bounds = monomial, None

    @property
    def bounds(self) -> Bounds:
        """Bounds on the logarithm of the absolute value, or on 0 if that is negative."""
        found = self._bounds
        if found is None:
            sign, (low, high) = sum_bounds(self.numer)
            if self.dominant is not None:
                low = term_bounds(self.dominant, self.numer[self.dominant])[0]
                low = sizes.shifted(low, -1, DOWN)
            self.sign = sign or self.sign
            if self.denom != SUM_1:
                least, most = map(sizes.as_float, sum_bounds(self.denom)[1])
                low = sizes.shifted(low, -most, DOWN) if most < 2.0**64 else sizes.SIZE_0
                high = sizes.shifted(high, -min(least, 2.0**63), UP)
            found = self._bounds = low, high
        return found


_forms: Interner[Key, Form] = Interner()


def value_of(numer: Sum, denom: Sum = SUM_1) -> Value:
    """The value with exactly these terms."""
    if not numer:
        return MPZ_0
    if len(numer) == 1 and MONOMIAL_1 in numer and denom == SUM_1:
        return numer[MONOMIAL_1]
    return _forms.get((frozenset(numer.items()), frozenset(denom.items())), Form)


def sums(a: Value) -> tuple[Sum, Sum]:
    """The top and the bottom of any value."""
    if isinstance(a, Form):
        return a.numer, a.denom
    return {MONOMIAL_1: num.canonical(a)} if a else {}, SUM_1


def numerator(a: Value) -> Value:
    return value_of(a.numer) if isinstance(a, Form) else a


def denominator(a: Value) -> Value:
    return value_of(a.denom) if isinstance(a, Form) else MPZ_1


def canonical(a: Value) -> Value:
    """The value as a key."""
    return a if isinstance(a, Form) else num.canonical(a)


def held(base: Base, exponent: Value) -> Value:
    """One power, as it stands."""
    return value_of({frozenset([(base, canonical(exponent))]): MPZ_1})


def marked_integer(a: Value) -> Value:
    """A value that is an integer by construction, marked so that nobody need prove it."""
    if isinstance(a, Form):
        a.integral = True
    return a


def is_mpz(a: object) -> TypeGuard[mpz]:
    return type(a) is mpz


def constant(terms: Sum) -> Num | None:
    """The binary number that a sum is, if it has no held power."""
    return terms.get(MONOMIAL_1) if len(terms) == 1 else None


def depth(a: Base) -> int:
    return a.depth if isinstance(a, (Form, HeldFactor)) else 0


def has_held(a: Base) -> bool:
    return a.tall if isinstance(a, Form) else isinstance(a, HeldFactor)


def bounds(a: Base) -> Bounds:
    """Bounds on the binary logarithm of a number that is at least 1 in absolute value."""
    return a.bounds if isinstance(a, (Form, HeldFactor)) else sizes.of_binary(a)


def max_bit_length(a: Value) -> float:
    """No less than the number of bits before the point; infinite beyond a float's reach."""
    return sizes.as_float(a.bounds[1]) + 1 if isinstance(a, Form) else num.max_bit_length(a)


def term_bounds(monomial: Iterable[tuple[Base, Value]], coefficient: Num) -> Bounds:
    found = sizes.of_binary(coefficient)
    for base, exponent in monomial:
        found = sizes.of_product(found, sizes.of_power(bounds(base), bounds(exponent)))
    return found


def sum_bounds(terms: Sum) -> tuple[int, Bounds]:
    """The sign, or 0 if sizes do not show it, and bounds on the logarithm."""
    rated = [(term_bounds(*term), num.sign(term[1])) for term in terms.items()]
    (low, high), sign = max(rated)
    if len(rated) == 1:
        return sign, (low, high)
    spread = math.log2(len(rated))
    high = sizes.shifted(max(found[1] for found, _ in rated), spread, UP)
    opposed = [found[1] for found, other in rated if other != sign]
    if not opposed:
        return sign, (low, high)
    if sizes.shifted(max(opposed), spread + 1, UP) < low:
        return sign, (sizes.shifted(low, -1, DOWN), high)
    return 0, (sizes.SIZE_0, high)
