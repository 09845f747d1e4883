"""A number as a flat table, for storing. `docs/stored-format.md` defines the rows.

A row states a value by arithmetic on earlier rows, and is read by doing that arithmetic. So the
table owes nothing to the thresholds or the layout of the representation.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from gmpy2 import mpz

from . import arithmetic as num
from . import chunks
from .arithmetic import Num
from .chunks import Anchor, Chunk

Row: TypeAlias = "tuple[str, tuple[int, ...]]"

VERSION = 1


class Table:
    """Rows are numbered from 1. Row 0 is the number zero, and is never written."""

    def __init__(self) -> None:
        self.rows: list[Row] = []
        self._numbers: dict[Row, int] = {}
        self._anchors: dict[Anchor, int] = {chunks.ZERO: 0}

    def append(self, kind: str, *fields: int) -> int:
        """The number of this row, which is added unless the table has it."""
        row = kind, fields
        if row not in self._numbers:
            self.rows.append(row)
            self._numbers[row] = len(self.rows)
        return self._numbers[row]

    def binary(self, a: Num) -> int:
        """Add the rows for a number, and give the number of the last."""
        if not isinstance(a, tuple):
            a = num.canonical(a)
        if not isinstance(a, tuple):
            return self.append("int", int(a))
        pending = [chunk[0] for chunk in a]
        while pending:
            anchor = pending.pop()
            if anchor not in self._anchors:
                missing = [chunk[0] for chunk in anchor.chunks if chunk[0] not in self._anchors]
                if missing:
                    pending += [anchor, *missing]
                else:
                    self._anchors[anchor] = self._bits_row(anchor.chunks)
        return self._bits_row(a)

    def _bits_row(self, a: Sequence[Chunk]) -> int:
        triples = [(int(value), self._anchors[anchor], offset) for anchor, offset, value in a]
        return self.append("bits", *[field for triple in triples for field in triple])


def bits_value(terms: Sequence[tuple[int, Num, int]]) -> Num:
    """The sum of ``c * 2**(p + k)`` over the triples (c, p, k) of a ``bits`` row."""
    pieces: list[Chunk] = []
    for multiple, exponent, offset in terms:
        place = num.add(exponent, mpz(offset)) if offset else exponent
        if num.sign(place) < 0:
            raise ValueError("a power of two has a negative exponent")
        pieces += chunks.cut(*num.position(place), mpz(multiple))
    return num.gather(pieces)


def check_version(version: int) -> None:
    if version != VERSION:
        raise ValueError(f"this value is stored in format {version}; upgrade sympy_hbn to read it")


def binary_from_rows(rows: Sequence[Row]) -> Num:
    """The last value of a table that has only ``int`` and ``bits`` rows."""
    values: list[Num] = [num.NOUGHT]
    for kind, fields in rows:
        if kind == "int":
            values.append(mpz(fields[0]))
        else:
            exponents = [values[row] for row in fields[1::3]]
            values.append(bits_value(list(zip(fields[::3], exponents, fields[2::3], strict=True))))
    return values[-1]
