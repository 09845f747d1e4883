"""Expressions are factored and rewritten with a giant as a number, not as a generator."""

from __future__ import annotations

from typing import Any

from sympy import Expr, I, Mul, Poly, S, sympify
from sympy.utilities.iterables import sift

from .. import promotion
from ..giant import Giant, has_giant, is_giant, value_of
from ..polys import unproved_factors
from ..polys.domains import QQ_HBN, has_our_domain, is_ours
from .mechanism import Original, patch


@patch("sympy.polys.polytools:_symbolic_factor_list", on="expr")
def symbolic_factors(original: Original, expr: Any, opt: Any, method: str) -> Any:
    """A giant factor of a product belongs to the coefficient."""
    if not isinstance(expr, Expr):
        return original(expr, opt, method)
    outside, rest = sift(
        Mul.make_args(expr), lambda f: bool(f.is_number and f.is_algebraic and has_giant(f)), True
    )
    inside, factors = original(Mul._from_args(rest), opt, method)
    return Mul(*outside, inside), factors


def _has_our_factor(factors: Any) -> bool:
    return type(factors) is list and any(type(p) is tuple and has_our_domain(p[0]) for p in factors)


@patch("sympy.polys.polytools:_sorted_factors", on="factors", when=_has_our_factor)
def sorted_factors(original: Original, factors: list[tuple[Poly, Any]], method: str) -> Any:
    """SymPy sorts by the name of the domain too, which would put the ordinary factors apart."""
    alike = [(f.set_domain(QQ_HBN) if _is_numerical(f) else f, count) for f, count in factors]
    return [factors[alike.index(pair)] for pair in original(alike, method)]


def _is_numerical(f: Poly) -> bool:
    return bool(is_ours(f.rep.dom) or f.rep.dom.is_ZZ or f.rep.dom.is_QQ)


@patch("degree", on="f", when=is_giant)
def degree(original: Original, f: Any, gen: Any) -> Any:
    return S.Zero


@patch("cancel", on="f")
def cancel(original: Original, f: Any, *gens: Any, **options: Any) -> Any:
    """A Gaussian rational comes out as ``a + b*I``. EX relies on that to recognise zero."""
    if isinstance(f, Expr) and f.is_number and f.has(I):
        numer, denom = (side.expand() for side in f.as_numer_denom())
        if all(value_of(part) is not None for s in (numer, denom) for part in s.as_real_imag()):
            mirror = denom.conjugate()
            return ((numer * mirror).expand() / (denom * mirror).expand()).expand()
    return rewriting(original, f, *gens, **options)


@patch("sympy.polys.numberfields.minpoly:_minpoly_compose", on="ex")
def minimal_polynomial(original: Original, ex: Any, x: Any, dom: Any) -> Any:
    """SymPy's own would call a giant not algebraic."""
    if not isinstance(sympify(ex), Giant):
        raise NotImplementedError(
            "the minimal polynomial of an irrational number with a giant in it"
        )
    numer, denom = ex.as_numer_denom()
    return denom * x - numer


@patch("factor", "terms_gcd", "ratsimp", "sympy.solvers.solvers:unrad", also=promotion.is_on)
def rewriting(original: Original, *args: Any, **options: Any) -> Any:
    """Run a function that only rewrites, and so may use factors not proved to be irreducible."""
    with unproved_factors.lenient():
        return original(*args, **options)
