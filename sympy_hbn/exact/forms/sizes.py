"""Rough but certain bounds on huge positive reals. They settle most comparisons at once.

A size ``(level, t)`` is ``2**2**...**t`` with `level` twos. Above level 0, t lies in
``[512, 2**512)``, so sizes are ordered as tuples. Each operation takes a direction, DOWN or UP,
and errs that way by far more than a float's rounding.
"""

from __future__ import annotations

import math
from typing import Any, TypeAlias

from ...core import arithmetic as num
from ...core import chunks
from ...core.arithmetic import Num

# A level is an int, or for a tower too tall to build an object that adds and compares like one.
Size: TypeAlias = tuple[Any, float]
Bounds: TypeAlias = tuple[Size, Size]

DOWN, UP = 1 - 1e-13, 1 + 1e-13
SIZE_0: Size = (0, 0.0)
_LEAST, _MOST = 512.0, 2.0**512


def _rounded(level: Any, t: float, direction: float) -> Size:
    t *= direction
    if t >= _MOST:
        return level + 1, math.log2(t) * direction
    if t < _LEAST and level:
        return level - 1, 2.0**t * direction
    return level, t


def exp2(x: Size, direction: float) -> Size:
    level, t = x
    return (level + 1, t) if t >= _LEAST else _rounded(0, 2.0**t, direction)


def log2(x: Size, direction: float) -> Size:
    """Return a bound on the binary logarithm of a real of at least 1, on the side asked for."""
    level, t = x
    return (level - 1, t) if level else (0, math.log2(max(t, 1.0)) * direction)


def plus(x: Size, y: Size, direction: float) -> Size:
    (level, t), (lower, s) = (y, x) if x < y else (x, y)
    if not level:
        t += s
    elif level == 1:
        t += math.log2(1 + (2.0 ** (s - t) if lower else s * 2.0**-t))
    # Higher up, the error allowed in t is worth much more than a doubling.
    return _rounded(level, t, direction)


def shifted(x: Size, amount: float, direction: float) -> Size:
    """``max(x + amount, 0)``, for an amount of either sign below ``2**64``."""
    level, t = x
    return _rounded(level, t if level else max(t + amount, 0.0), direction)


def scaled(x: Size, twos: float, direction: float) -> Size:
    """``x * 2**twos``, for a product that is at least 1."""
    return exp2(shifted(log2(x, direction), twos, direction), direction)


def of_binary(a: Num) -> Bounds:
    """Bounds on ``log2(abs(a))``."""
    if not isinstance(a, tuple):
        bits = num.log2(a)
        return (0, bits * DOWN), (0, bits * UP)
    anchor, offset, value = a[-1]
    if anchor.ordinary is not None:
        bits = anchor.ordinary + offset + num.log2(value)
        slack = 2.0 ** (2 - chunks.GAP) * (len(a) > 1)
        return (0, (bits - slack) * DOWN), (0, (bits + slack) * UP)
    # The rank gives the bottom level to within a factor of 2. Offsets cannot add 4 more.
    levels, place = divmod(anchor.rank, chunks.SPAN)
    low, high = (0, (place - 3) * DOWN), (0, (place + 3) * UP)
    for _ in range(min(levels + 1, 3)):
        low, high = exp2(low, DOWN), exp2(high, UP)
    rest = max(levels - 2, 0)
    return (low[0] + rest, low[1]), (high[0] + rest, high[1])


def of_power(base: Bounds, exponent: Bounds) -> Bounds:
    """Bounds on the logarithm of a power, from those on the logarithms of its two parts."""
    return (
        exp2(plus(exponent[0], log2(base[0], DOWN), DOWN), DOWN),
        exp2(plus(exponent[1], log2(base[1], UP), UP), UP),
    )


def of_product(a: Bounds, b: Bounds) -> Bounds:
    return plus(a[0], b[0], DOWN), plus(a[1], b[1], UP)


def as_float(x: Size) -> float:
    return math.inf if x[0] else x[1]
