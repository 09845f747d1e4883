"""Cancelling among factorials: ``(n + 1)!/n!`` is ``n + 1``, and ``(2*n)!/n!**2`` is a binomial.

Every term is taken apart into factorials, of which close ones are expressed by the lowest. Terms
with the same factorials left are added, and the denominator is paired off into binomials.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import gmpy2
from gmpy2 import mpz

from ... import budget
from ...core.arithmetic import MPZ_0, MPZ_1, MPZ_2
from .. import arithmetic, forms, order, thresholds
from ..arithmetic import powers
from ..forms import MONOMIAL_1, Base, Form, Sum, Term, Value, expand, is_mpz, ring
from .common import length

FactorialCounts: TypeAlias = "dict[Value, Value]"  # of the factorial of each key, of either sign

MAX_GIANT_GAP = 64  # the product of so many giants has as many terms, and costs their square
_PROOF_BITS = 1 << 22  # of the product that joins two factorials in a proof
_MAX_PAIRS = 8


class Family(NamedTuple):
    """What the kinds supply: a base as a ratio of factorials and a power of two, if it is one."""

    ratio_of: Callable[[Base], tuple[list[tuple[Value, int]], Value] | None]
    factorial: Callable[[Value], Value]
    binomial: Callable[[Value, Value], Value]


def rising(n: Value, count: int) -> Value:
    """``(n + count)! / n!``."""
    if is_mpz(n):
        budget.spend(count * n.bit_length() / 25)
        return gmpy2.comb(n + count, count) * gmpy2.fac(count)
    return arithmetic.product(ring.add(n, mpz(step + 1)) for step in range(count))


class _Rewriting:
    def __init__(self, a: Form, family: Family, reach: int) -> None:
        self.family, self.reach = family, reach
        self.lowest: list[Value] = []
        self.known: dict[Value, tuple[Value | None, Value]] = {}
        ratios = filter(None, map(family.ratio_of, a.held_factors()))
        for n in sorted({n for ratio, _ in ratios for n, _ in ratio}, key=order.by_value):
            self._expressed(n)

    def _expressed(self, n: Value) -> tuple[Value | None, Value]:
        """Return m and r with ``n! == r * m!``; or None and ``n!`` itself, if that is short."""
        if n not in self.known:
            self.known[n] = self._by_neighbour(n)
        return self.known[n]

    def _by_neighbour(self, n: Value) -> tuple[Value | None, Value]:
        if not isinstance(whole := self.family.factorial(n), Form):
            return None, whole
        short = expand.fits(n, self.reach // MAX_GIANT_GAP)
        most = self.reach / forms.max_bit_length(n) + 1 if short else MAX_GIANT_GAP
        budget.spend(len(self.lowest))
        for m in reversed(self.lowest):
            gap = ring.subtract(n, m)
            if is_mpz(gap) and abs(gap) <= most:
                low = m if gap > 0 else n
                ratio = rising(expand.integer(low) if short else low, int(abs(gap)))
                return m, ratio if gap > 0 else ring.divide_by_positive(MPZ_1, ratio)
        self.lowest.append(n)
        return n, MPZ_1

    def _include(self, exponents: FactorialCounts, n: Value, exponent: Value) -> Value:
        """Note a power of ``n!``, and give the factor that is left over."""
        m, ratio = self._expressed(n)
        if m is not None:
            exponents[m] = forms.canonical(
                order.resolved(ring.add(exponents.pop(m, MPZ_0), exponent))
            )
            if not exponents[m]:
                del exponents[m]
        return powers.power(ratio, exponent)

    def _apart(self, term: Term, exponents: FactorialCounts, side: int) -> Value:
        """Add the factorials of ``term**side`` to the `exponents`, and return what is left."""
        kept, factors = [], []
        for base, exponent in term[0]:
            if (found := self.family.ratio_of(base)) is None:
                kept.append((base, exponent))
                continue
            exponent = ring.multiply(exponent, mpz(side))
            factors += [
                self._include(exponents, n, ring.multiply(exponent, mpz(k))) for n, k in found[0]
            ]
            factors.append(powers.power(MPZ_2, ring.multiply(exponent, found[1])))
        rest = forms.value_of({frozenset(kept): term[1]})
        return arithmetic.product(
            [rest if side > 0 else ring.divide_by_positive(MPZ_1, rest), *factors]
        )

    def quotient(self, terms: Sum, divisor: Term, pairs: int) -> Value:
        """Divide a sum by one positive term, making up to `pairs` binomials in each term."""
        below: FactorialCounts = {}
        scale = self._apart(divisor, below, -1)
        like: dict[frozenset[tuple[Value, Value]], list[Value]] = {}
        for term in terms.items():
            exponents = dict(below)
            rest = self._apart(term, exponents, 1)
            like.setdefault(frozenset(exponents.items()), []).append(rest)
        return arithmetic.total(
            ring.multiply(ring.multiply(rest, scale), self._joined(dict(exponents), pairs))
            for exponents, group in like.items()
            if (rest := arithmetic.total(group))
        )

    def _joined(self, exponents: FactorialCounts, pairs: int) -> Value:
        factors = []
        for _ in range(pairs):
            ranked = sorted(exponents, key=order.by_value)
            signs = [order.sign(exponents[n]) for n in ranked]
            found = [i for i in range(1, len(ranked)) if signs[i - 1] < 0 < signs[i]]
            if not found:
                break
            k, n = ranked[found[-1] - 1 : found[-1] + 1]  # n!/k! is binomial(n, k) * (n - k)!
            times = order.least(exponents[n], ring.negate(exponents[k]))
            rest = forms.canonical(arithmetic.as_exponent(ring.subtract(n, k)))
            moves = (n, ring.negate(times)), (k, times), (rest, times)
            factors.append(powers.power(self.family.binomial(n, k), times))
            factors += [self._include(exponents, *move) for move in moves]
        left = (powers.power(self.family.factorial(n), e) for n, e in exponents.items())
        return arithmetic.product([*factors, *left])


def _is_alone(a: Form, family: Family) -> bool:
    return sum(family.ratio_of(factor) is not None for factor in a.held_factors()) < 2


def shorter(a: Form, family: Family) -> Value:
    if _is_alone(a, family):
        return a
    rewriting = _Rewriting(a, family, thresholds.HELD_BITS)
    if len(a.denom) == 1:
        found = rewriting.quotient(a.numer, next(iter(a.denom.items())), _MAX_PAIRS)
    else:
        sides = (
            rewriting.quotient(part, (MONOMIAL_1, MPZ_1), _MAX_PAIRS) for part in (a.numer, a.denom)
        )
        found = ring.divide_by_positive(*sides)
    return min(a, arithmetic.cancelled(found), key=length)


def in_common_terms(a: Form, family: Family) -> Value:
    if _is_alone(a, family):
        return a
    return _Rewriting(a, family, _PROOF_BITS).quotient(a.numer, (MONOMIAL_1, MPZ_1), 0)
