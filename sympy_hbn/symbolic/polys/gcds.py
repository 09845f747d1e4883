"""Greatest common divisors of sparse polynomials over QQ_HBN."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, TypeAlias

from sympy.polys.densearith import dup_exquo_ground, dup_mul_ground, dup_pdiv, dup_sub_mul
from sympy.polys.densebasic import dup_strip
from sympy.polys.rings import PolyElement

from ...exact.number import Exact
from . import contents, modular
from .lifting import integer_cofactors, lifts, lifts_for_subresultants

Cofactors: TypeAlias = "tuple[PolyElement, PolyElement, PolyElement]"


def divided(f: PolyElement, divisor: Exact) -> PolyElement:
    """The quotient by a number of which every coefficient is a whole multiple."""
    return f.new({monomial: contents.whole(c / divisor) for monomial, c in f.items()})


def cofactors(f: PolyElement, g: PolyElement) -> Cofactors:
    """Some gcd of two non-zero polynomials, and their quotients by it."""
    common = f.ring.one
    if modular.are_coprime(f, g):
        return common, f, g
    for lift in lifts([f, g]):
        found, *rest = integer_cofactors(*lift.images)
        if (factor := lift.lowered(found)).is_ground:
            if not lift.count:
                return common, f, g
            continue
        p, q = (
            lift.lowered(image).quo_ground(lift.value(divisor))
            for image, divisor in zip(rest, lift.divisors, strict=True)
        )
        if not lift.count or modular.are_coprime(p, q):
            return factor, p, q
        more, p, q = cofactors(p, q)
        return factor * more, p, q
    # The symbols hide a relation, or the primes were unlucky. A remainder sequence is exact.
    result: Cofactors = f.ring.dmp_ff_prs_gcd(f, g)
    return result


def monic_cofactors(f: PolyElement, g: PolyElement) -> Cofactors:
    """Return the monic gcd and the two cofactors, as SymPy does over QQ."""
    h, p, q = cofactors(f, g)
    return h.monic(), p.mul_ground(h.LC), q.mul_ground(h.LC)


def integral_cofactors(f: PolyElement, g: PolyElement) -> Cofactors:
    """Return the gcd and the two cofactors as over ZZ, where the gcd of the contents counts."""
    h, p, q = cofactors(f, g)
    shared = contents.gcd(map(contents.whole, [*f.values(), *g.values()]))
    scale = contents.content(h.values()) / (shared if h.LC > 0 else -shared)
    return divided(h, scale), divided(p, 1 / scale), divided(q, 1 / scale)


def _extended_subresultants(f: list[Any], g: list[Any], domain: Any) -> list[list[Any]]:
    """s, t and ``s*f + t*g``, which is a gcd but for a constant. No fraction arises."""
    old, new = [[domain.one], [], f], [[], [domain.one], g]
    if len(f) < len(g):
        old, new = new, old
    lead = minor = domain.one
    while True:
        quotient, rest = dup_pdiv(old[2], new[2], domain)
        if not rest:
            return new
        drop, divisor = len(old[2]) - len(new[2]), lead
        lead = new[2][0]
        row = [
            dup_sub_mul(dup_mul_ground(a, lead ** (drop + 1), domain), quotient, b, domain)
            for a, b in zip(old[:2], new[:2], strict=True)
        ]
        old, new = new, [dup_exquo_ground(p, divisor * minor**drop, domain) for p in (*row, rest)]
        minor = domain.exquo(minor * lead**drop, minor**drop)


def extended(f: PolyElement, g: PolyElement) -> list[list[Exact]] | None:
    """Dense s, t and the monic gcd ``h == s*f + t*g``, if an image over ZZ[t] gives them.

    That identity, and that h divides both, survive any numbers that leave h its degree.
    """
    for lift in lifts_for_subresultants([f, g]):
        a, b = map(lift.coefficients, lift.images)
        s, t, h = _extended_subresultants(a, b, lift.symbols)
        if lift.value(h[0]):
            parts = zip((s, t, h), (*lift.divisors, 1), strict=True)
            return [dup_strip([lift.value(c * scale, h[0]) for c in p]) for p, scale in parts]
    return None


def cancelled(f: PolyElement, g: PolyElement, *, binary: bool) -> tuple[PolyElement, PolyElement]:
    """The fraction ``f/g`` with integer coefficients and no common factor but a hidden number."""
    _, p, q = cofactors(f, g)
    numbers: Collection[Exact] = [*p.values(), *q.values()]
    scale = contents.evident_content(numbers, binary=binary) * (1 if q.LC > 0 else -1)
    return divided(p, scale), divided(q, scale)
