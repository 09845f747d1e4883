"""With promotion on, a huge power built with `evaluate=False` is a giant once its value is asked.

Readers of LaTeX build such powers. SymPy would take their floats, which is slow or never ends, and
cannot tell ``2**2**100`` from ``2**2**100 + 1``.
"""

from __future__ import annotations

import operator
from contextvars import ContextVar, copy_context
from typing import Any

from sympy import Basic, Expr, Function, Pow, UnevaluatedExpr
from sympy.core.parameters import global_parameters

from .. import promotion
from ..atoms import has_giant
from . import powers, undecided  # noqa: F401 (their rules are to see the values, so they go under)
from .mechanism import Original, patch, skips_atoms

_FLOAT_BITS = 256  # beyond 333 bits `evalf` gives up on a cancellation, and may report a zero

_evaluating: ContextVar[bool] = ContextVar("evaluating powers", default=False)


def _may_be_huge(a: Basic) -> bool:
    """Whether this step, unlike a sum, a product or a root, can make a number much longer."""
    if isinstance(a, Pow):
        return a.is_number and not (a.exp.is_Rational and abs(a.exp.p) <= a.exp.q)
    return isinstance(a, Function) and a.is_number


def _evaluated(a: Basic) -> tuple[Basic, bool]:
    """The expression built anew from the inside out, and whether a step made a long number."""
    if not a.args or isinstance(a, UnevaluatedExpr):
        return a, False
    arguments, grown = zip(*map(_evaluated, a.args), strict=True)
    value = a.func(*arguments)
    is_new = type(value) is not type(a) or value != a  # a held power equals the plain one
    return value, any(grown) or (_may_be_huge(a) and is_new and _is_long(value))


def _is_long(a: Basic) -> bool:
    return max(abs(a.p), a.q).bit_length() > _FLOAT_BITS if a.is_Rational else has_giant(a)


def _promoted(a: Any) -> Any:
    """The same object, unless it holds a huge power that was left unevaluated."""
    if type(a) in (list, tuple):
        items = type(a)(map(_promoted, a))
        return a if all(map(operator.is_, items, a)) else items
    if not (isinstance(a, Basic) and a.args) or _evaluating.get():
        return a
    if not (isinstance(a, Expr) and a.is_number):
        arguments = a.args
        return a if (found := _promoted(arguments)) is arguments else a.func(*found)
    if not any(map(_may_be_huge, a.atoms(Pow, Function))):
        return a
    context = copy_context()
    context.run(_evaluating.set, True)
    value, grown = context.run(_evaluated, a)
    return value if grown else a


@skips_atoms
def _has_unevaluated(a: object) -> bool:
    return promotion.is_on() and global_parameters.evaluate and _promoted(a) is not a


@patch(
    "Expr.evalf",
    "Expr.round",
    "Expr.__complex__",
    "Expr.__int__",
    "Expr.is_comparable",
    "Expr._eval_is_extended_positive_negative",
    "nsimplify",
    when=_has_unevaluated,
)
def asked(original: Original, *args: Any, **options: Any) -> Any:
    return original(*_promoted(args), **options)


@patch("sympy.core.function:Application.__new__", on="args", when=_has_unevaluated)
def applied(original: Original, cls: type, *args: Any, **options: Any) -> Any:
    return original(cls, *(_promoted(args) if options.get("evaluate", True) else args), **options)


@patch("Pow.__new__", on="b e", when=_has_unevaluated)
def raised(original: Original, cls: type, base: Any, exponent: Any, evaluate: Any) -> Any:
    operands = base, exponent
    return original(cls, *(operands if evaluate is False else _promoted(operands)), evaluate)
