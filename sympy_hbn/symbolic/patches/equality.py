"""A long `Integer` or `Rational` equals its giant, and hashes alike."""

from __future__ import annotations

import sys
from typing import Any

from gmpy2 import mpq
from sympy import Rational, sympify

from ...core.hbn import HBN
from ...exact.number import Exact
from ..fallback import with_giants
from ..giant import Giant, is_long
from .mechanism import Original, patch


@patch("Rational.__eq__", on="other", when=frozenset([Giant, HBN, Exact]))
def equal(original: Original, number: Rational, other: Any) -> Any:
    return sympify(other) == number


def _is_new_long_fraction(a: Any) -> bool:
    return type(a) is Rational and a._mhash is None and is_long(a)


@patch("Rational.__hash__", when=_is_new_long_fraction, at_import=True)
def hashed(original: Original, fraction: Rational) -> Any:
    """As a `Fraction`. SymPy's own hash needs lowest terms, which a giant may not know.

    A hash must never change, so this cannot wait for the first giant.
    """
    top, bottom = hash(abs(fraction.p)), hash(fraction.q)  # their residues, which need no gcd
    size = hash(mpq(top, bottom)) if bottom else sys.hash_info.inf
    fraction._mhash = hash(size if fraction.p > 0 else -size)
    return original(fraction)


@patch("FiniteSet.__new__", on="args")
@patch("simplify", "sympy.polys.polytools:_symbolic_factor_list", on="0")
@patch("sympy.polys.polyutils:_parallel_dict_from_expr_no_gens", on="exprs")
@patch("sympy.polys.polyutils:_parallel_dict_from_expr_if_gens", on="exprs")
@patch("sympy.matrices.eigen:_eigenvals", "sympy.matrices.reductions:_row_reduce", on="M")
def in_one_form(original: Original, *args: Any, **options: Any) -> Any:
    """Turn long Integers into giants first, for functions that count equal expressions.

    ``x + n`` and ``x + Giant(n)`` keep their terms in different orders, and so are not `==`.
    """
    return original(*map(with_giants, args), **options)
