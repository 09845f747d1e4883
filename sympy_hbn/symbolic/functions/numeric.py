"""The functions of real and complex numbers that a text may call, on SymPy's expressions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy
from gmpy2 import mpz
from sympy import Basic, Expr, Float, S, Tuple

from ... import budget, exact
from ...limits import current, exceeded
from .. import constructors, nearest, questions, reals
from ..constants import read_real
from ..giant import modular_power, real_value_of, to_sympy, value_of
from ..guard import untraced
from . import operators
from .operands import Operand, Operation, integer, of_expressions, ordinary

_TEN, _FLOAT_DIGITS = S(10), S(15)


def power(base: Expr, exponent: Expr, modulus: Expr | None = None) -> Expr:
    if modulus is None:
        return operators.power(base, exponent)
    return modular_power(base, exponent, modulus)


def root(a: Expr, degree: Expr | int) -> Expr:
    if degree == 0:
        raise ZeroDivisionError
    return operators.power(a, S.One / degree)


def real_root(a: Expr, degree: Expr) -> Expr:
    """Return the root as on paper, where the cube root of -8 is -2. A formula gets both cases."""
    is_odd = sympy.Eq(degree % 2, 1) if degree.is_odd is None else S(degree.is_odd)
    is_negative = S.false if is_odd is S.false else sympy.Eq(sign(a), -1)
    if (is_real := is_odd & is_negative) in (True, False):
        return -root(-a, degree) if is_real else root(a, degree)
    return sympy.Piecewise((-root(-a, degree), is_real), (root(a, degree), True))


def radical_sign(a: Expr, degree: Expr) -> Expr:
    return real_root(a, degree) if a.is_number and degree.is_number else root(a, degree)


def isqrt(a: Operand) -> Expr:
    number = to_sympy(integer(a, "the argument of isqrt"))
    return untraced(reals.written_floor, constructors.power(number, S.Half))


def digit_count(a: Expr, base: Expr = _TEN) -> Expr:
    return untraced(questions.digit_count, a, _count(base, "the base"))


def some_digits(question: Callable[[Expr, int], str]) -> Callable[..., mpz]:
    def apply(a: Expr, count: Expr = _TEN) -> mpz:
        return mpz(untraced(question, a, _count(count, "the number of digits")))

    return apply


def _count(a: Expr, role: str) -> int:
    value = value_of(a)
    return ordinary(a if value is None else value, role)


def rounded(a: Expr, places: Expr = S.Zero) -> Expr:
    """Round to the nearest, and a tie to the even side, as in Python and SymPy."""
    if not (a.is_number and places.is_number and places.is_integer):
        raise ValueError("round needs a number, and an integer for the places")
    scale = operators.power(_TEN, places)
    exactly = a.xreplace({f: to_sympy(real_value_of(f)) for f in a.atoms(Float)})  # or 1/2 is lost
    x = untraced(read_real, exactly * scale)
    whole = None if x is None else budget.shortcut(untraced, nearest.nearest_integer, x, share=0.9)
    return (operators.floor(exactly * scale + S.Half) if whole is None else to_sympy(whole)) / scale


def truncated(a: Expr) -> Expr:
    if not a.is_number:
        raise ValueError("trunc needs a number")
    return ceiling(a) if compare(a, S.Zero) < 0 else operators.floor(a)


def decimal(a: Expr, digits: Expr = _FLOAT_DIGITS) -> Expr:
    if not (digits.is_integer and digits.is_positive and digits.is_number):
        raise ValueError("the number of digits must be a positive integer")
    if digits * 4 > current().max_precision:
        raise exceeded("max_precision", "the precision that N needs for so many digits")
    return reals.evalf(a, int(digits))


def magnitude(a: Expr) -> Basic:
    found = untraced(questions.magnitude, a)
    if isinstance(found, questions.Between):
        return sympy.Interval(*found)
    return Tuple(found.levels, Float(found.top, 12))


def extreme(direction: int, symbolic: Any) -> Operation:
    """`max` or `min`. SymPy gets only those arguments that no other is proved to beat."""

    def of_formulas(*formulas: Expr) -> Expr:
        best, *others = sorted(formulas, key=lambda formula: not formula.is_number)
        kept = []
        for other in others:
            verdict = operators.compare(other, best)
            if verdict is None:
                kept.append(other)
            elif verdict == direction:
                best = other
        return symbolic(best, *kept)

    choose = max if direction > 0 else min
    return Operation(
        lambda *values: choose(values, key=exact.by_value), of_expressions(of_formulas)
    )


def compare(a: Expr, b: Expr) -> mpz:
    verdict = operators.compare(a, b)
    return mpz(questions.compare(a, b) if verdict is None else verdict)


def sign(a: Expr) -> Expr:
    verdict = operators.compare(a, S.Zero)
    return sympy.sign(a) if verdict is None else S(verdict)


def absolute(a: Expr) -> Expr:
    verdict = operators.compare(a, S.Zero)
    return sympy.Abs(a) if verdict is None else verdict * a


def ceiling(a: Expr) -> Expr:
    found = untraced(reals.ceiling, a) if a.is_number else None
    return sympy.ceiling(a) if found is None else found
