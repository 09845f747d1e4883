"""No function is handed a huge float.

SymPy evaluates a sine, a floor or a power by asking for as many bits as its argument has. And the
float of ``1 + 1/G`` is 1, which is a pole or a zero of many functions. So a giant has a float only
where `evalf` has seen that no such function will get it. Elsewhere exact bounds may give one.
"""

from __future__ import annotations

import contextlib
import functools
import operator
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any

import mpmath
from gmpy2 import mpz
from mpmath import libmp
from sympy import (
    Abs,
    Add,
    Basic,
    Dummy,
    Expr,
    Float,
    Integer,
    Mul,
    S,
    floor,
    log,
)

from ...core import arithmetic as num
from ...core.arithmetic import MPZ_1
from ...errors import TooLargeError, UndecidedError
from ...exact import arithmetic, digits, order, ring
from ...exact.forms import Value
from ...limits import current, exceeded
from ...reals.elementary import is_below, value_of_float
from .. import spans
from ..giant import Giant, has_giant, to_sympy, value_of
from .mechanism import Original, patch

_NEAR_ONE_BITS = 16  # closer to 1 than 2**-this, a float loses too much of the logarithm
_BESIDE_FLOAT_BITS = 1 << 20  # a giant that meets a Float becomes one only up to here
_SLOW_EXPONENT_BITS = 256  # mpmath's time to print a float is cubic in its exponent's length

_floats_allowed: ContextVar[bool] = ContextVar("floats of giants", default=False)


def _is_within(a: Value, bits: int) -> bool:
    size, bound = order.absolute(a), num.exp2(mpz(bits))
    return order.compare(size, bound) < 0 and order.compare(ring.multiply(size, bound), MPZ_1) > 0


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
    return _float(giant, precision) if _floats_allowed.get() else None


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


def _sensitive_parts(a: Basic) -> Iterator[Basic]:
    """The largest parts that would be slow or wrong with a float in place of a giant."""
    if isinstance(a, Giant) or not has_giant(a):
        return
    harmless = isinstance(a, (Add, Mul, Abs)) or (a.is_Pow and not has_giant(a.exp))
    if harmless or (isinstance(a, log) and not _may_be_near_one(a.args[0])):
        for part in a.args:
            yield from _sensitive_parts(part)
    else:
        yield a


def _around_sensitive_parts(action: Callable[[Expr], Any], a: Expr) -> Any:
    held = {part: Dummy(commutative=part.is_commutative) for part in _sensitive_parts(a)}
    if a in held:
        return a
    return action(a.xreplace(held)).xreplace({dummy: part for part, dummy in held.items()})


def _may_be_near_one(a: Expr) -> bool:
    """In absolute value."""
    if not a.is_number:
        return False
    size = a if a.is_positive else Add(*(part**2 for part in a.as_real_imag()))
    span = next(spans.narrowing(size), None)
    if span is None:
        return True
    low, high = (ring.subtract(end, MPZ_1) for end in span)
    return order.sign(low) != order.sign(high) or is_below(low, -_NEAR_ONE_BITS)


def _by_bounds(a: Expr, count: int) -> Expr | None:
    """The float of a real number, if exact bounds agree on that many digits."""
    precision = libmp.dps_to_prec(count)
    try:
        for low, high in spans.narrowing(a, precision):
            sign = order.sign(low)
            if not sign or sign != order.sign(high):
                continue
            if is_below(ring.subtract(arithmetic.divide(high, low), MPZ_1), -precision - 8):
                nearest = to_sympy(low)
                return (
                    _float(nearest, precision) if isinstance(nearest, Giant) else nearest.n(count)
                )
    except (TooLargeError, UndecidedError):
        pass
    return None


@patch("Expr.evalf", on="self subs")
def evalf(original: Original, a: Any, n: int, subs: Any, *rest: Any, **options: Any) -> Any:
    if isinstance(subs, dict):
        giants = {old: new for old, new in subs.items() if has_giant(new)}
        if giants:
            a, subs = a.subs(giants), {k: v for k, v in subs.items() if k not in giants} or None
    if not has_giant(a):
        return original(a, n, subs, *rest, **options)
    if isinstance(subs, dict) and subs:
        return a.subs(subs).evalf(n, None, *rest, **options)
    token = _floats_allowed.set(True)
    try:
        found = _around_sensitive_parts(lambda part: original(part, n, subs, *rest, **options), a)
    finally:
        _floats_allowed.reset(token)
    failed = has_giant(found) or (found.is_Float and found._prec == 1)
    bounded = _by_bounds(a, 15 if n is None else n) if failed and a.is_number else None
    return found if bounded is None else bounded


@patch("nfloat", on="expr")
def floats_throughout(original: Original, expr: Any, *rest: Any, **options: Any) -> Any:
    """`nfloat` goes into the arguments of functions, where `evalf` does not."""
    if not isinstance(expr, Expr) or expr.is_number:
        return original(expr, *rest, **options)
    return _around_sensitive_parts(lambda part: original(part, *rest, **options), expr)


@patch("sympy.core.evalf:get_integer_part", on="expr")
def integer_part(original: Original, expr: Expr, *rest: Any, **options: Any) -> Any:
    """`floor` has tried exact bounds by now, and must not fall back on a float."""
    raise NotImplementedError


@patch("Expr.__complex__")
def as_complex(original: Callable[[Expr], complex], a: Expr) -> complex:
    """Printers sort terms by `complex`, and expect a TypeError where there is no float."""
    if has_giant(a.evalf()):
        raise TypeError("a function of a giant has no floating-point value")
    return original(a)


def _has_long_exponent(parts: Any) -> bool:
    exponent = parts[2] if type(parts) is tuple and len(parts) == 4 else None
    return isinstance(exponent, (int, mpz)) and exponent.bit_length() > _SLOW_EXPONENT_BITS


@patch("mpmath.libmp.libmpf:to_digits_exp", on="s", when=_has_long_exponent)
def decimal_digits(original: Original, parts: Any, count: int, *base: int) -> Any:
    """The sign, leading digits and decimal exponent of an mpmath float, such as ``N(giant)``.

    Nothing shows whether the float is ours, so what we cannot do is left to mpmath.
    """
    if base in ((), (10,)):  # mpmath 1.4 added the argument
        with contextlib.suppress(TooLargeError, UndecidedError):
            return "-" * parts[0], *digits.scientific(order.absolute(value_of_float(parts)), count)
    return original(parts, count, *base)


def _whole(a: Expr) -> Expr:
    found = floor(a)
    if value_of(found) is None:
        raise exceeded("max_precision", "rounding an irrational number with a giant in it")
    return found


@patch("Expr.round", on="self")
def rounded(original: Original, a: Expr, n: Any) -> Any:
    """`Expr.round` would write out every bit before the point, and guess at a near tie."""
    if not a.is_number:
        return original(a, n)
    if (value := value_of(a)) is not None:
        return to_sympy(value).round(n)
    if a.is_extended_real is False and a.is_finite:
        real, imaginary = a.as_real_imag()
        return real.round(n) + S.ImaginaryUnit * imaginary.round(n)
    scale = Integer(10) ** operator.index(n or 0)
    nearest = _whole(a * scale + S.Half) / scale
    if scale > 1 and nearest.is_Rational:
        return Float(nearest, max(1, len(str(abs(nearest * scale)))))
    return nearest


@patch("Expr.__int__")
def truncated(original: Callable[[Expr], int], a: Expr) -> int:
    if not a.is_number or a.is_extended_real is False:
        return original(a)
    down = _whole(a)
    return int(-_whole(-a) if down.is_negative else down)


@patch("nsimplify", on="expr")
def simplest_number(original: Original, expression: Any, *rest: Any, **options: Any) -> Any:
    """`nsimplify` guesses from floats. A giant is exact already, so it stands aside."""
    if not isinstance(expression, Basic):
        return original(expression, *rest, **options)
    stand_ins = {giant: Dummy() for giant in expression.atoms(Giant)}
    found = original(expression.xreplace(stand_ins), *rest, **options)
    return found.xreplace({dummy: giant for giant, dummy in stand_ins.items()})


Giant._eval_evalf, Giant._mpmath_ = giant_float, as_mpf
