"""Greatest common divisors.

Euclid's quotients are seldom short, so giants go through a primitive remainder sequence, as
polynomials do: cancel the leading chunks by cross-multiplying, then drop the common factor of
the chunks. Every common divisor divides the last remainder times the factors dropped, and
residues modulo those ordinary factors settle the rest.
"""

from __future__ import annotations

import gmpy2
from gmpy2 import mpz

from .. import budget
from ..errors import TooLargeError
from ..limits import current
from . import arithmetic as num
from . import costs, division
from .arithmetic import MPZ_1, Num
from .arithmetic import without_content as without_content
from .residues import residue

_WORK = "this gcd"


def content(a: Num) -> mpz:
    """The odd gcd of the chunks: a divisor that can be taken out chunk by chunk."""
    common = mpz(0)
    for _, _, value in num.chunks_of(a):
        common = dense_gcd(common, value)
        if common == 1:
            break
    return common


def dense_gcd(a: mpz, b: mpz) -> mpz:
    if a.bit_length() + b.bit_length() > costs.FREE_BITS:
        bits = min(a.bit_length(), b.bit_length())
        if bits > max(current().max_bits // costs.GCD_SHARE, num.DENSE_BITS):
            what = f"the work of this gcd, {costs.GCD_SHARE} times the operands' length"
            raise num.too_many_bits(what, bits * costs.GCD_SHARE)
        budget.spend(costs.gcd(a.bit_length(), b.bit_length()))
    return gmpy2.gcd(a, b)


def gcd(a: Num, b: Num) -> Num:
    if not (a and b):
        return num.absolute(a or b)
    if not (isinstance(a, tuple) or isinstance(b, tuple)):
        return dense_gcd(a, b)
    a, b, twos = _odd_parts(a, b)
    return num.shift_left(_odd_gcd(a, b), twos)


def lcm(a: Num, b: Num) -> Num:
    if not (a and b):
        return num.MPZ_0
    common = gcd(a, b)
    a, b = num.absolute(a), num.absolute(b)
    if (part := division.exact_quotient(a, common)) is not None:
        return num.multiply(part, b)
    return num.multiply(a, division.divide(b, common)[0])


def cancel(a: Num, b: Num) -> tuple[Num, Num]:
    """Two non-zero numbers without the common factors that are cheap to find and remove."""
    if (
        max(num.max_bit_length(a), num.max_bit_length(b)) <= num.DENSE_BITS
        and num.fits(a)
        and num.fits(b)
    ):
        a, b = num.write_out(a), num.write_out(b)
        common = dense_gcd(a, b)
        return a // common, b // common
    twos = _least(num.trailing_zeros(a), num.trailing_zeros(b))
    a, b = num.shift_right(a, twos), num.shift_right(b, twos)
    try:
        common = dense_gcd(content(a), content(b))
        if common > 1:
            a, b = without_content(a, common), without_content(b, common)
        sizes = len(num.chunks_of(a)), len(num.chunks_of(b))
        if min(sizes) == 1:
            return a, b
        if (whole := division.exact_quotient(a, b)) is not None:
            return whole, MPZ_1
        start, per_chunk = costs.BRIEF_GCD_STEPS
        steps = min(start + per_chunk * sum(sizes), budget.left() // 2) + _dense_steps(a, b)
        common, _ = budget.attempt(steps, _WORK, _last_remainder, *_odd_parts(a, b)[:2])
    except TooLargeError:
        return a, b
    if common != 1:
        x, y = division.exact_quotient(a, common), division.exact_quotient(b, common)
        if x is not None and y is not None:
            return x, y
    return a, b


def _dense_steps(a: Num, b: Num) -> int:
    """What a remainder sequence may need for the contents of its first terms."""
    return costs.CALLS_PER_TRIAL * costs.gcd(num.stored_bits(a), num.stored_bits(b))


def _least(a: Num, b: Num) -> Num:
    return a if num.compare(a, b) < 0 else b


def _odd_parts(a: Num, b: Num) -> tuple[Num, Num, Num]:
    """Both odd parts, made positive, and the exponent of two that the numbers share."""
    (a, a_twos), (b, b_twos) = num.split_twos(a), num.split_twos(b)
    return num.absolute(a), num.absolute(b), _least(a_twos, b_twos)


def _odd_gcd(a: Num, b: Num) -> Num:
    if num.compare(a, b) < 0:
        a, b = b, a
    try:
        if num.max_bit_length(b) <= num.DENSE_BITS and num.fits(b):
            return dense_gcd(num.write_out(b), num.write_out(division.remainder(a, b)))
        steps = budget.break_even_steps(num.max_bit_length(a) * costs.GCD_STEPS_PER_BIT)
        return budget.attempt(steps + _dense_steps(a, b), _WORK, _sparse_gcd, a, b)
    except TooLargeError:
        if not num.fits(b) or num.max_bit_length(b) <= num.DENSE_BITS:
            raise
    return dense_gcd(num.write_out(b), num.write_out(division.remainder(a, b)))


def _sparse_gcd(a: Num, b: Num) -> Num:
    bits = num.max_bit_length(b)
    last, dropped = _last_remainder(a, b)
    if num.max_bit_length(last) <= num.DENSE_BITS:
        last, dropped = MPZ_1, dropped * num.write_out(last)
    else:
        (a, a_rest), (b, b_rest) = division.divide(a, last), division.divide(b, last)
        if a_rest or b_rest:
            raise num.too_many_bits("the gcd has no short binary form, and its length", bits)
    dropped = dense_gcd(dropped, residue(a, dropped))
    return num.multiply(last, dense_gcd(dropped, residue(b, dropped)))


def _last_remainder(a: Num, b: Num) -> tuple[Num, mpz]:
    """For odd positive numbers, two factors whose product their gcd divides."""
    dropped = MPZ_1
    while b:
        b = num.absolute(num.split_twos(b)[0])
        common = content(b)
        if common > 1:
            b, dropped = without_content(b, common), dropped * common
        if b == 1:
            return b, dropped
        if num.compare(a, b) < 0:
            a, b = b, a
            common = content(b)
            b, dropped = without_content(b, common), dropped * common
        budget.spend(20 + ((num.stored_bits(a) + num.stored_bits(b) + dropped.bit_length()) >> 7))
        a, b = b, _reduced(a, b)
    return a, dropped


def _reduced(a: Num, b: Num) -> Num:
    """A combination of a and b that is shorter than `a`, the larger."""
    shorter = division.folded(a, b)
    if num.compare(num.absolute(shorter), a) < 0:
        return shorter
    top, other = num.chunks_of(a)[-1], num.chunks_of(b)[-1]
    common = dense_gcd(top[2], other[2])
    a, b = num.multiply(a, other[2] // common), num.multiply(b, top[2] // common)
    lead = num.subtract(num.start(top), num.start(other))
    if num.sign(lead) < 0:
        return num.subtract(num.shift_left(a, num.negate(lead)), b)
    return num.subtract(a, num.shift_left(b, lead))
