"""Floats of giants.

SymPy evaluates a sine, a floor or a power by asking for as many bits as its argument has. So a
giant has no float unless it is moderate, or `evalf` has seen that none of those will get it.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

import mpmath
from gmpy2 import mpz
from mpmath import libmp
from sympy import Abs, Add, Basic, Expr, Float, Mul, log, sympify

from ..bounds import current, exceeded
from ..core import arithmetic as num
from ..core.arithmetic import ONE, TWO
from ..errors import TooLargeError, UndecidedError
from ..exact import arithmetic, digits, order, powers, ring
from ..exact.forms import Value
from .giant import Giant, has_giant

_MODERATE_BITS = 1 << 12  # no function takes long on a float between 2**-this and 2**this
_BESIDE_FLOAT_BITS = 1 << 20  # a giant that meets a Float becomes one only up to here
_SLOW_EXPONENT_BITS = 256  # mpmath's time to print a float is cubic in its exponent's length

_any_size: ContextVar[bool] = ContextVar("floats of any size", default=False)


def _is_within(a: Value, bits: int) -> bool:
    size, bound = order.absolute(a), num.exp2(mpz(bits))
    return order.compare(size, bound) < 0 and order.compare(ring.multiply(size, bound), ONE) > 0


@functools.lru_cache(maxsize=64)
def _binary_float(giant: Giant, bits: int) -> tuple[mpz, int]:
    mantissa, exponent = digits.binary_float(giant._value, bits)
    return mantissa, int(exponent)


def _float(giant: Giant, precision: int) -> Float | None:
    try:
        mantissa, exponent = _binary_float(giant, precision + 32)
    except (TooLargeError, UndecidedError):
        return None
    rounded = libmp.from_man_exp(int(mantissa), exponent, precision, libmp.round_nearest)
    return Float._new(rounded, precision)


def giant_float(giant: Giant, precision: int) -> Float | None:
    allowed = _any_size.get() or _is_within(giant._value, _MODERATE_BITS)
    return _float(giant, precision) if allowed else None


def as_float_beside(giant: Expr, other: Float) -> Float | None:
    if not isinstance(giant, Giant):
        return giant._evalf(other._prec)
    return _float(giant, other._prec) if _is_within(giant._value, _BESIDE_FLOAT_BITS) else None


def as_mpf(giant: Giant, precision: int, rounding: str) -> Any:
    """For `Float` and mpmath, whose callers may go on to write the number out."""
    found = _float(giant, precision) if _is_within(giant._value, current().max_bits) else None
    if found is None:
        raise exceeded("max_bits", "the size of this giant as a Float", "use N()")
    return mpmath.mp.make_mpf(found._mpf_)


def _takes_any_float(a: Basic) -> bool:
    """Whether every giant lies only under operations that are quick at any size."""
    if isinstance(a, Giant) or not has_giant(a):
        return True
    if a.is_Pow:
        return not has_giant(a.exp) and _takes_any_float(a.base)
    return isinstance(a, (Add, Mul, Abs, log)) and all(map(_takes_any_float, a.args))


def evalf(
    original: Callable[..., Any], a: Any, n: int = 15, subs: Any = None, *rest: Any, **options: Any
) -> Any:
    if isinstance(subs, dict) and isinstance(a, Basic):
        giants = {old: new for old, new in subs.items() if has_giant(sympify(new))}
        if giants:
            a, subs = a.subs(giants), {k: v for k, v in subs.items() if k not in giants} or None
    if not has_giant(a):
        return original(a, n, subs, *rest, **options)
    token = _any_size.set(_takes_any_float(a))
    try:
        return original(a, n, subs, *rest, **options)
    finally:
        _any_size.reset(token)


def as_complex(original: Callable[[Expr], complex], a: Expr) -> complex:
    """Printers sort terms by `complex`, and expect a TypeError where there is no float."""
    if has_giant(a) and has_giant(a.evalf()):
        raise TypeError("a function of a giant has no floating-point value")
    return original(a)


def decimal_digits(original: Callable[..., Any], parts: Any, count: int) -> Any:
    """The sign, leading digits and decimal exponent of an mpmath float."""
    negative, mantissa, exponent, _ = parts
    if int(exponent).bit_length() <= _SLOW_EXPONENT_BITS:
        return original(parts, count)
    size = arithmetic.multiply(mpz(mantissa), powers.power(TWO, mpz(exponent)))
    return "-" * negative, *digits.scientific(size, count)


def rounded(original: Callable[..., Any], a: Expr, *rest: Any) -> Any:
    """`Expr.round`, and through it `int`, would write out every bit before the point."""
    if a.is_number and any(not _is_within(g._value, _MODERATE_BITS) for g in a.atoms(Giant)):
        whole, part = a.as_independent(Giant, as_Add=True)[::-1]
        if isinstance(whole, Giant) and whole.is_integer and not part.is_rational:
            return whole + part.round(*rest) if rest in ((), (None,)) else _no_digits()
        return _no_digits()
    return original(a, *rest)


def _no_digits() -> None:
    raise exceeded("max_precision", "rounding an irrational number with a giant in it")
