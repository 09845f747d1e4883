"""Proofs from the images of polynomials and matrices modulo primes.

An image that keeps its degree is the product of the images of the factors, and they keep theirs.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import gmpy2
from gmpy2 import mpz
from sympy import GF, ZZ
from sympy.polys import galoistools
from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyElement

from ... import budget
from ...exact import fraction_residue
from ...exact.number import Exact

_LARGE_PRIMES = 1_000_003, 1_000_033


def _primes(start: int) -> Iterator[int]:
    while True:
        start = int(gmpy2.next_prime(start))
        yield start


def _residue(a: Exact, prime: int) -> int | None:
    found = budget.shortcut(fraction_residue, a._value, mpz(prime))
    return None if found is None else int(found)


def _image(f: PolyElement, variable: int, prime: int, seed: int) -> list[int] | None:
    """Return f modulo a prime in one variable, or None if it loses degree.

    The seed gives the values of the other variables.
    """
    point = [1 if i == variable else seed**i + 7 * i + seed for i in range(f.ring.ngens)]
    image = [0] * (f.degree(variable) + 1)
    for monomial, c in f.items():
        if (reduced := _residue(c, prime)) is None:
            return None
        scale = math.prod(pow(a, k, prime) for a, k in zip(point, monomial, strict=True))
        image[-1 - monomial[variable]] += reduced * scale
    return [ZZ(c % prime) for c in image] if image[0] % prime else None


def are_coprime(f: PolyElement, g: PolyElement) -> bool:
    """Whether it is proved that no common factor has a positive degree in any variable."""
    shared = (i for i in range(f.ring.ngens) if f.degree(i) > 0 and g.degree(i) > 0)
    return all(_are_coprime_in(f, g, variable) for variable in shared)


def _are_coprime_in(f: PolyElement, g: PolyElement, variable: int) -> bool:
    for prime in _LARGE_PRIMES:
        a, b = (_image(h, variable, prime, prime % 1009) for h in (f, g))
        if a and b and len(galoistools.gf_gcd(a, b, prime, ZZ)) == 1:
            return True
    return False


def has_independent_columns(rows: list[list[Exact]]) -> bool:
    """Whether that is proved: a minor that is not zero modulo a prime is not zero."""
    prime, width = _LARGE_PRIMES[0], len(rows[0])
    if len(rows) < width:
        return False
    image = [[_residue(a, prime) for a in row] for row in rows]
    if any(None in row for row in image):
        return False
    return bool(DomainMatrix.from_list(image, GF(prime)).rank() == width)


def possible_degrees(f: PolyElement, variable: int, trials: int) -> int:
    """Return a mask whose bit k is set if a proper factor might have degree k in this variable.

    The degree of a factor is a sum of degrees of irreducible factors in every image.
    """
    degree = f.degree(variable)
    possible: int = (1 << degree) - 2
    for seed, prime in enumerate(itertools.islice(_primes(10), trials), 2):
        if not possible:
            break
        image = _image(f, variable, prime, seed)
        if image and galoistools.gf_sqf_p(image, prime, ZZ):
            monic = galoistools.gf_monic(image, prime, ZZ)[1]
            sums = 1
            for product, each in galoistools.gf_ddf_zassenhaus(monic, prime, ZZ):
                for _ in range((len(product) - 1) // each):
                    sums |= sums << each
            possible &= sums
    return possible
