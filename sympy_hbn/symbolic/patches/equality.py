"""A long `Integer` or `Rational` equals its giant, and hashes alike."""

from __future__ import annotations

from typing import Any

from gmpy2 import mpq
from sympy import Rational, sympify

from ...core.hbn import HBN
from ...exact.number import Exact
from ..giant import Giant, has_giant, is_long
from .mechanism import Original, patch


_OUR_TYPES = frozenset([Giant, HBN, Exact])


def _is_our_number(a: object) -> bool:
    return type(a) in _OUR_TYPES and has_giant(a)


@patch("Rational.__eq__", on="other", when=_is_our_number)
def equal(original: Original, number: Rational, other: Any) -> Any:
    return sympify(other) == number


def _is_new_long_fraction(a: Any) -> bool:
    return type(a) is Rational and a._mhash is None and is_long(a)


@patch("Rational.__hash__", when=_is_new_long_fraction, at_import=True)
def hashed(original: Original, fraction: Rational) -> Any:
    """As a `Fraction`. SymPy's own hash needs lowest terms, which a giant may not know.

    A hash must never change, so this cannot wait for the first giant.
    """
    fraction._mhash = hash(mpq(fraction.p, fraction.q))
    return original(fraction)


@patch("sympy.matrices.eigen:_eigenvals", on="M")
def eigenvalues(original: Original, matrix: Any, *rest: Any, **options: Any) -> Any:
    """They are counted by `==`, which tells ``x + n`` from ``x + Giant(n)`` by their order."""
    giants = {number: Giant(number) for number in matrix.atoms(Rational) if is_long(number)}
    return original(matrix.xreplace(giants) if giants else matrix, *rest, **options)
