"""Remainders, inverses and primality, where SymPy's rules look for an `Integer`."""

from __future__ import annotations

from typing import Any

from sympy import Add, Expr, Float, Mul, S, floor, sympify

from ...errors import TooLargeError, UndecidedError
from ...exact import rounding
from ..giant import Giant, is_giant, modular_power, real_value_of, to_sympy, value_of
from .mechanism import Original, patch
from .numerics import as_float_beside


@patch("Mod.eval")
def modulo(original: Original, cls: type, p: Expr, q: Expr) -> Any:
    a, b = value_of(p), value_of(q)
    if a is not None and b is not None:
        if not b:
            raise ZeroDivisionError("Modulo by zero")
        return to_sympy(rounding.remainder(a, b))
    if (p.is_Float or q.is_Float) and (found := _float_modulo(p, q)) is not None:
        return found
    if b:
        reduced = Add(*[_term_modulo(term, q) for term in Add.make_args(p)])
        if reduced != p:
            return cls(reduced, q)
    if not (p.is_number and q.is_number):
        return original(cls, p, q)
    if p.has(S.NaN) or False in (p.is_finite, q.is_finite):
        return S.NaN
    if p.has(Float) or q.has(Float) or not (p.is_real and q.is_real):
        return None  # the floor of a rounded quotient says nothing of the remainder
    whole = floor(p / q)
    return None if whole.has(floor) else p - whole * q


def _float_modulo(p: Expr, q: Expr) -> Expr | None:
    """As for an `Integer`: exact on the fraction that the `Float` holds, then rounded."""
    a, b = real_value_of(p), real_value_of(q)
    if a is None or b is None:
        return None
    if not b:
        raise ZeroDivisionError("Modulo by zero")
    rest = to_sympy(rounding.remainder(a, b))
    found = as_float_beside(rest, p if p.is_Float else q)
    return rest if found is None else found


def _term_modulo(term: Expr, modulus: Expr) -> Expr:
    """A giant coefficient of an integer matters only by its remainder."""
    giant = next((f for f in Mul.make_args(term) if isinstance(f, Giant)), None)
    if giant is None or not (rest := term / giant).is_integer:
        return term
    try:
        return giant % modulus * rest if abs(giant) >= abs(modulus) else term
    except (TooLargeError, UndecidedError):
        return term


@patch("sympy.utilities.misc:as_int", on="n", when=is_giant)
def as_integer(original: Original, n: Giant, strict: bool) -> Any:
    """The lenient `as_int` is SymPy's test for a whole number, so it need not write one out."""
    if strict or n.is_integer is None:
        return original(n, strict)
    if not n.is_integer:
        raise ValueError(f"{n} is not an integer")
    return n


@patch("Expr.__pow__", on="other mod", when=is_giant)
def three_argument_power(original: Original, base: Expr, exponent: Any, mod: Any) -> Any:
    if mod is not None:
        return modular_power(base, exponent, mod)
    return original(base, exponent, mod)


@patch("mod_inverse", on="a", when=is_giant)
def inverse(original: Original, a: Giant, modulus: Any) -> Any:
    if a.is_integer and sympify(modulus).is_Integer:
        return original(a % modulus, modulus)
    return original(a, modulus)


@patch("isprime", when=is_giant)
def is_prime(original: Original, n: Giant) -> Any:
    if n.is_integer:
        if n.is_prime is None:
            raise UndecidedError(
                "this giant has no evident factor; "
                "to run SymPy's primality test on it, write it out with materialize()"
            )
        return n.is_prime
    return original(n)
