"""Gaussian elimination over QQ_HBN, in which no fraction is made until the end.

Where the giants make few symbols it runs over ZZ[t], whose exact divisions never fail.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from sympy.polys.matrices.dense import ddm_idet, ddm_irref_den
from sympy.polys.matrices.sdm import sdm_rref_den
from sympy.polys.rings import PolyElement

from ...exact.number import Exact
from . import contents, modular
from .domains import QQ_HBN
from .lifting import Lift, lifts, ring_of

Rows: TypeAlias = "list[list[Exact]]"

_MAX_MINOR_TERMS = 700
_MAX_EXPANDED = 9


class Echelon(NamedTuple):
    """The non-zero rows of a reduced echelon form, times a denominator."""

    rows: list[list[Any]]
    denominator: Any
    pivots: list[int]
    lift: Lift | None  # of which the entries are images; otherwise they are numbers

    def number(self, entry: Any) -> Exact:
        return self.lift.value(entry) if self.lift else contents.whole(entry)

    def quotient(self, entry: Any) -> Exact:
        """Divide an entry by the denominator."""
        return self.lift.value(entry, self.denominator) if self.lift else entry / self.denominator


def _lifted(rows: Rows) -> Iterator[tuple[Lift, list[list[PolyElement]]]]:
    """The rows over ZZ[t], each multiplied by its entry in the lift's `divisors`."""
    width = len(rows[0])
    for lift in lifts([ring_of(1).from_list(row) for row in rows]):
        if lift.minor_terms(lift.images, width) <= _MAX_MINOR_TERMS:
            yield lift, [lift.coefficients(f, width) for f in lift.images]


def _cleared(rows: Rows) -> tuple[Rows, list[Exact]]:
    scales = [*map(contents.common_denominator, rows)]
    return [[a * scale for a in row] for row, scale in zip(rows, scales, strict=True)], scales


def _by_minors(rows: Rows) -> Exact:
    """Laplace's expansion. It never divides, and dividing long sums is what takes the time."""
    minors = {0: QQ_HBN.one}  # by the mask of their columns
    for row in rows:
        larger: dict[int, Exact] = {}
        for (used, minor), (j, a) in itertools.product(minors.items(), enumerate(row)):
            if a and not used >> j & 1:
                term = minor * (-a if (used >> j).bit_count() % 2 else a)
                larger[used | 1 << j] = larger.get(used | 1 << j, QQ_HBN.zero) + term
        minors = larger
    return sum(minors.values(), QQ_HBN.zero)


def echelon(rows: Rows) -> Echelon:
    if modular.has_independent_columns(rows):
        columns = range(len(rows[0]))
        identity = [[Exact(int(i == j)) for j in columns] for i in columns]
        return Echelon(identity, QQ_HBN.one, [*columns], None)
    for lift, images in _lifted(rows):
        minor, pivots = ddm_irref_den(images, lift.symbols)
        # Numbers for the symbols cannot raise the rank, and with this minor they do not lower it.
        if lift.value(minor):
            return Echelon(images[: len(pivots)], minor, pivots, lift)
    rows = _cleared(rows)[0]
    minor, pivots = ddm_irref_den(rows, QQ_HBN)
    return Echelon(rows[: len(pivots)], minor, pivots, None)


def sparse_echelon(rows: dict[int, dict[int, Exact]]) -> dict[int, dict[int, Exact]]:
    """The reduced echelon form of a matrix that is too large to fill in."""
    cleared = {}
    for i, row in rows.items():
        scale = contents.common_denominator(row.values())
        cleared[i] = {j: a * scale for j, a in row.items()}
    found, minor, _ = sdm_rref_den(cleared, QQ_HBN)
    return {i: {j: a / minor for j, a in row.items()} for i, row in found.items()}


def determinant(rows: Rows) -> Exact:
    for lift, images in _lifted(rows):
        return lift.value(ddm_idet(images, lift.symbols), math.prod(lift.divisors))
    rows, scales = _cleared(rows)
    small = len(rows) <= _MAX_EXPANDED
    numer = _by_minors(rows) if small else ddm_idet(rows, QQ_HBN)
    result: Exact = numer / math.prod(scales)
    return result
