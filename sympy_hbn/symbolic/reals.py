"""Proved signs, floors and floats of constant SymPy expressions, with or without giants.

Each function gives None for what is not a real constant that the engine can read, and raises one
of our two refusals for one that it cannot decide.

>>> from sympy import exp, log
>>> sign(log(1 + exp(-100))), floor(1 - exp(-10**6))
(1, 0)
"""

from __future__ import annotations

import contextlib

import sympy
from sympy import Add, Expr, S

from .. import budget, exact
from ..errors import REFUSALS, TooLargeError
from ..limits import unproved
from ..reals import decisions
from .atoms import has_giant
from .constants import read, read_real
from .evaluation import operation
from .floats import evalf as evalf
from .floats import float_of as float_of
from .giant import Giant, real_value_of, to_sympy
from .real_tower import RealTower

_ASSUMPTION_SHARE = 4  # of what is left. SymPy asks many signs that it could do without
_ROUNDING_SHARE = 0.9


def sign(a: Expr) -> int | None:
    """-1, 0 or 1."""
    return compare(a, S.Zero)


@operation("this comparison")
def compare(a: Expr, b: Expr) -> int | None:
    """The sign of ``a - b``, which SymPy is not asked to form."""
    if all(x.is_Rational or type(x) is Giant for x in (a, b)):
        return exact.compare(real_value_of(a), real_value_of(b))
    try:
        x, y = read_real(a), read_real(b)
        return None if x is None or y is None else decisions.sign(x - y)
    except TooLargeError:
        if budget.left() >= 0:
            raise
    raise unproved("max_work")


def known_sign(a: Expr) -> int | None:
    """The sign, or None if a part of the budget does not prove it."""
    return known_order(a, S.Zero)


def known_order(a: Expr, b: Expr) -> int | None:
    """What `compare` gives, or None if a part of the budget does not prove it."""
    return budget.shortcut(compare, a, b, share=1 / _ASSUMPTION_SHARE)


def possible_orders(a: Expr, b: Expr) -> set[int]:
    """Return the signs that ``a - b`` may have.

    An interval shows ``sin(G) <= 1`` where `compare` refuses.
    """
    with contextlib.suppress(*REFUSALS):
        if (x := read_real(a)) is not None and (y := read_real(b)) is not None:
            low, high = decisions.enclose(x - y)
            return {0} | ({-1} if low < 0 else set()) | ({1} if high > 0 else set())
    return {-1, 0, 1}


@operation("this comparison")
def is_equal(a: Expr, b: Expr) -> bool | None:
    """The numbers may be complex."""
    if (z := read(a)) is None or (w := read(b)) is None:
        return None
    return not (decisions.sign(z.imag - w.imag) or decisions.sign(z.real - w.real))


def floor(a: Expr) -> Expr | None:
    """An `Integer` or a `Giant`, or an unevaluated `floor` if that has no short form."""
    return rounded(sympy.floor, a)


def ceiling(a: Expr) -> Expr | None:
    """An `Integer` or a `Giant`, or an unevaluated `ceiling` if that has no short form."""
    return rounded(sympy.ceiling, a)


def rounded(function: type, a: Expr) -> Expr | None:
    written = written_floor if function is sympy.floor else written_ceiling
    try:  # the caller goes on with the unevaluated call, and needs some of the budget for that
        return budget.attempt(budget.left() * _ROUNDING_SHARE, "this floor", written, a)
    except REFUSALS:
        return unevaluated(function, a)


@operation("this floor")
def written_floor(a: Expr) -> Expr | None:
    """Return the floor of a real constant, or refuse if it has no short form."""
    return None if (x := read_real(a)) is None else to_sympy(decisions.floor(x))


@operation("this ceiling")
def written_ceiling(a: Expr) -> Expr | None:
    """Return the ceiling of a real constant, or refuse if it has no short form."""
    return None if (x := read_real(a)) is None else -to_sympy(decisions.floor(-x))


def unevaluated(function: type, a: Expr) -> Expr:
    """The floor or the ceiling of a real constant, with the terms that are integers outside."""
    whole = [term for term in Add.make_args(a) if _is_evident_integer(term)]
    if len(whole) == len(Add.make_args(a)):
        return a
    rest = a._new_rawargs(*(term for term in a.args if term not in whole)) if whole else a
    return Add(function(hidden(rest), evaluate=False), *whole)


def _is_evident_integer(a: Expr) -> bool:
    return bool((a.is_Number or has_giant(a)) and a.is_integer)


def hidden(a: Expr) -> Expr:
    """Return a real constant in a form that SymPy will not evaluate, if its sign is known."""
    side = None if has_giant(a) else known_sign(a)
    return side * RealTower(S.One, 0, side * a) if side else a
