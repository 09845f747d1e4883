"""Ring operations, order, shifts and powers on plain numbers.

A `Num` is a GMP integer or a tuple of chunks. A GMP integer may hide gaps: looking for them
costs some twenty additions, so it is done only on meeting chunks or before a large product.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TypeAlias

import gmpy2
from gmpy2 import mpz

from .. import budget
from ..errors import TooLargeError
from ..limits import current, exceeded
from . import chunks
from .chunks import ANCHOR_0, Anchor, Chunk, Chunks, Position

Num: TypeAlias = "mpz | Chunks"

DENSE_BITS = 1 << 16  # up to here GMP is so quick that gaps are not worth seeking
_EXPONENT_WORK = 5  # chunks of exponents that one operation may add up, per unit of `max_blocks`
MPZ_0, MPZ_1, MPZ_2, MPZ_3 = map(mpz, range(4))


def chunks_of(a: Num) -> Chunks:
    return a if isinstance(a, tuple) else tuple(chunks.cut(ANCHOR_0, 0, a))


def tidy(a: Chunks) -> Num:
    """A GMP integer if there is no gap in or below the chunks, else the chunks."""
    if len(a) == 1:
        anchor, offset, value = a[0]
        if anchor is ANCHOR_0 and offset <= chunks.GAP:
            return value << offset
    return a or MPZ_0


def canonical(a: Num) -> Num:
    """The one form of a value, fit to be a key."""
    if isinstance(a, tuple) or a.bit_length() < chunks.GAP:
        return a
    return tidy(chunks_of(a))


def max_bit_length(a: Num) -> float:
    """The bit length or one more; infinite if no memory could hold that many bits."""
    if not isinstance(a, tuple):
        bits: int = a.bit_length()
        return bits
    anchor, offset, value = a[-1]
    bits = offset + value.bit_length()
    return math.inf if anchor.ordinary is None else anchor.ordinary + bits


def stored_bits(a: Num) -> int:
    if not isinstance(a, tuple):
        return int(a.bit_length())
    bits = 0
    for _, _, value in a:
        bits += value.bit_length()
    return bits


def fits(a: Num) -> bool:
    """Whether `write_out` will answer."""
    if not isinstance(a, tuple):
        return True
    bits, limit = max_bit_length(a), current().max_bits
    # A power of two with something taken off is a bit shorter than its top chunk says.
    return bits <= limit or (
        bits == limit + 1 and len(a) > 1 and abs(a[-1][2]) == 1 and a[-1][2] * a[-2][2] < 0
    )


def write_out(a: Num) -> mpz:
    """Every bit of the number, as a GMP integer."""
    if not isinstance(a, tuple):
        return a
    if not fits(a):
        raise too_many_bits("writing the number out", max_bit_length(a))
    lowest, value = chunks.join([((p.ordinary or 0) + k, value) for p, k, value in a])
    return value << lowest


def too_many_bits(what: str, bits: float) -> TooLargeError:
    size = f" (about {int(bits)} bits)" if bits < 1e18 else ""
    return exceeded("max_bits", what + size, "ask for its remainders or digits instead")


def position(a: Num) -> Position:
    """A natural number as the place where a chunk starts."""
    if not isinstance(a, tuple) and a < chunks.HALF:
        return ANCHOR_0, int(a)
    multiple, offset = chunks.split_offset(chunks_of(a))
    return chunks.intern(multiple), offset


def number_at(anchor: Anchor, offset: int) -> Num:
    """The inverse of `position`, for any offset."""
    return mpz(offset) if anchor is ANCHOR_0 else tidy(chunks.add_small(anchor.chunks, offset))


def start(chunk: Chunk) -> Num:
    return number_at(chunk[0], chunk[1])


def sign(a: Num) -> int:
    top = a[-1][2] if isinstance(a, tuple) else a
    return 1 if top > 0 else -1 if top else 0


def is_odd(a: Num) -> bool:
    return bool(a[0][0] is ANCHOR_0 and not a[0][1] if isinstance(a, tuple) else a & 1)


def compare(a: Num, b: Num) -> int:
    if isinstance(a, tuple) or isinstance(b, tuple):
        return chunks.compare(chunks_of(a), chunks_of(b))
    return 1 if a > b else -1 if a < b else 0


def equal(a: Num, b: Num) -> bool:
    if isinstance(a, tuple) is isinstance(b, tuple):
        return bool(a == b)
    return abs(max_bit_length(a) - max_bit_length(b)) <= 1 and chunks_of(a) == chunks_of(b)


def negate(a: Num) -> Num:
    return chunks.negate(a) if isinstance(a, tuple) else -a


def absolute(a: Num) -> Num:
    return negate(a) if sign(a) < 0 else a


def add(a: Num, b: Num) -> Num:
    if isinstance(a, tuple):
        return tidy(chunks.add(a, b if isinstance(b, tuple) else chunks_of(b)))
    return tidy(chunks.add(chunks_of(a), b)) if isinstance(b, tuple) else a + b


def subtract(a: Num, b: Num) -> Num:
    if isinstance(a, tuple) or isinstance(b, tuple):
        return add(a, negate(b))
    return a - b


def total(numbers: Iterable[Num]) -> Num:
    """The sum of many numbers, in one merge."""
    return gather([chunk for number in numbers for chunk in chunks_of(number)])


def gather(pieces: list[Chunk]) -> Num:
    """The sum of chunks in any order."""
    return tidy(chunks.normalise(chunks.in_order(pieces)))


def multiply(a: Num, b: Num) -> Num:
    if isinstance(b, tuple):
        return _weighed_product(a, b) if isinstance(a, tuple) else multiply(b, a)
    if not isinstance(a, tuple):
        bits = a.bit_length() + b.bit_length()
        if bits <= DENSE_BITS and bits <= current().max_bits:
            return a * b
    elif b.bit_length() <= 64:
        bits = stored_bits(a) + 64 * len(a)
        if bits <= DENSE_BITS and bits <= current().max_bits:
            scaled = []
            for anchor, offset, value in a:
                scaled += chunks.cut(anchor, offset, value * b)
            return gather(scaled)
    return _weighed_product(a, b)


def _weighed_product(a: Num, b: Num) -> Num:
    """Chunk by chunk or written out, whichever is less work; or a refusal before any is done."""
    x, y = chunks_of(a), chunks_of(b)
    pairs = len(x) * len(y)
    if not pairs:
        return MPZ_0
    limits = current()
    x_bits, y_bits = stored_bits(x), stored_bits(y)
    bits = len(y) * x_bits + len(x) * y_bits
    dense_bits = max_bit_length(x) + max_bit_length(y)
    too_large = pairs > limits.max_blocks or bits > limits.max_bits
    if dense_bits <= limits.max_bits and (too_large or bits >= dense_bits - chunks.GAP):
        budget.spend(budget.gmp_steps(dense_bits, min(max_bit_length(x), max_bit_length(y))))
        return write_out(a) * write_out(b)
    if pairs > limits.max_blocks:
        raise exceeded("max_blocks", f"a product of {len(x)} by {len(y)} blocks")
    if too_large:
        raise too_many_bits("the product", bits)
    if meter := budget.running():
        meter.spend(4 + pairs + budget.gmp_steps(bits, min(x_bits, y_bits)))
    return gather(_partial_products(x, y))


def _partial_products(x: Chunks, y: Chunks) -> list[Chunk]:
    products: list[Chunk] = []
    sums: dict[tuple[Anchor, Anchor], Anchor] = {}
    allowance = _EXPONENT_WORK * current().max_blocks
    for anchor, offset, value in x:
        for other, other_offset, other_value in y:
            if anchor is ANCHOR_0:
                joint = other
            elif other is ANCHOR_0:
                joint = anchor
            elif (anchor, other) in sums:
                joint = sums[anchor, other]
            else:
                allowance -= anchor.weight + other.weight
                if allowance < 0:
                    raise exceeded("max_blocks", "the work on the exponents of the product")
                joint = chunks.intern(chunks.add(anchor.chunks, other.chunks))
                sums[anchor, other] = joint
            products += chunks.cut(joint, offset + other_offset, value * other_value)
    return products


def without_content(a: Num, divisor: mpz) -> Num:
    """``a / divisor``, for an odd divisor of every chunk."""
    if not isinstance(a, tuple):
        return a // divisor
    return gather([piece for p, k, value in a for piece in chunks.cut(p, k, value // divisor)])


def exp2(exponent: Num) -> Num:
    return tidy(((*position(exponent), MPZ_1),))


def shift_left(a: Num, count: Num) -> Num:
    """``a * 2**count`` for a natural count."""
    if not (isinstance(a, tuple) or isinstance(count, tuple)) and count <= chunks.GAP:
        return a << count
    if not a:
        return a
    return tidy(tuple(_partial_products(chunks_of(a), ((*position(count), MPZ_1),))))


def shift_right(a: Num, count: Num) -> Num:
    """``a // 2**count`` for a natural count."""
    if not isinstance(a, tuple):
        return a >> (a.bit_length() if max_bit_length(count) > 48 else write_out(count))
    anchor, offset = floor = position(count)
    lowered = {anchor: ANCHOR_0}
    kept: list[Chunk] = []
    allowance = _EXPONENT_WORK * current().max_blocks
    for index in range(len(a) - 1, -1, -1):
        chunk = a[index]
        if chunk[:2] < floor:
            # What lies below this chunk matters only as a borrow.
            below = chunk[2] - (index > 0 and a[index - 1][2] < 0)
            if chunk[0] is anchor:
                last = below >> min(offset - chunk[1], below.bit_length())
            else:
                last = shift_right(below, subtract(count, start(chunk)))
            return add(tidy(tuple(reversed(kept))), last)
        if anchor is not ANCHOR_0 and chunk[0] not in lowered:
            allowance -= anchor.weight + chunk[0].weight
            if allowance < 0:
                raise exceeded("max_blocks", "the work on the exponents of the shift")
            difference = chunks.add(chunk[0].chunks, chunks.negate(anchor.chunks))
            lowered[chunk[0]] = chunks.intern(difference)
        kept.append((*chunks.place(lowered.get(chunk[0], chunk[0]), chunk[1] - offset), chunk[2]))
    return tidy(tuple(reversed(kept)))


def trailing_zeros(a: Num) -> Num:
    """The exponent of two in a number that is not zero."""
    return start(a[0]) if isinstance(a, tuple) else mpz(a.bit_scan1())


def split_twos(a: Num) -> tuple[Num, Num]:
    """The odd part of a number that is not zero, and its exponent of two."""
    twos = trailing_zeros(a)
    if isinstance(a, tuple) and len(a) == 1:
        return a[0][2], twos
    return shift_right(a, twos) if twos else a, twos


def power(base: Num, exponent: Num) -> Num:
    """``base**exponent`` for a natural exponent."""
    if not exponent:
        return MPZ_1
    if not base or exponent == 1:
        return base
    odd, twos = split_twos(canonical(base))
    if odd in (1, -1):
        raised = odd if is_odd(exponent) else MPZ_1
    elif max_bit_length(exponent) > 48:
        raise exceeded("max_bits", "a power with no short binary form", "hold it with power()")
    else:
        raised = _odd_power(odd, int(write_out(exponent)))
    return shift_left(raised, multiply(twos, exponent)) if twos else raised


def _odd_power(base: Num, exponent: int) -> Num:
    bits = exponent * (max_bit_length(base) if isinstance(base, tuple) else log2(base))
    fitting = bits <= current().max_bits
    if isinstance(base, tuple) and not (fitting and bits <= DENSE_BITS):
        try:
            return _sparse_power(base, exponent)
        except TooLargeError:
            if not fitting:
                raise
    if not fitting:
        raise exceeded("max_bits", f"a power of about {bits:.0f} bits", "hold it with power()")
    return write_out(base) ** exponent


def log2(a: mpz) -> float:
    """An estimate of the binary logarithm of ``abs(a)``, good to 15 digits."""
    dropped: int = max(a.bit_length() - 64, 0)
    return math.log2(int(abs(a >> dropped))) + dropped


def _sparse_power(base: Chunks, exponent: int) -> Num:
    limits = current()
    if exponent >= limits.max_blocks:
        raise exceeded("max_blocks", f"a power of over {exponent} blocks", "hold it with power()")
    if len(base) == 2:
        bits = exponent**2 * (log2(base[0][2]) + log2(base[1][2]) + 1.5) / 2
        if bits > limits.max_bits:
            raise too_many_bits("the power", bits)
        if exponent * base[1][0].weight > budget.left():
            raise exceeded("max_work", "the work on the exponents of the power")
        low, high = tidy(base[:1]), tidy(base[1:])
        return total(
            multiply(multiply(gmpy2.comb(exponent, k), power(low, mpz(exponent - k))), raised)
            for k in range(exponent + 1)
            for raised in [power(high, mpz(k))]
        )
    # The last product is by far the largest, and `multiply` judges that one before it starts.
    half = budget.attempt(budget.left(), "this power", _by_squaring, base, exponent // 2)
    return multiply(half, multiply(half, base) if exponent % 2 else half)


def _by_squaring(base: Num, exponent: int) -> Num:
    result = base
    for digit in bin(exponent)[3:]:
        result = multiply(result, result)
        if digit == "1":
            result = multiply(result, base)
    return result
