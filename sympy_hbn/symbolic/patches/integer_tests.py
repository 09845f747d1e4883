"""Where SymPy takes what is no `Integer` for no integer, and would go on to another answer."""

from __future__ import annotations

from typing import Any

from sympy import Basic, Integer, Mod, Tuple

from ...errors import UndecidedError
from ..giant import Giant, is_giant, modular_power
from ..polys.domains import QQ_HBN
from .mechanism import Original, patch

_RESIDUE = "sympy.polys.domains.modularinteger:ModularInteger"


@patch(f"{_RESIDUE}._get_val", on="other", when=is_giant)
def operand_in_field(original: Original, cls: Any, other: Giant) -> Any:
    return original(cls, other % int(cls.mod) if other.is_integer else other)


@patch(f"{_RESIDUE}.__pow__", on="exp", when=is_giant)
def power_in_field(original: Original, element: Any, exponent: Giant) -> Any:
    return type(element)(int(modular_power(int(element.val), exponent, int(element.mod))))


@patch("hyper.radius_of_convergence")
def radius_of_convergence(original: Original, function: Any) -> Any:
    """Of the negative integer parameters, which end the series, only the order counts."""
    parameters = {a for a in (*function.ap, *function.bq) if a.is_integer and a.is_negative}
    ends = sorted((a for a in parameters if a.is_Integer or is_giant(a)), reverse=True)
    ranks = {a: Integer(-rank) for rank, a in enumerate(ends, 1)}
    above, below = ([ranks.get(a, a) for a in side] for side in (function.ap, function.bq))
    return original(function.func(above, below, function.argument))


@patch("meijerg.get_period")
def period(original: Original, function: Any) -> Any:
    """It depends only on the fractional parts of the parameters."""
    parts = {a: Mod(a, 1) for a in (*function.ap, *function.bq) if is_giant(a)}
    if any(map(is_giant, parts.values())):
        raise UndecidedError("the period of this function is a giant multiple of pi")
    sides = [[parts.get(a, a) for a in side] for pair in function.args[:2] for side in pair]
    return original(
        Basic.__new__(function.func, Tuple(*sides[:2]), Tuple(*sides[2:]), function.argument)
    )


@patch("sympy.matrices.normalforms:_to_domain", on="m")
def for_normal_form(original: Original, matrix: Any, domain: Any) -> Any:
    """Over QQ_HBN, which is a field, every invariant factor would be 1."""
    found = original(matrix, domain)
    if domain is None and found.domain == QQ_HBN and all(a.is_integer for a in matrix):
        raise UndecidedError("a normal form needs integers that have short binary forms")
    return found
