"""A `Poly` as generators, a domain and terms, all of them things that can be stored already.

A domain is a tuple that starts with its name. Terms are a tuple of (exponents, coefficient).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import sympy
from sympy import Expr, Float, Integer, Poly, Rational
from sympy.polys.polyclasses import DMP

from .. import budget
from ..core.hbn import HBN
from ..exact.number import Exact
from ..symbolic.polys.domains import QQ_HBN, ZZ_HBN
from . import value_rows
from .classes import named

Terms = dict[tuple[int, ...], Any]

_STEPS_PER_GENERATOR = 25
_ZEROS_PER_STEP = 64
_NAMED_DOMAINS = {"ZZ_HBN": ZZ_HBN, "QQ_HBN": QQ_HBN} | named(sympy, "ZZ QQ ZZ_I QQ_I EX")


def taken_apart(poly: Poly) -> list[object]:
    domain = _description(poly.domain)
    return [poly.gens, domain, _plain_terms(poly.rep.to_dict().items(), poly.domain)]


def _description(domain: Any) -> tuple[object, ...]:
    if domain.is_FiniteField:
        return "GF", int(domain.mod), bool(domain.sym)
    if domain.is_RealField or domain.is_ComplexField:
        return "RR" if domain.is_RealField else "CC", int(domain.precision)
    if (domain.is_PolynomialRing or domain.is_FractionField) and domain.order == sympy.lex:
        kind = "ring" if domain.is_PolynomialRing else "field"
        if hasattr(domain, kind):
            return kind, _description(domain.domain), tuple(domain.symbols)
    for name, known in _NAMED_DOMAINS.items():
        if type(domain) is type(known):
            return (name,)
    raise TypeError(f"cannot store a Poly over {domain}")


def _plain_terms(terms: Iterable[tuple[Any, Any]], domain: Any) -> tuple[object, ...]:
    return tuple((tuple(map(int, exponents)), _plain(c, domain)) for exponents, c in terms)


def _plain(element: Any, domain: Any) -> object:
    if domain.is_PolynomialRing:
        return _plain_terms(element.items(), domain.domain)
    if domain.is_FractionField:
        return tuple(_plain_terms(p.items(), domain.domain) for p in (element.numer, element.denom))
    if domain.is_GaussianRing or domain.is_GaussianField:
        return domain.dom.to_sympy(element.x), domain.dom.to_sympy(element.y)
    if domain.is_ComplexField:
        return tuple(Float._new(part, domain.precision, zero=False) for part in element._mpc_)
    if domain.is_RealField:
        return Float._new(element._mpf_, domain.precision, zero=False)
    return element if isinstance(element, (HBN, Exact)) else domain.to_sympy(element)


def charge_for_copy(item: object) -> None:
    """A number is held once however often rows refer to it, but converting or hashing reads it."""
    if isinstance(item, Rational):
        budget.spend((item.p.bit_length() + item.q.bit_length()) >> 12)
    elif isinstance(item, (int, Float)):
        budget.spend((item if isinstance(item, int) else item._mpf_[1]).bit_length() >> 12)
    elif isinstance(item, (HBN, Exact)):
        value_rows.charge_for_pass(item._value)


def put_together(parts: Sequence[Any], charge_for_set: Callable[[Sequence[object]], None]) -> Poly:
    def generators(gens: object) -> tuple[Expr, ...]:
        found = tuple(_of_type(Expr, gen) for gen in _of_type(tuple, gens))
        budget.spend(_STEPS_PER_GENERATOR * len(found))
        charge_for_set(found)
        if not found or len(set(found)) < len(found):
            raise ValueError("the generators must be distinct, and there must be some")
        return found

    gens, description, terms = parts
    gens, domain = generators(gens), _domain(description, generators)
    dense = _dense(_terms(terms, domain, len(gens)), domain, len(gens))
    return Poly.new(DMP.new(dense, domain, len(gens) - 1), *gens)


def _of_type(wanted: Any, item: Any) -> Any:
    if not isinstance(item, wanted):
        raise ValueError(f"{type(item).__name__} stands where {wanted.__name__} is needed")
    charge_for_copy(item)
    return item


def _domain(description: Any, generators: Callable[[object], tuple[Expr, ...]]) -> Any:
    match _of_type(tuple, description):
        case ("GF", int(modulus), bool(symmetric)):
            budget.spend(modulus.bit_length() ** 2 >> 8)  # python-flint tests it for primality
            return sympy.GF(modulus, symmetric)
        case ("RR" | "CC" as name, int(precision)) if precision > 0:
            budget.spend(precision >> 6)
            return (sympy.RealField if name == "RR" else sympy.ComplexField)(precision)
        case ("ring" | "field" as name, ground, gens):
            below = _domain(ground, generators)
            return (below.poly_ring if name == "ring" else below.frac_field)(*generators(gens))
        case (str(name),) if name in _NAMED_DOMAINS:
            return _NAMED_DOMAINS[name]
    raise ValueError("there is no such domain")


def _terms(plain: Any, domain: Any, count: int) -> Terms:
    terms = {}
    for term in _of_type(tuple, plain):
        exponents, coefficient = _of_type(tuple, term)
        budget.spend(10 + count)
        if len(_of_type(tuple, exponents)) != count:
            raise ValueError("a term needs one exponent for each generator")
        if not all(type(exponent) is int and 0 <= exponent < 1 << 60 for exponent in exponents):
            raise ValueError("an exponent is out of range")
        terms[exponents] = element = _element(coefficient, domain)
        # Asking EX whether a coefficient is zero could evaluate it.
        if coefficient is sympy.S.Zero if domain.is_EX else not element:
            raise ValueError("a coefficient is zero")
    return terms


def _element(plain: Any, domain: Any) -> Any:
    if domain.is_PolynomialRing:
        return domain.ring.zero.new(_terms(plain, domain.domain, domain.ngens))
    if domain.is_FractionField:
        top, bottom = (_terms(p, domain.domain, domain.ngens) for p in _of_type(tuple, plain))
        if not bottom:
            raise ValueError("a denominator is zero")
        return domain.field.raw_new(*map(domain.field.ring.zero.new, (top, bottom)))
    if domain.is_GaussianRing or domain.is_GaussianField:
        real, imaginary = (_element(part, domain.dom) for part in _of_type(tuple, plain))
        return domain(real, imaginary)
    if domain.is_ComplexField:
        real, imaginary = (_of_type(Float, part) for part in _of_type(tuple, plain))
        return domain.dtype(real, imaginary)
    if domain.is_RealField or domain.is_EX:
        return domain.dtype(_of_type(Expr if domain.is_EX else Float, plain))
    if domain.dtype in (HBN, Exact):
        return _of_type(domain.dtype, plain)
    return domain.from_sympy(_of_type(Rational if domain.is_QQ else Integer, plain))


def _dense(terms: Terms, domain: Any, count: int) -> list[Any]:
    """SymPy's nested lists, highest power first."""
    by_lead: dict[int, Terms] = {}
    for exponents, element in terms.items():
        by_lead.setdefault(exponents[0], {})[exponents[1:]] = element
    length = max(by_lead, default=-1) + 1
    if count == 1:
        budget.spend(length // _ZEROS_PER_STEP)
        dense = [domain.zero] * length
        for exponent, group in by_lead.items():
            dense[-1 - exponent] = group[()]
        return dense
    budget.spend(length + len(terms) * count // 8)
    return [_dense(by_lead.get(e, {}), domain, count - 1) for e in reversed(range(length or 1))]
