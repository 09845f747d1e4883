"""Floats of giants, and exact signs where SymPy would trust a float.

SymPy evaluates a sine, a floor or a power by asking for as many bits as its argument has. So a
giant has no float unless it is moderate, or `evalf` has seen that none of those will get it.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from gmpy2 import mpz
from mpmath import libmp
from sympy import Abs, Add, Basic, Expr, Float, Mul, S, log, sympify
from sympy.core.evalf import PrecisionExhausted

from ..bounds import exceeded
from ..core import arithmetic as num
from ..core.arithmetic import ONE, TWO
from ..errors import TooLargeError, UndecidedError
from ..exact import arithmetic, digits, order, powers, reals, ring
from ..exact.forms import Value
from .giant import Giant, has_giant, real_value_of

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


def _constant(factor: Expr, precision: int) -> tuple[Value, Value] | None:
    """Bounds on a real constant that SymPy can evaluate to full accuracy."""
    try:
        found = factor.evalf(libmp.prec_to_dps(precision) + 10, strict=True, maxn=2000)
    except PrecisionExhausted:
        return None
    value = real_value_of(found) if found.is_Float else None
    if value is None:
        return None
    slack = arithmetic.divide(order.absolute(value), num.exp2(mpz(precision)))
    return arithmetic.subtract(value, slack), arithmetic.add(value, slack)


def sign_of(a: Expr) -> int | None:
    """The sign of a sum of exact multiples of real constants, if it can be proved."""
    terms = []
    for term in Add.make_args(a):
        value: Value = ONE
        others = []
        for factor in Mul.make_args(term):
            found = real_value_of(factor)
            if found is None:
                others.append(factor)
            else:
                value = arithmetic.multiply(value, found)
        terms.append((value, Mul(*others)))
    try:
        for precision in (64, 256, 2048):
            bounds = [(ONE, ONE) if c is S.One else _constant(c, precision) for _, c in terms]
            if None in bounds:
                break
            pairs = [(value, span) for (value, _), span in zip(terms, bounds, strict=True) if span]
            if (found_sign := reals.sign_of_combination(pairs)) is not None:
                return found_sign
    except (TooLargeError, UndecidedError):
        pass
    return None


def has_sign(original: Callable[..., Any], a: Expr, positive: bool) -> bool | None:
    if not (a.is_number and has_giant(a)):
        return original(a, positive)  # type: ignore[no-any-return]
    if not a.is_Add:
        found = None if a.is_Mul else _sign_by_float(a)
    elif all(term.is_positive for term in a.args) or all(term.is_negative for term in a.args):
        found = 1 if a.args[0].is_positive else -1
    else:
        found = sign_of(a)
    return None if found is None else found == (1 if positive else -1)


def _sign_by_float(a: Expr) -> int | None:
    bounds = _constant(a, 16)
    return order.sign(bounds[0]) if bounds else None


def is_comparable(original: Callable[..., bool], a: Expr) -> bool:
    if not (a.is_number and has_giant(a)):
        return original(a)
    return bool(a.is_extended_positive or a.is_extended_negative)


def no_float_verdict(original: Callable[..., Any], a: Any, b: Any, *rest: Any) -> Any:
    """Where SymPy compares two numbers by their floats, a giant gets None: ask elsewhere."""
    return None if has_giant(a) or has_giant(_as_sympy(b)) else original(a, b, *rest)


def _as_sympy(a: object) -> object:
    return a._sympy_() if hasattr(type(a), "_sympy_") else a  # type: ignore[attr-defined]


def is_at_least(a: Expr, b: Expr) -> bool | None:
    x, y = real_value_of(a), real_value_of(b)
    return None if x is None or y is None else order.compare(x, y) >= 0
