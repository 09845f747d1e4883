"""A giant counts as a coefficient."""

from __future__ import annotations

from typing import Any

from sympy import Add, Expr, Mul, S, sympify
from sympy.core.mul import _keep_coeff

from ...exact.number import Exact
from ..giant import Giant, has_giant_factor, to_sympy
from ..polys import contents
from .mechanism import Original, patch


def _split_number(a: Expr) -> tuple[Expr, list[Expr]]:
    """The exact coefficient, and the other factors as they stand."""
    factors = Mul.make_args(a)
    numbers = [f for f in factors if f.is_Rational or type(f) is Giant]
    return Mul(*numbers), [f for f in factors if not (f.is_Rational or type(f) is Giant)]


@patch("sympy.core.mul:_keep_coeff", on="coeff factors", when=has_giant_factor)
def keep_coeff(original: Original, coeff: Expr, factors: Expr, clear: bool, sign: bool) -> Any:
    """A product in which a giant does not distribute over a sum."""
    (first, inexact), (second, rest) = _split_number(coeff), _split_number(factors)
    if inexact or len(rest) != 1 or not rest[0].is_Add:
        return coeff * factors
    total = first * second
    if not isinstance(total, Giant):
        return original(total, rest[0], clear, sign)
    return Mul._from_args([S.NegativeOne] * bool(total.is_negative) + [abs(total), *rest])


def _has_giant_term(terms: object) -> bool:
    parts = terms.args if isinstance(terms, Add) else terms if type(terms) is list else ()
    return any(map(has_giant_factor, parts))


@patch("gcd_terms", on="terms", when=_has_giant_term)
def gcd_terms(
    original: Original, terms: Any, isprimitive: bool, clear: bool, fraction: bool
) -> Any:
    """The giants' share of the content comes out of a sum first."""
    parts = terms.args if isinstance(terms, Add) else terms
    pairs = [_split_number(sympify(term)) for term in parts]
    values = [Exact(c) for c, _ in pairs]
    content = contents.evident_content(values, binary=True)
    if not clear and any(contents.is_integer(a / content.numerator) for a in values):
        content = Exact(content.numerator)
    common = to_sympy(content._value)
    rest = original([Mul(c / common, *others) for c, others in pairs], False, clear, fraction)
    return _keep_coeff(common, rest, clear)


@patch("fraction", on="expr", when=has_giant_factor)
def fraction(original: Original, expression: Any, exact: bool) -> Any:
    factors = Mul.make_args(expression)
    giant = next((f for f in factors if isinstance(f, Giant) and not f.is_integer), None)
    if giant is None:
        return original(expression, exact)
    rest = original(Mul._from_args([f for f in factors if f is not giant]), exact)
    return tuple(
        Mul(*[f for f in (part, *Mul.make_args(other)) if f is not S.One], evaluate=not exact)
        for part, other in zip(giant.as_numer_denom(), rest, strict=True)
    )
