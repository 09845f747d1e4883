"""The functions of integers that a text may call. Each takes and gives exact values."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable

import gmpy2
import sympy
from gmpy2 import mpz
from sympy import Basic, Expr, S

from .. import budget
from ..core.arithmetic import MPZ_0, MPZ_2
from ..core.hbn import HBN, wrap
from ..exact import arrows, digits, expand, order, powers, rounding
from ..exact.forms import Form, Value
from ..limits import current, exceeded
from ..symbolic import questions
from ..symbolic.giant import modular_power, to_sympy
from . import operators
from .operands import Operand, integer, is_exact, ordinary

_TEN = mpz(10)


def of_binary(function: Callable[[HBN], HBN]) -> Callable[[Value], Value]:
    """A function of the core, which needs its argument in binary."""
    role = f"the argument of {function.__name__}"
    return lambda a: function(wrap(expand.binary(integer(a, role))))._value


def folded(function: Callable[[Value, Value], Value]) -> Callable[..., Value | None]:
    """`gcd` or `lcm` of any number of integers. Fractions are left to SymPy."""

    def apply(*values: Value) -> Value | None:
        return functools.reduce(function, values) if all(map(rounding.is_integer, values)) else None

    return apply


def _is_integer(a: Operand) -> bool:
    """Whether this is an integer that SymPy would set out to count up to."""
    return is_exact(a) and bool(to_sympy(a).is_Integer)


def _afford_product(factors: int, bits_each: float, what: str) -> None:
    if factors > current().max_bits or factors * bits_each > current().max_bits:
        raise exceeded("max_bits", f"the length of this {what}")
    budget.spend(factors * bits_each / 80)


def factorial(a: Operand) -> Operand:
    if not _is_integer(a):
        return None
    n = ordinary(a, "n")
    if n < 0:
        raise ValueError("a negative integer has no factorial")
    _afford_product(n, n.bit_length(), "factorial")
    return gmpy2.fac(n)


def binomial(a: Operand, b: Operand) -> Operand:
    if not (_is_integer(a) and _is_integer(b)):
        return None
    n, k = ordinary(a, "n"), ordinary(b, "k")
    sign, n = (1, n) if n >= 0 else (1 - k % 2 * 2, k - n - 1)
    if (k := min(k, n - k)) <= 0:
        return MPZ_0 if k else mpz(sign)
    _afford_product(k, 2 + math.log2(n) - math.log2(k), "binomial coefficient")
    if n.bit_length() <= 32 and k > n >> 4:  # GMP works from a table of primes
        return sign * gmpy2.comb(n, k)
    _afford_product(k, 3 * n.bit_length(), "binomial coefficient")
    return sign * _falling(mpz(n), k) // gmpy2.fac(k)


def _falling(n: mpz, count: int) -> mpz:
    """``n * (n - 1) * ...``, by halves, so that the factors stay balanced."""
    if count <= 32:
        return math.prod(n - index for index in range(count))
    return _falling(n, count // 2) * _falling(n - count // 2, count - count // 2)


def tower(height: Operand, base: Operand = MPZ_2) -> Value:
    return arrows.tower(integer(height, "a tower's height"), integer(base, "the base of a tower"))


def power(base: Value, exponent: Value, modulus: Value | None = None) -> Operand:
    if modulus is None:
        return operators.exact_power(base, exponent)
    return modular_power(*map(to_sympy, (base, exponent, modulus)))


def isqrt(a: Operand) -> Value:
    a = arrows.natural(integer(a, "the argument of isqrt"), "the argument of isqrt")
    root = powers.exact_root(a, MPZ_2) if isinstance(a, Form) else None
    return wrap(expand.binary(a)).isqrt()._value if root is None else root


def bit_length(a: Operand) -> Value:
    a = integer(a, "the argument of bit_length")
    return digits.count(a, MPZ_2) if order.sign(a) else MPZ_0


def digit_count(a: Operand, base: Operand = _TEN) -> Expr:
    value = to_sympy(integer(a, "the argument of digit_count"))
    return questions.digit_count(value, ordinary(base, "the base"))


def some_digits(question: Callable[[Expr, int], str]) -> Callable[..., mpz]:
    def apply(a: Operand, count: Operand = _TEN) -> mpz:
        value = to_sympy(integer(a, f"the argument of {question.__name__}"))
        wanted = ordinary(count, "the number of digits")
        budget.spend(min(max(wanted, 0), 1 << 60))
        return mpz(question(value, wanted))

    return apply


def isprime(a: Operand) -> Basic:
    return S(sympy.isprime(to_sympy(integer(a, "the argument of isprime"))))
