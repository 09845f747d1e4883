"""Factorials, odd double factorials and binomial coefficients.

Each is a ratio of factorials, which gives it Stirling's series for its size and Legendre's formula
for its primes. Each is a kind of its own all the same, so that an integer is held as an integer.
"""

from __future__ import annotations

import functools
import itertools
import math
from typing import ClassVar, TypeAlias

import gmpy2
from gmpy2 import mpfr, mpz

from ... import budget
from ...core import arithmetic as num
from ...core import bits
from ...core.arithmetic import MPZ_0, MPZ_1, MPZ_2, Num
from ...core.residues import HASH_MODULUS
from ...limits import current
from ...ntheory import factorials, factoring, products
from ...ntheory.periods import chinese, coprime_part
from .. import arithmetic, forms, order, thresholds
from ..arithmetic import powers, residues
from ..divisibility.naturals import natural
from ..forms import Base, Form, Value, expand, is_mpz, ring, sizes
from ..forms.factor import Constants, Powers, ResidueOf, no_rule
from ..forms.sizes import DOWN, UP, Bounds
from ..order.intervals import INTERVAL_0, Interval, Intervals
from ..trampoline import Steps
from . import factorial_neighbours as neighbours
from .common import alternating, held_if_long, one_level_lower
from .sequence import NamedSequence, Pole

FactorialPowers: TypeAlias = "list[tuple[Value, int]]"  # the product of each ``n!**count``

_ARGUMENT_BITS = 1 << 18  # Legendre's formula needs every digit of the argument
_LNGAMMA_BITS = 1000  # above this, the first term of Stirling's series is enough
_STIRLING_TERMS = 200  # MPFR's time is cubic in their number
_BITS_PER_STEP = 100  # of a factorial that GMP writes out
_LOG2_E = 1.4426950408889634


class FactorialRatio(NamedSequence):
    """``2**twos`` times the `ratio`."""

    ratio: FactorialPowers
    twos: Value = MPZ_0

    @property
    def factor_count(self) -> Value:
        return self.arguments[-1]

    def logarithm(self, real: Intervals) -> tuple[Powers, Constants]:
        parts: Powers = [(MPZ_2, self.twos)]
        rest: Constants = []
        log2_e = real.reciprocal(real.ln2())
        for n, count in self.ratio:
            if expand.fits(n, _LNGAMMA_BITS):
                weight = _log2_factorial(expand.integer(n), real.precision)
                rest.append((("log2(n!)", n), weight, mpz(count)))
                continue
            # n! is n**(n + 1/2) * e**-n * sqrt(2*pi) * e**t, with 0 < t < 1/(12*n).
            half = ring.divide_by_positive(mpz(count), MPZ_2)
            multiple = ring.multiply(n, mpz(count))
            parts += [(n, ring.add(multiple, half)), (MPZ_2, half)]
            length = int(min(sizes.as_float(forms.bounds(n)[0]), 1 << 28))
            tail = real.up.exp2(-length)
            # The terms in n have already lost that many bits after the point.
            precision = max(real.precision - length, real.precision // 8) + 64
            rest += [
                ("log2(e)", log2_e, ring.negate(multiple)),
                ("log2(pi)", _log2_pi(precision), half),
                (("Stirling's remainder", n), (INTERVAL_0[0], tail), mpz(count)),
            ]
        return parts, rest

    def valuation(self, prime: mpz) -> Value | None:
        total = self.twos if prime == 2 else MPZ_0
        for n, count in self.ratio:
            if (found := _legendre(n, prime)) is None:
                return None
            total = ring.add(total, ring.multiply(found, mpz(count)))
        return total

    def unit(self, prime: mpz, count: int) -> mpz | None:
        if not all(expand.fits(n, _ARGUMENT_BITS) for n, _ in self.ratio):
            return None
        ratio = [(expand.integer(n), times) for n, times in self.ratio]
        return _unit(ratio, expand.integer(self.twos), prime, count)

    def unfolded(self, most: int = 16, *, named: bool = True) -> Powers | None:
        n = self.arguments[0]
        if not is_mpz(n) or n > most * most.bit_length() // 2:  # about the most-th prime
            return None
        found: Powers = []
        prime = MPZ_2
        while prime <= n:
            if count := self.valuation(prime):
                found.append((prime, count))
            prime = gmpy2.next_prime(prime)
        return found

    @staticmethod
    def shorter(a: Form) -> Value:
        return neighbours.shorter(a, _FAMILY)

    @staticmethod
    def in_common_terms(a: Form) -> Value:
        return neighbours.in_common_terms(a, _FAMILY)

    def prime_bound(self) -> Value:
        return self.arguments[0]

    def is_composite(self) -> bool:
        """A factorial has many factors, and a binomial with ``2 <= k <= n/2`` is never prime."""
        return True

    def _pay_to_write(self) -> None:
        low, high = map(sizes.as_float, self.bounds)
        if low > current().max_bits:
            raise expand.too_long()
        budget.spend(high / _BITS_PER_STEP)


class Factorial(FactorialRatio):
    name, since, latex = "factorial", 2, "@0!"
    usage, summary, aliases = "factorial(n)", "n!", "Factorial fact"
    languages: ClassVar = {"_mcode": "Factorial[$0]", "_maple": "factorial($0)"}

    def __init__(self, n: Value) -> None:
        super().__init__(n)
        self.ratio = [(n, 1)]
        self.bounds = _factorial_bounds(n)

    @classmethod
    def build(cls, *arguments: Value) -> Value:
        return factorial(*arguments)

    @classmethod
    def at_integers(cls, *arguments: Value) -> Value:
        if order.sign(arguments[0]) < 0:
            raise Pole("a negative integer has no factorial")
        return factorial(*arguments)

    def residue(self, modulus: mpz, residue_of: ResidueOf) -> Steps[mpz]:
        yield from ()
        if order.compare(self.arguments[0], modulus) >= 0:
            return MPZ_0
        return factorials.factorial_residue(expand.integer(self.arguments[0]), modulus)

    def shortened(self) -> tuple[Value, Value] | None:
        return one_level_lower(self.arguments[0])

    def can_hash(self, modulus: mpz) -> bool:
        return bool(modulus % HASH_MODULUS) or _is_hashed(self.arguments[0])

    def gcd(self, other: Base) -> Value | None:
        (n,) = self.arguments
        if isinstance(other, Factorial):
            return forms.held(self if order.compare(n, other.arguments[0]) < 0 else other, MPZ_1)
        other = forms.as_value(other)
        if order.compare(other, n) <= 0:
            return other
        if forms.denominator(other) != 1:
            return None
        # b divides b!, and a product of factorials divides the factorial of the sum.
        needs = (
            ring.multiply(b.arguments[0] if isinstance(b, FactorialRatio) else forms.as_value(b), e)
            for b, e in powers.factors(other)
        )
        return other if order.compare(arithmetic.total(needs), n) <= 0 else None

    def written_out(self) -> Num:
        self._pay_to_write()
        return gmpy2.fac(expand.integer(self.arguments[0]))


class DoubleFactorial(FactorialRatio):
    """``n!!`` for an odd n. For an even n it is a factorial times a power of two."""

    name, since, latex = "factorial2", 2, "@0!!"
    usage, summary = "factorial2(n)", "the double factorial n * (n - 2) * ..."
    aliases = "Factorial2 double_factorial"
    languages: ClassVar = {"_mcode": "Factorial2[$0]", "_maple": "doublefactorial($0)"}

    def __init__(self, n: Value) -> None:
        super().__init__(n)
        half = _half(ring.subtract(n, MPZ_1))
        self.ratio, self.twos = [(n, 1), (half, -1)], ring.negate(half)
        low, high = _factorial_bounds(n)  # its square lies between n! and n * n!
        high = sizes.plus(high, forms.bounds(n)[1], UP)
        self.bounds = sizes.scaled(low, -1, DOWN), sizes.scaled(high, -1, UP)

    @classmethod
    def build(cls, *arguments: Value) -> Value:
        return factorial2(*arguments)

    @classmethod
    def at_integers(cls, *arguments: Value) -> Value:
        (n,) = arguments
        if order.sign(n) >= 0:
            return factorial2(n)
        if not residues.residue(n, MPZ_2):
            raise ValueError("the argument of factorial2 must be natural, or negative and odd")
        size = arithmetic.divide(ring.negate(n), factorial2(ring.negate(n)))
        return size if residues.residue(n, mpz(4)) == 3 else ring.negate(size)

    def residue(self, modulus: mpz, residue_of: ResidueOf) -> Steps[mpz]:
        (n,) = self.arguments
        twos = modulus.bit_scan1()
        if order.compare(n, modulus >> twos) >= 0:
            # The odd part is a factor, and the odd numbers of two periods multiply to 1.
            n = (yield residue_of(n, MPZ_2 << twos + 1)) + (modulus << 2)
        whole = expand.integer(n)
        return _by_primes([(whole, 1), (whole >> 1, -1)], -(whole >> 1), modulus)

    shortened, can_hash = Factorial.shortened, Factorial.can_hash

    def written_out(self) -> Num:
        self._pay_to_write()
        return gmpy2.double_fac(expand.integer(self.arguments[0]))


class Binomial(FactorialRatio):
    """n choose k, for ``2 <= k <= n/2``."""

    name, since, arity, latex = "binomial", 2, 2, r"{\binom{#0}{#1}}"
    usage, summary = "binomial(n, k)", "the number of ways to choose k things from n"
    aliases = "Binomial binom comb choose nCr C"
    languages: ClassVar = {"_mcode": "Binomial[$0, $1]", "_maple": "binomial($0, $1)"}

    def __init__(self, n: Value, k: Value) -> None:
        super().__init__(n, k)
        self.ratio = [(n, 1), (k, -1), (natural(ring.subtract(n, k), "n - k"), -1)]
        self.bounds = _binomial_bounds(n, k)

    @classmethod
    def build(cls, *arguments: Value) -> Value:
        return binomial(*arguments)

    @classmethod
    def at_integers(cls, *arguments: Value) -> Value:
        n, k = arguments
        if order.sign(k) < 0:
            return MPZ_0
        if order.sign(n) >= 0:
            return binomial(n, k)
        return alternating(k, binomial(ring.subtract(ring.subtract(k, n), MPZ_1), k))

    def residue(self, modulus: mpz, residue_of: ResidueOf) -> Steps[mpz]:
        n, k = self.arguments
        if not expand.fits(k, _ARGUMENT_BITS):
            found, done = MPZ_0, MPZ_1
            for prime, count in factoring.prime_factors(modulus).items():
                rest = _sparse_residue(self, prime, count)
                found, done = chinese(found, done, rest, prime**count)
            return found
        k = expand.integer(k)
        # Modulo the primes above k, it is a product of k numbers over k!.
        below = factorials.factorial_residue(k, modulus)
        rough = coprime_part(modulus, below)
        smooth, found = modulus // rough, MPZ_0
        if rough > 1:
            above = products.rising_product(((yield residue_of(n, rough)) - k) % rough, k, rough)
            found = above * gmpy2.invert(below, rough) % rough
        for prime, count in factoring.prime_factors(smooth).items():
            # Modulo p**count it repeats in n after p**count times the highest power of p in k.
            part = period = prime**count
            period *= prime ** int(k.bit_length() / num.log2(prime) + 1)
            short = expand.integer(n) if is_mpz(n) else (yield residue_of(n, period)) + period
            rest = _by_primes([(short, 1), (k, -1), (short - k, -1)], MPZ_0, part)
            found, rough = chinese(found, rough, rest, part)
        return found

    def can_hash(self, modulus: mpz) -> bool:
        k = self.arguments[1]
        return expand.fits(k, _LNGAMMA_BITS) if modulus % HASH_MODULUS else _is_hashed(k)

    def written_out(self) -> Num:
        self._pay_to_write()
        n, k = map(expand.integer, self.arguments)
        return gmpy2.comb(n, k)


def _sparse_residue(factor: Binomial, prime: mpz, count: int) -> mpz:
    """Return a binomial modulo ``prime**count``, if its arguments have few irregular digits.

    By Granville's form of Lucas's theorem, only windows of `count` digits matter. In a long run of
    equal digits either each place carries, which makes the residue 0, or each window gives the
    factor 1. So every run may be shortened to just over a window.
    """
    if order.compare(factor.valuation(prime) or MPZ_0, mpz(count)) >= 0:
        return MPZ_0
    sums = [_in_powers_of(a, prime) for a in factor.arguments]
    width = sum(c.bit_length() for terms in sums for c, _ in terms) + count + 4
    places: dict[Value, int] = {MPZ_0: 0}
    exponents = {MPZ_0, *(e for terms in sums for _, e in terms)}
    for low, high in itertools.pairwise(sorted(exponents, key=order.by_value)):
        gap = order.least(order.resolved(ring.subtract(high, low)), mpz(width))
        places[high] = places[low] + int(expand.integer(gap))
    budget.spend(max(places.values()) * prime.bit_length() / 10)
    n, k = (sum(c * prime ** places[e] for c, e in terms) for terms in sums)
    return _by_primes([(n, 1), (k, -1), (n - k, -1)], MPZ_0, prime**count)


def _in_powers_of(a: Value, prime: mpz) -> list[tuple[mpz, Value]]:
    """Return pairs ``(c, e)`` such that `a` is the sum of each ``c * prime**e``, or refuse."""
    terms, denom = forms.sums(arithmetic.unfolded(a))
    found = []
    for monomial, c in terms.items():
        others = dict(monomial)
        exponent = others.pop(prime, MPZ_0)
        if others or denom != forms.SUM_1 or not (prime == 2 or expand.fits(c, _ARGUMENT_BITS)):
            raise no_rule(f"a remainder by {prime} of a binomial of these two giants")
        if prime == 2:
            found += [
                (chunk[2], ring.add(exponent, num.start(chunk))) for chunk in num.chunks_of(c)
            ]
        else:
            found.append((expand.integer(c), exponent))
    return [(c, forms.canonical(exponent)) for c, exponent in found]


def _half(even: Value) -> Value:
    return natural(forms.marked_integer(ring.divide_by_positive(even, MPZ_2)), "a half")


def _is_hashed(count: Value) -> bool:
    return is_mpz(count) and count <= thresholds.HASHED_FACTORS


def _factorial_bounds(n: Value) -> Bounds:
    """``(n/e)**n < n! < e * n * (n/e)**n``."""
    if is_mpz(n) and n < 1 << 50:  # a float tells such neighbours apart
        bits = math.lgamma(int(n) + 1) * _LOG2_E
        return (0, bits * DOWN), (0, bits * UP)
    low, high = forms.bounds(n)
    base = sizes.shifted(low, -_LOG2_E * UP, DOWN), sizes.shifted(high, -_LOG2_E * DOWN, UP)
    least, most = sizes.of_power(base, (low, high))
    return least, sizes.plus(most, sizes.shifted(high, 2, UP), UP)


def _binomial_bounds(n: Value, k: Value) -> Bounds:
    """Bound the logarithm of a binomial.

    The binomial is at least n and ``(n/k)**k``, and at most ``2**n`` and ``(e*n/k)**k``.
    """
    (n_low, n_high), count = forms.bounds(n), forms.bounds(k)
    least, most = map(sizes.as_float, count)
    low = sizes.shifted(n_low, -most, DOWN) if most < 2.0**63 else sizes.SIZE_0
    low, high = sizes.of_power((low, sizes.shifted(n_high, 1.5 - min(least, 2.0**63), UP)), count)
    return max(low, n_low), min(high, sizes.exp2(n_high, UP))


@functools.lru_cache(maxsize=64)
def _log2_factorial(n: mpz, precision: int) -> Interval:
    real = Intervals(min(precision, 2 * _STIRLING_TERMS * max(n.bit_length(), 8)))
    budget.spend(20 + (real.precision / 8) ** 1.4)
    if n < 2:
        return INTERVAL_0
    low = real.down.lngamma(mpfr(n + 1, n.bit_length() + 2, real.down))
    return real.multiply((low, real.up.next_above(low)), real.reciprocal(real.ln2()))


@functools.lru_cache(maxsize=16)
def _log2_pi(precision: int) -> Interval:
    real = Intervals(precision)
    return real.log2((real.down.const_pi(), real.up.const_pi()))


def _legendre(n: Value, prime: mpz) -> Value | None:
    """``(n - s)/(prime - 1)``, where s is the sum of the digits of n, if that can be found."""
    if prime == 2 and not isinstance(n, Form):
        return num.subtract(n, bits.bit_count(n))
    if expand.fits(n, _ARGUMENT_BITS):
        return factorials.legendre(expand.integer(n), prime)
    # Zeros at the end add nothing to the sum.
    if forms.denominator(n) != 1:
        return None
    others = [(b, e) for b, e in arithmetic.unfolded_powers(powers.factors(n)) if b != prime]
    head = arithmetic.product(arithmetic.base_power(*power) for power in others)
    if not expand.fits(head, _ARGUMENT_BITS):
        return None
    head = expand.integer(head)
    digit_sum = head - (prime - 1) * factorials.legendre(head, prime)
    return forms.marked_integer(ring.divide_by_positive(ring.subtract(n, digit_sum), prime - 1))


def _unit(ratio: list[tuple[mpz, int]], twos: mpz, prime: mpz, count: int) -> mpz:
    modulus = prime**count
    found = gmpy2.powmod(2, twos, modulus) if prime > 2 else MPZ_1
    for n, times in ratio:
        found *= gmpy2.powmod(factorials.factorial_unit(n, prime, count), times, modulus)
    return found % modulus


def _by_primes(ratio: list[tuple[mpz, int]], twos: mpz, modulus: mpz) -> mpz:
    found, done = MPZ_0, MPZ_1
    for prime, count in factoring.prime_factors(modulus).items():
        held = sum(factorials.legendre(n, prime) * times for n, times in ratio) + twos * (
            prime == 2
        )
        rest = prime**held * _unit(ratio, twos, prime, int(count - held)) if held < count else MPZ_0
        found, done = chinese(found, done, rest, prime**count)
    return found


@budget.metered("this factorial")
def factorial(n: Value) -> Value:
    n = natural(n, "the argument of factorial")
    return gmpy2.fac(n) if is_mpz(n) and n < 6 else held_if_long(Factorial.of(n))


@budget.metered("this factorial")
def factorial2(n: Value) -> Value:
    n = natural(n, "the argument of factorial2")
    if is_mpz(n) and n < 7:
        return gmpy2.double_fac(n)
    if residues.residue(n, MPZ_2):
        return held_if_long(DoubleFactorial.of(n))
    return ring.multiply(ring.exp2(_half(n)), factorial(_half(n)))


@budget.metered("this binomial coefficient")
def binomial(n: Value, k: Value) -> Value:
    n, k = (natural(a, "an argument of binomial") for a in (n, k))
    if order.compare(k, n) > 0:
        return MPZ_0
    k = order.least(k, natural(ring.subtract(n, k), "n - k"))
    if is_mpz(k) and (k < 2 or (k <= neighbours.MAX_GIANT_GAP and not expand.fits(n, 64))):
        product = neighbours.rising(ring.subtract(n, k), int(k))
        return forms.marked_integer(arithmetic.divide(product, gmpy2.fac(k)))
    return held_if_long(Binomial.of(n, k))


_FAMILY = neighbours.Family(
    lambda f: (f.ratio, f.twos) if isinstance(f, FactorialRatio) else None, factorial, binomial
)
