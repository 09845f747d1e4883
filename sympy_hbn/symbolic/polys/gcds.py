"""Greatest common divisors of sparse polynomials over QQ_HBN."""

from __future__ import annotations

from collections.abc import Collection
from typing import TypeAlias

from sympy.polys.densebasic import dup_strip
from sympy.polys.euclidtools import dup_gcdex
from sympy.polys.rings import PolyElement

from ...core import work
from ...exact.number import Exact
from . import contents, modular
from .lifting import integer_cofactors, lifts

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
    result: Cofactors = work.within(
        4 * work.full(), "the work of this gcd", f.ring.dmp_ff_prs_gcd, f, g
    )
    return result


def monic_cofactors(f: PolyElement, g: PolyElement) -> Cofactors:
    """As over QQ."""
    h, p, q = cofactors(f, g)
    return h.monic(), p.mul_ground(h.LC), q.mul_ground(h.LC)


def integral_cofactors(f: PolyElement, g: PolyElement) -> Cofactors:
    """As over ZZ: the gcd is primitive, but for the gcd of the contents."""
    h, p, q = cofactors(f, g)
    shared = contents.gcd(map(contents.whole, [*f.values(), *g.values()]))
    scale = contents.content(h.values()) / (shared if h.LC > 0 else -shared)
    return divided(h, scale), divided(p, 1 / scale), divided(q, 1 / scale)


def extended(f: PolyElement, g: PolyElement) -> list[list[Exact]] | None:
    """Dense s, t and the monic gcd ``h == s*f + t*g``, found where fractions stay in lowest terms.

    That identity, and that h divides both, survive any numbers that zero no denominator.
    """
    for lift in lifts([f, g]):
        field = lift.symbols.get_field()
        a, b = (
            [field.new(c) / field.new(divisor) for c in lift.coefficients(image)]
            for image, divisor in zip(lift.images, lift.divisors, strict=True)
        )
        found = dup_gcdex(a, b, field)
        if all(lift.value(c.denom) for part in found for c in part):
            return [dup_strip([lift.value(c.numer, c.denom) for c in part]) for part in found]
    return None


def cancelled(f: PolyElement, g: PolyElement, *, binary: bool) -> tuple[PolyElement, PolyElement]:
    """The fraction ``f/g`` with integer coefficients and no common factor but a hidden number."""
    _, p, q = cofactors(f, g)
    numbers: Collection[Exact] = [*p.values(), *q.values()]
    scale = contents.evident_content(numbers, binary=binary) * (1 if q.LC > 0 else -1)
    return divided(p, scale), divided(q, scale)
