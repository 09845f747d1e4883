"""Smaller numbers that are congruent to a value, where the form of a giant modulus shows them.

`rounding` finishes the remainder by division. It passes its own `remainder` in, for the exponents
and the bases.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import gmpy2
from gmpy2 import mpz

from ... import budget
from ...core import arithmetic as num
from ...core.arithmetic import MPZ_0, MPZ_1, MPZ_2
from ...errors import REFUSALS
from ...ntheory.factoring import perfect_power
from .. import arithmetic, forms, order, thresholds
from ..arithmetic import powers
from ..arithmetic.powers import exponents_of
from ..arithmetic.residues import residue
from ..forms import Base, Exponents, Form, HeldFactor, Value, expand, is_mpz, ring
from . import factorization
from .valuations import exact_quotient, from_exponents, nested, terms, valuation

Remainder: TypeAlias = "Callable[[Value, Value], Value]"


def tried(rule: Callable[..., Value | None], *operands: object) -> Value | None:
    """What a rule gives with half the budget; None if it is refused or nested too deep."""
    return budget.shortcut(nested, rule, *operands)


class TwoPowers(NamedTuple):
    """``larger + sign * smaller``, both as products of powers."""

    larger: Exponents
    smaller: Exponents
    sign: int


def as_binomial(a: Value) -> TwoPowers | None:
    """Write a positive number as a sum or a difference of two products, if it evidently is one."""
    if not isinstance(a, Form) and expand.fits(a, 2 * thresholds.HELD_BITS):
        number = num.write_out(a)
        for sign in (-1, 1):
            if number > 2 and gmpy2.is_power(number - sign):
                root, degree = perfect_power(number - sign)
                exponents = exponents_of(root).items()
                return TwoPowers({b: ring.multiply(e, mpz(degree)) for b, e in exponents}, {}, sign)
    if forms.denominator(a) != 1 or len(parts := terms(a)) != 2:
        return None
    x, y = parts if order.compare(*map(order.absolute, parts)) > 0 else parts[::-1]
    return TwoPowers(exponents_of(x), exponents_of(order.absolute(y)), order.sign(y))


def has_unit_power(modulus: mpz) -> bool:
    """Whether an ordinary modulus is next to a perfect power."""
    return bool(gmpy2.is_power(modulus - 1) or gmpy2.is_power(modulus + 1))


def short_factor(natural: Value) -> mpz:
    """The product of the short powers among the evident factors of a giant with no denominator."""
    found = MPZ_1
    if not expand.fits(natural, thresholds.HELD_BITS):
        for base, count in powers.factors(natural):
            if is_mpz(base) and is_mpz(count) and base.bit_length() * count <= thresholds.HELD_BITS:
                found *= base**count
    return found


def is_smooth(a: Value) -> bool:
    """Whether a positive number is evidently a product of powers of ordinary numbers."""
    return forms.denominator(a) == 1 and all(map(is_mpz, exponents_of(a)))


def as_base(a: Value) -> Base:
    """The held factor that a value is, if it is just that; or else the value."""
    held = a.held_factors() if isinstance(a, Form) else []
    return held[0] if held and forms.held(held[0], MPZ_1) is a else a


def divides(divisor: Value, a: Value) -> bool | None:
    """Whether one integer with no denominator divides another, or None if that is not evident.

    The held factors are asked first, and then each prime.
    """
    try:
        held = a.held_factors() if isinstance(a, Form) and len(a.numer) == 1 else []
        for factor in held:
            common = tried(factor.gcd, as_base(divisor))
            if common is not None and not order.compare(common, divisor):
                return True
        if a and is_smooth(divisor):
            primes = factorization.prime_factors(divisor).items()
            for factor in held:  # even a tower whose exponents have no name
                own = dict(factor.unfolded(named=False) or [])
                if all(order.compare(own.get(p, MPZ_0), count) >= 0 for p, count in primes):
                    return True
            return all(order.compare(valuation(a, p), count) >= 0 for p, count in primes)
    except REFUSALS:
        pass
    return None


def lowered(a: Value, modulus: Value, remainder: Remainder) -> Value:
    """Return a smaller integer that is congruent to `a`, or `a` itself if no rule applies."""
    if not (is_mpz(forms.denominator(a)) and is_mpz(forms.denominator(modulus))):
        return a
    found = tried(_lowered, a, forms.numerator(modulus), remainder)
    return a if found is None else found


def _lowered(a: Value, whole_modulus: Value, remainder: Remainder) -> Value | None:
    """The rules work on the numerator, and on the modulus without a short factor."""
    multiplier = short_factor(whole_modulus)
    modulus = exact_quotient(whole_modulus, multiplier)
    rules = _Rules(modulus, remainder)
    found = numer = forms.numerator(a)
    for _ in range(thresholds.CONGRUENCE_ROUNDS):
        before = terms(found)
        budget.spend(thresholds.CONGRUENCE_STEPS * len(before))
        after = [rules.lowered(term) for term in before]
        if all(x is y for x, y in zip(before, after, strict=True)):
            break
        found = order.resolved(arithmetic.total(after))
        if forms.denominator(found) != 1:  # its terms need not be integers
            break
    if found is numer:
        return None
    # Put back as many moduli as make it right modulo the short factor and the denominator too.
    denom = expand.integer(forms.denominator(a))
    if denom == multiplier == 1:
        return forms.marked_integer(found)
    taken = residue(exact_quotient(ring.subtract(numer, found), modulus), denom * multiplier)
    return exact_quotient(ring.add(found, ring.multiply(taken, modulus)), denom)


class _Rules:
    """Each takes a positive term to a smaller congruent integer, or to None."""

    def __init__(self, modulus: Value, remainder: Remainder) -> None:
        self.modulus, self.remainder = modulus, remainder
        self.binomial = as_binomial(modulus)

    def lowered(self, term: Value) -> Value:
        size = order.absolute(term)
        if order.compare(size, self.modulus) < 0:
            return term
        for rule in (self._by_unit_power, self._by_cancelling, self._by_base, self._by_euler):
            if (found := tried(rule, size)) is not None:
                return found if size is term else ring.negate(found)
        return term

    def _by_unit_power(self, term: Value) -> Value | None:
        """Reduce a term modulo ``x - 1``, where x is 1, or ``x + 1``, where ``x**2`` is 1."""
        if self.binomial is None or self.binomial.smaller:
            return None
        twice = MPZ_2 if self.binomial.sign > 0 else MPZ_1
        unit = {base: ring.multiply(e, twice) for base, e in self.binomial.larger.items()}
        own = exponents_of(term)
        if any(order.compare(own.get(base, MPZ_0), e) < 0 for base, e in unit.items()):
            return None
        rests = {base: self.remainder(own[base], e) for base, e in unit.items()}
        if len(unit) > 1:  # only as many can go as every base can give
            times = {b: exact_quotient(ring.subtract(own[b], rests[b]), e) for b, e in unit.items()}
            least = functools.reduce(order.least, times.values())
            for base, e in unit.items():
                if order.compare(times[base], least):
                    rests[base] = arithmetic.subtract(own[base], arithmetic.multiply(least, e))
        return from_exponents(own | rests)

    def _by_cancelling(self, term: Value) -> Value | None:
        """Reduce a term if the modulus over their gcd is an ordinary number, or return None."""
        if expand.fits(self.modulus, thresholds.HELD_BITS):
            return None
        ratio = arithmetic.divide(term, self.modulus)
        numer, denom = forms.numerator(ratio), forms.denominator(ratio)
        if expand.fits(denom, thresholds.HELD_BITS):
            rest = residue(numer, expand.integer(denom))
            return exact_quotient(ring.multiply(rest, self.modulus), denom)
        if divides(self.modulus, term):
            return MPZ_0
        if not is_smooth(self.modulus):
            return None
        # A held factor hides its primes from the ratio.
        primes = factorization.prime_factors(self.modulus).items()
        common = from_exponents({p: order.least(valuation(term, p), count) for p, count in primes})
        if not expand.fits(left := exact_quotient(self.modulus, common), thresholds.HELD_BITS):
            return None
        return ring.multiply(residue(exact_quotient(term, common), expand.integer(left)), common)

    def _by_base(self, term: Value) -> Value | None:
        """Reduce a term through a giant base, by its remainder or else by the binomial theorem."""
        own = exponents_of(term)
        for base, count in own.items():
            if is_mpz(base) or isinstance(base, HeldFactor) or count == 1:
                continue
            for content in ({}, _content(own, count)):
                whole = from_exponents({base: MPZ_1, **content})
                found = self._power(whole, count)
                if found is not None:
                    taken = {b: ring.multiply(k, count) for b, k in content.items()}
                    rest = {b: ring.subtract(e, taken.get(b, MPZ_0)) for b, e in own.items()}
                    return ring.multiply(found, from_exponents(rest | {base: MPZ_0}))
        return None

    def _power(self, base: Value, count: Value) -> Value | None:
        rest = base if order.compare(base, self.modulus) < 0 else self.remainder(base, self.modulus)
        below = order.resolved(ring.subtract(rest, self.modulus))
        rest = below if order.compare(ring.negate(below), rest) < 0 else rest
        if len(terms(rest)) <= 1:
            return powers.power(rest, count)
        small, large, *others = sorted(terms(rest), key=forms.max_bit_length)
        if others or forms.denominator(rest) != 1:
            return None
        # The binomial theorem ends with the first power of the large term that the modulus divides.
        raised = [ring.raised(large, j) for j in range(thresholds.BINOMIAL_TERMS + 1)]
        if forms.denominator(arithmetic.divide(raised[-1], self.modulus)) != 1:
            return None
        choices: Value = MPZ_1
        series = []
        for j, power in enumerate(raised[:-1]):
            left = order.resolved(ring.subtract(count, mpz(j)))
            if not choices or forms.denominator(arithmetic.divide(power, self.modulus)) == 1:
                break
            series.append(arithmetic.product([choices, power, powers.power(small, left)]))
            choices = exact_quotient(ring.multiply(choices, left), mpz(j + 1))
        return forms.marked_integer(arithmetic.total(series))

    def _by_euler(self, term: Value) -> Value | None:
        """The exponent of a base that is prime to the modulus counts only modulo its period."""
        if expand.fits(self.modulus, thresholds.HELD_BITS) or not is_smooth(self.modulus):
            return None
        primes = factorization.prime_factors(self.modulus)
        period = factorization.carmichael(self.modulus)
        own = exponents_of(term)
        rests = {
            base: self.remainder(count, period)
            for base, count in own.items()
            if order.compare(count, period) >= 0
            and all(residue(from_exponents({base: MPZ_1}), prime) for prime in primes)
        }
        return from_exponents(own | rests) if rests else None


def _content(exponents: Exponents, count: Value) -> Exponents:
    """Return the factors of the largest short c for which ``c**count`` divides these."""
    found: Exponents = {}
    for base, exponent in exponents.items():
        if is_mpz(base):
            for times in map(mpz, range(1, thresholds.MAX_CONTENT_BITS // base.bit_length() + 1)):
                if order.compare(ring.multiply(times, count), exponent) > 0:
                    break
                found[base] = times
    return found
