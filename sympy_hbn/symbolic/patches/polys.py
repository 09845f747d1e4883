"""Polynomials reach our algorithms, and `Poly` acts as it does over the integers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sympy import Mul, Poly, cancel
from sympy.polys import densebasic
from sympy.polys.polyutils import _sort_factors
from sympy.polys.rings import PolyElement

from ...errors import UndecidedError
from ...exact.number import Exact, wrap
from ..giant import Giant, is_giant, to_sympy
from ..polys import contents, factoring, gcds, unproved_factors
from ..polys.domains import ALL_INTEGERS, QQ_HBN, ZZ_HBN, ExactDomain, as_exact, is_ours, narrowest
from ..polys.lifting import ring_of
from .construct_domain import patch_domains
from .mechanism import Original, patch


def _sparse(terms: dict[Any, Any], count: int) -> PolyElement:
    return ring_of(count).zero.new({monomial: as_exact(c) for monomial, c in terms.items()})


def _from_dense(f: list[Any], level: int, domain: Any) -> PolyElement:
    return _sparse(densebasic.dmp_to_dict(f, level, domain), level + 1)


def _elements(f: PolyElement, domain: ExactDomain) -> dict[Any, Any]:
    return {monomial: domain.element(c) for monomial, c in f.items()}


def _dense(f: PolyElement, domain: ExactDomain) -> Any:
    return densebasic.dmp_from_dict(_elements(f, domain), f.ring.ngens - 1, domain)


def _univariate(rule: Callable[..., Any]) -> Callable[..., Any]:
    """The rule for a `dup_` function, from that for its `dmp_` twin."""

    def adapted(original: Original, *args: Any) -> Any:
        *polys, domain = args
        return rule(lambda *_: original(*args), *polys, 0, domain)

    adapted.__name__ = rule.__name__
    return adapted


@patch_domains("sympy.polys.densetools:dmp_ground_content", on="K")
def content(original: Original, f: list[Any], u: int, K: Any) -> Any:
    """SymPy stops at a content of one unless the domain is QQ, and goes in an unlucky order."""
    if not is_ours(K):
        return original(f, u, K)
    return K.element(contents.content(_from_dense(f, u, K).values()))


@patch_domains("Poly.trunc", on="f")
def truncated(original: Original, f: Poly, p: Any) -> Any:
    """Remainders of integers lie either side of zero, as they do over ZZ."""
    found = original(f, p)
    if not (is_ours(f.domain) and all(c.is_integer for c in found.coeffs())):
        return found
    return found.termwise(lambda monomial, c: c - p if 2 * c > p else c, domain=found.domain)


@patch_domains("sympy.polys.euclidtools:dmp_inner_gcd", on="K")
def inner_gcd(original: Original, f: list[Any], g: list[Any], u: int, K: Any) -> Any:
    if not is_ours(K) or densebasic.dmp_zero_p(f, u) or densebasic.dmp_zero_p(g, u):
        return original(f, g, u, K)
    method = gcds.monic_cofactors if K.is_Field else gcds.integral_cofactors
    return tuple(_dense(h, K) for h in method(_from_dense(f, u, K), _from_dense(g, u, K)))


@patch_domains("sympy.polys.euclidtools:dup_gcdex", on="K")
def gcdex(original: Original, f: list[Any], g: list[Any], K: Any) -> Any:
    if not (K is QQ_HBN and f and g):
        return original(f, g, K)
    found = gcds.extended(_from_dense(f, 0, K), _from_dense(g, 0, K))
    return tuple(found) if found else original(f, g, K)


@patch_domains("sympy.polys.euclidtools:dup_half_gcdex", on="K")
def half_gcdex(original: Original, f: list[Any], g: list[Any], K: Any) -> Any:
    found = K is QQ_HBN and f and g and gcds.extended(_from_dense(f, 0, K), _from_dense(g, 0, K))
    return tuple(found[::2]) if found else original(f, g, K)


@patch_domains("sympy.polys.euclidtools:dmp_cancel", on="K")
def dense_cancel(original: Original, f: Any, g: Any, u: int, K: Any, include: bool) -> Any:
    if not is_ours(K):
        return original(f, g, u, K, include)
    p, q = _from_dense(f, u, K), _from_dense(g, u, K)
    below, above = (contents.common_denominator(h.values()) for h in (p, q))
    if p and q:
        p, q = gcds.cancelled(p * below, q * above, binary=K == ZZ_HBN)
    else:
        p, q = (h.ring.one if h else h for h in (p, q))
    above, below = contents.parts(above / below)
    if p.LC < 0:
        p, above = -p, -above
    if include:
        return _dense(p * above, K), _dense(q * below, K)
    return K.element(above), K.element(below), _dense(p, K), _dense(q, K)


@patch_domains("sympy.polys.rings:PolyElement.cancel", on="self")
def sparse_cancel(original: Original, f: PolyElement, g: PolyElement) -> Any:
    ring = f.ring
    if not (is_ours(ring.domain) and f and g and ring.ngens):
        return original(f, g)
    pair = gcds.cancelled(
        _sparse(f, ring.ngens), _sparse(g, ring.ngens), binary=ring.domain == ZZ_HBN
    )
    return tuple(f.new(_elements(h, ring.domain)) for h in pair)


def _unproved(f: object) -> UndecidedError:
    return UndecidedError(
        f"no factor of {f} was found, nor a proof that it has none",
        in_python="factor() gives the factors that were found",
    )


@patch_domains("sympy.polys.factortools:dmp_factor_list", on="K0")
def factor_list(original: Original, f: list[Any], u: int, K0: Any) -> Any:
    if K0.is_PolynomialRing and is_ours(K0.dom):
        flat, level = densebasic.dmp_inject(f, u, K0)
        constant, found = factor_list(original, flat, level, K0.dom)
        constant, kept = K0.convert(constant, K0.dom), []
        for factor, count in found:
            factor = densebasic.dmp_eject(factor, level, K0)
            if densebasic.dmp_ground_p(factor, None, u):
                constant *= densebasic.dmp_ground_LC(factor, u, K0) ** count
            else:
                kept.append((factor, count))
        return constant, kept
    if not is_ours(K0):
        return original(f, u, K0)
    constant, factors = factoring.factor_list(_from_dense(f, u, K0), binary=K0 == ZZ_HBN)
    for factor in factors:
        if not (factor.proved or unproved_factors.is_on()):
            raise _unproved(f"a polynomial of degree {max(map(sum, factor.poly))}")
    return K0.element(constant), _sort_factors([(_dense(p, K0), k) for p, k, _ in factors])


patch_domains("sympy.polys.densetools:dup_content", on="K")(_univariate(content))
patch_domains("sympy.polys.euclidtools:dup_inner_gcd", on="K")(_univariate(inner_gcd))
patch_domains("sympy.polys.factortools:dup_factor_list", on="K0")(_univariate(factor_list))


def _ground(f: Poly) -> Any:
    """The domain of a `Poly`'s numbers, if its coefficients are those or polynomials in them."""
    return f.rep.dom.dom if f.rep.dom.is_PolynomialRing else f.rep.dom


def _with_ground(f: Poly, ground: ExactDomain) -> Poly:
    return f.set_domain(f.rep.dom.set_domain(ground) if f.rep.dom.is_PolynomialRing else ground)


def _values(f: Poly) -> list[Exact]:
    return [as_exact(c) for c in (f.inject() if f.rep.dom.is_PolynomialRing else f).rep.coeffs()]


def _settled(result: Any, ground: ExactDomain) -> Any:
    """The result, with each `Poly` back on that ground, or on QQ_HBN if it does not fit there."""
    if isinstance(result, (tuple, list)):
        return type(result)(_settled(item, ground) for item in result)
    if not isinstance(result, Poly):
        return result
    return _with_ground(result, QQ_HBN if ground.is_Field else narrowest(_values(result)))


@patch_domains("Poly.gcd", "Poly.lcm", "Poly.cofactors")
@patch_domains("Poly.primitive", "Poly.sqf_part", "Poly.sqf_list_include", on="f")
def as_over_integers(original: Original, f: Poly, *args: Any, **options: Any) -> Any:
    """A method whose result over ZZ differs from that over QQ by a constant.

    Integer coefficients get the former, even where they or the result's have no binary form.
    """
    polys = [f, *(g for g in args if isinstance(g, Poly))]
    grounds = [*map(_ground, polys)]
    if (
        not any(map(is_ours, grounds))
        or not all(is_ours(ground) or ground.is_ZZ for ground in grounds)
        or ALL_INTEGERS in grounds
    ):
        return original(f, *args, **options)
    ground: ExactDomain = QQ_HBN if QQ_HBN in grounds else ZZ_HBN
    if ground.is_Field:
        values = [c for g in polys if is_ours(_ground(g)) for c in _values(g)]
        if narrowest(values) == ZZ_HBN or not all(map(contents.is_integer, values)):
            return original(f, *args, **options)
    moved = (_with_ground(g, ALL_INTEGERS) if isinstance(g, Poly) else g for g in (f, *args))
    return _settled(original(*moved, **options), ground)


@patch_domains("Poly.sqf_list", on="f")
def poly_sqf_list(original: Original, f: Poly, *args: Any, **options: Any) -> Any:
    """Over polynomials with fractions in them, SymPy loses track of the constant."""
    constant, factors = as_over_integers(original, f, *args, **options)
    if f.rep.dom.is_PolynomialRing and _ground(f) is QQ_HBN:
        constant = cancel(f.LC() / Mul(*[g.LC() ** count for g, count in factors]))
    return constant, factors


@patch("Poly.factor_list")
def poly_factor_list(original: Original, f: Poly) -> Any:
    """SymPy returns a polynomial whole if it cannot factor over its domain."""
    if f.rep.dom.is_EX and not unproved_factors.is_on() and f.total_degree() > 1:
        raise _unproved(f.as_expr())
    return original(f)


@patch_domains("Poly.clear_denoms", on="self")
def clear_denoms(original: Original, f: Poly, convert: bool) -> Any:
    if f.rep.dom != QQ_HBN:
        return original(f, convert)
    common = contents.common_denominator(_values(f))
    terms = {monomial: contents.whole(c * common) for monomial, c in f.rep.to_dict().items()}
    cleared = f.per(f.rep.from_dict(terms, f.rep.lev, QQ_HBN))
    return to_sympy(common._value), _settled(cleared, ZZ_HBN) if convert else cleared


@patch_domains("Poly.is_cyclotomic", "Poly.intervals", "Poly.refine_root", on="f")
def retracted(original: Original, f: Poly, *args: Any, **options: Any) -> Any:
    """A method that knows only ZZ and QQ, which will do if no coefficient is a giant."""
    return original(f.retract() if is_ours(f.rep.dom) else f, *args, **options)


@patch(
    "Poly.eval",
    "Poly.shift",
    "Poly.add_ground",
    "Poly.sub_ground",
    "Poly.mul_ground",
    "Poly.quo_ground",
    "Poly.exquo_ground",
    when=is_giant,
)
def with_number(original: Original, f: Poly, *args: Any, **options: Any) -> Any:
    """A method that takes a number of the domain: a giant first makes the domain hold it."""
    giants = [wrap(a._value) for a in args if type(a) is Giant]
    if f.rep.dom.has_CharacteristicZero:
        f = f.set_domain(f.rep.dom.unify(narrowest(giants)))
    return original(f, *args, **options)
