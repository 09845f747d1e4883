"""Intervals for values, found by taking logarithms until the numbers are ordinary.

A sum is its leading term times an interval. The ratio of two terms is 2 to the power

    (e1 - f1) * log2(b1) + (e2 - f2) * log2(b2) + ...

where the exponents are subtracted exactly. That is a sum again, with intervals for weights, and
one level lower. So whatever two towers share cancels before anything is rounded.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TypeAlias

from gmpy2 import mpz

from ..bounds import current
from ..core import arithmetic as num
from ..core.arithmetic import NOUGHT, ONE, TWO
from ..errors import UndecidedError
from . import bases, forms, intervals, ring, sizes
from .forms import UNIT, WHOLE, Base, Form, Sum, Tall, Term, Value, is_ordinary
from .intervals import NIL, UNITY, Interval, Intervals
from .steps import Steps

Powers: TypeAlias = "dict[Base, Value]"  # a product, with exponents of either sign
Weighted: TypeAlias = "list[tuple[Interval, Value]]"  # the sum of the products of the pairs

UNIT_TERM: Term = (UNIT, ONE)
_IN_RANGE = 1 << 28  # bits of a number that MPFR can hold with room to spare
_UNFOLDING_COST = 50  # a Tall can be unfolded for ever, so that must run out sooner


class Budget:
    """The work that one question may take, in comparisons of two terms at low precision."""

    def __init__(self) -> None:
        self.left: float = current().max_blocks

    def spend(self, work: float) -> None:
        self.left -= work
        if self.left < 0:
            raise UndecidedError(
                f"no proof was found within the work limit max_blocks={current().max_blocks}; "
                "raise it with limits(max_blocks=...)"
            )


def _include(powers: Powers, base: Base, exponent: Value) -> None:
    powers[base] = ring.add(powers[base], exponent) if base in powers else exponent


def ratio_powers(a: Term, b: Term) -> Powers:
    """The monomial of `a` over that of `b`."""
    powers: Powers = {}
    for base, exponent in a[0] - b[0]:
        _include(powers, base, exponent)
    for base, exponent in b[0] - a[0]:
        _include(powers, base, ring.negate(exponent))
    return powers


def unfold(powers: Powers, tall: Tall, budget: Budget) -> None:
    """Put powers of its base in the place of a Tall."""
    exponent = powers.pop(tall)
    if exponent:
        budget.spend(_UNFOLDING_COST)
        exponent = ring.multiply(exponent, tall.below(tall))
        for base, count in tall.factors:
            _include(powers, base, ring.multiply(exponent, count))


def _age(base: Base) -> int:
    """A base is built only from older ones."""
    return base.serial if isinstance(base, (Form, Tall)) else -1


class Estimator:
    """Estimates at one precision. `resolve` rewrites a value without hidden cancellation."""

    def __init__(
        self, precision: int, budget: Budget, resolve: Callable[[Value], Steps[Value]]
    ) -> None:
        self.real = Intervals(precision)
        self.budget = budget
        self.resolve = resolve
        self._cost = 1 + (precision / 1024) ** 1.3 * 2
        self._ratios: dict[tuple[Term, Term], Interval] = {}

    def enclose(self, a: Value) -> Steps[Interval]:
        return self.total([(UNITY, a)])

    def total(self, weighted: Weighted) -> Steps[Interval]:
        real, found = self.real, NIL
        if all(not isinstance(a, Form) and num.extent(a) < _IN_RANGE for _, a in weighted):
            for weight, a in weighted:
                found = real.add(found, real.multiply(weight, real.integer(a)))
            return found
        lead, multiple = yield self.leading(weighted)
        if not lead[0]:
            return real.multiply(multiple, real.integer(lead[1]))
        return real.multiply(multiple, real.exp2((yield self.log_ratio(lead, UNIT_TERM))))

    def leading(self, weighted: Weighted) -> Steps[tuple[Term, Interval]]:
        """The largest term, made positive, and what multiple of it the whole sum is."""
        real = self.real
        terms = [item for weight, a in weighted for item in self._terms(weight, a)]
        lead = terms[0][1]
        for _, term in terms[1:]:
            low, high = yield self.log_ratio(term, lead)
            if low > 0 or real.down.add(low, high) > 0:
                lead = term
        multiple = NIL
        for weight, term in terms:
            ratio = real.exp2((yield self.log_ratio(term, lead)))
            multiple = real.add(multiple, real.multiply(weight, ratio))
        return lead, multiple

    def dwarfs(self, lead: Term, terms: Sum) -> Steps[bool]:
        """Whether no precision could see the other terms beside the lead."""
        for monomial, coefficient in terms.items():
            if monomial != lead[0]:
                _, high = yield self.log_ratio((monomial, num.absolute(coefficient)), lead)
                if high > -(1 << 39):
                    return False
        return True

    def _terms(self, weight: Interval, a: Value) -> list[tuple[Interval, Term]]:
        """Positive terms. A giant denominator becomes a base with the exponent -1."""
        real = self.real
        top, bottom = forms.sums(a)
        if isinstance(a, Form) and a.dominant is not None:  # which spares a walk down its tower
            top = {a.dominant: top[a.dominant]}
            weight = real.multiply(weight, real.around_one(real.up.exp2(-real.precision)))
        below = UNIT
        if bottom != WHOLE:
            divisor = forms.value_of(bottom)
            if is_ordinary(divisor):
                weight = real.multiply(weight, real.reciprocal(real.integer(divisor)))
            else:
                below = frozenset([(divisor, -ONE)])
        return [
            (weight if num.sign(c) > 0 else real.negate(weight), (m | below, num.absolute(c)))
            for m, c in top.items()
        ]

    def log_ratio(self, a: Term, b: Term) -> Steps[Interval]:
        """The binary logarithm of the ratio of two positive terms."""
        if a == b:
            return NIL
        if (b, a) in self._ratios:
            return self.real.negate(self._ratios[b, a])
        if (a, b) not in self._ratios:
            self.budget.spend(self._cost)
            found = self._far_apart(a, b)
            if found is None:
                found = yield self.total((yield self.logarithm(a, b)))
            self._ratios[a, b] = found
        return self._ratios[a, b]

    def _far_apart(self, a: Term, b: Term) -> Interval | None:
        """The logarithm of the ratio, if sizes alone show it to be beyond MPFR's range."""
        if any(exponent == -1 for _, exponent in a[0] | b[0]):
            return None
        first, second = forms.term_bounds(*a), forms.term_bounds(*b)
        gap = 1 << 40
        beyond = self.real.integer(mpz(gap))[0], self.real.up.add(NIL[0], math.inf)
        if sizes.shifted(second[1], gap, sizes.UP) < first[0]:
            return beyond
        if sizes.shifted(first[1], gap, sizes.UP) < second[0]:
            return self.real.negate(beyond)
        return None

    def logarithm(self, a: Term, b: Term = UNIT_TERM) -> Steps[Weighted]:
        """The binary logarithm of the ratio of two positive terms, as a weighted sum."""
        real = self.real
        powers = ratio_powers(a, b)
        weighted: Weighted = []
        if a[1] != b[1]:
            (x, x_twos), (y, y_twos) = real.split(a[1]), real.split(b[1])
            weighted.append((real.log2(real.multiply(x, real.reciprocal(y))), ONE))
            _include(powers, TWO, num.subtract(x_twos, y_twos))
        while giants := [base for base in powers if not is_ordinary(base)]:
            base = max(giants, key=_age)
            if isinstance(base, Tall):
                unfold(powers, base, self.budget)
            elif exponent := (yield self.resolve(powers.pop(base))):
                weighted += yield self._open(base, exponent, powers)
        for base, exponent in powers.items():
            exponent = yield self.resolve(exponent)
            if exponent:
                weighted.append((real.log2_of(base), exponent))
        return weighted

    def _open(self, base: Value, exponent: Value, powers: Powers) -> Steps[Weighted]:
        """Write a giant base as ``lead * (1 + rest)``, and move the lead among the powers."""
        real = self.real
        self.budget.spend(self._cost)
        base = yield self.resolve(base)
        top = forms.numerator(base)
        factors: list[tuple[Base, Value]] = [(forms.denominator(base), -ONE)]
        if isinstance(top, Form):
            (monomial, coefficient), _ = yield self.leading([(UNITY, top)])
            lead = forms.value_of({monomial: coefficient})
            factors += [*monomial, (coefficient, ONE)]
        else:
            chunk = num.chunks_of(top)[-1]
            lead = num.tidy((chunk,))
            factors += [(TWO, num.start(chunk)), (chunk[2], ONE)]
        for part, count in factors:
            for piece, times in bases.factors(part) if is_ordinary(part) else [(part, ONE)]:
                _include(powers, piece, ring.multiply(exponent, ring.multiply(count, times)))
        rest = ring.divide_by_positive(ring.subtract(top, lead), lead)
        if not rest:
            return []
        span = yield self.enclose(rest)
        radius = max(real.negate(span)[1], span[1])
        if radius < real.up.exp2(-real.precision // 2):
            # log(1 + r) lies between r * (1 - |r|) and r * (1 + |r|), and r is known exactly.
            weight = real.multiply(real.around_one(radius), real.reciprocal(real.ln2()))
            return [(weight, ring.multiply(exponent, rest))]
        whole = real.add(UNITY, span)
        if intervals.sign(whole) <= 0:  # cancellation that this precision cannot see through
            whole = real.integer(NOUGHT)[0], whole[1]
        return [(real.log2(whole), exponent)]
