"""The representation: an integer as a sorted tuple of chunks.

A chunk ``(anchor, offset, value)`` stands for ``value * 2**(anchor + offset)``:

- ``value`` is an odd GMP integer of either sign;
- ``anchor`` is a multiple of SPAN, held as interned chunks again;
- ``offset`` is an int in ``[-HALF, HALF)``, so a small shift never touches an anchor.

The chunks of a number are its non-adjacent form (NAF), cut wherever two successive non-zero
digits lie more than GAP apart. The NAF is unique, so equal numbers have equal tuples.

A run of bare exponents, ``2**2**...**2**anchor``, is itself held by its length: see `Stacked`.

Nothing here recurses on height. A sum only *compares* anchors, and a comparison is a loop.
"""

from __future__ import annotations

import functools
import itertools
from bisect import bisect_left
from collections.abc import Sequence
from typing import Any, TypeAlias

from gmpy2 import f_mod_2exp, mpz

from ..budget import running, spend
from ..limits import current, exceeded
from ..ntheory.products import in_pairs
from .interning import Interner

GAP = 2048  # zeros that take about as much memory as one more chunk
SPAN_BITS = 62  # no chunk in memory is this long, so few ever cross from one anchor to the next
SPAN = 1 << SPAN_BITS
HALF = SPAN >> 1

Chunk: TypeAlias = "tuple[Anchor, int, mpz]"
Chunks: TypeAlias = "tuple[Chunk, ...]"
Position: TypeAlias = "tuple[Anchor, int]"

_serials = itertools.count()
_ONE = mpz(1)


class Anchor:
    """The giant part of a position. Equal anchors are the same object.

    `rank` never falls as the value rises, so it settles most comparisons at once. It is SPAN
    for each level of exponents, plus the place of the leading digit at the bottom level.
    """

    __slots__ = ("__weakref__", "chunks", "ordinary", "power", "rank", "serial", "weight")

    def __init__(self, chunks: Chunks) -> None:
        self.chunks = chunks
        self.serial = next(_serials)
        self.rank: int = _rank(chunks[-1]) if chunks else 0
        self.weight = len(chunks)  # about the cost of adding it, in chunks
        for _, _, value in chunks:
            self.weight += value.bit_length() >> 10
        self.ordinary: int | None = None  # its value, if that many bits could be written out
        self.power: tuple[mpz, mpz] | None = None  # the last odd modulus, and 2**self modulo it
        if self.rank < 48 and self.rank < HALF:
            self.ordinary = sum(int(value) << offset for _, offset, value in chunks)

    def __lt__(self, other: Anchor) -> bool:
        if self.rank != other.rank:
            return self.rank < other.rank
        return compare(self.chunks, other.chunks) < 0


class Stacked(Anchor):
    """An anchor ``2**2**...**2**bottom`` with so many twos, whose bottom is no `Stacked`.

    The levels in between are made only if something descends to them. So a bare tower takes the
    same time and memory at any height, and leaves the garbage collector nothing to traverse.
    """

    __slots__ = ("_chunks", "bottom", "levels")

    def __init__(self, key: tuple[Anchor, int]) -> None:
        self.bottom, self.levels = key
        self.serial = next(_serials)
        self.rank = self.bottom.rank + self.levels * SPAN
        self.weight = 1
        self.ordinary = self.power = None
        self._chunks: Chunks = ()

    def lowered(self, levels: int) -> Anchor:
        """The anchor that stands this many levels further down."""
        left = self.levels - levels
        return anchors.get((self.bottom, left), Stacked) if left else self.bottom

    @property
    def chunks(self) -> Chunks:  # type: ignore[override]
        if not self._chunks:
            self._chunks = ((self.lowered(1), 0, _ONE),)
        return self._chunks


def _checked_tower(key: tuple[Anchor, int]) -> Stacked:
    if key[0].rank // SPAN + key[1] > current().max_height:
        raise exceeded("max_height", "the height of the result")
    return Stacked(key)


def _rank(top: Chunk) -> int:
    anchor, offset, value = top
    offset += (3 * value).bit_length() - 2
    # Moving a taller anchor on by SPAN cannot change its leading digit, nor so its rank.
    if offset >= HALF and anchor.rank < 2 * SPAN:
        anchor, offset = place(anchor, offset)
    if anchor is ANCHOR_0:
        return offset
    if anchor.rank // SPAN >= current().max_height:
        raise exceeded("max_height", "the height of the result")
    return anchor.rank + SPAN


anchors: Interner[Any, Anchor] = Interner()
ANCHOR_0 = anchors.get((), Anchor)


def intern(chunks: Chunks) -> Anchor:
    if meter := running():
        meter.spend(4 + len(chunks) // 4)
    if len(chunks) == 1:
        anchor, offset, value = chunks[0]
        if not offset and anchor is not ANCHOR_0 and value == 1:
            return raised(anchor, 1)
    return anchors.get(chunks, Anchor)


def raised(anchor: Anchor, levels: int) -> Anchor:
    """``2**2**...**2**anchor`` with one or more twos, for an anchor that is not zero."""
    if isinstance(anchor, Stacked):
        return anchors.get((anchor.bottom, anchor.levels + levels), _checked_tower)
    return anchors.get((anchor, levels), _checked_tower)


def place(anchor: Anchor, offset: int) -> Position:
    """The position ``anchor + offset``, with the offset brought into its range."""
    excess = (offset + HALF) & -SPAN
    if not excess:
        return anchor, offset
    return intern(add_small(anchor.chunks, excess)), offset - excess


def add_small(chunks: Chunks, amount: int) -> Chunks:
    """A sum that looks only at the low chunks it changes, so that `place` cannot recurse."""
    head = cut(ANCHOR_0, 0, mpz(amount))
    for index, chunk in enumerate(chunks):
        if not head or (head[-1] < chunk and distance(head[-1], chunk) is None):
            return (*head, *chunks[index:])
        head = list(normalise(sorted((*head, chunk))))
    return tuple(head)


def _step_to(anchor: Anchor, reach: int, other: Anchor) -> int | None:
    """``other - anchor``, if `other` is the anchor of a position up to ``anchor + reach``."""
    for step in range(SPAN, reach + HALF + 1, SPAN):
        if add_small(anchor.chunks, step) == other.chunks:
            return step
    return None


def start_within(anchor: Anchor, reach: int, chunk: Chunk) -> int | None:
    """Where a chunk starts, counted from `anchor`; or None if that is beyond `reach`."""
    step = 0 if chunk[0] is anchor else _step_to(anchor, reach, chunk[0])
    return None if step is None or step + chunk[1] > reach else step + chunk[1]


def distance(lower: Chunk, upper: Chunk) -> int | None:
    """How far apart two chunks start, or None if there is surely a gap between them."""
    anchor, offset, value = lower
    start = start_within(anchor, offset + value.bit_length() + GAP, upper)
    return None if start is None else start - offset


def join(parts: list[tuple[int, mpz]]) -> tuple[int, mpz]:
    """The sum of ``value * 2**start`` over pairs in rising order of start, as one such pair."""
    return in_pairs(_joined, parts)


def _joined(low: tuple[int, mpz], high: tuple[int, mpz]) -> tuple[int, mpz]:
    return low[0], low[1] + (high[1] << high[0] - low[0])


def _chunk_starts(value: mpz) -> list[int]:
    """The places in the NAF of a positive number where a digit follows a gap."""
    digits = (3 * value ^ value) >> 1
    stride = GAP // 2
    starts = []
    known = digits.bit_scan1()
    while (following := digits.bit_scan1(known + stride)) is not None:
        if following - known > GAP:
            window = range(known + 1, known + stride + 1)
            last = known + bisect_left(window, following, key=digits.bit_scan1)
            if following - last > GAP:
                starts.append(following)
        known = following
    return starts


def cut(anchor: Anchor, offset: int, value: mpz) -> list[Chunk]:
    """The chunks of ``value * 2**(anchor + offset)``, for any value and offset."""
    if not value:
        return []
    twos = value.bit_scan1()
    if twos:
        value >>= twos
        offset += twos
    if value.bit_length() < GAP and -HALF <= offset < HALF:
        return [(anchor, offset, value)]
    found: list[Chunk] = []
    starts = _chunk_starts(abs(value))
    spend(3 + 6 * len(starts) + (value.bit_length() >> 11))
    pending = [(0, value, starts)]
    while pending:  # halving keeps the cost near linear however many gaps there are
        start, value, starts = pending.pop()
        if not starts:
            found.append((*place(anchor, offset + start), value))
            continue
        middle = len(starts) // 2
        width = starts[middle] - start
        low = f_mod_2exp(value, width)
        if low.bit_test(width - 1):
            low -= mpz(1) << width
        pending.append((starts[middle], (value - low) >> width, starts[middle + 1 :]))
        pending.append((start, low, starts[:middle]))
    return found


def normalise(ordered: Sequence[Chunk]) -> Chunks:
    """The sum of chunks given in rising order of position."""
    if meter := running():
        meter.spend(3 + len(ordered))
    done: list[Chunk] = []
    # The sum since the last gap is `total` at `offset`, plus the parts `postponed`.
    postponed: list[tuple[int, mpz]] = []
    anchor, offset, total = ANCHOR_0, 0, None
    reach = -SPAN  # a chunk that starts beyond this follows a gap
    start: int | None
    for chunk in ordered:
        other, start, value = chunk
        if other is not anchor:
            start = None if reach < HALF else start_within(anchor, reach, chunk)
        if start is None or start > reach:
            if total is not None:
                if postponed:
                    (offset, total), postponed = join([(offset, total), *postponed]), []
                done[-1:] = cut(anchor, offset, total)
                total = None
            done.append(chunk)
            anchor, offset = other, chunk[1]
            reach = offset + value.bit_length() + GAP
            continue
        if total is None:
            total = done[-1][2]
        if reach - offset < 8 * GAP:
            total += value << start - offset
        else:  # adding each to a long total would take quadratic time
            postponed.append((start, value))
        end = start + value.bit_length() + GAP
        reach = (end if end > reach else reach) + 1  # the sum may carry
    if total is not None:
        if postponed:
            offset, total = join([(offset, total), *postponed])
        done[-1:] = cut(anchor, offset, total)
    if len(done) > current().max_blocks:
        raise exceeded("max_blocks", f"a result of {len(done)} blocks")
    return tuple(done)


def in_order(pieces: list[Chunk]) -> list[Chunk]:
    """`sorted`, with few comparisons of anchors, each of which is a call into Python."""
    if len(pieces) < 64:
        return sorted(pieces)
    groups: dict[Anchor, list[Chunk]] = {}
    for chunk in pieces:
        groups.setdefault(chunk[0], []).append(chunk)
    nearly_sorted = sorted(groups, key=_rough_size)
    return [chunk for anchor in sorted(nearly_sorted) for chunk in sorted(groups[anchor])]


def _rough_size(anchor: Anchor) -> tuple[int, int, mpz]:
    if anchor is ANCHOR_0:
        return 0, 0, mpz(0)
    _, offset, value = anchor.chunks[-1]
    bits = value.bit_length()
    return anchor.rank, offset + bits, value >> bits - 64 if bits > 64 else value << 64 - bits


def add(a: Chunks, b: Chunks) -> Chunks:
    if not (a and b):
        return a or b
    may_align = a[-1][0] is b[-1][0] and len(a) == len(b) <= _FEW
    found = _aligned_sum(a, b) if may_align else None
    return normalise(sorted(a + b)) if found is None else found


# Coefficients of polynomials and matrices are mostly a few short multiples of the same anchors.
# Such a number is a polynomial in those, whose terms cannot reach each other.
_FEW = 4


def _aligned_sum(a: Chunks, b: Chunks) -> Chunks | None:
    found, width = [], GAP // 2
    for (anchor, i, x), (other, j, y) in zip(a, b, strict=True):
        if anchor is not other or not (
            0 <= i < width - x.bit_length() and 0 <= j < width - y.bit_length()
        ):
            return None
        if total := (x << i) + (y << j):
            twos = total.bit_scan1()
            found.append((anchor, twos, total >> twos))
    if meter := running():
        meter.spend(3 + 2 * len(a))
    return tuple(found)


def narrow_product(a: Chunks, b: Chunks) -> Chunks | None:
    """Return the product, if each factor is a few short multiples of light anchors."""
    if len(a) > _FEW or len(b) > _FEW:
        return None
    width = GAP // 4
    for anchor, offset, value in a + b:
        if not 0 <= offset < width - value.bit_length() or anchor.weight > _FEW:
            return None
    sums: dict[Anchor, mpz] = {}
    for anchor, i, x in a:
        for other, j, y in b:
            joint = (
                other
                if anchor is ANCHOR_0
                else anchor
                if other is ANCHOR_0
                else _joint(anchor, other)
            )
            sums[joint] = sums.get(joint, 0) + (x * y << i + j)
    if meter := running():
        meter.spend(7 + 2 * len(a) * len(b))
    found = []
    for anchor in sorted(sums):
        if total := sums[anchor]:
            twos = total.bit_scan1()
            found.append((anchor, twos, total >> twos))
    return tuple(found) if len(found) <= current().max_blocks else None


@functools.lru_cache(maxsize=8)
def _joint(a: Anchor, b: Anchor) -> Anchor:
    return intern(add(a.chunks, b.chunks))


def negate(a: Chunks) -> Chunks:
    if len(a) > 8:
        spend(len(a) // 4)
    return tuple([(anchor, offset, -value) for anchor, offset, value in a])


# Towers that differ only at the bottom would cost their height at every comparison, and a walk
# down them the square of it. So a descent records its verdict at every sixteenth level.
_CHECKPOINT = 16
_MAX_VERDICTS = 1 << 16
_verdicts: dict[tuple[int, int], int] = {}


def compare(a: Chunks, b: Chunks) -> int:
    """The sign of ``a - b``.

    NAFs are ordered as their digit strings are, so the highest chunks that differ decide. If
    their anchors are far apart, the question becomes the same one about the anchors.
    """
    flip = 1
    passed = []
    meter = running()
    while True:
        i, j = len(a) - 1, len(b) - 1
        while i >= 0 and j >= 0 and a[i] == b[j]:
            i, j = i - 1, j - 1
        if meter:
            meter.spend(1 + (len(a) - i) // 8)
        x, y = a[i][2] if i >= 0 else 0, b[j][2] if j >= 0 else 0
        if not (x > 0 < y or x < 0 > y):
            verdict = (x > y) - (x < y)
            break
        if x < 0:
            flip = -flip
        verdict = _compare_nearby(a[i], b[j])
        if verdict:
            break
        first, second = a[i][0], b[j][0]
        if first.rank != second.rank:
            verdict = 1 if first.rank > second.rank else -1
            break
        bare = 0  # levels that both have in common, and that keep the order of what is below
        if isinstance(first, Stacked) and isinstance(second, Stacked):
            bare = min(first.levels, second.levels)
            first, second = first.lowered(bare), second.lowered(bare)
        if first.rank // SPAN % _CHECKPOINT + bare >= _CHECKPOINT - 1:
            pair = first.serial, second.serial
            verdict = _verdicts.get(pair, 0)
            if verdict:
                break
            passed.append((pair, flip))
        a, b = first.chunks, second.chunks
    verdict *= flip
    if passed:
        if len(_verdicts) > _MAX_VERDICTS:
            _verdicts.clear()
        _verdicts.update((pair, verdict * flip) for pair, flip in passed)
    return verdict


def _compare_nearby(first: Chunk, second: Chunk) -> int:
    """Which of two unequal chunks is larger in magnitude, or 0 if the anchors must decide."""
    (anchor, start, x), (other, other_start, y) = first, second
    end, other_end = start + x.bit_length(), other_start + y.bit_length()
    if anchor is other:
        step = 0
    elif end < HALF and other_end < HALF:
        return 0
    else:
        step = _step_to(anchor, end, other) or -(_step_to(other, other_end, anchor) or 0)
        if not step:
            return 0
    if end != other_end + step:
        return 1 if end > other_end + step else -1
    lead = start - other_start - step
    return 1 if abs(x) << max(lead, 0) > abs(y) << max(-lead, 0) else -1


def split_offset(chunks: Chunks) -> tuple[Chunks, int]:
    """A number as a multiple of SPAN plus an int in ``[-HALF, HALF)``."""
    low = count = 0
    for anchor, offset, value in chunks:
        if anchor is not ANCHOR_0 or offset >= SPAN_BITS:
            break
        low += value << offset
        count += 1
    excess = (low + HALF) & -SPAN
    rest = chunks[count:]
    return add_small(rest, excess) if excess else rest, int(low - excess)
