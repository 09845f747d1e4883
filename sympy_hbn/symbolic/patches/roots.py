"""Roots of polynomials with giant coefficients are exact, counted, or refused."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable
from typing import Any

from sympy import Expr, Integer, Poly, S, sympify
from sympy.polys import polyroots
from sympy.polys.densearith import dup_exquo_ground, dup_prem
from sympy.polys.densetools import dup_diff, dup_eval
from sympy.polys.polyerrors import GeneratorsNeeded, MultivariatePolynomialError

from ...errors import REFUSALS, UndecidedError
from ...exact.number import Exact
from ..giant import Giant, has_giant
from ..polys import unproved_factors
from ..polys.domains import QQ_HBN, has_giant_or_our_domain, has_our_domain, is_ours
from ..polys.lifting import lifts_for_subresultants, ring_of
from .construct_domain import patch_domains
from .mechanism import Original, patch


def loose_factors(f: Poly) -> list[tuple[Poly, int]]:
    """Factors, perhaps not irreducible, each over the narrowest domain that holds it."""
    with unproved_factors.lenient():
        return [(factor.retract(), count) for factor, count in f.factor_list()[1]]


@patch("sympy.polys.polyroots:preprocess_roots", when=has_our_domain)
def preprocess(original: Original, poly: Poly) -> Any:
    """Taking out the content is only a convenience, so it must not cause a refusal."""
    try:
        return original(poly)
    except REFUSALS:
        return S.One, poly


@patch("roots", on="f")
def roots(original: Original, f: Any, *gens: Any, **options: Any) -> Any:
    """Factor by factor, so that the ordinary ones get the methods that need ZZ."""
    if (kind := options.get("filter")) in ("Z", "Q"):
        also = options.get("predicate") or (lambda root: True)
        options["filter"] = None
        options["predicate"] = lambda root: _is_of_kind(root, kind) and also(root)
    try:
        poly = Poly(f, *gens) if isinstance(f, Expr) else f
    except GeneratorsNeeded:
        poly = None
    with unproved_factors.lenient():
        if not (
            isinstance(poly, Poly)
            and poly.is_univariate
            and poly.gen.is_Symbol
            and is_ours(poly.rep.dom)
        ):
            return original(f, *gens, **options)
        found: dict[Expr, int] = {}
        for factor, count in loose_factors(poly):
            for root, times in original(
                factor, factor.gen, **{**options, "multiple": False}
            ).items():
                found[root] = found.get(root, 0) + count * times
    if options.get("multiple"):
        return [root for root in polyroots.ordered(found) for _ in range(found[root])]
    return found


def _is_of_kind(root: Expr, kind: str) -> bool:
    return bool((root.is_Rational or isinstance(root, Giant)) and (kind == "Q" or root.is_integer))


@patch("Poly.count_roots", when=has_giant_or_our_domain, at_import=True)
def count_roots(original: Original, f: Poly, inf: Any, sup: Any) -> Any:
    """Sturm's sequence for each square-free factor, between bounds that may be giants too."""
    domain = f.rep.dom
    ends = [sympify(end) for end in (inf, sup)]
    if not (is_ours(domain) or ((domain.is_ZZ or domain.is_QQ) and any(map(has_giant, ends)))):
        return original(f, inf, sup)
    if not f.is_univariate or any(end is not None and not end.is_extended_real for end in ends):
        if f.is_univariate:
            raise UndecidedError("roots in a rectangle cannot be counted with giants involved")
        raise MultivariatePolynomialError("only the roots of a univariate polynomial are counted")
    low, high = (
        None if end is None or end is far else QQ_HBN.from_sympy(end)
        for end, far in zip(ends, (S.NegativeInfinity, S.Infinity), strict=True)
    )
    # The factors of a square-free polynomial share no root.
    factors = loose_factors(f.set_domain(QQ_HBN).sqf_part())
    lists = (factor.set_domain(QQ_HBN).rep.to_list() for factor, _ in factors)
    return Integer(sum(_count_between(g, low, high) for g in lists))


def _subresultants(f: list[Any], domain: Any, value: Callable[[Any], Exact]) -> list[list[Exact]]:
    """Positive multiples of Sturm's sequence, or none if a leading coefficient stands for zero."""
    sequence = [f, dup_diff(f, 1, domain)]
    lead = minor = domain.one
    while leading := sequence[-1] and value(sequence[-1][0]):
        a, b = sequence[-2:]
        if len(b) == 1:
            return [[*map(value, g)] for g in sequence]
        b, drop = b if leading > 0 else [-c for c in b], len(a) - len(b)
        sequence.append(dup_exquo_ground(dup_prem(a, b, domain), -lead * minor**drop, domain))
        lead = b[0]
        minor = domain.exquo(lead**drop, minor ** (drop - 1))
    return []


def _sturm(f: list[Exact]) -> list[list[Exact]]:
    """For a square-free polynomial, up to one sign for the whole sequence."""
    for lift in lifts_for_subresultants([ring_of(1).from_list(f)]):
        if found := _subresultants(lift.coefficients(lift.images[0]), lift.symbols, lift.value):
            return found
    return _subresultants(f, QQ_HBN, Exact)


def _count_between(f: list[Exact], low: Exact | None, high: Exact | None) -> int:
    """The roots of a square-free polynomial in a closed interval. None is an infinite end."""
    if low is not None and high is not None and low > high:
        low, high = high, low
    sequence = _sturm(f)

    def variations(end: Exact | None, side: int) -> int:
        far = (g[0] * side ** (len(g) - 1) for g in sequence)
        values = far if end is None else (dup_eval(g, end, QQ_HBN) for g in sequence)
        return sum(a != b for a, b in itertools.pairwise(v > 0 for v in values if v))

    at_low = low is not None and not dup_eval(f, low, QQ_HBN)
    return variations(low, -1) - variations(high, 1) + at_low


def _no_isolation(f: Poly) -> UndecidedError:
    return UndecidedError(
        f"the roots of a factor of degree {f.degree()} with giant coefficients cannot be isolated",
        in_python="roots() gives those that have radicals, and count_roots() counts the real ones",
    )


def _compare(a: Expr, b: Expr) -> int:
    difference = a - b
    if difference.is_positive or difference.is_negative:
        return 1 if difference.is_positive else -1
    if a == b:
        return 0
    raise UndecidedError("two roots with giants in them could not be put in order")


@patch("sympy.polys.polyutils:_nsort", on="roots")
def numerical_order(original: Original, numbers: Any, separated: bool) -> Any:
    """SymPy's order of roots, real ones first, for which it would use two digits of each."""
    if not all(a.is_number for a in numbers):
        return original(numbers, separated)
    key = functools.cmp_to_key(_compare)
    ranked = sorted(numbers, key=lambda a: [*map(key, a.as_real_imag())])
    real = [a for a in ranked if not _compare(a.as_real_imag()[1], S.Zero)]
    others = [a for a in ranked if a not in real]
    return (real, others) if separated else real + others


@patch_domains("CRootOf._get_roots", on="poly")
def sorted_roots(original: Original, cls: Any, method: str, poly: Poly, radicals: bool) -> Any:
    """`real_roots` and `all_roots`. No `CRootOf` can hold a giant, so those need radicals."""
    if not (is_ours(poly.rep.dom) and poly.is_univariate):
        return original(cls, method, poly, radicals)
    real: list[Expr] = []
    others: list[list[Expr]] = []
    for factor, count in loose_factors(poly):
        if not is_ours(factor.rep.dom):
            found = original(cls, method, factor, radicals)
        elif method == "_real_roots" and not factor.count_roots():
            continue
        elif (found := cls._roots_trivial(factor, True)) is None:
            raise _no_isolation(factor)
        kinds = [root.is_real for root in found]
        if None in kinds:
            raise _no_isolation(factor)
        repeated = [root for root in found for _ in range(count)]
        real += [root for root in repeated if root.is_real]
        if method != "_real_roots" and not all(kinds):
            others.append([root for root in repeated if not root.is_real])
    return sorted(real, key=functools.cmp_to_key(_compare)) + [r for group in others for r in group]


@patch("CRootOf.__new__", on="f")
def indexed_root(
    original: Original, cls: Any, f: Any, x: Any, index: Any, *rest: Any, **options: Any
) -> Any:
    """`CRootOf`, for a real root. The order of the others is that of their isolation."""
    poly, position = (Poly(f), x) if index is None else (Poly(f, x), index)
    if not (
        is_ours(poly.rep.dom) and poly.is_univariate and -poly.degree() <= position < poly.degree()
    ):
        return original(cls, f, x, index, *rest, **options)
    real = poly.real_roots()
    if position % poly.degree() < len(real):
        return real[position % poly.degree()]
    if poly.degree() == 2:
        return polyroots.roots_quadratic(poly)[position]
    raise _no_isolation(poly)
