"""The values of the parts of a text, and what makes one fit to hand on.

A rational number stays a `Value` of the exact layer, so that SymPy never computes with it. Anything
else is a SymPy object, which is admitted only if SymPy can go on to print and compare it.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpz
from mpmath.libmp import prec_to_dps
from sympy import Basic, Expr, Float, Mul
from sympy.core.evalf import EvalfMixin

from .. import budget
from ..core import formatting
from ..exact import expand, rounding
from ..exact.digits import value_of_float
from ..exact.forms import Form, Value
from ..exact.number import ratio
from ..limits import current, exceeded
from ..symbolic.giant import to_sympy, value_of
from .thresholds import BRACKETS_PER_LEVEL, CELLS_PER_STEP, HUGE_FLOAT_BITS

Operand: TypeAlias = Any  # a `Value` or a `Basic`; SymPy's types are all `Any`


class Operation(NamedTuple):
    """The meaning of an operator or a function. A bad argument is a `ValueError`.

    `exact` is tried first if every argument is rational. It pays for itself, and may decline with
    None. `general` takes any arguments and may call SymPy, so it runs under the guard.
    """

    exact: Callable[..., Operand] | None = None
    general: Callable[..., Operand] | None = None


def is_exact(a: Operand) -> bool:
    return isinstance(a, (mpz, tuple, Form))


def as_sympy(a: Operand) -> Basic:
    return to_sympy(a) if is_exact(a) else a


def expression(a: Operand) -> Expr:
    found = as_sympy(a)
    if not isinstance(found, Expr):
        raise ValueError("a number or a formula is needed here, not a truth value or a list")
    return found


def integer(a: Operand, role: str) -> Value:
    if not is_exact(a):
        raise ValueError(f"{role} must be an integer")
    return rounding.require_integer(a, role)


def ordinary(a: Operand, role: str) -> int:
    return int(expand.integer(integer(a, role)))


def of_expressions(function: Callable[..., Operand]) -> Callable[..., Operand]:
    """The function, with each operand made a SymPy expression first."""
    return lambda *operands: function(*map(expression, operands))


class _Entry(NamedTuple):
    original: Basic  # kept, so that its `id` is not used again
    admitted: Basic
    depth: int
    size: int
    has_huge_float: bool


class Admission:
    """Looks over SymPy's results. It remembers their parts, so each is looked at once."""

    def __init__(self) -> None:
        self._seen: dict[int, _Entry] = {}

    def admit(self, result: Basic) -> Operand:
        """The result with its long numbers as giants, or its `Value` if it is rational."""
        stack = [result]
        while stack:
            unseen = [part for part in stack[-1].args if id(part) not in self._seen]
            if unseen:
                stack += unseen
            elif id(part := stack.pop()) not in self._seen:
                self._seen[id(part)] = self._entry(part)
        admitted = self._seen[id(result)].admitted
        value = value_of(admitted)
        return admitted if value is None else value

    def _entry(self, part: Basic) -> _Entry:
        inner = [self._seen[id(argument)] for argument in part.args]
        depth = 1 + max((entry.depth for entry in inner), default=0)
        size = 1 + sum(entry.size for entry in inner)
        if depth * BRACKETS_PER_LEVEL > current().max_nesting:
            raise exceeded("max_nesting", "twice the depth of this formula")
        if size > current().max_blocks:
            raise exceeded("max_blocks", "the number of parts of this formula")
        admitted = part
        if part.is_Rational and max(abs(part.p), part.q).bit_length() > formatting.PLAIN_BITS:
            admitted = to_sympy(ratio(part.p, part.q))
        elif any(entry.admitted is not entry.original for entry in inner):
            admitted = part.func(*[entry.admitted for entry in inner])
        has_huge_float = _is_huge_float(part) or any(entry.has_huge_float for entry in inner)
        return _Entry(part, admitted, depth, size, has_huge_float)

    def with_floats_as_giants(self, job: Callable[..., Operand], *operands: Operand) -> Operand:
        """``job(*operands)``, which sees a `Float` with a huge exponent as the giant that it holds.

        SymPy and mpmath take any `Float` for a short number, and would write this one out. The
        result is rounded again to the precision of the floats.
        """
        formulas = [a for a in operands if isinstance(a, Basic)]
        for formula in formulas:
            self.admit(formula)
        floats = {
            part
            for formula in formulas
            if self._seen[id(formula)].has_huge_float
            for part in filter(_is_huge_float, formula.atoms(Float))
        }
        if not floats:
            return job(*operands)
        giants = {part: to_sympy(value_of_float(part._mpf_)) for part in floats}
        result = as_sympy(
            job(*(a.xreplace(giants) if isinstance(a, Basic) else a for a in operands))
        )
        digits = prec_to_dps(max(part._prec for part in floats))
        return result.evalf(digits) if isinstance(result, EvalfMixin) else result


def _is_huge_float(a: Basic) -> bool:
    return bool(a.is_Float and abs(a._mpf_[2] + a._mpf_[3]) > HUGE_FLOAT_BITS)


def rehearse_printing(result: Basic) -> None:
    """Printers sort a sum by a table of its terms' factors, and by the floats of the constant ones.

    Let the guard see what that will cost, so that printing an answer is as safe as finding it.
    """
    stack = [result]
    while stack:
        part = stack.pop()
        stack += part.args
        if part.is_Add:
            factors = {factor for term in part.args for factor in Mul.make_args(term)}
            bases = {f.base if f.is_Pow else f for f in factors if not f.is_number}
            budget.spend(len(part.args) * len(bases) // CELLS_PER_STEP)
            for factor in factors:
                if factor.args and factor.is_number:
                    with suppress(TypeError, ValueError):
                        complex(factor)
