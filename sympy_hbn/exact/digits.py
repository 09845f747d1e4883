"""Digit counts, first and last digits, floats and magnitudes. Intervals certify each."""

from __future__ import annotations

import math
from collections.abc import Callable

import gmpy2
from gmpy2 import mpz

from .. import budget
from ..core import arithmetic as num
from ..core import chunks
from ..core.arithmetic import MPZ_0, MPZ_1, MPZ_2, MPZ_3
from ..core.bits import bit_length
from ..errors import TooLargeError
from ..limits import current, exceeded
from . import arithmetic, forms, order
from .arithmetic import powers
from .arithmetic.residues import residue
from .divisibility import quotients
from .forms import (
    MONOMIAL_1,
    Form,
    HeldFactor,
    Monomial,
    Term,
    Value,
    bases,
    expand,
    is_mpz,
    ring,
    sizes,
)
from .held import tower_of
from .order import intervals
from .order.estimates import Estimator
from .order.intervals import INTERVAL_1, Interval
from .trampoline import run

_TEN = mpz(10)
_OPENED_BASES = 3
_SPARE_BITS = 64
_DIRECT_BITS = 1 << 20  # GMP writes all the digits of such a number in a few hundredths of a second


def _exact_part(a: Value, base: mpz) -> Value:
    """Return a k for which ``a / base**k`` is ordinary, if the leading term is such a power."""
    prime, multiplicity = max(bases.factors(base))
    count = _lead_exponent(a, prime, _OPENED_BASES)
    if forms.max_bit_length(count) < 60:
        return MPZ_0
    return quotients.divide(count, multiplicity)[0]


def _lead_exponent(a: Value, prime: mpz, depth: int) -> Value:
    """About the exponent of a prime in the leading term, with giant bases taken by their own."""
    monomial, coefficient = order.leading_term(a)
    count: Value = num.subtract(bit_length(coefficient), MPZ_1) if prime == 2 else MPZ_0
    for base, exponent in powers.exponents(forms.value_of({monomial: MPZ_1})).items():
        if base == prime:
            count = ring.add(count, exponent)
        elif depth and isinstance(base, (Form, tuple)):
            count = ring.add(count, ring.multiply(exponent, _lead_exponent(base, prime, depth - 1)))
    return count


@budget.metered("the number of digits")
def floor_log(a: Value, base: mpz) -> Value:
    """The floor of the logarithm of a positive value."""
    if base == 2 and not isinstance(a, Form):
        return num.subtract(bit_length(a), MPZ_1)
    whole = ring.subtract(_exact_part(a, base), _exact_part(forms.denominator(a), base))
    try:
        return _floor_log_beyond(whole, a, base)
    except TooLargeError:  # a held factor may hide a power that cancels the one that was seen
        if not (whole and forms.has_held(a)):
            raise
    return _floor_log_beyond(MPZ_0, a, base)


def _floor_log_beyond(whole: Value, a: Value, base: mpz) -> Value:
    """The same, where only the logarithm of ``a / base**whole`` needs to fit the precision."""
    scaled = _scaled(a, base, whole)
    inquiry, needed = order.SignContext(), 0
    for precision in order.precisions():
        if precision < needed:
            continue
        estimator = inquiry.at(min(precision, needed + _SPARE_BITS) if needed else precision)
        real = estimator.real
        lead, multiple = run(estimator.leading([(INTERVAL_1, scaled)]))
        if intervals.sign(multiple) <= 0:
            continue
        span = run(estimator.total(run(estimator.logarithm(lead))))
        span = real.add(span, real.log2(multiple))
        span = real.multiply(span, real.reciprocal(real.log2_of(base)))
        quotients.check_reach(span, "the number of digits")
        if real.up.sub(span[1], span[0]) < 2.0**-4:
            low, high = map(intervals.floor, span)
            below = low == high or order.compare(_scaled(scaled, base, high), MPZ_1) < 0
            return ring.add(whole, low if below else high)
        # The next try has just the bits that this one lacked. If it fails too, they rise again.
        lacking = intervals.length(real.width(span))
        needed = 0 if needed or lacking > current().max_precision else real.precision + int(lacking)
    raise exceeded("max_precision", "the precision that the number of digits needs")


def _scaled(a: Value, base: mpz, exponent: Value) -> Value:
    """``a / base**exponent``, not reduced."""
    unit = powers.power(base, order.absolute(exponent))
    if order.sign(exponent) < 0:
        return order.resolved(ring.multiply(a, unit))
    return order.resolved(ring.divide_by_positive(a, unit))


def _size(a: Value, what: str) -> Value:
    return order.absolute(quotients.require_integer(order.resolved(a), f"the argument of {what}"))


def text(natural: mpz, base: mpz) -> str:
    if base > 62:
        raise ValueError("digits can be written only in the bases from 2 to 62")
    return str(natural.digits(int(base)))


def count(a: Value, base: mpz) -> Value:
    size = _size(a, "digit_count")
    return ring.add(floor_log(size, base), MPZ_1) if size else MPZ_1


@budget.metered("these digits")
def leading(a: Value, wanted: int, base: mpz) -> str:
    size = _size(a, "leading_digits")
    if expand.fits(size, min(_DIRECT_BITS if wanted > 100 else 4096, current().max_bits)):
        return text(expand.integer(size), base)[:wanted]
    dropped = ring.subtract(count(size, base), mpz(wanted))
    if order.sign(dropped) <= 0:
        return text(expand.integer(size), base)
    return text(quotients.short_floor(_scaled(size, base, dropped)), base)


@budget.metered("these digits")
def scientific(a: Value, wanted: int) -> tuple[str, mpz]:
    """The first decimal digits of a positive value, and the power of ten of the first."""
    exponent = expand.integer(floor_log(a, _TEN))
    return text(quotients.short_floor(_scaled(a, _TEN, exponent - wanted + 1)), _TEN), exponent


def last(a: Value, wanted: int, base: mpz) -> str:
    size = _size(a, "last_digits")
    bits = min(wanted, 1 << 64) * num.log2(base)
    if expand.fits(size, min(max(bits, 4096), current().max_bits)):
        return text(expand.integer(size), base)[-wanted:]
    if bits > current().max_bits // 64:  # the modulus is multiplied and divided many times
        raise exceeded("max_bits", "the work of finding so many last digits")
    modulus = base**wanted
    found = text(residue(size, modulus), base)
    return found.zfill(wanted) if order.compare(size, modulus) >= 0 else found


@budget.metered("this float")
def binary_float(a: Value, bits: int) -> tuple[mpz, mpz]:
    """m and e such that ``m * 2**e`` is a non-zero value, with m of `bits` bits rounded down."""
    size = order.absolute(order.resolved(a))
    exponent = expand.integer(floor_log(size, MPZ_2)) - bits + 1
    if not isinstance(size, Form):
        shift = num.shift_right if exponent > 0 else num.shift_left
        mantissa = num.write_out(shift(size, abs(exponent)))
    else:
        mantissa = quotients.short_floor(_scaled(size, MPZ_2, exponent))
    return mantissa * order.sign(a), exponent


def value_of_float(parts: tuple[int, int, int, int]) -> Value:
    """The binary fraction that a finite mpmath float holds."""
    negative, mantissa, exponent, _ = parts
    scale = powers.power(MPZ_2, mpz(exponent))
    return arithmetic.multiply(mpz(-mantissa if negative else mantissa), scale)


@budget.metered("this magnitude")
def magnitude(a: Value) -> tuple[Value, float]:
    """The fewest tens that leave a top under ``10**10``, and that top, for ``abs(a)``."""
    size = order.absolute(order.resolved(a))
    if order.compare(ring.multiply(size, num.exp2(mpz(1100))), MPZ_1) < 0:  # below any float
        return MPZ_0, 0.0
    for precision in order.precisions():
        estimator = order.SignContext().at(precision)
        found = iterated_log(estimator, size, estimator.real.log2_of(_TEN))
        if found is not None and is_tight(estimator.real, found[1]):
            levels, span = found
            return clear_of_edges(levels, float(span[0]), lambda e: order.compare(size, e) < 0)
    raise exceeded("max_precision", "the precision that the magnitude needs")


def is_tight(real: intervals.Intervals, span: Interval) -> bool:
    """Whether a positive interval is narrower than a float's last place."""
    return bool(real.up.sub(span[1], span[0]) <= real.down.div_2exp(span[1], 56))


def iterated_log(
    estimator: Estimator, size: Value, log2_base: Interval
) -> tuple[Value, Interval] | None:
    """Return how many logarithms take a positive value below ``10**10``, and what they leave.

    The base is moderate. Levels are skipped only where that moves the rest by less than any
    precision could show.
    """
    real = estimator.real
    scale = real.reciprocal(log2_base)
    levels: Value = MPZ_0
    weighted: list[tuple[Interval, Value]] = [(INTERVAL_1, size)]
    while not intervals.is_finite(span := run(estimator.total(weighted))) or _is_top(span):
        lead, multiple = run(estimator.leading(weighted))
        if intervals.sign(multiple) <= 0 or not intervals.is_finite(multiple):
            return None
        skipped, lead = _shortened(lead)
        levels = ring.add(levels, ring.add(skipped, MPZ_1))
        weighted = [*run(estimator.logarithm(lead)), (real.log2(multiple), MPZ_1)]
        weighted = [(real.multiply(weight, scale), value) for weight, value in weighted]
    while span[0] >= 1e10:
        budget.spend(10)
        levels, span = ring.add(levels, MPZ_1), real.multiply(real.log2(span), scale)
    return levels, span


def _is_top(span: Interval) -> bool:
    """Whether an interval has come so near the end of MPFR's range that it may be clipped."""
    return bool(span[1] and gmpy2.get_exp(span[1]) > 1 << 29)


def _shortened(lead: Term) -> tuple[Value, Term]:
    """Return ``(k, t)``, where t is the term with k levels of exponents removed.

    Both have the same `magnitude(...).top`.

    Six levels up, a change of base or a constant factor moves the top by less than any float.
    """
    monomial, coefficient = lead
    if not monomial and isinstance(coefficient, tuple):
        skipped = 0
        while coefficient[-1][0].rank >= 6 * chunks.SPAN:
            skipped, coefficient = skipped + 1, coefficient[-1][0].chunks
        return mpz(skipped), (MONOMIAL_1, coefficient)
    if _exponents_prevail(monomial):
        # Opening nested bases would multiply all their exponents together.
        plain = ((MPZ_3 if isinstance(b, (Form, tuple)) else b, e) for b, e in monomial)
        return MPZ_0, (frozenset(plain), coefficient)
    levels: Value = MPZ_0
    while len(lead[0]) == 1 and is_mpz(lead[1]):
        ((base, exponent),) = lead[0]
        if not (isinstance(base, HeldFactor) and exponent == 1 and (lower := base.shortened())):
            break
        levels, lead = ring.add(levels, lower[0]), order.leading_term(lower[1])
    return levels, lead


def _exponents_prevail(monomial: Monomial) -> bool:
    """Whether an exponent six levels up exceeds the logarithm of each giant base."""
    giants = [forms.bounds(base)[1] for base, _ in monomial if isinstance(base, (Form, tuple))]
    if not giants:
        return False
    largest = max(forms.bounds(exponent)[0] for _, exponent in monomial)
    return bool(largest[0] >= 5 and max(giants) < sizes.exp2(largest, sizes.DOWN))


def clear_of_edges(
    levels: Value, top: float, is_below: Callable[[Value], bool]
) -> tuple[Value, float]:
    """Next to a tower of tens, an exact comparison says on which side the value lies."""
    if levels and top < 10 + 1e-12:
        levels, top = ring.subtract(levels, MPZ_1), 1e10
    if top < 1e10 - 1e-3:
        return levels, top
    if is_below(tower_of(ring.add(levels, MPZ_2), _TEN)):
        return levels, min(top, math.nextafter(1e10, 0))
    return ring.add(levels, MPZ_1), 10.0
