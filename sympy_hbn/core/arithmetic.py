"""Ring operations, order, shifts and powers on plain numbers.

A `Num` is a GMP integer or a tuple of chunks. A GMP integer may hide gaps: looking for them
costs some twenty additions, so it is done only on meeting chunks or before a large product.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable
from typing import TypeAlias

from gmpy2 import mpz

from .. import budget
from ..errors import TooLargeError
from ..limits import GMP_MAX_BITS, current, exceeded
from . import chunks, costs, small_steps
from .chunks import ANCHOR_0, Anchor, Chunk, Chunks, Position
from .costs import FREE_BITS
from .small_steps import SHORT_BITS

Num: TypeAlias = "mpz | Chunks"

DENSE_BITS = 1 << 16  # up to here GMP is so quick that gaps are not worth seeking
_PROBES = 16  # places at which a long factor is sampled for gaps
MPZ_0, MPZ_1, MPZ_2, MPZ_3 = map(mpz, range(4))
_ASK_FOR_LESS = "ask for its remainders or digits instead"
_HOLD_IT = "hold it with power()"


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
        raise too_many_bits("writing the number out", max_bit_length(a), _ASK_FOR_LESS)
    if (steps := costs.copy(max_bit_length(a)) + len(a)) > 16:
        budget.spend(steps)
    lowest, value = chunks.join([((p.ordinary or 0) + k, value) for p, k, value in a])
    return value << lowest


def too_many_bits(what: str, bits: float, instead: str = "", in_python: str = "") -> TooLargeError:
    """The refusal of something this long. It suggests a higher limit only if one would do."""
    what += f" (about {int(bits)} bits)" if bits < 1e18 else ""
    refusal = exceeded("max_bits", what, instead, in_python)
    refusal.is_hopeless = bits > GMP_MAX_BITS
    return refusal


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
    if not isinstance(a, tuple):
        return -compare(b, a) if isinstance(b, tuple) else 1 if a > b else -1 if a < b else 0
    if isinstance(b, tuple):
        return chunks.compare(a, b)
    # The chunks below the top one take away less than half of it.
    anchor, offset, value = a[-1]
    if b.bit_length() < (offset if anchor is ANCHOR_0 else chunks.HALF):
        return 1 if value > 0 else -1
    return chunks.compare(a, chunks_of(b))


def equal(a: Num, b: Num) -> bool:
    if isinstance(a, tuple) is isinstance(b, tuple):
        return bool(a == b)
    return abs(max_bit_length(a) - max_bit_length(b)) <= 1 and chunks_of(a) == chunks_of(b)


def negate(a: Num) -> Num:
    if (bits := stored_bits(a)) > FREE_BITS:
        budget.spend(costs.copy(bits))
    return chunks.negate(a) if isinstance(a, tuple) else -a


def absolute(a: Num) -> Num:
    return negate(a) if sign(a) < 0 else a


def add(a: Num, b: Num) -> Num:
    if not isinstance(a, tuple):
        if isinstance(b, tuple):
            return add(b, a)
        result = a + b
        if result.bit_length() > FREE_BITS:
            budget.spend(costs.copy(result.bit_length()))
        return result
    if isinstance(b, tuple):
        return tidy(chunks.add(a, b))
    return tidy((a and small_steps.add(a, b)) or chunks.add(a, chunks_of(b)))


def subtract(a: Num, b: Num) -> Num:
    if isinstance(a, tuple) or isinstance(b, tuple):
        return add(a, negate(b))
    result = a - b
    if result.bit_length() > FREE_BITS:
        budget.spend(costs.copy(result.bit_length()))
    return result


def total(numbers: Iterable[Num]) -> Num:
    """The sum of many numbers, in one merge."""
    return gather([chunk for number in numbers for chunk in chunks_of(number)])


def gather(pieces: list[Chunk]) -> Num:
    """The sum of chunks in any order."""
    return tidy(chunks.normalise(chunks.in_order(pieces)))


def multiply(a: Num, b: Num) -> Num:
    if isinstance(b, tuple):
        if not isinstance(a, tuple):
            return multiply(b, a)
        found = chunks.narrow_product(a, b)
        return _weighed_product(a, b) if found is None else tidy(found)
    if isinstance(a, tuple):
        if b and b.bit_length() <= SHORT_BITS:
            twos = b.bit_scan1()
            if scaled := small_steps.multiply(a, b >> twos, twos):
                return tidy(scaled)
        return _weighed_product(a, b)
    bits = a.bit_length() + b.bit_length()
    if bits > current().max_bits or (
        bits > DENSE_BITS and (_may_be_sparse(a) or _may_be_sparse(b))
    ):
        return _weighed_product(a, b)
    if bits > FREE_BITS:
        budget.spend(costs.product(a.bit_length(), b.bit_length()))
    return a * b


def _may_be_sparse(a: mpz) -> bool:
    """Whether a sample meets a run of equal bits. If none does, cutting would save little."""
    if a.bit_length() <= chunks.GAP:
        return False
    for place in range(0, a.bit_length(), a.bit_length() // _PROBES + 1):
        end = a.bit_scan0(place) if a.bit_test(place) else a.bit_scan1(place)
        if end is not None and end - place > chunks.GAP // 8:
            return True
    return False


def _weighed_product(a: Num, b: Num) -> Num:
    """Chunk by chunk or written out, whichever is less work; or a refusal before any is done."""
    x, y = chunks_of(a), chunks_of(b)
    pairs = len(x) * len(y)
    if not pairs:
        return MPZ_0
    limits = current()
    x_bits, y_bits = stored_bits(x), stored_bits(y)
    bits = len(y) * x_bits + len(x) * y_bits
    too_large = pairs > limits.max_blocks or bits > limits.max_bits
    if x[-1][0].ordinary is not None:
        lengths = max_bit_length(x), max_bit_length(y)
        if sum(lengths) <= limits.max_bits and (too_large or bits >= sum(lengths) - chunks.GAP):
            budget.spend(costs.product(*lengths))
            return write_out(a) * write_out(b)
    if pairs > limits.max_blocks:
        raise exceeded("max_blocks", f"a product of {len(x)} by {len(y)} blocks")
    if too_large:
        raise too_many_bits("the product", bits, _ASK_FOR_LESS)
    if meter := budget.running():
        meter.spend(4 + pairs + costs.products(len(x), x_bits, len(y), y_bits))
    return gather(_partial_products(x, y))


def _foresee_exponents(x: Chunks, y: Chunks, what: str) -> None:
    """Refuse if adding each anchor of one number to each of the other would take too long."""
    if len(x) * len(y) > 4:  # `max_blocks` bounds a few
        first, second = ({chunk[0] for chunk in side} - {ANCHOR_0} for side in (x, y))
        weights = [sum([anchor.weight + 2 for anchor in side]) for side in (first, second)]
        steps = weights[0] * len(second) + weights[1] * len(first)
        budget.foresee(steps, f"finding the exponents of this {what}")


def _partial_products(x: Chunks, y: Chunks) -> list[Chunk]:
    _foresee_exponents(x, y, "product")
    products: list[Chunk] = []
    sums: dict[tuple[Anchor, Anchor], Anchor] = {}
    for anchor, offset, value in x:
        for other, other_offset, other_value in y:
            if anchor is ANCHOR_0:
                joint = other
            elif other is ANCHOR_0:
                joint = anchor
            elif (anchor, other) in sums:
                joint = sums[anchor, other]
            else:
                joint = chunks.intern(chunks.add(anchor.chunks, other.chunks))
                sums[anchor, other] = joint
            products += chunks.cut(joint, offset + other_offset, value * other_value)
    return products


def without_content(a: Num, divisor: mpz) -> Num:
    """``a / divisor``, for an odd divisor of every chunk."""
    budget.spend(costs.division(stored_bits(a), divisor.bit_length()))
    if not isinstance(a, tuple):
        return a // divisor
    return gather([piece for p, k, value in a for piece in chunks.cut(p, k, value // divisor)])


def exp2(exponent: Num) -> Num:
    return tidy(((*position(exponent), MPZ_1),))


def iterated_exp2(a: Num, times: int) -> Num:
    """``2**2**...**2**a`` for a natural `a`, in a time that does not depend on the height."""
    for left in range(times, 0, -1):
        anchor, offset = position(a)
        if left > 1 and not offset and anchor is not ANCHOR_0:
            return ((chunks.raised(anchor, left - 1), 0, MPZ_1),)
        a = tidy(((anchor, offset, MPZ_1),))
    return a


def shift_left(a: Num, count: Num) -> Num:
    """``a * 2**count`` for a natural count."""
    if not a:
        return a
    if not isinstance(count, tuple):
        if isinstance(a, tuple):
            if count < chunks.HALF and (moved := small_steps.multiply(a, MPZ_1, int(count))):
                return tidy(moved)
        elif count <= chunks.GAP:
            if a.bit_length() > FREE_BITS:
                budget.spend(costs.copy(a.bit_length()))
            return a << count
    x = chunks_of(a)
    budget.spend(len(x))
    return tidy(tuple(_partial_products(x, ((*position(count), MPZ_1),))))


def shift_right(a: Num, count: Num) -> Num:
    """``a // 2**count`` for a natural count."""
    if not isinstance(a, tuple):
        if a.bit_length() > FREE_BITS:
            budget.spend(costs.copy(a.bit_length()))
        return a >> (a.bit_length() if max_bit_length(count) > 48 else write_out(count))
    if not isinstance(count, tuple) and count <= SHORT_BITS:
        found = small_steps.divide(a, MPZ_1, int(count))
        if found:
            return tidy(found[0])
    anchor, offset = floor = position(count)
    lowest = bisect_left(a, floor)
    budget.spend(2 + len(a) - lowest)
    _foresee_exponents(a[lowest:], ((anchor, offset, MPZ_1),), "shift")
    lowered = {anchor: ANCHOR_0}
    kept: list[Chunk] = []
    for other, place, value in a[lowest:]:
        if anchor is not ANCHOR_0 and other not in lowered:
            lowered[other] = chunks.intern(chunks.add(other.chunks, chunks.negate(anchor.chunks)))
        kept.append((*chunks.place(lowered.get(other, other), place - offset), value))
    if not lowest:
        return tidy(tuple(kept))
    # What lies below the next chunk down matters only as a borrow.
    chunk = a[lowest - 1]
    below = chunk[2] - (lowest > 1 and a[lowest - 2][2] < 0)
    if chunk[0] is anchor:
        last = below >> min(offset - chunk[1], below.bit_length())
    else:
        last = shift_right(below, subtract(count, start(chunk)))
    return add(tidy(tuple(kept)), last)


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
    if base == 2:
        return exp2(exponent)
    odd, twos = split_twos(canonical(base))
    if odd in (1, -1):
        raised = odd if is_odd(exponent) else MPZ_1
    elif max_bit_length(exponent) > 48:
        raise too_many_bits("a power with no short binary form", math.inf, in_python=_HOLD_IT)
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
        raise too_many_bits("the power", bits, in_python=_HOLD_IT)
    budget.spend(costs.power(bits))
    return write_out(base) ** exponent


def log2(a: mpz) -> float:
    """An estimate of the binary logarithm of ``abs(a)``, good to 15 digits."""
    dropped: int = max(a.bit_length() - 64, 0)
    return math.log2(int(abs(a >> dropped))) + dropped


def _sparse_power(base: Chunks, exponent: int) -> Num:
    limits = current()
    if exponent >= limits.max_blocks:
        raise exceeded("max_blocks", f"a power of over {exponent} blocks", in_python=_HOLD_IT)
    if len(base) == 2:
        bits = exponent**2 * (log2(base[0][2]) + log2(base[1][2]) + 1.5) / 2
        if bits > limits.max_bits:
            raise too_many_bits("the power", bits, _ASK_FOR_LESS)
        steps = exponent * (base[0][0].weight + base[1][0].weight + 20)
        budget.foresee(steps, "finding the exponents of this power")
        return _binomial_expansion(base, exponent)
    # The last product is by far the largest, and `multiply` judges that one before it starts.
    half = budget.attempt(budget.left(), "this power", _by_squaring, base, exponent // 2)
    return multiply(half, multiply(half, base) if exponent % 2 else half)


def _binomial_expansion(base: Chunks, exponent: int) -> Num:
    """A power of two chunks. Each term is the one before, times a short ratio and moved up."""
    low, high = base
    place, stride = multiply(start(low), mpz(exponent)), subtract(start(high), start(low))
    low_bits = low[2].bit_length()
    budget.spend(costs.power(exponent * low_bits))
    coefficient = low[2] ** exponent
    terms: list[Chunk] = []
    for k in range(exponent + 1):
        terms += chunks_of(shift_left(coefficient, place))
        if k < exponent:
            bits = coefficient.bit_length() + high[2].bit_length()
            budget.spend(costs.product(bits, high[2].bit_length()) + costs.division(bits, low_bits))
            coefficient = coefficient * (high[2] * (exponent - k)) // (low[2] * (k + 1))
            place = add(place, stride)
    return gather(terms)


def _by_squaring(base: Num, exponent: int) -> Num:
    result = base
    for digit in bin(exponent)[3:]:
        result = multiply(result, result)
        if digit == "1":
            result = multiply(result, base)
    return result
