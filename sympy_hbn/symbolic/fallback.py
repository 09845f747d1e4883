"""Where we have no answer and the giants can be written out, SymPy is asked about the Integers.

This is what keeps such a giant from being worse than its `Integer`. SymPy may hang on the Integer,
so it runs under the guard.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any

from sympy import Basic, CRootOf, Function, MatrixBase, Poly, Rational

from .. import budget
from ..errors import UndecidedError
from ..limits import current
from ..reals import decisions
from . import promotion
from .atoms import GiantAtom, giants_in, has_giant
from .constants import read_real
from .giant import WRITABLE_BITS, Giant, is_long, is_writable, value_of, written_out
from .guard import guarded
from .real_tower import RealTower

_BUDGETS = 3  # under the guard, these pay for about what SymPy does in a second without it


class SymPyIsWrongError(UndecidedError):
    """A refusal that is not tried again on written-out numbers, since SymPy is wrong for those."""


def _written(a: Any) -> Any:
    if type(a) in (list, tuple, set, frozenset):
        return type(a)(map(_written, a))
    if type(a) is dict:
        return {_written(key): _written(item) for key, item in a.items()}
    if not has_giant(a):
        return a
    if isinstance(a, MatrixBase):
        return a.applyfunc(_written)
    if isinstance(a, Poly):
        return type(a)(_written(a.as_expr()), *_written(a.gens))
    if isinstance(a, RealTower):
        return _written(a.shown())
    if isinstance(a, Giant) or not isinstance(a, Basic):
        return a if (value := value_of(a)) is None else written_out(value)
    # Given an Integer, a function such as factorial would set out to compute its value.
    stays = {"evaluate": False} if isinstance(a, Function) and not a.is_Piecewise else {}
    return a.func(*map(_written, a.args), **stays)


def _is_short(giant: GiantAtom) -> bool:
    if isinstance(giant, Giant):
        return is_writable(giant)
    bits = min(WRITABLE_BITS, current().max_bits)
    x = read_real(giant) if giant.is_spelt_out else None
    is_moderate = x is not None and decisions.is_within(x, bits)
    return is_moderate and all(map(_is_short, giants_in(giant.shown())))


def can_write_out(a: object) -> bool:
    """Whether this expression, matrix or container holds giants, all of them short enough."""
    found = [*giants_in(a)]
    return bool(found and budget.shortcut(lambda: all(map(_is_short, found))))


def with_giants(a: Any) -> Any:
    """The expression, matrix or container, with a giant for each long `Integer` or `Rational`."""
    if type(a) in (list, tuple, set):
        return type(a)(map(with_giants, a))
    if type(a) is dict:
        return {with_giants(key): with_giants(item) for key, item in a.items()}
    if not isinstance(a, (Basic, MatrixBase)):
        return a
    giants = {number: Giant(number) for number in a.atoms(Rational) if is_long(number)}
    kept = {root: root for root in a.atoms(CRootOf)}  # which can hold no giant
    return a.xreplace(giants | kept) if giants else a


def by_sympy(function: Callable[..., Any], *args: Any, **options: Any) -> Any:
    """Return what the function gives for the arguments written out, with long numbers as giants.

    Check `can_write_out` first. The function's errors are raised, and so is a refusal if it is not
    prompt.
    """

    def job() -> Any:
        return function(*_written(args), **_written(options))

    with promotion.suspended():
        found = budget.attempt(_BUDGETS * current().max_work, "this formula", guarded, job)
    return with_giants(found)


def attempt(function: Callable[..., Any], *args: Any, **options: Any) -> Any:
    """Return what `by_sympy` does, or None if a giant is too long or SymPy has no prompt answer."""
    if can_write_out((args, options)):
        with contextlib.suppress(Exception):
            return budget.shortcut(lambda: by_sympy(function, *args, **options), share=0.9)
    return None
