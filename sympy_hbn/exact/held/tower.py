"""Towers, Knuth's arrows and Ackermann's function, and what any repeated exponential shares.

A tower is built level by level while that is quick. A taller one is held, whose size has a
level that counts from the tower's height; `_separation` compares two such heights.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable
from typing import TypeAlias

from gmpy2 import mpz

from ... import budget
from ...core import arithmetic as num
from ...core import shapes
from ...core.arithmetic import MPZ_0, MPZ_1, MPZ_2, MPZ_3, Num
from ...core.shapes import Part, Shape
from ...errors import TooLargeError, UndecidedError
from ...limits import current, unproved
from ...ntheory.towers import tower_residue
from .. import arithmetic, forms, order
from ..arithmetic import powers
from ..arithmetic.residues import residue
from ..divisibility.naturals import natural
from ..forms import Base, Form, HeldFactor, Value, expand, is_mpz, ring, sizes
from ..forms.factor import Constants, Powers, ResidueOf
from ..forms.sizes import Bounds, Size
from ..order.intervals import Intervals
from ..trampoline import Steps
from .common import substituted

Triple: TypeAlias = "tuple[Value, Value, Value]"  # base, number of arrows, count

BUILT_HEIGHT = 10_000
BUILT_BINARY_HEIGHT = 100_000  # part of the stored format: a taller one is an `arrow` row
SAMPLE_HEIGHT = 8  # above this, a change of base no longer shows in a size
_MAX_UNFOLDINGS = 12
_MAX_NESTING = 256
_SEPARATION_STEPS = 600
STEPS_PER_LEVEL = 200  # that a tower brings with it to be built, enough for any small base
_MAX_HEAD_START = 1000  # levels that are built to bring two towers to the same height
_NEAR_LEVELS = 16


class BeyondTowers(TooLargeError):
    """Only `between_arrows` can give the size of this number."""


class Repeated(HeldFactor):
    """The result of an exponential that is taken more often than is worth building.

    The first `sample` times are built, and each later one adds a level to that size.
    """

    is_tall = True
    sample: int

    def lower(self) -> Powers:
        """Return its bases and their exponents, which are one level lower."""
        raise NotImplementedError

    @functools.cached_property
    def _powers(self) -> Powers:
        return self.lower()  # which may be slow to build

    @property
    def levels(self) -> Value | None:
        """How often the exponential is taken, if the notation has a name for that."""
        raise NotImplementedError

    def after(self, count: int) -> Value:
        """Return the value that so many times give, built level by level."""
        raise NotImplementedError

    def held_after(self, count: Value) -> Value:
        """Return the value that any number of times gives."""
        raise NotImplementedError

    def unfolded(self, most: int = 16, *, named: bool = True) -> Powers | None:
        return self._powers

    def logarithm(self, real: Intervals) -> tuple[Powers, Constants]:
        return self._powers, []

    def shortened(self) -> tuple[Value, Value]:
        if self.levels is None:
            raise BeyondTowers("even the number of levels of this tower has no short form")
        return ring.subtract(self.levels, mpz(self.sample)), self.after(self.sample)

    def lead_over(self, other: Base) -> int:
        """Compare the two where both have the same number of levels to go.

        From the samples on, no constant of either rule can make up for a square.
        """
        if not isinstance(other, Repeated) or self.levels is None or other.levels is None:
            return 0
        gap = order.resolved(ring.subtract(self.levels, other.levels))
        if order.sign(gap) < 0:
            return -other.lead_over(self)
        is_near = is_mpz(gap) and gap <= _MAX_HEAD_START
        theirs = max(other.sample, self.sample)
        if not _at_least(other.levels, theirs + 2):
            return 0
        ours = ring.add(gap, mpz(theirs))
        a = self.after(int(expand.integer(ours))) if is_near else self.held_after(ours)
        b = other.after(theirs)
        if order.compare(a, ring.multiply(b, b)) > 0:
            return 1
        return -int(order.compare(b, ring.multiply(a, a)) > 0)

    @staticmethod
    def in_common_terms(a: Form) -> Value:
        """Beside a term that was built level by level, build a factor of about that height too."""
        heights = [
            forms.term_bounds(monomial, c)[1][0]
            for monomial, c in a.numer.items()
            if not any(_is_tall(part) for power in monomial for part in power)
        ]
        reach = max((h for h in heights if isinstance(h, int)), default=0) + _NEAR_LEVELS
        values: dict[Base, Value] = {
            factor: factor.after(int(factor.levels))
            for factor in a.held_factors()
            if isinstance(factor, Repeated) and factor.bounds[0][0] <= reach
            if is_mpz(factor.levels)
        }
        return substituted(a.numer, values) if values else a

    def can_hash(self, modulus: mpz) -> bool:
        return True

    def is_composite(self) -> bool:
        return True


class Arrows(Repeated):
    """``arrow(base, arrows, count)``.

    For proofs alone, a fourth argument takes that many levels off the top of the tower.
    """

    name, row, since, arity = "arrow", "arrow", 1, 3
    sample = SAMPLE_HEIGHT

    def __init__(self, a: Value, n: Value, b: Value, lowered: Value = MPZ_0) -> None:
        super().__init__(a, n, b)
        self.base, self.arrows, self.count, self.lowered = a, n, b, int(expand.integer(lowered))
        # With c = 2*log2(a), if c*c*x <= y then c*c*a**x <= 2**y. So from the square of the sample
        # upwards, a tower of twos stays ahead; and from the sample itself it stays behind.
        low, high = forms.bounds(built(a, SAMPLE_HEIGHT))
        high = sizes.plus(high, high, sizes.UP)
        less = SAMPLE_HEIGHT + self.lowered
        if n == 2:
            self.bounds = lifted((low, high), b, -less, a)
        else:
            self.bounds = self._lifted(low, high, _TallHeight((a, n, b), -less))

    def _lifted(self, low: Size, high: Size, level: _TallHeight) -> Bounds:
        return (level + low[0], low[1]), (level + high[0], high[1])

    @classmethod
    def build(cls, *arguments: Value) -> Value:
        return arrow(*arguments)

    def shape(self, parts: list[Part]) -> Shape:
        if self.arrows == 2:
            return Shape("tower", (parts[2], parts[0]))
        if (steps := self._graham_steps()) > 1:
            latex = r"\operatorname{graham}\left(#0\right)"
            return shapes.call("graham", latex, (shapes.digits(mpz(steps)),))
        return Shape("arrow", tuple(parts))

    def _graham_steps(self) -> int:
        """Return the n for which this is ``graham(n)``, or else 0."""
        steps, factor = 1, as_factor(forms.held(self, MPZ_1))
        while isinstance(factor, Arrows) and factor.base == factor.count == 3:
            if factor.arrows == 4:
                return steps
            steps, factor = steps + 1, as_factor(factor.arrows)
        return 0

    @property
    def levels(self) -> Value | None:
        return _height((self.base, self.arrows, self.count))

    def after(self, count: int) -> Value:
        return built(self.base, count)

    def held_after(self, count: Value) -> Value:
        return tower(count, self.base)

    def lower(self) -> Powers:
        a, levels = self.base, self.levels
        if levels is None:
            below = forms.held(self.of(*self.arguments, mpz(self.lowered + 1)), MPZ_1)
        else:
            below = _arrow(a, MPZ_2, _before(levels))
        return [(part, ring.multiply(below, count)) for part, count in powers.factors(a)]

    def unfolded(self, most: int = 16, *, named: bool = True) -> Powers | None:
        return self._powers if self.arrows in (2, 3) or not named else None

    def residue(self, modulus: mpz, residue_of: ResidueOf) -> Steps[mpz]:
        yield from ()
        return _residue(self.base, self.count if self.arrows == 2 else None, modulus)

    def written_out(self) -> Num:
        if (
            self.base == self.arrows == 2
            and is_mpz(self.count)
            and self.count <= current().max_height
        ):
            return expand.binary(built(MPZ_2, int(self.count)))
        raise expand.too_long()


class ArrowsOnTall(Arrows):
    """The same on a base that is too tall to build, which older versions cannot read."""

    name, since = "arrow", 3

    def _lifted(self, low: Size, high: Size, level: _TallHeight) -> Bounds:
        """The levels of the base are far fewer than one more count would add."""
        count = forms.canonical(ring.add(self.count, MPZ_1))
        return (level, low[1]), (
            _TallHeight((self.base, self.arrows, count), -_MAX_HEAD_START),
            high[1],
        )


def _height(triple: Triple) -> Value | None:
    """How many levels a tower has, if the notation has a name for that."""
    a, n, b = triple
    return b if n == 2 else _arrow(a, MPZ_3, _before(b)) if n == 3 else None


def lifted(bounds: Bounds, count: Value, offset: int, base: Value = MPZ_2) -> Bounds:
    """Return these bounds with ``count + offset`` more levels."""

    def more(level: int | _TallHeight, is_upper: bool) -> int | _TallHeight:
        if is_mpz(count) and count < 1 << 64:
            return level + (int(count) + offset)
        own = _TallHeight((base, MPZ_2, forms.canonical(count)), offset)
        if isinstance(level, int):
            return own + level
        if (height := _height(level.triple)) is None:
            if not is_upper:
                return max(level, own)
            height = _held(*level.triple)  # which is more than its own height
        total = forms.canonical(ring.add(height, count))
        return _TallHeight((MPZ_2, MPZ_2, total), level.offset + offset)

    (low, low_top), (high, high_top) = bounds
    return (more(low, False), low_top), (more(high, True), high_top)


def between_arrows(bounds: Bounds, is_below: Callable[[Value], bool]) -> tuple[Value, Value] | None:
    """Return ``arrow(10, n, k)`` and ``arrow(10, n, k + 1)`` around a number with these bounds.

    A base too large for ten to keep up with may stand in its place.
    """
    if not isinstance(level := bounds[0][0], _TallHeight):
        return None
    own, n, b = level.triple
    near = [forms.canonical(ring.add(b, mpz(step))) for step in range(-3, 4)]
    for base in (mpz(10), own):
        edges = [_arrow(base, n, count) for count in near if _at_least(count, 2)]
        for low, high in itertools.pairwise(edges):
            if (
                budget.shortcut(is_below, high, share=0.1)
                and budget.shortcut(is_below, low) is False
            ):
                return low, high
    return None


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
    if b == 2 or not _is_tall(inner):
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
    budget.admit(height * STEPS_PER_LEVEL)
    result: Value = MPZ_1
    for _ in range(height):
        result = powers.power(a, result)
    return result


def as_factor(a: Value) -> HeldFactor | None:
    """The held factor that a value is, if it is just that."""
    found = a.held_factors() if isinstance(a, Form) else []
    return found[0] if found and forms.held(found[0], MPZ_1) is a else None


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
    while isinstance(inner := as_factor(b), Arrows) and inner.base == a:
        more = forms.canonical(ring.add(n, MPZ_1))
        if inner.arrows == more:
            count = inner.count
        else:  # the first held tower of each sequence is held with fewer arrows
            counts = (mpz(k) for k in range(2, 6))
            count = next(k for k in counts if _is_tall(_arrow(a, more, k)))
            if _arrow(a, more, count) is not b:
                break
        n, b = more, forms.canonical(ring.add(count, MPZ_1))
    return a, n, b


def _held(a: Value, n: Value, b: Value) -> Value:
    """The tower of these arrows, with no attempt to build or simplify it."""
    return forms.held((ArrowsOnTall if _is_tall(a) else Arrows).of(a, n, b), MPZ_1)


def _is_tall(a: Base) -> bool:
    return any(kind.is_tall for kind in forms.kinds(a))


@functools.total_ordering
class _TallHeight:
    """The height of a tower of at least ``2**64`` levels, plus an ordinary offset."""

    def __init__(self, triple: Triple, offset: int) -> None:
        self.triple, self.offset = triple, offset

    def __add__(self, amount: int) -> _TallHeight:
        return _TallHeight(self.triple, self.offset + amount)

    def __sub__(self, amount: int) -> _TallHeight:
        return self + -amount

    @budget.metered("comparing these arrows")
    def _compare(self, other: object) -> int:
        try:
            gap: Value | float
            if isinstance(other, _TallHeight):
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
            raise unproved("max_work", "no order was proved within") from None

    def __eq__(self, other: object) -> bool:
        return self._compare(other) == 0

    def __hash__(self) -> int:
        return 0  # equal heights may have unlike names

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
        return _is_tall(b) and order.compare(b, lower_value) >= 0
    if arrows > 0 and _is_tall(n) and order.compare(n, other_b) >= 0:
        return True  # with one arrow fewer, the count is over 2**n
    # Knuth's lemma, arrow(arrow(a, n, j), n, k) < arrow(a, n, j + k), pays for a smaller base.
    bases = order.compare(a, other_a)
    counts = order.compare(b, ring.add(other_b, _price(other_a) if bases < 0 else MPZ_0))
    if counts > 0 or (counts == 0 and (arrows > 0 or bases > 0)):
        return True
    return not arrows and bases != 0 and _has_head_start(upper, lower)


def _price(base: Value) -> Value:
    """Return a height at which every tower exceeds this number."""
    levels = forms.bounds(base)[1][0]
    return mpz(levels + SAMPLE_HEIGHT) if isinstance(levels, int) else base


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
