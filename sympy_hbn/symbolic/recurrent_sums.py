"""Sums of terms of recurrences, times powers and polynomials, up to a bound of any size.

Sums, products and partial sums of recurrent sequences are recurrent again, of an order that their
form bounds. Twice that many partial sums therefore prove their recurrence.
"""

from __future__ import annotations

import itertools
import math

from sympy import Add, Expr, S, Symbol, fibonacci, lucas, tribonacci

from . import recurrences
from .giant import value_of
from .guard import guarded
from .recurrences import Linrec, fractions, is_short

_MAX_ORDER = 100
_MAX_STEP = 100  # of an index, and of the first bound from which terms are added one by one
_ORDERS = {fibonacci: 2, lucas: 2, tribonacci: 3}


def has_sequence(a: object) -> bool:
    return isinstance(a, Expr) and a.has(Linrec, *_ORDERS)


def _is_index(a: Expr, k: Symbol) -> bool:
    offset, rest = a.as_independent(k, as_Add=True)
    step = rest / k
    return all(c.is_Integer and abs(c) <= _MAX_STEP for c in (step, offset))


def _order(a: Expr, k: Symbol) -> float:
    """Bound the order of a formula's recurrence in k. It is infinite if none is seen."""
    if not a.has(k):
        return 1 if is_short(a) else math.inf
    if a == k:
        return 2
    if a.is_Add or a.is_Mul:
        orders = [_order(part, k) for part in a.args]
        return sum(orders) if a.is_Add else math.prod(orders)
    if a.is_Pow and is_short(a.base) and a.base != 0 and _is_index(a.exp, k):
        return 1
    if a.is_Pow and a.exp.is_Integer and 0 < a.exp <= _MAX_ORDER:
        inner = _order(a.base, k)
        return math.comb(int(inner + a.exp) - 1, int(a.exp)) if inner <= _MAX_ORDER else math.inf
    if isinstance(a, Linrec):
        return len(a.args[0]) if _is_index(a.args[2], k) and not a.args[0].has(k) else math.inf
    is_known = a.func in _ORDERS and len(a.args) == 1 and _is_index(a.args[0], k)
    return _ORDERS[a.func] if is_known else math.inf


def closed_form(summand: Expr, k: Symbol, first: Expr, last: Expr) -> Expr | None:
    """Return the sum from `first` to `last`, which are integers in that order, or None."""
    if None in (value_of(first), value_of(last)) or not (first.is_integer and last.is_integer):
        return None
    origin = min(first, S(_MAX_STEP))
    if origin < -_MAX_STEP or last < first:
        return None
    total = []
    for part in Add.make_args(summand):
        factor, rest = part.as_independent(k, as_Add=False)
        if (order := _order(rest, k) + 1) > _MAX_ORDER:
            return None
        values = [guarded(rest.subs, k, origin + index) for index in range(2 * int(order))]
        if not all(value.is_Rational for value in values):
            return None
        sums = fractions([*itertools.accumulate(values, initial=S.Zero)])
        least = recurrences.least_recurrence(sums)
        below, whole = (
            recurrences.term(least, sums[: len(least)], value_of(end - origin))
            for end in (first, last + 1)
        )
        total.append(factor * (whole - below))
    return Add(*total)
