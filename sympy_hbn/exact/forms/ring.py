"""Sums, products and quotients of forms, tidied as far as is possible without order.

Tidying makes equal things meet. A coefficient gives up the factors that its own bases can
hold, so ``3 * 3**G`` is ``3**(G + 1)``; and terms whose ratio is short are added, so
``3**(G + 1) + 3**G`` is ``4 * 3**G``.
"""

from __future__ import annotations

import functools
from collections.abc import Collection, Iterable
from typing import NamedTuple

import gmpy2
from gmpy2 import mpz

from ... import budget
from ...core import arithmetic as num
from ...core import chunks, costs, divisors
from ...core.arithmetic import MPZ_0, MPZ_1, MPZ_2, Num
from ...limits import current, exceeded
from ...ntheory.factoring import TRIAL_BOUND, perfect_power
from .. import forms, thresholds
from . import MONOMIAL_1, SUM_1, Base, Form, Monomial, Product, Sum, Term, Value, is_mpz

_NEAR = 64  # exponents so close are joined without a look at the room that this takes


def negate(a: Value) -> Value:
    if not isinstance(a, Form):
        return num.negate(a)
    negated = forms.value_of({m: num.negate(c) for m, c in a.numer.items()}, a.denom)
    if isinstance(negated, Form):
        negated.note_negation_of(a)
    return negated


def add(a: Value, b: Value) -> Value:
    if not (isinstance(a, Form) or isinstance(b, Form)):
        return num.add(a, b)
    (p, q), (r, s) = forms.sums(a), forms.sums(b)
    if q is s is SUM_1:
        return quotient([*p.items(), *r.items()], q)
    if q == s:
        result = quotient([*p.items(), *r.items()], q)
    else:
        x, y = forms.constant(q), forms.constant(s)
        left, right = s, q
        if x is not None and y is not None and MPZ_1 not in (x, y):
            right, left = ({MONOMIAL_1: part} for part in divisors.cancel(x, y))
        terms = [*_products(p, left), *_products(r, right)]
        result = quotient(terms, q if left == SUM_1 else collect(_products(q, left)))
    return _inherit(result, a, b)


def subtract(a: Value, b: Value) -> Value:
    return MPZ_0 if a is b else add(a, negate(b))


def multiply(a: Value, b: Value) -> Value:
    if not (isinstance(a, Form) or isinstance(b, Form)):
        return num.multiply(a, b)
    if a == 1 or b == 1:
        return b if a == 1 else a
    (p, q), (r, s) = forms.sums(a), forms.sums(b)
    denom = q if s == SUM_1 else s if q == SUM_1 else collect(_products(q, s))
    return _inherit(quotient(_products(p, r), denom), a, b)


def divide_by_positive(a: Value, b: Value) -> Value:
    (p, q), (r, s) = forms.sums(a), forms.sums(b)
    return quotient(_products(p, s), r if q == SUM_1 else collect(_products(q, r)))


def known_integer(a: Value) -> bool:
    return not isinstance(a, Form) or bool(a.integral)


def _inherit(result: Value, a: Value, b: Value) -> Value:
    return forms.marked_integer(result) if known_integer(a) and known_integer(b) else result


def _products(a: Sum, b: Sum) -> list[Term]:
    if b == SUM_1:
        return list(a.items())
    if len(a) * len(b) * thresholds.BLOCKS_PER_TERM > current().max_blocks:
        raise exceeded("max_blocks", f"a product of {len(a)} by {len(b)} powers")
    powers = len(a) * sum(map(len, b)) + len(b) * sum(map(len, a))
    budget.spend(thresholds.STEPS_PER_TERM * len(a) * len(b) + thresholds.STEPS_PER_POWER * powers)
    return products(a.items(), b.items())


def products(a: Iterable[Term], b: Collection[Term]) -> list[Term]:
    return [_times(m, n, num.multiply(c, d)) for m, c in a for n, d in b]


def _times(first: Monomial, second: Monomial, coefficient: Num) -> Term:
    if not (first and second):
        return first or second, coefficient
    if type(first) is type(second) is Product and first.is_plain and second.is_plain:
        monomial, factor = _plain_product(first, second)
        return monomial, coefficient if factor == 1 else num.multiply(coefficient, factor)
    return _product(first, second, coefficient)


def _product(first: Monomial, second: Monomial, coefficient: Num = MPZ_1) -> Term:
    powers = dict(first)
    for base, exponent in second:
        powers[base] = add(powers[base], exponent) if base in powers else exponent
    return term(powers, coefficient)


# Polynomials and matrices multiply the same few monomials again and again.
_plain_product = functools.lru_cache(maxsize=256)(_product)


def term(powers: dict[Base, Value], coefficient: Num) -> Term:
    """Return the term with its short powers, and its binary powers of two, in the coefficient."""
    kept: list[tuple[Base, Value]] = []
    for base, exponent in powers.items():
        if isinstance(exponent, Form):
            kept.append((base, exponent))
        elif base == 2:
            coefficient = num.shift_left(coefficient, exponent)
        elif is_mpz(base) and _is_short(base, exponent):
            coefficient = num.multiply(coefficient, base ** num.write_out(exponent))
        elif exponent:
            kept.append((base, num.canonical(exponent)))
    return Product(kept) if kept else MONOMIAL_1, coefficient


def _is_short(base: mpz, exponent: Num) -> bool:
    if num.max_bit_length(exponent) > 32:
        return False
    return exponent == 1 or int(num.write_out(exponent)) * num.log2(base) <= thresholds.HELD_BITS


def split_off(coefficient: Num, base: mpz) -> tuple[Num, Num]:
    """The coefficient without the evident factors `base`, and how many there were."""
    if base == 2:
        return num.split_twos(coefficient)
    if not isinstance(coefficient, tuple):
        rest, count = gmpy2.remove(coefficient, base)
        return rest, mpz(count)
    count = min(gmpy2.remove(chunk[2], base)[1] for chunk in coefficient)
    return divisors.without_content(coefficient, base**count) if count else coefficient, mpz(count)


def _absorbed(monomial: Monomial, coefficient: Num) -> Term:
    if coefficient in (1, -1):
        return monomial, coefficient
    for base, exponent in monomial:
        if is_mpz(base):
            coefficient, count = split_off(coefficient, base)
            if count and forms.as_product(monomial).is_plain:
                monomial, factor = _raised_further(monomial, base, count)
                coefficient = num.multiply(coefficient, factor)
            elif count:
                powers = {**dict(monomial), base: add(exponent, count)}
                monomial, coefficient = term(powers, coefficient)
    return monomial, coefficient


@functools.lru_cache(maxsize=256)
def _raised_further(monomial: Monomial, base: mpz, count: Num) -> Term:
    return _product(monomial, frozenset([(base, count)]))


def _plain_sum(terms: list[Term]) -> Sum | None:
    """The sum in one pass, if the terms are plain and any neighbours have one base."""
    groups: dict[object, tuple[Product, mpz]] = {}
    for monomial, coefficient in terms:
        if type(monomial) is not Product or not monomial.is_plain or type(coefficient) is not mpz:
            return None
        key, offsets, _ = monomial.group or _group(monomial)
        if (known := groups.get(key)) is None:
            groups[key] = monomial, coefficient
        elif known[0] == monomial:
            groups[key] = known[0], known[1] + coefficient
        elif len(monomial) == 1 == len(known[0]) and monomial.radical == known[0].radical:
            base = monomial.radical
            gap = num.subtract(offsets[base], known[0].group[1][base])
            if isinstance(gap, tuple) or abs(gap) > _NEAR:
                return None
            low, high = (known, (monomial, coefficient))[:: 1 if gap > 0 else -1]
            groups[key] = low[0], low[1] + high[1] * base ** abs(gap)
        else:
            return None
    found: Sum = {}
    for term in groups.values():
        if term[1]:
            lower, rest = _absorbed(*term) if gmpy2.gcd(term[0].radical, term[1]) > 1 else term
            if lower in found:
                return None
            found[lower] = num.canonical(rest)
    budget.spend(thresholds.STEPS_PER_TERM * len(terms) / 4)
    return found


def collect(terms: Iterable[Term]) -> Sum:
    """The sum of any terms."""
    terms = list(terms)
    return _tidied(terms) if (found := _plain_sum(terms)) is None else found


def _tidied(terms: Iterable[Term]) -> Sum:
    while True:
        like: dict[Monomial, list[Num]] = {}
        for monomial, coefficient in terms:
            like.setdefault(monomial, []).append(coefficient)
        budget.spend(thresholds.STEPS_PER_TERM * len(like) - 4)
        apart = [_absorbed(m, c) for m, group in like.items() if (c := _total(group))]
        terms = _merge_neighbours(apart) if _may_merge(apart) else apart
        if len(terms) == len(apart):
            break
    result = {monomial: num.canonical(coefficient) for monomial, coefficient in apart}
    # Absorbing may have made two monomials equal without making them neighbours.
    return result if len(result) == len(apart) else collect(apart)


def _total(numbers: list[Num]) -> Num:
    if len(numbers) > 2:
        return num.total(numbers)
    return num.add(*numbers) if len(numbers) == 2 else numbers[0]


def _may_merge(terms: list[Term]) -> bool:
    """Whether some of these terms might combine into one.

    A constant never combines with a power whose exponent is a form, which is the commonest sum.
    """
    if len(terms) != 2 or (terms[0][0] and terms[1][0]):
        return len(terms) > 1
    return not any(isinstance(exponent, Form) for _, exponent in terms[0][0] or terms[1][0])


def _split(base: Base, exponent: Value) -> tuple[object, Num]:
    """Return a key and an offset. Two exponents with the same key differ as their offsets do."""
    if not is_mpz(base):
        return exponent, MPZ_0
    if not isinstance(exponent, Form):
        far, near = chunks.split_offset(num.chunks_of(exponent))
        return far, mpz(near)
    if base == 2 and exponent.denom == SUM_1:  # a shift by any binary number is cheap
        return exponent.powers, exponent.numer.get(MONOMIAL_1, MPZ_0)
    return exponent.offset


class _Member(NamedTuple):
    weight: int  # for sorting: about the logarithm of the powers that the offsets make
    offsets: dict[Base, Num]
    monomial: Monomial
    coefficient: Num


def _group(monomial: Monomial) -> tuple[object, dict[Base, Num], int]:
    """Return a key that the monomial shares with its neighbours, its offsets, and its weight."""
    keys, offsets, weight = [], {}, 0
    for base, exponent in monomial:
        key, offsets[base] = _split(base, exponent)
        if key != ():
            keys.append((base, key))
        if is_mpz(base) and base != 2:
            weight += offsets[base] * base.bit_length()
    found = frozenset(keys), offsets, weight
    if type(monomial) is Product:
        monomial.group = found
    return found


def _merge_neighbours(terms: list[Term]) -> list[Term]:
    groups: dict[object, list[_Member]] = {}
    for monomial, coefficient in terms:
        budget.spend(thresholds.STEPS_PER_POWER * len(monomial))
        key, offsets, weight = getattr(monomial, "group", None) or _group(monomial)
        groups.setdefault(key, []).append(_Member(weight, offsets, monomial, coefficient))
    merged: list[Term] = []
    for group in groups.values():
        group.sort(key=lambda member: member.weight)
        while group:
            last = group.pop()
            joint = _joined(last, group[-1]) if group else None
            if joint:
                group.pop()
            merged.append(joint or (last.monomial, last.coefficient))
    return merged


def _joined(a: _Member, b: _Member) -> Term | None:
    """The sum of two terms of one group, if their ratio is short.

    The exponents of each base differ by a `gap` that the offsets give. The sum keeps the lower
    exponent, and ``base**abs(gap)`` goes into the coefficient of the term that had the higher.
    """
    allowance: float = thresholds.HELD_BITS + num.stored_bits(a.coefficient)
    allowance += num.stored_bits(b.coefficient)
    gaps = {}
    for base in a.offsets | b.offsets:
        gaps[base] = gap = num.subtract(a.offsets.get(base, MPZ_0), b.offsets.get(base, MPZ_0))
        if is_mpz(base) and is_mpz(gap) and base != 2:
            allowance -= int(abs(gap)) * num.log2(base)
    if allowance < 0:
        return None
    coefficients, exponents = [a.coefficient, b.coefficient], [dict(a.monomial), dict(b.monomial)]
    powers = {}
    for base, gap in gaps.items():
        higher = num.sign(gap) < 0
        powers[base] = exponents[not higher].get(base, MPZ_0)
        if gap and is_mpz(base):
            ratio = num.power(base, num.absolute(gap))
            coefficients[higher] = num.multiply(coefficients[higher], ratio)
    return term(powers, num.add(*coefficients))


def quotient(terms: Iterable[Term], denom: Sum) -> Value:
    """The sum of some terms over a positive denominator, less the ordinary factors they share.

    `common` divides the denominator, and each round replaces it by its part that one more term can
    give up. When a round changes nothing, `_divided` takes it out of every term exactly.
    """
    terms = list(terms)
    if denom is SUM_1 and (plain := _plain_sum(terms)) is not None:
        return forms.value_of(plain)
    numer = _tidied(terms)
    if not numer:
        return MPZ_0
    while (rewriting := _shared_base([*numer, *denom])) is not None:
        numer, denom = (collect(_rewritten(part, *rewriting)) for part in (numer, denom))
        if not numer:
            return MPZ_0
    divisor = forms.constant(denom)
    if divisor is None or divisor == 1:
        return forms.value_of(numer, denom)
    if (dividend := forms.constant(numer)) is not None:
        dividend, divisor = map(num.canonical, divisors.cancel(dividend, divisor))
        return forms.value_of({MONOMIAL_1: dividend}, {MONOMIAL_1: divisor})
    if is_mpz(divisor):
        common, before = divisor, None
        while common not in (before, 1):  # a term may yield a composite base but not its factors
            before = common
            for item in numer.items():
                common = _evident_divisor(*item, common)
        if common > 1:
            numer = collect(_divided(*item, common) for item in numer.items())
            denom = {MONOMIAL_1: num.canonical(divisor // common)}
            if forms.constant(numer) is not None:
                return quotient(numer.items(), denom)
    return forms.value_of(numer, denom)


def _evident_divisor(monomial: Monomial, coefficient: Num, divisor: mpz) -> mpz:
    """The part of a divisor that `_divided` can take out of a term."""
    if isinstance(coefficient, tuple):
        twos = num.trailing_zeros(coefficient)
        cap = mpz(divisor.bit_length())
        coefficient = divisors.content(coefficient) << num.write_out(
            min(twos, cap, key=num.position)
        )
    found = gmpy2.gcd(coefficient, divisor)
    for base, exponent in monomial:
        if is_mpz(base):
            found *= base ** _removable(divisor // found, base, exponent)
    return found


def _removable(divisor: mpz, base: mpz, exponent: Value) -> int:
    """How many factors of the divisor a power can give up. A large exponent stays large."""
    spare = exponent if is_mpz(exponent) else thresholds.LARGE_EXPONENT >> 5
    return int(min(gmpy2.remove(divisor, base)[1], spare))


def _divided(monomial: Monomial, coefficient: Num, divisor: mpz) -> Term:
    powers = dict(monomial)
    for base, exponent in monomial:
        if is_mpz(base):
            count = _removable(divisor, base, exponent)
            divisor //= base**count
            powers[base] = add(exponent, mpz(-count)) if count else exponent
    odd, twos = num.split_twos(divisor)
    return term(powers, divisors.without_content(num.shift_right(coefficient, twos), odd))


def _shared_base(monomials: list[Monomial]) -> tuple[mpz, mpz] | None:
    """Return an unfactored base, and a proper divisor of it that another base reveals."""
    large = {b for m in monomials for b, _ in m if is_mpz(b) and b > TRIAL_BOUND}
    smaller: list[mpz] = []
    product = MPZ_1
    for base in sorted(large):
        budget.spend(1 + 2 * costs.product(product.bit_length(), base.bit_length()))
        if gmpy2.gcd(base, product) > 1:
            return base, next(common for a in smaller if (common := gmpy2.gcd(a, base)) > 1)
        smaller.append(base)
        product *= base
    return None


def _rewritten(terms: Sum, composite: mpz, divisor: mpz) -> Iterable[Term]:
    for monomial, coefficient in terms.items():
        powers = dict(monomial)
        if composite in powers:
            exponent = powers.pop(composite)
            for root, degree in map(perfect_power, (divisor, composite // divisor)):
                powers[root] = add(powers.get(root, MPZ_0), multiply(exponent, mpz(degree)))
        yield term(powers, coefficient)


def raised(base: Value, exponent: int) -> Value:
    """Multiply out a power whose exponent is small."""
    if not isinstance(base, Form):
        return num.power(base, mpz(exponent))
    result: Value = MPZ_1
    for _ in range(exponent):
        result = multiply(result, base)
    return result


def exp2(exponent: Value) -> Value:
    """Return ``2**exponent``, for a natural exponent."""
    return forms.held(MPZ_2, exponent) if isinstance(exponent, Form) else num.exp2(exponent)
