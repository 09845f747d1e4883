"""How often a prime divides a value.

In a product the counts add up. In a sum the least count wins, unless several terms have it. Then
remainders show what more there is, or for ``x**n ± y**n`` the lemma on lifting the exponent.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from contextvars import ContextVar, copy_context
from typing import TypeVar

import gmpy2
from gmpy2 import mpz

from ... import budget
from ...core import arithmetic as num
from ...core import costs
from ...core.arithmetic import MPZ_0, MPZ_1
from ...limits import current, exceeded
from .. import arithmetic, forms, order, thresholds
from ..arithmetic import powers, residues
from ..arithmetic.residues import cheap_residue, residue
from ..forms import Base, Form, HeldFactor, Value, expand, is_mpz, ring
from ..trampoline import Steps, run

Result = TypeVar("Result")
_nesting: ContextVar[int] = ContextVar("nesting of rules", default=0)


def nested(rule: Callable[..., Result], *operands: object) -> Result:
    """Call a rule that may recurse into an exponent or an index, within `max_nesting`."""
    depth = _nesting.get() + thresholds.NESTING_PER_RULE
    if depth > current().max_nesting:
        raise exceeded("max_nesting", "the nesting of these exponents or indices")
    context = copy_context()
    context.run(_nesting.set, depth)
    return context.run(rule, *operands)


def terms(a: Value) -> list[Value]:
    """The terms of a numerator, with each chunk of a binary coefficient as a term of its own."""
    return [
        forms.value_of({monomial: num.canonical(part)})
        for monomial, whole in forms.sums(a)[0].items()
        for part in ([whole] if is_mpz(whole) else [num.tidy((c,)) for c in num.chunks_of(whole)])
    ]


def exact_quotient(a: Value, b: Value) -> Value:
    """``a / b``, where that is known to be an integer."""
    return forms.marked_integer(arithmetic.divide(a, b))


def from_exponents(exponents: dict[Base, Value]) -> Value:
    """The product of these powers, whose exponents may have either sign."""
    return arithmetic.product(
        powers.power(forms.as_value(base), count) for base, count in exponents.items()
    )


@budget.metered("this multiplicity")
def valuation(a: Value, prime: mpz) -> Value:
    """The exponent of a prime in a non-zero value. It is negative for one in the denominator.

    >>> from gmpy2 import mpz
    >>> from sympy_hbn.exact.arithmetic import powers
    >>> from sympy_hbn.exact.forms import ring
    >>> valuation(ring.subtract(powers.power(mpz(3), mpz(2**100)), mpz(1)), mpz(2))
    mpz(102)
    """
    return order.resolved(run(_valuation(order.resolved(a), prime)))


def _valuation(a: Value, prime: mpz) -> Steps[Value]:
    if not isinstance(a, Form):
        if prime == 2:
            return num.trailing_zeros(a)
        if is_mpz(a):
            budget.spend(0 if a % prime else costs.division(a.bit_length(), a.bit_length() / 2))
            return mpz(gmpy2.remove(a, prime)[1])
    elif a.denom != forms.SUM_1:
        above = yield _valuation(forms.numerator(a), prime)
        return ring.subtract(above, (yield _valuation(forms.denominator(a), prime)))
    if len(parts := terms(a)) > 1:
        return (yield _of_sum(a, parts, prime))
    ((monomial, coefficient),) = forms.sums(a)[0].items()
    odd, twos = num.split_twos(coefficient)
    found = twos if prime == 2 else (yield _valuation(num.write_out(odd), prime))
    for base, exponent in monomial:
        if isinstance(base, HeldFactor):
            count = nested(residues.valuation, (frozenset([(base, MPZ_1)]), MPZ_1), prime)
        else:
            count = yield _valuation(base, prime)
        found = ring.add(found, ring.multiply(count, exponent))
    return found


def _of_sum(a: Value, parts: list[Value], prime: mpz) -> Steps[Value]:
    digits = max(thresholds.FIRST_LIFT_BITS // prime.bit_length(), 1)
    if low := cheap_residue(a, prime**digits):
        return mpz(gmpy2.remove(low, prime)[1])
    budget.spend(thresholds.VALUATION_STEPS)
    counts = []
    for part in parts:
        counts.append((yield _valuation(part, prime)))
    least = functools.reduce(order.least, counts)
    gaps = [order.resolved(ring.subtract(count, least)) for count in counts]
    if gaps.count(MPZ_0) == 1:
        return least
    # Terms whose counts are far above the least matter only if the others cancel that far.
    far = [gap for gap in gaps if not expand.fits(gap, 32)]
    near = [part for part, gap in zip(parts, gaps, strict=True) if expand.fits(gap, 32)]
    if far and (rest := order.resolved(arithmetic.total(near))):
        found = yield _valuation(rest, prime)
        lead = order.compare(found, bound := ring.add(least, functools.reduce(order.least, far)))
        if lead < 0 or (lead > 0 and len(far) == 1):
            return found if lead < 0 else bound
    elif len(parts) == 2 and (lifted := (yield _lifted(parts[0], parts[1], prime))) is not None:
        return ring.add(least, lifted)
    return ring.add(least, _by_residues(exact_quotient(a, powers.power(prime, least)), prime))


def _lifted(first: Value, second: Value, prime: mpz) -> Steps[Value | None]:
    """Return the valuation of ``1 + first/second`` by lifting the exponent, or None.

    The fraction must have the valuation 0.
    """
    sign = mpz(order.sign(first) * order.sign(second))
    exponents = powers.exponents(arithmetic.divide(*map(order.absolute, (first, second))))
    counts = []
    for exponent in exponents.values():
        counts.append((yield _valuation(exponent, prime)))
    if not counts:
        return None
    if lift := order.resolved(functools.reduce(order.least, counts)):
        # The fraction is r**(prime**lift), which is r modulo the prime. Each raising adds one
        # factor, except that for 2 the first one, from r - 1 to r**2 - 1, adds those of r + 1.
        degree = powers.power(prime, lift)
        root = from_exponents({b: exact_quotient(e, degree) for b, e in exponents.items()})
        if prime == 2 and sign > 0:
            return MPZ_1
        found = yield _valuation(ring.add(root, sign), prime)
        if prime == 2:
            found = ring.add(found, (yield _valuation(ring.subtract(root, sign), prime)))
            return ring.add(found, ring.subtract(lift, MPZ_1))
        return ring.add(found, lift) if order.sign(found) else MPZ_0
    # The fraction may be r**n with n prime to the prime, which adds nothing if r is near 1 or -1.
    degree, *others = map(order.absolute, exponents.values())
    if degree == 1 or any(order.compare(degree, other) for other in others):
        return None
    root = from_exponents({base: mpz(order.sign(e)) for base, e in exponents.items()})
    for unit in (MPZ_1, -MPZ_1):
        if unit ** residue(degree, mpz(2)) == -sign:
            found = yield _valuation(ring.subtract(root, unit), prime)
            if order.sign(found):
                return found
    return None


def _by_residues(a: Value, prime: mpz) -> Value:
    if expand.fits(a, thresholds.QUICK_BITS):
        return valuation(expand.integer(a), prime)
    bits = thresholds.FIRST_LIFT_BITS
    while bits < current().max_precision:
        bits *= 4
        if low := residue(a, prime ** (bits // prime.bit_length() + 1)):
            return mpz(gmpy2.remove(low, prime)[1])
    raise exceeded("max_precision", "the power of this prime that divides the number")
