"""The size of a real: its digit count, its leading digits and its magnitude."""

from __future__ import annotations

from gmpy2 import mpz

from .. import budget, exact
from ..core.arithmetic import MPZ_0, MPZ_1
from ..exact import Value, digits, intervals, ring, run
from . import algebra, coefficients, decisions
from .algebra import REAL_0, AtomKind, Levels, Real
from .decisions import Inquiry, log_of_positive
from .enclosures import Encloser, Estimate

_TOP = 1e10
_FAR_LEVELS = 4  # of twos, above which no interval beside a unit shows in the top of a magnitude


@budget.metered("the number of digits")
def floor_log(x: Real, base: mpz) -> Value:
    """The floor of the logarithm of a positive number."""
    ratio = log_of_positive(x) / log_of_positive(algebra.exact(base))
    return decisions.floor(ratio, "the number of digits")


@budget.metered("these digits")
def leading(x: Real, wanted: int, base: mpz, exponent: Value) -> mpz:
    """Return the first digits of a positive number, whose `floor_log` is the exponent."""
    shift = coefficients.of_value(ring.subtract(mpz(wanted - 1), exponent))
    scaled = algebra.scaled(x, coefficients.power(coefficients.of_value(base), shift))
    # Unless it cancels exactly, the exponent takes its own length from the logarithm.
    bits = wanted * base.bit_length() + (exponent.bit_length() if exact.is_mpz(exponent) else 0)
    return exact.as_integer(decisions.floor(scaled, "the run of digits", bits if bits > 256 else 0))


@budget.metered("this magnitude")
def magnitude(x: Real) -> tuple[Value, float]:
    """The fewest tens that leave a top under ``10**10``, and that top, for a positive number."""
    inquiry = Inquiry()
    for encloser in inquiry:
        if (found := _iterated_log(encloser, run(encloser.estimate(x)))) is not None:
            return digits.clear_of_edges(*found, lambda a: decisions.sign(x - algebra.exact(a)) < 0)
    raise inquiry.undecided("the magnitude of this number")


def _iterated_log(encloser: Encloser, found: Estimate) -> tuple[Value, float] | None:
    real, levels = encloser.real, MPZ_0
    to_decimal = real.reciprocal(real.log(real.integer(mpz(10))))
    while (span := run(encloser.interval(found)))[0] >= _TOP:
        unit, exponent = found.scale
        if not intervals.is_finite(found.weight):
            return None
        if exponent is REAL_0 and exact.bounds(unit)[0][0] >= _FAR_LEVELS:
            more, top = digits.magnitude(unit)
            return ring.add(levels, more), top
        if unit is MPZ_1 and (tower := _tower_in(exponent)):
            levels += tower.height + 1
            found = run(encloser.estimate(tower.start))
            continue
        weight, scale = run(encloser.logarithm(found))
        levels, found = levels + 1, Estimate(real.multiply(weight, to_decimal), scale)
    if real.accuracy(span) > 56 or not float(span[1]):
        return levels, max(float(span[0]), 0.0)
    return None


def _tower_in(exponent: Real) -> Levels | None:
    """The tower of which this is the next exponent. Its levels do not change the top."""
    for powers, _ in exponent.terms:
        for atom, _ in powers:
            if (
                atom.kind is AtomKind.TOWER
                and atom.argument.bounds
                and exponent is algebra.of_atom(atom) * atom.argument.logarithm
            ):
                tower: Levels = atom.argument
                return tower
    return None
