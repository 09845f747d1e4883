"""The size of a real: its digit count, its leading digits and its magnitude."""

from __future__ import annotations

from gmpy2 import mpz

from .. import budget, exact
from ..core.arithmetic import MPZ_0, MPZ_1
from ..exact import Interval, Value, digits, intervals, ring, run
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
        real = encloser.real
        found = iterated_log(encloser, x, real.log(real.integer(mpz(10))))
        if found is not None and (real.accuracy(found[1]) > 56 or not float(found[1][1])):
            levels, top = found[0], max(float(found[1][0]), 0.0)
            return digits.clear_of_edges(
                levels, top, lambda a: decisions.sign(x - algebra.exact(a)) < 0
            )
    raise inquiry.undecided("the magnitude of this number")


def iterated_log(encloser: Encloser, x: Real, ln_base: Interval) -> tuple[Value, Interval] | None:
    """Return how many logarithms take a positive number below ``10**10``, and what they leave."""
    real, found = encloser.real, run(encloser.estimate(x))
    levels: Value = MPZ_0
    while (span := run(encloser.interval(found)))[0] >= _TOP:
        unit, exponent = found.scale
        if not intervals.is_finite(found.weight):
            return None
        if exponent is REAL_0 and exact.bounds(unit)[0][0] >= _FAR_LEVELS:
            log2_base = real.multiply(ln_base, real.reciprocal(real.ln2()))
            rest = digits.iterated_log(exact.SignContext().at(real.precision), unit, log2_base)
            return None if rest is None else (ring.add(levels, rest[0]), rest[1])
        if unit is MPZ_1 and (tower := _tower_in(exponent)):
            levels = ring.add(ring.add(levels, tower.extra), mpz(tower.height + 1))
            found = run(encloser.estimate(tower.start))
            continue
        weight, scale = run(encloser.logarithm(found))
        levels = ring.add(levels, MPZ_1)
        found = Estimate(real.multiply(weight, real.reciprocal(ln_base)), scale)
    return levels, span


def _tower_in(exponent: Real) -> Levels | None:
    """Return the tower t if the exponent is t times the logarithm of t's base, or else None."""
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
