"""Orbits of ``z -> scale*base**z + shift``, of which a tower is the plainest.

A rule is first brought to a normal form, in which the base is no perfect power and the scale has no
factor `base`, and its start is traced back as far as it goes. So one orbit has one name, and the
orbit of a tower is held as that tower.
"""

from __future__ import annotations

import functools
from typing import ClassVar

import gmpy2
from gmpy2 import mpq, mpz

from ... import budget
from ...core import shapes
from ...core.arithmetic import MPZ_0, MPZ_1, Num
from ...core.formatting import PLAIN_BITS
from ...core.shapes import Part, Shape, digits, joined, signed
from ...limits import current
from ...ntheory import periods
from ...ntheory.factoring import perfect_power
from ...ntheory.orbits import Rule
from .. import arithmetic, forms, order
from ..arithmetic import powers
from ..arithmetic.residues import residue
from ..divisibility import quotients
from ..divisibility.naturals import natural
from ..forms import Form, Value, bases, expand, is_mpz, ring, sizes
from ..forms.factor import Powers, ResidueOf
from ..forms.sizes import DOWN, UP
from ..trampoline import Steps
from . import tower
from .tower import STEPS_PER_LEVEL, Repeated

_VAST = (1, 512.0)  # the logarithm of a number that dwarfs any constant of a rule, and any modulus
_SAMPLE_STEPS = 6  # after so many more, the constants no longer show in a size
_MANY = 1 << 64
_X = Shape("text", leaf="x")


class Exponentials(Repeated):
    """``base**z``, where z is reached from `start` by `count` steps of a normal `Rule`."""

    name, since, arity = "iterate", 3, 6
    languages: ClassVar = {
        "_mcode": "Nest[Function[$1, $0], $2, $3]",
        "_maple": "(($1 -> $0)@@($3))($2)",
    }

    def __init__(self, base: mpz, p: mpz, q: mpz, r: mpz, start: Value, count: Value) -> None:
        super().__init__(base, p, q, r, start, count)
        self.rule, self.start, self.count = Rule(base, p, q, r), start, count
        self.orbit = _orbit(self.rule, start)
        self.sample = len(self.orbit) - 1
        # A tower of twos on the square of the sample stays ahead, and one on its root stays behind.
        # At this height, the least change of a bound is worth more than that.
        low, high = forms.bounds(self.after(self.sample))
        wide = sizes.shifted(low, 0, DOWN), sizes.shifted(high, 0, UP)
        self.bounds = tower.lifted(wide, count, -self.sample)

    @classmethod
    def build(cls, *arguments: Value) -> Value:
        base, p, q, r, start, count = arguments
        if not (is_mpz(base) and is_mpz(p) and is_mpz(q) and is_mpz(r) and min(base - 1, p, r) > 0):
            raise ValueError("these are not the constants of a rule that grows")
        found = last_power(base, mpq(p, r), mpq(q, r), start, natural(count, "the count"))
        if found is None:
            raise ValueError("this rule is not proved to stay among the integers")
        return found

    @property
    def levels(self) -> Value:
        return self.count

    def after(self, count: int) -> Value:
        known = min(count, self.sample)
        return _climbed(self.rule, self.orbit[known], count - known)

    def held_after(self, count: Value) -> Value:
        return _held(self.rule, self.start, count)

    def shape(self, parts: list[Part]) -> Shape:
        return Shape("power", (digits(self.rule.base), self._call(0, parts[4], parts[5])))

    def whole_shape(self, a: Form, shape_of: shapes.ShapeOf) -> Shape | None:
        """The next value of the orbit is printed as that, also where a shift has changed z."""
        (_, p, q, r), denom = self.rule, forms.constant(a.denom)
        terms = {m: c for m, c in a.numer.items() if is_mpz(c)}
        coefficient = terms.pop(frozenset([(self, MPZ_1)]), None)
        constant = terms.pop(forms.MONOMIAL_1, MPZ_0)
        if not (is_mpz(denom) and coefficient and len(a.numer) == 1 + bool(constant)):
            return None
        j = mpq(q, r) - mpq(constant, denom)  # the value is z - j
        if j.denominator > 1 or abs(j) > 64:
            return None
        if mpq(coefficient, denom) != mpq(p, r):
            return None
        start, count = ring.subtract(self.start, j.numerator), ring.add(self.count, MPZ_1)
        return self._call(int(j), shape_of(start), shape_of(count))

    def _call(self, j: int, start: Part, count: Part) -> Shape:
        """The call that gives ``z - j``."""
        base, p, q, r = self.rule
        scale, shift = mpq(p, r) * mpq(base) ** j, mpq(q, r) - j
        r = gmpy2.lcm(scale.denominator, shift.denominator)
        p, q = (scale * r).numerator, (shift * r).numerator
        power = joined("product", [digits(p)] * (p != 1) + [Shape("power", (digits(base), _X))])
        rule = joined("sum", [power] + [signed(gmpy2.sign(q), digits(abs(q)))] * bool(q))
        rule = rule if r == 1 else Shape("quotient", (rule, digits(r)))
        latex = r"\operatorname{iterate}\left(#0, #1, #2, #3\right)"
        return shapes.call(self.name, latex, (rule, _X, start, count))

    def lower(self) -> Powers:
        below = _held(self.rule, self.start, ring.subtract(self.count, MPZ_1))
        exponent = _next(self.rule, below)
        return [(b, ring.multiply(exponent, count)) for b, count in bases.factors(self.rule.base)]

    def residue(self, modulus: mpz, residue_of: ResidueOf) -> Steps[mpz]:
        yield from ()
        first = self.sample - _SAMPLE_STEPS
        count = ring.subtract(self.count, mpz(first))
        start, times = (functools.partial(residue, a) for a in (self.orbit[first], count))
        units = periods.coprime_part(modulus, self.rule.base)
        exponent = self.rule.residue(start, _capped(count), times, periods.carmichael(units))
        return periods.large_power(self.rule.base, exponent, modulus, units)

    def written_out(self) -> Num:
        if self.rule.base == 2 and is_mpz(self.count) and self.count <= current().max_height:
            return expand.binary(self.after(int(self.count)))
        raise expand.too_long()


@budget.metered("this iterate")
def last_power(base: mpz, scale: mpq, shift: mpq, start: Value, count: Value) -> Value | None:
    """Return ``base**z`` after so many steps of ``z -> scale*base**z + shift``, with scale > 0.

    It is None unless the constants are short, and every z is proved to give a rational power.
    """
    if max(c.bit_length() for c in (base, *_parts(scale), *_parts(shift))) > PLAIN_BITS:
        return None
    base, degree = perfect_power(base)
    scale, shift = scale * degree, shift * degree
    j = min(_exponent(prime, scale) // times for prime, times in bases.factors(base))
    scale, shift = scale / mpq(base) ** j, shift + j  # for z + j
    r = gmpy2.lcm(scale.denominator, shift.denominator)
    rule = Rule(base, (scale * r).numerator, (shift * r).numerator, r)
    found = _followed(rule, ring.add(arithmetic.multiply(start, mpz(degree)), mpz(j)), count)
    return None if found is None else arithmetic.multiply(found, powers.power(base, mpz(-j)))


def _parts(c: mpq) -> tuple[mpz, mpz]:
    return c.numerator, c.denominator


def _exponent(prime: mpz, c: mpq) -> int:
    return int(gmpy2.remove(c.numerator, prime)[1] - gmpy2.remove(c.denominator, prime)[1])


def _capped(count: Value) -> int:
    return int(expand.integer(count)) if order.compare(count, mpz(_MANY)) < 0 else _MANY


def _is_vast(z: Value) -> bool:
    return order.sign(z) > 0 and forms.bounds(z)[0] >= _VAST


def _step(rule: Rule, power: Value) -> Value:
    return arithmetic.divide(ring.add(ring.multiply(rule.p, power), rule.q), rule.r)


def _next(rule: Rule, power: Value) -> Value:
    """The step from a power whose orbit is known to stay among the integers."""
    numer = ring.add(ring.multiply(rule.p, power), rule.q)
    return forms.marked_integer(ring.divide_by_positive(numer, rule.r))


def _followed(rule: Rule, start: Value, count: Value) -> Value | None:
    """The rule is increasing, so an orbit soon stands still, leaves the integers, or is vast."""
    z, steps, taken = order.resolved(start), _capped(count), 0
    while True:
        if not quotients.is_integer(z):
            return None
        if taken == steps:
            return powers.power(rule.base, z)
        if _is_vast(z):
            break
        power = powers.power(rule.base, z)
        following = order.resolved(_step(rule, power))
        if not order.compare(following, z):
            return power
        z, taken = following, taken + 1
    count = ring.subtract(count, mpz(taken))
    if not rule.stays_integral(functools.partial(residue, z), _capped(count)):
        return None
    if _capped(count) <= _SAMPLE_STEPS:
        return _climbed(rule, z, _capped(count))
    z, back = _traced_back(rule, z)
    count = ring.add(count, back)
    return _as_tower(rule, z, count) or _held(rule, z, count)


def _climbed(rule: Rule, z: Value, steps: int) -> Value:
    budget.admit(2 * steps * STEPS_PER_LEVEL)
    power = powers.power(rule.base, z)
    for _ in range(steps):
        power = powers.power(rule.base, _next(rule, power))
    return power


@functools.lru_cache(maxsize=64)
def _orbit(rule: Rule, start: Value) -> tuple[Value, ...]:
    """Return the values of z from the start to the sample."""
    found, left = [start], _SAMPLE_STEPS
    while left:
        left -= _is_vast(found[-1])
        found.append(_next(rule, powers.power(rule.base, found[-1])))
    return tuple(found)


def _held(rule: Rule, start: Value, count: Value) -> Value:
    start, count = forms.canonical(start), forms.canonical(arithmetic.as_exponent(count))
    orbit = _orbit(rule, start)
    if is_mpz(count) and count <= len(orbit):
        return _climbed(rule, start, int(count))
    return forms.held(Exponentials.of(*rule, start, count), MPZ_1)


def _traced_back(rule: Rule, z: Value) -> tuple[Value, Value]:
    """Return the earliest natural number that evidently leads to z, and in how many steps."""
    steps = MPZ_0
    level = forms.bounds(z)[0][0]
    budget.admit(
        4 * STEPS_PER_LEVEL * (min(level, current().max_height) if type(level) is int else 0)
    )
    while True:
        power = arithmetic.divide(ring.subtract(ring.multiply(z, rule.r), rule.q), rule.p)
        held = tower.as_factor(power)
        if isinstance(held, Exponentials) and held.rule == rule:
            return held.start, ring.add(held.count, steps + 1)
        if order.sign(power) <= 0 or _tower_height(rule, z) is not None:
            return z, steps
        before = powers.exact_log(power, rule.base)
        if before is None or not quotients.is_integer(before) or order.sign(before) < 0:
            return z, steps
        z, steps = before, steps + 1


def _tower_degree(rule: Rule) -> mpz | None:
    """The k for which the rule is ``x -> (base**k)**x``, where z is ``k*x + q/r``."""
    j, rest = divmod(rule.q, rule.r)
    if rest or not 0 <= j <= PLAIN_BITS:
        return None
    k, rest = divmod(rule.p * rule.base**j, rule.r)
    return None if rest else k


def _tower_height(rule: Rule, z: Value) -> Value | None:
    """Return the height of the tower that z stands for, if the rule is a tower's; else None."""
    if (k := _tower_degree(rule)) is None:
        return None
    x = arithmetic.divide(ring.subtract(z, rule.q // rule.r), k)
    held = tower.as_factor(x)
    if isinstance(held, tower.Arrows) and not order.compare(held.base, powers.power(rule.base, k)):
        return held.levels
    return MPZ_0 if x == 1 else None


def _as_tower(rule: Rule, z: Value, count: Value) -> Value | None:
    k, height = _tower_degree(rule), _tower_height(rule, z)
    if k is None or height is None:
        return None
    top = tower.tower(ring.add(ring.add(height, count), MPZ_1), powers.power(rule.base, k))
    return arithmetic.multiply(top, rule.base ** (rule.q // rule.r))
