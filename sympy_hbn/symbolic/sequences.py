"""The sequences as SymPy numbers, with SymPy's conventions for negative arguments."""

from __future__ import annotations

import numbers

import sympy
from gmpy2 import mpz
from sympy import Expr, S

from .. import budget
from ..core.arithmetic import MPZ_0, MPZ_1, MPZ_2
from ..core.observers import observers, report
from ..exact import operations
from ..exact.arithmetic import residues
from ..exact.divisibility import quotients
from ..exact.forms import Value, ring
from ..exact.held import factorial, fibonacci
from .evaluation import operation
from .giant import to_sympy, value_of

_STEPS_PER_FACTOR = 20  # that SymPy multiplies into a binomial coefficient of a fraction


def _alternating(n: Value, a: Value) -> Value:
    return operations.negate(a) if residues.residue(n, MPZ_2) else a


def _binomial(n: Value, k: Value) -> Value:
    if operations.sign(k) < 0:
        return MPZ_0
    if operations.sign(n) >= 0:
        return factorial.binomial(n, k)
    return _alternating(k, factorial.binomial(ring.subtract(ring.subtract(k, n), MPZ_1), k))


def _factorial2(n: Value) -> Value:
    if operations.sign(n) >= 0:
        return factorial.factorial2(n)
    if not residues.residue(n, MPZ_2):
        raise ValueError("the argument of factorial2 must be natural, or negative and odd")
    size = operations.divide(operations.negate(n), factorial.factorial2(operations.negate(n)))
    return size if residues.residue(n, mpz(4)) == 3 else operations.negate(size)


def _fibonacci(n: Value) -> Value:
    found = fibonacci.fibonacci(operations.absolute(n))
    return found if operations.sign(n) >= 0 else operations.negate(_alternating(n, found))


def _lucas(n: Value) -> Value:
    found = fibonacci.lucas(operations.absolute(n))
    return found if operations.sign(n) >= 0 else _alternating(n, found)


_OF_INTEGERS = {
    "binomial": _binomial,
    "factorial": factorial.factorial,
    "factorial2": _factorial2,
    "fibonacci": _fibonacci,
    "lucas": _lucas,
}


def of_integers(name: str, *arguments: object) -> Expr | None:
    """The value of the function of this name; or None, unless every argument is an integer."""
    values = [a for a in map(value_of, arguments) if a is not None and quotients.is_integer(a)]
    if len(values) < len(arguments):
        return None
    if name == "factorial" and operations.sign(values[0]) < 0:
        return S.ComplexInfinity
    found = _OF_INTEGERS[name](*values)  # type: ignore[operator]
    if observers():
        report(name, tuple(values), found)
    return to_sympy(found)


@operation("this function")
def evaluate(name: str, *arguments: object) -> Expr:
    """As `of_integers`, and SymPy's own answer for other arguments."""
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
    return getattr(sympy, name)(*parts)
