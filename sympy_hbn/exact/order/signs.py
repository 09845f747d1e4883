"""Signs and comparisons, each of them proved.

Rough sizes decide most. Otherwise intervals are tried at rising precision; and when they keep
holding zero, terms whose ratio can be written out are added exactly.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterator

from ... import budget
from ...core import arithmetic as num
from ...core.arithmetic import MPZ_0, MPZ_1, Num
from ...errors import TooLargeError
from ...limits import current, unproved
from .. import forms, thresholds
from ..forms import SUM_1, Form, HeldFactor, Term, Value, bases, expand, is_mpz, ring
from ..trampoline import Steps, run
from . import intervals
from .estimates import FIRST_PRECISION, Estimator, multiply_in, ratio_powers
from .intervals import INTERVAL_0, INTERVAL_1, Interval


def precisions(share: int = 1) -> Iterator[int]:
    """Rising precisions, up to the limit divided by `share`."""
    first, limit = FIRST_PRECISION, max(current().max_precision // share, 8)
    while 3 * first < limit:
        yield first
        first *= 4
    yield limit


def break_even_bits(precision: int) -> int:
    """The length up to which writing a number out is cheaper than a higher precision."""
    return min(precision * thresholds.BITS_PER_PRECISION, current().max_bits)


class SignContext:
    """What has been worked out so far for one question."""

    def __init__(self) -> None:
        self._estimators: dict[int, Estimator] = {}
        self._resolved: dict[Form, Value] = {}

    def at(self, precision: int) -> Estimator:
        if precision not in self._estimators:
            self._estimators[precision] = Estimator(precision, self.resolve)
        return self._estimators[precision]

    def resolve(self, a: Value) -> Steps[Value]:
        """The same value, as a binary number or as a form whose sign is known."""
        if not isinstance(a, Form) or _evident_sign(a):
            return a
        if a not in self._resolved:
            self._resolved[a] = yield self._resolve(a)
        return self._resolved[a]

    def _resolve(self, a: Form) -> Steps[Value]:
        numer = forms.value_of(a.numer)
        is_tall = any(factor.is_tall for factor in a.held_factors())
        if is_tall and (related := _in_common_terms(numer, tall=True)) is not numer:
            return (yield self.resolve(_over_denominator(related, a)))  # logarithms would not end
        # A tie takes a logarithm and a power for each pair of terms, so it gets half the bits.
        steps = list(precisions(share=2))
        for precision in steps:
            estimator = self.at(precision)
            lead, multiple = yield estimator.leading([(INTERVAL_1, numer)])
            if intervals.sign(multiple):
                a.note_sign(intervals.sign(multiple))
                if (yield estimator.dwarfs(lead, a.numer)):
                    a.note_dominant(lead[0])
                return a
            reach = current().max_bits if precision == steps[-1] else break_even_bits(precision)
            first = precision == steps[0] and not expand.fits(numer, reach)
            if first and (related := _in_common_terms(numer)) is not numer:
                related = yield self.resolve(related)
                if forms.has_held(forms.denominator(related)):  # it would hide integers
                    a.note_sign(related.sign)
                    return a
                return (yield self.resolve(_over_denominator(related, a)))
            merged = yield self._merge(a, lead, estimator, reach)
            if merged is None and expand.fits(numer, reach):
                merged = expand.binary(numer)
            if merged is not None:
                return (yield self.resolve(_over_denominator(merged, a)))
        raise unproved(
            "max_precision", "two numbers could not be told apart, nor shown to be equal, within"
        )

    def _merge(self, a: Form, lead: Term, estimator: Estimator, reach: int) -> Steps[Value | None]:
        """The numerator with two of its largest terms brought together, if any two can be."""
        near = []
        for monomial, coefficient in a.numer.items():
            gap: Interval = yield estimator.log_ratio((monomial, num.absolute(coefficient)), lead)
            if gap[1] > -estimator.real.precision:
                near.append((monomial, coefficient))
        for first, second in itertools.combinations(near, 2):
            budget.spend(2 * thresholds.COMPARISON_STEPS)
            if num.sign(first[1]) != num.sign(second[1]):
                sizes = ((monomial, num.absolute(c)) for monomial, c in (first, second))
                if (yield estimator.log_ratio(*sizes)) == INTERVAL_0:  # nothing was rounded
                    return self._replaced(a, first, second, MPZ_0)
            joint = yield self._expanded(first, second)
            if joint is None:
                joint = yield self._added(first, second, reach)
            if joint is not None:
                return self._replaced(a, first, second, joint)
        return None

    def _replaced(self, a: Form, first: Term, second: Term, joint: Value) -> Value:
        others = {m: c for m, c in a.numer.items() if m not in (first[0], second[0])}
        return ring.add(forms.value_of(others), joint)

    def _expanded(self, a: Term, b: Term) -> Steps[Value | None]:
        """The sum, with the few factors of a giant base that one term has spare multiplied out."""
        for base, exponent in ratio_powers(a, b).items():
            if not isinstance(base, (tuple, Form)):
                continue
            count = yield self._small_integer((yield self.resolve(exponent)))
            if not count or _expansion_cost(base, abs(count)) > budget.left():
                continue
            try:
                spare = ring.raised(base, int(abs(count)))
            except TooLargeError:
                continue
            high, low = (a, b) if count > 0 else (b, a)
            powers = {**dict(high[0]), base: dict(low[0]).get(base, MPZ_0)}
            lowered = ring.quotient([ring.term(powers, high[1])], SUM_1)
            return ring.add(ring.multiply(lowered, spare), forms.value_of(dict([low])))
        return None

    def _added(self, a: Term, b: Term, reach: float) -> Steps[Value | None]:
        """The sum as one term, if the ratio of the monomials takes no more than `reach` bits."""
        powers = ratio_powers(a, b)
        for factor in [base for base in powers if isinstance(base, HeldFactor)]:
            if powers[factor] and (parts := factor.unfolded(thresholds.MAX_UNFOLDED, named=False)):
                multiply_in(powers, parts, powers.pop(factor))
        gaps = []
        for base, exponent in powers.items():
            gap = yield self.resolve(exponent)
            if base != 2 or isinstance(gap, Form):
                gap = yield self._small_integer(gap)
            if gap is None or (gap and not is_mpz(base)):
                return None
            if gap and is_mpz(base):
                reach -= 0 if base == 2 else abs(gap) * num.log2(base)
                gaps.append((base, gap))
        if reach < 0:
            return None
        up: Num = MPZ_1
        down: Num = MPZ_1
        try:
            for base, gap in gaps:
                part = num.power(base, num.absolute(gap))
                if num.sign(gap) > 0:
                    up = num.multiply(up, part)
                else:
                    down = num.multiply(down, part)
            if up == 1:
                a, b, up, down = b, a, down, up
            scale = num.add(num.multiply(up, a[1]), num.multiply(down, b[1]))
        except TooLargeError:
            return None
        return ring.divide_by_positive(ring.multiply(scale, forms.value_of({b[0]: MPZ_1})), down)

    def _small_integer(self, a: Value) -> Steps[Value | None]:
        """Return an integer value as a GMP integer, or None unless it is below ``2**60``."""
        if not isinstance(a, Form):
            return num.write_out(a) if num.max_bit_length(a) < 60 else None
        for precision in precisions():
            estimator = self.at(precision)
            low, high = yield estimator.enclose(a)
            if low > 2**60 or high < -(2**60):
                break
            if estimator.real.up.sub(high, low) < 1:
                return intervals.floor(high)
        return None


def _in_common_terms(a: Value, *, tall: bool = False) -> Value:
    if isinstance(a, Form):
        factors = [factor for factor in a.held_factors() if factor.is_tall == tall]
        for rewrite in dict.fromkeys(factor.in_common_terms for factor in factors):
            a = rewrite(a) if isinstance(a, Form) else a
    return a


def _over_denominator(numer: Value, a: Form) -> Value:
    """The value of `a`, with its numerator in another form."""
    found = ring.divide_by_positive(numer, forms.value_of(a.denom))
    return forms.marked_integer(found) if a.integral else found


def _expansion_cost(base: Value, exponent: int) -> float:
    """Return the steps that it takes to multiply out a power of a giant base."""
    terms = len(base.numer if isinstance(base, Form) else base)
    if exponent > current().max_blocks:
        return math.inf
    # The core has the binomial theorem. A form is multiplied by itself again and again.
    return (
        thresholds.COMPARISON_STEPS
        * bases.term_count(terms, exponent)
        * (terms * int(exponent) / 2 if isinstance(base, Form) else 4)
    )


def _evident_sign(a: Form) -> int | None:
    if a.sign is None:
        a.bounds  # noqa: B018 (finding them finds the sign, if sizes show it)
    return a.sign


def resolved(a: Value) -> Value:
    """The same value with hidden cancellation carried out, so that zero is a plain 0."""
    if not isinstance(a, Form) or _evident_sign(a):
        return a
    return _proved(a)


@budget.metered("this comparison")
def _proved(a: Form) -> Value:
    try:
        return run(SignContext().resolve(a))
    except TooLargeError:
        if budget.left() >= 0:
            raise
    raise unproved("max_work")


def sign(a: Value) -> int:
    a = resolved(a)
    return a.sign or 0 if isinstance(a, Form) else num.sign(a)


def compare(a: Value, b: Value) -> int:
    """The sign of ``a - b``."""
    if not (isinstance(a, Form) or isinstance(b, Form)):
        return num.compare(a, b)
    if a is b:
        return 0
    if not b:
        return sign(a)
    if a:
        # A lower bound above zero is a true one even for a fraction.
        (a_low, a_high), (b_low, b_high) = forms.bounds(a), forms.bounds(b)
        if a_low > b_high:
            return sign(a)
        if b_low > a_high:
            return -sign(b)
    return sign(ring.subtract(a, b))


by_value = functools.cmp_to_key(compare)


def absolute(a: Value) -> Value:
    return ring.negate(a) if sign(a) < 0 else a


def least(a: Value, b: Value) -> Value:
    return a if compare(a, b) <= 0 else b


@budget.metered("this comparison")
def leading_term(a: Value) -> Term:
    """The term of a non-zero value's numerator that is largest, or within a hair of it."""
    numer = forms.sums(a)[0]
    if len(numer) == 1:
        return next(iter(numer.items()))
    estimator = SignContext().at(FIRST_PRECISION)
    (monomial, _), _ = run(estimator.leading([(INTERVAL_1, forms.value_of(numer))]))
    return monomial, numer[monomial]
