"""Exact signs and comparisons of numbers with giants in them, where SymPy would trust a float."""

from __future__ import annotations

from typing import Any

from sympy import Abs, Expr, Max, Number, S, sympify
from sympy.core.assumptions import _assume_defined
from sympy.core.parameters import global_parameters
from sympy.core.relational import Relational, _eval_is_ge

from ... import budget, exact
from ...errors import REFUSALS
from ...limits import current
from .. import reals, staying
from ..constants import SPECIAL_FUNCTIONS
from ..constructors import is_unsafe
from ..giant import Giant, has_giant, real_value_of
from ..guard import untraced
from .mechanism import Original, patch, skips_atoms

_HOLDS = {">": (1,), ">=": (0, 1), "<": (-1,), "<=": (-1, 0)}


@skips_atoms
def is_giant_number(a: object) -> bool:
    return isinstance(a, Expr) and a.is_number and has_giant(a)


def _is_our_special_value(a: object) -> bool:
    """Whether a text, or a formula with a giant, asks about a value such as ``besselj(0, 2)``."""
    return type(a) in SPECIAL_FUNCTIONS and bool(budget.running()) and a.is_number  # type: ignore[attr-defined]


@patch("Expr._eval_is_extended_positive_negative", on="self", when=_is_our_special_value)
def special_sign(original: Original, a: Expr, positive: bool) -> bool | None:
    found = untraced(reals.known_sign, a)
    return original(a, positive) if found is None else found == (1 if positive else -1)


@patch("sign.eval", "Abs.eval", on="arg", when=is_giant_number)
def by_sign(original: Original, cls: type, a: Expr) -> Any:
    """SymPy would ask each factor, and trust the float of one that holds no giant."""
    if not (a.is_Mul and a.has(*SPECIAL_FUNCTIONS)) or (side := reals.known_sign(a)) is None:
        return original(cls, a)
    return side * a if issubclass(cls, Abs) else S(side)


@patch("Expr._eval_is_extended_positive_negative", on="self", when=is_giant_number)
def has_sign(original: Original, a: Expr, positive: bool) -> bool | None:
    found = reals.known_sign(a)
    return None if found is None else found == (1 if positive else -1)


def _can_be_left_to_sympy(*sides: Expr) -> bool:
    """Its assumptions know what no interval shows, such as that ``sin(G)`` is not 0."""
    is_affordable = budget.left() > current().max_work / 2
    return is_affordable and all(has_giant(a) or not is_unsafe(a) for a in sides)


@patch("sympy.core.relational:_Inequality.__new__", on="lhs rhs")
def inequality(original: Original, cls: Any, lhs: Any, rhs: Any, **options: Any) -> Any:
    """SymPy would first ask each side for its sign, and one may be ``exp(exp(exp(79)))``."""
    sides = [sympify(side) for side in (lhs, rhs) if not isinstance(side, str)]
    numbers = [side for side in sides if isinstance(side, Expr) and side.is_number]
    if len(numbers) == 2 and options.get("evaluate", global_parameters.evaluate):
        try:
            found = reals.compare(*numbers)
        except REFUSALS:
            if all(real_value_of(side) is not None for side in numbers):
                if staying.may_stay(numbers):
                    return Relational.__new__(cls, *numbers)
                raise
            verdicts = {sign in _HOLDS[cls.rel_op] for sign in reals.possible_orders(*numbers)}
            if len(verdicts) == 1:
                return S(verdicts.pop())
            if not _can_be_left_to_sympy(*numbers):
                return Relational.__new__(cls, *numbers)
            found = None
        if found is not None:
            return S(found in _HOLDS[cls.rel_op])
    return original(cls, lhs, rhs, **options)


def _is_irrational_side(a: object) -> bool:
    return isinstance(a, Expr) and a.is_number and not (a.is_Number or type(a) is Giant)


@patch("sympy.core.relational:is_eq", on="lhs rhs")
def equation(original: Original, lhs: Any, rhs: Any, assumptions: Any) -> Any:
    sides = lhs, rhs
    if any(map(_is_irrational_side, sides)) and all(isinstance(a, Expr) for a in sides):
        try:
            if (found := reals.is_equal(lhs, rhs)) is not None:
                return found
        except REFUSALS:
            if not _can_be_left_to_sympy(lhs, rhs):
                return None
    return original(lhs, rhs, assumptions)


@patch("sympy.functions.elementary.miscellaneous:MinMaxBase.__new__", on="args")
def extreme(original: Original, cls: Any, *args: Any, **options: Any) -> Any:
    """SymPy gets only those constants that no other is proved to beat."""
    if not options.get("evaluate", global_parameters.evaluate):
        return original(cls, *args, **options)
    direction = 1 if cls is Max else -1
    kept: list[Expr] = []
    for a in map(sympify, args):
        verdicts = [direction * (reals.known_order(a, b) or 0) for b in kept]
        if -1 not in verdicts:
            kept = [b for b, verdict in zip(kept, verdicts, strict=True) if verdict != 1] + [a]
    return kept[0] if len(kept) == 1 < len(args) else original(cls, *kept, **options)


@patch("Expr.is_comparable", when=is_giant_number)
def is_comparable(original: Original, a: Expr) -> bool:
    return bool(a.is_extended_positive or a.is_extended_negative)


@patch("Predicate.eval", on="args")
def asked(original: Original, predicate: Any, args: Any, assumptions: Any) -> Any:
    """The handlers of `ask` read a number's float. The old assumptions answer without one."""
    if len(args) == 1 and isinstance(a := args[0], Expr) and a.is_number:
        name = str(predicate.name)
        if name in _assume_defined:
            return getattr(a, f"is_{name}")
    return original(predicate, args, assumptions)


@patch("Float._Frel")
def no_float_verdict(original: Original, a: Any, b: Any, *rest: Any) -> None:
    """Where SymPy compares two numbers by their floats, a giant gets None: ask elsewhere."""


def is_at_least(a: Expr, b: Expr) -> bool | None:
    x, y = real_value_of(a), real_value_of(b)
    return None if x is None or y is None else exact.compare(x, y) >= 0


for _pair in ((Giant, Giant), (Giant, Number), (Number, Giant)):
    _eval_is_ge.add(_pair, is_at_least)
