"""Towers of any height. The levels that stay small, or that follow a vast one, are one atom."""

from __future__ import annotations

from .. import budget
from ..core.arithmetic import MPZ_1
from ..exact import Elementary, Interval, length, run, sizes
from . import algebra
from .algebra import AtomKind, Levels, Real
from .decisions import Inquiry

_BUILT_LEVELS = 8  # so few are not worth an atom
_LEVEL_STEPS = 30
_LOW = 16


@budget.metered("this tower")
def iterated(logarithm: Real, height: int, top: Real) -> Real:
    """``x -> exp(logarithm * x)``, applied so many times to the top."""
    encloser = Inquiry().at_first()
    span = run(encloser.enclose(logarithm))
    is_moderate = span[0] > 0 and all(abs(length(end)) < 1 << 29 for end in span)
    if is_moderate and height > _BUILT_LEVELS:
        low_levels = _low_levels(encloser.real, span, run(encloser.enclose(top)), height)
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
                rest = algebra.apply(AtomKind.TOWER, Levels(logarithm, left - 2, top, bounds))
                return algebra.exp(rest * logarithm)
    return top


def _low_levels(real: Elementary, logarithm: Interval, x: Interval, height: int) -> int:
    """How many levels stay small. On a base just above ``exp(1/E)``, very many do."""
    if logarithm[1] < 0.36787 and x[1] < 2.718:  # below that base, a top below E stays so
        return height
    for level in range(height):
        if (x := real.iterated(logarithm, 1, x))[1] > _LOW:
            return level
    return height
