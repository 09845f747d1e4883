"""The functions of real and complex numbers that a text may call, on SymPy's expressions."""

from __future__ import annotations

import functools
from typing import Any

import sympy
from gmpy2 import mpz
from sympy import Expr, Float, S, Tuple

from ..exact import order
from ..symbolic import questions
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
