"""Powers, and the roots and logarithms that come out exact."""

from __future__ import annotations

import gmpy2
from gmpy2 import mpz

from ... import budget
from ...core import arithmetic as num
from ...core import divisors
from ...core.arithmetic import MPZ_0, MPZ_1, MPZ_2, Num
from .. import arithmetic, forms, order, thresholds
from ..forms import Base, Form, HeldFactor, Value, bases, is_mpz, ring
from . import as_exponent, base_power, product
from .residues import cheap_residue, residue

BasePowers = list[tuple[Base, Value]]


def factors(natural: Value) -> BasePowers:
    """Split a positive integer into evident bases, and return them with their exponents."""
    if not isinstance(natural, Form):
        return _binary_factors(natural)
    if natural.denom != forms.SUM_1:
        return [(natural, MPZ_1)]
    if len(natural.numer) == 1:
        ((monomial, coefficient),) = natural.numer.items()
        return [*monomial, *_binary_factors(coefficient)]
    common, (rest,) = arithmetic.common_factor([natural.numer])
    return [(natural, MPZ_1)] if common == 1 else [*factors(common), *factors(rest)]


def _binary_factors(natural: Num) -> BasePowers:
    odd, twos = num.split_twos(num.canonical(natural))
    found: BasePowers = [(MPZ_2, twos)] if twos else []
    if isinstance(odd, tuple) and num.max_bit_length(odd) > thresholds.HELD_BITS:
        content = divisors.content(odd)
        found.append((num.canonical(divisors.without_content(odd, content)), MPZ_1))
        odd = content
    return [*found, *bases.factors(num.write_out(odd))]


@budget.metered("this power")
def power(base: Value, exponent: Value) -> Value:
    """``base**exponent`` for an integer exponent."""
    base, exponent = order.resolved(base), order.resolved(exponent)
    if not exponent:
        return MPZ_1
    if order.sign(exponent) < 0:
        base, exponent = arithmetic.divide(MPZ_1, base), ring.negate(exponent)
    if not base or exponent == 1:
        return base
    exponent = as_exponent(exponent)
    negative = order.sign(base) < 0 and residue(exponent, MPZ_2)
    base = order.absolute(base)
    if not isinstance(base, Form) or base.denom == forms.SUM_1:
        raised = _natural_power(base, exponent)
    elif _is_held_whole(base, exponent):
        common, (rest,) = arithmetic.common_factor([base.numer])
        rest = arithmetic.divide(rest, forms.denominator(base))
        if not (isinstance(rest, Form) and _is_held_whole(rest, exponent)):
            common, rest = MPZ_1, base
        raised = ring.multiply(_natural_power(common, exponent), forms.held(rest, exponent))
    else:
        numer = _natural_power(forms.numerator(base), exponent)
        denom = _natural_power(forms.denominator(base), exponent)
        raised = arithmetic.reduced(ring.divide_by_positive(numer, denom))
        if base.integral:
            forms.marked_integer(raised)
    return ring.negate(raised) if negative else raised


def _is_held_whole(base: Form, exponent: Value) -> bool:
    """Whether this is an integer such as ``(3**G - 1)/2``, to a high power.

    Raising its denominator too would put its remainders, and so its hash, out of reach.
    """
    denom = forms.denominator(base)
    if not is_mpz(denom):
        return False
    if is_mpz(exponent) and exponent * denom.bit_length() <= thresholds.RAISED_DENOMINATOR_BITS:
        return False
    is_open = base.integral is None and denom.bit_length() <= 64
    if is_open and (rest := cheap_residue(forms.numerator(base), denom)) is not None:
        base.note_integral(not rest)
    return bool(base.integral)


def _natural_power(base: Value, exponent: Value) -> Value:
    base = order.resolved(base)
    if base == 2:
        return ring.exp2(exponent)
    if is_mpz(base) and is_mpz(exponent):  # noqa: SIM102
        if base.bit_length() * exponent <= thresholds.HELD_BITS:
            return base**exponent
    if isinstance(base, Form) and base.denom != forms.SUM_1:
        return power(base, exponent)
    return product(base_power(b, ring.multiply(count, exponent)) for b, count in factors(base))


def exponents_of(natural: Value) -> dict[Base, Value]:
    """Return the exponent of each base in a positive integer, with held factors unfolded."""
    found: dict[Base, Value] = {}
    for base, count in arithmetic.unfolded_powers(factors(natural)):
        found[base] = ring.add(found.get(base, MPZ_0), count)
    return found


@budget.metered("this root")
def split_root(natural: Value, degree: mpz) -> tuple[Value, Value]:
    """a and b with ``natural == a**degree * b``, and all evident powers in a."""
    outside: list[Value] = []
    inside: list[Value] = []
    for base, count in exponents_of(natural).items():
        if (left := cheap_residue(count, degree)) is None:
            inside.append(base_power(base, count))
            continue
        whole = ring.divide_by_positive(ring.subtract(count, left), degree)
        outside.append(base_power(base, as_exponent(whole)))
        root = _root(base, degree) if left and not isinstance(base, HeldFactor) else None
        if root is None:
            inside.append(base_power(base, left))
        else:
            outside.append(power(root, left))
    return product(outside), product(inside)


def _root(natural: Value, degree: mpz) -> Value | None:
    if (
        not isinstance(natural, Form)
        and num.max_bit_length(natural) <= thresholds.ROOT_BITS
        and num.fits(natural)
    ):
        if degree > thresholds.ROOT_BITS:
            return None
        root, exact = gmpy2.iroot(num.write_out(natural), degree)
        return root if exact else None
    if degree > thresholds.MAX_ROOT_DEGREE:
        return None
    return budget.shortcut(_series_root, natural, degree, share=1 / 4)


def _lead(a: Value) -> Value:
    numer = forms.value_of(dict([arithmetic.first_chunk(order.leading_term(a))]))
    return ring.divide_by_positive(numer, forms.denominator(a))


def _series_root(natural: Value, degree: mpz) -> Value | None:
    """Newton's method, a leading term at a time, for as long as the root stays short."""
    lead = _lead(natural)
    if lead == natural or order.sign(lead) < 0:
        return None
    root, inexact = split_root(lead, degree)
    if inexact != 1:
        return None
    slope = ring.multiply(degree, power(root, degree - 1))
    for _ in range(thresholds.ROOT_TERMS):
        rest = order.resolved(ring.subtract(natural, ring.raised(root, int(degree))))
        if not rest:
            return root
        step = arithmetic.divide(_lead(rest), slope)
        if forms.denominator(step) != 1:
            break
        root = ring.add(root, step)
    return None


@budget.metered("this root")
def exact_root(a: Value, degree: mpz) -> Value | None:
    """The root of a positive value, if it is evidently rational."""
    numer, top_left = split_root(forms.numerator(a), degree)
    denom, bottom_left = split_root(forms.denominator(a), degree)
    return arithmetic.divide(numer, denom) if top_left == bottom_left == 1 else None


@budget.metered("this logarithm")
def exponents(a: Value) -> dict[Base, Value]:
    """Return the exponent of each base in a positive value.

    Those of the denominator are negative.
    """
    found: dict[Base, Value] = {}
    pending: list[tuple[Value, Value]] = [(a, MPZ_1)]
    while pending:
        value, times = pending.pop()
        sides = (forms.numerator(value), times), (forms.denominator(value), ring.negate(times))
        for side, scale in sides:
            for base, count in exponents_of(side).items():
                count = ring.multiply(count, scale)
                if isinstance(base, Form) and base.denom != forms.SUM_1:
                    pending.append((base, count))
                else:
                    found[base] = ring.add(found.get(base, MPZ_0), count)
    return {base: count for base, count in found.items() if order.sign(count)}


def power_by_exponents(a: Value, fraction: Value) -> Value | None:
    """Return ``a**fraction`` for a positive a, or None unless every exponent stays an integer."""
    found: Value = MPZ_1
    for base, count in exponents(a).items():
        count = arithmetic.multiply(count, fraction)
        if forms.denominator(count) != 1:
            return None
        found = arithmetic.multiply(found, power(forms.as_value(base), count))
    return found


@budget.metered("this logarithm")
def exact_log(a: Value, base: Value) -> Value | None:
    """The logarithm of one positive value to another, if it is evidently rational."""
    above, below = exponents(a), exponents(base)
    if not below or above.keys() != below.keys():
        return None if above or not below else MPZ_0
    first, *others = (arithmetic.divide(above[key], below[key]) for key in below)
    return None if any(order.compare(first, other) for other in others) else first
