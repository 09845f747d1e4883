"""Factorials, binomial coefficients, and linear recurrences that are never too large.

Each function gives what SymPy's function of the same name gives, except that a result of more than
14,000 bits is a `Giant` that holds the recipe. ``from sympy_hbn import *`` leaves these names out,
so that SymPy's stay SymPy's.

>>> from sympy_hbn import digit_count, sequences
>>> digit_count(sequences.factorial(10**12))
11565705518104
"""

from __future__ import annotations

from collections.abc import Iterable

from sympy import Expr

from .symbolic import sequences as _sequences

__all__ = ["binomial", "factorial", "factorial2", "fibonacci", "linrec", "lucas", "tribonacci"]


def factorial(n: object) -> Expr:
    """``n!``, the product of the numbers from 1 to n.

    >>> from sympy_hbn.sequences import factorial
    >>> factorial(5), factorial(10**12)
    (120, factorial(1000000000000))
    >>> factorial(10**12 + 1) / factorial(10**12)
    1000000000001
    """
    return _sequences.evaluate("factorial", n)


def factorial2(n: object) -> Expr:
    """``n!!``, the product of every second number from n down to 1 or 2.

    >>> from sympy_hbn.sequences import factorial2
    >>> factorial2(7), factorial2(10**12 + 1) % 1024
    (105, 1)
    """
    return _sequences.evaluate("factorial2", n)


def binomial(n: object, k: object) -> Expr:
    """The number of ways to choose k things from n.

    >>> from sympy_hbn.sequences import binomial
    >>> binomial(7, 3), binomial(10**18, 10**9) % 3**12
    (35, 208980)
    """
    return _sequences.evaluate("binomial", n, k)


def fibonacci(n: object) -> Expr:
    """The n-th number of the sequence 0, 1, 1, 2, 3, 5, ..., counted from 0.

    >>> from sympy_hbn import tower
    >>> from sympy_hbn.sequences import fibonacci
    >>> fibonacci(10), fibonacci(tower(6)) % 10**10
    (55, 7888301627)
    """
    return _sequences.evaluate("fibonacci", n)


def lucas(n: object) -> Expr:
    """The n-th number of the sequence 2, 1, 3, 4, 7, 11, ..., counted from 0.

    >>> from sympy_hbn.sequences import fibonacci, lucas
    >>> lucas(10), fibonacci(2 * 10**18) / fibonacci(10**18)
    (123, lucas(1000000000000000000))
    """
    return _sequences.evaluate("lucas", n)


def tribonacci(n: object) -> Expr:
    """The n-th number of the sequence 0, 1, 1, 2, 4, 7, ..., counted from 0.

    >>> from sympy_hbn import tower
    >>> from sympy_hbn.sequences import tribonacci
    >>> tribonacci(10), tribonacci(tower(6)) % 10**9
    (149, 739659776)
    """
    return _sequences.tribonacci(n)


def linrec(coeffs: Iterable[object], init: Iterable[object], n: object) -> Expr:
    """The n-th term of ``s(k) = coeffs[0]*s(k - 1) + coeffs[1]*s(k - 2) + ...``, from `init` on.

    >>> from sympy_hbn import tower
    >>> from sympy_hbn.sequences import linrec
    >>> linrec([2, 1], [0, 1], 5), linrec([2, 1], [0, 1], tower(6)) % 1000
    (29, 32)
    >>> linrec([5, -6], [2, 5], 10**20)
    3**(10**20) + 2**(10**20)
    """
    return _sequences.linrec(coeffs, init, n)
