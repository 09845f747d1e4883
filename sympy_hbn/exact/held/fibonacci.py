"""Fibonacci and Lucas numbers.

With phi for the golden ratio, ``phi**n == F(n - 1) + F(n)*phi`` and ``L(n) == 2*F(n - 1) + F(n)``.
So any index that is a small combination of lower ones gives a polynomial in their ``F(m)`` and
``F(m + 1)``, and Cassini's identity is the one relation between those two.
"""

from __future__ import annotations

import functools
import itertools
from typing import ClassVar, TypeAlias

import gmpy2
from gmpy2 import mpz

from ... import budget
from ...core.arithmetic import MPZ_0, MPZ_1, MPZ_2, Num
from ...errors import TooLargeError
from ...limits import current
from ...ntheory import recurrences
from .. import arithmetic, forms, order, thresholds
from ..arithmetic import residues
from ..divisibility import divisors, valuations
from ..divisibility.naturals import natural
from ..forms import Base, Form, Sum, Value, expand, is_mpz, ring, sizes
from ..forms.factor import Constants, Powers, ResidueOf
from ..forms.sizes import DOWN, UP
from ..order.intervals import INTERVAL_1, Intervals
from ..trampoline import Steps
from .common import alternating, combination, held_if_long, length, one_level_lower, substituted
from .sequence import NamedSequence

Golden: TypeAlias = "tuple[Value, Value]"  # p and r, for ``p + r*phi``

_LOG2_LOG2_PHI = -0.526489623
_INDEX_BITS = 1 << 18  # a remainder by doubling takes a few products for each
_BITS_PER_STEP = 400  # of a number that GMP writes out
_PROOF_GAP = 1 << 20  # between two indices that a proof relates
_SMALL_PRIMES = gmpy2.primorial(600)


class Recurrent(NamedSequence):
    """``x*F(n - 1) + y*F(n)``, for the `weights` x and y."""

    weights: ClassVar[tuple[int, int]]

    def __init__(self, n: Value) -> None:
        super().__init__(n)
        self.index = n
        low, high = forms.bounds(n)  # it lies between phi**n / 4 and 2 * phi**n
        low = sizes.exp2(sizes.shifted(low, _LOG2_LOG2_PHI - 1e-6, DOWN), DOWN)
        high = sizes.exp2(sizes.shifted(high, _LOG2_LOG2_PHI + 1e-6, UP), UP)
        self.bounds = sizes.shifted(low, -2, DOWN), sizes.shifted(high, 1, UP)

    @classmethod
    def of_pair(cls, before: mpz, at: mpz) -> mpz:
        return cls.weights[0] * before + cls.weights[1] * at

    @classmethod
    @budget.metered("this recurrence")
    def at(cls, n: Value) -> Value:
        n = natural(n, f"the argument of {cls.name}")
        return cls.of_pair(*_golden_power(n)) if is_mpz(n) and n < 8 else held_if_long(cls.of(n))

    @classmethod
    def build(cls, *arguments: Value) -> Value:
        return cls.at(*arguments)

    @classmethod
    def at_integers(cls, *arguments: Value) -> Value:
        """``L(-n)`` is ``(-1)**n * L(n)``, and F takes the other sign."""
        (n,) = arguments
        found = cls.at(order.absolute(n))
        if order.sign(n) >= 0:
            return found
        return alternating(n, found if cls.weights[0] else ring.negate(found))

    def can_hash(self, modulus: mpz) -> bool:
        return True

    def logarithm(self, real: Intervals) -> tuple[Powers, Constants]:
        # Binet: phi**n * (1 +- phi**(-2*n)), over sqrt(5) for F. The log2 of that bracket is below
        # 2**(1 - n) in size.
        root = real.down.sqrt(5), real.up.sqrt(5)
        doubled = real.log2(real.add(INTERVAL_1, root))
        n = self.index
        tail = real.up.exp2(1 - int(2 ** min(sizes.as_float(forms.bounds(n)[0]), 28)))
        parts: Powers = [(MPZ_2, ring.negate(n))]
        if not self.weights[0]:
            parts.append((mpz(5), ring.divide_by_positive(-MPZ_1, MPZ_2)))
        remainder = real.down.minus(tail), tail
        return parts, [("log2(2*phi)", doubled, n), (self, remainder, MPZ_1)]

    def shortened(self) -> tuple[Value, Value] | None:
        return one_level_lower(self.index)

    def residue(self, modulus: mpz, residue_of: ResidueOf) -> Steps[mpz]:
        n, period = self.index, None
        if not expand.fits(n, 2 * modulus.bit_length() + 256):
            try:
                period = budget.attempt(
                    budget.left() * 0.9, "this remainder", recurrences.pisano, modulus
                )
            except TooLargeError:
                if not expand.fits(n, _INDEX_BITS):
                    raise
        index = (yield residue_of(n, period)) if period else expand.integer(n)
        at, after = recurrences.fibonacci_pair(index, modulus)
        return self.of_pair(after - at, at) % modulus

    def gcd(self, other: Base) -> Value | None:
        """Apply McDaniel's theorem (Fibonacci Quarterly 29, 1991). d is the gcd of the indices."""
        if not isinstance(other, Recurrent):
            return None
        d = divisors.gcd(self.index, other.index)
        if isinstance(self, Fibonacci) and isinstance(other, Fibonacci):
            return Fibonacci.at(d)
        # It is L(d) if each L has an index that is an odd multiple of d, and each F an even one.
        twos = valuations.valuation(d, MPZ_2)
        is_odd = (
            not order.compare(valuations.valuation(f.index, MPZ_2), twos) for f in (self, other)
        )
        if [*is_odd] == [isinstance(f, Lucas) for f in (self, other)]:
            return Lucas.at(d)
        return MPZ_1 if residues.residue(d, mpz(3)) else MPZ_2

    def is_composite(self) -> bool:
        """F(d) divides F(n) if d divides n, and L(d) divides L(n) if n/d is odd."""
        primes = _SMALL_PRIMES // (2 if self.weights[0] else 1)
        shared = gmpy2.gcd(residues.residue(self.index, primes), primes)
        return bool(shared > 1) and order.compare(self.index, mpz(1200)) > 0

    @staticmethod
    def shorter(a: Form) -> Value:
        if (found := _rewritten(a, thresholds.HELD_BITS)) is None:
            return a
        numer, denom = map(_recognised, forms.sums(arithmetic.cancelled(found)))
        return min(a, ring.divide_by_positive(numer, denom), key=length)

    @staticmethod
    def in_common_terms(a: Form) -> Value:
        found = _rewritten(a, _PROOF_GAP)
        return a if found is None else found

    def written_out(self) -> Num:
        if sizes.as_float(self.bounds[0]) > current().max_bits:
            raise expand.too_long()
        n = expand.integer(self.index)
        budget.spend(int(n) / _BITS_PER_STEP)
        return self.of_pair(*_golden_power(n))


class Fibonacci(Recurrent):
    name, since, weights, latex = "fibonacci", 2, (0, 1), "F_{#0}"
    usage, summary, aliases = "fibonacci(n)", "the n-th Fibonacci number", "Fibonacci fib"
    languages: ClassVar = {"_mcode": "Fibonacci[$0]", "_maple": "combinat:-fibonacci($0)"}

    def valuation(self, prime: mpz) -> Value:
        return _valuation(self.index, prime)


class Lucas(Recurrent):
    name, since, weights, latex = "lucas", 2, (2, 1), "L_{#0}"
    usage, summary, aliases = "lucas(n)", "the n-th Lucas number", "LucasL"
    languages: ClassVar = {
        "_mcode": "LucasL[$0]",
        "_maple": "(combinat:-fibonacci($0 - 1) + combinat:-fibonacci($0 + 1))",
    }

    def valuation(self, prime: mpz) -> Value:
        double = ring.multiply(self.index, MPZ_2)  # L(n) is F(2*n)/F(n)
        return ring.subtract(_valuation(double, prime), _valuation(self.index, prime))


fibonacci, lucas = Fibonacci.at, Lucas.at


def _valuation(n: Value, prime: mpz) -> Value:
    """Return the exponent of a prime in ``F(n)``."""
    count, lifted = recurrences.fibonacci_valuation(prime, functools.partial(residues.residue, n))
    return ring.add(mpz(count), valuations.valuation(n, prime)) if lifted else mpz(count)


def _golden_power(n: mpz) -> tuple[mpz, mpz]:
    """``F(n - 1)`` and ``F(n)``, for an n of either sign."""
    at, before = gmpy2.fib2(abs(n))
    sign = -1 if n % 2 else 1
    return (before, at) if n >= 0 else (sign * (at + before), -sign * at)


def _times(x: Golden, y: Golden) -> Golden:
    both = ring.multiply(x[1], y[1])  # phi**2 is phi + 1
    mixed = ring.add(ring.multiply(x[0], y[1]), ring.multiply(x[1], y[0]))
    return ring.add(ring.multiply(x[0], y[0]), both), ring.add(mixed, both)


def _pair(m: Value) -> tuple[Fibonacci, Fibonacci]:
    return Fibonacci.of(m), Fibonacci.of(forms.canonical(ring.add(m, MPZ_1)))


def _rewritten(a: Form, reach: int) -> Value | None:
    """The value in the fewest ``F(m)``, and linear in each ``F(m + 1)``, or None if unrelated."""
    members = [factor for factor in a.held_factors() if isinstance(factor, Recurrent)]
    members.sort(key=functools.cmp_to_key(lambda f, g: order.compare(f.index, g.index)))
    lowest: list[Value] = []
    values: dict[Base, Value] = {}
    for factor in members if len(members) > 1 else ():
        found = combination(factor.index, lowest, reach)
        if found is None:
            lowest.append(factor.index)
        chosen, gap = found or ([factor.index], MPZ_0)
        power: Golden = _golden_power(gap)
        for m in chosen:
            at, after = (forms.held(f, MPZ_1) for f in _pair(m))
            power = _times(power, (ring.subtract(after, at), at))
        values[factor] = arithmetic.total(map(ring.multiply, map(mpz, factor.weights), power))
    if len(lowest) in (0, len(members)):
        return None
    sides = [substituted(part, values) for part in (a.numer, a.denom)]
    for m in lowest:
        sides = [_by_cassini(side, m) for side in sides]
    return ring.divide_by_positive(*sides)


def _by_cassini(a: Value, m: Value) -> Value:
    """``F(m + 1)**2 == F(m)*F(m + 1) + F(m)**2 + (-1)**m``, until no square is left."""
    at, after = (forms.held(f, MPZ_1) for f in _pair(m))
    square = ring.add(ring.multiply(at, ring.add(at, after)), 1 - 2 * residues.residue(m, MPZ_2))
    while (
        isinstance(a, Form) and (lower := substituted(a.numer, {_pair(m)[1]: square}, 2)) is not a
    ):
        a = lower
    return a


def _recognised(terms: Sum) -> Value:
    """The sum, with each ``x*F(m) + y*F(m + 1)`` that is a multiple of one F or L given as that."""
    left, joined = dict(terms), []
    for monomial, x in terms.items():
        for base, exponent in monomial:
            if not (isinstance(base, Fibonacci) and exponent == 1 and monomial in left):
                continue
            rest, after = monomial - {(base, exponent)}, _pair(base.index)[1]
            if after in dict(rest):  # its partner would hold a square, which a union cannot make
                continue
            partner = rest | {(after, exponent)}
            if (
                is_mpz(x)
                and is_mpz(y := left.get(partner))
                and (found := _as_one(base.index, x, y))
            ):
                del left[monomial], left[partner]
                joined.append(ring.multiply(found, forms.value_of({rest: MPZ_1})))
    return arithmetic.total([forms.value_of(left), *joined])


def _as_one(m: Value, x: mpz, y: mpz) -> Value | None:
    """Return ``x*F(m) + y*F(m + 1)`` as a multiple of one F or L, or None.

    Such a sequence S has ``S(m + g) == S(g - 1)*F(m) + S(g)*F(m + 1)``, and the size of y tells g.
    """
    scale = gmpy2.gcd(x, y)
    near = int((y // scale).bit_length() * 1.4404201)
    for size, sign in itertools.product(range(max(near - 3, 0), near + 4), (1, -1)):
        before, at = _golden_power(mpz(sign * size))
        for kind in (Fibonacci, Lucas):
            u, v = kind.of_pair(at - before, before), kind.of_pair(before, at)
            index = ring.add(m, mpz(sign * size))
            if x * v == y * u and order.sign(index) >= 0:
                return ring.multiply(x // u if u else y // v, kind.at(index))
    return None
