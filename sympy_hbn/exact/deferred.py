"""Values whose forms are not built until something asks for them.

Busy-beaver work is a long chain of small steps: scale, add, divide, take a remainder, and use the
result as the next exponent. A `Form` for each step would have to be tidied, interned and bounded.
An `Affine` is ``(a*core + b)/d`` with short a, b and d, so such a step only changes those three.
Every other question goes to `opened`, the value that the same steps would have built.

>>> from sympy_hbn.exact import deferred, formatting
>>> x = deferred.power(3, 10**30).add((1, 1)).divide((2, 1))
>>> x.remainder((1000, 1)), formatting.text(x.opened())
((2, 2), '(3**(10**30) + 1)/2')
"""

from __future__ import annotations

import functools
import math
import operator
from collections.abc import Callable
from typing import TypeAlias, TypeGuard

from gmpy2 import gcd, mpz, powmod

from .. import budget
from ..core import arithmetic as num
from ..core.formatting import PLAIN_BITS
from ..limits import GMP_MAX_BITS, current
from ..ntheory.costs import power_steps
from ..ntheory.periods import carmichael, chinese, coprime_part
from ..ntheory.towers import tower_residue
from . import arithmetic, forms, order
from .arithmetic import powers, residues
from .forms import Form, Term, Value, ring, sizes
from .forms.remainders import Remainders
from .held import built_tower

Ratio: TypeAlias = tuple[int, int]  # an ordinary fraction, not always in lowest terms
DeferredValue: TypeAlias = "Affine | Ratio"
Step: TypeAlias = "Callable[[Affine, DeferredValue], Value | None]"

# A core dwarfs any product of two coefficients, so it decides every sign and keeps a value giant.
SHORT_BITS = 4096
_CORE_BITS = PLAIN_BITS + SHORT_BITS + 8
_SHORT = 1 << SHORT_BITS

_MAX_TERMS = 64  # in a core that is a form, so that no limit can refuse to open a multiple of it
_MAX_BASE_BITS = 64
_HEIGHTS = range(5, 1001)  # of towers: each is giant, and takes at most a tenth of a second to open
_STEPS_PER_LEVEL = 5
_BRIEF_BITS = 80  # a walk with no longer moduli is over sooner than a budget is opened for it
_ADVANCE_BITS = 36  # by which such a walk widens its modulus, for the levels to come
_WORD = 1 << 64


def _plan(base: int, modulus: mpz) -> tuple[mpz, mpz, mpz]:
    """Return what a giant power of the base needs for its remainder.

    That is the part of the modulus that is coprime to the base; the period of the powers there; and
    the number that is 1 modulo that part and 0 modulo the rest.
    """
    coprime = coprime_part(modulus, base)
    if coprime == modulus:
        return modulus, carmichael(modulus), num.MPZ_1
    lift = (
        chinese(num.MPZ_0, modulus // coprime, num.MPZ_1, coprime)[0] if coprime > 1 else num.MPZ_0
    )
    return coprime, carmichael(coprime), lift


_short_plan = functools.lru_cache(maxsize=1024)(_plan)


class Core:
    """A giant positive integer: a value, or else a power or a tower of an ordinary base."""

    __slots__ = ("base", "depth", "exponent", "growth", "height", "remainders", "value")

    def __init__(
        self,
        depth: int,
        base: int = 0,
        exponent: Affine | int = 0,
        height: int = 0,
        value: Value | None = None,
    ) -> None:
        self.depth, self.base, self.exponent, self.height = depth, base, exponent, height
        self.value = value
        # The bits by which denominators lengthen a modulus on its way down, and one for each level.
        self.growth: int = (
            0 if isinstance(exponent, int) else exponent.core.growth + exponent.d.bit_length()
        )
        self.remainders = Remainders()

    def opened(self) -> Value:
        chain = [self]
        while chain[-1].value is None and isinstance(below := chain[-1].exponent, Affine):
            chain.append(below.core)
        for core in reversed(chain):
            if core.value is None:
                core.value = core._built()
        assert self.value is not None
        return self.value

    def _built(self) -> Value:
        if self.height:
            return built_tower(mpz(self.base), self.height)
        exponent = self.exponent
        count = exponent.opened() if isinstance(exponent, Affine) else mpz(exponent)
        return powers.power(mpz(self.base), forms.marked_integer(count))

    def residue(self, modulus: int) -> int:
        found = self.remainders.get(modulus)
        if found is None and self.value is not None:
            found = residues.remembered(self.value, modulus)
        if found is None:
            is_brief = self.base and modulus.bit_length() + self.growth <= _BRIEF_BITS
            found = (self._briefly if is_brief else self._metered)(mpz(modulus))
        return int(found)

    def _briefly(self, modulus: mpz) -> mpz:
        """Return the remainder by a short modulus, and remember a finer one for the next levels.

        Each level of a chain with denominators knows a little less than the one below. So a walk
        takes some levels' worth in advance, and each of those then needs one step and no walk.
        """
        if not isinstance(exponent := self.exponent, Affine) or exponent.d == 1:
            return self._by_levels(modulus)
        known, below = exponent.core.remainders.finest
        period, rest = divmod(known, exponent.d)  # the exponent is known modulo this
        if not rest and known < _WORD:
            wide = gcd(powmod(self.base, period, known) - 1, known)  # where that is a period
            if not wide % modulus:
                found = powmod(self.base, (exponent.a * below + exponent.b) // exponent.d, wide)
                self.remainders.put(wide, found)
                return found % modulus
        coprime, period, _ = _short_plan(self.base, modulus)
        lost = gcd(modulus, period * exponent.d // gcd(modulus, period * exponent.d))
        count = _ADVANCE_BITS // lost.bit_length() if coprime == modulus else 0
        return self._by_levels(modulus * lost**count) % modulus

    @budget.metered("this remainder", swells=False)
    def _metered(self, modulus: mpz) -> mpz:
        return self._by_levels(modulus)

    def _by_levels(self, modulus: mpz) -> mpz:
        """Return the remainder, by reducing each nested exponent modulo its period.

        The walk goes down until a level remembers its own remainder, and then up again.
        """
        core, may_overshoot, levels = self, True, []
        asked, meter = modulus, budget.running()
        while (found := core.remainders.get(modulus)) is None:
            wide, overshoots = core.remainders.wider(modulus, may_overshoot * core.depth)
            may_overshoot &= not overshoots
            exponent = core.exponent
            if not isinstance(exponent, Affine) or (wide >> 64 and exponent.core._is_writable()):
                found = core._directly(wide)
                core.remainders.put(wide, found)
                break
            coprime, period, lift = (_plan if wide >> 64 else _short_plan)(core.base, wide)
            if meter:
                steps = power_steps(period.bit_length(), coprime) if wide >> 64 else 1
                meter.spend(_STEPS_PER_LEVEL + steps)
            levels.append((core, exponent, wide, coprime, period, lift))
            core, modulus = exponent.core, period * exponent.d if period > 1 else period
        for core, exponent, wide, coprime, period, lift in reversed(levels):
            reduced = (exponent.a * found + exponent.b) // exponent.d % period
            found = powmod(core.base, reduced, coprime) * lift % wide
            core.remainders.put(wide, found)
        return found % asked

    def _is_writable(self) -> bool:
        """Whether GMP can write it out, so that it is an exponent that needs no period."""
        if self.base:
            return isinstance(self.exponent, int) and 0 < self.exponent < GMP_MAX_BITS
        return forms.max_bit_length(self.opened()) < GMP_MAX_BITS

    def _directly(self, modulus: mpz) -> mpz:
        if self.height:
            return tower_residue(mpz(self.base), self.height, modulus)
        if self.base and isinstance(self.exponent, int):
            budget.spend(power_steps(self.exponent.bit_length(), modulus))
            return powmod(self.base, self.exponent, modulus)
        return residues.residue(budget.unmetered(self.opened), modulus)

    def gap(self, other: Core) -> int | None:
        """The short k with ``self == other * base**k``, if their recipes show one."""
        e, f = self.exponent, other.exponent
        if not e or not f or self.base != other.base:
            return None
        if isinstance(e, int) and isinstance(f, int):
            k = e - f
        elif (
            isinstance(e, int)
            or isinstance(f, int)
            or e.core is not f.core
            or e.a * f.d != f.a * e.d
        ):
            return None
        else:
            k = (e.b * f.d - f.b * e.d) // (e.d * f.d)
        return k if abs(k) * self.base.bit_length() < SHORT_BITS // 2 else None


class Affine:
    """``(a*core + b)/d``, with a non-zero a and a positive d.

    A method gives None where it cannot answer. The opened value then can.
    """

    __slots__ = ("a", "b", "core", "d", "is_whole")

    def __init__(
        self, core: Core, a: int = 1, b: int = 0, d: int = 1, is_whole: bool = False
    ) -> None:
        self.core, self.a, self.b, self.d = core, a, b, d
        self.is_whole = is_whole  # known to be an integer, though it has a d

    def opened(self) -> Value:
        """Return the value.

        This is never refused, for its steps are those that the caller was spared.
        """
        if budget.running() or (terms := self.plain_terms()) is None:
            return budget.unmetered(self._opened)
        return ring.quotient(terms, forms.SUM_1)

    def plain_terms(self) -> list[Term] | None:
        """Return its terms, not yet collected, if its core is a plain form and there is no d."""
        value = self.core.value
        if self.d > 1 or not (isinstance(value, Form) and value.is_plain):
            return None
        terms = [(monomial, c * self.a) for monomial, c in value.numer.items()]
        return [*terms, (forms.MONOMIAL_1, mpz(self.b))] if self.b else terms

    def _opened(self) -> Value:
        value = self.core.opened()
        if self.a == self.d == 1 and not self.b:
            return value
        if (terms := self.plain_terms()) is not None:
            return ring.quotient(terms, forms.SUM_1)
        value = ring.multiply(value, mpz(self.a))
        value = ring.add(value, mpz(self.b)) if self.b else value
        value = arithmetic.reduced(
            ring.divide_by_positive(value, mpz(self.d)) if self.d > 1 else value
        )
        known = self.core.remainders.get(self.d)
        if isinstance(value, Form) and known is not None:
            value.note_integral(not (self.a * known + self.b) % self.d)
        return order.resolved(value)

    def negated(self) -> Affine:
        return Affine(self.core, -self.a, -self.b, self.d)

    def add(self, other: DeferredValue, sign: int = 1) -> DeferredValue | None:
        """Return ``self + sign*other``.

        Two giants add only if one core is a short multiple of the other.
        """
        if isinstance(other, tuple):
            p, q = other
            if q == 1:  # which leaves the fraction in lowest terms
                b = self.b + sign * p * self.d
                return (
                    Affine(self.core, self.a, b, self.d, self.is_whole) if abs(b) < _SHORT else None
                )
            return _affine(self.core, self.a * q, self.b * q + sign * p * self.d, self.d * q)
        core, mine, theirs = self.core, other.d, sign * self.d
        b = self.b * mine + other.b * theirs
        if core is not other.core:
            if (k := core.gap(other.core)) is None:
                return None
            if k > 0:
                core, mine = other.core, mine * core.base**k
            else:
                theirs *= core.base**-k
        return _affine(core, self.a * mine + other.a * theirs, b, self.d * other.d)

    def subtract(self, other: DeferredValue) -> DeferredValue | None:
        return self.add(other, -1)

    def subtract_from(self, other: DeferredValue) -> DeferredValue | None:
        return self.negated().add(other)

    def multiply(self, other: DeferredValue) -> DeferredValue | None:
        if not isinstance(other, tuple):
            return None
        return _affine(self.core, self.a * other[0], self.b * other[0], self.d * other[1])

    def divide(self, other: DeferredValue) -> DeferredValue | None:
        if not (isinstance(other, tuple) and other[0]):
            return None
        p, q = other
        p, q = (p, q) if p > 0 else (-p, -q)
        return _affine(self.core, self.a * q, self.b * q, self.d * p)

    def remainder(self, other: DeferredValue) -> Ratio | None:
        return (self.excess(other[0]), self.d) if _is_modulus(other) else None

    def floor_divide(self, other: DeferredValue) -> DeferredValue | None:
        return self.divmod(other[0])[0] if _is_modulus(other) else None

    def divmod(self, m: int) -> tuple[DeferredValue | None, Ratio]:
        """Return the quotient and the remainder by an integer that is not zero."""
        rest, sign = self.excess(m), 1 if m > 0 else -1
        whole = _affine(self.core, sign * self.a, sign * (self.b - rest), self.d * abs(m))
        if type(whole) is Affine:
            whole.is_whole = True
        return whole, (rest, self.d)

    def excess(self, m: int) -> int:
        """d times the remainder by m, which is the remainder of the numerator by ``m*d``."""
        whole = m * self.d
        return (self.a * self.core.residue(abs(whole)) + self.b) % whole


def _of_two(combine: Callable[[list[Term], list[Term]], list[Term]]) -> Step:
    """Return the step that takes two plain giants straight to the form of their result."""

    def step(x: Affine, y: DeferredValue) -> Value | None:
        if isinstance(y, Affine) and (a := x.plain_terms()) and (b := y.plain_terms()):
            return ring.quotient(combine(a, b), forms.SUM_1)
        return None

    return step


plain_sum = _of_two(operator.add)
plain_difference = _of_two(lambda a, b: a + [(monomial, num.negate(c)) for monomial, c in b])
plain_product = _of_two(ring.products)


def _is_modulus(a: DeferredValue) -> TypeGuard[Ratio]:
    return isinstance(a, tuple) and a[0] != 0 and a[1] == 1


def _affine(core: Core, a: int, b: int, d: int) -> DeferredValue | None:
    if not a:
        return b, d
    if d > 1 and (common := math.gcd(d, a, b)) > 1:
        a, b, d = a // common, b // common, d // common
    return Affine(core, a, b, d) if (abs(a) | abs(b) | d) < _SHORT else None


def of_form(a: Form) -> Affine | None:
    """Return a giant positive integer as the core of further steps, or None for any other form."""
    giant = a.integral and len(a.numer) <= _MAX_TERMS and sizes.as_float(a.bounds[0]) >= _CORE_BITS
    return Affine(Core(a.depth, value=a)) if giant and a.sign == 1 else None


def power(base: int, exponent: Affine | int) -> Affine | None:
    """``base**exponent``, if that is a giant integer and not simply a power of two."""
    if not 2 <= base < 1 << _MAX_BASE_BITS:
        return None
    if isinstance(exponent, int):
        is_giant = base > 2 and exponent > _CORE_BITS / math.log2(base)
        return Affine(Core(1, base, exponent)) if is_giant else None
    depth = exponent.core.depth + 1
    if (
        exponent.a < 0
        or depth + 2 > current().max_height
        or (exponent.d > 1 and not exponent.is_whole and exponent.excess(1))
    ):
        return None
    return Affine(Core(depth, base, exponent))


def tower(height: int, base: int) -> Affine | None:
    fits = height in _HEIGHTS and height < current().max_height and 3 <= base < 1 << _MAX_BASE_BITS
    return Affine(Core(height, base, height=height)) if fits else None
