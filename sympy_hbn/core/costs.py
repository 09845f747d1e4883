"""What GMP's long operations cost in steps of the budget, and how hard a shortcut is tried.

The prices fit GMP 6.3's timings on x86-64 within a factor of two, from 2**12 to 2**26 bits. Each
takes lengths in bits. They are paid where a caller has opened the budget. An `HBN` operator opens
it only for work whose end cannot be foreseen, since `max_bits` already bounds one call into GMP.

>>> product(10**6, 10**6), division(2 * 10**6, 10**6), gcd(10**6, 10**6)
(4394, 11718, 73486)
"""

from __future__ import annotations

from ..limits import Limits

# One call that `max_bits` admits must be affordable, with room left to use its result.
_MOST_STEPS = Limits.max_work * 3 // 4

FREE_BITS = 1 << 13  # arithmetic on fewer takes no longer than charging for it would

# What GMP needs for each bit of a number written out, and so what a short form may try instead.
DIVISION_STEPS_PER_BIT = 1 / 64
GCD_STEPS_PER_BIT = 1 / 8
# A trial also gets this many calls on the stored bits: a quotient, its product, and their cutting.
CALLS_PER_TRIAL = 4

# A brief attempt, whose failure only leaves a fraction unreduced: a start, and then so much for
# each pair of chunks in a quotient, or for each chunk in a gcd.
BRIEF_QUOTIENT_STEPS = 4000, 80
BRIEF_GCD_STEPS = 2000, 200

GCD_SHARE = 16  # GMP's gcd takes some twenty products' time, so it gets this part of `max_bits`

# The paper's tree is read and written in time proportional to its size. The budget grows by that
# much, so that it refuses only what is worse than linear.
STEPS_PER_LEVEL = 150  # enough for the tree of a sum of two towers
STEPS_PER_CHARACTER = 12  # enough for the term of one


def _steps(bits: float, passes: int) -> int:
    """A pass writes 4,096 bits a step, which also keeps one budget's results under 1 GiB."""
    return min(int(bits) * max(passes, 1) >> 12, _MOST_STEPS)


def _levels(bits: float) -> int:
    """GMP's time for each bit grows with the logarithm of the shorter operand's length."""
    return int(bits).bit_length() - 11


def copy(bits: float) -> int:
    """A sum, a shift, or anything else that passes once over the bits."""
    return _steps(bits, 1)


def product(a: float, b: float) -> int:
    return _steps(a + b, _levels(min(a, b)))


def products(a_count: int, a: float, b_count: int, b: float) -> int:
    """Each of some numbers times each of some others, given their lengths in all."""
    return _steps(a * b_count + b * a_count, _levels(min(a / a_count, b / b_count)))


def power(bits: float) -> int:
    """A power of this length."""
    return _steps(bits, _levels(bits))


def division(dividend: float, divisor: float) -> int:
    return _steps(dividend, 3 * _levels(min(divisor, max(dividend - divisor, 0))) - 3)


def root(bits: float) -> int:
    return _steps(bits, 2 * _levels(bits) - 4)


def gcd(a: float, b: float) -> int:
    shorter = min(a, b)
    euclid = _steps(shorter, (_levels(shorter) + 1) * (_levels(shorter) + 21))
    return min(division(max(a, b), shorter) + euclid, _MOST_STEPS)
