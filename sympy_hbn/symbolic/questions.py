"""The public questions about a number: order, digits, magnitude, and the whole of it."""

from __future__ import annotations

import operator
from typing import Any, NamedTuple

from gmpy2 import mpz
from sympy import Basic, Expr, Function, MatrixBase, Poly, Pow, S, sympify

from ..errors import UndecidedError
from ..exact import digits, order
from .giant import Giant, has_giant, real_value_of, required, to_sympy, value_of, written_out

_SPELT_LEVELS = 6


def compare(a: object, b: object) -> int:
    """-1, 0 or 1 as `a` is less than, equal to or greater than `b`; else `UndecidedError`."""
    x, y = value_of(a), value_of(b)
    if x is not None and y is not None:
        return order.compare(x, y)
    left, right = _real(a), _real(b)
    x, y = real_value_of(left), real_value_of(right)
    if x is not None and y is not None:
        return order.compare(x, y)
    above, below = left > right, left < right
    if S.true in (above, below):
        return 1 if above is S.true else -1
    if left == right or above is below is S.false:
        return 0
    raise UndecidedError("the order of these two numbers could not be proved")


def _real(a: object) -> Expr:
    found = None if isinstance(a, str) else sympify(a)
    if not (isinstance(found, Expr) and found.is_number and found.is_extended_real):
        hint = "; parse() reads text" if isinstance(a, str) else ""
        raise TypeError(f"compare needs real numbers, not {type(a).__name__}{hint}")
    return found


def _at_least(a: Any, least: int, role: str) -> int:
    if not hasattr(a, "__index__"):
        raise TypeError(f"{role} must be an integer, not {type(a).__name__}")
    if a < least:
        raise ValueError(f"{role} must be at least {least}")
    return operator.index(a)


def digit_count(v: object, base: int = 10) -> Expr:
    """The number of digits of an integer, without its sign. It may be a giant itself."""
    value = required(v, "the argument of digit_count")
    return to_sympy(digits.count(value, mpz(_at_least(base, 2, "the base"))))


def leading_digits(v: object, count: int = 10, base: int = 10) -> str:
    """The first digits of an integer, without its sign, and not rounded."""
    value = required(v, "the argument of leading_digits")
    return digits.leading(value, _at_least(count, 1, "count"), mpz(_at_least(base, 2, "the base")))


def last_digits(v: object, count: int = 10, base: int = 10) -> str:
    """The last digits of an integer, without its sign. Zeros among them are kept."""
    value = required(v, "the argument of last_digits")
    return digits.last(value, _at_least(count, 1, "count"), mpz(_at_least(base, 2, "the base")))


class Magnitude(NamedTuple):
    """About ``10^10^...^top``, with `levels` tens. `levels` is a `Giant` if it is that large."""

    levels: Any
    top: float

    def __repr__(self) -> str:
        top = f"{self.top:.12g}"
        top = "9999999999.99" if float(top) >= 1e10 else top
        if self.levels <= _SPELT_LEVELS:
            return "10^" * int(self.levels) + top
        levels = self.levels if isinstance(self.levels, int) else f"({self.levels})"
        return f"(10^)^{levels} {top}"


def magnitude(v: object) -> Magnitude:
    """The size of ``abs(v)`` as a tower of the fewest tens that leave a top under ``10**10``."""
    levels, top = digits.magnitude(required(v, "the argument of magnitude"))
    count = to_sympy(levels)
    return Magnitude(int(count) if count.is_Integer else count, top)


def materialize(expr: Any) -> Any:
    """The expression with every giant written out as an `Integer` or a `Rational`.

    Matrices, polynomials, lists, tuples, sets and dictionaries are taken item by item.
    """
    if isinstance(expr, Giant) or not isinstance(expr, Basic):
        value = None if isinstance(expr, bool) else value_of(expr)
        if value is not None:
            return written_out(value)
    if isinstance(expr, dict):
        return {materialize(key): materialize(item) for key, item in expr.items()}
    if type(expr) in (list, tuple, set, frozenset):
        return type(expr)(map(materialize, expr))
    if isinstance(expr, MatrixBase):
        return expr.applyfunc(materialize)
    if isinstance(expr, Poly):
        written = materialize(expr.as_expr())
        return Poly(written, *materialize(expr.gens)) if has_giant(expr.as_expr()) else expr
    if not has_giant(expr):
        return expr
    if expr.is_Pow and all(value_of(part) is not None for part in expr.args):
        # A held power: SymPy would write it out without looking at its size.
        evaluated = Pow(*expr.args)
        if evaluated != expr:
            return materialize(evaluated)
    parts = map(materialize, expr.args)
    # Given an Integer, a function such as factorial would set out to compute its value.
    held = isinstance(expr, Function) and not expr.is_Piecewise
    return expr.func(*parts, evaluate=False) if held else expr.func(*parts)
