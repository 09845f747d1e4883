"""Remainders, inverses and common divisors, where SymPy's rules look for an `Integer`."""

from __future__ import annotations

import functools
from typing import Any

from sympy import Add, Expr, Float, I, Integer, Mod, Mul, S, expand, gcd, lcm, sympify

from ... import budget, exact
from ...errors import UndecidedError
from ...exact import Value, ring
from ..floats import as_float_beside
from ..functions import operators
from ..giant import Giant, has_giant, is_giant, modular_power, real_value_of, to_sympy, value_of
from .mechanism import Original, patch


@patch("Mod.eval")
def modulo(original: Original, cls: type, p: Expr, q: Expr) -> Any:
    a, b = value_of(p), value_of(q)
    if a is not None and b is not None:
        if not b:
            raise ZeroDivisionError("Modulo by zero")
        return to_sympy(exact.remainder(a, b))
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
    return operators.remainder_of_reals(p, q)


def _float_modulo(p: Expr, q: Expr) -> Expr | None:
    """As for an `Integer`: exact on the fraction that the `Float` holds, then rounded."""
    a, b = real_value_of(p), real_value_of(q)
    if a is None or b is None:
        return None
    if not b:
        raise ZeroDivisionError("Modulo by zero")
    rest = to_sympy(exact.remainder(a, b))
    found = as_float_beside(rest, p if p.is_Float else q)
    return rest if found is None else found


def _term_modulo(term: Expr, modulus: Expr) -> Expr:
    """A giant coefficient of an integer matters only by its remainder."""
    giant = next((f for f in Mul.make_args(term) if isinstance(f, Giant)), None)
    if giant is None or not (rest := term / giant).is_integer:
        return term
    if budget.shortcut(lambda: abs(giant) >= abs(modulus)) is not S.true:
        return term
    left = budget.shortcut(exact.remainder, giant._value, value_of(modulus))
    return term if left is None else to_sympy(left) * rest


# After SymPy 1.14, `Integer` has this method too.
@patch(
    "Expr.__pow__",
    *["Integer.__pow__"] * ("__pow__" in vars(Integer)),
    on="other mod",
    when=is_giant,
)
def three_argument_power(original: Original, base: Expr, exponent: Any, mod: Any) -> Any:
    if mod is not None:
        return modular_power(base, exponent, mod)
    return original(base, exponent, mod)


@patch("mod_inverse")
def inverse(original: Original, a: Any, m: Any) -> Any:
    value, modulus = integer_of(a), integer_of(m)
    if value is None or modulus is None:
        if any(map(_is_unevaluated_integer, (a, m))):  # SymPy would answer 1/a
            return inverse(original, _remainder(a, m), m)
        return original(a, m)
    size = exact.absolute(modulus)
    found = None if size in (0, 1) else exact.modular_inverse(value, size)
    if found is None:
        raise ValueError(f"inverse of {a} (mod {m}) does not exist")
    return plain_if_short(found if exact.sign(modulus) > 0 else ring.add(found, modulus))


def integer_of(a: object) -> Value | None:
    """The value of an exact number that is an integer."""
    value = value_of(a)
    return exact.resolved(value) if value is not None and exact.is_integer(value) else None


def plain_if_short(value: Value) -> Any:
    """SymPy's functions on integers answer with an `int`."""
    found = to_sympy(value)
    return int(found) if found.is_Integer else found


def _is_unevaluated_integer(a: object) -> bool:
    if not isinstance(a, Expr) or value_of(a) is not None:
        return False
    return bool(a.is_number and has_giant(a) and a.is_integer)


def _remainder(a: Any, modulus: Any) -> Expr:
    """Return ``a % modulus`` for an integer such as ``floor(G*sqrt(2))``, or refuse."""
    rest = Mod(a, modulus) if integer_of(modulus) else None
    if value_of(rest) is None:
        raise UndecidedError(f"nothing shows what divisors {a} and {modulus} have in common")
    return rest


@patch("gcd", "lcm", on="f g")
def of_two(original: Original, f: Any, g: Any, *gens: Any, **options: Any) -> Any:
    """SymPy would take an unevaluated integer for a variable, which is prime to all else."""
    if not any(map(_is_unevaluated_integer, (f, g))) or gens:
        return original(f, g, *gens, **options)
    a, b = sympify((f, g) if _is_unevaluated_integer(f) else (g, f))
    if not (isinstance(b, Expr) and b.is_number and b.is_rational):
        return original(f, g, **options)
    if b == 0 or (ratio := b / a).is_integer:
        common = abs(a)
    elif (1 / ratio).is_integer:
        common = abs(b)
    else:
        common = gcd(_remainder(a, b), b)
    return common if original.__name__ == "gcd" else abs(a * b) / common


def _gaussian_parts(a: Any) -> tuple[Expr, Expr] | None:
    """The real and the imaginary part of a number, if both are integers."""
    real, rest = (expand(a) if a.has(I) else a).as_independent(I, as_Add=True)
    imaginary = rest / I
    return None if None in (integer_of(real), integer_of(imaginary)) else (real, imaginary)


def _are_gaussian(*numbers: Any) -> bool:
    """Whether these are Gaussian integers, none of them 0, and one not real."""
    are_numbers = all(isinstance(a, Expr) and a.is_number and a != 0 for a in sympify(numbers))
    pairs = [*map(_gaussian_parts, sympify(numbers))] if are_numbers else [None]
    return all(pairs) and any(pair and pair[1] for pair in pairs)


def _quotient(a: Expr, divisor: Expr) -> Expr:
    return expand(a * divisor.conjugate() / expand(divisor * divisor.conjugate()))


@patch("gcd", "lcm", on="f g")
def of_gaussian_integers(original: Original, f: Any, g: Any, *gens: Any, **options: Any) -> Any:
    """Return the gcd or lcm of Gaussian integers. With a giant, SymPy would find a gcd of 1."""
    if gens or options or not _are_gaussian(f, g):
        return original(f, g, *gens, **options)
    pairs = [pair for pair in map(_gaussian_parts, sympify((f, g))) if pair]
    content = functools.reduce(gcd, (*pairs[0], *pairs[1]))
    pairs = [(real / content, imaginary / content) for real, imaginary in pairs]
    # What is left of the gcd divides both norms.
    if not (norm := gcd(*(real**2 + imaginary**2 for real, imaginary in pairs))).is_Integer:
        raise UndecidedError("the norms of these Gaussian integers share a giant")
    common = content * functools.reduce(gcd, (a % norm + b % norm * I for a, b in pairs), norm)
    return common if original.__name__ == "gcd" else _quotient(f * g, common)


@patch("cofactors", "gcdex", "half_gcdex", "invert", on="f g")
def with_cofactors(original: Original, f: Any, g: Any, *gens: Any, **options: Any) -> Any:
    if any(map(_is_unevaluated_integer, (f, g))) and sympify(f * g).is_number:
        raise UndecidedError(f"{original.__name__}() cannot take an unevaluated giant integer")
    if original.__name__ == "cofactors" and not (gens or options) and _are_gaussian(f, g):
        common = gcd(f, g)
        return common, *(_quotient(a, common) for a in (f, g))
    return original(f, g, *gens, **options)


@patch("gcd_list", "lcm_list", on="seq")
def of_many(original: Original, seq: Any, *gens: Any, **options: Any) -> Any:
    numbers, pair = sympify(seq), gcd if original.__name__ == "gcd_list" else lcm
    if not gens and _are_gaussian(*numbers):
        return functools.reduce(pair, numbers)
    if (
        gens
        or not any(map(_is_unevaluated_integer, numbers))
        or not all(a.is_number for a in numbers)
    ):
        return original(numbers, *gens, **options)
    return abs(functools.reduce(pair, sorted(numbers, key=_is_unevaluated_integer)))
