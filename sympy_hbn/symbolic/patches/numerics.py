"""No function is handed a huge float.

SymPy evaluates a sine, a floor or a power by asking for as many bits as its argument has. And the
float of ``1 + 1/G`` is 1, which is a pole or a zero of many functions. So SymPy's own `evalf` gets
no float from a giant, and whole constants go to the engine instead.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import mpmath
from gmpy2 import mpz
from sympy import Basic, Dummy, Expr, S, sympify

from ... import budget, exact
from ...errors import REFUSALS, UndecidedError
from ...exact import digits
from ...reals import decisions
from .. import fallback, floats, nearest, reals
from ..atoms import GiantAtom, has_giant, leads_to_giant
from ..constants import read_real
from ..constructors import is_unsafe
from .mechanism import Original, patch

_SLOW_EXPONENT_BITS = 256  # mpmath's time to print a float is cubic in its exponent's length
_HOPELESS_EXPONENT_BITS = 1 << 15


def _will_hold_giant(a: object, subs: object) -> bool:
    return leads_to_giant((a, subs)) if isinstance(subs, dict) else has_giant(a)


@patch("Expr.evalf", on="self subs", when_all=_will_hold_giant)
def evalf(original: Original, a: Any, n: int | None, subs: Any, *rest: Any) -> Any:
    if isinstance(subs, dict) and subs:
        used = {old: new for old, new in subs.items() if a.has(sympify(old))}
        return a.subs(used).evalf(n, None, *rest)
    if not has_giant(a) or subs:
        return original(a, n, subs, *rest)
    options = dict(zip(("maxn", "chop", "strict", "quad", "verbose"), rest, strict=False))
    return floats.evalf(a, 15 if n is None else n, **options)


@patch("sympy.core.relational:Relational._eval_evalf", on="self")
def relation_floats(original: Original, relation: Any, precision: int) -> Any:
    """Floats must not decide a relation between constants that is still open."""
    if not all(isinstance(side, Expr) for side in relation.args) or not relation.free_symbols:
        return relation
    count = mpmath.libmp.prec_to_dps(precision)
    return relation.func(*(side.evalf(count) for side in relation.args), evaluate=False)


@patch("nfloat", on="expr")
def floats_throughout(original: Original, expr: Any, n: int, *rest: Any) -> Any:
    """`nfloat` goes into the arguments of functions, so those with a giant stand aside."""
    if not isinstance(expr, Expr) or expr.is_number:
        return original(expr, n, *rest)
    found = expr.evalf(n)
    held = {part: Dummy(commutative=part.is_commutative) for part in _parts_with_giants(found)}
    return original(found.xreplace(held), n, *rest).xreplace({v: k for k, v in held.items()})


def _parts_with_giants(a: Basic) -> Iterator[Basic]:
    if a.is_Add or a.is_Mul:
        for part in a.args:
            yield from _parts_with_giants(part)
    elif has_giant(a):
        yield a


@patch("Expr.__float__")
def as_float(original: Callable[[Expr], float], a: Expr) -> float:
    """Beyond a float's range it is 0 or infinite, as in SymPy, even if `N` has no answer."""
    with contextlib.suppress(*REFUSALS):
        if (x := read_real(a)) is not None:
            return decisions.nearest_float(x)
    return original(a)


@patch("Expr.as_terms")
def terms_to_sort(original: Original, a: Expr) -> Any:
    """Under the budget, so that `as_complex` sees a term such as ``exp(exp(exp(79)))`` too."""
    return original(a)


@patch("Expr.__complex__", also=budget.running)
def as_complex(original: Callable[[Expr], complex], a: Expr) -> complex:
    """Printers sort terms by `complex`, and expect a TypeError where there is no float."""
    if has_giant(a.evalf()) if has_giant(a) else is_unsafe(a):
        raise TypeError("a function of a giant has no floating-point value")
    return original(a)


def _has_long_exponent(parts: Any) -> bool:
    exponent = parts[2] if type(parts) is tuple and len(parts) == 4 else None
    return isinstance(exponent, (int, mpz)) and exponent.bit_length() > _SLOW_EXPONENT_BITS


@patch("mpmath.libmp.libmpf:to_digits_exp", on="s", when=_has_long_exponent)
def decimal_digits(original: Original, parts: Any, count: int, *base: int) -> Any:
    """The sign, leading digits and decimal exponent of an mpmath float, such as ``N(giant)``.

    Printing is free of the budget. Nothing shows whether the float is ours, so what we cannot do is
    left to mpmath, unless that would take hours.
    """
    if base in ((), (10,)):  # mpmath 1.4 added the argument
        try:
            return "-" * parts[0], *budget.unmetered(_scientific, parts, count)
        except REFUSALS:
            if parts[2].bit_length() > _HOPELESS_EXPONENT_BITS:
                raise
    return original(parts, count, *base)


def _scientific(parts: Any, count: int) -> tuple[str, int]:
    return digits.scientific(exact.absolute(digits.value_of_float(parts)), count)


def _whole(a: Expr) -> Expr:
    if (found := reals.written_floor(a)) is None:
        raise UndecidedError("no bounds are known on a part of this number, so it is not rounded")
    return found


@patch("Expr.round", on="self")
def rounded(original: Original, a: Expr, n: Any) -> Any:
    """`Expr.round` would write out every bit before the point, and guess at a near tie."""
    if not a.is_number:
        return original(a, n)
    if a.is_extended_real is False and a.is_finite:
        real, imaginary = a.as_real_imag()
        return real.round(n) + S.ImaginaryUnit * imaginary.round(n)
    return nearest.rounded(a, n)


@patch("Expr.__int__")
def truncated(original: Callable[[Expr], int], a: Expr) -> int:
    if not a.is_number or a.is_extended_real is False:
        return original(a)
    down = _whole(a)
    return int(-_whole(-a) if down.is_negative else down)


@patch("nsimplify", on="expr")
def simplest_number(
    original: Original, expression: Any, constants: Any, tolerance: Any, *rest: Any
) -> Any:
    """`nsimplify` guesses from floats. A giant is exact, so it stands aside unless asked not to."""
    rest = constants, tolerance, *rest
    if not isinstance(expression, Basic):
        return original(expression, *rest)
    if tolerance and (found := fallback.attempt(original, expression, *rest)) is not None:
        return found
    stand_ins = {giant: Dummy() for giant in expression.atoms(GiantAtom)}
    found = original(expression.xreplace(stand_ins), *rest)
    return found.xreplace({dummy: giant for giant, dummy in stand_ins.items()})
