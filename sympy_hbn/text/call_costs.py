"""Prices, in the meter's steps, for the calls that can spend long inside C.

Each is worked out from the arguments before the function starts, wherever it is called from:
``exp(10^12*log(2))`` and ``expand(2^(x + 10^12))`` both reach an integer power of their own accord.
"""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable
from typing import Any

import sympy
from mpmath import libmp
from sympy.core.evalf import evalf
from sympy.ntheory import multinomial
from sympy.polys import densebasic, densetools

from ..core import arithmetic as num
from ..core import division, divisors, operators
from ..core.arithmetic import Num
from ..exact.forms import is_mpz
from ..limits import current, exceeded
from ..ntheory import periods

Toll = Callable[..., float]

# By the identity of a function's code. Each takes the function's arguments by name.
CALL_COSTS: dict[int, Callable[[Any], float]] = {}
COSTLY_FILES: set[str] = set()

_ENDLESS = 1 << 60  # keeps every estimate within a float
_PRECISION_SHARE = 4  # a series at some precision costs many times what a comparison does


def _on(*functions: Any) -> Callable[[Toll], Toll]:
    """Charge a toll, whose parameters stand for the leading ones of each of these functions."""

    def register(toll: Toll) -> Toll:
        for function in functions:
            code = inspect.unwrap(function).__code__
            CALL_COSTS[id(code)] = _by_name(toll, code.co_varnames[: toll.__code__.co_argcount])
            COSTLY_FILES.add(code.co_filename)
        return toll

    return register


def _by_name(toll: Toll, names: tuple[str, ...]) -> Callable[[Any], float]:
    return lambda arguments: toll(*[arguments[name] for name in names])


def _capped(n: Any) -> int:
    return int(min(abs(n), _ENDLESS))


def _python_product(bits: float) -> float:
    """Python multiplies by Karatsuba's method."""
    return float((min(bits, _ENDLESS) / 700) ** 1.6)


@_on(sympy.Integer.__new__)
def _integer(cls: type, n: object) -> float:
    return _python_product(n.bit_length()) if isinstance(n, int) else 0


@_on(sympy.Rational.__new__)
def _fraction(cls: type, top: object, bottom: object) -> float:
    return _integer(cls, top) + 4 * _integer(cls, bottom)


@_on(sympy.Integer._eval_power, sympy.Rational._eval_power)
def _power(base: Any, exponent: Any) -> float:
    if not exponent.is_Rational:
        return 0
    bits = (max(abs(base.p), base.q) - 1).bit_length()
    steps = _python_product(bits * _capped(exponent.p // exponent.q))
    if exponent.q > 1 and base.is_Integer and exponent.p > 0:
        steps += _python_product(_radicand_bits(abs(base.p), exponent.p, exponent.q))
    return steps


def _radicand_bits(base: int, p: int, q: int) -> int:
    """SymPy gathers the primes of ``base**(p/q)`` under one root, each to a power below q."""
    if min(p, q) < 100 or base.bit_length() > 256:
        return base.bit_length() * _capped(min(p, q))
    counts = {k: count * p % q for k, count in sympy.factorint(base, limit=1 << 15).items()}
    counts = {k: count for k, count in counts.items() if math.gcd(count, q) == 1}
    shared = math.gcd(*counts.values())
    return sum(k.bit_length() * _capped(count // shared) for k, count in counts.items())


@_on(sympy.isprime)
def _primality(n: Any) -> float:
    if not isinstance(n, (int, sympy.Integer)) or math.gcd(int(n), math.factorial(47)) > 1:
        return 0
    return float((int(n).bit_length() / 55) ** 2.5)


@_on(evalf)
def _numerics(expression: object, precision: int) -> float:
    if precision * _PRECISION_SHARE > current().max_precision:
        raise exceeded("max_precision", "the precision that SymPy needs for this formula")
    return float((max(precision, 0) / 150) ** 1.6)


@_on(libmp.mpf_add)
def _float_sum(x: object, y: object, precision: int) -> float:
    return _capped(precision) / 10_000


@_on(libmp.mpf_exp, libmp.mpf_cos_sin, libmp.mpf_cosh_sinh)
def _argument_reduction(x: tuple[int, int, int, int]) -> float:
    return _numerics(x, x[2] + x[3])


@_on(libmp.mpf_pow_int)
def _float_power(x: object, exponent: int) -> float:
    bits = int(exponent).bit_length()
    return float(bits * (bits / 400) ** 1.5)


@_on(sympy.factorial.eval, sympy.gamma.eval)
def _factorial(cls: type, n: Any) -> float:
    count = _capped(n.p // n.q) if n.is_Rational else 0
    return _python_product(count * count.bit_length()) * (1 if n.is_Integer else 20)


@_on(sympy.binomial.eval)
def _binomial(cls: type, n: Any, k: Any) -> float:
    if not (isinstance(n, sympy.Integer) and isinstance(k, sympy.Integer)):
        return 0
    return _python_product(_capped(min(k.p, n.p - k.p) if n.p > 0 else k.p) * n.p.bit_length())


@_on(sympy.Pow._eval_expand_multinomial)
def _power_of_sum(power: Any) -> float:
    """A power of ``a + b*I`` is expanded by squaring plain integers."""
    if not (power.base.is_Add and power.exp.is_Rational and power.base.is_number):
        return 0
    bits = sum((part.p * part.q).bit_length() for part in power.base.atoms(sympy.Rational))
    return 4 * _python_product(bits * _capped(power.exp.p // power.exp.q))


@_on(multinomial.multinomial_coefficients)
def _multinomials(terms: int, exponent: int) -> float:
    """Each coefficient is the start of a term, which will cost far more than this."""
    count = 1.0
    for index in range(1, min(terms - 1, exponent) + 1):
        count = min(count * (_capped(max(terms - 1, exponent)) + index) / index, _ENDLESS)
    return count * (10 + terms + _capped(exponent) / 100)


@_on(multinomial.binomial_coefficients, multinomial.binomial_coefficients_list)
def _binomials(exponent: int) -> float:
    return _multinomials(2, exponent)


@_on(densebasic.dup_from_dict, densebasic.dmp_from_dict)
def _dense_polynomial(terms: dict[tuple[int, ...], object]) -> float:
    return 10 * _capped(max((monomial[0] for monomial in terms if monomial), default=0))


@_on(densetools.dup_eval)
def _horner(coefficients: list[object], point: Any) -> float:
    bits = point.bit_length() if isinstance(point, sympy.ZZ.dtype) else 0
    return len(coefficients) ** 2 * bits * (1 + min(bits, 8000) / 64) / 100_000


# The core allows itself a few seconds of GMP's time, which is more than a whole text has. What it
# refuses anyway is free, because its callers may have another way.


@_on(num.power)
def _core_power(base: Num, exponent: Num) -> float:
    if not (is_mpz(base) and is_mpz(exponent) and base):
        return 0
    bits = _capped(exponent) * num.log2(base >> base.bit_scan1())
    return bits / 80 if bits <= current().max_bits else 0


@_on(divisors.dense_gcd)
def _core_gcd(a: Any, b: Any) -> float:
    bits = min(a.bit_length(), b.bit_length())
    return bits / 4 if num.DENSE_BITS < bits <= current().max_bits // 16 else 0


@_on(division.divide, division.remainder)
def _core_division(a: Num, b: Num) -> float:
    return num.stored_bits(a) * min(num.stored_bits(b) / 100_000, 1) / 50


@_on(operators.isqrt)
def _core_root(a: Num) -> float:
    return num.stored_bits(a) / 80


@_on(periods.large_power)
def _core_residue(base: Any, exponent: Any, modulus: Any) -> float:
    return float(exponent.bit_length() * (modulus.bit_length() / 1500) ** 1.6)
