"""The data: a real is a sum of terms ``c * a1**k1 * a2**k2 ... * exp(e)``.

The coefficient c is rational and may be a giant, each k is a small integer, and e is a real again.
An atom is a constant such as pi, or one of a few functions of a real. Every other power is an
exponential, so ``sqrt(2)`` is ``exp(log(2)/2)``.

Reals are interned, so what two of them share cancels exactly, before anything is rounded. But two
may have the same value: only `identities` can say that one is zero. Nothing here estimates.
"""

from __future__ import annotations

import enum
import itertools
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from .. import budget
from ..core.arithmetic import MPZ_0
from ..core.interning import Interner
from ..errors import REFUSALS
from ..exact import Bounds, Value, lifted
from . import coefficients
from .coefficients import MPQ_0, MPQ_1, Coefficient, is_short

AtomPowers: TypeAlias = "frozenset[tuple[Atom, int]]"
RealMonomial: TypeAlias = "tuple[AtomPowers, Real]"  # the powers of atoms, and the argument of exp
RealTerm: TypeAlias = "tuple[RealMonomial, Coefficient]"

MAX_POWER = 64  # a higher power is an exponential
_MAX_TERMS = 64  # a product with more is not multiplied out
_TERM_STEPS = 4

_serials = itertools.count()


class AtomKind(enum.Enum):
    CONSTANT = enum.auto()  # its argument takes an `Elementary` and gives an interval
    FUNCTION = enum.auto()  # as that, but with reals too, whose intervals the function also takes
    REMAINDER = enum.auto()  # some number within [-1, 1], which its argument names
    GROUP = enum.auto()  # a sum that is kept in brackets
    LOG = enum.auto()  # of a positive number
    SIN = enum.auto()
    ATAN = enum.auto()
    ASIN = enum.auto()  # of a number that may be too near 1 or -1 for a formula
    FRAC = enum.auto()  # x - floor(x)
    ABS = enum.auto()  # of a number whose sign is not known
    BINET = enum.auto()  # log(gamma(x)) less Stirling's approximation, for x >= 1
    BINET_SLOPE = enum.auto()  # its mean slope between the two reals of the argument
    TOWER = enum.auto()  # its argument is a `Levels`


class Levels(NamedTuple):
    """``x -> exp(logarithm * x)``, applied at least once.

    Either the start is vast already and has `bounds`, or every level is moderate and they are None.
    """

    logarithm: Real
    height: int
    start: Real
    bounds: Bounds | None  # on the binary logarithm of the start; each level adds one to theirs
    extra: Value = MPZ_0  # a giant number of further levels

    def exponent(self) -> Real:
        lower = self._replace(height=self.height - 1)
        is_start = not (lower.height or self.extra)
        found = self.logarithm * (self.start if is_start else apply(AtomKind.TOWER, lower))
        if self.bounds:
            found.size = 1, lifted(self.bounds, self.extra, self.height)
        return found


class Atom:
    __slots__ = ("__weakref__", "argument", "kind", "serial")

    def __init__(self, key: tuple[AtomKind, Any]) -> None:
        self.kind, self.argument = key
        self.serial = next(_serials)  # an atom is made only from older ones


class Real:
    """A real number x.

    `estimate` remembers a good one at the first precision, and `size` the rough size of `exp(x)`.
    """

    __slots__ = ("__weakref__", "estimate", "serial", "size", "terms")

    def __init__(self, terms: dict[RealMonomial, Coefficient]) -> None:
        self.terms = terms
        self.serial = next(_serials)
        self.estimate: Any = None
        self.size: tuple[int, Bounds] | None = None

    def __add__(self, other: Real) -> Real:
        if not (self.terms and other.terms):
            return self if self.terms else other
        return total((self, other))

    def __neg__(self) -> Real:
        return _interned({m: coefficients.negate(c) for m, c in self.terms.items()})

    def __sub__(self, other: Real) -> Real:
        negated = ((m, coefficients.negate(c)) for m, c in other.terms.items())
        return of_terms([*self.terms.items(), *negated])

    def __mul__(self, other: Real) -> Real:
        return multiply(self, other)

    def __truediv__(self, other: Real) -> Real:
        """Divide by a number that is known not to be zero."""
        return multiply(self, power(other, -1))


_atoms: Interner[tuple[AtomKind, Any], Atom] = Interner()
_reals: Interner[frozenset[RealTerm], Real] = Interner()


def _interned(terms: dict[RealMonomial, Coefficient]) -> Real:
    budget.spend(_TERM_STEPS * (1 + len(terms)))
    return _reals.get(frozenset(terms.items()), lambda _: Real(terms))


def of_terms(terms: Iterable[RealTerm]) -> Real:
    found: dict[RealMonomial, Coefficient] = {}
    for monomial, c in terms:
        found[monomial] = coefficients.add(found[monomial], c) if monomial in found else c
    return _interned({monomial: c for monomial, c in found.items() if c})


REAL_0 = of_terms([])
NO_POWERS: AtomPowers = frozenset()
MONOMIAL_1: RealMonomial = NO_POWERS, REAL_0


def constant(c: Coefficient) -> Real:
    return _interned({MONOMIAL_1: c}) if c else REAL_0


def fraction(numer: int, denom: int = 1) -> Real:
    return constant(mpq(numer, denom))


def exact(a: Value) -> Real:
    return constant(coefficients.of_value(a))


REAL_1, REAL_2, REAL_HALF = fraction(1), fraction(2), fraction(1, 2)


def of_atom(atom: Atom, count: int = 1) -> Real:
    return _interned({(frozenset([(atom, count)]), REAL_0): MPQ_1})


def apply(kind: AtomKind, argument: Hashable) -> Real:
    """Return the atom of this kind and argument as a real, with nothing simplified."""
    return of_atom(_atoms.get((kind, argument), Atom))


PI = apply(AtomKind.CONSTANT, lambda real: real.pi())
EULER = apply(AtomKind.CONSTANT, lambda real: real.constant("euler"))
CATALAN = apply(AtomKind.CONSTANT, lambda real: real.constant("catalan"))
(MONOMIAL_PI,) = PI.terms


def as_rational(x: Real) -> Coefficient | None:
    """The number, if it is evidently rational."""
    return None if len(x.terms) > 1 else x.terms.get(MONOMIAL_1) if x.terms else MPQ_0


def lone_atom(monomial: RealMonomial, kind: AtomKind) -> Atom | None:
    """The atom of this kind that a monomial is, if it is just that."""
    if len(monomial[0]) != 1 or monomial[1] is not REAL_0:
        return None
    ((atom, count),) = monomial[0]
    return atom if count == 1 and atom.kind is kind else None


def first_term(x: Real) -> RealTerm:
    """Return one term of x, by a choice that is the same for every multiple of x."""

    def age(term: RealTerm) -> tuple[int, list[tuple[int, int]]]:
        (powers, exponent), _ = term
        return exponent.serial, sorted((atom.serial, count) for atom, count in powers)

    return min(x.terms.items(), key=age)


def total(reals: Iterable[Real]) -> Real:
    return of_terms(term for x in reals for term in x.terms.items())


def scaled(x: Real, c: Coefficient) -> Real:
    if is_short(c) and c in (0, 1):
        return x if c else REAL_0
    return _interned({m: coefficients.multiply(c, d) for m, d in x.terms.items()})


def grouped(x: Real) -> Real:
    """The same number as one term."""
    if len(x.terms) <= 1:
        return x
    _, c = first_term(x)
    content = c if is_short(c) else mpq(coefficients.sign(c))
    return scaled(apply(AtomKind.GROUP, scaled(x, 1 / content)), content)


def multiply(a: Real, b: Real) -> Real:
    if len(a.terms) > 1 or len(b.terms) > 1:
        for x, y in ((a, b), (b, a)):
            if len(x.terms) > 1 and (found := _cancelled(x, y)) is not None:
                return found
        if min(len(a.terms), len(b.terms)) > 1 and len(a.terms) * len(b.terms) > _MAX_TERMS:
            a, b = grouped(a), grouped(b)
    return multiplied_out(a, b)


def _cancelled(x: Real, y: Real) -> Real | None:
    """``x * y``, if y has a sum in a denominator and that divides x.

    By the logarithm of a rational it may also leave a remainder, as ``log(3 * 10**G)/log(10)``
    does. The terms of other sums may differ vastly in size, and the two parts would cancel.
    """
    for atom in {
        a for powers, _ in y.terms for a, k in powers if k < 0 and a.kind is AtomKind.GROUP
    }:
        divisor: Real = atom.argument
        if not divisor.terms.keys() <= x.terms.keys():
            continue
        monomial, c = first_term(divisor)
        quotient = coefficients.divide(x.terms[monomial], c)
        rest = x - scaled(divisor, quotient)
        if rest is REAL_0 or all(map(_is_log_of_short, divisor.terms.items())):
            over = of_terms(t for t in y.terms.items() if dict(t[0][0]).get(atom, 0) < 0)
            whole = multiplied_out(scaled(of_atom(atom), quotient) + rest, over)
            return whole + multiplied_out(x, y - over)
    return None


def _is_log_of_short(term: RealTerm) -> bool:
    atom = lone_atom(term[0], AtomKind.LOG)
    return atom is not None and is_short(term[1]) and is_short(as_rational(atom.argument))


def multiplied_out(a: Real, b: Real) -> Real:
    if a is REAL_1 or b is REAL_1:
        return b if a is REAL_1 else a
    budget.spend(_TERM_STEPS * len(a.terms) * len(b.terms))
    terms: list[RealTerm] = []
    for ((p, e), c), ((q, f), d) in itertools.product(a.terms.items(), b.terms.items()):
        powers, coefficient = _times(p, q), coefficients.multiply(c, d)
        if e is REAL_0 or f is REAL_0:
            terms.append(((powers, f if e is REAL_0 else e), coefficient))
        else:
            outside = _interned({(powers, REAL_0): coefficient})
            terms += multiplied_out(outside, exp(e + f)).terms.items()
    return of_terms(terms)


def _times(p: AtomPowers, q: AtomPowers) -> AtomPowers:
    if not (p and q):
        return p or q
    counts = dict(p)
    for atom, count in q:
        counts[atom] = counts.get(atom, 0) + count
    return frozenset(item for item in counts.items() if item[1])


def power(x: Real, count: int) -> Real:
    """Return ``x**count`` for a small exponent.

    If that is negative, x must be known not to be 0.
    """
    if count in (0, 1):
        return x if count else REAL_1
    if x is REAL_0:
        return x
    if len(x.terms) > 1 and count > 0 and len(x.terms) ** min(count, 8) <= _MAX_TERMS:
        return multiplied_out(x, power(x, count - 1))
    (((powers, exponent), c),) = grouped(x).terms.items()
    found = constant(coefficients.power(c, mpq(count)))
    for atom, times in powers:
        opened = atom.kind is AtomKind.GROUP and times < 0 < times * count
        part = power(atom.argument, times * count) if opened else of_atom(atom, times * count)
        found = multiplied_out(found, part)
    return multiplied_out(found, exp(scaled(exponent, mpq(count))))


def exp(x: Real) -> Real:
    """Whole multiples of logarithms come out, so that ``sqrt(2) * sqrt(2)`` is 2."""
    outside = REAL_1
    inside: list[RealTerm] = []
    for monomial, c in x.terms.items():
        atom = lone_atom(monomial, AtomKind.LOG)
        if atom is not None and (whole := _whole_part(c, atom.argument)):
            base = as_rational(atom.argument)
            if base is None:
                outside = multiplied_out(outside, power(atom.argument, int(whole)))
            else:
                outside = scaled(outside, coefficients.power(base, whole))
            c = coefficients.add(c, coefficients.negate(whole))
        inside.append((monomial, c))
    if outside is REAL_1:
        return _interned({(NO_POWERS, x): MPQ_1})
    return multiplied_out(outside, _interned({(NO_POWERS, of_terms(inside)): MPQ_1}))


def _whole_part(exponent: Coefficient, base: Real) -> Any:
    """The part of an exponent that can be carried out exactly."""
    if as_rational(base) is None:
        small = is_short(exponent) and abs(exponent) <= MAX_POWER
        return coefficients.floor(exponent) if small else MPQ_0
    return coefficients.cheap_floor(exponent)


def sin(x: Real) -> Real:
    """Whole multiples of pi come out, and so does a sign."""
    turns = x.terms.get(MONOMIAL_PI, MPQ_0)
    rest = of_terms(term for term in x.terms.items() if term[0] != MONOMIAL_PI)
    sign = coefficients.sign(first_term(rest)[1]) if rest.terms else 1
    if sign < 0:
        turns, rest = coefficients.negate(turns), -rest
    try:
        whole = coefficients.floor(turns)
        halved = coefficients.multiply(whole, coefficients.HALF)
        if coefficients.add(halved, coefficients.negate(coefficients.floor(halved))):
            sign = -sign
        turns = coefficients.add(turns, coefficients.negate(whole))
    except REFUSALS:
        return apply(AtomKind.SIN, x)
    if rest is REAL_0:
        side = coefficients.sign(coefficients.add(turns, -coefficients.HALF))
        if not (turns and side):
            return fraction(sign if turns else 0)
        if side > 0:
            turns = coefficients.add(MPQ_1, coefficients.negate(turns))
    return scaled(apply(AtomKind.SIN, rest + scaled(PI, turns)), mpq(sign))


def cos(x: Real) -> Real:
    return sin(x + PI * REAL_HALF)


def atan(x: Real) -> Real:
    if x is REAL_0:
        return x
    sign = mpq(coefficients.sign(first_term(x)[1]))
    x = scaled(x, sign)
    return scaled(PI, sign / 4) if x is REAL_1 else scaled(apply(AtomKind.ATAN, x), sign)
