"""The sequences as SymPy numbers, with SymPy's conventions for negative arguments."""

from __future__ import annotations

import numbers
from collections.abc import Iterable

import sympy
from sympy import Expr, S

from .. import budget, exact
from ..core.observers import observers, report
from ..exact import SEQUENCES, Pole, Value
from . import recurrence_parts, recurrences
from .evaluation import operation
from .giant import to_sympy, value_of
from .hyperoperations import checked_arguments

_STEPS_PER_FACTOR = 20  # that SymPy multiplies into a binomial coefficient of a fraction


def of_values(name: str, *values: Value) -> Value:
    """Return the sequence of this name at these integers, or raise `Pole`."""
    found = SEQUENCES[name].at_integers(*values)
    if observers():
        report(name, values, found)
    return found


def of_integers(name: str, *arguments: object) -> Expr | None:
    """Return the value of the named function, or None unless every argument is an integer."""
    values = [a for a in map(value_of, arguments) if a is not None and exact.is_integer(a)]
    try:
        return to_sympy(of_values(name, *values)) if len(values) == len(arguments) else None
    except Pole:
        return S.ComplexInfinity


@operation("this function")
def evaluate(name: str, *arguments: object) -> Expr:
    """Return the value as `of_integers` does, and SymPy's own answer for other arguments."""
    if (found := of_integers(name, *arguments)) is not None:
        return found
    for a in arguments:
        if not isinstance(a, (Expr, numbers.Number)) and value_of(a) is None:
            hint = "; parse() reads text" if isinstance(a, str) else ""
            raise TypeError(f"an argument of {name} must be a number, not {type(a).__name__}{hint}")
    parts = [sympy.sympify(a, strict=True) for a in arguments]
    if name == "binomial" and parts[0].is_number and parts[1].is_Integer:
        count = min(max(int(parts[1]), 0), 1 << 64)
        budget.spend(count * (_STEPS_PER_FACTOR + count / 1000))
    if not hasattr(sympy, name):
        raise ValueError(f"an argument of {name} must be an integer")
    return getattr(sympy, name)(*parts)


@operation("this recurrence")
def linrec(coefficients: object, start: object, n: object) -> Expr:
    lists = []
    for role, given in (("coefficients", coefficients), ("first terms", start)):
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise TypeError(f"the {role} of linrec must be a list, not {type(given).__name__}")
        lists.append(checked_arguments("linrec", *given))
    return recurrences.linrec(lists[0], lists[1], *checked_arguments("linrec", n))


@operation("this recurrence")
def tribonacci(n: object) -> Expr:
    (index,) = checked_arguments("tribonacci", n)
    if value_of(index) is None or not index.is_integer:
        return sympy.tribonacci(index)
    natural = exact.natural(value_of(index), "the argument of tribonacci")
    coefficients, start = map(recurrence_parts.fractions, exact.TRIBONACCI)
    return recurrences.term(coefficients, start, natural)
