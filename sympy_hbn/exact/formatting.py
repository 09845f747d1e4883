"""The short form of a value. Powers with a common exponent are put together, as in ``10**G``."""

from __future__ import annotations

import functools
import operator

import gmpy2
from gmpy2 import mpz

from .. import budget
from ..core import arithmetic as num
from ..core import formatting, shapes
from ..core.arithmetic import MPZ_1, MPZ_2, Num
from ..core.shapes import Shape, digits, joined, signed
from . import forms, order, thresholds
from .arithmetic import powers
from .forms import SUM_1, Base, Form, HeldFactor, Monomial, Sum, Term, Value, is_mpz, ring


def shape(a: Value) -> Shape:
    """The short form. Finding it is never refused, since the message of a refusal may hold it."""
    return budget.unmetered(FormFormatter().number, a)


def text(a: Value, latex: bool = False) -> str:
    """The whole formula if that is reasonable, or else one abbreviated with dots."""
    return budget.unmetered(shapes.render, shape(a), latex)


def brief(a: Value) -> str:
    """Return a text of the value that is short enough for a message."""
    return budget.unmetered(shapes.brief, shape(a))


class FormFormatter:
    """Spells the values of one formula, and remembers which monomials are pure towers."""

    def __init__(self) -> None:
        self._binary = formatting.Formatter()
        self._towers: dict[Monomial, tuple[mpz, int]] = {}
        self._shapes: dict[Form, Shape] = {}
        self._searched: set[Monomial] = set()

    def number(self, a: Value) -> Shape:
        return self.part(a) if isinstance(a, Form) else self._binary.number(a)

    def part(self, a: Base) -> Shape:
        if isinstance(a, HeldFactor):
            return a.shape([functools.partial(self.part, x) for x in a.arguments])
        if not isinstance(a, Form):
            return self._binary.part(a)
        if a not in self._shapes:
            self._shapes[a] = self._form(a)
        return self._shapes[a]

    def _form(self, a: Form) -> Shape:
        if len(held := a.held_factors()) == 1:
            whole = held[0].whole_shape(a, lambda x: functools.partial(self.part, x))
            if whole is not None:
                return whole
        numer = self._sum(a.numer)
        if a.denom == SUM_1:
            return numer
        if numer.kind == "minus":
            return signed(-1, Shape("quotient", (numer.parts[0], self._sum(a.denom))))
        return Shape("quotient", (numer, self._sum(a.denom)))

    def _sum(self, terms: Sum) -> Shape:
        ordered = sorted(terms.items(), key=functools.cmp_to_key(_larger_first))
        return joined("sum", [self._term(*term) for term in ordered])

    def _term(self, monomial: Monomial, coefficient: Num) -> Shape:
        if not monomial:
            return self._binary.part(coefficient)
        sign, coefficient = num.sign(coefficient), num.absolute(coefficient)
        if (tower := self._tower(monomial)) is not None:
            factors = [Shape("tower", (digits(tower[1]), digits(tower[0])))]
        else:
            coefficient, groups = _grouped(monomial, coefficient)
            factors = [self._power(*group) for group in groups] + self._giant_powers(monomial)
        lead = [] if coefficient == 1 else [self._binary.part(coefficient)]
        return signed(sign, joined("product", lead + factors))

    def _giant_powers(self, monomial: Monomial) -> list[Shape]:
        """The shallower base goes first, and among equals the text decides, as nothing else may."""
        found = [(forms.depth(b), self._power(b, e)) for b, e in monomial if not is_mpz(b)]
        if len(found) > 1:
            found.sort(key=lambda pair: (pair[0], shapes.render(pair[1])))
        return [shape for _, shape in found]

    def _power(self, base: Base, exponent: Value) -> Shape:
        if exponent == 1:
            return self.part(base)
        root = digits(base) if is_mpz(base) else functools.partial(self.part, base)
        return Shape("power", (root, functools.partial(self.part, exponent)))

    def _tower(self, monomial: Monomial) -> tuple[mpz, int] | None:
        """The base and height, if the monomial is a pure tower too tall to spell by levels."""
        levels, foot = 0, monomial
        while foot not in self._searched:
            self._searched.add(foot)
            exponent = next((exponent for base, exponent in foot if base != 2), None)
            if not isinstance(exponent, Form) or len(exponent.numer) > 1 or exponent.kinds:
                if levels + 5 > formatting.NESTED_HEIGHT:
                    self._climb(foot, levels)
                break
            levels, foot = levels + 1, next(iter(exponent.numer))
            if not foot:
                break
        found = self._towers.get(monomial)
        return found if found and found[1] > formatting.NESTED_HEIGHT else None

    def _climb(self, foot: Monomial, levels: int) -> None:
        """Note the towers in the base that the lowest held power suggests."""
        base = _likely_base(foot)
        tower: Value = MPZ_1
        for height in range(1, levels + 7 if base else 0):
            tower = powers.power(base, tower)
            if isinstance(tower, Form):
                ((monomial, coefficient),) = tower.numer.items()
                if coefficient == 1:
                    self._towers[monomial] = base, height


def _likely_base(foot: Monomial) -> mpz | None:
    """The small a for which the odd powers are those of a short tower of a's."""
    wanted = {base: exponent for base, exponent in foot if base != 2}
    if not wanted or not all(is_mpz(base) for base in wanted):
        return None
    radical: mpz = functools.reduce(gmpy2.mul, wanted)
    for multiple in range(1, 65):
        candidate = radical * multiple
        tower: Value = MPZ_1
        while not isinstance(tower, Form):
            tower = powers.power(candidate, tower)
        if {b: e for b, e in next(iter(tower.numer)) if b != 2} == wanted:
            return mpz(candidate)
    return None


def _larger_first(a: Term, b: Term) -> int:
    pair = (forms.value_of({m: num.absolute(c)}) for m, c in (b, a))
    return budget.shortcut(order.compare, *pair, steps=thresholds.ORDERING_STEPS) or 0


def _grouped(monomial: Monomial, coefficient: Num) -> tuple[Num, list[tuple[Base, Value]]]:
    entries: list[tuple[mpz, Value]] = [(b, e) for b, e in monomial if is_mpz(b)]
    entries.sort(key=operator.itemgetter(0), reverse=True)
    odd, twos = num.split_twos(coefficient)
    groups: list[tuple[mpz, Value]] = []
    for base, exponent in [*entries, (None, twos)] if twos else entries:
        for index, group in enumerate(groups):
            if (joint := _joint(group, (base or MPZ_2, exponent))) is not None:
                spare, groups[index] = joint
                coefficient, odd = (num.multiply(c, spare) for c in (coefficient, odd))
                coefficient = coefficient if base else odd
                break
        else:
            groups += [(base, exponent)] if base else []
    return coefficient, [*reversed(groups)]


def _joint(a: tuple[mpz, Value], b: tuple[mpz, Value]) -> tuple[mpz, tuple[mpz, Value]] | None:
    """Return the product of two powers as a small factor and one power, or else None."""
    if forms.depth(a[1]) != forms.depth(b[1]):
        return None
    for (root, low), (other, high) in ((a, b), (b, a)):
        gap = ring.subtract(high, low)
        if is_mpz(gap) and 0 <= gap * other.bit_length() <= thresholds.SPARE_COEFFICIENT_BITS:
            return other**gap, (root * other, low)
    for (root, low), (other, high) in ((a, b), (b, a)):
        for ratio in map(mpz, range(2, thresholds.MAX_EXPONENT_RATIO + 1)):
            if forms.canonical(ring.multiply(low, ratio)) == forms.canonical(high):
                return MPZ_1, (root * other**ratio, low)
    return None
