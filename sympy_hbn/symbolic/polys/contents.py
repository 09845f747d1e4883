"""Denominators and common divisors of several exact numbers."""

from __future__ import annotations

from collections.abc import Collection, Iterable

import gmpy2

from ... import budget, exact
from ...core.arithmetic import MPZ_0, MPZ_1
from ...errors import REFUSALS
from ...exact import Form, Value, is_mpz
from ...exact.number import Exact, wrap

_BRIEF_STEPS = 20_000
_STEPS_PER_REMAINDER = 500  # the division's own charge overlooks a long run of easy ones
_WRITTEN_BITS = 1 << 20


def is_binary(a: Exact) -> bool:
    return not isinstance(a._value, Form)


def is_integer(a: Exact) -> bool:
    """Whether the number is proved to be an integer."""
    return bool(exact.is_integer(a._value))


def whole(a: Exact) -> Exact:
    """`forms.marked_integer`, for an `Exact`."""
    exact.marked_integer(a._value)
    return a


def parts(a: Exact) -> tuple[Exact, Exact]:
    """Return a numerator and a denominator, in lowest terms if one remainder shows those."""
    if is_integer(a):
        return a, Exact(1)
    numer, denom = exact.numerator(a._value), exact.denominator(a._value)
    common = MPZ_1
    for short, other in ((denom, numer), (numer, denom)):
        if is_mpz(short) and short.bit_length() <= 64:
            rest = exact.cheap_residue(other, abs(short))
            common = MPZ_1 if rest is None else gmpy2.gcd(short, rest)
            break
    return whole(wrap(numer) / common), whole(wrap(denom) / common)


def gcd(integers: Iterable[Exact]) -> Exact:
    """Return the gcd of these integers, taking the shortest first.

    One that is refused is tried again at the end, when the gcd may be short.
    """
    common: Value = MPZ_0
    postponed = []
    for value in sorted((a._value for a in integers), key=exact.max_bit_length):
        try:
            common = exact.gcd(common, value)
        except REFUSALS:
            postponed.append(value)
        if common == 1:
            return Exact(1)
    for value in postponed:
        common = exact.gcd(common, value)
    return whole(wrap(common))


def lcm(integers: Iterable[Exact]) -> Exact:
    common: Value = MPZ_1
    for a in integers:
        common = exact.lcm(common, a._value)
    return whole(wrap(common))


def content(numbers: Collection[Exact]) -> Exact:
    """The largest number of which all these are whole multiples."""
    pairs = [parts(a) for a in numbers]
    denom = lcm(denom for _, denom in pairs)
    return Exact(gcd(whole(numer * (denom / own)) for numer, own in pairs), denom)


def common_denominator(numbers: Iterable[Exact]) -> Exact:
    """Return a positive integer that makes them all integers, though perhaps not the least."""
    common = Exact(1)
    for a in numbers:
        if not is_binary(a):
            common *= parts(a * common)[1]
    return common


def evident_content(numbers: Collection[Exact], *, binary: bool = False) -> Exact:
    """Return a positive number of which all these are whole multiples: the content, if that is
    cheap.

    With `binary`, the multiples of binary numbers and of their fractions are binary numbers.
    """
    try:
        found = budget.attempt(_BRIEF_STEPS, "this gcd", content, numbers)
        if not binary or all(is_binary(a / found) for a in numbers):
            return found or Exact(1)
    except REFUSALS:
        pass
    denom = Exact(1)
    for a in numbers:
        denom *= (a * denom).denominator
    scaled = [exact.sums((a * denom)._value) for a in numbers if a]
    if any(below != exact.SUM_1 for _, below in scaled):
        return Exact(1, denom)
    return Exact(wrap(exact.common_factor([above for above, _ in scaled])[0]), denom)


@budget.metered("this extended gcd")
def half_gcdex(a: Exact, b: Exact) -> tuple[Exact, Exact]:
    """s and the gcd h of two integers, with ``s*a - h`` a multiple of b."""
    s, t = Exact(1), Exact(0)
    while True:
        budget.spend(_STEPS_PER_REMAINDER)
        if exact.fits(a._value, _WRITTEN_BITS) and exact.fits(b._value, _WRITTEN_BITS):
            h, u, v = gmpy2.gcdext(exact.as_integer(a._value), exact.as_integer(b._value))
            return whole(u * s + v * t), Exact(h)
        if not b:
            return (s, a) if a > 0 else (-s, -a)
        quotient, rest = divmod(a, b)
        a, b, s, t = b, whole(rest), t, s - quotient * t
