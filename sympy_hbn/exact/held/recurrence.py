"""Terms of a linear recurrence whose characteristic polynomial has a dominant root.

A held term is positive: the root is, and so is its weight in the sequence. Terms of one recurrence
whose indices are close add up to one term with another start, which is how neighbours cancel.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import ClassVar

import gmpy2
from gmpy2 import mpz

from ... import budget
from ...core import shapes
from ...core.arithmetic import MPZ_0, MPZ_1, Num
from ...core.shapes import Part, Shape
from ...errors import TooLargeError
from ...limits import current
from ...ntheory import linear
from ...ntheory.linear import Numbers
from .. import arithmetic, forms, order
from ..arithmetic import powers
from ..arithmetic.residues import residue
from ..divisibility.naturals import natural
from ..forms import Base, Form, HeldFactor, Monomial, Value, bases, expand, is_mpz, ring, sizes
from ..forms.factor import Constants, Powers, ResidueOf
from ..forms.sizes import DOWN, UP
from ..order import intervals
from ..order.intervals import INTERVAL_1, Interval, Intervals
from ..trampoline import Steps
from .common import alternating, combination, held_if_long, one_level_lower, substituted
from .dominant_root import derivative, dominant_root, value_at

TRIBONACCI = (MPZ_1, MPZ_1, MPZ_1), (MPZ_0, MPZ_1, MPZ_1)

_INDEX_BITS = 1 << 18  # of an index that may be written out where no period is found
_SETTLED_BITS = 64  # a held term is its leading part, to so many bits at least
_NEAR, _PROOF_GAP = 1 << 10, 1 << 16  # between indices that are related at once, and in a proof
_MAX_NORM_ORDER = 4
# A hash needs a period modulo a prime of 61 bits, and a tall index needs that period's factors.
_HASHED_ORDERS = {4: (math.inf, 0.0), 12: (1, 2.0**17)}
_HASHED_INDEX = (0, 128.0)


class LinearTerm(HeldFactor):
    """Its arguments are the index, the d coefficients, and the first d terms."""

    name, since = "linrec", 3
    languages: ClassVar = {"_mcode": "First[LinearRecurrence[List$0, List$1, {$2 + 1}]]"}

    def __init__(self, n: Value, *numbers: mpz) -> None:
        super().__init__(n, *numbers)
        d = len(numbers) // 2
        self.index, self.coefficients, self.start = n, numbers[:d], numbers[d:]
        self.sequence = _Sequence.of(self.coefficients, self.start)
        real = Intervals(64)
        slope, offset = self.sequence.logarithms(real)
        rate = [float(end) for end in real.log2(slope)]
        low, high = forms.bounds(n)
        low = sizes.exp2(sizes.shifted(low, rate[0] - 1e-9, DOWN), DOWN)
        high = sizes.exp2(sizes.shifted(high, rate[1] + 1e-9, UP), UP)
        self.bounds = (
            sizes.shifted(low, float(offset[0]) - 1, DOWN),
            sizes.shifted(high, float(offset[1]) + 1, UP),
        )

    @classmethod
    def takes(cls, count: int) -> bool:
        return count >= 3 and count % 2 == 1

    @classmethod
    def build(cls, *arguments: Value) -> Value:
        numbers = tuple(map(expand.integer, arguments[1:]))
        d = len(numbers) // 2
        found = dominated_term(numbers[:d], numbers[d:], natural(arguments[0], "the index"))
        if found is None:
            raise ValueError("this recurrence has no dominant root")
        return found

    @property
    def function(self) -> str:
        return "tribonacci" if (self.coefficients, self.start) == TRIBONACCI else self.name

    def shape(self, parts: list[Part]) -> Shape:
        if self.function == "tribonacci":
            return shapes.call(
                "tribonacci", r"\operatorname{tribonacci}\left(#0\right)", (parts[0],)
            )
        lists = (f"[{', '.join(map(str, c))}]" for c in (self.coefficients, self.start))
        latex = r"\operatorname{linrec}\left(#0, #1, #2\right)"
        return shapes.call(
            self.name, latex, (*(Shape("text", leaf=text) for text in lists), parts[0])
        )

    def logarithm(self, real: Intervals) -> tuple[Powers, Constants]:
        slope, offset = self.sequence.logarithms(real)
        least = 2 ** min(sizes.as_float(forms.bounds(self.index)[0]), 60)
        bits = min(least / self.sequence.root.reach - self.sequence.tail_bits, 1 << 28)
        tail = real.up.exp2(2 - int(bits))
        rest: Constants = [
            (self.sequence, offset, MPZ_1),
            (self, (real.down.minus(tail), tail), MPZ_1),
        ]
        if (root := self.sequence.root.integer) is None:
            return [], [(self.coefficients, slope, self.index), *rest]
        return [(b, ring.multiply(self.index, count)) for b, count in bases.factors(root)], rest

    def shortened(self) -> tuple[Value, Value] | None:
        return one_level_lower(self.index)

    def residue(self, modulus: mpz, residue_of: ResidueOf) -> Steps[mpz]:
        period = period_for(self.coefficients, self.index, modulus)
        index = (yield residue_of(self.index, period)) if period else expand.integer(self.index)
        index = past_the_start(index, period, len(self.start), modulus)
        return mpz(
            linear.dot(linear.power_of_x(self.coefficients, index, modulus), self.start) % modulus
        )

    def can_hash(self, modulus: mpz) -> bool:
        limits = [size for d, size in _HASHED_ORDERS.items() if len(self.start) <= d]
        most = max(limits, default=_HASHED_INDEX)
        return bool(most[0] == math.inf or forms.bounds(self.index)[0] < most)

    @staticmethod
    def shorter(a: Form) -> Value:
        numer, denom = _merged(a.numer), _merged(a.denom)
        return a if numer is a.numer and denom is a.denom else ring.quotient(numer.items(), denom)

    @staticmethod
    def in_common_terms(a: Form) -> Value:
        found: Value = a
        for coefficients in dict.fromkeys(f.coefficients for f in _members(a)):
            found = _rewritten(found, coefficients) if isinstance(found, Form) else found
        return found

    def written_out(self) -> Num:
        if sizes.as_float(self.bounds[0]) > current().max_bits:
            raise expand.too_long()
        return written_term(self.coefficients, self.start, expand.integer(self.index))


class _Sequence:
    """A sequence whose n-th term is ``weight * root**n`` plus smaller terms.

    The weight is ``numerator(root)/f'(root)``, for the characteristic polynomial f.
    """

    def __init__(self, coefficients: Numbers, start: Numbers) -> None:
        root = dominant_root(coefficients)
        assert root is not None
        self.root = root
        self.numerator = linear.product(root.polynomial, start[::-1])[len(start) :]
        self.sign, weight = 0, INTERVAL_1
        # A weight that is not 0 is no smaller than about the reciprocal of its conjugates.
        most = 4 * root.tail_bits(self.numerator) + 4 * len(start) * max(
            c.bit_length() for c in start
        )
        precision = 64
        while not self.sign and precision < 4 * most + 256:
            real = Intervals(precision)
            weight = self._weight(real)
            is_narrow = intervals.is_finite(weight) and real.width(weight) < min(map(abs, weight))
            self.sign, precision = intervals.sign(weight) if is_narrow else 0, 4 * precision
        self._spare = precision
        smallness = -int(gmpy2.get_exp(min(map(abs, weight)))) + 1 if self.sign else 0
        self.tail_bits = max(root.tail_bits(self.numerator) + smallness, 0)

    @staticmethod
    @functools.lru_cache(maxsize=256)
    def of(coefficients: Numbers, start: Numbers) -> _Sequence:
        return _Sequence(coefficients, start)

    def _weight(self, real: Intervals) -> Interval:
        x = self.root.enclosed(real.precision)
        slope = value_at(derivative(self.root.polynomial), x, real)
        return real.multiply(value_at(self.numerator, x, real), real.reciprocal(slope))

    def logarithms(self, real: Intervals) -> tuple[Interval, Interval]:
        """The binary logarithms of the root and of the weight."""
        finer = Intervals(real.precision + self._spare)
        return real.log2(self.root.enclosed(finer.precision)), real.log2(self._weight(finer))


def written_term(coefficients: Numbers, start: Numbers, n: mpz) -> mpz:
    return mpz(linear.dot(linear.power_of_x(coefficients, n), start))


def period_for(coefficients: Numbers, n: Value, modulus: mpz) -> mpz | None:
    """Return a period to reduce the index by, or None if it is better written out."""
    if expand.fits(n, 2 * len(coefficients) * modulus.bit_length() + 256):
        return None
    try:
        steps = budget.left() * 0.8
        return budget.attempt(steps, "this remainder", linear.period, coefficients, modulus)
    except TooLargeError:
        if not expand.fits(n, _INDEX_BITS):
            raise
    return None


def past_the_start(index: mpz, period: mpz | None, d: int, modulus: mpz) -> mpz:
    return index + period * -(-d * modulus.bit_length() // period) if period else index


def reduced_index(coefficients: Numbers, n: Value, modulus: mpz) -> mpz:
    """An ordinary exponent that gives the same powers, modulo the polynomial and the modulus."""
    period = period_for(coefficients, n, modulus)
    index = residue(n, period) if period else expand.integer(n)
    return past_the_start(index, period, len(coefficients), modulus)


def has_positive_dominant_root(coefficients: Numbers) -> bool:
    return (root := dominant_root(coefficients)) is not None and root.sign > 0


@budget.metered("this recurrence")
def dominated_term(coefficients: Numbers, start: Numbers, n: Value) -> Value | None:
    """Return the term of a natural index, or None unless a root is proved to dominate it."""
    if not any(start):
        return MPZ_0
    if (root := dominant_root(coefficients)) is None:
        return None
    if root.sign < 0:
        mirrored = [tuple(c if k % 2 == odd else -c for k, c in enumerate(numbers))
                    for odd, numbers in ((1, coefficients), (0, start))]  # fmt: skip
        found = dominated_term(mirrored[0], mirrored[1], n)
        return None if found is None else alternating(n, found)
    if root.integer and all(b == a * root.integer for a, b in itertools.pairwise(start)):
        return ring.multiply(start[0], powers.power(root.integer, n))
    content = gmpy2.gcd(*start, MPZ_0)
    sequence = _Sequence.of(coefficients, tuple(c // content for c in start))
    if not sequence.sign:
        return None
    if order.compare(n, mpz(root.reach * (sequence.tail_bits + _SETTLED_BITS))) < 0:
        return written_term(coefficients, start, expand.integer(n))
    content *= sequence.sign
    index = forms.canonical(arithmetic.as_exponent(n))
    factor = LinearTerm.of(index, *coefficients, *(c // content for c in start))
    return ring.multiply(content, held_if_long(factor))


# Relations


def _members(a: Form) -> list[LinearTerm]:
    return [factor for factor in a.held_factors() if isinstance(factor, LinearTerm)]


def _shifted(coefficients: Numbers, start: Sequence[mpz], gap: int) -> list[mpz]:
    d = len(coefficients)
    if gap <= 4 * d:
        return linear.terms(coefficients, start, gap + d)[gap:]
    power, first = (
        linear.power_of_x(coefficients, mpz(gap)),
        linear.terms(coefficients, start, 2 * d),
    )
    return [linear.dot(power, first[k:]) for k in range(d)]


def _neighbours(coefficients: Numbers, start: list[mpz]) -> Iterator[tuple[int, list[mpz]]]:
    """The same sequence from one step earlier, if that is an integer, and from one step later."""
    if (earlier := linear.earlier(coefficients, start)) is not None:
        yield -1, [*earlier]
    yield 1, _shifted(coefficients, start, 1)


def _with_least_start(coefficients: Numbers, start: list[mpz], n: Value) -> Value | None:
    """Return the term, with the start moved along the sequence to where it is smallest."""
    moved = 0
    while abs(moved) < 2 * _NEAR:
        step, other = min(_neighbours(coefficients, start), key=lambda pair: sum(map(abs, pair[1])))
        if sum(map(abs, other)) >= sum(map(abs, start)):
            break
        moved, start = moved + step, other
    if coefficients == TRIBONACCI[0] and any(start):  # which has a name for one start
        window = [*start[:1], *linear.terms(coefficients, start, 7)[1:]]
        for step in range(5):
            if window[step] == 0 != window[step + 1] == window[step + 2]:
                moved, start = moved + step, window[step : step + 3]
                break
    index = ring.subtract(n, mpz(moved))
    return dominated_term(coefficients, tuple(start), index) if order.sign(index) >= 0 else None


def _merged(terms: forms.Sum) -> forms.Sum:
    """The sum, with like terms of one recurrence added up if their indices are close."""
    groups: dict[tuple[Monomial, Numbers], list[tuple[LinearTerm, Monomial, mpz]]] = {}
    for monomial, c in terms.items():
        own = [(base, e) for base, e in monomial if isinstance(base, LinearTerm)]
        if len(own) == 1 and own[0][1] == 1 and is_mpz(c):
            factor = own[0][0]
            groups.setdefault((monomial - {own[0]}, factor.coefficients), []).append(
                (factor, monomial, c)
            )
    left = dict(terms)
    joined: list[forms.Term] = []
    for (rest, coefficients), group in groups.items():
        group.sort(key=lambda item: order.by_value(item[0].index))
        while len(group) > 1:
            n = group[0][0].index
            gaps = (order.resolved(ring.subtract(factor.index, n)) for factor, _, _ in group)
            near = [*itertools.takewhile(lambda gap: is_mpz(gap) and gap <= _NEAR, gaps)]
            members, group = group[: len(near)], group[len(near) :]
            rows = [
                [c * s for s in _shifted(coefficients, factor.start, int(expand.integer(gap)))]
                for (factor, _, c), gap in zip(members, near, strict=True)
            ]
            total = [mpz(sum(column)) for column in zip(*rows, strict=True)]
            if (
                len(members) > 1
                and (found := _with_least_start(coefficients, total, n)) is not None
            ):
                for _, monomial, _ in members:
                    del left[monomial]
                joined += forms.sums(ring.multiply(found, forms.value_of({rest: MPZ_1})))[0].items()
    return terms if len(left) == len(terms) else ring.collect([*left.items(), *joined])


def _times(coefficients: Numbers, a: list[Value], b: list[Value]) -> list[Value]:
    """The product of two polynomials with giant coefficients, modulo the characteristic one."""
    d = len(coefficients)
    found = [
        arithmetic.total(ring.multiply(a[i], b[k - i]) for i in range(d) if 0 <= k - i < d)
        for k in range(2 * d - 1)
    ]
    while len(found) > d:
        top = found.pop()
        found[-d:] = map(ring.add, found[-d:], (ring.multiply(top, c) for c in coefficients[::-1]))
    return found


def _generic_power(coefficients: Numbers, m: Value) -> tuple[list[Value], list[Value]] | None:
    """Return d terms from the index m on of the sequence 0, ..., 0, 1, and ``x**m`` by them."""
    d = len(coefficients)
    impulse = (*[MPZ_0] * (d - 1), MPZ_1)
    found = (dominated_term(coefficients, impulse, ring.add(m, mpz(k))) for k in range(d))
    basis = [term for term in found if term is not None]
    if len(basis) < d:
        return None
    weights = [MPZ_1, *(-c for c in coefficients)]
    return basis, [
        arithmetic.total(map(ring.multiply, weights, basis[k::-1])) for k in reversed(range(d))
    ]


def _rewritten(a: Form, coefficients: Numbers) -> Value:
    """The sum, as a polynomial in d neighbouring terms at each of the fewest indices.

    ``x**(m + k)`` is ``x**m * x**k``, and the norm of ``x**m`` is the one relation that is left.
    """
    members = [factor for factor in _members(a) if factor.coefficients == coefficients]
    members.sort(key=lambda factor: order.by_value(factor.index))
    if len(members) < 2:
        return a
    lowest: dict[Value, tuple[list[Value], list[Value]]] = {}
    values: dict[Base, Value] = {}
    for factor in members:
        found = combination(factor.index, list(lowest), _PROOF_GAP)
        if found is None or (found[1] < 0 and abs(coefficients[-1]) != 1):
            if (generic := _generic_power(coefficients, factor.index)) is None:
                return a
            lowest[factor.index], found = generic, ([factor.index], MPZ_0)
        chosen, gap = found
        power = functools.reduce(
            functools.partial(_times, coefficients), (lowest[m][1] for m in chosen)
        )
        start = list(factor.start) if gap < 0 else _shifted(coefficients, factor.start, int(gap))
        for _ in range(-gap):
            start = next(_neighbours(coefficients, start))[1]
        values[factor] = arithmetic.total(map(ring.multiply, start, power))
    if len(lowest) == len(members):
        return a
    result = substituted(a.numer, values)
    for m, (basis, power) in lowest.items() if len(coefficients) <= _MAX_NORM_ORDER else ():
        result = _by_norm(result, coefficients, m, basis[-1], power)
    return result


def _by_norm(a: Value, coefficients: Numbers, m: Value, last: Value, power: list[Value]) -> Value:
    """Return `a` with its degree in `last` reduced below the order d.

    This is Cassini's identity for the order d: the norm of ``x**m`` is a known power.
    """
    d = len(coefficients)
    held = last.held_factors() if isinstance(last, Form) else []
    if not (
        isinstance(a, Form) and held and any(b is held[0] and e != 1 for t in a.numer for b, e in t)
    ):
        return a
    x: list[Value] = [mpz(k == 1) for k in range(d)]
    rows = list(
        itertools.accumulate([x] * (d - 1), functools.partial(_times, coefficients), initial=power)
    )
    norm = arithmetic.total(
        arithmetic.product(
            [_parity(columns), *(row[k] for row, k in zip(rows, columns, strict=True))]
        )
        for columns in itertools.permutations(range(d))
    )
    value = powers.power(coefficients[-1] * (-1) ** (d - 1), m)
    highest = ring.add(ring.subtract(ring.raised(last, d), norm), value)
    while isinstance(a, Form) and (lower := substituted(a.numer, {held[0]: highest}, d)) is not a:
        a = lower
    return a


def _parity(permutation: Sequence[int]) -> mpz:
    return mpz(-1) ** sum(a > b for a, b in itertools.combinations(permutation, 2))
