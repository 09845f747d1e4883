"""What SymPy can do only with an `Integer` or a `Rational`, it does with a giant written out."""

from __future__ import annotations

from typing import Any

from sympy import Expr, Float

from .. import fallback
from ..giant import Giant, is_giant, written_out
from .mechanism import Original, patch


@patch(
    "continued_fraction",
    "diophantine",
    "egyptian_fraction",
    "galois_group",
    "sqrtdenest",
    "sympy.matrices.normalforms:hermite_normal_form",
    "sympy.solvers.simplex:_lp",
    "Rem.eval",
    "LeviCivita.eval",
    "sympy.calculus.util:lcim",
)
def with_integers(original: Original, *args: Any, **options: Any) -> Any:
    if fallback.can_write_out((args, options)):
        return fallback.by_sympy(original, *args, **options)
    return original(*args, **options)


def _is_giant_fraction(a: object) -> bool:
    return is_giant(a) and a.is_integer is False  # type: ignore[attr-defined]


patch("perfect_power", on="n", when=_is_giant_fraction)(with_integers)


@patch("Rational.__new__", on="p q", when=is_giant)
def rational(original: Original, cls: type, *args: Any) -> Any:
    """Whoever asks for a `Rational` by name goes on to read its parts, so it stays written out."""
    return original(cls, *(_written(a) if is_giant(a) else a for a in args))


def _written(giant: Giant) -> Expr:
    return written_out(giant._value) if fallback.can_write_out(giant) else giant


@patch("Float._eval_power", on="1", when=is_giant)
def float_power(original: Original, base: Float, exponent: Giant) -> Any:
    found = fallback.attempt(original, base, exponent)
    return original(base, exponent) if found is None else found
