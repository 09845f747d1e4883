"""The operands of a function, and the two ways in which its meaning is given.

A rational number stays a `Value` of the exact layer, so that SymPy never computes with it. Anything
else is a SymPy object.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpz
from mpmath.libmp import prec_to_dps
from sympy import Basic, Expr, Float, Tuple
from sympy.core.evalf import EvalfMixin

from ... import exact
from ...exact import Form, Value
from ...exact.digits import value_of_float
from ..giant import to_sympy, value_of

Operand: TypeAlias = Any  # a `Value` or a `Basic`; SymPy's types are all `Any`

_HUGE_FLOAT_BITS = 1 << 17  # before or after the point; a shorter Float is soon written out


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


def as_operand(a: Basic) -> Operand:
    return a if (value := value_of(a)) is None else value


def expression(a: Operand) -> Expr:
    found = as_sympy(a)
    if not isinstance(found, Expr):
        raise ValueError("a number or a formula is needed here, not a truth value or a list")
    return found


def integer(a: Operand, role: str) -> Value:
    if not is_exact(a):
        raise ValueError(f"{role} must be an integer")
    return exact.require_integer(a, role)


def ordinary(a: Operand, role: str) -> int:
    return int(exact.as_integer(integer(a, role)))


def of_expressions(function: Callable[..., Operand]) -> Callable[..., Operand]:
    """The function, with each operand made a SymPy expression first."""
    return lambda *operands: function(*map(expression, operands))


def is_huge_float(a: Basic) -> bool:
    return bool(a.is_Float and abs(a._mpf_[2] + a._mpf_[3]) > _HUGE_FLOAT_BITS)


def with_floats_as_giants(job: Callable[..., Operand], *operands: Operand) -> Operand:
    """Return ``job(*operands)``, where a `Float` with a huge exponent is the giant that it holds.

    SymPy and mpmath take any `Float` for a short number, and would write this one out. The result
    is rounded again to the precision of the floats.
    """
    formulas = Tuple(*(a for a in operands if isinstance(a, Basic)))
    if not (floats := [*filter(is_huge_float, formulas.atoms(Float))]):
        return job(*operands)
    giants = {part: to_sympy(value_of_float(part._mpf_)) for part in floats}
    result = as_sympy(job(*(a.xreplace(giants) if isinstance(a, Basic) else a for a in operands)))
    digits = prec_to_dps(max(part._prec for part in floats))
    return result.evalf(digits) if isinstance(result, EvalfMixin) else result
