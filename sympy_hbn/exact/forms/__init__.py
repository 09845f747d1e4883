"""The data: quotients of sums of terms ``c * b1**e1 * b2**e2 ...``.

The coefficient c is a binary number, so it carries the power of two. A base is

- a prime, or a cofactor that resisted a brief attempt at factoring;
- 2, only under an exponent that is not a binary number;
- a giant integer that is not a product of powers, as in ``(2**2**100 + 1)**10**100``,
  which may have an ordinary denominator, as ``(2**2**100 - 1)/3`` has;
- a `HeldFactor`, such as a factorial or a tower too tall to build.

Exponents are natural values again. One that is a `Form` is at least about LARGE_EXPONENT.
The denominator of a form is positive.

Forms are interned, so one form is one object. But two forms may have the same value: only
`order` can say that values differ.

>>> from gmpy2 import mpz
>>> held(mpz(3), mpz(10**30)) is held(mpz(3), mpz(10**30))
True
"""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias, TypeGuard

from gmpy2 import mpz

from ... import budget
from ...core import arithmetic as num
from ...core import chunks
from ...core.arithmetic import MPZ_0, MPZ_1, Num
from ...core.interning import Interner
from ...limits import current, exceeded
from ...ntheory.factoring import TRIAL_BOUND
from .. import thresholds
from . import sizes
from .factor import HeldFactor as HeldFactor
from .factor import serials
from .remainders import Remainders
from .sizes import DOWN, UP, Bounds

Value: TypeAlias = "Num | Form"
Base: TypeAlias = "Value | HeldFactor"
Monomial: TypeAlias = "frozenset[tuple[Base, Value]]"
Term: TypeAlias = "tuple[Monomial, Num]"
Sum: TypeAlias = "dict[Monomial, Num]"
Exponents: TypeAlias = "dict[Base, Value]"  # a product, with exponents of either sign
Key: TypeAlias = "tuple[frozenset[Term], frozenset[Term]]"


_NO_KINDS: frozenset[type[HeldFactor]] = frozenset()
_PLAIN_BITS = 4096  # of a coefficient, up to which arithmetic on it is too quick to count
_PLAIN_TERMS = 16
_HUGE = (0, 2.0**15)  # the logarithm of a power that no short coefficient makes an ordinary number


class Product(frozenset[tuple[Base, Value]]):
    """A monomial that remembers what every sum that holds it would otherwise work out again."""

    __slots__ = ("depth", "group", "is_plain", "kinds", "radical", "remainder", "vast")

    def __init__(self, powers: Iterable[tuple[Base, Value]]) -> None:
        self.depth, self.kinds = 0, _NO_KINDS  # of the held factors anywhere inside
        self.radical = MPZ_1  # the product of its bases, if it is plain
        self.group: Any = None  # for `ring`, which tells neighbours by it
        self.remainder = MPZ_1, MPZ_0  # the latest modulus, and its remainder by that
        # Its bounds, if they are so high that they hold for any GMP multiple, and for a sum that
        # it leads.
        self.vast: Bounds | None = None
        self.is_plain = True
        for base, exponent in self:
            if is_mpz(base) and base <= TRIAL_BOUND:
                self.radical *= base
            else:
                self.is_plain = False
            for part in (base, exponent):
                if isinstance(part, (Form, HeldFactor)):
                    self.depth = max(self.depth, part.depth + 1)
                    if part.kinds and not part.kinds <= self.kinds:
                        self.kinds = self.kinds | part.kinds if self.kinds else part.kinds
                    bounds(part)  # now, so that asking for a form's own never recurses
        if self.kinds:
            self.is_plain = False
        elif self and self.is_plain:
            each = [sizes.of_power(sizes.of_binary(b), bounds(e)) for b, e in self if is_mpz(b)]
            low, high = functools.reduce(sizes.of_product, each)
            self.is_plain = low > _HUGE
            if low[0]:
                self.vast = sizes.shifted(low, 0, DOWN), sizes.shifted(high, 0, UP)


def as_product(monomial: Monomial) -> Product:
    return monomial if type(monomial) is Product else Product(monomial)


MONOMIAL_1: Monomial = Product(())
SUM_1: Sum = {MONOMIAL_1: MPZ_1}
_KEY_1 = frozenset(SUM_1.items())


class Form:
    """A value that is not a binary number. It is immutable, and remembers what was proved of it.

    Other modules read these caches, and write them through the `note_` methods alone.
    """

    __slots__ = (
        *("__weakref__", "_bounds", "_offset", "_remainders", "denom", "depth", "dominant"),
        *("hash", "integral", "is_plain", "kinds", "numer", "serial", "sign"),
    )

    def __init__(self, key: Key) -> None:
        self.numer: Sum = {}
        self.denom: Sum = SUM_1 if key[1] == _KEY_1 else {as_product(m): c for m, c in key[1]}
        self.serial = next(serials)
        self.sign: int | None = None
        # A term of the numerator, if the rest is below any precision.
        self.dominant: Monomial | None = None
        self.hash: tuple[int, bool] | None = None  # and whether it is the true residue
        self.integral: bool | None = self.denom is SUM_1 or None
        self._remainders: Remainders | None = None
        self._offset: tuple[object, Num] | None = None
        self._bounds: Bounds | None = None
        # A plain form is a short sum of short multiples of huge powers of small primes. Sums and
        # products of those need no reduction, and are too quick to be worth a budget.
        is_plain = self.denom is SUM_1 and len(key[0]) <= _PLAIN_TERMS
        depth, kinds = 0, _NO_KINDS
        for monomial, coefficient in key[0]:
            product = monomial if type(monomial) is Product else Product(monomial)
            self.numer[product] = coefficient
            if not (
                product.is_plain
                and not isinstance(coefficient, tuple)
                and coefficient.bit_length() <= _PLAIN_BITS
            ):
                is_plain = False
            if product.depth > depth:
                depth = product.depth
            if product.kinds:
                kinds = kinds | product.kinds if kinds else product.kinds
        for product in map(as_product, self.denom) if self.denom is not SUM_1 else ():
            depth, kinds = max(depth, product.depth), kinds | product.kinds
        self.depth: int = depth
        self.kinds = kinds
        self.is_plain = is_plain
        if depth > current().max_height:
            raise exceeded("max_height", "the height of the result")

    def parts(self) -> Iterator[Base]:
        """Every base and exponent."""
        for monomial in (*self.numer, *self.denom):
            for power in monomial:
                yield from power

    def held_factors(self) -> list[HeldFactor]:
        """Return the held factors that are bases of this form, oldest first."""
        found = {part for part in self.parts() if isinstance(part, HeldFactor)}
        return sorted(found, key=lambda factor: factor.serial)

    def note_sign(self, sign: int) -> None:
        self.sign = sign

    def note_integral(self, integral: bool) -> None:
        self.integral = integral

    def note_hash(self, value: int, is_residue: bool) -> None:
        self.hash = value, is_residue

    def note_dominant(self, monomial: Monomial) -> None:
        self.dominant, self._bounds = monomial, None

    def note_negation_of(self, other: Form) -> None:
        self.integral, self.dominant = other.integral, other.dominant
        self.sign = self.sign if other.sign is None else -other.sign

    @property
    def remainders(self) -> Remainders:
        if self._remainders is None:
            self._remainders = Remainders()
        return self._remainders

    @property
    def powers(self) -> frozenset[Term]:
        """The terms of the numerator, but for its constant."""
        return frozenset(term for term in self.numer.items() if term[0])

    @property
    def offset(self) -> tuple[object, Num]:
        """Return a key and a short number.

        Two forms with the same key differ as those numbers do.
        """
        if self._offset is None:
            divisor = constant(self.denom)
            if not is_mpz(divisor):
                return self, MPZ_0
            far, near = chunks.split_offset(num.chunks_of(self.numer.get(MONOMIAL_1, MPZ_0)))
            self._offset = (self.powers, far, divisor, near % divisor), near // divisor
        return self._offset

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
            if self.denom is not SUM_1:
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
    budget.spend(thresholds.STEPS_PER_FORM * (len(numer) + len(denom)))
    below = _KEY_1 if denom is SUM_1 else frozenset(denom.items())
    return _forms.get((frozenset(numer.items()), below), Form)


def sums(a: Value) -> tuple[Sum, Sum]:
    """The numerator and the denominator of any value."""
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
    """Return ``base**exponent`` as a form, with nothing simplified."""
    return value_of({Product([(base, canonical(exponent))]): MPZ_1})


def as_value(base: Base) -> Value:
    """Return a base as a value. A held factor becomes the form that holds just that."""
    return held(base, MPZ_1) if isinstance(base, HeldFactor) else base


def marked_integer(a: Value) -> Value:
    """Record that a value is an integer by construction, so that nobody need prove it."""
    if isinstance(a, Form):
        a.note_integral(True)
    return a


def is_plain(a: Value) -> bool:
    return (
        a.is_plain
        if isinstance(a, Form)
        else not isinstance(a, tuple) and a.bit_length() <= _PLAIN_BITS
    )


def is_mpz(a: object) -> TypeGuard[mpz]:
    return type(a) is mpz


def constant(terms: Sum) -> Num | None:
    """The binary number that a sum is, if it has no held power."""
    return terms.get(MONOMIAL_1) if len(terms) == 1 else None


def depth(a: Base) -> int:
    return a.depth if isinstance(a, (Form, HeldFactor)) else 0


def kinds(a: Base) -> frozenset[type[HeldFactor]]:
    """Return the kinds of the held factors anywhere inside a value."""
    return a.kinds if isinstance(a, (Form, HeldFactor)) else _NO_KINDS


def has_held(a: Base) -> bool:
    return bool(kinds(a))


def bounds(a: Base) -> Bounds:
    """Bounds on the binary logarithm of a number that is at least 1 in absolute value."""
    return a.bounds if isinstance(a, (Form, HeldFactor)) else sizes.of_binary(a)


def max_bit_length(a: Value) -> float:
    """Return an upper bound on the bits before the point, or infinity if no float holds one."""
    return sizes.as_float(a.bounds[1]) + 1 if isinstance(a, Form) else num.max_bit_length(a)


def term_bounds(monomial: Iterable[tuple[Base, Value]], coefficient: Num) -> Bounds:
    if type(monomial) is Product and monomial.vast and type(coefficient) is mpz:
        return monomial.vast
    found = sizes.of_binary(coefficient)
    for base, exponent in monomial:
        found = sizes.of_product(found, sizes.of_power(bounds(base), bounds(exponent)))
    return found


def _by_vast_term(terms: Sum) -> tuple[int, Bounds] | None:
    """Return the sign and the bounds of a term that plainly dominates, for they are the sum's."""
    lead, sign, rest = None, 0, sizes.SIZE_0
    for monomial, coefficient in terms.items():
        if type(monomial) is not Product or isinstance(coefficient, tuple):
            return None
        if (found := monomial.vast) is None:
            if monomial:
                return None
        elif lead is None or found > lead:
            rest = rest if lead is None else max(rest, lead[1])
            lead, sign = found, 1 if coefficient > 0 else -1
        elif found[1] > rest:
            rest = found[1]
    return (sign, lead) if lead is not None and rest < lead[0] else None


def sum_bounds(terms: Sum) -> tuple[int, Bounds]:
    """The sign, or 0 if sizes do not show it, and bounds on the logarithm."""
    if (found := _by_vast_term(terms)) is not None:
        return found
    rated = [(term_bounds(*term), num.sign(term[1])) for term in terms.items()]
    (low, high), sign = max(rated)
    if len(rated) == 1:
        return sign, (low, high)
    spread = math.log2(len(rated))
    high = sizes.shifted(max(each[1] for each, _ in rated), spread, UP)
    opposed = [each[1] for each, other in rated if other != sign]
    if not opposed:
        return sign, (low, high)
    if sizes.shifted(max(opposed), spread + 1, UP) < low:
        return sign, (sizes.shifted(low, -1, DOWN), high)
    return 0, (sizes.SIZE_0, high)
