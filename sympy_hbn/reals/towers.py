"""Towers of any height. The levels that converge, or that follow once it is vast, are one atom."""

from __future__ import annotations

from .. import budget
from ..core.arithmetic import MPZ_1
from ..exact import sizes
from ..exact.order.intervals import length
from ..exact.trampoline import run
from . import algebra
from .algebra import Kind, Real, Tower
from .decisions import Inquiry

_BUILT_LEVELS = 8  # so few are not worth an atom
_LEVEL_STEPS = 30


@budget.metered("this tower")
def iterated(logarithm: Real, height: int, top: Real) -> Real:
    """``x -> exp(logarithm * x)``, applied so many times to the top."""
    encloser = Inquiry().at_first()
    span = run(encloser.enclose(logarithm))
    is_moderate = span[0] > 0 and all(abs(length(end)) < 1 << 29 for end in span)
    # Below exp(1/E), a tower whose top is below E stays so.
    if (
        is_moderate
        and height > _BUILT_LEVELS
        and span[1] < 0.36787
        and run(encloser.enclose(top))[1] < 2.718
    ):
        rest = algebra.apply(Kind.TOWER, Tower(logarithm, height - 1, top, None))
        return algebra.exp(rest * logarithm)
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
                rest = algebra.apply(Kind.TOWER, Tower(logarithm, left - 2, top, bounds))
                return algebra.exp(rest * logarithm)
    return top
