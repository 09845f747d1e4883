"""The two's complement view of a number: lengths, counts, runs and bitwise operators.

Chunks are signed, so a negative one borrows from the next. Once that borrow is taken off, a
chunk's own two's complement gives the number's bits there, and its sign fills the gap above.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from gmpy2 import mpz

from .. import budget
from . import arithmetic as num
from . import chunks, costs
from .arithmetic import MPZ_0, MPZ_1, Num
from .chunks import Anchor, Chunk, Chunks, Position

_WORD_BITS = 1024  # single bits are collected so many at a time, since each chunk costs a merge


def _borrowed(a: Chunks) -> Iterator[tuple[Anchor, int, mpz, bool]]:
    """Each chunk less its borrow, and whether the bits just below it are ones."""
    borrow = False
    for anchor, offset, value in a:
        yield anchor, offset, value - borrow, borrow
        borrow = value < 0


def bit_length(a: Num) -> Num:
    if not isinstance(a, tuple):
        return mpz(a.bit_length())
    anchor, offset, value = a[-1]
    borrow = len(a) > 1 and (a[-2][2] < 0) != (value < 0)
    return num.number_at(anchor, offset + (abs(value) - borrow).bit_length())


def bit_count(a: Num) -> Num:
    """The number of ones in ``abs(a)``."""
    if not isinstance(a, tuple):
        return mpz(abs(a).bit_count())
    counts: list[Num] = []
    for anchor, offset, value, ones_below in _borrowed(num.absolute(a)):
        if ones_below:  # a run of ones ends here
            counts.append(num.number_at(anchor, offset))
        if value < 0:  # one begins here, with some holes in it
            counts.append(num.negate(num.number_at(anchor, offset + (~value).bit_count())))
        else:
            counts.append(mpz(value.bit_count()))
    return num.total(counts)


def ones(a: Num) -> Iterator[Num]:
    """The positions of the one bits of a natural number, rising, and found on demand."""
    parts = _borrowed(a) if isinstance(a, tuple) else [(chunks.ANCHOR_0, 0, a, False)]
    place: Num = MPZ_0
    for anchor, offset, value, ones_below in parts:
        start = num.number_at(anchor, offset)
        while ones_below and not num.equal(place, start):
            yield place
            place = num.add(place, MPZ_1)
        index = value.bit_scan1()
        while index is not None and index < value.bit_length():
            yield num.add(start, mpz(index))
            index = value.bit_scan1(index + 1)
        place = num.add(start, mpz(value.bit_length()))


def from_ones(positions: Iterable[Num]) -> Num:
    """The number with a one at each of these natural positions, however often it is listed."""
    words: dict[Position, int] = {}
    for anchor, offset in map(num.position, positions):
        start = anchor, offset & -_WORD_BITS
        words[start] = words.get(start, 0) | 1 << offset % _WORD_BITS
    return num.gather([c for start, word in words.items() for c in chunks.cut(*start, mpz(word))])


def edges(a: Num) -> Iterator[tuple[Anchor, int, mpz]]:
    """Where the bits of a natural number differ from the bit below, as a mask for each chunk."""
    if not isinstance(a, tuple):
        yield chunks.ANCHOR_0, 0, a ^ a << 1
        return
    for anchor, offset, value, ones_below in _borrowed(a):
        yield anchor, offset, value ^ (2 * value + ones_below)


def bitwise(operation: Callable[[mpz, mpz], mpz], a: Num, b: Num) -> Num:
    """And, or or exclusive or: any operation that takes two zero bits to zero."""
    if not (isinstance(a, tuple) or isinstance(b, tuple)):
        if (bits := max(a.bit_length(), b.bit_length())) > costs.FREE_BITS:
            budget.spend(costs.copy(bits))
        return operation(a, b)
    pieces: list[Chunk] = []
    x = y = result = MPZ_0
    for anchor, offset, next_x, next_y in _zones(num.chunks_of(a), num.chunks_of(b)):
        x, y, carry = next_x - (x < 0), next_y - (y < 0), result < 0
        result = operation(x, y)
        pieces += chunks.cut(anchor, offset, result + carry)
    return num.gather(pieces)


def _zones(a: Chunks, b: Chunks) -> Iterator[tuple[Anchor, int, mpz, mpz]]:
    """The stretches where either number has chunks, with what each number holds there."""
    tagged = sorted((chunk, side) for side, operand in enumerate((a, b)) for chunk in operand)
    index = 0
    while index < len(tagged):
        anchor, offset, _ = tagged[index][0]
        reach = offset
        held = [(offset, MPZ_0)], [(offset, MPZ_0)]
        while index < len(tagged):
            chunk, side = tagged[index]
            start = chunks.start_within(anchor, reach, chunk)
            if start is None:
                break
            held[side].append((start, chunk[2]))
            reach = max(reach, start + chunk[2].bit_length() + chunks.GAP)
            index += 1
        yield anchor, offset, chunks.join(held[0])[1], chunks.join(held[1])[1]
