"""Prices, in steps, for the functions of SymPy and mpmath that can spend long inside C.

Each is worked out from the arguments before the function starts, wherever it is called from:
``exp(10^12*log(2))`` and ``expand(2^(x + 10^12))`` both reach an integer power of their own accord.
"""

from __future__ import annotations

import inspect
import math
import pkgutil
from collections.abc import Callable
from typing import Any

import gmpy2
import sympy

from ..limits import current, exceeded

Price = Callable[..., float]

# By the identity of a function's code. Each takes the function's arguments by name.
CALL_COSTS: dict[int, Callable[[Any], float]] = {}
COSTLY_FILES: set[str] = set()
# Most of these functions are private, and may move. A test fails if any is listed here.
NOT_FOUND: list[str] = []

_PRECISION_SHARE = 4  # of `max_precision`: a series costs many times what a comparison does
_ENDLESS = 1 << 60  # keeps every estimate within a float


def _price_of(*paths: str) -> Callable[[Price], Price]:
    """Register a price, whose parameters stand for the leading ones of each of these functions."""

    def register(price: Price) -> Price:
        count = price.__code__.co_argcount
        for path in paths:
            try:
                code = inspect.unwrap(pkgutil.resolve_name(path)).__code__
            except (ImportError, AttributeError):
                code = None
            if code is None or code.co_argcount < count:
                NOT_FOUND.append(path)
            else:
                CALL_COSTS[id(code)] = _by_name(price, code.co_varnames[:count])
                COSTLY_FILES.add(code.co_filename)
        return price

    return register


def _by_name(price: Price, names: tuple[str, ...]) -> Callable[[Any], float]:
    return lambda arguments: price(*[arguments[name] for name in names])


def _capped(n: Any) -> int:
    return int(min(abs(n), _ENDLESS))


def _python_product(bits: float) -> float:
    """Python multiplies by Karatsuba's method."""
    return float((min(bits, _ENDLESS) / 1000) ** 1.6)


@_price_of("sympy:Integer.__new__")
def _integer(cls: type, n: object) -> float:
    return _python_product(n.bit_length()) if isinstance(n, int) else 0


@_price_of("sympy:Rational.__new__")
def _fraction(cls: type, numer: object, denom: object) -> float:
    return _integer(cls, numer) + 4 * _integer(cls, denom)


@_price_of("sympy:Integer._eval_power", "sympy:Rational._eval_power")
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
    if min(p, q) < 100 or base.bit_length() > 4096:
        return base.bit_length() * _capped(min(p, q))
    counts = {k: count * p % q for k, count in sympy.factorint(base, limit=1 << 15).items()}
    counts = {k: count for k, count in counts.items() if math.gcd(count, q) == 1}
    shared = math.gcd(*counts.values())
    return sum(k.bit_length() * _capped(count // shared) for k, count in counts.items())


@_price_of("sympy:isprime")
def _primality(n: Any) -> float:
    if not isinstance(n, (int, sympy.Integer)) or math.gcd(int(n), math.factorial(47)) > 1:
        return 0
    return float((int(n).bit_length() / 70) ** 2.5)


@_price_of("sympy:divisors")
def _divisors(n: Any, generator: bool) -> float:
    """The list is filled by a generator, where the guard cannot stop. Small primes make it long."""
    if generator or not isinstance(n, (int, sympy.Integer)) or n == 0:
        return 0
    return _capped(math.prod(gmpy2.remove(int(n), p)[1] + 1 for p in sympy.primerange(1000)))


@_price_of("sympy.core.evalf:evalf")
def _numerics(expression: object, precision: int) -> float:
    if precision * _PRECISION_SHARE > current().max_precision:
        raise exceeded("max_precision", "the precision that SymPy needs for this formula")
    return float((max(precision, 0) / 230) ** 1.6)


@_price_of("mpmath.libmp.libmpf:mpf_add")
def _float_sum(x: object, y: object, precision: int) -> float:
    return _capped(precision) / 20_000


@_price_of(
    "mpmath.libmp.libelefun:mpf_exp",
    "mpmath.libmp.libelefun:mpf_cos_sin",
    "mpmath.libmp.libelefun:mpf_cosh_sinh",
)
def _argument_reduction(x: tuple[int, int, int, int]) -> float:
    return _numerics(x, x[2] + x[3])


@_price_of("mpmath.ctx_mp:MPContext.hypsum")
def _hypergeometric(context: Any, p: int, q: int, kinds: object, parameters: Any, z: Any) -> float:
    """The terms grow while their ratio is above 1, in a loop that makes no calls."""
    sizes = [max(context.mag(context.convert(a)), 0) for a in (z, *parameters)]
    growth = sum(sizes[: p + 1]) - sum(sizes[p + 1 :])
    terms = min(2 ** min(growth, 60), 100 * context.prec) if growth > 0 else 0
    return float(terms * (1 + terms * growth * max(sizes) / 1e7))


@_price_of("mpmath.libmp.libmpf:mpf_pow_int")
def _float_power(x: object, exponent: int) -> float:
    bits = int(exponent).bit_length()
    return float(bits * (bits / 600) ** 1.5)


@_price_of("sympy:factorial.eval", "sympy:gamma.eval")
def _factorial(cls: type, n: Any) -> float:
    count = _capped(n.p // n.q) if n.is_Rational else 0
    return _python_product(count * count.bit_length()) * (1 if n.is_Integer else 20)


@_price_of("sympy:binomial.eval")
def _binomial(cls: type, n: Any, k: Any) -> float:
    if not (isinstance(n, sympy.Integer) and isinstance(k, sympy.Integer)):
        return 0
    return _python_product(_capped(min(k.p, n.p - k.p) if n.p > 0 else k.p) * n.p.bit_length())


@_price_of("sympy:Pow._eval_expand_multinomial")
def _power_of_sum(power: Any) -> float:
    """A power of ``a + b*I`` is expanded by squaring plain integers."""
    if not (power.base.is_Add and power.exp.is_Rational and power.base.is_number):
        return 0
    bits = sum((part.p * part.q).bit_length() for part in power.base.atoms(sympy.Rational))
    return 4 * _python_product(bits * _capped(power.exp.p // power.exp.q))


@_price_of("sympy.ntheory.multinomial:multinomial_coefficients")
def _multinomials(terms: int, exponent: int) -> float:
    """Price a table of multinomials by its entries, each of which becomes a costly term."""
    count = 1.0
    for index in range(1, min(terms - 1, exponent) + 1):
        count = min(count * (_capped(max(terms - 1, exponent)) + index) / index, _ENDLESS)
    return count * (10 + terms + _capped(exponent) / 100) / 2


@_price_of(
    "sympy.ntheory.multinomial:binomial_coefficients",
    "sympy.ntheory.multinomial:binomial_coefficients_list",
)
def _binomials(exponent: int) -> float:
    return _multinomials(2, exponent)


@_price_of("sympy.polys.densebasic:dup_from_dict", "sympy.polys.densebasic:dmp_from_dict")
def _dense_polynomial(terms: dict[tuple[int, ...], object]) -> float:
    return 5 * _capped(max((monomial[0] for monomial in terms if monomial), default=0))


@_price_of("sympy.polys.densetools:dup_eval")
def _horner(coefficients: list[object], point: Any) -> float:
    bits = point.bit_length() if isinstance(point, sympy.ZZ.dtype) else 0
    return len(coefficients) ** 2 * bits * (1 + min(bits, 8000) / 64) / 200_000
