"""Polynomials over QQ_HBN as polynomials over ZZ, with more variables for the giant powers."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sympy import ZZ
from sympy.polys.polyerrors import HeuristicGCDFailed
from sympy.polys.rings import PolyElement, PolyRing

from ... import budget
from ...errors import REFUSALS, TooLargeError
from ...exact.number import Exact, wrap
from . import relations
from .domains import QQ_HBN
from .stand_ins import StandIns

# Short coefficients are quickest, and keep powers as powers. The last writes moderate giants out.
SLACKS = (64, 1 << 12, 1 << 18)

_FEW_TERMS, _MAX_TERMS = 400, 3000  # in a subresultant
_MAX_PACKED_BITS = 1 << 21
_CHEAP_PACKED_BITS = 1 << 17  # for a gcd that would only tidy a result


@functools.lru_cache(maxsize=64)
def ring_of(count: int, domain: Any = QQ_HBN) -> PolyRing:
    return PolyRing([f"x{index}" for index in range(count)], domain)


def integer_cofactors(f: PolyElement, g: PolyElement) -> Any:
    """Return the gcd and the cofactors over ZZ. SymPy's sparse gcd has no fallback of its own."""
    try:
        return f.cofactors(g)
    except HeuristicGCDFailed:
        return f.ring.dmp_inner_gcd(f, g)


def packed_bits(f: PolyElement, first: int = 0) -> int:
    """The length of an integer that holds every coefficient, for the variables from `first` on."""
    bits = int(f.max_norm()).bit_length() + 8
    return bits * math.prod(max(degree, 0) + 1 for degree in f.degrees()[first:])


class Lift:
    """Polynomials of one ring, each as an image over ZZ divided by a number."""

    def __init__(self, polys: Sequence[PolyElement], slack: int, root: int = 1) -> None:
        self.source = polys[0].ring
        self.stand_ins = StandIns([c._value for f in polys for c in f.values()], slack, root)
        self.count = len(self.stand_ins.symbols)
        self.ring = ring_of(self.source.ngens + self.count, ZZ)
        quotients = iter(self.stand_ins.quotients)
        cleared = [self._cleared(zip(f, quotients, strict=False)) for f in polys]
        self.images = [image for image, _ in cleared]
        self.divisors = [self._of_symbols(divisor) for _, divisor in cleared]

    def _of_symbols(self, f: PolyElement) -> PolyElement:
        split = self.source.ngens
        return self.symbols.ring.from_dict({key[split:] or (0,): c for key, c in f.items()})

    def _cleared(self, terms: Iterable[Any]) -> tuple[PolyElement, PolyElement]:
        def times(monomial: tuple[int, ...], coefficient: dict[Any, int]) -> PolyElement:
            return self.ring.from_dict({monomial + key: c for key, c in coefficient.items()})

        image, divisor = self.ring.zero, self.ring.one
        for monomial, (numer, denom) in terms:
            below = times(self.source.zero_monom, denom)
            self._check(below)
            _, spare, missing = integer_cofactors(divisor, below)
            image, divisor = image * missing + times(monomial, numer) * spare, divisor * missing
            self._check(divisor)
        self._check(image)
        return image, divisor

    def _check(self, f: PolyElement) -> None:
        if packed_bits(f, self.source.ngens) > _MAX_PACKED_BITS:
            raise _Unwieldy

    @functools.cached_property
    def symbols(self) -> Any:
        """The domain ZZ[t] of the symbols alone."""
        return ring_of(max(self.count, 1), ZZ).to_domain()

    def coefficients(self, image: PolyElement, length: int = 0) -> list[PolyElement]:
        """Return an image in one variable as a list over `symbols`, from the highest power down."""
        rows: list[dict[Any, int]] = [{} for _ in range(length or image.degree(0) + 1)]
        for (degree, *key), c in image.items():
            rows[-1 - degree][tuple(key) or (0,)] = c
        return [*map(self.symbols.ring.from_dict, rows)]

    def value(self, numer: PolyElement, denom: PolyElement | None = None) -> Exact:
        """The number that an element of `symbols` stands for, or a quotient of two."""
        if denom is None or not numer:
            return wrap(self.stand_ins.value(numer))
        if max(map(packed_bits, (numer, denom))) <= _CHEAP_PACKED_BITS:
            _, numer, denom = integer_cofactors(numer, denom)
        quotient: Exact = self.value(numer) / self.value(denom)
        return quotient

    def minor_terms(self, rows: Sequence[PolyElement], width: int) -> float:
        """About the most terms in a minor of the matrix of these images' coefficients.

        A minor's degree bounds their number, and its expansion gives an estimate.
        """
        degree = sum(max((sum(monomial[1:]) for monomial in f), default=0) for f in rows)
        size = min(len(rows), width, 20)
        longest = sorted((max(len(f) / width, 1) for f in rows), reverse=True)[:size]
        expansion = math.factorial(size) * math.prod(longest)
        return min(math.comb(degree + self.count, degree), expansion)

    def lowered(self, image: PolyElement) -> PolyElement:
        """The polynomial that an image stands for."""
        split = self.source.ngens
        coefficients: dict[tuple[int, ...], dict[tuple[int, ...], int]] = {}
        for monomial, c in image.items():
            coefficients.setdefault(monomial[:split], {})[monomial[split:]] = c
        values = {key: wrap(self.stand_ins.value(c)) for key, c in coefficients.items()}
        return self.source.from_dict(values)


class _Unwieldy(Exception):
    """SymPy's work on this image would not end promptly."""


def _in_common_terms(polys: Sequence[PolyElement]) -> list[Sequence[PolyElement]]:
    """The same polynomials with related held factors in common terms, if there are any."""
    values = [c._value for f in polys for c in f.values()]
    if (found := budget.shortcut(relations.in_common_terms, values, share=1 / 4)) is None:
        return []
    if found is None:
        return []
    numbers = map(wrap, found)
    return [[f.new(dict(zip(f, numbers, strict=False))) for f in polys]]


def lifts(
    polys: Sequence[PolyElement], slacks: Iterable[int] = SLACKS, root: int = 1
) -> Iterator[Lift]:
    """The lifts that are small enough to work with, up to the first that needs no symbol."""
    variants = [*_in_common_terms(polys), polys]
    for slack, variant in itertools.product(slacks, variants):
        try:
            lift = Lift(variant, slack, root)
        except (_Unwieldy, *REFUSALS):
            continue
        yield lift
        if not lift.count:
            return


def lifts_for_subresultants(polys: Sequence[PolyElement]) -> Iterator[Lift]:
    """Lift two polynomials in one variable, or one and its derivative, short subresultants first.

    If they are too long in every lift, they would take longer still as numbers.
    """
    longer = []
    for lift in lifts(polys):
        f, g = lift.images[0], lift.images[-1]
        sylvester = [f] * g.degree() + [g] * f.degree()
        terms = lift.minor_terms(sylvester, max(f.degree(), g.degree()) + 1)
        if terms <= _FEW_TERMS:
            yield lift
        else:
            longer.append((terms, lift))
    for terms, lift in sorted(longer, key=lambda pair: pair[0]):
        if terms > _MAX_TERMS:
            raise TooLargeError("this remainder sequence would have numbers of thousands of terms")
        yield lift
