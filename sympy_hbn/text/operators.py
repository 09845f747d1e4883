"""What the operators mean: exact arithmetic on two rationals, and SymPy's on anything else."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import sympy
from sympy import Add, Basic, Expr, Mul, S

from ..core import arithmetic as num
from ..core import chunks
from ..core.arithmetic import MPZ_0, MPZ_1, MPZ_2
from ..errors import UndecidedError
from ..exact import arithmetic, arrows, order, powers, ring, rounding
from ..exact.forms import Form, Value, is_mpz
from ..exact.number import equal
from ..symbolic import constructors
from ..symbolic.giant import to_sympy
from . import irrationals
from .guard import spend, unwatched
from .operands import Operand, expression, integer, is_exact

_PLAIN_BASES = 2 * 3 * 5 * 7 * 11  # the cost of a level grows with the primes in the base
_STEPS_PER_POWER = 28
_STEPS_PER_BINARY_LEVEL = 7


class Chain:
    """A sum or a product that is still growing, with its rational part kept aside.

    Building it once takes linear time, and reads ``2*(x + 1)*y`` as SymPy printed it.
    """

    def __init__(self, kind: Any, rational: Value, others: list[Expr]) -> None:
        self.kind, self.rational, self.others = kind, rational, others

    def built(self) -> Expr:
        return self.kind(to_sympy(self.rational), *self.others)


def _chain(kind: Any, a: Operand) -> Chain:
    if isinstance(a, Chain) and a.kind is kind:
        return a
    if is_exact(a):
        return Chain(kind, a, [])
    return Chain(kind, MPZ_0 if kind is Add else MPZ_1, [expression(a)])


def _joined(kind: Any, combine: Callable[[Value, Value], Value], a: Operand, b: Operand) -> Chain:
    left, right = _chain(kind, a), _chain(kind, b)
    left.rational = combine(left.rational, right.rational)
    left.others += right.others
    return left


def add(a: Operand, b: Operand) -> Operand:
    if is_exact(a) and is_exact(b):
        return arithmetic.add(a, b)
    return _joined(Add, arithmetic.add, a, b)


def subtract(a: Operand, b: Operand) -> Operand:
    if is_exact(a) and is_exact(b):
        return arithmetic.subtract(a, b)
    right = _chain(Add, b)
    right.others = [-term for term in right.others]
    return _joined(Add, arithmetic.subtract, a, right)


def multiply(a: Operand, b: Operand) -> Operand:
    if is_exact(a) and is_exact(b):
        return arithmetic.multiply(a, b)
    return _joined(Mul, arithmetic.multiply, a, b)


def divide(a: Operand, b: Operand) -> Operand:
    if is_exact(a) and is_exact(b):
        return arithmetic.divide(a, b)
    right = _chain(Mul, b)
    right.others = [1 / _divisor(factor) for factor in right.others]
    return _joined(Mul, arithmetic.divide, a, right)


def negate(a: Operand) -> Operand:
    return ring.negate(a) if is_exact(a) else multiply(a, -MPZ_1)


def _divisor(a: Operand) -> Expr:
    found = expression(a)
    if found.is_zero:
        raise ZeroDivisionError
    return found


def floor_divide(a: Operand, b: Operand) -> Operand:
    if is_exact(a) and is_exact(b):
        return rounding.divide(a, b)[0]
    return floor(expression(a) / _divisor(b))


def floor(a: Expr) -> Expr:
    found = irrationals.floor(a)
    return sympy.floor(a) if found is None else found


def modulo(a: Operand, b: Operand) -> Operand:
    if is_exact(a) and is_exact(b):
        return rounding.remainder(a, b)
    a, b = expression(a), _divisor(b)
    quotient = irrationals.floor(a / b) if a.is_number and b.is_number else None
    return sympy.Mod(a, b) if quotient is None else a - quotient * b


def power(a: Operand, b: Operand) -> Operand:
    if is_exact(a) and is_exact(b) and rounding.is_integer(b):
        return powers.power(a, b)
    base, exponent = expression(a), expression(b)
    if base is S.Zero and exponent.is_negative:
        raise ZeroDivisionError
    return constructors.power(base, exponent)


def _shift(count: Operand) -> Operand:
    return arrows.natural(count, "the length of a shift") if is_exact(count) else count


def shift_left(a: Operand, count: Operand) -> Operand:
    return multiply(a, power(MPZ_2, _shift(count)))


def shift_right(a: Operand, count: Operand) -> Operand:
    count = _shift(count)
    if not any(isinstance(x, (Form, Basic)) for x in (a, count)):
        return num.shift_right(a, count)
    return floor_divide(a, power(MPZ_2, count))


def arrow(a: Operand, count: Operand, b: Operand) -> Value:
    return tower_like(arrows.arrow, *(integer(x, "an operand of an arrow") for x in (a, count, b)))


def tower_like(build: Callable[..., Value], *operands: Value) -> Value:
    """A tower on a plain base is prompt at any height, and watching would triple its time."""
    base = operands[0]
    if not (is_mpz(base) and base < _PLAIN_BASES and all(map(is_mpz, operands))):
        return build(*operands)
    result = unwatched(build, *operands)
    if isinstance(result, Form):
        spend(result.depth * _STEPS_PER_POWER * (1 + max(map(len, result.numer))))
    elif isinstance(result, tuple):
        spend(result[-1][0].rank // chunks.SPAN * _STEPS_PER_BINARY_LEVEL)
    return result


def _relation(holds: Callable[[int, int], bool], relation: Any) -> Callable[..., Basic]:
    def decide(a: Operand, b: Operand) -> Basic:
        if not (is_exact(a) and is_exact(b)):
            sides = expression(a), expression(b)
            try:
                verdict = irrationals.compare(*sides)
            except UndecidedError:
                return relation(*sides, evaluate=False)
            if verdict is not None:
                return S(holds(verdict, 0))
            return relation(*sides, evaluate=not any(map(_has_lost_logarithm, sides)))
        only_equality = holds in (operator.eq, operator.ne)  # residues may tell it without order
        return S(holds(int(not equal(a, b)) if only_equality else order.compare(a, b), 0))

    return decide


def _has_lost_logarithm(side: Expr) -> bool:
    """SymPy's float of ``log(1 + exp(-100))`` is an exact zero, and it compares by floats."""
    return any(part.is_number and part.evalf(2) is S.Zero for part in side.atoms(sympy.log))


OPERATORS: dict[str, Callable[..., Operand]] = {
    "neg": negate,
    "add": add,
    "sub": subtract,
    "mul": multiply,
    "div": divide,
    "floordiv": floor_divide,
    "mod": modulo,
    "pow": power,
    "lshift": shift_left,
    "rshift": shift_right,
    "lt": _relation(operator.lt, sympy.Lt),
    "le": _relation(operator.le, sympy.Le),
    "gt": _relation(operator.gt, sympy.Gt),
    "ge": _relation(operator.ge, sympy.Ge),
    "eq": _relation(operator.eq, sympy.Eq),
    "ne": _relation(operator.ne, sympy.Ne),
    "and": sympy.And,
    "or": sympy.Or,
}

# The kind of chain that each operator can take unbuilt.
CONTINUES = {"add": Add, "sub": Add, "mul": Mul, "div": Mul, "neg": Mul}
