"""The complex roots of a polynomial, each in a disc that is proved to hold it alone.

A disc of radius ``degree * abs(f(z)/slope(z))`` around any z holds a root. If there are as many
such discs as roots, and no two meet, each holds one.
"""

from __future__ import annotations

import functools
import inspect
import itertools
from dataclasses import dataclass

import gmpy2
import mpmath
from gmpy2 import mpq

from .. import budget
from ..errors import UndecidedError
from ..exact import FIRST_PRECISION, Elementary, Interval
from . import special
from .complexes import Complex

Point = tuple[mpq, mpq]

_MAX_BITS = 4096
# From version 1.4, mpmath wants to be told the order of the coefficients.
_DESCENDING = {"asc": False} if "asc" in inspect.signature(mpmath.polyroots).parameters else {}


def _value(polynomial: tuple[int, ...], z: Point) -> mpq:
    """The square of its absolute value. The coefficients go from the highest down."""
    x, y = mpq(0), mpq(0)
    for c in polynomial:
        x, y = x * z[0] - y * z[1] + c, x * z[1] + y * z[0]
    return x * x + y * y


@functools.lru_cache(maxsize=64)
def _centres(f: tuple[int, ...], bits: int) -> list[Point]:
    """Return a point within ``2**-bits`` of each root."""
    d = len(f) - 1
    budget.spend(d * d * (300 + bits))
    context = mpmath.mp.clone()
    context.prec = bits + 32 + max(map(abs, f)).bit_length()
    try:
        roots = context.polyroots(f, maxsteps=200, extraprec=context.prec, **_DESCENDING)
    except context.NoConvergence:
        roots = []
    found = [
        tuple(mpq(*mpmath.libmp.to_rational(part._mpf_)) for part in (z.real, z.imag))
        for z in roots
    ]
    points = [(x, y) for x, y in found]
    slope, radius = tuple(c * (d - k) for k, c in enumerate(f[:-1])), mpq(1, 2**bits)
    are_near = all(d * d * _value(f, z) <= radius**2 * _value(slope, z) for z in points)
    if not (roots and are_near) or any(
        _distance(a, b) <= mpq(8, 2**FIRST_PRECISION) for a, b in itertools.combinations(points, 2)
    ):
        raise UndecidedError("the roots of this polynomial could not be told apart")
    return points


def _distance(a: Point, b: Point) -> mpq:
    return max(abs(a[0] - b[0]), abs(a[1] - b[1]))


@dataclass(frozen=True)
class _Part:
    """The real or the imaginary part of the root at a point, as `special.atom` takes it."""

    f: tuple[int, ...]
    point: Point
    position: int

    def __call__(self, real: Elementary) -> Interval:
        bits = min(max(real.precision, FIRST_PRECISION), _MAX_BITS)
        centre = min(_centres(self.f, bits), key=lambda z: _distance(z, self.point))[self.position]
        radius = mpq(1, gmpy2.mpz(2) ** bits)
        return real.rational(centre - radius)[0], real.rational(centre + radius)[1]


def upper_roots(f: tuple[int, ...]) -> list[Complex]:
    """Return the roots above the real axis, of a polynomial with no repeated root.

    A disc that comes near the axis would meet that of the conjugate root, unless its root is real.
    """
    above = [z for z in _centres(f, FIRST_PRECISION) if z[1] > mpq(2, 2**FIRST_PRECISION)]
    return [Complex(*(special.atom(_Part(f, z, position)) for position in (0, 1))) for z in above]
