"""Signs and comparisons, each of them proved.

Rough sizes decide most. Otherwise intervals are tried at rising precision; and when they keep
holding zero, terms whose ratio can be written out are added exactly.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from ..bounds import current
from ..core import arithmetic as num
from ..core.arithmetic import ONE
from ..errors import TooLargeError, UndecidedError
from . import forms, intervals, ring
from .estimates import Budget, Estimator, ratio_powers, unfold
from .forms import Form, Tall, Term, Value, is_ordinary
from .intervals import UNITY, Interval
from .steps import Steps, run

_FIRST_PRECISION = 96
_MAX_EXPANSION = 64  # the highest power of a giant base that is multiplied out to settle a tie


def precisions(share: int = 1) -> Iterator[int]:
    """Rising precisions, up to the limit divided by `share`."""
    first, limit = _FIRST_PRECISION, max(current().max_precision // share, 8)
    while 3 * first < limit:
        yield first
        first *= 4
    yield limit


class Inquiry:
    """One question, with its budget and what has been worked out for it so far."""

    def __init__(self) -> None:
        self.budget = Budget()
        self._estimators: dict[int, Estimator] = {}
        self._resolved: dict[Form, Value] = {}

    def at(self, precision: int) -> Estimator:
        if precision not in self._estimators:
            self._estimators[precision] = Estimator(precision, self.budget, self.resolve)
        return self._estimators[precision]

    def resolve(self, a: Value) -> Steps[Value]:
        """The same value, as a binary number or as a form whose sign is known."""
        if not isinstance(a, Form) or _evident_sign(a):
            return a
        if a not in self._resolved:
            self._resolved[a] = yield self._resolve(a)
        return self._resolved[a]

    def _resolve(self, a: Form) -> Steps[Value]:
        top = forms.value_of(a.top)
        # A tie takes a logarithm and a power for each pair of terms, so it gets half the bits.
        steps = list(precisions(share=2))
        for precision in steps:
            estimator = self.at(precision)
            lead, multiple = yield estimator.leading([(UNITY, top)])
            if intervals.sign(multiple):
                a.sign = intervals.sign(multiple)
                if (yield estimator.dwarfs(lead, a.top)):
                    a.note_dominant(lead[0])
                return a
            # Exact addition is tried once it is likely to be cheaper than the next precision.
            last = precision == steps[-1]
            reach = current().max_bits if last else min(precision << 12, current().max_bits)
            merged = yield self._merge(a, lead, estimator, reach)
            if merged is not None:
                return (yield self.resolve(merged))
        raise UndecidedError(
            f"two numbers could not be told apart, nor shown to be equal, within the limit "
            f"max_precision={current().max_precision}; raise it with limits(max_precision=...)"
        )

    def _merge(self, a: Form, lead: Term, estimator: Estimator, reach: int) -> Steps[Value | None]:
        """The value with two of its largest terms added into one, if any two can be."""
        near = []
        for monomial, coefficient in a.top.items():
            gap: Interval = yield estimator.log_ratio((monomial, num.absolute(coefficient)), lead)
            if gap[1] > -estimator.real.precision:
                near.append((monomial, coefficient))
        for first, second in itertools.combinations(near, 2):
            self.budget.spend(10)
            ratio = yield self._exact_ratio(first, second, reach)
            if ratio is not None:
                up, down = ratio
                if up == 1:
                    first, second, up, down = second, first, down, up
                scale = ring.add(
                    ring.divide_by_positive(ring.multiply(up, first[1]), down), second[1]
                )
                joint = ring.multiply(scale, forms.value_of({second[0]: ONE}))
                others = {m: c for m, c in a.top.items() if m not in (first[0], second[0])}
                top = ring.add(forms.value_of(others), joint)
                return ring.divide_by_positive(top, forms.value_of(a.bottom))
        return None

    def _exact_ratio(self, a: Term, b: Term, reach: float) -> Steps[tuple[Value, Value] | None]:
        """The ratio of two monomials as a fraction, if it takes no more than `reach` bits."""
        powers = ratio_powers(a, b)
        for tall in [base for base in powers if isinstance(base, Tall)]:
            unfold(powers, tall, self.budget)
        gaps = []
        for base, exponent in powers.items():
            gap = yield self.resolve(exponent)
            if base == 2 and not isinstance(gap, Form):
                gaps.append((base, gap))
            elif (count := (yield self._small_integer(gap))) is None:
                return None
            elif count:
                size = num.log2(base) if is_ordinary(base) else reach / _MAX_EXPANSION
                reach -= abs(count) * size * (base != 2)
                gaps.append((base, count))
        if reach < 0:
            return None
        sides: list[Value] = [ONE, ONE]
        try:
            for base, gap in gaps:
                assert not isinstance(base, Tall)
                far, side = num.absolute(gap), num.sign(gap) < 0
                part = num.exp2(far) if base == 2 else ring.raised(base, int(num.write_out(far)))
                sides[side] = ring.multiply(sides[side], part)
        except TooLargeError:
            return None
        return sides[0], sides[1]

    def _small_integer(self, a: Value) -> Steps[Value | None]:
        """An integer as a GMP integer, if it is below ``2**60``."""
        if not isinstance(a, Form):
            return num.write_out(a) if num.extent(a) < 60 else None
        for precision in precisions():
            estimator = self.at(precision)
            low, high = yield estimator.enclose(a)
            if low > 2**60 or high < -(2**60):
                break
            if estimator.real.up.sub(high, low) < 1:
                return intervals.floor(high)
        return None


def _evident_sign(a: Form) -> int | None:
    if a.sign is None:
        a.bounds  # noqa: B018 (finding them finds the sign, if sizes show it)
    return a.sign


def resolved(a: Value) -> Value:
    """The same value with hidden cancellation carried out, so that zero is a plain 0."""
    if not isinstance(a, Form) or _evident_sign(a):
        return a
    return run(Inquiry().resolve(a))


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


def absolute(a: Value) -> Value:
    return ring.negate(a) if sign(a) < 0 else a


def least(a: Value, b: Value) -> Value:
    return a if compare(a, b) <= 0 else b


def leading_term(a: Value) -> Term:
    """The term of a non-zero value's top that is largest, or within a hair of it."""
    top = forms.sums(a)[0]
    if len(top) == 1:
        return next(iter(top.items()))
    estimator = Inquiry().at(_FIRST_PRECISION)
    (monomial, _), _ = run(estimator.leading([(UNITY, forms.value_of(top))]))
    return monomial, top[monomial]
