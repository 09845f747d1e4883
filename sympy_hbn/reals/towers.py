"""Towers of any height. The levels that stay small, or that follow a vast one, are one atom."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from gmpy2 import mpq, mpz

from .. import budget, exact
from ..core.arithmetic import MPZ_1
from ..core.formatting import PLAIN_BITS
from ..errors import UndecidedError
from ..exact import EVERYTHING, Elementary, Interval, Value, intervals, length, ring, run, sizes
from . import algebra, coefficients, decisions, digits, special
from .algebra import REAL_1, AtomKind, Levels, Real
from .decisions import Inquiry, log_of_positive

_BUILT_LEVELS = 8  # so few are not worth an atom
_LEVEL_STEPS = 30
_LOW = 16
_MANY_LEVELS = 1 << 64


@budget.metered("this tower")
def iterated(logarithm: Real, count: Value, top: Real) -> Real:
    """``x -> exp(logarithm * x)``, applied so many times to the top."""
    is_giant = not exact.fits(count, PLAIN_BITS)
    height = _MANY_LEVELS if is_giant else int(exact.as_integer(count))
    extra = exact.canonical(ring.subtract(count, mpz(height)))
    encloser = Inquiry().at_first()
    span = run(encloser.enclose(logarithm))
    is_moderate = span[0] > 0 and all(abs(length(end)) < 1 << 29 for end in span)
    if is_moderate and height > _BUILT_LEVELS:
        low_levels = _low_levels(encloser.real, span, run(encloser.enclose(top)), height)
        if is_giant and low_levels == height:  # the enclosure holds for any further levels too
            rest = algebra.apply(AtomKind.TOWER, Levels(logarithm, height - 1, top, None, extra))
            return algebra.exp(rest * logarithm)
        if low_levels > _BUILT_LEVELS:
            rest = algebra.apply(AtomKind.TOWER, Levels(logarithm, low_levels - 1, top, None))
            top, height = algebra.exp(rest * logarithm), height - low_levels
    for left in range(height, 0, -1):
        budget.spend(_LEVEL_STEPS)
        exponent = top * logarithm
        top = algebra.exp(exponent)
        if left > _BUILT_LEVELS and is_moderate:
            side, (low, high) = run(encloser.size((MPZ_1, exponent)))
            if side > 0 and low[0] >= 3:
                # From here a factor of 2**2**30 moves the top by under one part in 2**500, and
                # by far less at each further level. One more rounding pays for them all.
                bounds = sizes.shifted(low, 0, sizes.DOWN), sizes.shifted(high, 0, sizes.UP)
                rest = algebra.apply(
                    AtomKind.TOWER, Levels(logarithm, left - 2, top, bounds, extra)
                )
                return algebra.exp(rest * logarithm)
    if is_giant:
        raise UndecidedError("no bounds are known on this tower of giant height")
    return top


def _low_levels(real: Elementary, logarithm: Interval, x: Interval, height: int) -> int:
    """How many levels stay small. On a base just above ``exp(1/E)``, very many do."""
    if logarithm[1] < 0.36787 and x[1] < 2.718:  # below that base, a top below E stays so
        return height
    for level in range(height):
        if (x := real.iterated(logarithm, 1, x))[1] > _LOW:
            return level
    return height


@budget.metered("this super-logarithm")
def super_log(x: Real, base: Real) -> Real:
    """The inverse of a tower in its height, for a positive x and a base whose towers diverge."""
    logarithm, encloser = log_of_positive(base), Inquiry().at_first()
    span = run(encloser.enclose(logarithm))
    found = digits.iterated_log(encloser, x, span) if length(span[1]) < 1 << 20 else None
    if found is not None and found[0]:
        return _by_intervals(x, base, exact.canonical(found[0]))
    levels = -1
    while decisions.sign(x - REAL_1) > 0:
        budget.spend(_LEVEL_STEPS)
        x, levels = log_of_positive(x) / logarithm, levels + 1
    return x + algebra.fraction(levels)


def _by_intervals(x: Real, base: Real, levels: Value) -> Real:
    """No interval decides a tie with a whole height, so there x is compared with that tower."""
    logarithm = log_of_positive(base)
    excess = special.atom(_Excess(x, levels), logarithm)
    low, high = decisions.enclose(excess)
    if not (intervals.is_finite((low, high)) and intervals.floor(low) < intervals.floor(high)):
        return algebra.exact(levels) + excess
    whole = exact.canonical(ring.add(levels, intervals.floor(high)))
    root = algebra.as_rational(base)
    if root is not None and exact.is_integer(coefficients.to_value(root)):
        tower = algebra.exact(exact.tower(whole, coefficients.to_value(root)))
    else:
        tower = iterated(logarithm, whole, REAL_1)
    side = decisions.sign(x - tower)
    distance = algebra.exp(special.atom(_LogOfDistance(_Excess(x, whole)), logarithm))
    return algebra.exact(whole) + algebra.scaled(distance, mpq(side))


@dataclass(frozen=True)
class _LogOfDistance:
    """The logarithm of the size of an excess. Its exponential is known to be positive."""

    excess: _Excess

    def __call__(self, real: Elementary, logarithm: Interval) -> Interval:
        return real.log(real.absolute(self.excess(real, logarithm)))


@dataclass(frozen=True)
class _Excess:
    """The super-logarithm of x less so many levels, as a function that `special.atom` takes."""

    x: Real
    levels: Value

    def __call__(self, real: Elementary, logarithm: Interval) -> Interval:
        found = digits.iterated_log(Inquiry().at(real.precision), self.x, logarithm)
        if found is None or not intervals.is_finite(found[1]) or found[1][0] <= 0:
            return EVERYTHING
        # The widening pays for the levels that were skipped.
        low, high = real.multiply(found[1], real.around_one(real.up.exp2(-real.precision)))
        ends = (_of_point(real, end, logarithm) for end in (low, high))
        whole = real.integer(exact.as_integer(ring.subtract(found[0], self.levels)))
        return real.add((next(ends)[0], next(ends)[1]), whole)


def _of_point(real: Elementary, point: Any, logarithm: Interval) -> Interval:
    """The function is increasing and continuous, so each end is followed on its own side."""
    ends = []
    for side in (0, 1):
        x, levels = point, -1
        while x > 1:
            budget.spend(_LEVEL_STEPS)
            x = real.multiply(real.log((x, x)), real.reciprocal(logarithm))[side]
            levels += 1
        ends.append(real.add((x, x), real.integer(mpz(levels)))[side])
    return ends[0], ends[1]
