"""Floors and remainders of values, and whether a value is an integer."""

from __future__ import annotations

import contextlib

import gmpy2
from gmpy2 import mpz

from ... import budget
from ...core import arithmetic as num
from ...core import division
from ...core.arithmetic import MPZ_1, Num
from ...errors import REFUSALS, TooLargeError
from ...limits import current, exceeded
from .. import arithmetic, forms, order, thresholds
from ..arithmetic.residues import cheap_residue, residue
from ..forms import Form, Value, expand, is_mpz, ring
from ..order import intervals
from ..trampoline import run
from . import congruences

_HOPELESS_BITS = (1 << 30) - 1  # where MPFR's exponents end
_SMALL_PRIMES = gmpy2.primorial(30)


def _ordinary_remainder(a: Value, b: Value) -> Num | None:
    """``a % b`` for integers, if the core or a residue gives it directly."""
    if isinstance(b, Form):
        return None
    if isinstance(a, Form):
        if num.max_bit_length(b) > num.DENSE_BITS:
            return None
        size = num.write_out(b)
        if size.bit_length() > thresholds.EASY_BITS and congruences.has_unit_power(abs(size)):
            a = _lowered(a, size)
        return residue(a, abs(size)) % size
    try:
        return division.remainder(a, b)
    except TooLargeError:
        if num.max_bit_length(b) <= num.DENSE_BITS:
            raise
        return None


def _lowered(a: Value, b: Value) -> Value:
    return congruences.lowered(a, order.absolute(b), remainder)


@budget.metered("this floor")
def floor(a: Value) -> Value:
    """The greatest integer that does not exceed the value."""
    try:
        return _floor(a)
    except TooLargeError as refusal:
        return _by_congruence(forms.numerator(a), forms.denominator(a), refusal)[0]


def _by_congruence(a: Value, b: Value, refusal: TooLargeError) -> tuple[Value, Value]:
    """``divmod(a, b)`` with the quotient held as a fraction, where division has been refused."""
    if (less := _lowered(a, b)) is a:
        raise refusal
    rest = _remainder_by_floor(less, b)
    return forms.marked_integer(arithmetic.divide(ring.subtract(a, rest), b)), rest


def _remainder_by_floor(a: Value, b: Value) -> Value:
    if (rest := _ordinary_remainder(a, b)) is not None:
        return rest
    return arithmetic.subtract(a, arithmetic.multiply(_floor(arithmetic.divide(a, b)), b))


def _floor(a: Value) -> Value:
    a = order.resolved(a)
    if ring.known_integer(a):
        return a
    numer, denom = forms.numerator(a), forms.denominator(a)
    rest = _ordinary_remainder(numer, denom)
    if rest is None:
        try:
            return forms.marked_integer(_floor_by_parts(a, numer, denom))
        except TooLargeError:
            if forms.has_held(a) and (opened := arithmetic.unfolded(a)) is not a:
                return _floor(opened)
            if not expand.fits(denom, current().max_bits):
                raise
            if expand.fits(numer, current().max_bits):
                return expand.floor(a)
            rest = residue(numer, expand.integer(denom))
    return forms.marked_integer(arithmetic.divide(ring.subtract(numer, rest), denom) if rest else a)


def _floor_by_parts(a: Value, numer: Value, denom: Value) -> Value:
    """Long division while it gives a short form, and then the floor of what is left."""
    steps = (
        thresholds.BRIEF_DIVISION_TERMS
        if expand.fits(a, thresholds.QUICK_BITS)
        else thresholds.DIVISION_TERMS
    )
    whole = _floor(arithmetic.long_division(numer, denom, steps)[0])
    return ring.add(whole, short_floor(ring.subtract(a, whole)))


@budget.metered("this ceiling")
def ceiling(a: Value) -> Value:
    return ring.negate(floor(ring.negate(a)))


def _length(span: intervals.Interval) -> int:
    """The bits before the point that every real in the interval has."""
    nearest = span[0] if span[0] > 0 else span[1] if span[1] < 0 else None
    return int(gmpy2.get_exp(nearest)) if nearest else 0


def _is_beyond_reach(span: intervals.Interval) -> bool:
    return _length(span) > max(current().max_precision - 8, 0)


def check_reach(span: intervals.Interval, what: str) -> None:
    """Refuse a real with more bits before the point than the precision can hold."""
    if _length(span) >= _HOPELESS_BITS:
        raise TooLargeError(f"{what} has no short form, and is too long for any max_precision")
    if _is_beyond_reach(span):
        raise exceeded("max_precision", f"{what} has no short form, and its length")


@budget.metered("this floor")
def short_floor(a: Value) -> mpz:
    """The floor of a value that is short enough for intervals or for GMP to find it."""
    inquiry = order.SignContext()
    a = run(inquiry.resolve(a))
    for precision in order.precisions():
        estimator = inquiry.at(precision)
        span = run(estimator.enclose(a))
        if estimator.real.up.sub(span[1], span[0]) < 2.0**-4:
            low, high = map(intervals.floor, span)
            return low if low == high or order.compare(a, high) < 0 else high
        reach = current().max_bits if _is_beyond_reach(span) else order.break_even_bits(precision)
        if expand.fits(a, reach):
            return expand.floor(a)
        check_reach(span, "the quotient")
    raise exceeded("max_precision", "the precision that this quotient needs")


def _cleared(a: Value, b: Value) -> tuple[Value, Value, Value]:
    """Integers x and y and a positive d, with ``a == x/d`` and ``b == y/d``."""
    (p, q), (r, s) = (
        (value, MPZ_1)
        if ring.known_integer(value)
        else (forms.numerator(value), forms.denominator(value))
        for value in (a, b)
    )
    return ring.multiply(p, s), ring.multiply(r, q), ring.multiply(q, s)


def _nonzero(divisor: Value) -> Value:
    divisor = order.resolved(divisor)
    if not divisor:
        raise ZeroDivisionError("integer division or modulo by zero")
    return divisor


@budget.metered("this division")
def divide(a: Value, b: Value) -> tuple[Value, Value]:
    """``divmod(a, b)``."""
    b = _nonzero(b)
    x, y, scale = _cleared(a, b)
    rest = _ordinary_remainder(x, y)
    if rest is not None:
        if isinstance(x, Form) and x.denom == forms.SUM_1 and is_mpz(y) and y > 0:
            # In one step, because every form costs its interning and its bounds.
            terms = [*x.numer.items(), (forms.MONOMIAL_1, num.negate(rest))]
            whole = arithmetic.reduced(ring.quotient(terms, forms.sums(y)[0]))
        else:
            whole = arithmetic.divide(ring.subtract(x, rest), y)
        return forms.marked_integer(whole), arithmetic.divide(rest, scale)
    try:
        whole = _floor(arithmetic.divide(a, b))
    except TooLargeError as refusal:
        whole, left = _by_congruence(x, y, refusal)
        return whole, arithmetic.divide(left, scale)
    return whole, arithmetic.subtract(a, arithmetic.multiply(whole, b))


@budget.metered("this remainder")
def remainder(a: Value, b: Value) -> Value:
    """``a % b``, often where the quotient has no short form.

    >>> from gmpy2 import mpz
    >>> from sympy_hbn.exact.arithmetic import powers
    >>> from sympy_hbn.exact.forms import ring
    >>> modulus = ring.subtract(powers.power(mpz(10), mpz(10**50)), mpz(1))
    >>> remainder(powers.power(mpz(10), mpz(10**100 + 2)), modulus)
    mpz(100)
    """
    x, y, scale = _cleared(a, _nonzero(b))
    rest: Value | None = _ordinary_remainder(x, y)
    if rest is None and (less := _lowered(x, y)) is not x:
        with contextlib.suppress(TooLargeError):
            rest = _remainder_by_floor(less, y)
    return arithmetic.divide(_remainder_by_floor(x, y) if rest is None else rest, scale)


def is_integer(a: Value) -> bool | None:
    """Whether the value is an integer, or None if neither answer can be proved."""
    if not isinstance(a, Form):
        return True
    if a.integral is None:
        try:
            a.note_integral(_is_integer(a))
        except REFUSALS:
            return None
    return a.integral


@budget.metered("the test for an integer")
def _is_integer(a: Form) -> bool:
    numer, denom = forms.numerator(a), forms.denominator(a)
    if is_mpz(denom):
        return not order.sign(remainder(numer, denom))
    # A small prime power of the denominator that the numerator lacks is the cheapest proof.
    probe = _SMALL_PRIMES**4
    for monomial in a.denom:
        for base, _ in monomial:
            if is_mpz(base) and base.bit_length() <= 64:
                probe = gmpy2.lcm(probe, base)
    below = cheap_residue(denom, probe)
    if below is not None and cheap_residue(numer, gmpy2.gcd(below, probe)):
        return False
    found = congruences.divides(denom, numer)
    return not order.sign(remainder(numer, denom)) if found is None else found


def require_integer(a: Value, role: str) -> Value:
    """The value, once it is proved to be an integer."""
    if isinstance(a, Form) and not a.integral:
        a.note_integral(a.integral is None and _is_integer(a))
        if not a.integral:
            raise ValueError(f"{role} must be an integer")
    return a
