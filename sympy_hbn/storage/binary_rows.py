"""A number as a flat table, for storing. `docs/stored-format.md` defines the rows.

A row states a value by arithmetic on earlier rows, and is read by doing that arithmetic. So the
table owes nothing to the thresholds or the layout of the representation.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

from gmpy2 import mpz

from ..core import arithmetic as num
from ..core import chunks
from ..core.arithmetic import Num
from ..core.chunks import Anchor, Chunk, Chunks, Position
from ..limits import current

Row: TypeAlias = "tuple[str, tuple[int, ...]]"

_WIDE = 4
_COPIES_PER_TERM = 8
_NEGATIVE = "a power of two has a negative exponent"


class Table:
    """Rows are numbered from 1. Row 0 is the number zero, and is never written."""

    def __init__(self) -> None:
        self.rows: list[Row] = []
        self.binaries: dict[Num, int] = {}  # the row of each number given to `binary`
        self._numbers: dict[Row, int] = {}
        self._anchors: dict[Anchor, int] = {chunks.ANCHOR_0: 0}
        self._wide: dict[Chunks, int] = {}
        self._spare_copies = current().max_blocks // 2

    def append(self, kind: str, *fields: int) -> int:
        """The number of this row, which is added unless the table has it."""
        row = kind, fields
        if row not in self._numbers:
            self.rows.append(row)
            self._numbers[row] = len(self.rows)
        return self._numbers[row]

    def binary(self, a: Num) -> int:
        """Add the rows for a number, and give the number of the last."""
        a = num.canonical(a)
        if a not in self.binaries:
            self.binaries[a] = self._binary(a)
        return self.binaries[a]

    def _binary(self, a: Num) -> int:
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

    def _bits_row(self, a: Chunks) -> int:
        """A wide number that extends an earlier one, as in repeated ``x**x``, is stated so.

        The reader copies the earlier one. The copies are rationed, so that its time stays linear.
        """
        if len(a) < _WIDE:
            return self._terms_row(a)
        if a not in self._wide:
            earlier = self._wide.get(a[:-1])
            copies = len(a) + (num.stored_bits(a) >> 12)
            if earlier and copies <= self._spare_copies:
                self._spare_copies -= copies
                self._wide[a] = self.append("sum", earlier, self._terms_row(a[-1:]))
            else:
                self._spare_copies += _COPIES_PER_TERM * len(a)
                self._wide[a] = self._terms_row(a)
        return self._wide[a]

    def _terms_row(self, a: Chunks) -> int:
        triples = [(int(value), self._anchors[anchor], offset) for anchor, offset, value in a]
        return self.append("bits", *[field for triple in triples for field in triple])


def exponent_position(exponent: Num) -> Position:
    """An exponent of a ``bits`` row. Readers keep this: many rows may share a wide exponent."""
    if num.sign(exponent) < 0:
        raise ValueError(_NEGATIVE)
    return num.position(exponent)


def bits_value(fields: Sequence[int], position_of: Callable[[int], Position]) -> Num:
    """The sum of ``c * 2**(p + k)`` over the triples (c, row of p, k) of a ``bits`` row."""
    pieces: list[Chunk] = []
    for start in range(0, len(fields), 3):
        multiple, row, shift = fields[start : start + 3]
        anchor, offset = position_of(row)
        offset += shift
        least = 0 if anchor is chunks.ANCHOR_0 else -chunks.SPAN  # any other is at least SPAN
        if offset < least and num.sign(num.number_at(anchor, offset)) < 0:
            raise ValueError(_NEGATIVE)
        pieces += chunks.cut(anchor, offset, mpz(multiple))
    return num.gather(pieces)
