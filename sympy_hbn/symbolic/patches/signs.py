"""Exact signs and comparisons of numbers with giants in them, where SymPy would trust a float."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from sympy import (
    Add,
    Expr,
    Mul,
    Number,
    Pow,
    exp,
    expand_log,
    expand_multinomial,
    log,
)
from sympy.core.assumptions import _assume_defined
from sympy.core.relational import _eval_is_ge

from ...errors import TooLargeError, UndecidedError
from ...exact import order
from .. import spans
from ..giant import Giant, has_giant, real_value_of
from .mechanism import Original, patch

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
    if len(a.args) == 2:
        for first, second in (a.args, a.args[::-1]):
            if isinstance(first, log) and isinstance(-second, log):
                left, right = first.args[0], (-second).args[0]
                return left - right if left.is_positive and right.is_positive else None
    if a.has(log) and (expanded := expand_log(a)) != a:
        return expanded
    if any(has_giant(f.as_base_exp()[1]) for term in a.args for f in Mul.make_args(term)):
        return _by_logarithms(a)
    return _without_root(a)


def _without_root(a: Expr) -> Expr | None:
    """The most deeply nested root against the rest, both raised to its index."""
    term = max(a.args, key=lambda t: (_index(t) > 1, len(t.atoms(Pow))))
    rest, index = a - term, _index(term)
    if not 1 < index <= _MAX_ROOT:
        return None
    if term.is_positive and rest.is_negative:
        return expand_multinomial(term**index - (-rest) ** index)
    if term.is_negative and rest.is_positive:
        return expand_multinomial(rest**index - (-term) ** index)
    return None


def _index(term: Expr) -> int:
    return math.lcm(*(f.exp.q for f in Mul.make_args(term) if f.is_Pow and f.exp.is_Rational))


def _by_logarithms(a: Expr) -> Expr | None:
    above, below = [t for t in a.args if t.is_positive], [-t for t in a.args if t.is_negative]
    if not (above and below and len(above) + len(below) == len(a.args)):
        return None
    return _logarithm(Add(*above)) - _logarithm(Add(*below))


def _logarithm(a: Expr) -> Expr:
    """Of a positive number, taken apart so that like terms can cancel."""
    if a.is_Mul and all(factor.is_positive for factor in a.args):
        return Add(*map(_logarithm, a.args))
    if isinstance(a, exp) and a.exp.is_real:
        return a.exp
    if a.is_Pow and a.base.is_positive and a.exp.is_real:
        return a.exp * _logarithm(a.base)
    return log(a)


def _is_giant_number(a: object) -> bool:
    return isinstance(a, Expr) and a.is_number and has_giant(a)


@patch("Expr._eval_is_extended_positive_negative", on="self", when=_is_giant_number)
def has_sign(original: Original, a: Expr, positive: bool) -> bool | None:
    if not a.is_Add:
        found = None if a.is_Mul else sign_of(a)
    elif all(term.is_positive for term in a.args) or all(term.is_negative for term in a.args):
        found = 1 if a.args[0].is_positive else -1
    else:
        found = sign_of(a)
    return None if found is None else found == (1 if positive else -1)


@patch("Expr.is_comparable", when=_is_giant_number)
def is_comparable(original: Callable[..., bool], a: Expr) -> bool:
    return bool(a.is_extended_positive or a.is_extended_negative)


@patch("Predicate.eval", on="args")
def asked(original: Original, predicate: Any, args: Any, assumptions: Any) -> Any:
    """The handlers of `ask` read a number's float. The old assumptions answer without one."""
    if len(args) == 1 and isinstance(a := args[0], Expr) and a.is_number:
        name = str(predicate.name)
        if name in _assume_defined:
            return getattr(a, f"is_{name}")
    return original(predicate, args, assumptions)


@patch("Float._Frel", "sympy.core.relational:_n2")
def no_float_verdict(original: Original, a: Any, b: Any, *rest: Any) -> None:
    """Where SymPy compares two numbers by their floats, a giant gets None: ask elsewhere."""


def is_at_least(a: Expr, b: Expr) -> bool | None:
    x, y = real_value_of(a), real_value_of(b)
    return None if x is None or y is None else order.compare(x, y) >= 0


for _pair in ((Giant, Giant), (Giant, Number), (Number, Giant)):
    _eval_is_ge.add(_pair, is_at_least)
