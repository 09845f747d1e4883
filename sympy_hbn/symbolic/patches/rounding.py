"""Floors, logarithms and angles of numbers with a giant in them."""

from __future__ import annotations

import contextlib
import math
from typing import Any

from sympy import Add, Expr, Float, Mul, Pow, S, ceiling, exp, floor, log, pi
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ... import exact
from ...errors import REFUSALS
from ...exact import HeldFactor
from .. import algebraic_powers, constructors, fallback, promotion, reals
from ..giant import (
    Giant,
    has_giant,
    has_giant_factor,
    is_writable,
    modular_power,
    to_sympy,
    value_of,
)
from ..real_tower import RealTower
from ..recurrences import Linrec
from .mechanism import Original, patch


@patch("sympy.functions.elementary.integers:RoundFunction.eval", on="arg")
def rounded(original: Original, cls: Any, argument: Expr) -> Any:
    """`floor` and `ceiling`. If they stay, the whole part of a giant term comes out."""
    is_real = False
    if argument.is_number and not argument.has(Float):
        try:
            found = (reals.written_floor if cls._dir < 0 else reals.written_ceiling)(argument)
        except REFUSALS:
            found, is_real = None, argument.is_extended_real
        if found is not None:
            return found
    giant = next((t for t in Add.make_args(argument) if isinstance(t, Giant)), None)
    if giant is argument:
        return None
    try:
        if giant is not None and not giant.is_integer and (whole := giant.__floor__()):
            return whole + cls(argument - whole)
        if giant is not None and (rest := argument - giant).is_integer:
            return rest + cls(giant)
    except REFUSALS:
        return None
    return reals.unevaluated(cls, argument) if is_real else original(cls, argument)


def _has_open_integer(a: object) -> bool:
    """Whether it is huge, and may be an integer that is not in the form of one."""
    if not (isinstance(a, Expr) and a.has(floor, ceiling, Linrec, Pow, RealTower)):
        return False
    return has_giant(a) or (algebraic_powers.has_high_power(a) and promotion.promotes())


@patch("Mod.eval", on="p", when=_has_open_integer)
def remainder_by_recurrence(original: Original, cls: Any, p: Expr, q: Expr) -> Any:
    """Binet's formulas, and floors of powers of Pisot numbers, follow recurrences."""
    if (q.is_Integer or isinstance(q, Giant)) and q.is_integer and q.is_nonzero:
        with contextlib.suppress(*REFUSALS):
            is_algebraic = p.is_number and not p.has(floor, ceiling, Linrec)
            found = algebraic_powers.rational_value(p) if is_algebraic else None
            if (reduced := _with_residues(p if found is None else found, abs(q))) != p:
                return cls(reduced, q)
    return original(cls, p, q) if has_giant(p) or q.is_zero else None  # SymPy would expand it


def _with_residues(a: Expr, modulus: Expr) -> Expr:
    if isinstance(a, (floor, ceiling)) and a.is_number:
        direction = -a._dir  # a ceiling is the negated floor of the negation
        found = algebraic_powers.pisot_floor(direction * a.args[0])
        return a if found is None else direction * found % modulus
    if isinstance(a, Linrec):
        rest = a.remainder(exact.as_integer(value_of(modulus)))
        return a if rest is None else S(int(rest))
    c, rest = a.as_coeff_Mul(rational=True)
    if c.is_Rational and c.q > 1 and rest.is_integer:
        return c * _with_residues(rest, modulus * c.q)
    is_ring_operation = a.is_Add or (a.is_Mul and all(factor.is_integer for factor in a.args))
    if is_ring_operation:
        return a.func(*(_with_residues(part, modulus) for part in a.args))
    if a.is_Pow and value_of(a.exp) is not None and a.is_integer and a.base.is_integer:
        base = _with_residues(a.base, modulus)
        return base**a.exp if value_of(base) is None else modular_power(base, a.exp, modulus)
    return a


def _has_giant_angle(a: Expr) -> bool:
    """Whether this is an exponential whose angle SymPy would have to reduce modulo 2*pi."""
    return isinstance(a, exp) and a.is_number and not a.exp.is_real


@patch("arg.eval", on="arg")
def angle(original: Original, cls: type, argument: Expr) -> Any:
    if _has_giant_angle(argument):
        return fallback.attempt(original, cls, argument)
    return original(cls, argument)


@patch("log.eval", on="arg base")
def logarithm(original: Original, cls: Any, argument: Expr, base: Expr | None) -> Any:
    if base is None and _has_giant_angle(argument):
        return fallback.attempt(original, cls, argument, base)
    if base is None and isinstance(argument, RealTower) and argument.parts[1]:
        return constructors.exponent_of(argument) * cls(argument.parts[0])
    if base is None:
        return original(cls, argument, base)
    a, b = value_of(argument), value_of(base)
    if a is not None and b is not None and exact.sign(a) > 0 and exact.sign(b) > 0:
        try:
            if (found := exact.exact_log(a, b)) is not None:
                return to_sympy(found)
        except REFUSALS:
            pass
    return cls(argument) / cls(base)


@patch("log._eval_expand_log", on="self")
def expanded_logarithm(original: Original, function: Any, *rest: Any, **hints: Any) -> Any:
    argument = function.args[0]
    if len(function.args) == 1 and isinstance(argument, Giant) and argument.is_positive:
        found = exact.exponents_by_base(argument._value)
        powers = {
            to_sympy(b): to_sympy(e) for b, e in found.items() if not isinstance(b, HeldFactor)
        }
        if len(powers) == len(found):
            if is_writable(argument) and not hints.get("factor"):
                powers = _as_perfect_powers(powers)
            return Add(*(e * log(b) for b, e in powers.items()))
    return original(function, *rest, **hints)


def _as_perfect_powers(powers: dict[Expr, Expr]) -> dict[Expr, Expr]:
    """Join the powers of the numerator into one, and of the denominator, as SymPy has them."""
    joined = {}
    for sign in (1, -1):
        side = {base: sign * count for base, count in powers.items() if sign * count > 0}
        degree = math.gcd(*side.values())
        root = Mul(*(constructors.power(base, count / degree) for base, count in side.items()))
        joined[root] = S(sign * degree)
    return joined


@patch("sympy.functions.elementary.trigonometric:_pi_coeff", on="arg", when=has_giant_factor)
def multiple_of_pi(original: Original, argument: Expr, cycles: int) -> Any:
    if argument.is_Mul and pi in argument.args and isinstance(turns := argument / pi, Giant):
        try:
            rest: Expr = turns % (2 * cycles)
        except REFUSALS:
            return None
        return rest if rest.is_Rational else None
    return original(argument, cycles)


@patch("asin.eval", "acos.eval", "atan.eval", "acot.eval", "asec.eval", "acsc.eval", on="arg")
def inverse_of_periodic(original: Original, cls: type, argument: Expr) -> Any:
    """``asin(sin(a))`` and its kin need `a` modulo pi, which a giant does not have."""
    if isinstance(argument, TrigonometricFunction):
        return fallback.attempt(original, cls, argument)
    return original(cls, argument)
