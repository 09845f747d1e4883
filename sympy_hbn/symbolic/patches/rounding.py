"""Floors, logarithms and angles of numbers with a giant in them."""

from __future__ import annotations

from typing import Any

from gmpy2 import mpz
from sympy import Add, Expr, Float, exp, log, pi
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ...core.arithmetic import MPZ_1
from ...errors import TooLargeError, UndecidedError
from ...exact import digits, order, powers, ring, rounding
from ...exact.forms import HeldFactor, Value
from ...reals.elementary import is_below
from .. import spans
from ..giant import Giant, has_giant_factor, to_sympy, value_of
from .mechanism import Original, patch


@patch("sympy.functions.elementary.integers:RoundFunction.eval", on="arg")
def rounded(original: Original, cls: Any, argument: Expr) -> Any:
    """`floor` and `ceiling`: take the whole part out of a giant term first."""
    if (found := _rounded_by_bounds(argument, cls._dir)) is not None:
        return found
    giant = next((t for t in Add.make_args(argument) if isinstance(t, Giant)), None)
    if giant is None or giant.is_integer:
        return original(cls, argument)
    try:
        whole = giant.__floor__() if cls._dir < 0 or giant != argument else giant.__ceil__()
    except (TooLargeError, UndecidedError):
        return None
    if giant == argument:
        return whole
    return whole + cls(argument - whole) if whole else original(cls, argument)


def _rounded_logarithm(a: Expr, direction: int) -> Value | None:
    """Of ``log(giant, base)``, which is a count of digits."""
    above, below = a.as_numer_denom() if a.is_Mul and len(a.args) == 2 else (a, a)
    if not (isinstance(above, log) and isinstance(below, log)):
        return None
    giant, base = above.args[0], below.args[0]
    if not (isinstance(giant, Giant) and giant.is_positive and base.is_Integer and base > 1):
        return None
    whole = digits.floor_log(giant._value, mpz(base.p))
    if direction < 0 or order.compare(powers.power(mpz(base.p), whole), giant._value) == 0:
        return whole
    return ring.add(whole, MPZ_1)


def _rounded_by_bounds(a: Expr, direction: int) -> Expr | None:
    if isinstance(a, Giant) or not a.is_number or a.has(Float):
        return None
    whole = rounding.floor if direction < 0 else rounding.ceiling
    try:
        if (found := _rounded_logarithm(a, direction)) is not None:
            return to_sympy(found)
        for low, high in spans.narrowing(a):
            width = ring.subtract(high, low)
            if not is_below(width, spans.MAX_PRECISION):
                break
            if is_below(width, 0) and order.compare(found := whole(low), whole(high)) == 0:
                return to_sympy(found)
    except (TooLargeError, UndecidedError):
        pass
    return None


def _has_giant_angle(a: Expr) -> bool:
    """Whether this is an exponential whose angle SymPy would have to reduce modulo 2*pi."""
    return isinstance(a, exp) and a.is_number and not a.exp.is_real


@patch("arg.eval", on="arg")
def angle(original: Original, cls: type, argument: Expr) -> Any:
    return None if _has_giant_angle(argument) else original(cls, argument)


@patch("log.eval", on="arg base")
def logarithm(original: Original, cls: Any, argument: Expr, base: Expr | None) -> Any:
    if base is None and _has_giant_angle(argument):
        return None
    if base is None:
        return original(cls, argument, base)
    a, b = value_of(argument), value_of(base)
    if a is not None and b is not None and order.sign(a) > 0 and order.sign(b) > 0:
        try:
            if (found := powers.exact_log(a, b)) is not None:
                return to_sympy(found)
        except (TooLargeError, UndecidedError):
            pass
    return cls(argument) / cls(base)


@patch("log._eval_expand_log", on="self")
def expanded_logarithm(original: Original, function: Any, *rest: Any, **hints: Any) -> Any:
    argument = function.args[0]
    if len(function.args) == 1 and isinstance(argument, Giant) and argument.is_positive:
        found = powers.exponents(argument._value)
        terms = [
            to_sympy(e) * log(to_sympy(b))
            for b, e in found.items()
            if not isinstance(b, HeldFactor)
        ]
        if len(terms) == len(found):
            return Add(*terms)
    return original(function, *rest, **hints)


@patch("sympy.functions.elementary.trigonometric:_pi_coeff", on="arg", when=has_giant_factor)
def multiple_of_pi(original: Original, argument: Expr, cycles: int) -> Any:
    if argument.is_Mul and pi in argument.args and isinstance(turns := argument / pi, Giant):
        try:
            rest = turns % (2 * cycles)
        except (TooLargeError, UndecidedError):
            return None
        return rest if rest.is_Rational else None
    return original(argument, cycles)


@patch("asin.eval", "acos.eval", "atan.eval", "acot.eval", "asec.eval", "acsc.eval", on="arg")
def inverse_of_periodic(original: Original, cls: type, argument: Expr) -> Any:
    """``asin(sin(a))`` and its kin need `a` modulo pi, which a giant does not have."""
    if isinstance(argument, TrigonometricFunction):
        return None
    return original(cls, argument)
