"""Unevaluated calls of giants that stand for rational numbers, such as ``floor(G*pi)``.

SymPy takes any call for an unknown in general position. But ``floor(sin(G))`` may well be 0, and
two floors may well be equal. So an answer that needs such a number to be nonzero needs a proof.
"""

from __future__ import annotations

from collections.abc import Iterator

from sympy import (
    Basic,
    Expr,
    MatrixBase,
    Mod,
    Piecewise,
    Poly,
    Pow,
    ceiling,
    floor,
    frac,
    resultant,
)

from ..errors import UndecidedError
from .atoms import parts_in
from .giant import has_giant
from .recurrences import Linrec

_PRIME = 1_000_003


def has_open_call(a: Basic) -> bool:
    calls = a.atoms(floor, ceiling, frac, Mod, Linrec)
    return any(call.is_number and has_giant(call) for call in calls)


def _is_proved_nonzero(number: Expr) -> bool:
    if (is_zero := number.is_zero) is not None:
        return not is_zero
    numer = number.as_numer_denom()[0] if number.has(Linrec) else number
    return bool((rest := Mod(numer, _PRIME)).is_Rational and rest != 0)


def divisors(a: object) -> Iterator[Expr]:
    """What a formula or a list of solutions divides by. A `Piecewise` has its own conditions."""
    if isinstance(a, (list, tuple, set, dict, MatrixBase)):
        for part in a.values() if isinstance(a, dict) else a:
            yield from divisors(part)
    elif isinstance(a, Basic) and has_open_call(a) and not a.has(Piecewise):
        yield from (power.base for power in a.atoms(Pow) if power.exp.is_negative)


def require_nonzero(a: Expr) -> None:
    if a.is_number and has_open_call(a) and not _is_proved_nonzero(a):
        raise UndecidedError("the answer holds only if some unevaluated number is not zero")


def has_recurrence_call(a: object) -> bool:
    return any(isinstance(part, Linrec) and part.is_number for part in parts_in(a))


def require_coprime(f: Expr, g: Expr) -> None:
    """Refuse unless the resultant shows that two polynomials have no common factor."""
    if not (f.is_polynomial() and g.is_polynomial()):
        return
    for x in f.free_symbols & g.free_symbols:
        value = resultant(f, g, x)
        numbers = Poly(value, *value.free_symbols).coeffs() if value.free_symbols else [value]
        if not any(_is_proved_nonzero(c) if has_open_call(c) else c != 0 for c in numbers):
            raise UndecidedError(
                "these polynomials hold unevaluated numbers, and may share a factor"
            )
