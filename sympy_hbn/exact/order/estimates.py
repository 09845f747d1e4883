"""Intervals for values, found by taking logarithms until the numbers are ordinary.

A sum is its leading term times an interval. The ratio of two terms is 2 to the power

    (e1 - f1) * log2(b1) + (e2 - f2) * log2(b2) + ...

where the exponents are subtracted exactly. That is a sum again, with intervals for weights, and
one level lower. So whatever two towers share cancels before anything is rounded.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable
from typing import TypeAlias, TypeGuard

from gmpy2 import mpz

from ... import budget
from ...core import arithmetic as num
from ...core.arithmetic import MPZ_0, MPZ_1, MPZ_2
from ...limits import current
from .. import forms, thresholds
from ..forms import (
    MONOMIAL_1,
    SUM_1,
    Base,
    Exponents,
    Form,
    HeldFactor,
    Sum,
    Term,
    Value,
    bases,
    is_mpz,
    ring,
    sizes,
)
from ..trampoline import Steps
from . import intervals
from .intervals import INTERVAL_0, INTERVAL_1, Interval, Intervals

Weighted: TypeAlias = "list[tuple[Interval, Value]]"  # the sum of the products of the pairs
Scaled: TypeAlias = "list[tuple[Interval, Term]]"  # as `Weighted`, of positive terms
Rests: TypeAlias = "list[tuple[Value, Value]]"  # e and r, for the product of each (1 + r)**e

FIRST_PRECISION = 96
TERM_1: Term = (MONOMIAL_1, MPZ_1)
_FAR = 1 << 40  # bits between two numbers, which no precision can bridge
_IN_RANGE = 1 << 28  # bits of a number that MPFR can hold with room to spare

# In steps of the budget, beyond what the arithmetic on exponents charges for itself.


def _spend(comparisons: float) -> None:
    budget.spend(thresholds.COMPARISON_STEPS * comparisons)


def _include(powers: Exponents, base: Base, exponent: Value) -> None:
    powers[base] = ring.add(powers[base], exponent) if base in powers else exponent


def ratio_powers(a: Term, b: Term) -> Exponents:
    """The monomial of `a` over that of `b`."""
    powers: Exponents = {}
    for base, exponent in a[0] - b[0]:
        _include(powers, base, exponent)
    for base, exponent in b[0] - a[0]:
        _include(powers, base, ring.negate(exponent))
    return powers


def multiply_in(powers: Exponents, parts: Iterable[tuple[Base, Value]], exponent: Value) -> None:
    """Include the parts of a held factor that had this exponent."""
    for base, count in parts:
        budget.spend(
            thresholds.UNFOLDING_STEPS if forms.has_held(count) else thresholds.COMPARISON_STEPS / 5
        )
        _include(powers, base, ring.multiply(exponent, count))


def _product(a: Term, b: Term) -> Term:
    powers: Exponents = {}
    for base, exponent in (*a[0], *b[0]):
        _include(powers, base, exponent)
    return frozenset(item for item in powers.items() if item[1]), num.multiply(a[1], b[1])


def _is_divisor(exponent: Value) -> TypeGuard[mpz]:
    return is_mpz(exponent) and exponent < 0


def _cross_bounds(a: Term, b: Term) -> sizes.Bounds:
    """Bound the logarithm of the first term's numerator times the second term's denominator."""
    above = [(base, exponent) for base, exponent in a[0] if not _is_divisor(exponent)]
    above += [(base, -exponent) for base, exponent in b[0] if _is_divisor(exponent)]
    return forms.term_bounds(above, a[1])


def _age(base: Base) -> int:
    """Return a number that is higher for a later base. A base is built only from older ones."""
    return base.serial if isinstance(base, (Form, HeldFactor)) else -1


class Estimator:
    """Estimates at one precision. `resolve` rewrites a value without hidden cancellation."""

    def __init__(self, precision: int, resolve: Callable[[Value], Steps[Value]]) -> None:
        self.real = Intervals(precision)
        self.resolve = resolve
        # Of a logarithm or a power. A higher limit on precision pays for its own use.
        self._cost = 1000 * (precision / max(current().max_precision, 1 << 18)) ** 1.3
        self._tiny = self.real.up.exp2(-precision // 2)
        self._thorough = precision > FIRST_PRECISION  # exact addition has had its turn
        self._ratios: dict[tuple[Term, Term], Interval] = {}

    def enclose(self, a: Value) -> Steps[Interval]:
        return self.total([(INTERVAL_1, a)])

    def total(self, weighted: Weighted) -> Steps[Interval]:
        real, found = self.real, INTERVAL_0
        giants: Weighted = []
        for weight, a in weighted:
            if isinstance(a, Form) or num.max_bit_length(a) >= _IN_RANGE:
                giants.append((weight, a))
            else:
                found = real.add(found, real.multiply(weight, real.integer(a)))
        if not giants:
            return found
        lead, multiple = yield self.leading(giants)
        size = self._exp2((yield self.log_ratio(lead, TERM_1))) if lead[0] else None
        return real.add(found, real.multiply(multiple, size or real.integer(lead[1])))

    def _exp2(self, x: Interval) -> Interval:
        if 0 < self.real.radius(x) < 1 << 30:  # MPFR sees the others at a glance
            _spend(2 * self._cost)
        return self.real.exp2(x)

    def leading(self, weighted: Weighted) -> Steps[tuple[Term, Interval]]:
        """Return a positive term about as large as the sum, and what multiple of it the sum is."""
        terms = [item for weight, a in weighted for item in self._terms(weight, a)]
        while True:
            lead, multiple = yield self.largest(terms)
            if intervals.sign(multiple) or not self._thorough:
                return lead, multiple
            fewer = yield self._without_tie(terms, lead)
            if fewer is None:
                return lead, multiple
            terms = fewer

    def largest(self, terms: Scaled) -> Steps[tuple[Term, Interval]]:
        """The largest term, and what multiple of it the sum is."""
        real = self.real
        lead = terms[0][1]
        for _, term in terms[1:]:
            low, high = yield self.log_ratio(term, lead)
            if low > 0 or real.down.add(low, high) > 0:
                lead = term
        multiple = INTERVAL_0
        for weight, term in terms:
            ratio = self._exp2((yield self.log_ratio(term, lead)))
            multiple = real.add(multiple, real.multiply(weight, ratio))
        return lead, multiple

    def _without_tie(self, terms: Scaled, lead: Term) -> Steps[Scaled | None]:
        """The terms, with the lead and one that all but cancels it replaced by their difference.

        No precision sees ``(T + 1)**G - T**G``, but the logarithm L of their ratio is a sum that
        can be estimated, and ``2**L - 1`` lies within ``L * ln(2) * (1 +- |L|)``.
        """
        real = self.real
        own = next(item for item in terms if item[1] is lead)
        for item in terms:
            weight, term = item
            if weight[0] != weight[1] or weight != real.negate(own[0]):
                continue
            radius = real.radius((yield self.log_ratio(term, lead)))
            if radius > self._tiny:
                continue
            _spend(1)
            weighted = yield self.logarithm(term, lead)
            factor, multiple = (yield self.leading(weighted)) if weighted else (lead, INTERVAL_0)
            if intervals.sign(multiple):
                slope = real.multiply(real.ln2(), real.around_one(radius))
                weight = real.multiply(weight, real.multiply(multiple, slope))
                others = [other for other in terms if other is not own and other is not item]
                return [*others, (weight, _product(lead, factor))]
        return None

    def dwarfs(self, lead: Term, terms: Sum) -> Steps[bool]:
        """Whether no precision could see the other terms beside the lead."""
        for monomial, coefficient in terms.items():
            if monomial != lead[0]:
                _, high = yield self.log_ratio((monomial, num.absolute(coefficient)), lead)
                if high > -_FAR // 2:
                    return False
        return True

    def _terms(self, weight: Interval, a: Value) -> Scaled:
        """Positive terms. A giant denominator becomes a base with the exponent -1."""
        real = self.real
        numer, denom = forms.sums(a)
        if isinstance(a, Form):
            budget.admit(thresholds.WALK_STEPS * (a.depth + len(a.numer)))
        if isinstance(a, Form) and a.dominant is not None:  # which spares a walk down its tower
            numer = {a.dominant: numer[a.dominant]}
            weight = real.multiply(weight, real.around_one(real.up.exp2(-real.precision)))
        below = MONOMIAL_1
        if denom != SUM_1:
            divisor = forms.value_of(denom)
            if is_mpz(divisor):
                weight = real.multiply(weight, real.reciprocal(real.integer(divisor)))
            else:
                below = frozenset([(divisor, -MPZ_1)])
        return [
            (weight if num.sign(c) > 0 else real.negate(weight), (m | below, num.absolute(c)))
            for m, c in numer.items()
        ]

    def log_ratio(self, a: Term, b: Term) -> Steps[Interval]:
        """The binary logarithm of the ratio of two positive terms."""
        if a == b:
            return INTERVAL_0
        if (b, a) in self._ratios:
            return self.real.negate(self._ratios[b, a])
        if (a, b) not in self._ratios:
            found = self._far_apart(a, b)
            _spend(0.25 if found else 1)
            found = found or self._factors_apart(a, b) or (yield self._bases_apart(a, b))
            if found is None:
                found = yield self.total((yield self.logarithm(a, b)))
            self._ratios[a, b] = found
        return self._ratios[a, b]

    def _far_apart(self, a: Term, b: Term) -> Interval | None:
        """The logarithm of the ratio, if sizes alone show it to be beyond MPFR's range."""
        first, second = _cross_bounds(a, b), _cross_bounds(b, a)
        if sizes.shifted(second[1], _FAR, sizes.UP) < first[0]:
            return self._beyond(1)
        if sizes.shifted(first[1], _FAR, sizes.UP) < second[0]:
            return self._beyond(-1)
        return None

    def _factors_apart(self, a: Term, b: Term) -> Interval | None:
        """The same, for short multiples of two held factors, of which one knows that it leads."""
        if not (len(a[0]) == len(b[0]) == 1 and is_mpz(a[1]) and is_mpz(b[1])):
            return None
        (first, e), (second, f) = *a[0], *b[0]
        if isinstance(first, HeldFactor) and first is not second and e == f == 1:
            side = first.lead_over(second)
            return self._beyond(side) if side else None
        return None

    def _bases_apart(self, a: Term, b: Term) -> Steps[Interval | None]:
        """The same, if one power has by far the larger base and no smaller exponent.

        Logarithms would multiply together all the exponents of ``v**v + 1``, iterated.
        """
        if (
            not len(a[0]) == len(b[0]) == 1
            or max(map(num.max_bit_length, (a[1], b[1]))) > _IN_RANGE
        ):
            return None
        leads, exponents = [], []
        for base, exponent in (*a[0], *b[0]):
            if not isinstance(base, Form) or (is_mpz(exponent) and exponent < 4):
                return None
            lead, multiple = yield self.largest(self._terms(INTERVAL_1, base))
            if intervals.sign(multiple) <= 0 or not intervals.is_finite(multiple):
                return None
            leads.append(lead)
            exponents.append(exponent)
        # Finite multiples and coefficients are worth under 2**32 bits, which an exponent repays.
        low, high = yield self.log_ratio(*leads)
        side = 1 if low >= _FAR else -1 if high <= -_FAR else 0
        if not side:
            return None
        gap = yield self.resolve(ring.subtract(*exponents))
        agree = (gap.sign if isinstance(gap, Form) else num.sign(gap)) != -side
        return self._beyond(side) if agree else None

    def _beyond(self, side: int) -> Interval:
        real = self.real
        span = real.integer(mpz(_FAR))[0], real.up.add(INTERVAL_0[0], math.inf)
        return span if side > 0 else real.negate(span)

    def logarithm(self, a: Term, b: Term = TERM_1) -> Steps[Weighted]:
        """The binary logarithm of the ratio of two positive terms, as a weighted sum."""
        real = self.real
        powers = ratio_powers(a, b)
        weighted: Weighted = []
        coefficients = [a[1], b[1]]
        for index, c in enumerate(coefficients):
            if self._thorough and isinstance(c, tuple) and len(c) > 1:
                _include(powers, c, mpz(-1) ** index)  # as a base, so that no low chunk is rounded
                coefficients[index] = MPZ_1
        first, second = coefficients
        if first != second:
            _spend(2 * self._cost)
            (x, x_twos), (y, y_twos) = real.split(first), real.split(second)
            if num.split_twos(first)[0] != num.split_twos(second)[0]:
                weighted.append((real.log2(real.multiply(x, real.reciprocal(y))), MPZ_1))
            _include(powers, MPZ_2, num.subtract(x_twos, y_twos))
        rests: Rests = []
        like: dict[Hashable, tuple[Interval, Value]] = {}
        while giants := [base for base in powers if not is_mpz(base)]:
            base = max(giants, key=_age)
            if isinstance(base, HeldFactor):
                if exponent := (yield self.resolve(powers.pop(base))):
                    parts, constants = base.logarithm(real)
                    multiply_in(powers, parts, exponent)
                    for key, weight, value in constants:
                        known = like[key][1] if key in like else MPZ_0
                        like[key] = weight, ring.add(known, ring.multiply(exponent, value))
            elif exponent := (yield self.resolve(powers.pop(base))):
                rests.append((exponent, (yield self._open(base, exponent, powers))))
        for weight, value in like.values():
            if value := (yield self.resolve(value)):
                weighted.append((weight, value))
        if self._thorough and len(rests) <= thresholds.MAX_PAIRED:
            rests = yield self._paired(rests)
        for exponent, rest in rests:
            if exponent and rest:
                weighted.append((yield self._log_near_one(exponent, rest)))
        for base, exponent in powers.items():
            exponent = yield self.resolve(exponent)
            if exponent:
                _spend(self._cost / 2)  # these are often cached
                weighted.append((real.log2_of(base), exponent))
        return weighted

    def _open(self, base: Value, exponent: Value, powers: Exponents) -> Steps[Value]:
        """Write a giant base as ``lead * (1 + rest)``, and return `rest`.

        The factors of ``lead**exponent`` are added to the `powers`.
        """
        _spend(2)
        base = yield self.resolve(base)
        numer = forms.numerator(base)
        factors: list[tuple[Base, Value]] = [(forms.denominator(base), -MPZ_1)]
        if isinstance(numer, Form):
            (monomial, coefficient), _ = yield self.largest(self._terms(INTERVAL_1, numer))
            lead = forms.value_of({monomial: coefficient})
            factors += [*monomial, (coefficient, MPZ_1)]
        else:
            chunk = num.chunks_of(numer)[-1]
            lead = num.tidy((chunk,))
            factors += [(MPZ_2, num.start(chunk)), (chunk[2], MPZ_1)]
        for part, count in factors:
            for piece, times in bases.factors(part) if is_mpz(part) else [(part, MPZ_1)]:
                _spend(len(forms.sums(exponent)[0]) / 2)
                _include(powers, piece, ring.multiply(exponent, ring.multiply(count, times)))
        return ring.divide_by_positive(ring.subtract(numer, lead), lead)

    def _paired(self, rests: Rests) -> Steps[Rests]:
        """The same product, arranged so that what a giant exponent magnifies cancels exactly."""
        joined: dict[Value, Value] = {}
        for exponent, rest in rests:
            known = joined.get(exponent, MPZ_0)
            joined[exponent] = ring.add(ring.multiply(known, ring.add(rest, MPZ_1)), rest)
        found: Rests = []
        for exponent, rest in joined.items():
            for index, (other, partner) in enumerate(found):
                if not (exponent and rest and partner) or forms.max_bit_length(other) < 32:
                    continue
                joint = yield self.resolve(ring.add(exponent, other))
                if not joint or (yield self._close(rest, partner)):
                    # (1 + p)**f * (1 + r)**e is ((1 + p)/(1 + r))**f * (1 + r)**(e + f).
                    gap = yield self.resolve(ring.subtract(partner, rest))
                    found[index] = other, ring.divide_by_positive(gap, ring.add(rest, MPZ_1))
                    exponent = joint
            found.append((exponent, rest))
        return found

    def _close(self, a: Value, b: Value) -> Steps[bool]:
        gap = yield self.resolve(ring.subtract(a, b))
        if not gap:
            return True
        (small, _), (large, _) = (
            (yield self.leading([(INTERVAL_1, gap)])),
            (yield self.leading([(INTERVAL_1, a)])),
        )
        return bool((yield self.log_ratio(small, large))[1] < -FIRST_PRECISION)

    def _log_near_one(self, exponent: Value, rest: Value) -> Steps[tuple[Interval, Value]]:
        """``exponent * log2(1 + rest)``."""
        real = self.real
        span = yield self.enclose(rest)
        radius = real.radius(span)
        if radius < self._tiny:
            # log(1 + r) lies between r * (1 - |r|) and r * (1 + |r|), and r is known exactly.
            weight = real.multiply(real.around_one(radius), real.reciprocal(real.ln2()))
            return weight, ring.multiply(exponent, rest)
        _spend(2 * self._cost)
        whole = real.add(INTERVAL_1, span)
        if intervals.sign(whole) <= 0:  # cancellation that this precision cannot see through
            whole = INTERVAL_0[0], whole[1]
        return real.log2(whole), exponent
