"""A long `Integer` or `Rational` equals its giant, and hashes alike."""

from __future__ import annotations

from typing import Any

from gmpy2 import mpq
from sympy import Basic, MatrixBase, Rational, sympify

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


@patch("FiniteSet.__new__", on="args")
@patch("simplify", "sympy.polys.polytools:_symbolic_factor_list", on="0")
@patch("sympy.polys.polyutils:_parallel_dict_from_expr_no_gens", on="exprs")
@patch("sympy.polys.polyutils:_parallel_dict_from_expr_if_gens", on="exprs")
@patch("sympy.matrices.eigen:_eigenvals", "sympy.matrices.reductions:_row_reduce", on="M")
def in_one_form(original: Original, *args: Any, **options: Any) -> Any:
    """These count by `==`, which tells ``x + n`` from ``x + Giant(n)`` by the order of terms."""
    return original(*map(_with_giants, args), **options)


def _with_giants(a: Any) -> Any:
    if type(a) in (list, tuple):
        return type(a)(map(_with_giants, a))
    if not isinstance(a, (Basic, MatrixBase)):
        return a
    giants = {number: Giant(number) for number in a.atoms(Rational) if is_long(number)}
    return a.xreplace(giants) if giants else a
