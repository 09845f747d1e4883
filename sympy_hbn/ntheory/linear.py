"""Linear recurrences with integer coefficients, and their remainders at any index.

``s(k) = c[0]*s(k - 1) + ... + c[d - 1]*s(k - d)`` has the characteristic polynomial
``f = x**d - c[0]*x**(d - 1) - ... - c[d - 1]``. If ``x**n`` is ``r[0] + r[1]*x + ...`` modulo f,
then ``s(n)`` is ``r[0]*s(0) + r[1]*s(1) + ...``. A polynomial is the list of its coefficients, from
the constant upwards.

>>> from gmpy2 import mpz
>>> pell = (mpz(2), mpz(1))
>>> power_of_x(pell, mpz(5)), power_of_x(pell, mpz(10**100), mpz(1000))
((mpz(12), mpz(29)), (mpz(665), mpz(272)))
"""

from __future__ import annotations

import functools
import operator
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import gmpy2
from gmpy2 import mpz

from .. import budget
from ..limits import current, exceeded
from .costs import product_steps
from .factoring import expect_divisors, prime_factors

Numbers: TypeAlias = "tuple[mpz, ...]"

PROBE = mpz(2**61 - 1)  # a prime that is unlikely to divide any discriminant


def dot(a: Iterable[Any], b: Iterable[Any]) -> Any:
    return sum(map(operator.mul, a, b))


def terms(coefficients: Sequence[Any], start: Sequence[Any], count: int) -> list[Any]:
    """The first so many terms, one by one."""
    found = list(start)
    while len(found) < count:
        budget.spend(1 + len(coefficients) * product_steps(mpz(found[-1].numerator)) / 2)
        found.append(dot(coefficients, reversed(found)))
    return found[:count]


def earlier(coefficients: Sequence[mpz], start: Sequence[mpz]) -> Numbers | None:
    """The start of the same sequence from one step earlier, or None if that is no integer."""
    before, rest = divmod(start[-1] - dot(coefficients, start[-2::-1]), coefficients[-1])
    return None if rest else (before, *start[:-1])


def product(a: Sequence[mpz], b: Sequence[mpz]) -> list[mpz]:
    """The product of two polynomials, as one product of integers (Kronecker's substitution)."""
    count = len(a) + len(b) - 1
    bits = sum(max(c.bit_length() for c in p) for p in (a, b)) + count.bit_length() + 1
    if bits * count > current().max_bits:
        raise exceeded("max_bits", "writing this recurrence out")
    budget.spend(count + bits * count / 150)
    half = mpz(1) << bits - 1
    x, y = (
        gmpy2.pack([c + half for c in p], bits) - gmpy2.pack([half] * len(p), bits) for p in (a, b)
    )
    return [c - half for c in gmpy2.unpack(x * y + gmpy2.pack([half] * count, bits), bits)]


class Quotient:
    """The polynomials modulo f and a positive modulus."""

    def __init__(self, coefficients: Sequence[mpz], modulus: mpz) -> None:
        self.modulus, self.degree = modulus, len(coefficients)
        self.tail = [c % modulus for c in reversed(coefficients)]  # what ``x**d`` equals
        self.bits = 2 * modulus.bit_length() + self.degree.bit_length() + 1
        self.steps = 6 + self.degree * (1 + 3 * product_steps(modulus)) * (1 + self.degree / 400)
        budget.spend(self.degree**2 * product_steps(modulus) / 4)
        # The power series of the reciprocal of f reversed gives each quotient by one product.
        series = [mpz(1)]
        while len(series) < self.degree:
            series.append(dot(reversed(self.tail), reversed(series)) % modulus)
        self._series = gmpy2.pack(series[::-1], self.bits)
        self._tail = gmpy2.pack(self.tail, self.bits)

    def _unpacked(self, packed: mpz, count: int) -> list[mpz]:
        found = [c % self.modulus for c in gmpy2.unpack(packed, self.bits)[:count]]
        return found + [mpz(0)] * (count - len(found))

    def multiply(self, a: list[mpz], b: list[mpz]) -> list[mpz]:
        d, bits = self.degree, self.bits
        whole = self._unpacked(gmpy2.pack(a, bits) * gmpy2.pack(b, bits), 2 * d)
        quotient = self._unpacked(gmpy2.pack(whole[d:], bits) * self._series >> bits * (d - 1), d)
        low = gmpy2.pack(whole[:d], bits) + gmpy2.pack(quotient, bits) * self._tail
        return self._unpacked(low, d)

    def power(self, base: Sequence[mpz] | None, n: mpz) -> list[mpz]:
        """The power of a polynomial of lower degree than f, or for None of x."""
        budget.spend(n.bit_length() * self.steps * (1 if base is None else 2))
        factor = None if base is None else [c % self.modulus for c in base]
        found = [1 % self.modulus] + [mpz(0)] * (self.degree - 1)
        for bit in bin(n)[2:]:
            found = self.multiply(found, found)
            if bit == "1" and factor is not None:
                found = self.multiply(found, factor)
            elif bit == "1":
                found = [c % self.modulus for c in _times_x(found, self.tail)]
        return found


def _times_x(a: list[mpz], tail: Sequence[mpz]) -> list[mpz]:
    return [low + a[-1] * c for low, c in zip([0, *a], tail, strict=False)]


@functools.lru_cache(maxsize=16)  # the entries of a matrix all ask for the same power
def _modular_power_of_x(coefficients: Numbers, n: mpz, modulus: mpz) -> Numbers:
    return tuple(Quotient(coefficients, modulus).power(None, n))


def power_of_x(coefficients: Numbers, n: mpz, modulus: mpz | None = None) -> Numbers:
    """Return ``x**n`` modulo f, and modulo the modulus if there is one."""
    if modulus is not None:
        return _modular_power_of_x(coefficients, n, modulus)
    d, tail = len(coefficients), coefficients[::-1]
    found = [mpz(1)] + [mpz(0)] * (d - 1)
    for bit in bin(n)[2:]:
        found = product(found, found)
        budget.spend(d * d * (0.1 + found[-1].bit_length() / 20_000))
        while len(found) > d:
            if top := found.pop():
                found[-d:] = [low + top * c for low, c in zip(found[-d:], tail, strict=True)]
        found = _times_x(found, tail) if bit == "1" else found
    return tuple(found)


@budget.metered("the period of this recurrence")
def period(coefficients: Numbers, modulus: mpz) -> mpz:
    """A period of the powers of any polynomial, modulo f and the modulus.

    It holds from the exponent ``d * modulus.bit_length()`` on.
    """
    found = mpz(1)
    for prime, count in prime_factors(modulus).items():
        # A unit of the field of p**j elements has an order that divides p**j - 1. Each further
        # power of the prime, in the modulus or in the multiplicity of a factor, multiplies it by p.
        degrees = _factor_degrees(coefficients, prime)
        spare = 0 if is_squarefree(coefficients, prime) else 1
        while spare and prime**spare < len(coefficients):
            spare += 1
        parts = {prime**j - 1 for k in degrees for j in range(1, k + 1) if not k % j}
        expect_divisors(*sorted(parts), prime)
        found = gmpy2.lcm(found, prime ** (count - 1 + spare), *parts)
    return found


def _characteristic(coefficients: Sequence[mpz], prime: mpz) -> list[mpz]:
    return [-c % prime for c in reversed(coefficients)] + [mpz(1)]


def _divided(a: list[mpz], b: list[mpz], prime: mpz) -> tuple[list[mpz], list[mpz]]:
    """The quotient and the remainder. No polynomial here has a leading zero."""
    a, quotient, inverse = list(a), [], gmpy2.invert(b[-1], prime)
    budget.spend((max(len(a) - len(b), 0) + 1) * (2 + len(b) * product_steps(prime) / 2))
    while len(a) >= len(b):
        quotient.append(top := a[-1] * inverse % prime)
        a[-len(b) :] = [(c - top * e) % prime for c, e in zip(a[-len(b) :], b, strict=True)]
        a.pop()
    return quotient[::-1], _stripped(a)


def _stripped(a: list[mpz]) -> list[mpz]:
    while a and not a[-1]:
        a.pop()
    return a


def _gcd(a: list[mpz], b: list[mpz], prime: mpz) -> list[mpz]:
    while b:
        a, b = b, _divided(a, b, prime)[1]
    return a


def is_squarefree(coefficients: Sequence[mpz], prime: mpz = PROBE) -> bool:
    """Whether f has no repeated root modulo the prime, which proves that it has none at all."""
    f = _characteristic(coefficients, prime)
    slope = _stripped([k * c % prime for k, c in enumerate(f)][1:])
    return len(_gcd(f, slope, prime)) == 1


@functools.lru_cache(maxsize=256)
def _factor_degrees(coefficients: Numbers, prime: mpz) -> frozenset[int]:
    """Those of the irreducible factors of f. The factors of degree j divide ``x**p**j - x``."""
    ring, rest = Quotient(coefficients, prime), _characteristic(coefficients, prime)
    found, raised, j = set(), None, 0
    while 2 * (j + 1) < len(rest):
        raised, j = ring.power(raised, prime), j + 1
        difference = _stripped([(c - (k == 1)) % prime for k, c in enumerate(raised)])
        while len(common := _gcd(rest, difference, prime)) > 1:
            found.add(j)
            rest = _divided(rest, common, prime)[0]
    return frozenset(found | {len(rest) - 1} - {0})
