"""Powers of ordinary numbers that are giants, and powers with a giant exponent."""

from __future__ import annotations

from typing import Any

from sympy import Expr, Pow, Rational

from ...core import formatting
from .. import promotion
from ..giant import Giant, exact_power, is_giant, value_of
from .mechanism import Original, patch


def is_huge_power(base: Rational, exponent: Rational) -> bool:
    """Whether the power may be longer than a plain number. It never overlooks one that is."""
    bits = (max(abs(base.p), base.q) - 1).bit_length()
    return bool(bits * abs(exponent.p) > formatting.PLAIN_BITS * exponent.q) and abs(exponent) > 1


def evaluated(factor: Expr) -> Expr:
    """`Mul.flatten` takes a held power of numbers for a Number, so it must not meet a huge one."""
    if factor.is_Pow and factor.base.is_Rational and factor.exp.is_Integer:
        return Pow(*factor.args)
    return factor


@patch(
    "Integer._eval_power", "Rational._eval_power", on="expt", when=is_giant, also=promotion.is_on
)
def rational_power(original: Original, base: Rational, exponent: Expr) -> Any:
    if type(exponent) is Giant or (exponent.is_Rational and is_huge_power(base, exponent)):
        a, e = value_of(base), value_of(exponent)
        assert a is not None and e is not None
        return exact_power(a, e)
    return original(base, exponent)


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
    """Whether a power is a polynomial and the like. A yes would send it on to `Poly`."""
    found = original(power, *rest)
    return None if found is False and power.exp.is_integer is not False else found
