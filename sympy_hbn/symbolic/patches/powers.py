"""Powers of ordinary numbers that are giants, and powers with a giant exponent."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar, copy_context
from typing import Any

from sympy import E, Expr, Pow, Rational, exp
from sympy.core.parameters import global_parameters

from ...core import formatting
from .. import constructors, promotion
from ..giant import exact_power, has_giant, is_giant, value_of
from .mechanism import Original, patch

_LOW_EXPONENT = 16  # such a power of a real that SymPy can evaluate is one too


def is_huge_power(base: Rational, exponent: Rational) -> bool:
    """Whether the power may be longer than a plain number. It never overlooks one that is."""
    count, bits = abs(exponent.p), (max(abs(base.p), base.q) - 1).bit_length()
    return bool(count > exponent.q and bits * count > formatting.PLAIN_BITS * exponent.q)


def evaluated(factor: Expr) -> Expr:
    """`Mul.flatten` takes a held power of numbers for a Number, so it must not meet a huge one."""
    if factor.is_Pow and factor.base.is_Rational and factor.exp.is_Integer:
        return Pow(*factor.args)
    return factor


def _makes_giant(base: object, exponent: object) -> bool:
    if not (isinstance(base, Rational) and isinstance(exponent, Rational)):
        return is_giant(exponent)
    return is_huge_power(base, exponent) and promotion.promotes()


@patch("Integer._eval_power", "Rational._eval_power", on="self expt", when_all=_makes_giant)
def rational_power(original: Original, base: Rational, exponent: Expr) -> Any:
    a, e = value_of(base), value_of(exponent)
    assert a is not None and e is not None
    return exact_power(a, e)


@patch(
    "sympy.core.numbers:NegativeOne._eval_power",
    "sympy.core.numbers:ImaginaryUnit._eval_power",
    on="expt",
    when=is_giant,
)
def unit_power(original: Original, base: Expr, exponent: Expr) -> Any:
    """A power of -1 or of I."""
    if (rest := exponent % 4).is_Rational:
        return base**rest
    return original(base, exponent)


_constructing: ContextVar[bool] = ContextVar("constructing a real power", default=False)


def _constructed(constructor: Callable[..., Expr], *args: Any) -> Expr:
    """Our constructors end by calling SymPy's, which must then not come back to them."""
    context = copy_context()
    context.run(_constructing.set, True)
    return context.run(constructor, *args)


def _is_promoted_real(a: object) -> bool:
    if not (promotion.is_on() and global_parameters.evaluate and isinstance(a, Expr)):
        return False
    return bool(a.is_number) and not (a.is_Integer and abs(a.p) <= _LOW_EXPONENT)


@patch("Pow.__new__", on="e", when=_is_promoted_real)
def real_power(original: Original, cls: type, base: Any, exponent: Expr, evaluate: Any) -> Any:
    """A real power that SymPy could not evaluate becomes a `RealTower`."""
    is_constant = isinstance(base, Expr) and base.is_number and cls is Pow
    if _constructing.get() or evaluate is False or not is_constant:
        return original(cls, base, exponent, evaluate)
    found = _constructed(constructors.sized_power, base, exponent)
    return found if has_giant(found) else original(cls, base, exponent, evaluate)


def _has_promoted_real(arguments: Any) -> bool:
    return promotion.is_on() and type(arguments) is tuple and any(map(_is_promoted_real, arguments))


@patch("sympy.core.function:Application.__new__", on="args", when=_has_promoted_real)
def real_function(original: Original, cls: type, *args: Any, **options: Any) -> Any:
    is_left = len(args) != 1 or (args[0].is_integer and cls is not exp)  # as for `factorial`
    if is_left or _constructing.get() or options.get("evaluate") is False:
        return original(cls, *args, **options)
    if cls is exp:
        found = _constructed(constructors.sized_power, E, *args)
    else:
        found = _constructed(constructors.apply, cls, *args)
    return found if has_giant(found) else original(cls, *args, **options)


def _has_giant_exponent(power: object) -> bool:
    return isinstance(power, Pow) and is_giant(power.exp)


@patch(
    "Pow._eval_is_polynomial",
    "Pow._eval_is_rational_function",
    "Pow._eval_is_algebraic_expr",
    "Pow._eval_is_meromorphic",
    on="self",
    when=_has_giant_exponent,
)
def power_property(original: Original, power: Pow, *rest: Any) -> Any:
    """Give None where SymPy would wrongly deny that a power is a polynomial or the like.

    True would send its callers on to build a `Poly` of giant degree.
    """
    found = original(power, *rest)
    may_hold = power.exp.is_integer is not False or original.__name__ == "_eval_is_algebraic_expr"
    return None if found is False and may_hold else found
