"""Calls such as ``factorial(G)``, which release 0.1 stored unevaluated for want of a value.

Such a row is read as the number that the call now gives, so that it still equals ``factorial(G)``.
A call that is kept unevaluated on purpose has a row of its own, in version 2.
"""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Sequence
from typing import Any

import sympy
from sympy import Add, Basic, Mul, Pow, Rational

from .. import budget, exact
from ..errors import TooLargeError, UndecidedError
from ..symbolic.giant import Giant, required, to_sympy
from .classes import assembled, named

_CALLS = frozenset(named(sympy, "factorial factorial2 fibonacci lucas binomial gamma").values())


def _is_exact(a: Basic) -> bool:
    return isinstance(a, (Rational, Giant))


def has_value(cls: Any, args: Sequence[Any]) -> bool:
    """Whether this is such a call: on integers, of which one is a giant."""
    if cls not in _CALLS or len(args) != min(cls.nargs) or Giant not in map(type, args):
        return False
    return all(_is_exact(a) and a.is_integer for a in args)


def evaluated(call: Basic) -> Basic:
    """Such a call, or an expression with a part that has become a number; as it was, if refused.

    No constructor is called on other parts, which may have been left unevaluated for good reason.
    """
    with contextlib.suppress(TooLargeError, UndecidedError, ValueError, ZeroDivisionError):
        found = budget.attempt(budget.left() / 4, "this call", _evaluated, type(call), call.args)
        return call if found is None else found
    return call


def _evaluated(cls: Any, args: Sequence[Any]) -> Basic | None:
    if has_value(cls, args):
        return cls.eval(*args)
    numbers = [required(a, "a number") for a in args if _is_exact(a)]
    if cls is Pow and len(numbers) == 2 and exact.is_integer(numbers[1]):
        return to_sympy(exact.power(*numbers))
    if cls not in (Add, Mul) or not all(a.is_commutative for a in args):
        return None
    parts = [a for a in args if not _is_exact(a)]
    join = exact.multiply if cls is Mul else exact.add
    number = to_sympy(functools.reduce(join, numbers)) if numbers else cls.identity
    if number is not cls.identity or not parts:
        parts.append(number)
    parts.sort(key=functools.cmp_to_key(Basic.compare))
    parts.sort(key=lambda a: not a.is_Number)
    return assembled(cls, parts) if len(parts) > 1 else parts[0]
