"""Gaussian elimination over QQ_HBN, in which no fraction is made until the end.

Where the giants make few symbols it runs over ZZ[t], whose exact divisions never fail.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from sympy import ZZ
from sympy.polys.matrices.dense import ddm_idet, ddm_irref_den
from sympy.polys.rings import PolyElement

from ...exact.number import Exact
from ..domains import QQ_HBN
from . import contents
from .lifting import Lift, integer_cofactors, lifts, ring_of

Rows: TypeAlias = "list[list[Exact]]"

_MAX_MINOR_TERMS = 3000


class Echelon(NamedTuple):
    """The non-zero rows of a reduced echelon form, times a denominator."""

    rows: list[list[Any]]
    denominator: Any
    pivots: list[int]
    lift: Lift | None  # of which the entries are images; otherwise they are numbers

    def number(self, entry: Any) -> Exact:
        return contents.whole(self.lift.number(entry) if self.lift else entry)

    def quotient(self, entry: Any) -> Exact:
        """An entry over the denominator."""
        below = self.denominator
        if self.lift and entry:
            _, entry, below = integer_cofactors(entry, below)
        return self.number(entry) / self.number(below) if entry else QQ_HBN.zero


def _lifted(rows: Rows) -> Iterator[tuple[Lift, list[list[PolyElement]]]]:
    """The rows over ZZ[t], each multiplied by its entry in the lift's `divisors`."""
    for lift in lifts([ring_of(1).from_list(row[::-1]) for row in rows]):
        each = sum(max(max(f.degrees()[1:], default=0), 0) for f in lift.images)
        total = sum(max((sum(monomial[1:]) for monomial in f), default=0) for f in lift.images)
        if min((each + 1) ** lift.count, math.comb(total + lift.count, total)) <= _MAX_MINOR_TERMS:
            yield lift, [[f.coeff_wrt(0, j) for j in range(len(rows[0]))] for f in lift.images]


def _cleared(rows: Rows) -> tuple[Rows, list[Exact]]:
    scales = [*map(contents.common_denominator, rows)]
    return [[a * scale for a in row] for row, scale in zip(rows, scales, strict=True)], scales


def echelon(rows: Rows) -> Echelon:
    for lift, images in _lifted(rows):
        minor, pivots = ddm_irref_den(images, ZZ.poly_ring(*lift.ring.symbols))
        # Numbers for the symbols cannot raise the rank, and with this minor they do not lower it.
        if lift.number(minor):
            return Echelon(images[: len(pivots)], minor, pivots, lift)
    rows = _cleared(rows)[0]
    minor, pivots = ddm_irref_den(rows, QQ_HBN)
    return Echelon(rows[: len(pivots)], minor, pivots, None)


def determinant(rows: Rows) -> Exact:
    for lift, images in _lifted(rows):
        top = ddm_idet(images, ZZ.poly_ring(*lift.ring.symbols))
        _, top, bottom = integer_cofactors(top, math.prod(lift.divisors))
        return lift.number(top) / lift.number(bottom)
    rows, scales = _cleared(rows)
    result: Exact = ddm_idet(rows, QQ_HBN) / math.prod(scales)
    return result
