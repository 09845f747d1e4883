"""Towers, Knuth's arrows and Ackermann's function.

A tower is built level by level while that is quick. A taller one is held, whose size has a
level that counts from the tower's height; `_separation` compares two such heights.
"""

from __future__ import annotations

import functools
import math
from typing import TypeAlias

from gmpy2 import mpz

from ... import budget
from ...core import arithmetic as num
from ...core.arithmetic import MPZ_0, MPZ_1, MPZ_2, MPZ_3, Num
from ...core.shapes import Part, Shape
from ...errors import TooLargeError, UndecidedError
from ...limits import current, limit_advice
from ...ntheory.towers import tower_residue
from .. import arithmetic, forms, order
from ..arithmetic import powers
from ..arithmetic.residues import residue
from ..divisibility.naturals import natural
from ..forms import Form, HeldFactor, Value, expand, is_mpz, ring, sizes
from ..forms.factor import Constants, Powers, ResidueOf
from ..order.intervals import Intervals
from ..trampoline import Steps

Triple: TypeAlias = "tuple[Value, Value, Value]"  # base, number of arrows, count

BUILT_HEIGHT = 10_000
BUILT_BINARY_HEIGHT = 100_000  # part of the stored format: a taller one is an `arrow` row
SAMPLE_HEIGHT = 8  # above this, a change of base no longer shows in a size
_MAX_UNFOLDINGS = 12
_MAX_NESTING = 256
_SEPARATION_STEPS = 600
_STEPS_PER_LEVEL = 200  # that a tower brings with it to be built, enough for any small base


class Arrows(HeldFactor):
    """``arrow(base, arrows, count)``.

    For proofs alone, a fourth argument takes that many levels off the top of the tower.
    """

    name, row, since, arity = "arrow", "arrow", 1, 3

    def __init__(self, a: Value, n: Value, b: Value, lowered: Value = MPZ_0) -> None:
        if Arrows in forms.kinds(a):
            raise TooLargeError(
                "a tower too tall to build cannot be the base of another such tower"
            )
        super().__init__(a, n, b)
        self.base, self.arrows, self.count, self.lowered = a, n, b, int(expand.integer(lowered))
        # With c = 2*log2(a), if c*c*x <= y then c*c*a**x <= 2**y. So from the square of the sample
        # upwards, a tower of twos stays ahead; and from the sample itself it stays behind.
        low, high = forms.bounds(built(a, SAMPLE_HEIGHT))
        high = sizes.plus(high, high, sizes.UP)
        height = int(b) if n == 2 and is_mpz(b) and b < 1 << 64 else _Level((a, n, b), 0)
        lift = height - (SAMPLE_HEIGHT + self.lowered)
        self.bounds = (lift + low[0], low[1]), (lift + high[0], high[1])

    @classmethod
    def build(cls, *arguments: Value) -> Value:
        return arrow(*arguments)

    def shape(self, parts: list[Part]) -> Shape:
        if self.arrows == 2:
            return Shape("tower", (parts[2], parts[0]))
        return Shape("arrow", tuple(parts))

    def _height(self) -> Value | None:
        """How many levels it has, if the notation has a name for that."""
        if self.arrows == 2:
            return self.count
        return _arrow(self.base, MPZ_3, _before(self.count)) if self.arrows == 3 else None

    @functools.cached_property
    def _powers(self) -> Powers:
        """Return its bases and exponents.

        They are remembered, for the level below may be slow to build.
        """
        a, levels = self.base, self._height()
        if levels is None:
            below = forms.held(Arrows.of(*self.arguments, mpz(self.lowered + 1)), MPZ_1)
        else:
            below = _arrow(a, MPZ_2, _before(levels))
        return [(part, ring.multiply(below, count)) for part, count in powers.factors(a)]

    def unfolded(self, most: int = 16, *, named: bool = True) -> Powers | None:
        return self._powers if self.arrows in (2, 3) or not named else None

    def logarithm(self, real: Intervals) -> tuple[Powers, Constants]:
        return self._powers, []

    def shortened(self) -> tuple[Value, Value]:
        levels = self._height()
        if levels is None:
            raise TooLargeError("even the number of levels of this tower has no short form")
        return ring.subtract(levels, mpz(SAMPLE_HEIGHT)), built(self.base, SAMPLE_HEIGHT)

    def residue(self, modulus: mpz, residue_of: ResidueOf) -> Steps[mpz]:
        yield from ()
        return _residue(self.base, self.count if self.arrows == 2 else None, modulus)

    def can_hash(self, modulus: mpz) -> bool:
        return True

    def is_composite(self) -> bool:
        return True

    def written_out(self) -> Num:
        if (
            self.base == self.arrows == 2
            and is_mpz(self.count)
            and self.count <= current().max_height
        ):
            return expand.binary(built(MPZ_2, int(self.count)))
        raise expand.too_long()


def _residue(base: Value, height: Value | None, modulus: mpz) -> mpz:
    """Return the remainder of a tower. It stops changing long before ``2**64`` levels."""
    levels = int(height) if is_mpz(height) and height < 1 << 64 else None
    short = expand.fits(base, 128)
    root = expand.integer(base) if short else functools.partial(residue, base)
    return tower_residue(root, levels, modulus)


@budget.metered("this tower")
def tower(height: Value, base: Value) -> Value:
    return _arrow(natural(base, "the base of a tower"), MPZ_2, natural(height, "a tower's height"))


@budget.metered("this tower")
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
        return built(a, int(b))
    if n != 2 and not _is_surely_held(a, n, b):
        return _by_fewer_arrows(a, n, b)
    return _held(*_fewest_terms(a, n, b))


@functools.lru_cache(maxsize=8)  # comparisons ask again and again for such as arrow(2, 3, 4)
def _by_fewer_arrows(a: Value, n: Value, b: Value) -> Value:
    inner = forms.canonical(_arrow(a, n, _before(b)))
    if b == 2 or not _has_tower(inner):
        return _arrow(a, _before(n), inner)
    return _held(*_fewest_terms(a, n, b))


def _is_surely_held(a: Value, n: Value, b: Value) -> bool:
    """For three or more arrows, whether even ``arrow(a, n, b - 1)`` is too tall to build."""
    if a == 2:  # the tallest built is arrow(2, 3, 4), which is arrow(2, 4, 3)
        return _at_least(b, 6 if n == 3 else 5 if n == 4 else 4)
    return _at_least(b, 4 if n == 3 else 3)


def built(a: Value, height: int) -> Value:
    """The tower, level by level."""
    if a == 2:
        return num.iterated_exp2(MPZ_1, height)
    budget.admit(height * _STEPS_PER_LEVEL)
    result: Value = MPZ_1
    for _ in range(height):
        result = powers.power(a, result)
    return result


def _as_tower(a: Value) -> Arrows | None:
    """The tower that a value is, if it is just that."""
    found = _nearest_tower(a)
    return found if found is not None and forms.held(found, MPZ_1) is a else None


def _nearest_tower(a: Value) -> Arrows | None:
    """The tower that a value is, but for an ordinary number added, as Ackermann's values are."""
    if not (isinstance(a, Form) and a.kinds and a.denom == forms.SUM_1):
        return None
    terms = [(m, c) for m, c in a.numer.items() if m or not is_mpz(c)]
    if len(terms) != 1 or terms[0][1] != 1 or len(terms[0][0]) != 1:
        return None
    ((base, exponent),) = terms[0][0]
    return base if isinstance(base, Arrows) and exponent == 1 else None


def _fewest_terms(a: Value, n: Value, b: Value) -> Triple:
    """Fold ``arrow(a, n, arrow(a, n + 1, k))`` into ``arrow(a, n + 1, k + 1)``."""
    while (inner := _as_tower(b)) is not None and inner.base == a:
        more = forms.canonical(ring.add(n, MPZ_1))
        if inner.arrows == more:
            count = inner.count
        else:  # the first held tower of each sequence is held with fewer arrows
            counts = (mpz(k) for k in range(2, 6))
            count = next(k for k in counts if _has_tower(_arrow(a, more, k)))
            if _arrow(a, more, count) is not b:
                break
        n, b = more, forms.canonical(ring.add(count, MPZ_1))
    return a, n, b


def _held(a: Value, n: Value, b: Value) -> Value:
    """The tower of these arrows, with no attempt to build or simplify it."""
    return forms.held(Arrows.of(a, n, b), MPZ_1)


def _has_tower(a: Value) -> bool:
    return Arrows in forms.kinds(a)


@functools.total_ordering
class _Level:
    """The height of a tower of at least ``2**64`` levels, plus an ordinary offset."""

    def __init__(self, triple: Triple, offset: int) -> None:
        self.triple, self.offset = triple, offset

    def __add__(self, amount: int) -> _Level:
        return _Level(self.triple, self.offset + amount)

    def __sub__(self, amount: int) -> _Level:
        return self + -amount

    @budget.metered("comparing these arrows")
    def _compare(self, other: object) -> int:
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
        except TooLargeError:
            raise UndecidedError(f"no order was proved within {limit_advice('max_work')}") from None

    def __eq__(self, other: object) -> bool:
        return self._compare(other) == 0

    def __lt__(self, other: object) -> bool:
        return self._compare(other) < 0


@functools.lru_cache(maxsize=4096)  # more than one budget can fill
def _separation(first: Triple, second: Triple) -> Value | float:
    """The first height less the second; infinite if that is proved to be beyond any offset."""
    if first == second:
        return MPZ_0
    budget.spend(_SEPARATION_STEPS)
    if _is_built_on(first, second):
        return math.inf
    if _is_built_on(second, first):
        return -math.inf
    for inner in _nested_pairs(first, second):  # so that each finds the next in the cache
        _separation(*inner)
    values = _held(*first), _held(*second)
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
    """Return the towers that count the arrows of both, as in Graham's number, innermost first."""
    pairs: list[tuple[Triple, Triple]] = []
    while (a := _nearest_tower(first[1])) and (b := _nearest_tower(second[1])):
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
        for found in map(_nearest_tower, pending.pop()[1:]):
            if found is not None and found not in seen:
                seen.add(found)
                pending.append((found.base, found.arrows, found.count))
                if pending[-1] == inner:
                    return True
    return False


def _is_far_above(upper: Triple, lower: Triple, lower_value: Value) -> bool:
    """Whether the upper tower is evidently taller than the lower by more than any offset.

    From three arrows on, one step in any argument multiplies the height many times over.
    """
    (a, n, b), (other_a, other_n, other_b) = upper, lower
    arrows = order.compare(n, other_n)
    if n == 2 or arrows < 0:
        return _has_tower(b) and order.compare(b, lower_value) >= 0
    if arrows > 0 and _has_tower(n) and order.compare(n, other_b) >= 0:
        return True  # with one arrow fewer, the count is over 2**n
    # Knuth's lemma, arrow(arrow(a, n, j), n, k) < arrow(a, n, j + k), pays for a smaller base.
    bases = order.compare(a, other_a)
    counts = order.compare(b, ring.add(other_b, num.MPZ_1 * (_price(other_a) if bases < 0 else 0)))
    if counts > 0 or (counts == 0 and (arrows > 0 or bases > 0)):
        return True
    return not arrows and bases != 0 and _has_head_start(upper, lower)


def _price(base: Value) -> int:
    """Return a height at which every tower exceeds this number."""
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
