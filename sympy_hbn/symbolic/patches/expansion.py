"""A power of a sum that is too high to expand stays, and `coeff` does not take it for expanded."""

from __future__ import annotations

from typing import Any

from sympy import (
    Basic,
    Expr,
    Pow,
    Rational,
    bell,
    bernoulli,
    binomial,
    euler,
    factorial,
    ff,
    fibonacci,
    im,
    re,
    rf,
    sympify,
)
from sympy.functions.special.polynomials import OrthogonalPolynomial

from ...errors import UndecidedError
from .. import promotion
from ..callers import asker
from ..giant import is_giant
from .mechanism import Original, patch

_MAX_EXPANDED = 100_000  # the binomial coefficients of a higher power fill over a gigabyte
_MAX_DERIVATIVES = 16  # that `coeff` takes; those of a product have ever more terms

_POLYNOMIALS = (OrthogonalPolynomial, bell, bernoulli, binomial, euler, ff, fibonacci, rf)


def _is_beyond_expansion(exponent: object) -> bool:
    is_high = isinstance(exponent, Rational) and abs(exponent.p) > _MAX_EXPANDED * exponent.q
    return is_high and promotion.promotes()


def _is_unexpanded(power: object) -> bool:
    """Whether this is a power of a sum that is too high for `expand`."""
    if not (isinstance(power, Pow) and power.base.is_Add):
        return False
    return is_giant(power.exp) or _is_beyond_expansion(power.exp)


@patch("Add._eval_power", on="1", when=_is_beyond_expansion)
def root_of_gaussian(original: Original, base: Expr, exponent: Rational) -> Any:
    """SymPy would multiply ``(3 + 4*I)**(n/2)`` out, as ``(2 + I)**n``."""
    if exponent.q == 2 and base.is_finite:
        return None
    return original(base, exponent)


@patch("Pow._eval_expand_multinomial", on="self", when=_is_unexpanded)
def multinomial(original: Original, power: Pow, **hints: Any) -> Any:
    return power


@patch("Pow.as_real_imag", on="self", when=_is_unexpanded)
def real_and_imaginary(original: Original, power: Pow, *rest: Any, **hints: Any) -> Any:
    if power.exp.is_Integer and not power.base.is_extended_real:
        return re(power, evaluate=False), im(power, evaluate=False)
    return original(power, *rest, **hints)


def _unexpanded_parts(a: Any) -> list[Basic]:
    """The polynomials of giant degree that a sum of products holds as factors."""
    if isinstance(a, _POLYNOMIALS):
        return [a] if any(map(is_giant, a.args)) else []
    if _is_unexpanded(a):
        return [a] if a.exp.is_positive else []
    if isinstance(a, Expr) and (a.is_Add or a.is_Mul):
        return [part for term in a.args for part in _unexpanded_parts(term)]
    return []


@patch("Expr.coeff", on="self", when=_unexpanded_parts)
def coefficient(original: Original, a: Expr, x: Any, n: Any, *rest: Any) -> Any:
    """The true coefficient. SymPy's own calls ask about the terms as they stand."""
    term = sympify(x) ** n if n else sympify(x)
    variable, degree = term.as_base_exp() if n and not term.is_number else (term, n)
    hiding = [part for part in _unexpanded_parts(a) if part != term and _may_hide(part, term)]
    if not hiding or asker()[0].startswith("sympy."):
        return original(a, x, n, *rest)
    if variable.is_Symbol and degree in range(_MAX_DERIVATIVES + 1):
        # Taylor's formula, which holds as the powers are polynomials.
        exponents = {p: p.base for p in a.atoms(Pow) if p.exp.is_integer and p.exp.is_positive}
        if a.xreplace(exponents).is_polynomial(variable):
            return (a.diff(variable, degree).subs(variable, 0) / factorial(degree)).expand()
    raise UndecidedError(f"the coefficient of {term} is inside a power that cannot be expanded")


def _may_hide(part: Basic, term: Expr) -> bool:
    return bool(part.free_symbols & term.free_symbols or (not term.is_Rational and part.has(term)))
