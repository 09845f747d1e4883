"""`sum` and `product`: term by term if the terms are few, and otherwise in closed form."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import sympy
from gmpy2 import mpz
from sympy import Add, Dummy, Expr, S, Symbol

from ... import budget, exact
from ...core.arithmetic import MPZ_0, MPZ_1
from ...errors import ParseError, UndecidedError
from ...exact import Value, ring
from .. import recurrent_sums
from ..guard import untraced
from .operands import Operand, expression, integer, is_exact
from .operators import Partial

_FEW_TERMS = 1000  # so many are added up in less time than SymPy takes to seek a formula
_STEPS_PER_NODE = 4  # the least that one term can cost

TermAt = Callable[[Operand], Operand]  # its value at a value of the variable
Guarded = Callable[..., Any]  # calls a function of SymPy's on operands, and admits the result


class SumOrProduct(NamedTuple):
    """A sum or a product over a range of integers."""

    kind: Any  # `Add` or `Mul`
    closed: Any  # SymPy's search for a formula
    subs: Callable[..., Operand]

    def evaluate(self, guarded: Guarded, term: TermAt, first: Operand, last: Operand) -> Operand:
        for limit in (first, last):
            if is_exact(limit) or (
                expression(limit).is_number and limit not in (S.Infinity, -S.Infinity)
            ):
                integer(limit, "a limit of a series")
        if first is S.Infinity or last is S.NegativeInfinity:
            raise ValueError("the first limit of a series must be the lower")
        count = None
        if is_exact(first) and is_exact(last):
            count = ring.add(ring.subtract(last, first), MPZ_1)
            if exact.sign(count) <= 0:
                return Partial(self.kind, [], []).rational()
        if count is None or exact.compare(count, mpz(_FEW_TERMS)) > 0:
            found = None
            with suppress(ParseError):  # a function of integers has no value at a symbol
                formula = term(variable := Dummy("k", integer=True))
                degree = guarded(_degree, formula, variable) if self.kind is Add and count else None
                if degree is not None and count and exact.compare(degree, count) < 0:
                    values = _values(term, first, int(degree) + 1)
                    if all(map(is_exact, values)):
                        return _polynomial_sum(values, count)
                found = guarded(self.closed_form, formula, variable, first, last)
            if found is not None:
                return found
            if count is None or not exact.fits(count, 40):
                raise UndecidedError("no closed form of this series is known")
        whole = Partial(self.kind, [], [])
        for value in _values(term, first, int(exact.as_integer(count))):
            whole.join(value)
        return guarded(whole.built) if whole.others else whole.rational()

    def closed_form(self, term: Operand, k: Symbol, first: Operand, last: Operand) -> Expr | None:
        term, first, last = map(expression, (term, first, last))
        if self.kind is Add and recurrent_sums.has_sequence(term):
            found = untraced(recurrent_sums.closed_form, term, k, first, last)
            if found is not None:
                return found
        if _may_have_a_pole(term, k, first, last):
            return None
        end = (
            Dummy("n", integer=True, positive=last.is_positive or None) if last.is_integer else last
        )
        found = self.closed(term, (k, first, end))
        if found.has(sympy.Sum, sympy.Product, S.NaN, S.ComplexInfinity):
            return None
        if found.has(sympy.RisingFactorial):
            found = sympy.combsimp(found)
        if end is last:
            return found
        # SymPy's formula holds for most values of its variable. See that these are among them.
        start = self.kind(*[self.subs(term, k, first + index) for index in range(3)])
        if first.is_integer and sympy.simplify(self.subs(found, end, first + 2) - start) != 0:
            return None
        return self.subs(found, end, last)


def _values(term: TermAt, first: Value, count: int) -> list[Operand]:
    budget.foresee(count * _STEPS_PER_NODE, f"taking {count} terms one by one")
    return [term(exact.add(first, mpz(index))) for index in range(count)]


def _degree(term: Operand, k: Symbol) -> mpz | None:
    """Return a bound on the degree, if the term is a polynomial in k. Nothing is multiplied out."""
    if is_exact(term) or not term.has(k):
        return MPZ_0
    if term is k:
        return MPZ_1
    if term.is_Pow and term.exp.is_Integer and term.exp > 0:
        degree = _degree(term.base, k)
        return degree and degree * term.exp.p
    degrees = [_degree(part, k) for part in term.args] if term.is_Add or term.is_Mul else [None]
    known = [degree for degree in degrees if degree is not None]
    return None if len(known) < len(degrees) else max(known) if term.is_Add else sum(known)


def _polynomial_sum(values: list[Value], count: Value) -> Value:
    """Newton's series: the i-th difference of the first term is taken binomial(count, i + 1) times.

    There is one value more than the degree, so all later differences are zero.
    """
    budget.spend(len(values) ** 2 / 2)
    total: Value = MPZ_0
    times: Value = MPZ_1
    for index in map(mpz, range(len(values))):
        times = exact.multiply(times, exact.subtract(count, index))
        times = exact.divide(times, index + 1)
        total = exact.add(total, exact.multiply(values[0], times))
        values = [*map(exact.subtract, values[1:], values)]
    return total


def _may_have_a_pole(term: Expr, k: Symbol, first: Expr, last: Expr) -> bool:
    """Whether a term may have no value in the range.

    A sum that telescopes has a formula even then.
    """
    divisors = [part.base for part in term.atoms(sympy.Pow) if not part.exp.is_nonnegative]
    for divisor in divisors:
        if divisor.free_symbols == {k} and divisor.is_polynomial(k):
            for root in sympy.Poly(divisor, k).ground_roots():
                if root.is_integer and not (
                    (root - first).is_negative or (last - root).is_negative
                ):
                    return bool(first.is_number)
    return False
