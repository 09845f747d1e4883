"""Sums of terms of recurrences, times powers and polynomials, up to a bound of any size.

Sums, products and partial sums of recurrent sequences are recurrent again, of an order that their
form bounds. Twice that many partial sums therefore prove their recurrence.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

from sympy import (
    Add,
    Expr,
    Mul,
    S,
    Symbol,
    Tuple,
    expand_mul,
    expand_power_exp,
    fibonacci,
    lucas,
    tribonacci,
)

from . import recurrence_parts, recurrences
from .giant import has_giant, is_giant, value_of
from .guard import guarded
from .recurrence_parts import fractions
from .recurrences import Linrec, is_short

_MAX_ORDER = 100
_MAX_STEP, _MAX_OFFSET = 300, 1000  # of an index. The latter also bounds a negative first bound
_ORDERS = {fibonacci: 2, lucas: 2, tribonacci: 3}


def has_sequence(a: object) -> bool:
    return isinstance(a, Expr) and a.has(Linrec, *_ORDERS)


def _step(index: Expr, k: Symbol) -> Expr | None:
    """Return c, if the index is ``c*k + d`` with short integers."""
    offset, rest = index.as_independent(k, as_Add=True)
    step = rest / k
    are_integers = step.is_Integer and offset.is_Integer
    return step if are_integers and abs(step) <= _MAX_STEP and abs(offset) <= _MAX_OFFSET else None


def _is_polynomial(a: Expr, k: Symbol) -> bool:
    return not has_giant(a) and bool(a.is_polynomial(k))


def _degree(a: Expr, k: Symbol) -> int:
    """Bound the degree of a polynomial, without multiplying it out."""
    if a.is_Pow:
        return _degree(a.base, k) * int(a.exp) if a.has(k) else 0
    degrees = [_degree(part, k) for part in a.args]
    return sum(degrees) if a.is_Mul else max(degrees) if a.is_Add else int(a == k)


def _order(a: Expr, k: Symbol) -> float:
    """Bound the order of a formula's recurrence in k. It is infinite if none is seen."""
    if not a.has(k):
        return 1 if is_short(a) else math.inf
    if _is_polynomial(a, k):
        return _degree(a, k) + 1
    if a.is_Mul and sum(flags := [_is_polynomial(f, k) for f in a.args]) > 1:
        others = [f for f, flag in zip(a.args, flags, strict=True) if not flag]
        return _order(Mul(*itertools.compress(a.args, flags)), k) * _order(Mul(*others), k)
    if a.is_Add or a.is_Mul:
        orders = [_order(part, k) for part in a.args]
        return sum(orders) if a.is_Add else math.prod(orders)
    if a.is_Pow and is_short(a.base) and a.base != 0 and _step(a.exp, k):
        return 1
    if a.is_Pow and a.exp.is_Integer and 0 < a.exp <= _MAX_ORDER:
        inner = _order(a.base, k)
        return math.comb(int(inner + a.exp) - 1, int(a.exp)) if inner <= _MAX_ORDER else math.inf
    is_known = isinstance(a, Linrec) or (a.func in _ORDERS and len(a.args) == 1)
    step = _step(a.args[-1], k) if is_known and not Tuple(*a.args[:-1]).has(k) else None
    if not step or (step < 0 and a.func not in (fibonacci, lucas)):  # only those go on below 0
        return math.inf
    return len(a.args[0]) if isinstance(a, Linrec) else _ORDERS[a.func]


def _terms(summand: Expr, k: Symbol) -> Iterator[Expr]:
    """Multiply out what keeps a symbol or a giant, as in ``2**(G - k)``, from being a factor."""
    for part in Add.make_args(summand):
        rest = part.as_independent(k, as_Add=False)[1]
        if has_giant(rest) or rest.free_symbols - {k}:
            part = guarded(lambda a: expand_mul(expand_power_exp(a)), part)
        yield from Add.make_args(part)


def closed_form(summand: Expr, k: Symbol, first: Expr, last: Expr) -> Expr | None:
    """Return the sum from `first` to `last`, which are integers in that order, or None."""
    if None in (value_of(first), value_of(last)) or not (first.is_integer and last.is_integer):
        return None
    calls = summand.atoms(Linrec, *_ORDERS)
    offsets = [call.args[-1] - k for call in calls if call.args[-1].has(k)]
    if offsets and all(is_giant(offset) and offset.is_integer for offset in offsets):
        shift = min(offsets)
        summand, first, last = summand.subs(k, k - shift), first + shift, last + shift
    # The partial sums start from the least k, from 0 up, at which no index is negative.
    at_zero = [call.args[-1].subs(k, 0) for call in summand.atoms(Linrec, *_ORDERS)]
    origin = min(first, max([S.Zero, *(-index for index in at_zero if index.is_Integer)]))
    if abs(origin) > _MAX_OFFSET or last < first:
        return None
    total = []
    for part in _terms(summand, k):
        factor, rest = part.as_independent(k, as_Add=False)
        if (order := _order(rest, k) + 1) > _MAX_ORDER:
            return None
        values = [guarded(rest.subs, k, origin + index) for index in range(2 * int(order))]
        if not all(value.is_Rational for value in values):
            return None
        sums = fractions([*itertools.accumulate(values, initial=S.Zero)])
        least = recurrence_parts.least_recurrence(sums)
        below, whole = (
            recurrences.term(least, sums[: len(least)], value_of(end - origin))
            for end in (first, last + 1)
        )
        total.append(factor * (whole - below))
    return Add(*total)
