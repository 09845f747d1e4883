"""The families of numbers in Tarau's paper. Each function takes a natural and gives an `HBN`."""

from __future__ import annotations

from .core import arithmetic as num
from .core import operators
from .core.arithmetic import MPZ_0, MPZ_1, MPZ_2, Num
from .core.hbn import HBN, wrap
from .core.watching import report
from .limits import current, exceeded

__all__ = ["best_case", "fermat", "mersenne", "perfect", "syracuse", "worst_case"]


def _natural(value: object, family: str) -> Num:
    return operators.natural((value if type(value) is HBN else HBN(value))._value, family)


def best_case(k: object) -> HBN:
    """The largest number of tree size k: ``x -> 2**(x + 2) - 2``, applied k times to 0."""
    height = wrap(_natural(k, "best_case"))
    if height > current().max_height:
        raise exceeded("max_height", "the height of the result")
    value: Num = MPZ_0
    for _ in range(height):
        value = num.subtract(num.exp2(num.add(value, MPZ_2)), MPZ_2)
    return wrap(value)


def worst_case(k: object) -> HBN:
    """``4 * (4**k - 1) / 3``, whose 2k bits alternate, so that its tree is no smaller."""
    value: HBN = ((4 << 2 * wrap(_natural(k, "worst_case"))) - 4) // 3
    return value


def fermat(n: object) -> HBN:
    """``2**2**n + 1``."""
    value: HBN = (1 << (1 << wrap(_natural(n, "fermat")))) + 1
    return value


def mersenne(p: object) -> HBN:
    """``2**p - 1``."""
    value: HBN = (1 << wrap(_natural(p, "mersenne"))) - 1
    return value


def perfect(p: object) -> HBN:
    """``2**(p - 1) * (2**p - 1)``, which is a perfect number when ``mersenne(p)`` is prime."""
    if HBN(p) < 1:
        raise ValueError("perfect is defined only for a positive number")
    value: HBN = mersenne(p) << HBN(p) - 1
    return value


def syracuse(n: object) -> HBN:
    """One step of the Collatz map on the odd number ``2*n + 1``, giving the n of the next."""
    start = _natural(n, "syracuse")
    value = num.add(num.multiply(start, num.MPZ_3), MPZ_2)
    value = num.shift_right(value, num.add(num.trailing_zeros(value), MPZ_1))
    report("syracuse", (start,), value)
    return wrap(value)
