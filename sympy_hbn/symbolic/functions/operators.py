"""What the operators mean: exact arithmetic on two rationals, and SymPy's on anything else."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import sympy
from sympy import Add, Basic, Expr, Mul, S

from ... import budget, exact
from ...core.arithmetic import MPZ_0, MPZ_1
from ...errors import UndecidedError
from ...exact import Value, natural
from ...ntheory.products import in_pairs
from .. import algebraic_powers, constructors, hyperoperations, reals
from ..constants import read_real
from ..giant import has_giant, to_sympy, value_of
from ..guard import untraced
from ..recurrences import Linrec
from .operands import Operand, Operation, expression, is_exact, of_expressions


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
        """Combine the rational operands pairwise, so that long ones meet only at the end."""
        is_sum = self.kind is Add
        combine = exact.add if is_sum else exact.multiply
        return in_pairs(combine, self.rationals or [MPZ_0 if is_sum else MPZ_1])

    def built(self) -> Expr:
        return self.kind(to_sympy(self.rational()), *self.others)


def _add(a: Operand, b: Operand) -> Partial:
    return Partial.of(Add, a).join(b)


def _subtract(a: Operand, b: Operand) -> Partial:
    right = Partial.of(Add, b)
    negated = [*map(exact.negate, right.rationals)], [-term for term in right.others]
    return _add(a, Partial(Add, *negated))


def _multiply(a: Operand, b: Operand) -> Partial:
    return Partial.of(Mul, a).join(b)


def _divide(a: Operand, b: Operand) -> Partial:
    left, right = Partial.of(Mul, a), Partial.of(Mul, b)
    left.rationals = [exact.divide(left.rational(), right.rational())]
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


def remainder_of_reals(a: Expr, b: Expr) -> Expr | None:
    """Return ``a - b*floor(a/b)`` for two constants, or None if that floor has no short form."""
    quotient = floor(a / b)
    return None if quotient.has(sympy.floor) else a - quotient * b


def _modulo(a: Expr, b: Expr) -> Expr:
    _divisor(b)
    is_constant = a.is_number and b.is_number and not a.has(sympy.floor, sympy.ceiling, Linrec)
    if is_constant and (has_giant(a) or algebraic_powers.has_high_power(a)):
        a = budget.shortcut(untraced, algebraic_powers.rational_value, a) or a
    if not (is_constant and not a.has(Linrec) and untraced(read_real, a / b) is not None):
        return sympy.Mod(a, b)
    found = a % b if value_of(a) is not None and b.is_Rational else remainder_of_reals(a, b)
    return sympy.Mod(a, b, evaluate=False) if found is None else found


def exact_power(a: Value, b: Value) -> Value | None:
    return exact.power(a, b) if exact.is_integer(b) else None


def power(base: Expr, exponent: Expr) -> Expr:
    if base is S.Zero and (compare(exponent, S.Zero) == -1 or exponent.is_negative):
        raise ZeroDivisionError
    return constructors.power(base, exponent)


def _length(count: Value) -> Value:
    return natural(count, "the length of a shift")


def _shifted_left(a: Value, count: Value) -> Value:
    return exact.multiply(a, exact.shift_left(MPZ_1, _length(count)))


def _shifted_right(a: Value, count: Value) -> Value:
    """A text may shift a fraction too, which rounds down as its floor does."""
    return exact.shift_right(exact.floor(a), _length(count))


def _shift_factor(count: Operand) -> Expr:
    return power(S(2), expression(_length(count) if is_exact(count) else count))


def _exact_arrow(a: Value, count: Value, b: Value) -> Value | None:
    if not (exact.is_integer(a) and exact.is_integer(b)):
        return None
    return exact.tower(b, a) if count == 2 else exact.arrow(a, count, b)


def _arrow(a: Expr, count: Expr, b: Expr) -> Expr:
    return power(a, b) if count == 1 else untraced(hyperoperations.arrow, a, count, b)


def _relation(holds: Callable[[int, int], bool], relation: Any) -> Operation:
    def of_rationals(a: Value, b: Value) -> Basic:
        only_equality = holds in (operator.eq, operator.ne)  # residues may tell it without order
        return truth(holds(int(not exact.equal(a, b)) if only_equality else exact.compare(a, b), 0))

    def general(*sides: Expr) -> Basic:
        try:
            verdict = compare(*sides)
        except UndecidedError:
            return relation(*sides, evaluate=False)
        if verdict is not None:
            return truth(holds(verdict, 0))
        return relation(*sides)

    return Operation(of_rationals, of_expressions(general))


def _is_congruent(a: Value, b: Value, modulus: Value) -> bool:
    """Whether the modulus divides the numerator of ``a - b``, so that ``1/3 ≡ 5 (mod 7)``."""
    difference = exact.subtract(a, b)
    if exact.is_integer(modulus) and not exact.is_integer(difference):
        difference = exact.lowest_terms(difference)[0]
    return not exact.sign(exact.remainder(difference, modulus))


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
    "neg": Operation(exact.negate, lambda a: _multiply(a, -MPZ_1)),
    "add": Operation(exact.add, _add),
    "sub": Operation(exact.subtract, _subtract),
    "mul": Operation(exact.multiply, _multiply),
    "div": Operation(exact.divide, _divide),
    "floordiv": Operation(
        lambda a, b: exact.quotient_and_remainder(a, b)[0],
        of_expressions(lambda a, b: floor(a / _divisor(b))),
    ),
    "mod": Operation(exact.remainder, of_expressions(_modulo)),
    "pow": Operation(exact_power, of_expressions(power)),
    "arrow": Operation(_exact_arrow, of_expressions(_arrow)),
    "lshift": Operation(
        _shifted_left,
        lambda a, count: _multiply(a, _shift_factor(count)),
    ),
    "rshift": Operation(
        _shifted_right, lambda a, count: floor(expression(a) / _shift_factor(count))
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
