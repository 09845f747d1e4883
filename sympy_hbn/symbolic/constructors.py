"""The public ways to make a giant."""

from __future__ import annotations

from sympy import Expr, Mul, Pow, sympify

from ..exact import arrows
from .giant import exact_power, required, to_sympy, value_of


def tower(height: object, base: object = 2) -> Expr:
    """``base**base**...**base`` with `height` levels, so ``tower(4) == 65536``."""
    return to_sympy(
        arrows.tower(required(height, "a tower's height"), required(base, "the base of a tower"))
    )


def arrow(a: object, arrows: object, b: object) -> Expr:
    """Knuth's notation: one arrow is a power, two are a tower, and each more repeats the last."""
    return to_sympy(_arrow(*(required(x, "an argument of arrow") for x in (a, arrows, b))))


_arrow = arrows.arrow


def ackermann(m: object, n: object) -> Expr:
    """The Ackermann-Péter function."""
    return to_sympy(arrows.ackermann(*(required(x, "an argument of ackermann") for x in (m, n))))


def power(base: object, exponent: object) -> Expr:
    """``base**exponent``, with any huge number in the result held as a giant."""
    a, e = value_of(base), value_of(exponent)
    if a is not None and e is not None and a != 0 and (found := exact_power(a, e)) is not None:
        return found
    root, count = _expression(base), _expression(exponent)
    if e is not None and root.is_Mul:
        # SymPy spreads the exponent over such factors, and would write their powers out.
        spread = [f for f in root.args if count.is_integer or (f.is_number and f.is_positive)]
        if spread and root.is_commutative:
            rest = Mul(*[f for f in root.args if f not in spread])
            return Mul(*[power(f, count) for f in spread]) * Pow(rest, count)
    if root.is_Pow and value_of(root.base) is not None:  # noqa: SIM102
        if count.is_integer or (root.base.is_positive and root.exp.is_real):
            return power(root.base, root.exp * count)
    return Pow(root, count)


def _expression(a: object) -> Expr:
    if isinstance(a, str):
        raise TypeError("an argument of power must be a number, not str; parse() reads text")
    return sympify(a, strict=True)
