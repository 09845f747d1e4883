"""Exact signs and comparisons of numbers with giants in them, where SymPy would trust a float."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from gmpy2 import mpz
from mpmath import libmp
from sympy import Expr, Pow, Rational, log
from sympy.core.evalf import PrecisionExhausted

from ..core import arithmetic as num
from ..core.arithmetic import ONE, TWO
from ..errors import TooLargeError, UndecidedError
from ..exact import digits, order, powers, reals
from ..exact.reals import Span
from .giant import Giant, has_giant, number, real_value_of

_PRECISIONS = (64, 256, 2048)


def _by_float(a: Expr, precision: int) -> Span | None:
    """Bounds on a real constant that SymPy can evaluate to full accuracy."""
    try:
        found = a.evalf(libmp.prec_to_dps(precision) + 10, strict=True, maxn=2000)
    except PrecisionExhausted:
        return None
    value = real_value_of(found) if found.is_Float else None
    return None if value is None else reals.around(value, num.exp2(mpz(precision)))


def _by_scaling(a: Expr, precision: int) -> Span | None:
    """Bounds on a root or the logarithm of a giant, which is moderate but for a power of two."""
    giant = a.args[0] if isinstance(a, (Pow, log)) else None
    if not (isinstance(giant, Giant) and giant.is_positive):
        return None
    twos = number(digits.floor_log(giant._value, TWO))
    if isinstance(a, log):
        # The giant lies between 2**twos and twice that, and 1 is nothing beside such a twos.
        ln2 = _by_float(log(2), precision)
        return ln2 and reals.multiply(ln2, (_exactly(twos)[0], _exactly(twos + 1)[0]))
    if not isinstance(a.exp, Rational):
        return None
    twos -= twos % a.exp.q
    near = _by_float(Pow((giant / 2**twos).evalf(precision), a.exp), precision)
    scale = powers.power(TWO, _exactly(twos * a.exp)[0])
    return near and reals.multiply(near, (scale, scale))


def _exactly(a: Expr) -> Span:
    value = real_value_of(a)
    assert value is not None
    return value, value


def _span(a: Expr, precision: int) -> Span | None:
    """Exact bounds on a real number, if sums and products reach it from numbers with floats."""
    if real_value_of(a) is not None:
        return _exactly(a)
    if not (has_giant(a) and (a.is_Add or a.is_Mul)):
        return _by_float(a, precision) or _by_scaling(a, precision)
    found: Span = (ONE, ONE) if a.is_Mul else (num.NOUGHT, num.NOUGHT)
    for part in a.args:
        span = _span(part, precision)
        if span is None:
            return None
        found = (reals.multiply if a.is_Mul else reals.add)(found, span)
    return found


def sign_of(a: Expr) -> int | None:
    """The sign of a real number, if bounds prove it."""
    try:
        for precision in _PRECISIONS:
            span = _span(a, precision)
            if span is None:
                break
            if order.sign(span[0]) == order.sign(span[1]):
                return order.sign(span[0])
    except (TooLargeError, UndecidedError):
        pass
    return None


def has_sign(original: Callable[..., Any], a: Expr, positive: bool) -> bool | None:
    if not (a.is_number and has_giant(a)):
        return original(a, positive)  # type: ignore[no-any-return]
    if not a.is_Add:
        found = None if a.is_Mul else sign_of(a)
    elif all(term.is_positive for term in a.args) or all(term.is_negative for term in a.args):
        found = 1 if a.args[0].is_positive else -1
    else:
        found = sign_of(a)
    return None if found is None else found == (1 if positive else -1)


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
