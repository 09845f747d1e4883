"""Floor division, remainders and square roots.

Long division works from the top, a chunk at a time, as it would on polynomials. If the leading
chunks do not divide, the quotient goes on as a periodic binary fraction down to the next chunk.
GMP takes over when that stretch can be written out; otherwise there is no short form.
"""

from __future__ import annotations

import math
from bisect import bisect_left

import gmpy2
from gmpy2 import mpz

from .. import budget
from ..errors import TooLargeError
from ..limits import current
from . import arithmetic as num
from . import chunks, costs, small_steps
from .arithmetic import MPZ_0, MPZ_1, Num
from .bits import bit_length
from .chunks import Chunk, Chunks
from .residues import residue
from .small_steps import SHORT_BITS

_MAX_FOLDS = 24  # remainders of exponents of exponents...


def _no_short_form(what: str, bits: float, in_python: str = "") -> TooLargeError:
    what += " has no short binary form, and its length"
    return num.too_many_bits(what, bits, in_python=in_python)


def _dense_divmod(a: Num, b: Num) -> tuple[mpz, mpz]:
    a, b = num.write_out(a), num.write_out(b)
    if a.bit_length() > costs.FREE_BITS:
        budget.spend(costs.division(a.bit_length(), b.bit_length()))
    quotient, rest = divmod(a, b)
    return quotient, rest


def _dense_root(a: Num) -> mpz:
    a = num.write_out(a)
    budget.spend(costs.root(a.bit_length()))
    return gmpy2.isqrt(a)


def _trial_steps(a: Num) -> float:
    """The steps worth spending on a short form for a quotient or root of this number."""
    stored = num.stored_bits(a)
    steps = budget.break_even_steps(num.max_bit_length(a) * costs.DIVISION_STEPS_PER_BIT)
    return steps + costs.CALLS_PER_TRIAL * costs.division(stored, stored / 2)


def _both_small(a: Num, b: Num) -> bool:
    if not (isinstance(a, tuple) or isinstance(b, tuple)):
        return True
    return max(num.max_bit_length(a), num.max_bit_length(b)) <= min(
        num.DENSE_BITS, current().max_bits
    )


def divide(a: Num, b: Num) -> tuple[Num, Num]:
    """``divmod(a, b)``."""
    if not b:
        raise ZeroDivisionError("integer division or modulo by zero")
    if isinstance(a, tuple) and not isinstance(b, tuple) and b > 0 and b.bit_length() <= SHORT_BITS:
        twos = b.bit_scan1()
        if found := small_steps.divide(a, b >> twos, twos):
            return num.tidy(found[0]), found[1]
    if _both_small(a, b):
        return _dense_divmod(a, b)
    if num.sign(b) < 0:
        quotient, rest = divide(num.negate(a), num.negate(b))
        return quotient, num.negate(rest)
    odd, twos = num.split_twos(b)
    if odd == 1 or _divides_each_chunk(odd, a):
        quotient = num.shift_right(a if odd == 1 else num.without_content(a, odd), twos)
        return quotient, num.subtract(a, num.multiply(quotient, b)) if twos else MPZ_0
    quotient, rest, cut_short = _long_division(a, b, _trial_steps(a), current().max_bits)
    try:
        last, rest = _short_division(rest, b)
    except TooLargeError as refusal:
        raise cut_short or refusal from None
    return num.add(quotient, last), rest


def _divides_each_chunk(odd: Num, a: Num) -> bool:
    if not isinstance(a, tuple) or isinstance(odd, tuple):
        return False
    return not any(residue(value, odd) for _, _, value in a)


def exact_quotient(a: Num, b: Num) -> Num | None:
    """``a / b`` if a brief attempt shows it to be an integer of few chunks, else None."""
    if _both_small(a, b):
        quotient, rest = _dense_divmod(a, b)
        return None if rest else quotient
    if not a:
        return a
    if num.compare(num.trailing_zeros(a), num.trailing_zeros(b)) < 0:
        return None
    size = len(num.chunks_of(a)) + len(num.chunks_of(b))
    reach = num.DENSE_BITS + num.stored_bits(a)
    start, per_pair = costs.BRIEF_QUOTIENT_STEPS
    steps = min(start + per_pair * size * len(num.chunks_of(b)), budget.left() // 2)
    steps += costs.CALLS_PER_TRIAL * costs.division(reach, reach / 2)
    try:
        quotient, rest, _ = _long_division(a, b, steps, reach)
        if num.compare(_excess(rest, b), mpz(reach)) > 0:
            return None
        last, rest = _short_division(rest, b)
    except TooLargeError:
        return None
    return None if rest else num.add(quotient, last)


def _excess(a: Num, b: Num) -> Num:
    """How many bits longer `a` is than `b`."""
    return num.subtract(bit_length(a), bit_length(b))


def _long_division(
    a: Num, b: Num, steps: float, reach: int
) -> tuple[Num, Num, TooLargeError | None]:
    """The exact pieces of the quotient, the rest of `a`, and the limit that stopped it, if any."""
    divisor = num.chunks_of(b)
    rest = list(num.chunks_of(a))
    pieces: list[Chunk] = []

    def take_pieces() -> None:
        # In (2**giant - 1) / (2**5000 - 1) single chunks divide for ever. Clusters tell at once.
        narrow_rounds = 64 + len(rest)
        while rest:
            piece = _exact_piece(rest[-1:], divisor[-1:]) if narrow_rounds > 0 else None
            piece = piece or _exact_piece(_cluster(rest, reach), _cluster(divisor, reach))
            if not piece:
                return
            narrow_rounds -= 1
            taken = num.chunks_of(piece)
            product = num.chunks_of(num.multiply(piece, divisor))
            untouched = max(bisect_left(rest, product[0]) - 1, 0)
            # Nothing after this sum can refuse, so `rest` and `pieces` stay in step.
            rest[untouched:] = chunks.add(tuple(rest[untouched:]), chunks.negate(product))
            pieces.extend(taken)

    cut_short = None
    try:
        budget.attempt(steps, "this division", take_pieces)
    except TooLargeError as refusal:
        cut_short = refusal.with_traceback(None)
    return num.gather(pieces), num.tidy(tuple(rest)), cut_short


def _cluster(a: Chunks | list[Chunk], reach: int) -> Chunks:
    """The chunks that start within half the reach of the top one."""
    anchor, offset, _ = a[-1]
    floor = num.number_at(anchor, offset - reach // 2)
    return tuple(a[bisect_left(a, num.position(floor)) :] if num.sign(floor) > 0 else a)


def _exact_piece(a: Chunks | list[Chunk], b: Chunks) -> Num | None:
    (x, x_twos), (y, y_twos) = num.split_twos(tuple(a)), num.split_twos(b)
    lead = num.subtract(x_twos, y_twos)
    if num.sign(lead) < 0 or not (num.fits(x) and num.fits(y)):
        return None
    budget.spend(8)
    quotient, rest = _dense_divmod(x, y)
    return None if rest else num.shift_left(quotient, lead)


def _short_division(a: Num, b: Num, what: str = "the quotient") -> tuple[Num, Num]:
    """``divmod(a, b)`` through GMP, if the quotient can be written out."""
    excess = _excess(a, b)
    if num.compare(excess, mpz(current().max_bits)) > 0:
        bits = int(num.write_out(excess)) if num.max_bit_length(excess) < 64 else math.inf
        raise _no_short_form(what, bits, "hold it as a SymPy number with sympify()")
    # Leading bits give the quotient to within one, if the divisor keeps more than its length.
    kept = (excess if num.sign(excess) > 0 else MPZ_0, mpz(8))
    dropped = num.subtract(bit_length(b), num.add(*kept))
    if num.sign(dropped) < 0:
        dropped = MPZ_0
    quotient, _ = _dense_divmod(num.shift_right(a, dropped), num.shift_right(b, dropped))
    rest = num.subtract(a, num.multiply(quotient, b))
    while rest and num.sign(rest) != num.sign(b):
        quotient, rest = quotient - 1, num.add(rest, b)
    while num.compare(rest, b) * num.sign(b) >= 0:
        quotient, rest = quotient + 1, num.subtract(rest, b)
    return quotient, rest


def remainder(a: Num, b: Num, folds: int = _MAX_FOLDS) -> Num:
    """``a % b``, often where the quotient has no short form."""
    if not b:
        raise ZeroDivisionError("integer division or modulo by zero")
    if _both_small(a, b):
        return _dense_divmod(a, b)[1]
    if num.sign(b) < 0:
        return num.negate(remainder(num.negate(a), num.negate(b), folds))
    if num.max_bit_length(b) <= num.DENSE_BITS and num.fits(b):
        try:
            return residue(a, num.write_out(b))
        except TooLargeError as refusal:
            try:
                return budget.attempt(
                    budget.left() // 4, "the remainder", _by_division, a, b, folds
                )
            except TooLargeError:
                raise refusal from None
    odd, twos = num.split_twos(b)
    if twos:
        high = num.shift_right(a, twos)
        taken = num.subtract(high, remainder(high, odd, folds))
        return num.subtract(a, num.shift_left(taken, twos))
    try:
        return _by_division(a, b, folds)
    except TooLargeError:
        if not num.fits(b):
            raise
    return residue(a, num.write_out(b))


def _by_division(a: Num, b: Num, folds: int) -> Num:
    return divide(folded(a, b, folds), b)[1]


def folded(a: Num, b: Num, folds: int = _MAX_FOLDS) -> Num:
    """A number congruent to `a`. It is below about ``b**2`` if b is ``2**n - 1`` or ``2**n + 1``.

    Modulo either, ``2**(2*n)`` is 1, so only each position modulo ``2*n`` matters.
    """
    b = num.chunks_of(b)
    if not (folds and len(b) == 2 and num.is_odd(b) and abs(b[0][2]) == b[1][2] == 1):
        return a
    period = num.shift_left(num.start(b[1]), MPZ_1)
    terms = (
        num.shift_left(chunk[2], remainder(num.start(chunk), period, folds - 1))
        for chunk in num.chunks_of(a)
    )
    found = budget.shortcut(num.total, terms)
    return a if found is None else found


def isqrt(a: Num) -> Num:
    """The floor of the square root of a natural number, a piece at a time as in division."""
    if _both_small(a, MPZ_0):
        return _dense_root(a)
    try:
        return budget.attempt(_trial_steps(a), "this square root", _sparse_root, a)
    except TooLargeError:
        if not num.fits(a):
            raise
    return _dense_root(a)


def _sparse_root(a: Chunks) -> Num:
    root = _exact_root(a[-1:]) or _exact_root(_cluster(a, current().max_bits))
    if not root:
        raise _no_short_form("the square root", num.max_bit_length(a))
    rest = num.subtract(a, num.multiply(root, root))
    while True:
        twice = num.shift_left(root, MPZ_1)
        if num.sign(rest) >= 0 and num.compare(rest, twice) <= 0:
            return root
        # Newton's step, or its leading piece. Whole steps never go below the floor of the root.
        step = _exact_piece(num.chunks_of(rest)[-1:], num.chunks_of(twice)[-1:])
        step = step or _short_division(rest, twice, "the square root")[0]
        rest = num.subtract(rest, num.multiply(step, num.add(twice, step)))
        root = num.add(root, step)


def _exact_root(a: Chunks) -> Num | None:
    odd, twos = num.split_twos(a)
    if num.is_odd(twos) or not num.fits(odd):
        return None
    odd = num.write_out(odd)
    if not gmpy2.is_square(odd):  # which residues nearly always show at once
        return None
    return num.shift_left(_dense_root(odd), num.shift_right(twos, MPZ_1))
