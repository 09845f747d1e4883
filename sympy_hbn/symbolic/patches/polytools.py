"""The functions on expressions that must know a giant for a numerical coefficient."""

from __future__ import annotations

from typing import Any

from sympy import Add, Expr, I, Mul, Poly, Pow, S, apart, sympify
from sympy.core.mul import _keep_coeff
from sympy.utilities.iterables import sift

from ...errors import UndecidedError
from ...exact.number import Exact
from ..giant import Giant, has_giant, to_sympy, value_of
from ..polys import contents, unproved_factors
from ..polys.domains import QQ_HBN, is_ours
from .construct_domain import has_giant_degree, holds_giant
from .mechanism import Original


def _has_giant_factor(a: Expr) -> bool:
    return type(a) is Giant or (isinstance(a, Mul) and Giant in map(type, a.args))


def _split_number(a: Expr) -> tuple[Expr, list[Expr]]:
    """The exact coefficient, and the other factors as they stand."""
    factors = Mul.make_args(a)
    numbers = [f for f in factors if f.is_Rational or type(f) is Giant]
    return Mul(*numbers), [f for f in factors if not (f.is_Rational or type(f) is Giant)]


def keep_coeff(
    original: Original, coeff: Expr, factors: Expr, clear: bool = True, sign: bool = False
) -> Any:
    """A product in which a giant does not distribute over a sum."""
    if not (_has_giant_factor(coeff) or _has_giant_factor(factors)):
        return original(coeff, factors, clear, sign)
    (first, inexact), (second, rest) = _split_number(coeff), _split_number(factors)
    if inexact or len(rest) != 1 or not rest[0].is_Add:
        return coeff * factors
    total = first * second
    if not isinstance(total, Giant):
        return original(total, rest[0], clear, sign)
    return Mul._from_args([S.NegativeOne] * bool(total.is_negative) + [abs(total), *rest])


def gcd_terms(
    original: Original,
    terms: Any,
    isprimitive: bool = False,
    clear: bool = True,
    fraction: bool = True,
) -> Any:
    """The giants' share of the content comes out of a sum first."""
    parts = terms.args if isinstance(terms, Add) else terms if type(terms) is list else ()
    if not any(isinstance(term, Expr) and _has_giant_factor(term) for term in parts):
        return original(terms, isprimitive, clear, fraction)
    pairs = [_split_number(sympify(term)) for term in parts]
    values = [Exact(c) for c, _ in pairs]
    content = contents.evident_content(values, binary=True)
    if not clear and any(contents.is_integer(a / content.numerator) for a in values):
        content = Exact(content.numerator)
    common = to_sympy(content._value)
    rest = original([Mul(c / common, *others) for c, others in pairs], False, clear, fraction)
    return _keep_coeff(common, rest, clear)


def symbolic_factors(original: Original, expr: Any, opt: Any, method: str) -> Any:
    """A giant factor of a product belongs to the coefficient."""
    if not (isinstance(expr, Expr) and holds_giant([expr])):
        return original(expr, opt, method)
    outside, rest = sift(
        Mul.make_args(expr), lambda f: bool(f.is_number and f.is_algebraic and has_giant(f)), True
    )
    inside, factors = original(Mul._from_args(rest), opt, method)
    return Mul(*outside, inside), factors


def sorted_factors(original: Original, factors: list[tuple[Poly, Any]], method: str) -> Any:
    """SymPy sorts by the name of the domain too, which would put the ordinary factors apart."""
    if not any(is_ours(f.rep.dom) for f, _ in factors):
        return original(factors, method)
    alike = [(f.set_domain(QQ_HBN) if _is_numerical(f) else f, count) for f, count in factors]
    return [factors[alike.index(pair)] for pair in original(alike, method)]


def _is_numerical(f: Poly) -> bool:
    return bool(is_ours(f.rep.dom) or f.rep.dom.is_ZZ or f.rep.dom.is_QQ)


def degree(original: Original, f: Any, gen: Any = 0) -> Any:
    return S.Zero if type(f) is Giant else original(f, gen)


def cancel(original: Original, f: Any, *gens: Any, **options: Any) -> Any:
    """A Gaussian rational comes out as ``a + b*I``. EX relies on that to recognise zero."""
    if isinstance(f, Expr) and f.is_number and holds_giant([f]) and f.has(I):
        numer, denom = (side.expand() for side in f.as_numer_denom())
        if all(value_of(part) is not None for s in (numer, denom) for part in s.as_real_imag()):
            mirror = denom.conjugate()
            return ((numer * mirror).expand() / (denom * mirror).expand()).expand()
    return unproved_factors.leniently(original, f, *gens, **options)


def solve(original: Original, f: Any, *unknowns: Any, **flags: Any) -> Any:
    """A giant power may pass for a generator, but not one of an unknown: roots would be lost."""
    powers = [p for p in f.atoms(Pow) if has_giant_degree(p)] if holds_giant([f]) else []
    with unproved_factors.lenient(not any(power.has(*unknowns) for power in powers)):
        return original(f, *unknowns, **flags)


def rational_integral(original: Original, f: Any, x: Expr, **flags: Any) -> Any:
    """Fraction by partial fraction: the residues at all the poles together swell too much."""
    whole = f[0].as_expr() / f[1].as_expr() if isinstance(f, tuple) else f
    if not has_giant(whole):
        return original(f, x, **flags)
    with unproved_factors.lenient():
        return Add(*[original(part, x, **flags) for part in Add.make_args(apart(whole, x))])


def diophantine(original: Original, eq: Expr, *rest: Any, **options: Any) -> Any:
    """SymPy would not see a giant coefficient, and so find no solutions."""
    if has_giant(eq):
        raise UndecidedError("diophantine() cannot take a giant; write it out with materialize()")
    return original(eq, *rest, **options)


def minimal_polynomial(original: Original, ex: Any, x: Any, dom: Any) -> Any:
    """SymPy's own would call a giant not algebraic."""
    if not has_giant(ex):
        return original(ex, x, dom)
    if not isinstance(sympify(ex), Giant):
        raise NotImplementedError(
            "the minimal polynomial of an irrational number with a giant in it"
        )
    numer, denom = ex.as_numer_denom()
    return denom * x - numer
