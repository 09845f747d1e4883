"""Arithmetic between chunks and a short integer, in one pass and with no merge.

Such a step seldom moves a chunk near another or across to the next anchor, so the result has the
same chunks with new values. Each function checks that, by the two rules that `chunks` cuts by:

- a gap surely follows a chunk if the next starts more than GAP bits above its top;
- a value of fewer than GAP bits has no gap inside.

If a check fails it gives None, and the general algorithm takes over.
"""

from __future__ import annotations

from gmpy2 import mpz

from ..budget import running
from ..limits import current
from . import chunks
from .chunks import ANCHOR_0, Chunks

SHORT_BITS = 1024  # the longest operand; a longer one may well have gaps of its own


def _is_one_chunk(value: mpz, count: int) -> bool:
    """Whether a long value has no gap, and so many of its length are within `max_bits`."""
    fits = count * value.bit_length() <= current().max_bits
    return fits and len(chunks.cut(ANCHOR_0, 0, value)) == 1


def _above(low: mpz, high: Chunks) -> Chunks | None:
    """``high + low``, if `low` is one chunk and a gap parts it from the others."""
    if not low:
        return high
    bits = low.bit_length()
    if bits >= chunks.GAP or not high or len(high) >= current().max_blocks:
        return None
    # Any other anchor starts at HALF or higher, which is more than twice GAP.
    if high[0][0] is ANCHOR_0 and high[0][1] <= bits + chunks.GAP:
        return None
    twos = low.bit_scan1()
    return ((ANCHOR_0, twos, low >> twos), *high)


def add(a: Chunks, b: mpz) -> Chunks | None:
    if meter := running():
        meter.spend(1 + (len(a) >> 4))
    anchor, offset, value = a[0]
    if anchor is ANCHOR_0 and offset <= chunks.GAP:
        return _above((value << offset) + b, a[1:]) if value.bit_length() < chunks.GAP else None
    return _above(b, a)


def multiply(a: Chunks, odd: mpz, twos: int) -> Chunks | None:
    """``a * odd * 2**twos``."""
    if meter := running():
        meter.spend(1 + len(a))
    gap = chunks.GAP
    found = []
    previous, reach = None, 0
    for anchor, offset, value in a:
        offset += twos
        if anchor is previous and offset <= reach:
            return None
        if odd != 1:
            value *= odd
        bits = value.bit_length()
        previous, reach = anchor, offset + bits + gap
        if reach >= chunks.HALF or (bits >= gap and odd != 1 and not _is_one_chunk(value, len(a))):
            return None
        found.append((anchor, offset, value))
    return tuple(found)


def divide(a: Chunks, odd: mpz, twos: int) -> tuple[Chunks, mpz] | None:
    """``divmod(a, odd * 2**twos)``, if the divisor divides every chunk but an ordinary lowest.

    Those chunks all move down alike and none gets longer, so the gaps between them stay.
    """
    if meter := running():
        meter.spend(2 + len(a))
    anchor, offset, value = a[0]
    has_low = anchor is ANCHOR_0 and offset <= chunks.GAP
    low, rest = divmod(value << offset if has_low else 0, odd << twos)
    found = []
    for anchor, offset, value in a[has_low:]:
        offset -= twos
        if offset < 0 and (anchor is ANCHOR_0 or offset < -chunks.HALF):
            return None
        if odd != 1:
            value, inexact = divmod(value, odd)
            if inexact or (value.bit_length() >= chunks.GAP and not _is_one_chunk(value, 1)):
                return None
        found.append((anchor, offset, value))
    quotient = _above(low, tuple(found))
    return None if quotient is None else (quotient, rest)
