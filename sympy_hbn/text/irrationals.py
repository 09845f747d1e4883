"""Order and rounding of real constants like ``cos(10^-200)``, by interval arithmetic.

SymPy goes by floats, and takes the floor of that one to be 1. Each function here gives None for
what is not such a constant, and raises `UndecidedError` for one that no precision settles.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import sympy
from mpmath import libmp
from mpmath.ctx_iv import MPIntervalContext
from sympy import Expr, S

from ..errors import UndecidedError
from ..limits import current

_PRECISIONS = (128, 2048, 32768)
_PRECISION_SHARE = 8  # of `max_precision`; a series costs many times what a comparison does
_UNSURE_BITS = 8  # mpmath's functions do not promise to round their last bits outwards
_LARGEST_ARGUMENT = 1 << 16384


class _OutOfReach(Exception):
    """A part is not a real constant, or not one of those that are known here."""


def _asin(c: Any, x: Any) -> Any:
    return 2 * c.atan2(x / (1 + c.sqrt(1 - x**2)), 1)


def _moderate(x: Any) -> Any:
    """Reducing an argument takes as many bits as it has."""
    if abs(x).a > _LARGEST_ARGUMENT:
        raise _OutOfReach
    if not abs(x).b <= 2 * _LARGEST_ARGUMENT:
        raise libmp.ComplexResult
    return x


def _exp(c: Any, x: Any) -> Any:
    return _widened(c, c.exp(_moderate(x)))


def _widened(c: Any, x: Any) -> Any:
    return x * (1 + c.mpf([-1, 1]) / 2 ** (c.prec - _UNSURE_BITS))


_RULES: dict[type, Callable[..., Any]] = {
    type(S.Pi): lambda c: +c.pi,
    type(S.Exp1): lambda c: +c.e,
    sympy.Add: lambda c, *terms: sum(terms),
    sympy.Mul: lambda c, *factors: math.prod(factors),
    sympy.Pow: lambda c, x, y: _exp(c, y * _widened(c, c.ln(x))),
    sympy.Abs: lambda c, x: abs(x),
    sympy.exp: _exp,
    sympy.log: lambda c, x: c.ln(x),
    sympy.sin: lambda c, x: c.sin(_moderate(x)),
    sympy.cos: lambda c, x: c.cos(_moderate(x)),
    sympy.tan: lambda c, x: c.sin(_moderate(x)) / c.cos(x),
    sympy.cot: lambda c, x: c.cos(_moderate(x)) / c.sin(x),
    sympy.sec: lambda c, x: 1 / c.cos(_moderate(x)),
    sympy.csc: lambda c, x: 1 / c.sin(_moderate(x)),
    sympy.asin: _asin,
    sympy.acos: lambda c, x: c.pi / 2 - _widened(c, _asin(c, x)),
    sympy.atan: lambda c, x: c.atan2(x, 1),
    sympy.sinh: lambda c, x: (_exp(c, x) - _exp(c, -x)) / 2,
    sympy.cosh: lambda c, x: (_exp(c, x) + _exp(c, -x)) / 2,
    sympy.tanh: lambda c, x: 1 - 2 / (_exp(c, 2 * x) + 1),
    sympy.coth: lambda c, x: 1 + 2 / (_exp(c, 2 * x) - 1),
    sympy.asinh: lambda c, x: c.ln(x + c.sqrt(x**2 + 1)),
    sympy.acosh: lambda c, x: c.ln(x + c.sqrt(x**2 - 1)),
    sympy.atanh: lambda c, x: c.ln((1 + x) / (1 - x)) / 2,
}


@functools.cache
def _context(precision: int) -> Any:
    context = MPIntervalContext()
    context.prec = precision
    return context


def _enclosure(a: Expr, c: Any) -> Any:
    if a.is_Rational:
        return c.mpf(a.p) / a.q
    if a.is_Pow and a.exp.is_Integer and abs(a.exp.p) < 1 << 64:
        return _enclosure(a.base, c) ** a.exp.p
    if type(a) not in _RULES:
        raise _OutOfReach
    found = _RULES[type(a)](c, *[_enclosure(part, c) for part in a.args])
    if not isinstance(found, c.mpf):
        raise libmp.ComplexResult
    return _widened(c, found)


def _enclosures(a: Expr) -> Iterator[Any]:
    """Ever narrower intervals round `a`. A wide one may stray outside a function's domain."""
    if not all(part.is_Rational or type(part) in _RULES for part in sympy.preorder_traversal(a)):
        raise _OutOfReach
    enclosed = False
    for precision in _PRECISIONS:
        if precision * _PRECISION_SHARE <= current().max_precision or not enclosed:
            try:
                yield _enclosure(a, _context(precision))
                enclosed = True
            except libmp.ComplexResult:
                continue
    if not enclosed:
        raise _OutOfReach


def _is_zero(a: Expr) -> bool:
    if a.is_algebraic:
        return bool(sympy.minimal_polynomial(a).is_Symbol)
    return sympy.simplify(a) is S.Zero


def compare(a: Expr, b: Expr) -> int | None:
    """-1, 0 or 1."""
    if not all(side.is_number and side.is_real is not False for side in (a, b)):
        return None
    difference = a - b
    try:
        for interval in _enclosures(difference):
            if interval.a > 0 or interval.b < 0:
                return 1 if interval.a > 0 else -1
    except _OutOfReach:
        return None
    if _is_zero(difference):
        return 0
    raise UndecidedError("the order of these two numbers could not be proved")


def floor(a: Expr) -> Expr | None:
    low = high = 0
    try:
        for interval in _enclosures(a):
            if abs(interval).a > _LARGEST_ARGUMENT:
                return None
            if abs(interval).b <= 2 * _LARGEST_ARGUMENT:
                low, high = (int(libmp.to_int(end, libmp.round_floor)) for end in interval._mpi_)
                if low == high:
                    return S(low)
    except _OutOfReach:
        return None
    if high - low == 1:
        with suppress(UndecidedError):
            if (verdict := compare(a, S(high))) is not None:
                return S(low if verdict < 0 else high)
    raise UndecidedError("this number is too near an integer to prove which way it rounds")
