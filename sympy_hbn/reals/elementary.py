"""Exact bounds on the elementary functions of exact values, however large or small.

A float of ``1 + 1/G`` is 1, and `exp` of a giant has no float. So mpmath's intervals serve only
in the middle: near a function's fixed point we use its series, and far out a power of two.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from gmpy2 import mpz
from mpmath import libmp

from ..core import arithmetic as num
from ..core.arithmetic import MPZ_0, MPZ_1, MPZ_2
from ..errors import TooLargeError, UndecidedError
from ..exact import arithmetic, digits, forms, order, powers, ring, rounding
from ..exact.forms import Form, HeldFactor, Value
from . import spans
from .spans import Span

_NEAR_BITS = 64  # mpmath's exponentials and sines get arguments below 2**this
_MAX_REPEATS = 16  # a larger whole exponent goes through the logarithm
_MINUS_ONE = mpz(-1)
# Binary fractions, so that the floor of a giant multiple is a shift.
_LOG2_E: Span = arithmetic.divide(mpz(1477), mpz(1024)), arithmetic.divide(mpz(1478), mpz(1024))


def value_of_float(parts: Any) -> Value:
    """The binary fraction that a finite mpmath float holds."""
    negative, mantissa, exponent, _ = parts
    scale = powers.power(MPZ_2, mpz(exponent))
    return arithmetic.multiply(mpz(-mantissa if negative else mantissa), scale)


def is_below(a: Value, bits: int) -> bool:
    """Whether ``abs(a) < 2**bits``."""
    return order.compare(order.absolute(a), powers.power(MPZ_2, mpz(bits))) < 0


def _by_mpmath(function: Callable[..., Any], x: Span, precision: int) -> Span:
    def end(a: Value, step: int) -> Any:
        if not order.sign(a) or is_below(a, -4 * precision):
            return libmp.from_man_exp(step, -4 * precision)
        mantissa, exponent = digits.binary_float(a, 2 * precision + _NEAR_BITS)
        return libmp.from_man_exp(int(mantissa) + step, int(exponent))

    low, high = function((end(x[0], -1), end(x[1], 1)), precision + 32)
    # mpmath does not promise its last bits.
    return _widened(value_of_float(low), precision)[0], _widened(value_of_float(high), precision)[1]


def _widened(a: Value, precision: int) -> Span:
    return spans.around(a, num.exp2(mpz(precision)))


def _increasing(at: Callable[[Value], Span], x: Span) -> Span:
    low = at(x[0])
    return low if x[0] is x[1] else (low[0], at(x[1])[1])


def exp(x: Span, precision: int) -> Span:
    def at(a: Value) -> Span:
        if is_below(a, -precision // 2):
            linear = ring.add(MPZ_1, a)
            return linear, ring.add(linear, ring.multiply(a, a))
        if is_below(a, _NEAR_BITS):
            return _by_mpmath(libmp.mpi_exp, (a, a), precision)
        low, high = spans.multiply(_roughly(a), _LOG2_E)
        return powers.power(MPZ_2, rounding.floor(low)), powers.power(MPZ_2, rounding.ceiling(high))

    return _increasing(at, x)


def _roughly(a: Value) -> Span:
    """Short multiples of the leading power. A floor of `a` itself would need long remainders."""
    if not isinstance(a, Form):
        return a, a
    numer, denom = (order.leading_term(side(a))[0] for side in (forms.numerator, forms.denominator))
    unit = ring.quotient([(numer, MPZ_1)], {denom: MPZ_1})
    try:
        mantissa, exponent = digits.binary_float(ring.divide_by_positive(a, unit), 16)
    except TooLargeError:
        return a, a
    unit = ring.multiply(unit, powers.power(MPZ_2, exponent))
    return ring.multiply(unit, mantissa - 1), ring.multiply(unit, mantissa + 1)


def log(x: Span, precision: int) -> Span:
    """Of a positive number."""

    def at(a: Value) -> Span:
        if is_below(a, 4 * precision) and not is_below(a, -3 * precision):
            excess = ring.subtract(a, MPZ_1)
            if is_below(excess, -precision // 2):
                return ring.subtract(excess, ring.multiply(excess, excess)), excess
            return _by_mpmath(libmp.mpi_log, (a, a), precision)
        if order.compare(a, MPZ_1) < 0:
            low, high = at(arithmetic.divide(MPZ_1, a))
            return ring.negate(high), ring.negate(low)
        return _large_log(a, precision)

    return _increasing(at, x)


def _large_log(a: Value, precision: int) -> Span:
    """The logarithm of the leading term, factor by factor, plus that of what is left."""
    if not isinstance(a, Form):
        twos = digits.floor_log(a, MPZ_2)
        rest = arithmetic.divide(a, powers.power(MPZ_2, twos))
        whole = spans.multiply((twos, twos), log((MPZ_2, MPZ_2), precision))
        return spans.add(whole, log((rest, rest), precision))
    if a.denom != forms.SUM_1:
        numer, denom = forms.numerator(a), forms.denominator(a)
        low, high = log((denom, denom), precision)
        return spans.add(log((numer, numer), precision), (ring.negate(high), ring.negate(low)))
    monomial, coefficient = order.leading_term(a)
    found: Span = (MPZ_0, MPZ_0)
    for base, count in powers.exponents(forms.value_of({monomial: MPZ_1})).items():
        if isinstance(base, HeldFactor):
            raise UndecidedError("the logarithm of this number has no name")
        found = spans.add(found, spans.multiply((count, count), log((base, base), precision)))
    lead = order.absolute(ring.quotient([(monomial, coefficient)], forms.SUM_1))
    rest, scale = ring.divide_by_positive(a, lead), order.absolute(coefficient)
    if not is_below(rest, precision) or is_below(rest, -precision):
        raise UndecidedError("the leading terms of this number nearly cancel")
    found = spans.add(found, log((scale, scale), precision))
    return spans.add(found, log((rest, rest), precision))


def _reciprocal(x: Span) -> Span:
    """Of a number that is not zero."""
    return arithmetic.divide(MPZ_1, x[1]), arithmetic.divide(MPZ_1, x[0])


def whole_power(x: Span, count: int) -> Span | None:
    if abs(count) > _MAX_REPEATS or (count < 0 and order.sign(x[0]) * order.sign(x[1]) <= 0):
        return None
    found: Span = (MPZ_1, MPZ_1)
    for _ in range(abs(count)):
        found = spans.multiply(found, x)
    return _reciprocal(found) if count < 0 else found


def power(x: Span, exponent: Span, precision: int) -> Span:
    """Of a positive number."""
    return exp(spans.multiply(exponent, log(x, precision)), precision)


def root(x: Span, numer: int, denom: int, precision: int) -> Span:
    """``x**(top/bottom)`` of a positive number. The power of two comes out exactly."""
    try:
        twos = digits.floor_log(x[0], MPZ_2)
        share = rounding.divide(ring.add(twos, MPZ_1), mpz(denom))[0]
    except (TooLargeError, UndecidedError):
        share = MPZ_0
    down, up = (powers.power(MPZ_2, ring.multiply(share, mpz(k))) for k in (-denom, numer))
    exponent = arithmetic.divide(mpz(numer), mpz(denom))
    near = power(spans.multiply(x, (down, down)), (exponent, exponent), precision)
    return spans.multiply(near, (up, up))


def sin(x: Span, precision: int) -> Span:
    def at(a: Value) -> Span:
        cube = order.absolute(ring.raised(a, 3))
        return ring.subtract(a, cube), ring.add(a, cube)

    if all(is_below(a, -precision // 2) for a in x):
        return _increasing(at, x)
    return _periodic(libmp.mpi_sin, x, precision)


def cos(x: Span, precision: int) -> Span:
    if order.sign(x[0]) == order.sign(x[1]) and all(is_below(a, -precision // 2) for a in x):
        # 1 - a**2/2 <= cos(a) <= 1 - a**2/4
        shares = arithmetic.divide(_MINUS_ONE, MPZ_2), arithmetic.divide(_MINUS_ONE, mpz(4))
        return spans.add((MPZ_1, MPZ_1), spans.multiply(spans.multiply(x, x), shares))
    return _periodic(libmp.mpi_cos, x, precision)


def _periodic(function: Callable[..., Any], x: Span, precision: int) -> Span:
    near = all(is_below(a, _NEAR_BITS) for a in x)
    return _by_mpmath(function, x, precision) if near else (_MINUS_ONE, MPZ_1)
