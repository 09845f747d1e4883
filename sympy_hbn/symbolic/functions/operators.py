"""What the operators mean: exact arithmetic on two rationals, and SymPy's on anything else."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import sympy
from sympy import Add, Basic, Expr, Mul, S

from ...core import arithmetic as num
from ...core.arithmetic import MPZ_0, MPZ_1, MPZ_2
from ...errors import UndecidedError
from ...exact import operations
from ...exact.divisibility import divisors, quotients
from ...exact.divisibility.naturals import natural
from ...exact.forms import Form, Value
from .. import constructors, reals
from ..giant import to_sympy
from ..guard import untraced
from .operands import Operand, Operation, expression, integer, is_exact, of_expressions


class Partial:
    """A sum or a product that is still growing, with its rational operands kept aside.

    Building it once takes nearly linear time, and reads ``2*(x + 1)*y`` as SymPy printed it.
    """

    def __init__(self, kind: Any, rationals: list[Value], others: list[Expr]) -> None:
        self.kind, self.rationals, self.others = kind, rationals, others

    @staticmethod
    def of(kind: Any, a: Operand) -> Partial:
        if isinstance(a, Partial) and a.kind is kind:
            return a
        return Partial(kind, [a], []) if is_exact(a) else Partial(kind, [], [expression(a)])

    def join(self, other: Operand) -> Partial:
        other = Partial.of(self.kind, other)
        self.rationals += other.rationals
        self.others += other.others
        return self

    def rational(self) -> Value:
        """Taken in pairs, so that long operands meet only at the end."""
        is_sum = self.kind is Add
        combine = operations.add if is_sum else operations.multiply
        values = self.rationals or [MPZ_0 if is_sum else MPZ_1]
        while len(values) > 1:
            values = [*map(combine, values[::2], values[1::2]), *values[len(values) & ~1 :]]
        return values[0]

    def built(self) -> Expr:
        return self.kind(to_sympy(self.rational()), *self.others)


def _add(a: Operand, b: Operand) -> Partial:
    return Partial.of(Add, a).join(b)


def _subtract(a: Operand, b: Operand) -> Partial:
    right = Partial.of(Add, b)
    negated = [*map(operations.negate, right.rationals)], [-term for term in right.others]
    return _add(a, Partial(Add, *negated))


def _multiply(a: Operand, b: Operand) -> Partial:
    return Partial.of(Mul, a).join(b)


def _divide(a: Operand, b: Operand) -> Partial:
    left, right = Partial.of(Mul, a), Partial.of(Mul, b)
    left.rationals = [operations.divide(left.rational(), right.rational())]
    left.others += [1 / _divisor(factor) for factor in right.others]
    return left


def compare(a: Expr, b: Expr) -> int | None:
    """-1, 0 or 1 by proof; None unless both are real constants that the engine reads."""
    return untraced(reals.compare, a, b) if a.is_number and b.is_number else None


def _divisor(a: Expr) -> Expr:
    sign = untraced(reals.known_sign, a) if a.is_number else None
    if sign == 0 or (sign is None and a.is_zero):
        raise ZeroDivisionError
    return a


def floor(a: Expr) -> Expr:
    found = untraced(reals.floor, a) if a.is_number else None
    return sympy.floor(a) if found is None else found


def _modulo(a: Expr, b: Expr) -> Expr:
    _divisor(b)
    if a.is_number and b.is_number and not a.has(sympy.floor, sympy.ceiling):
        quotient = untraced(reals.floor, a / b)
        if quotient is not None:
            is_known = not quotient.has(sympy.floor)  # if not, `Mod` would only ask for it again
            return a - quotient * b if is_known else sympy.Mod(a, b, evaluate=False)
    return sympy.Mod(a, b)


def exact_power(a: Value, b: Value) -> Value | None:
    return operations.power(a, b) if quotients.is_integer(b) else None


def power(base: Expr, exponent: Expr) -> Expr:
    if base is S.Zero and (compare(exponent, S.Zero) == -1 or exponent.is_negative):
        raise ZeroDivisionError
    return constructors.power(base, exponent)


def _length(count: Value) -> Value:
    return natural(count, "the length of a shift")


def _exact_right_shift(a: Value, count: Value) -> Value:
    count = _length(count)
    if isinstance(a, Form) or isinstance(count, Form):
        return operations.quotient_and_remainder(a, operations.power(MPZ_2, count))[0]
    return num.shift_right(a, count)


def _shift_factor(count: Operand) -> Expr:
    return power(S(2), expression(_length(count) if is_exact(count) else count))


def _exact_arrow(a: Value, count: Value, b: Value) -> Value | None:
    if not quotients.is_integer(a):
        return None
    return operations.tower(b, a) if count == 2 else operations.arrow(a, count, b)


def _arrow(a: Operand, count: Operand, b: Operand) -> Expr:
    """A tower may have a real base."""
    base, count = expression(a), integer(count, "the number of arrows")
    if count == 1:
        return power(base, expression(b))
    if count != 2 or not base.is_number:
        raise ValueError("an operand of an arrow must be an integer, or a real base of two arrows")
    return constructors.tower(to_sympy(integer(b, "a tower's height")), base)


def _relation(holds: Callable[[int, int], bool], relation: Any) -> Operation:
    def exact(a: Value, b: Value) -> Basic:
        only_equality = holds in (operator.eq, operator.ne)  # residues may tell it without order
        return truth(
            holds(int(not operations.equal(a, b)) if only_equality else operations.compare(a, b), 0)
        )

    def general(*sides: Expr) -> Basic:
        try:
            verdict = compare(*sides)
        except UndecidedError:
            return relation(*sides, evaluate=False)
        if verdict is not None:
            return truth(holds(verdict, 0))
        return relation(*sides)

    return Operation(exact, of_expressions(general))


def _is_congruent(a: Value, b: Value, modulus: Value) -> bool:
    """For fractions too: ``1/3 ≡ 5 (mod 7)``, as 7 divides the numerator of the difference."""
    difference = operations.subtract(a, b)
    if quotients.is_integer(modulus) and not quotients.is_integer(difference):
        difference = divisors.lowest_terms(difference)[0]
    return not operations.sign(operations.remainder(difference, modulus))


def _congruence(holds: bool, relation: Operation) -> Operation:
    def general(a: Expr, b: Expr, modulus: Expr) -> Basic:
        assert relation.general is not None
        return relation.general(_modulo(a - b, modulus), S.Zero)

    return Operation(
        lambda *values: truth(_is_congruent(*values) == holds), of_expressions(general)
    )


def truth(holds: bool) -> Basic:
    return S.true if holds else S.false


OPERATORS = {
    "neg": Operation(operations.negate, lambda a: _multiply(a, -MPZ_1)),
    "add": Operation(operations.add, _add),
    "sub": Operation(operations.subtract, _subtract),
    "mul": Operation(operations.multiply, _multiply),
    "div": Operation(operations.divide, _divide),
    "floordiv": Operation(
        lambda a, b: operations.quotient_and_remainder(a, b)[0],
        of_expressions(lambda a, b: floor(a / _divisor(b))),
    ),
    "mod": Operation(operations.remainder, of_expressions(_modulo)),
    "pow": Operation(exact_power, of_expressions(power)),
    "arrow": Operation(_exact_arrow, _arrow),
    "lshift": Operation(
        lambda a, count: operations.multiply(a, operations.power(MPZ_2, _length(count))),
        lambda a, count: _multiply(a, _shift_factor(count)),
    ),
    "rshift": Operation(
        _exact_right_shift, lambda a, count: floor(expression(a) / _shift_factor(count))
    ),
    "lt": _relation(operator.lt, sympy.Lt),
    "le": _relation(operator.le, sympy.Le),
    "gt": _relation(operator.gt, sympy.Gt),
    "ge": _relation(operator.ge, sympy.Ge),
    "eq": _relation(operator.eq, sympy.Eq),
    "ne": _relation(operator.ne, sympy.Ne),
    "congruent": _congruence(True, _relation(operator.eq, sympy.Eq)),
    "incongruent": _congruence(False, _relation(operator.ne, sympy.Ne)),
    "and": Operation(general=sympy.And),
    "or": Operation(general=sympy.Or),
}

# The kind of `Partial` that each operator can take unbuilt.
CONTINUES = {"add": Add, "sub": Add, "mul": Mul, "div": Mul, "neg": Mul}
