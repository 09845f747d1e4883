"""Shifts and masks of integers in any base. Negative numbers are in two's complement."""

from __future__ import annotations

import operator

from ... import budget
from ...core import arithmetic as num
from ...core import bits
from ...core.arithmetic import MPZ_1, MPZ_2
from .. import arithmetic, order
from ..arithmetic import powers
from ..forms import Form, Value, expand, ring
from . import quotients


def _integer(a: Value) -> Value:
    return quotients.require_integer(order.resolved(a), "an operand of a bitwise operator")


def _scale(count: Value) -> Value:
    if order.sign(_integer(count)) < 0:
        raise ValueError("negative shift count")
    return powers.power(MPZ_2, count)


@budget.metered("this shift")
def shift_left(a: Value, count: Value) -> Value:
    return arithmetic.multiply(_integer(a), _scale(count))


@budget.metered("this shift")
def shift_right(a: Value, count: Value) -> Value:
    a, count, scale = _integer(a), order.resolved(count), _scale(count)
    if isinstance(a, Form) or isinstance(count, Form):
        return quotients.divide(a, scale)[0]
    return num.shift_right(a, count)


@budget.metered("this mask")
def bit_and(a: Value, b: Value) -> Value:
    """``a & b``. A binary mask needs only as many bits of the other number as it has itself.

    >>> from gmpy2 import mpz
    >>> from sympy_hbn.exact.arithmetic import powers
    >>> bit_and(powers.power(mpz(3), mpz(10**100 + 5)), mpz(0xF0))
    mpz(240)
    """
    a, b = _integer(a), _integer(b)
    if a is b:
        return a
    if isinstance(b, Form):
        a, b = b, a
    if isinstance(a, Form) and not isinstance(b, Form):
        if num.sign(b) < 0:
            return arithmetic.subtract(a, bit_and(a, ring.subtract(-MPZ_1, b)))
        if order.compare(order.absolute(a), b) > 0:
            a = quotients.remainder(a, num.exp2(bits.bit_length(b)))
        if a and order.sign(a) > 0 and bits.bit_count(ring.add(b, MPZ_1)) == 1:
            return a
    return bits.bitwise(operator.and_, expand.binary(a), expand.binary(b))


@budget.metered("this mask")
def bit_or(a: Value, b: Value) -> Value:
    if not (isinstance(a, Form) or isinstance(b, Form)):
        return bits.bitwise(operator.or_, a, b)
    return arithmetic.subtract(ring.add(a, b), bit_and(a, b))


@budget.metered("this mask")
def bit_xor(a: Value, b: Value) -> Value:
    if not (isinstance(a, Form) or isinstance(b, Form)):
        return bits.bitwise(operator.xor, a, b)
    return arithmetic.subtract(ring.add(a, b), ring.multiply(MPZ_2, bit_and(a, b)))
