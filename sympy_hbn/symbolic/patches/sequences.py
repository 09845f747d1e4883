"""Factorials, binomials, Fibonacci and Lucas numbers of giants, and huge ones under promotion."""

from __future__ import annotations

from typing import Any

import sympy
from sympy import Integer, S, sympify

from ... import exact
from ...exact import SEQUENCES
from .. import promotion
from ..functions.table import exact_value
from ..giant import Giant, has_giant, written_out
from ..sequences import of_integers
from .mechanism import Original, patch

_PROMOTED_BITS = 1 << 20  # a shorter result is written out at once, so it stays an `Integer`
_LOW_ARGUMENT = 50_000  # up to here even the factorial is that short


def _may_be_huge(a: object) -> bool:
    if isinstance(a, (int, Integer)):
        return abs(int(a)) > _LOW_ARGUMENT and promotion.promotes()
    return has_giant(a)


_NAMES = [name for name in (*SEQUENCES, "catalan", "gamma", "tribonacci") if hasattr(sympy, name)]


@patch(*(f"{name}.eval" for name in _NAMES), when=_may_be_huge)
def sequence(original: Original, cls: type, *args: Any) -> Any:
    arguments = [sympify(a) for a in args if a is not None]  # a polynomial has a variable too
    name, has_giants = _name(cls), any(isinstance(a, Giant) for a in arguments)
    is_call = len(arguments) == (SEQUENCES[name].arity if name in SEQUENCES else 1)
    if name in ("catalan", "gamma") and not arguments[0].is_positive:
        is_pole = name == "gamma" and has_giants and arguments[0].is_integer
        return S.ComplexInfinity if is_pole else original(cls, *args)
    found = exact_value(name, *arguments) if is_call else None
    if has_giants and found is not None:
        return found
    if not isinstance(found, Giant):
        return original(cls, *args)
    return written_out(found._value) if exact.fits(found._value, _PROMOTED_BITS) else found


@patch("FallingFactorial.eval", "RisingFactorial.eval", on="k", when=_may_be_huge)
def factorial_power(original: Original, cls: Any, x: Any, k: Any) -> Any:
    """SymPy would multiply its factors one by one."""
    x, k = sympify(x), sympify(k)
    top = x if _name(cls) == "FallingFactorial" else x + k - 1
    if k.is_positive and (ways := of_integers("binomial", top, k)) is not None:
        return ways * of_integers("factorial", k)
    return None if k.is_Integer and x.is_finite is not False else original(cls, x, k)


def _name(cls: type) -> str:
    """Of SymPy's function, from which a user's class may derive."""
    return next(base.__name__ for base in cls.__mro__ if base.__module__.startswith("sympy."))
