"""The exact value of a term of a linear recurrence, part by part.

The recurrence is reduced to the least one, and split by the factors of its polynomial. A rational
root gives a power, a repeated one brings the index in, roots that differ by a root of unity are
parted by taking every k-th term, and any other factor is held by its dominant root.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import gmpy2
from gmpy2 import mpq, mpz
from sympy import QQ, Dummy
from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyElement, PolyRing

from .. import budget, exact
from ..core.arithmetic import MPZ_0, MPZ_1
from ..exact import SEQUENCES, Value, ring
from ..ntheory import linear
from ..ntheory.linear import Numbers
from .guard import guarded

Fractions: TypeAlias = "tuple[mpq, ...]"

VARIABLE = Dummy("x")
POLYNOMIALS = PolyRing([VARIABLE], QQ)
(X,) = POLYNOMIALS.gens

_MAX_FACTORED = 24  # the degree up to which SymPy factors a polynomial promptly
_MAX_DEGENERATE = 12  # the degree up to which every root of unity among the ratios is looked for
_ORDER_PER_DEGREE = 12  # k/phi(k) is below 6 for any k in reach, and a sign may double the order
_WRITTEN_BITS = 1 << 22  # of all the numbers in a power of x that is worked out for want of a root
_GOLDEN = (1, 1)


def fractions(numbers: Sequence[Any]) -> Fractions:
    return tuple(mpq(int(c.numerator), int(c.denominator)) for c in numbers)


def _in_qq(numbers: Iterable[Any]) -> list[Any]:
    return [QQ(int(c.numerator), int(c.denominator)) for c in numbers]


def polynomial(coefficients: Sequence[Any]) -> PolyElement:
    return POLYNOMIALS.from_list([1, *(-c for c in _in_qq(coefficients))])


def coefficients_of(f: PolyElement) -> Fractions:
    return tuple(-c for c in fractions(f.monic().to_dense()[1:]))


def _solved(rows: Sequence[Sequence[Any]]) -> Fractions:
    """Solve a regular linear system, given with its right side as the last column."""
    system = DomainMatrix([*map(_in_qq, rows)], (len(rows), len(rows) + 1), QQ)
    return fractions([row[-1] for row in system.rref()[0].to_list()])


def least_recurrence(values: Sequence[mpq]) -> Fractions:
    """The shortest recurrence that gives these terms, by Berlekamp and Massey's algorithm."""
    now, before, order, shift, pivot = [mpq(1)], [mpq(1)], 0, 1, mpq(1)
    for k in range(len(values)):
        budget.spend(len(now) * (2 + (pivot.numerator.bit_length() / 500) ** 1.5))
        if miss := linear.dot(now, values[k::-1]):
            change = [mpq(0)] * shift + [miss / pivot * c for c in before]
            better = [a - b for a, b in itertools.zip_longest(now, change, fillvalue=0)]
            if 2 * order <= k:
                before, order, shift, pivot = now, k + 1 - order, 0, miss
            now = better
        shift += 1
    return tuple(-c for c in (now + [mpq(0)] * order)[1 : order + 1])


class Summand(NamedTuple):
    """``n**degree`` times a sequence whose polynomial has no repeated root."""

    coefficients: Fractions
    start: Fractions
    degree: int = 0


def as_value(c: mpq) -> Value:
    return exact.number.ratio(c.numerator, c.denominator)


def _numerator(coefficients: Fractions, start: Fractions) -> PolyElement:
    """Over the characteristic polynomial, it gives the sum of each ``s(k)/x**(k + 1)``."""
    weights = [1, *(-c for c in coefficients)]
    found = (linear.dot(weights, start[k::-1]) for k in range(len(start)))
    return POLYNOMIALS.from_list(_in_qq(found))


def _value(coefficients: Fractions, start: Fractions, n: Value) -> Value | None:
    parts = parts_of(coefficients, start)
    return total_of(parts, [value_of_part(part.coefficients, part.start, n) for part in parts], n)


def total_of(parts: list[Summand], values: list[Value | None], n: Value) -> Value | None:
    """Return the sum of the parts, or None if it has no proved sign and so can be no giant."""
    if None not in values:
        return _joined(parts, values, n)
    return budget.shortcut(lambda: (found := _joined(parts, values, n)) and exact.resolved(found))


def _joined(parts: list[Summand], values: list[Value | None], n: Value) -> Value | None:
    # What has no dominant root of its own is held together with a part that dominates it.
    carriers = [(part, v) for part, v in zip(parts, values, strict=True) if v is not None]
    total: list[Value] = []
    for part, value in zip(parts, values, strict=True):
        for carrier, carried in carriers if value is None else ():
            if (both := _held(*sum_of(*(Summand(*p[:2]) for p in (part, carrier))), n)) is not None:
                value = exact.subtract(both, carried)
                break
        if value is None:
            return None
        total.append(exact.multiply(value, exact.power(n, mpz(part.degree))))
    return functools.reduce(exact.add, total, MPZ_0)


def sum_of(*parts: Summand) -> tuple[Fractions, Fractions]:
    """Return the coefficients and the first terms of the sum of these parts."""
    counts = {part.coefficients: part.degree + 1 for part in sorted(parts, key=lambda p: p.degree)}
    joint = coefficients_of(math.prod(polynomial(c) ** count for c, count in counts.items()))
    rows = [
        [k**degree * c for k, c in enumerate(linear.terms(coefficients, start, len(joint)))]
        for coefficients, start, degree in parts
    ]
    return joint, tuple(sum(column, mpq(0)) for column in zip(*rows, strict=True))


@functools.lru_cache(maxsize=64)
def _factors(f: PolyElement) -> list[tuple[PolyElement, int]]:
    """Factor f. At a high degree, only repeated factors and small integer roots are found."""
    budget.spend(100 + 2 * min(f.degree(), _MAX_FACTORED) ** 2.5 + f.degree() ** 2 / 2)
    found = []
    for part, count in guarded(f.sqf_list)[1] if f.degree() > _MAX_FACTORED else [(f, 1)]:
        for root in range(-16, 17) if part.degree() > _MAX_FACTORED else ():
            if not part(root):
                found.append((X - root, count))
                part = part.quo(X - root)
        pieces = [(part, 1)] if part.degree() > _MAX_FACTORED else guarded(part.factor_list)[1]
        found += [(piece.monic(), count * times) for piece, times in pieces]
    return found


def parts_of(coefficients: Fractions, start: Fractions) -> list[Summand]:
    """Split the sequence by partial fractions. The root 0 shows only in its first terms."""
    budget.spend(50 + len(start) ** 2)
    f, numerator = polynomial(coefficients), _numerator(coefficients, start)
    if not numerator:
        return []
    _, numerator, f = numerator.cofactors(f)
    numerator, f = numerator.quo_ground(f.LC), f.monic()
    found: list[Summand] = []
    for factor, count in _factors(f):
        if factor == X:
            continue
        block, others = factor**count, f.quo(factor**count)
        own = numerator if others == 1 else numerator * guarded(others.half_gcdex, block)[0] % block
        recurrence = coefficients_of(block)
        first: list[mpq] = []
        for c in fractions(([QQ(0)] * len(recurrence) + own.to_dense())[-len(recurrence) :]):
            first.append(c + linear.dot(recurrence, reversed(first)))
        found += _by_degree(coefficients_of(factor), count, first)
    return found


def _by_degree(coefficients: Fractions, count: int, first: list[mpq]) -> Iterator[Summand]:
    """Write a sequence with a repeated factor as a polynomial in the index."""
    d = len(coefficients)
    if count > 1:
        units = [
            linear.terms(coefficients, [mpq(i == j) for j in range(d)], len(first))
            for i in range(d)
        ]
        rows = [
            [k**degree * unit[k] for degree in range(count) for unit in units] + [first[k]]
            for k in range(len(first))
        ]
        budget.spend(len(first) ** 3)
        first = list(_solved(rows))
    for degree in range(count):
        if any(start := tuple(first[degree * d :][:d])):
            yield Summand(coefficients, start, degree)


def over_integers(
    coefficients: Fractions, start: Fractions, n: Value
) -> tuple[Numbers, Numbers, Value]:
    """Return a recurrence of integers, with the least roots, and what its term is multiplied by."""
    ratio = mpq(1)
    above = gmpy2.gcd(*(c.numerator for c in coefficients), MPZ_0)
    for prime, _ in exact.base_factors(
        above * gmpy2.lcm(*(c.denominator for c in coefficients), 1)
    ):
        counts = (
            (gmpy2.remove(c.numerator, prime)[1] - gmpy2.remove(c.denominator, prime)[1]) // k
            for k, c in enumerate(coefficients, 1)
            if c
        )
        ratio *= mpq(prime) ** min(counts)
    # A base that could not be split may have left some of its primes below.
    ratio /= gmpy2.lcm(*((c / ratio**k).denominator for k, c in enumerate(coefficients, 1)), 1)
    whole = tuple((c / ratio**k).numerator for k, c in enumerate(coefficients, 1))
    first = [c / ratio**k for k, c in enumerate(start)]
    below = gmpy2.lcm(*(c.denominator for c in first), 1)
    scale = exact.divide(exact.power(as_value(ratio), n), below)
    return whole, tuple((c * below).numerator for c in first), scale


def _held(coefficients: Fractions, start: Fractions, n: Value) -> Value | None:
    whole, first, scale = over_integers(coefficients, start, n)
    found = exact.dominated_term(whole, first, n)
    return None if found is None else exact.multiply(scale, found)


def value_of_part(coefficients: Fractions, start: Fractions, n: Value) -> Value | None:
    if len(coefficients) == 1:
        return exact.multiply(as_value(start[0]), exact.power(as_value(coefficients[0]), n))
    whole, first, scale = over_integers(coefficients, start, n)
    found = _of_integers(whole, first, n)
    return None if found is None else exact.multiply(scale, found)


def _of_integers(coefficients: Numbers, start: Numbers, n: Value) -> Value | None:
    if coefficients == _GOLDEN:
        before, at = (SEQUENCES["fibonacci"].at_integers(k) for k in (ring.subtract(n, MPZ_1), n))
        return exact.add(ring.multiply(start[0], before), ring.multiply(start[1], at))
    if (lower := _of_a_root(coefficients)) is not None:
        return _by_a_root(coefficients, start, n, *lower)
    if (found := exact.dominated_term(coefficients, start, n)) is not None:
        return found
    if (stride := _stride(coefficients)) is not None:
        quotient, rest = exact.quotient_and_remainder(n, mpz(stride))
        values = linear.terms(coefficients, start, 2 * stride * len(start))[
            int(exact.as_integer(rest)) :: stride
        ]
        shorter = least_recurrence([mpq(c) for c in values])
        if exact.is_mpz(quotient) and quotient < len(values):
            return values[quotient]
        return _value(shorter, tuple(map(mpq, values[: len(shorter)])), quotient)
    bits = len(start) * sum(map(abs, coefficients)).bit_length()
    is_writable = exact.is_mpz(n) and n * bits <= _WRITTEN_BITS
    return budget.shortcut(exact.written_term, coefficients, start, n) if is_writable else None


@functools.lru_cache(maxsize=256)
def _of_a_root(coefficients: Numbers) -> tuple[Numbers, int, int] | None:
    """Return a recurrence whose roots, raised to a k and perhaps negated, are these; k; the sign.

    So the terms of ``x**2 - 3*x + 1`` come out as Fibonacci numbers, and meet their relations.
    """
    d, bits = len(coefficients), sum(map(abs, coefficients)).bit_length()
    f = polynomial(coefficients)
    if d == 2 and abs(coefficients[1]) == 1:  # the trace of phi**k is the k-th Lucas number
        k = round(math.log(max(int(abs(coefficients[0])), 1)) / math.log((1 + 5**0.5) / 2))
        if k > 7 and (abs(coefficients[0]), coefficients[1]) == (gmpy2.lucas(k), -((-1) ** k)):
            return (MPZ_1, MPZ_1), k, gmpy2.sign(coefficients[0])
    for k, sign in itertools.product((1, 2, 3, 5, 7), (1, -1)) if d <= 3 else ():
        if k > 2 * bits or (k, sign) == (1, 1) or not gmpy2.iroot(abs(coefficients[-1]), k)[1]:
            continue
        for factor, _ in _factors(f.compose(X, sign * X**k)):
            lower = tuple(c.numerator for c in coefficients_of(factor))
            if factor.degree() == d and exact.has_positive_dominant_root(lower):
                return lower, k, sign
    return None


def _by_a_root(
    coefficients: Numbers, start: Numbers, n: Value, lower: Numbers, k: int, sign: int
) -> Value | None:
    """Find the sequence of the lower recurrence whose every k-th term is this one's, up to sign."""
    d = len(start)
    rows = [[*linear.power_of_x(lower, mpz(k * i)), sign**i * start[i]] for i in range(d)]
    found = value_of_part(tuple(map(mpq, lower)), _solved(rows), ring.multiply(mpz(k), n))
    return None if found is None else exact.multiply(found, exact.power(mpz(sign), n))


@functools.lru_cache(maxsize=256)
def _stride(coefficients: Numbers) -> int | None:
    """Return a k for which the k-th powers of two roots seem to be equal.

    This is found modulo a prime. A wrong guess would only fail to shorten the recurrence.
    """
    d, field = len(coefficients), linear.Quotient(coefficients, linear.PROBE)
    x = field.power(None, MPZ_1)
    raised = x
    for k in range(2, _ORDER_PER_DEGREE * d + 1):
        budget.spend(field.steps)
        raised = field.multiply(raised, x)
        if not any(raised[1:]) or (d <= _MAX_DEGENERATE and not _generates(raised, field)):
            return k
    return None


def _generates(element: list[mpz], field: linear.Quotient) -> bool:
    """Whether the first d powers of an element are independent, by Gaussian elimination."""
    prime = field.modulus
    rows: list[tuple[int, list[mpz]]] = []
    power = field.power(None, MPZ_0)
    budget.spend(field.degree * (field.steps + field.degree**2 / 4))
    for _ in range(field.degree):
        row = power
        for place, other in rows:
            row = [
                (a * other[place] - b * row[place]) % prime for a, b in zip(row, other, strict=True)
            ]
        if not any(row):
            return False
        rows.append((next(place for place, c in enumerate(row) if c), row))
        power = field.multiply(power, element)
    return True
