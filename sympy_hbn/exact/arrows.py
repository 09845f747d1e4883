"""Towers, Knuth's arrows and Ackermann's function.

A tower is built level by level while that is quick. A taller one is held, whose size has a
level that counts from the tower's height; `_separation` compares two such heights.
"""

from __future__ import annotations

import functools
import math
from contextvars import ContextVar
from typing import TypeAlias

from gmpy2 import mpz

from ..core import arithmetic as num
from ..core.arithmetic import MPZ_0, MPZ_1, MPZ_2, MPZ_3
from ..core.interning import Interner
from ..errors import TooLargeError, UndecidedError
from . import arithmetic, forms, order, powers, ring, rounding, sizes
from .forms import Form, HeldFactor, Value, is_mpz
from .order.estimates import Budget
from .residues import residue

Triple: TypeAlias = "tuple[Value, Value, Value]"  # base, number of arrows, count

BUILT_HEIGHT = 10_000
BUILT_BINARY_HEIGHT = 100_000  # the core builds a level some ten times faster
SAMPLE_HEIGHT = 8  # above this, a change of base no longer shows in a size
_MAX_UNFOLDINGS = 12
_MAX_NESTING = 256
_SEPARATION_COST = 6

# Comparisons of heights call each other through tuples of sizes, so they share a budget this way.
_allowance: ContextVar[Budget | None] = ContextVar("allowance", default=None)
_talls: Interner[tuple[Value, Value, Value, int], HeldFactor] = Interner()


def natural(a: Value, role: str) -> Value:
    a = rounding.require_integer(order.resolved(a), role)
    if order.sign(a) < 0:
        raise ValueError(f"{role} must not be negative")
    return forms.canonical(arithmetic.as_exponent(a))


def tower(height: Value, base: Value) -> Value:
    return _arrow(natural(base, "the base of a tower"), MPZ_2, natural(height, "a tower's height"))


def arrow(a: Value, arrows: Value, b: Value) -> Value:
    roles = "the left side of an arrow", "the number of arrows", "the right side of an arrow"
    return _arrow(*map(natural, (a, arrows, b), roles))


def ackermann(m: Value, n: Value) -> Value:
    m, n = (natural(a, "an argument of Ackermann's function") for a in (m, n))
    if m in (0, 1):
        return ring.add(n, ring.add(m, MPZ_1))
    return ring.subtract(arrow(MPZ_2, ring.subtract(m, MPZ_2), ring.add(n, MPZ_3)), MPZ_3)


def _before(a: Value) -> Value:
    return forms.canonical(arithmetic.as_exponent(ring.subtract(a, MPZ_1)))


def _at_least(a: Value, bound: int) -> bool:
    return not is_mpz(a) or a >= bound


def _arrow(a: Value, n: Value, b: Value) -> Value:
    if n in (0, 1):
        return powers.power(a, b) if n else ring.multiply(a, b)
    if not a:
        return 1 - residue(b, MPZ_2)
    if a == 1 or b in (0, 1):
        return a if b else MPZ_1
    if a == b == 2:
        return mpz(4)
    if n == 2 and not _at_least(b, 1 + (BUILT_BINARY_HEIGHT if a == 2 else BUILT_HEIGHT)):
        assert is_mpz(b)
        return _built(a, int(b))
    if n != 2 and not _is_surely_held(a, n, b):
        inner = forms.canonical(_arrow(a, n, _before(b)))
        if b == 2 or not forms.has_held(inner):
            return _arrow(a, _before(n), inner)
    return unbuilt(*_fewest_terms(a, n, b))


def _is_surely_held(a: Value, n: Value, b: Value) -> bool:
    """From three arrows on, whether even ``arrow(a, n, b - 1)`` is too tall to build."""
    if a == 2:  # the tallest built is arrow(2, 3, 4), which is arrow(2, 4, 3)
        return _at_least(b, 6 if n == 3 else 5 if n == 4 else 4)
    return _at_least(b, 4 if n == 3 else 3)


def _built(a: Value, height: int) -> Value:
    result: Value = MPZ_1
    for _ in range(height):
        result = ring.exp2(result) if a == 2 else powers.power(a, result)
    return result


def as_tall(a: Value) -> HeldFactor | None:
    """The HeldFactor that a value is, if it is just that."""
    tall = _nearest_tall(a)
    return tall if tall is not None and forms.held(tall, MPZ_1) is a else None


def _nearest_tall(a: Value) -> HeldFactor | None:
    """The tower that a value is, but for an ordinary number added, as Ackermann's values are."""
    if not (isinstance(a, Form) and a.tall and a.denom == forms.SUM_1):
        return None
    terms = [(m, c) for m, c in a.numer.items() if m or not is_mpz(c)]
    if len(terms) != 1 or terms[0][1] != 1 or len(terms[0][0]) != 1:
        return None
    ((base, exponent),) = terms[0][0]
    return base if isinstance(base, HeldFactor) and exponent == 1 else None


def _fewest_terms(a: Value, n: Value, b: Value) -> Triple:
    """Fold ``arrow(a, n, arrow(a, n + 1, k))`` into ``arrow(a, n + 1, k + 1)``."""
    while (inner := as_tall(b)) is not None and inner.base == a:
        more = forms.canonical(ring.add(n, MPZ_1))
        if inner.arrows == more:
            count = inner.count
        else:  # the first HeldFactor of each sequence is held with fewer arrows
            counts = (mpz(k) for k in range(2, 6))
            count = next(k for k in counts if forms.has_held(_arrow(a, more, k)))
            if _arrow(a, more, count) is not b:
                break
        n, b = more, forms.canonical(ring.add(count, MPZ_1))
    return a, n, b


def unbuilt(a: Value, n: Value, b: Value, lowered: int = 0) -> Value:
    """The tower of these arrows as a `HeldFactor`, with no attempt to build or simplify it."""
    return forms.held(_talls.get((a, n, b, lowered), _new_tall), MPZ_1)


def _new_tall(key: tuple[Value, Value, Value, int]) -> HeldFactor:
    a, n, b, lowered = key
    if forms.has_held(a):
        raise TooLargeError("a tower too tall to build cannot be the base of another such tower")
    tall = HeldFactor(key)
    tall.below = _below
    tall.factors = powers.factors(a) if forms.denominator(a) == 1 else [(a, MPZ_1)]
    # With c = 2*log2(a), if c*c*x <= y then c*c*a**x <= 2**y. So from the square of the sample
    # upwards, a tower of twos stays ahead; and from the sample itself it stays behind.
    low, high = forms.bounds(_built(a, SAMPLE_HEIGHT))
    high = sizes.plus(high, high, sizes.UP)
    height = int(b) if n == 2 and is_mpz(b) and b < 1 << 64 else _Level((a, n, b), 0)
    lift = height - (SAMPLE_HEIGHT + lowered)
    tall.bounds = (lift + low[0], low[1]), (lift + high[0], high[1])
    return tall


def height(tall: HeldFactor) -> Value | None:
    """How many levels the tower has, if the notation has a name for that."""
    if tall.arrows == 2:
        return tall.count
    return _arrow(tall.base, MPZ_3, _before(tall.count)) if tall.arrows == 3 else None


def _below(tall: HeldFactor) -> Value:
    levels = height(tall)
    if levels is None:
        return unbuilt(tall.base, tall.arrows, tall.count, tall.lowered + 1)
    return _arrow(tall.base, MPZ_2, _before(levels))


@functools.total_ordering
class _Level:
    """The height of a tower of at least ``2**64`` levels, plus an ordinary offset."""

    def __init__(self, triple: Triple, offset: int) -> None:
        self.triple, self.offset = triple, offset

    def __add__(self, amount: int) -> _Level:
        return _Level(self.triple, self.offset + amount)

    def __sub__(self, amount: int) -> _Level:
        return self + -amount

    def _compare(self, other: object) -> int:
        outermost = _allowance.set(Budget()) if _allowance.get() is None else None
        try:
            gap: Value | float
            if isinstance(other, _Level):
                gap, lead = _separation(self.triple, other.triple), other.offset - self.offset
            elif isinstance(other, int) and other > 1 << 63 and self.triple[1] == 2:
                gap, lead = self.triple[2], other - self.offset
            else:
                return 1
            if isinstance(gap, float):
                return 1 if gap > 0 else -1
            return order.compare(gap, mpz(lead))
        except RecursionError:  # heights are compared by comparing the arguments
            raise UndecidedError("the arrows are nested too deeply to compare") from None
        finally:
            if outermost:
                _allowance.reset(outermost)

    def __eq__(self, other: object) -> bool:
        return self._compare(other) == 0

    def __lt__(self, other: object) -> bool:
        return self._compare(other) < 0


@functools.lru_cache(maxsize=4096)  # more than one budget can fill
def _separation(first: Triple, second: Triple) -> Value | float:
    """The first height less the second; infinite if that is proved to be beyond any offset."""
    if first == second:
        return MPZ_0
    if budget := _allowance.get():
        budget.spend(_SEPARATION_COST)
    if _is_built_on(first, second):
        return math.inf
    if _is_built_on(second, first):
        return -math.inf
    for inner in _nested_pairs(first, second):  # so that each finds the next in the cache
        _separation(*inner)
    values = unbuilt(*first), unbuilt(*second)
    for _ in range(_MAX_UNFOLDINGS):
        if first[1] == second[1] == 2:
            return ring.subtract(first[2], second[2])
        if not any(map(order.compare, first, second)):
            return MPZ_0
        lead = order.compare(first[1], second[1])
        trials = [(first, second, values[1], math.inf), (second, first, values[0], -math.inf)]
        for upper, lower, lower_value, gap in trials[:: lead or 1]:  # the likelier one first
            if _is_far_above(upper, lower, lower_value):
                return gap
        first = _unfolded(*first) if lead >= 0 else first
        second = _unfolded(*second) if lead <= 0 else second
    raise UndecidedError("no rule is known that orders these two arrow expressions")


def _nested_pairs(first: Triple, second: Triple) -> list[tuple[Triple, Triple]]:
    """Innermost first, the Talls that count the arrows of both, as in Graham's number."""
    pairs: list[tuple[Triple, Triple]] = []
    while (a := _nearest_tall(first[1])) and (b := _nearest_tall(second[1])):
        if len(pairs) >= _MAX_NESTING:
            raise UndecidedError("the arrows are nested too deeply to compare")
        first, second = (a.base, a.arrows, a.count), (b.base, b.arrows, b.count)
        pairs += [(first, second), (second, first)]
    return pairs[::-1]


def _unfolded(a: Value, n: Value, b: Value) -> Triple:
    return a, _before(n), forms.canonical(_arrow(a, n, _before(b)))


def _is_built_on(outer: Triple, inner: Triple) -> bool:
    """Whether one is reached from the other through counts and numbers of arrows alone."""
    pending, seen = [outer], set()
    while pending:
        for tall in map(_nearest_tall, pending.pop()[1:]):
            if tall is not None and tall not in seen:
                seen.add(tall)
                pending.append((tall.base, tall.arrows, tall.count))
                if pending[-1] == inner:
                    return True
    return False


def _is_far_above(upper: Triple, lower: Triple, lower_value: Value) -> bool:
    """From three arrows on, one step in any argument multiplies the height many times over."""
    (a, n, b), (other_a, other_n, other_b) = upper, lower
    arrows = order.compare(n, other_n)
    if n == 2 or arrows < 0:
        return forms.has_held(b) and order.compare(b, lower_value) >= 0
    if arrows > 0 and forms.has_held(n) and order.compare(n, other_b) >= 0:
        return True  # with one arrow fewer, the count is over 2**n
    # Knuth's lemma, arrow(arrow(a, n, j), n, k) < arrow(a, n, j + k), pays for a smaller base.
    bases = order.compare(a, other_a)
    counts = order.compare(b, ring.add(other_b, num.MPZ_1 * (_price(other_a) if bases < 0 else 0)))
    if counts > 0 or (counts == 0 and (arrows > 0 or bases > 0)):
        return True
    return not arrows and bases != 0 and _has_head_start(upper, lower)


def _price(base: Value) -> int:
    """A height at which every tower exceeds this number."""
    levels: int = forms.bounds(base)[1][0]
    return levels + SAMPLE_HEIGHT


def _has_head_start(upper: Triple, lower: Triple) -> bool:
    """For equal arrows and unequal bases, whether one sequence leads the other from its start.

    Take ``x = arrow(a, n, j)`` and ``y = arrow(c, n, k)``, and raise j and k in step. If a > c,
    ``x >= y`` is a lead that grows. If a < c then ``x > 2*y`` is, since y pays Knuth's price.
    """
    (a, n, b), (other_a, _, other_b) = upper, lower
    larger = order.compare(a, other_a) > 0
    gap = order.resolved(ring.subtract(b, other_b))
    if not is_mpz(gap):
        return False
    for least in (1, 2):
        j, k = least + max(gap, MPZ_0), least + max(-gap, MPZ_0)
        if not _at_least(b, j + 2):  # the lead needs a step to grow, and the last is the height
            break
        x, y = _arrow(a, n, j), _arrow(other_a, n, k)
        if order.compare(x, y if larger else ring.add(ring.add(y, y), MPZ_1)) >= 0:
            return True
    return False
