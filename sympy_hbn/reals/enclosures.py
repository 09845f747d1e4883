"""Estimates of reals at one precision: an interval times an exact scale.

The scale is ``unit * exp(exponent)``, with a rational unit and a real exponent, so it has no
largest or smallest size. The logarithm of the ratio of two scales is a sum one level lower, whose
exponents were subtracted exactly. The exact layer's `Estimator` does the same for the units.
"""

# What `yield` gives back has no type.
# mypy: disable-error-code="no-any-return"

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from .. import budget, exact
from ..core import arithmetic as num
from ..core.arithmetic import MPZ_1
from ..exact import (
    FIRST_PRECISION,
    INTERVAL_0,
    INTERVAL_1,
    Bounds,
    Elementary,
    Form,
    Interval,
    Steps,
    Value,
    intervals,
    length,
    ring,
    sizes,
)
from . import algebra, coefficients
from .algebra import REAL_0, REAL_1, Atom, AtomKind, Real, RealTerm
from .coefficients import Coefficient, is_short

Scale: TypeAlias = "tuple[Value, Real]"  # the unit is one positive term over another

SignedSize: TypeAlias = (
    "tuple[int, Bounds]"  # the sign of a binary logarithm, and bounds on its size
)

_UNKNOWN_SIZE: SignedSize = 0, (sizes.SIZE_0, sizes.SIZE_0)
_FAR = 2.0**41  # bits between two numbers, which no precision can bridge
SCALE_1: Scale = MPZ_1, REAL_0
_MODERATE = 1 << 20  # the logarithm of a number that needs no scale; products stay in MPFR's range
_STEPS = 12  # of one estimate, besides its functions


class Estimate(NamedTuple):
    weight: Interval
    scale: Scale = SCALE_1


def _product(a: Scale, b: Scale) -> Scale:
    if a is SCALE_1 or b is SCALE_1:
        return b if a is SCALE_1 else a
    return ring.multiply(a[0], b[0]), a[1] + b[1]


def _power(a: Scale, count: int) -> Scale:
    if a is SCALE_1 or count == 1:
        return a
    budget.spend(_STEPS * abs(count))
    found = ring.raised(a[0], abs(count)), algebra.scaled(a[1], mpq(abs(count)))
    return found if count > 0 else _ratio(SCALE_1, found)


def _ratio(a: Scale, b: Scale) -> Scale:
    if b is SCALE_1:
        return a
    unit = a[0] if b[0] is MPZ_1 else ring.divide_by_positive(a[0], b[0])
    return unit, a[1] - b[1] if b[1].terms else a[1]


def _size_of_exp(weight: Interval, bounds: Bounds) -> SignedSize:
    """Return the rough size of ``exp(weight * s)``, for a scale ``s >= 1`` with these bounds."""
    real = intervals.at_precision(64)
    low, high = real.logarithm("log2", weight if weight[0] > 0 else real.negate(weight))
    # Over ln(2), whose binary logarithm is -0.52876637..., and with room for a float's rounding.
    least = sizes.shifted(bounds[0], float(low) + 0.528765, sizes.DOWN)
    most = sizes.shifted(bounds[1], float(high) + 0.528767, sizes.UP)
    if least == sizes.SIZE_0:
        return _UNKNOWN_SIZE
    return intervals.sign(weight), (sizes.exp2(least, sizes.DOWN), sizes.exp2(most, sizes.UP))


def _is_far_above(a: Bounds, b: Bounds) -> bool:
    return bool(sizes.shifted(b[1], _FAR, sizes.UP) < a[0])


def _beyond(side: int) -> Interval:
    real = intervals.at_precision(64)
    span = real.down.plus(_FAR / 2), real.up.plus(math.inf)
    return span if side > 0 else real.negate(span)


class Encloser:
    """Estimates at one precision.

    Where terms cancel, `expanded` may give the same number as a series in its tiny parts.
    """

    def __init__(self, precision: int, context: exact.SignContext) -> None:
        self.real = Elementary(precision)
        self.exact = context.at(precision)
        self.expanded: Callable[[Real], Real] = lambda x: x
        self.longest_period: float = 0  # the most bits that the argument of a sine has had
        self._estimates: dict[Real | Atom, Estimate] = {}
        self._coefficients: dict[Coefficient, Estimate] = {}
        self._logarithms: dict[Scale, Estimate] = {}
        self._log_spans: dict[Scale, Interval] = {SCALE_1: INTERVAL_0}

    def sign(self, x: Real) -> Steps[int]:
        """The sign, or 0 if this precision does not show it."""
        return intervals.sign((yield self.estimate(x)).weight)

    def enclose(self, x: Real) -> Steps[Interval]:
        return (yield self.interval((yield self.estimate(x))))

    def interval(self, found: Estimate) -> Steps[Interval]:
        if found.scale is SCALE_1:
            return found.weight
        return self.real.multiply(found.weight, self.real.exp((yield self.log_span(found.scale))))

    def relative(self, x: Real, to: Real) -> Steps[Interval]:
        """The quotient of two numbers, of which the second is not zero."""
        above, below = (yield self.estimate(x)), (yield self.estimate(to))
        weight = self.real.multiply(above.weight, self.real.inverse(below.weight))
        if above.scale == below.scale:
            return weight
        return (yield self.interval(Estimate(weight, _ratio(above.scale, below.scale))))

    def estimate(self, x: Real) -> Steps[Estimate]:
        is_first = self.real.precision == FIRST_PRECISION
        found = (x.estimate if is_first else None) or self._estimates.get(x)
        if found is not None:
            return found
        found, accuracy = yield self._plainly(x)
        if 2 * accuracy < self.real.precision and (series := self.expanded(x)) is not x:
            other, better = yield self._plainly(series)
            if better > accuracy or (
                better == accuracy and (yield self._is_narrower(other, found))
            ):
                found, accuracy = other, better
        self._estimates[x] = found
        if is_first and 2 * accuracy >= FIRST_PRECISION:
            x.estimate = found
        return found

    def _is_narrower(self, a: Estimate, b: Estimate) -> Steps[bool]:
        if intervals.sign(a.weight) or intervals.sign(b.weight):
            return not intervals.sign(b.weight)
        first = yield self.interval(Estimate(a.weight, _ratio(a.scale, b.scale)))
        return bool(self.real.width(first) <= self.real.width(b.weight))

    def _plainly(self, x: Real) -> Steps[tuple[Estimate, float]]:
        """Return an estimate, with no scale if it needs none, and how many bits it gives."""
        real, parts = self.real, []
        for term in x.terms.items():
            parts.append((yield self._term(term)))
        found = parts[0] if len(parts) == 1 else (yield self.total(parts))
        if found.scale is not SCALE_1:
            span = yield self.log_span(found.scale)
            if span[0] < _MODERATE and span[1] > -_MODERATE:
                if not real.width(span) < 2.0**-8:
                    return found, 0
                found = Estimate(real.multiply(found.weight, real.exp(span)))
        return found, real.accuracy(found.weight)

    def total(self, parts: list[Estimate]) -> Steps[Estimate]:
        real = self.real
        like: dict[Scale, Interval] = {}
        for weight, scale in parts:
            like[scale] = real.add(like[scale], weight) if scale in like else weight
        scales = [scale for scale, weight in like.items() if weight != INTERVAL_0] or [SCALE_1]
        lead, gaps = scales[0], {}
        for scale in scales[1:]:
            low, high = gaps[scale] = yield self._log_ratio(scale, lead)
            if low > 0 or real.down.add(low, high) > 0:
                lead, gaps = scale, {lead: real.negate((low, high))}
        found = like.get(lead, INTERVAL_0)
        for scale in scales:
            if scale is not lead:
                gap = gaps.get(scale) or (yield self._log_ratio(scale, lead))
                found = real.add(found, real.multiply(like[scale], real.exp(gap)))
        return Estimate(found, lead)

    def size(self, scale: Scale) -> Steps[SignedSize]:
        """Which side of 1 a scale is on, or 0 if that is not evident, and rough bounds."""
        unit, exponent = scale
        if exponent is REAL_0:
            numer, denom = exact.numerator(unit), exact.denominator(unit)
            if denom == 1:
                return 1, exact.bounds(numer)
            return (-1, exact.bounds(denom)) if numer == 1 else _UNKNOWN_SIZE
        if exponent.size is None:
            weight, lower = yield self.estimate(exponent)
            side, bounds = yield self.size(lower)
            if side <= 0 or not (intervals.sign(weight) and intervals.is_finite(weight)):
                return _UNKNOWN_SIZE
            exponent.size = _size_of_exp(weight, bounds)
        if unit is MPZ_1:
            return exponent.size
        side, bounds = yield self.size((unit, REAL_0))
        is_alike = side == exponent.size[0]
        return (side, sizes.of_product(bounds, exponent.size[1])) if is_alike else _UNKNOWN_SIZE

    def _log_ratio(self, a: Scale, b: Scale) -> Steps[Interval]:
        if a[1] is not b[1]:
            (side, first), (other, second) = (yield self.size(a)), (yield self.size(b))
            if side and side == other:
                if _is_far_above(first, second):
                    return _beyond(side)
                if _is_far_above(second, first):
                    return _beyond(-side)
        return (yield self.log_span(_ratio(a, b)))

    def log_span(self, scale: Scale) -> Steps[Interval]:
        """The logarithm of a scale, as an interval."""
        found = self._log_spans.get(scale)
        if found is None:
            if scale[1] is REAL_0:  # rough sizes may spare a walk down a tower too tall to build
                binary = yield self.exact.log_ratio(*_terms_of(scale[0]))
                found = self.real.multiply(binary, self.real.ln2())
            elif (size := (yield self.size(scale)))[0] and size[1][0] > (0, _FAR):
                found = _beyond(size[0])
            else:
                found = yield self.interval((yield self._log_scale(scale)))
            self._log_spans[scale] = found
        return found

    def _log_scale(self, scale: Scale) -> Steps[Estimate]:
        if scale[0] is MPZ_1:
            return (yield self.estimate(scale[1]))
        if scale not in self._logarithms:
            real, parts = self.real, [(yield self.estimate(scale[1]))]
            for multiple, a in (yield self.exact.logarithm(*_terms_of(scale[0]))):
                weight, size = yield self._rational(coefficients.of_value(a))
                weight = real.multiply(weight, real.multiply(multiple, real.ln2()))
                parts.append(Estimate(weight, size))
            self._logarithms[scale] = yield self.total(parts)
        return self._logarithms[scale]

    def logarithm(self, found: Estimate) -> Steps[Estimate]:
        """Estimate the logarithm of a positive number."""
        own = Estimate(self.real.log(found.weight))
        if found.scale is SCALE_1:
            return own
        return (yield self.total([(yield self._log_scale(found.scale)), own]))

    def _term(self, term: RealTerm) -> Steps[Estimate]:
        budget.spend(_STEPS)
        real = self.real
        (atoms, exponent), c = term
        if is_short(c):
            weight, scale = real.rational(c), SCALE_1
        else:
            weight, scale = yield self._rational(c)
        for atom, count in atoms:
            if (found := self._estimates.get(atom)) is None:
                found = self._estimates[atom] = yield self._atom(atom)
            weight = real.multiply(weight, real.raised(found.weight, count))
            scale = _product(scale, _power(found.scale, count))
        if exponent is not REAL_0:
            size = MPZ_1, exponent
            span = yield self.log_span(size)
            if real.radius(span) < _MODERATE and real.width(span) < 2.0**-8:
                weight = real.multiply(weight, real.exp(span))
            else:
                scale = _product(scale, size)
        return Estimate(weight, scale)

    def _rational(self, c: Coefficient) -> Steps[Estimate]:
        real = self.real
        if is_short(c):
            return Estimate(real.rational(c))
        if c not in self._coefficients:
            budget.spend(4 * _STEPS)
            above, top = yield self._integer(exact.numerator(c))
            below, bottom = yield self._integer(exact.denominator(c))
            weight = real.multiply(above, real.inverse(below))
            unit = top if bottom is MPZ_1 else ring.divide_by_positive(top, bottom)
            self._coefficients[c] = Estimate(weight, SCALE_1 if unit == 1 else (unit, REAL_0))
        return self._coefficients[c]

    def _integer(self, a: Value) -> Steps[tuple[Interval, Value]]:
        """Return an interval and a positive term whose product holds a denominator-free value."""
        real = self.real
        if isinstance(a, Form) and exact.fits(a, min(16 * real.precision, _MODERATE)):
            a = exact.as_integer(a)
        if isinstance(a, Form):
            (monomial, coefficient), multiple = yield self.exact.leading([(INTERVAL_1, a)])
            mantissa, twos = real.split(coefficient)
            above = frozenset(power for power in monomial if exact.sign(power[1]) > 0)
            below = frozenset((base, ring.negate(count)) for base, count in monomial - above)
            unit = exact.from_sums({above: num.canonical(num.exp2(twos))}, {below: MPZ_1})
            return real.multiply(multiple, mantissa), unit
        if num.max_bit_length(a) < _MODERATE:
            return real.integer(a), MPZ_1
        mantissa, twos = real.split(a)
        return mantissa if num.sign(a) > 0 else real.negate(mantissa), num.canonical(num.exp2(twos))

    def _atom(self, atom: Atom) -> Steps[Estimate]:
        budget.spend(_STEPS)
        real, kind, argument = self.real, atom.kind, atom.argument
        if kind is AtomKind.CONSTANT:
            return Estimate(argument(real))
        if kind is AtomKind.FUNCTION:
            spans = []
            for x in argument[1]:
                spans.append((yield self.enclose(x)))
            return Estimate(argument[0](real, *spans))
        if kind is AtomKind.REMAINDER:
            return Estimate(real.within(INTERVAL_1[1]))
        if kind is AtomKind.TOWER and not argument.bounds:
            start = yield self.enclose(argument.start)
            return Estimate(
                real.iterated((yield self.enclose(argument.logarithm)), argument.height, start)
            )
        if kind is AtomKind.TOWER:
            return Estimate(INTERVAL_1, (MPZ_1, argument.exponent()))
        if kind is AtomKind.BINET_SLOPE:
            first, second = (yield self.enclose(argument[0])), (yield self.enclose(argument[1]))
            return Estimate(real.binet_slope((min(first[0], second[0]), max(first[1], second[1]))))
        found = yield self.estimate(argument)
        if kind is AtomKind.GROUP:
            return found
        if kind is AtomKind.ABS:
            return Estimate(real.absolute(found.weight), found.scale)
        span = yield self.interval(found)
        if kind is AtomKind.LOG:
            return (yield self._log(argument, found, span))
        if kind in (AtomKind.SIN, AtomKind.FRAC) and intervals.sign(span):
            self.longest_period = max(self.longest_period, min(map(length, span)))
        if kind is AtomKind.ASIN:
            return Estimate(real.asin(span))
        if kind is AtomKind.FRAC:
            return Estimate(real.frac(span))
        if kind is AtomKind.BINET:
            if found.scale is SCALE_1 or length(span[0]) < real.precision:
                return Estimate(real.binet(span))
            twelfth = real.inverse(real.multiply(found.weight, real.rational(mpq(12))))
            slack = real.around_one(real.reciprocal(span)[1])  # as in `Elementary.binet`
            return Estimate(real.multiply(twelfth, slack), _ratio(SCALE_1, found.scale))
        return self._near_identity(found, span) or Estimate(
            real.sin(span) if kind is AtomKind.SIN else real.atan(span)
        )

    def _near_identity(self, found: Estimate, span: Interval) -> Estimate | None:
        """``sin(x)``, ``atan(x)`` or ``log(1 + x)`` of a tiny x, each within ``x*(1 +- |x|)``."""
        real = self.real
        radius = real.radius(span)
        if length(radius) > -real.precision:
            return None
        return Estimate(real.multiply(found.weight, real.around_one(radius)), found.scale)

    def _log(self, x: Real, found: Estimate, span: Interval) -> Steps[Estimate]:
        real = self.real
        if span[0] > 0.5 and span[1] < 1.5:
            excess = yield self.estimate(x - REAL_1)
            span = yield self.interval(excess)
            return self._near_identity(excess, span) or Estimate(real.log1p(span))
        if is_short(c := algebra.as_rational(x)) and c.denominator == 1:  # these are cached
            budget.spend(real.steps)
            return Estimate(real.multiply(real.log2_of(c.numerator), real.ln2()))
        return (yield self.logarithm(found))


def _terms_of(unit: Value) -> tuple[exact.Term, exact.Term]:
    (above,), (below,) = (side.items() for side in exact.sums(unit))
    return above, below
