"""The operations of `int` on plain numbers, with `int`'s checks on their arguments."""

from __future__ import annotations

import functools
import operator

import gmpy2

from .. import budget
from . import arithmetic as num
from . import bits, costs, division, divisors, tree
from .arithmetic import MPZ_1, Num
from .residues import power_residue, residue
from .small_steps import SHORT_BITS

bit_or = functools.partial(bits.bitwise, operator.or_)
bit_xor = functools.partial(bits.bitwise, operator.xor)


def bit_and(a: Num, b: Num) -> Num:
    if isinstance(b, tuple):
        a, b = b, a
    if isinstance(a, tuple) and not isinstance(b, tuple) and b >= 0 and b.bit_length() < SHORT_BITS:
        return residue(a, MPZ_1 << b.bit_length()) & b  # a mask sees only the low bits
    return bits.bitwise(operator.and_, a, b)


def natural(a: Num, operation: str) -> Num:
    if num.sign(a) < 0:
        raise ValueError(f"{operation} is not defined for a negative number")
    return a


def _count(a: Num) -> Num:
    if num.sign(a) < 0:
        raise ValueError("negative shift count")
    return a


def lshift(a: Num, count: Num) -> Num:
    return num.shift_left(a, _count(count))


def rshift(a: Num, count: Num) -> Num:
    return num.shift_right(a, _count(count))


def invert(a: Num) -> Num:
    return num.subtract(-MPZ_1, a)


def floordiv(a: Num, b: Num) -> Num:
    return division.divide(a, b)[0]


def powmod(base: Num, exponent: Num, modulus: Num) -> Num:
    if not modulus:
        raise ValueError("pow() 3rd argument cannot be 0")
    size = num.absolute(modulus)
    base = division.remainder(base, size)
    if num.max_bit_length(size) <= num.DENSE_BITS or (
        num.fits(size) and num.max_bit_length(exponent) > 16
    ):
        size, base = num.write_out(size), num.write_out(base)
        if num.sign(exponent) < 0:
            base = _inverse(base, size)
        result = power_residue(base, num.absolute(exponent), size)
    elif num.sign(exponent) < 0:
        result = powmod(
            _inverse(num.write_out(base), num.write_out(size)), num.negate(exponent), size
        )
    else:
        what = "this modular power"
        result = budget.attempt(budget.left(), what, _giant_powmod, base, exponent, size)
    return division.remainder(result, modulus)


def _inverse(a: gmpy2.mpz, modulus: gmpy2.mpz) -> gmpy2.mpz:
    if divisors.dense_gcd(a, modulus) != 1:
        raise ValueError("base is not invertible for the given modulus")
    budget.spend(costs.gcd(a.bit_length(), modulus.bit_length()))
    return gmpy2.invert(a, modulus) if modulus > 1 else num.MPZ_0


def _giant_powmod(base: Num, exponent: Num, modulus: Num) -> Num:
    """Square and multiply, for as long as the remainders keep a short form."""
    if len(num.chunks_of(base)) <= 1 and (not base or num.split_twos(base)[0] == 1):
        return num.power(base, exponent)
    if num.max_bit_length(exponent) > 1024:
        what = "this exponent needs the modulus written out, and its length"
        raise num.too_many_bits(what, num.max_bit_length(modulus))
    result: Num = MPZ_1
    for digit in num.write_out(exponent).digits(2):
        result = division.remainder(num.multiply(result, result), modulus)
        if digit == "1":
            result = division.remainder(num.multiply(result, base), modulus)
    return result


def trailing_zeros(a: Num) -> Num:
    if not a:
        raise ValueError("trailing_zeros is not defined for zero")
    return num.trailing_zeros(a)


def isqrt(a: Num) -> Num:
    return division.isqrt(natural(a, "isqrt"))


def bitsize(a: Num) -> Num:
    return num.subtract(bits.bit_length(num.add(natural(a, "bitsize"), MPZ_1)), MPZ_1)


def ilog2(a: Num) -> Num:
    if num.sign(a) <= 0:
        raise ValueError("ilog2 is defined only for a positive number")
    return num.subtract(bits.bit_length(a), MPZ_1)


def tsize(a: Num) -> Num:
    return tree.tsize(natural(a, "tsize"))
