"""The four operations on values, with fractions reduced wherever that is cheap.

Lowest terms are not promised: finding them can take a gcd that has no short form.

>>> from gmpy2 import mpz
>>> add(divide(mpz(1), mpz(3)), divide(mpz(2), mpz(3)))
mpz(1)
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

import gmpy2

from ... import budget
from ...core import arithmetic as num
from ...core import division, divisors
from ...core.arithmetic import MPZ_0, MPZ_1, MPZ_2, Num
from ...errors import REFUSALS, TooLargeError
from ...limits import current
from ...ntheory.products import in_pairs
from .. import forms, order, thresholds
from ..forms import Base, Form, HeldFactor, Sum, Term, Value, bases, expand, is_mpz, ring
from . import demotion

FactorsWithCounts: TypeAlias = "tuple[tuple[Value, Value], ...]"  # with their multiplicities
Split: TypeAlias = "tuple[Value, FactorsWithCounts]"


def _needs_reducing(a: Value, b: Value) -> bool:
    if type(a) is not Form and type(b) is not Form:
        return False
    return not (forms.is_plain(a) and forms.is_plain(b))


def add(a: Value, b: Value) -> Value:
    return _reducing(ring.add, a, b) if _needs_reducing(a, b) else ring.add(a, b)


def subtract(a: Value, b: Value) -> Value:
    return _reducing(ring.subtract, a, b) if _needs_reducing(a, b) else ring.subtract(a, b)


def multiply(a: Value, b: Value) -> Value:
    return _reducing(ring.multiply, a, b) if _needs_reducing(a, b) else ring.multiply(a, b)


@budget.metered("this arithmetic")
def _reducing(operation: Callable[[Value, Value], Value], a: Value, b: Value) -> Value:
    return reduced(operation(a, b))


def divide(a: Value, b: Value) -> Value:
    if is_mpz(a) and is_mpz(b) and 0 < b.bit_length() <= 64 and not a % b:
        return a // b
    b = order.resolved(b)
    if not b:
        raise ZeroDivisionError("division by zero")
    if order.sign(b) < 0:
        a, b = ring.negate(a), ring.negate(b)
    return a if b == 1 else _reducing(ring.divide_by_positive, a, b)


def product(values: Iterable[Value]) -> Value:
    result: Value = MPZ_1
    for value in values:
        result = ring.multiply(result, value)
    return result


@budget.metered("this sum")
def total(values: Iterable[Value]) -> Value:
    """The sum of many values, with one pass for each denominator. It is not `reduced`."""
    groups: dict[frozenset[Term], list[Term]] = {}
    for a in values:
        numer, denom = forms.sums(a)
        groups.setdefault(frozenset(denom.items()), []).extend(numer.items())
    parts = [ring.quotient(terms, dict(denom)) for denom, terms in groups.items()] or [MPZ_0]
    return in_pairs(ring.add, parts)


def as_exponent(natural: Value) -> Value:
    """The number as it may stand in a form: a small one must be binary."""
    natural = order.resolved(natural)
    if not isinstance(natural, Form):
        return natural
    if order.compare(natural, num.MPZ_1 * thresholds.LARGE_EXPONENT) < 0:
        return expand.integer(natural)
    return forms.marked_integer(natural)


def base_power(base: Base, exponent: Value) -> Value:
    """Return ``base**exponent``, for a base that a form may hold and an `as_exponent`."""
    if is_mpz(exponent) and not isinstance(base, HeldFactor) and _worth_expanding(base, exponent):
        try:
            return ring.raised(base, int(exponent))
        except TooLargeError:
            pass
    return forms.value_of(dict([_canonical(ring.term({base: exponent}, MPZ_1))]))


def _canonical(term: Term) -> Term:
    return term[0], num.canonical(term[1])


def _worth_expanding(base: Value, exponent: int) -> bool:
    if forms.denominator(base) != 1:  # a product of bases must have no denominator
        return False
    if exponent <= 1:
        return True
    if is_mpz(base):
        return exponent <= 16 and base.bit_length() > 64
    if isinstance(base, Form):
        return exponent <= 24 and bases.term_count(len(base.numer), exponent) <= 200
    most = min(2000, current().max_blocks)
    return exponent <= 128 and bases.term_count(len(base), exponent) <= most


def reduced(a: Value) -> Value:
    """The same value, with what is cheap to find cancelled."""
    if not isinstance(a, Form) or a.is_plain or _is_binary_fraction(a):
        return a
    if (result := budget.shortcut(_reduced, a)) is None:
        return a
    return forms.marked_integer(result) if a.integral else result


def _reduced(a: Value) -> Value:
    while isinstance(a, Form) and (split := _shared_giant_base(a)):
        numer, denom = (_with_base_split(part, *split) for part in (a.numer, a.denom))
        a = ring.divide_by_positive(numer, denom)
    if isinstance(a, Form) and a.kinds:
        for shorter in dict.fromkeys(factor.shorter for factor in a.held_factors()):
            a = shorter(a) if isinstance(a, Form) else a
    return demotion.demote_if_small(cancelled(a))


def _is_binary_fraction(a: Form) -> bool:
    """Whether both sides are binary numbers, whose evident factors the core has cancelled."""
    return forms.constant(a.numer) is not None and forms.constant(a.denom) is not None


def cancelled(a: Value) -> Value:
    """Return the fraction without the powers that both sides share, divided out if it is whole."""
    if not isinstance(a, Form) or is_mpz(forms.constant(a.denom)) or _is_binary_fraction(a):
        return a
    result = _divided_out(*common_factor([a.numer, a.denom])[1])
    # A held factor hides its own factors, but is the better name unless they cancel.
    if not _has_short_denominator(result) and (opened := unfolded(result)) is not result:
        common, (numer, denom) = common_factor(list(forms.sums(opened)))
        if not is_mpz(common):
            return _divided_out(numer, denom)
    return result


def unfolded(a: Value) -> Value:
    """The same value, with each held factor that is a product of a few powers given as that."""
    if not isinstance(a, Form) or not any(f.unfolded() for f in a.held_factors()):
        return a
    numer, denom = (
        total(
            product([c, *itertools.starmap(base_power, unfolded_powers(m))])
            for m, c in part.items()
        )
        for part in forms.sums(a)
    )
    return ring.divide_by_positive(numer, denom)


def unfolded_powers(powers: Iterable[tuple[Base, Value]]) -> Iterator[tuple[Base, Value]]:
    """The same product, with each held factor unfolded by one level if it can be."""
    for base, exponent in powers:
        parts = base.unfolded() if isinstance(base, HeldFactor) else None
        for part, count in parts or [(base, MPZ_1)]:
            yield part, ring.multiply(exponent, count)


def _shared_giant_base(a: Form) -> Split | None:
    """Return a giant base, and the factors of it that another base reveals."""
    found = {base for monomial in (*a.numer, *a.denom) for base, _ in monomial}
    giants = [base for base in found if isinstance(base, (tuple, Form))]
    if not 1 <= len(giants) <= thresholds.MAX_GIANT_BASES:
        return None
    long = [base for base in found if is_mpz(base) and base.bit_length() > 64]
    pairs = itertools.chain(itertools.permutations(giants, 2), itertools.product(giants, long))
    try:
        return next(filter(None, itertools.starmap(_factored_by, pairs)), None)
    except REFUSALS:
        return None


@functools.lru_cache(maxsize=256)
def _factored_by(base: Value, other: Value) -> Split | None:
    if is_mpz(other):  # written out, the base is one that `ring` can split
        written = expand.integer(base) if expand.fits(base, thresholds.WRITTEN_BITS) else MPZ_1
        return (base, bases.factors(written)) if gmpy2.gcd(written, other) > 1 else None
    # The bases inside these two are not searched in turn, for they may be nested to any depth.
    rest = forms.canonical(forms.numerator(cancelled(ring.divide_by_positive(base, other))))
    common = forms.canonical(cancelled(ring.divide_by_positive(base, rest)))
    if forms.denominator(common) == 1:
        proper = not (is_mpz(rest) or is_mpz(common))
        return (base, ((common, MPZ_1), (rest, MPZ_1))) if proper else None
    if common is other and is_mpz(rest) and rest > 1:  # as 3**G - 1 is twice (3**G - 1)/2
        return base, ((common, MPZ_1), *bases.factors(rest))
    return None


def _with_base_split(terms: Sum, base: Value, factors: FactorsWithCounts) -> Value:
    products = []
    for monomial, coefficient in terms.items():
        powers = dict(monomial)
        exponent = powers.pop(base, MPZ_0)
        rest = forms.value_of({frozenset(powers.items()): coefficient})
        parts = (base_power(part, ring.multiply(exponent, count)) for part, count in factors)
        products.append(product([rest, *parts]))
    return total(products)


def _divided_out(numer: Value, denom: Value) -> Value:
    size = len(forms.sums(numer)[0]), len(forms.sums(denom)[0])
    if min(size) > 1:
        whole, rest = long_division(numer, denom, 2 * size[0] + 4)
        if not rest:
            return whole
        whole, rest = long_division(denom, order.absolute(numer), 2 * size[1] + 4)
        if not rest:
            return ring.divide_by_positive(num.MPZ_1 * order.sign(numer), whole)
    return ring.divide_by_positive(numer, denom)


def common_factor(parts: list[Sum]) -> tuple[Value, list[Value]]:
    """Return an evident positive divisor of every term of some sums, and the sums without it."""
    terms = [item for part in parts for item in part.items()]
    budget.spend(thresholds.COMMON_FACTOR_STEPS * sum(1 + len(monomial) for monomial, _ in terms))
    shared: dict[Base, Value] = {}
    for base in {MPZ_2, *(base for monomial, _ in terms for base, _ in monomial)}:
        lowest = _exponent_of(terms[0], base)
        for item in terms[1:]:
            lowest = lowest and order.least(lowest, _exponent_of(item, base))
        if lowest:
            shared[base] = lowest
    lowered = [[_lowered(item, shared) for item in part.items()] for part in parts]
    divisor, quotients = _without_common_divisor([c for part in lowered for _, c in part])
    rests = iter(quotients)
    results = [total([ring.multiply(powers, next(rests)) for powers, _ in p]) for p in lowered]
    factors = (base_power(base, as_exponent(count)) for base, count in shared.items())
    return product([divisor, *factors]), results


def _exponent_of(term: Term, base: Base) -> Value:
    exponent = dict(term[0]).get(base)
    if exponent is not None:
        return exponent
    return ring.split_off(term[1], base)[1] if is_mpz(base) else MPZ_0


def _lowered(term: Term, shared: dict[Base, Value]) -> tuple[Value, Num]:
    """Divide a term by the shared powers, and return the powers and the coefficient left."""
    powers, coefficient = dict(term[0]), term[1]
    for base, count in shared.items():
        if base not in powers and is_mpz(base):
            coefficient, powers[base] = ring.split_off(coefficient, base)
        powers[base] = as_exponent(ring.subtract(powers[base], count))
    return product(base_power(*power) for power in powers.items()), coefficient


def _without_common_divisor(coefficients: list[Num]) -> tuple[Num, list[Num]]:
    """Return a positive odd divisor of all these numbers, and their quotients, which are short."""
    common: Num | None = num.absolute(num.split_twos(coefficients[0])[0])
    for coefficient in coefficients[1:]:
        if common is not None and common != 1:
            unshared = divisors.cancel(common, num.absolute(coefficient))[0]
            common = division.exact_quotient(common, unshared)
    if common is None or common == 1:
        return MPZ_1, coefficients
    found = [q for c in coefficients if (q := division.exact_quotient(c, common)) is not None]
    return (common, found) if len(found) == len(coefficients) else (MPZ_1, coefficients)


def term_ratio(a: Term, b: Term) -> Value:
    """The quotient of a term by a positive one, reduced."""
    _, (numer, denom) = common_factor([dict([a]), dict([b])])
    return ring.divide_by_positive(numer, denom)


def first_chunk(term: Term) -> Term:
    return term[0], num.tidy(num.chunks_of(term[1])[-1:])


@budget.metered("this division")
def long_division(a: Value, b: Value, steps: int) -> tuple[Value, Value]:
    """q and r with ``a == q*b + r``, for a positive b. q has only a short denominator.

    As with polynomials, each step removes the leading term, while that of b divides it.
    """
    lead = order.leading_term(b)
    quotient: Value = MPZ_0
    if num.sign(lead[1]) < 0:
        return quotient, a
    reserve = budget.left() / 2  # the caller has other ways
    for _ in range(steps):
        budget.spend(sum(num.stored_bits(c) >> 6 for c in forms.sums(a)[0].values()))
        if not a or budget.left() < reserve:
            break
        first = order.leading_term(a)
        piece = term_ratio(first, lead)
        if not _has_short_denominator(piece):  # a coefficient may be a polynomial in 2 itself
            piece = term_ratio(first_chunk(first), first_chunk(lead))
        if not _has_short_denominator(piece):
            break
        piece = ring.divide_by_positive(piece, forms.denominator(a))
        longer = ring.add(quotient, piece)
        if not _has_short_denominator(longer):
            break
        quotient, a = longer, ring.subtract(a, ring.multiply(piece, b))
    return quotient, a


def _has_short_denominator(a: Value) -> bool:
    denom = forms.denominator(a)
    return not isinstance(denom, Form) and num.max_bit_length(denom) <= num.DENSE_BITS
