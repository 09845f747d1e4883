"""Factorials, binomials, Fibonacci and Lucas numbers of giants, and huge ones under promotion."""

from __future__ import annotations

from typing import Any

from sympy import Expr, Integer, sympify

from ...exact.forms import expand
from .. import promotion
from ..giant import Giant, has_giant, written_out
from ..sequences import of_integers
from .mechanism import Original, patch

_PROMOTED_BITS = 1 << 20  # a shorter result is written out at once, so it stays an `Integer`
_LOW_ARGUMENT = 50_000  # up to here even the factorial is that short


def _may_be_huge(a: object) -> bool:
    if isinstance(a, (int, Integer)):
        return abs(int(a)) > _LOW_ARGUMENT and promotion.promotes()
    return has_giant(a)


def _held(name: str, *arguments: Any) -> Expr | None:
    """The value, unless SymPy's own rule should give it."""
    arguments = tuple(map(sympify, arguments))
    if any(isinstance(a, Giant) for a in arguments):
        return of_integers(name, *arguments)
    if not all(a.is_Integer for a in arguments):
        return None
    found = of_integers(name, *arguments)
    if not isinstance(found, Giant):
        return None
    return written_out(found._value) if expand.fits(found._value, _PROMOTED_BITS) else found


@patch("factorial.eval", "factorial2.eval", "lucas.eval", when=_may_be_huge)
def of_one_argument(original: Original, cls: type, n: Any) -> Any:
    found = _held(_name(cls), n)
    return original(cls, n) if found is None else found


@patch("fibonacci.eval", when=_may_be_huge)
def fibonacci(original: Original, cls: type, n: Any, variable: Any) -> Any:
    found = _held("fibonacci", n) if variable is None else None
    return original(cls, n, variable) if found is None else found


@patch("binomial.eval", when=_may_be_huge)
def binomial(original: Original, cls: type, n: Any, k: Any) -> Any:
    found = _held("binomial", n, k)
    return original(cls, n, k) if found is None else found


@patch("gamma.eval")
def gamma(original: Original, cls: type, n: Any) -> Any:
    if isinstance(n, Giant) and n.is_integer:
        return of_integers("factorial", n - 1)
    return original(cls, n)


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
