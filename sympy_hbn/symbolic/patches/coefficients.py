"""A giant counts as a coefficient.

SymPy's own code reads `p` and `q` of what `as_coeff_Mul` and its kin give it, and a giant has
neither. So they give a giant to every caller but SymPy, for which it stays one more factor. Where
that changes an answer, the function that asked has a rule of its own.
"""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from sympy import Add, Dummy, Expr, Mul, S, ordered, sympify
from sympy.core.mul import _keep_coeff
from sympy.utilities.iterables import iterable

from ...exact.number import Exact
from ..callers import is_called_by_sympy
from ..giant import Giant, has_giant, has_giant_factor, is_giant, to_sympy
from ..polys import contents
from .mechanism import Original, patch


def _is_exact(a: Expr) -> bool:
    return a.is_Rational or type(a) is Giant


def _split_number(a: Expr) -> tuple[Expr, list[Expr]]:
    """The exact coefficient, and the other factors as they stand."""
    factors = Mul.make_args(a)
    return Mul(*filter(_is_exact, factors)), [f for f in factors if not _is_exact(f)]


def _has_giant_term(a: Any) -> bool:
    return any(map(has_giant_factor, a._args if type(a) is Add else a if type(a) is list else ()))


def _user_has_coefficient(a: object) -> bool:
    return has_giant_factor(a) and not is_called_by_sympy()


def _user_has_giant(a: object) -> bool:
    return not is_called_by_sympy() and has_giant(a)


def _user_gives_no_symbols(first: Any) -> bool:
    """The first parameter is the tuple of all the arguments, unless SymPy's cache is off."""
    a = first[0] if type(first) is tuple and len(first) == 1 else first
    return isinstance(a, Expr) and Giant in map(type, a._args) and not is_called_by_sympy()


@patch("Mul.as_coeff_Mul", on="self", when=_user_has_coefficient)
def as_coeff_Mul(original: Original, product: Expr, rational: bool = False) -> Any:
    coefficient, rest = _split_number(product)
    if rest and rest[0].is_Number and not rational:
        return original(product, rational)
    return coefficient, Mul._from_args(rest)


@patch("Mul.as_coeff_mul", on="0", when=_user_gives_no_symbols, around_cache=True)
def as_coeff_mul(original: Original, product: Expr, *symbols: Any, **options: Any) -> Any:
    coefficient, rest = _split_number(product)
    if symbols or not is_giant(coefficient) or (rest and rest[0].is_Number):
        return original(product, *symbols, **options)
    return coefficient, tuple(rest)


@patch("Add.as_coeff_Add", on="self", when=_user_has_giant)
def as_coeff_Add(original: Original, total: Expr, *rest: Any, **options: Any) -> Any:
    found = original(total, *rest, **options)
    if found[0] is not S.Zero:
        return found
    constant, terms = _split_constant(total)
    return constant, Add._from_args(terms)


@patch("Add.as_coeff_add", on="0", when=_user_gives_no_symbols, around_cache=True)
def as_coeff_add(original: Original, total: Expr, *symbols: Any) -> Any:
    return original(total, *symbols) if symbols else _split_constant(total)


def _split_constant(a: Expr) -> tuple[Expr, tuple[Expr, ...]]:
    terms = Add.make_args(a)
    return Add(*filter(_is_exact, terms)), tuple(term for term in terms if not _is_exact(term))


@patch("Add.primitive", "Expr.primitive", when=_user_has_giant)
def primitive(original: Original, a: Expr) -> Any:
    return _primitive(a)


def _primitive(a: Expr) -> tuple[Expr, Expr]:
    pairs = [*map(_split_number, Add.make_args(a))]
    content = to_sympy(contents.content([Exact(c) for c, _ in pairs])._value)
    return content, Add(*[_keep_coeff(c / content, Mul._from_args(rest)) for c, rest in pairs])


@patch("Add.as_content_primitive", "Mul.as_content_primitive", on="self", when=_user_has_giant)
def as_content_primitive(original: Original, a: Expr, *rest: Any, **options: Any) -> Any:
    content, found = original(a, *rest, **options)
    pairs = [_primitive(f) if has_giant(f) else (S.One, f) for f in Mul.make_args(found)]
    return Mul(content, *[c for c, _ in pairs]), Mul(*[f for _, f in pairs])


@patch("Expr.as_coefficients_dict", on="self")
def as_coefficients_dict(original: Original, a: Expr, *symbols: Any) -> Any:
    if symbols:
        return original(a, *symbols)
    found: dict[Expr, Any] = defaultdict(int)
    for term in Add.make_args(a):
        coefficient, rest = term.as_coeff_Mul()
        found[rest] += coefficient
    return found


def _has_giant_coefficient(a: object) -> bool:
    return _has_giant_term(a) if type(a) is Add else has_giant_factor(a)


@patch("Expr.coeff", on="self n", when=_has_giant_coefficient)
def coefficient_of(original: Original, a: Expr, x: Any, n: Any, *rest: Any) -> Any:
    if is_giant(n) and n.is_integer:  # SymPy would write it out
        return a.coeff(sympify(x) ** n, 1, *rest)
    if x == 1 and a != 1:  # the terms with no coefficient
        return Add(*[term for term in Add.make_args(a) if term.as_coeff_Mul()[0] is S.One])
    return original(a, x, n, *rest)


@patch("collect", on="expr")
def collected(original: Original, a: Any, patterns: Any, *rest: Any) -> Any:
    """A giant power of a pattern gets a term of its own, as an ordinary power does."""
    patterns = [*map(sympify, patterns if iterable(patterns) else [patterns])]
    if not isinstance(a, Expr):
        return original(a, patterns, *rest)
    powers = {
        factor: Dummy()
        for factor in ordered(f for term in Add.make_args(a) for f in Mul.make_args(term))
        if any(_is_giant_power(factor, pattern) for pattern in patterns)
    }
    found = original(a.xreplace(powers), [*powers.values(), *patterns], *rest)
    back = {dummy: power for power, dummy in powers.items()}
    if isinstance(found, dict):
        return {key.xreplace(back): value.xreplace(back) for key, value in found.items()}
    return found.xreplace(back)


def _is_giant_power(a: Expr, pattern: Expr) -> bool:
    if not (a.is_commutative and isinstance(pattern, Expr)):
        return False
    (base, exponent), (wanted, unit) = a.as_base_exp(), pattern.as_base_exp()
    return bool(base == wanted) and is_giant(exponent / unit)


def _has_modulus_and_giant(a: Expr, modulus: object) -> bool:
    return modulus is not None and has_giant((a, modulus))


@patch("Expr.expand", on="self modulus", when_all=_has_modulus_and_giant)
def expanded_modulo(
    original: Original, a: Expr, deep: bool, modulus: Any, *rest: Any, **hints: Any
) -> Any:
    modulus = sympify(modulus)
    if not (_is_exact(modulus) and modulus.is_integer and modulus.is_positive) or any(
        hints.get(part) for part in ("frac", "numer", "denom")
    ):
        return original(a, deep, modulus, *rest, **hints)
    pairs = map(_split_number, Add.make_args(original(a, deep, None, *rest, **hints)))
    return Add(*[Mul(c % modulus, *others) for c, others in pairs])


@patch("Expr.extract_multiplicatively", on="self", when=_has_giant_coefficient)
def extracted_factor(original: Original, a: Expr, factor: Any) -> Any:
    factor = sympify(factor)
    if a.is_Mul or not _is_exact(factor) or (a.is_Add and factor is S.NegativeOne):
        return original(a, factor)
    if a.is_Add:
        terms = [term.extract_multiplicatively(factor) for term in a.args]
        return None if None in terms else Add(*terms)
    quotient = a / factor
    if not _is_exact(quotient) or (a.is_integer and not quotient.is_integer):
        return None
    return None if a.is_positive and quotient.is_negative else quotient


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
def fraction(original: Original, expression: Any, is_exact: bool) -> Any:
    factors = Mul.make_args(expression)
    giant = next((f for f in factors if isinstance(f, Giant) and not f.is_integer), None)
    if giant is None:
        return original(expression, is_exact)
    rest = original(Mul._from_args([f for f in factors if f is not giant]), is_exact)
    return tuple(
        Mul(*[f for f in (part, *Mul.make_args(other)) if f is not S.One], evaluate=not is_exact)
        for part, other in zip(giant.as_numer_denom(), rest, strict=True)
    )
