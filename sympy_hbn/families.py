"""The families of numbers in Tarau's paper. Each function takes a natural and gives an `HBN`.

>>> from sympy_hbn.families import mersenne, perfect
>>> perfect(57885161) == mersenne(57885161) << 57885160
True
"""

from __future__ import annotations

from .core import arithmetic as num
from .core import operators
from .core.arithmetic import MPZ_1, MPZ_2, Num
from .core.hbn import HBN, wrap
from .core.observers import observers, report
from .limits import current, exceeded

__all__ = ["best_case", "fermat", "mersenne", "perfect", "syracuse", "worst_case"]


def _natural(value: object, family: str) -> Num:
    return operators.natural((value if type(value) is HBN else HBN(value))._value, family)


def best_case(k: object) -> HBN:
    """The largest number of tree size k: ``x -> 2**(x + 2) - 2``, applied k times to 0.

    >>> from sympy_hbn.families import best_case
    >>> best_case(3), best_case(1000)
    (65534, tower(1001) - 2)
    """
    height = wrap(_natural(k, "best_case"))
    if height > current().max_height:
        raise exceeded("max_height", "the height of the result")
    return wrap(num.subtract(num.iterated_exp2(MPZ_2, int(height)), MPZ_2))


def worst_case(k: object) -> HBN:
    """``4 * (4**k - 1) / 3``, whose bits alternate, so that its tree has a node for each.

    >>> from sympy_hbn.families import worst_case
    >>> bin(worst_case(3)), worst_case(3).tsize()
    ('0b1010100', 6)
    """
    value: HBN = ((4 << 2 * wrap(_natural(k, "worst_case"))) - 4) // 3
    return value


def fermat(n: object) -> HBN:
    """The Fermat number ``2**2**n + 1``.

    >>> from sympy_hbn.families import fermat
    >>> fermat(4), fermat(1945) % (5 * 2**1947 + 1)
    (65537, 0)
    """
    value: HBN = (1 << (1 << wrap(_natural(n, "fermat")))) + 1
    return value


def mersenne(p: object) -> HBN:
    """The Mersenne number ``2**p - 1``, for any natural p.

    >>> from sympy_hbn.families import mersenne
    >>> mersenne(5), mersenne(57885161)
    (31, 2**57885161 - 1)
    """
    value: HBN = (1 << wrap(_natural(p, "mersenne"))) - 1
    return value


def perfect(p: object) -> HBN:
    """``2**(p - 1) * (2**p - 1)``, which is a perfect number when ``2**p - 1`` is prime.

    >>> from sympy_hbn.families import perfect
    >>> [perfect(p) for p in (2, 3, 5, 7)]
    [6, 28, 496, 8128]
    """
    if HBN(p) < 1:
        raise ValueError("perfect is defined only for a positive number")
    value: HBN = mersenne(p) << HBN(p) - 1
    return value


def syracuse(n: object) -> HBN:
    """One step of the Collatz map on the odd number ``2*n + 1``, giving the n of the next odd one.

    >>> from sympy_hbn.families import mersenne, syracuse
    >>> syracuse(3)  # 7 goes to 11
    5
    >>> syracuse(mersenne(57885161))
    3*2**57885160 - 1
    """
    start = _natural(n, "syracuse")
    value = num.add(num.multiply(start, num.MPZ_3), MPZ_2)
    value = num.shift_right(value, num.add(num.trailing_zeros(value), MPZ_1))
    if observers():
        report("syracuse", (start,), value)
    return wrap(value)
