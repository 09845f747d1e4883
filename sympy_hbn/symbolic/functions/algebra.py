"""The functions of formulas that a text may call."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable

import sympy
from sympy import Basic, Dummy, Expr, FiniteSet, S, Symbol

from ... import budget
from ...core import formatting
from ...core.arithmetic import MPZ_1
from ...errors import UndecidedError
from ...exact import natural
from ..giant import to_sympy
from ..guard import untraced
from .operands import Operand, as_sympy, expression, integer

_STEPS_PER_FACTOR = 70  # of a term that SymPy builds, untraced
_MOST_GENERATORS = 20  # of a sparse polynomial, which holds an exponent of each in every term


def expand(a: Basic) -> Basic:
    """SymPy's sparse polynomials multiply out many times faster than its expressions do."""
    if _coefficient_bits(a) > formatting.PLAIN_BITS or len(a.free_symbols) > _MOST_GENERATORS:
        return sympy.expand(a)
    polynomial = sympy.ring(sorted(a.free_symbols, key=str), sympy.QQ)[0](a)
    budget.spend(len(polynomial) * (1 + len(a.free_symbols)) * _STEPS_PER_FACTOR)
    return untraced(polynomial.as_expr)


def _coefficient_bits(a: Basic) -> float:
    """Bound the bits of a coefficient in the expansion, or give infinity for a non-polynomial."""
    if a.is_Symbol or a.is_Rational:
        return math.log2(max(abs(a.p), 1) * a.q) if a.is_Rational else 0
    if a.is_Pow and a.exp.is_Integer and 0 < a.exp.p <= formatting.PLAIN_BITS:
        return _coefficient_bits(a.base) * int(a.exp)
    if a.is_Add or a.is_Mul:
        return sum(map(_coefficient_bits, a.args)) + (math.log2(len(a.args)) if a.is_Add else 0)
    return math.inf


def common(function: Callable[[Expr, Expr], Expr]) -> Callable[..., Expr]:
    """`gcd` or `lcm` of fractions or polynomials."""

    def apply(*formulas: Expr) -> Expr:
        if any(formula.has(Dummy) for formula in formulas):
            raise ValueError("the variable of a series is an integer, not a polynomial")
        return functools.reduce(function, formulas)

    return apply


def variable_of(formula: Basic, given: Operand, name: str) -> Symbol:
    if given is None and len(formula.free_symbols) == 1:
        (given,) = formula.free_symbols
    if not isinstance(given, Symbol):
        raise ValueError(f"{name} needs a symbol as its second argument")
    return given


def diff(a: Operand, variable: Operand = None, times: Operand = MPZ_1) -> Expr:
    formula = expression(a)
    if variable is None and formula.is_number:
        return S.Zero
    count = to_sympy(natural(integer(times, "the order of diff"), "the order of diff"))
    return sympy.diff(formula, (variable_of(formula, variable, "diff"), count))


def solve(a: Operand, variable: Operand = None) -> Basic:
    problem = as_sympy(a)
    unknown = variable_of(problem, variable, "solve")
    if unknown not in problem.free_symbols:
        raise ValueError(f"there is no {unknown} left to solve for")
    try:
        found = sympy.solve(problem, unknown, incomplete=False)
    except NotImplementedError:
        raise UndecidedError("SymPy has no method that solves this") from None
    return FiniteSet(*found) if isinstance(found, list) else S(found)
