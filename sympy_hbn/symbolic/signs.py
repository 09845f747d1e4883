"""Exact signs and comparisons of numbers with giants in them, where SymPy would trust a float."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from sympy import Add, Expr, Mul, exp, log
from sympy.core.assumptions import _assume_defined

from ..errors import TooLargeError, UndecidedError
from ..exact import order
from . import spans
from .giant import has_giant, real_value_of

_MAX_REWRITES = 4
_MAX_ROOT = 12


def sign_of(a: Expr, rewrites: int = _MAX_REWRITES) -> int | None:
    """The sign of a real number, if it can be proved."""
    try:
        for low, high in spans.narrowing(a):
            if order.sign(low) == order.sign(high):
                return order.sign(low)
        simpler = _with_same_sign(a) if rewrites and a.is_Add else None
        return None if simpler is None else sign_of(simpler, rewrites - 1)
    except (TooLargeError, UndecidedError):
        return None


def _with_same_sign(a: Expr) -> Expr | None:
    """For a near tie: the difference after an increasing function that undoes both sides."""
    terms = Add.make_args(a)
    above, below = [t for t in terms if t.is_positive], [-t for t in terms if t.is_negative]
    if not (above and below and len(above) + len(below) == len(terms)):
        return None
    left, right = Add(*above), Add(*below)
    if isinstance(left, log) and isinstance(right, log):
        return left.args[0] - right.args[0]
    factors = (*Mul.make_args(left), *Mul.make_args(right))
    exponents = [factor.as_base_exp()[1] for factor in factors]
    if any(map(has_giant, exponents)):
        return _logarithm(left) - _logarithm(right)
    index = math.lcm(*(e.q for e in exponents if e.is_Rational))
    return left**index - right**index if 1 < index <= _MAX_ROOT else None


def _logarithm(a: Expr) -> Expr:
    """Of a positive number, taken apart so that like terms can cancel."""
    if a.is_Mul and all(factor.is_positive for factor in a.args):
        return Add(*map(_logarithm, a.args))
    if isinstance(a, exp) and a.exp.is_real:
        return a.exp
    if a.is_Pow and a.base.is_positive and a.exp.is_real:
        return a.exp * _logarithm(a.base)
    return log(a)


def has_sign(original: Callable[..., Any], a: Expr, positive: bool) -> bool | None:
    if not (a.is_number and has_giant(a)):
        return original(a, positive)  # type: ignore[no-any-return]
    if not a.is_Add:
        found = None if a.is_Mul else sign_of(a)
    elif all(term.is_positive for term in a.args) or all(term.is_negative for term in a.args):
        found = 1 if a.args[0].is_positive else -1
    else:
        found = sign_of(a)
    return None if found is None else found == (1 if positive else -1)


def is_comparable(original: Callable[..., bool], a: Expr) -> bool:
    if not (a.is_number and has_giant(a)):
        return original(a)
    return bool(a.is_extended_positive or a.is_extended_negative)


def asked(original: Callable[..., Any], predicate: Any, args: Any, assumptions: Any = True) -> Any:
    """The handlers of `ask` read a number's float. The old assumptions answer without one."""
    if len(args) == 1 and isinstance(a := args[0], Expr) and a.is_number and has_giant(a):
        name = str(predicate.name)
        if name in _assume_defined:
            return getattr(a, f"is_{name}")
    return original(predicate, args, assumptions)


def no_float_verdict(original: Callable[..., Any], a: Any, b: Any, *rest: Any) -> Any:
    """Where SymPy compares two numbers by their floats, a giant gets None: ask elsewhere."""
    return None if has_giant(a) or has_giant(_as_sympy(b)) else original(a, b, *rest)


def _as_sympy(a: object) -> object:
    return a._sympy_() if hasattr(type(a), "_sympy_") else a  # type: ignore[attr-defined]


def is_at_least(a: Expr, b: Expr) -> bool | None:
    x, y = real_value_of(a), real_value_of(b)
    return None if x is None or y is None else order.compare(x, y) >= 0
