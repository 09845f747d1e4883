"""Exact bounds on a real number with giants in it. No giant is ever rounded to a float."""

from __future__ import annotations

import functools
from collections.abc import Iterator

from gmpy2 import mpz
from mpmath import libmp
from sympy import Abs, Expr, ceiling, cos, exp, factorial, floor, log, sin
from sympy.core.evalf import PrecisionExhausted

from ..core import arithmetic as num
from ..core.arithmetic import MPZ_0, MPZ_1
from ..errors import TooLargeError, UndecidedError
from ..exact import order, powers, ring
from ..reals import elementary, spans
from ..reals.spans import Span
from .giant import has_giant, real_value_of

MAX_PRECISION = 2048
_PRECISIONS = (64, 256, MAX_PRECISION)
_ANYWHERE = {exp: elementary.exp, sin: elementary.sin, cos: elementary.cos}


def narrowing(a: Expr, more_bits: int = 0) -> Iterator[Span]:
    """Bounds at rising precision, if the number is real and made of parts that we can bound."""
    for precision in _PRECISIONS:
        try:
            span = _span(a, precision + more_bits)
        except (TooLargeError, UndecidedError):
            return
        if span is not None:
            yield span


def _by_float(a: Expr, precision: int) -> Span | None:
    """Bounds on a real constant that SymPy can evaluate to full accuracy."""
    try:
        found = a.evalf(libmp.prec_to_dps(precision) + 10, strict=True, maxn=2000)
    except PrecisionExhausted:
        return None
    value = real_value_of(found) if found.is_Float else None
    return None if value is None else spans.around(value, num.exp2(mpz(precision)))


@functools.lru_cache(maxsize=256)  # SymPy asks again for each sign and each sort
def _span(a: Expr, precision: int) -> Span | None:
    if (value := real_value_of(a)) is not None:
        return value, value
    if not has_giant(a):
        return _by_float(a, precision) if isinstance(a, Expr) else None
    parts = []
    for part in a.args:
        if (span := _span(part, precision)) is None:
            return None
        parts.append(span)
    if a.is_Add or a.is_Mul:
        return functools.reduce(spans.add if a.is_Add else spans.multiply, parts)
    if a.is_Pow:
        return _power(parts[0], a.exp, parts[1], precision)
    return _function(a, parts[0], precision) if len(parts) == 1 else None


def _power(base: Span, exponent: Expr, bounds: Span, precision: int) -> Span | None:
    if exponent.is_Integer and (found := elementary.whole_power(base, int(exponent))):
        return found
    if order.sign(base[0]) <= 0:
        return None
    if exponent.is_Rational:
        return elementary.root(base, exponent.p, exponent.q, precision)
    return elementary.power(base, bounds, precision)


def _function(a: Expr, x: Span, precision: int) -> Span | None:
    """Bounds on a function of one argument, from bounds on that."""
    low, high = x
    if a.func in _ANYWHERE:
        return _ANYWHERE[a.func](x, precision)
    if a.func in (floor, ceiling):
        return (
            (ring.subtract(low, MPZ_1), high) if a.func is floor else (low, ring.add(high, MPZ_1))
        )
    if a.func is Abs:
        return (MPZ_0, ring.subtract(high, low)) if order.sign(low) != order.sign(high) else None
    if order.sign(low) <= 0:
        return None
    if a.func is log:
        return elementary.log(x, precision)
    if a.func is factorial and low is high and a.args[0].is_integer:
        return powers.power(num.MPZ_2, ring.subtract(low, MPZ_1)), powers.power(low, low)
    return None
