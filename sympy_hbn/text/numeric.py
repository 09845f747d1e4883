"""The functions of real and complex numbers that a text may call, on SymPy's expressions."""

from __future__ import annotations

import functools
from typing import Any

import sympy
from gmpy2 import mpz
from sympy import Expr, Float, S, Tuple

from ..exact import order
from ..limits import current, exceeded
from ..symbolic import constructors, questions, sequences
from ..symbolic.giant import modular_power
from . import irrationals, operators
from .operands import Operation, of_expressions


def power(base: Expr, exponent: Expr, modulus: Expr | None = None) -> Expr:
    if modulus is None:
        return operators.power(base, exponent)
    return modular_power(base, exponent, modulus)


def root(a: Expr, degree: Expr | int) -> Expr:
    if degree == 0:
        raise ZeroDivisionError
    return operators.power(a, S.One / degree)


def real_root(a: Expr, degree: Expr) -> Expr:
    """As on paper, where the cube root of -8 is -2."""
    return -root(-a, degree) if a.is_negative and degree.is_odd else root(a, degree)


def iterexp(base: Expr, levels: Expr, top: Expr) -> Expr:
    if not (levels.is_integer and levels.is_nonnegative):
        raise ValueError("the number of levels must be a natural number")
    if top in (1, base) and base.is_integer and base.is_positive:
        return constructors.tower(levels + int(top != 1), base)
    if levels > current().max_height:
        raise exceeded("max_height", "the number of levels")
    for _ in range(int(levels)):
        top = operators.power(base, top)
    return top


def gamma(a: Expr) -> Expr:
    if a.is_number and a.is_integer and a.is_positive:
        return sequences.evaluate("factorial", a - 1)
    return sympy.gamma(a)


def rounded(a: Expr, places: Expr = S.Zero) -> Expr:
    """To the nearest, and a tie to the even side, as in Python and SymPy."""
    if not (a.is_number and places.is_number and places.is_integer):
        raise ValueError("round needs a number, and an integer for the places")
    scale = operators.power(S(10), places)
    raised = a * scale + S.Half
    whole = operators.floor(raised)
    if whole.is_odd and compare(raised, whole) == 0:
        whole -= 1
    return whole / scale


def truncated(a: Expr) -> Expr:
    if not a.is_number:
        raise ValueError("trunc needs a number")
    return ceiling(a) if compare(a, S.Zero) < 0 else operators.floor(a)


def decimal(a: Expr, digits: Expr = S(15)) -> Expr:  # noqa: B008 (immutable)
    if not (digits.is_integer and digits.is_positive and digits.is_number):
        raise ValueError("the number of digits must be a positive integer")
    if digits * 4 > current().max_precision:
        raise exceeded("max_precision", "four times the number of digits")
    return sympy.N(a, int(digits))


def magnitude(a: Expr) -> Tuple:
    levels, top = questions.magnitude(a)
    return Tuple(levels, Float(top, 12))


def extreme(direction: int, symbolic: Any) -> Operation:
    """`max` or `min`. SymPy gets only those arguments that no other is proved to beat."""

    def of_formulas(*formulas: Expr) -> Expr:
        best, *others = sorted(formulas, key=lambda formula: not formula.is_number)
        kept = []
        for other in others:
            verdict = irrationals.compare(other, best)
            if verdict is None:
                kept.append(other)
            elif verdict == direction:
                best = other
        return symbolic(best, *kept)

    choose = max if direction > 0 else min
    by_value = functools.cmp_to_key(order.compare)
    return Operation(lambda *values: choose(values, key=by_value), of_expressions(of_formulas))


def compare(a: Expr, b: Expr) -> mpz:
    verdict = irrationals.compare(a, b)
    return mpz(questions.compare(a, b) if verdict is None else verdict)


def sign(a: Expr) -> Expr:
    verdict = irrationals.compare(a, S.Zero)
    return sympy.sign(a) if verdict is None else S(verdict)


def absolute(a: Expr) -> Expr:
    verdict = irrationals.compare(a, S.Zero)
    return sympy.Abs(a) if verdict is None else verdict * a


def ceiling(a: Expr) -> Expr:
    below = irrationals.floor(-a)
    return sympy.ceiling(a) if below is None else -below
