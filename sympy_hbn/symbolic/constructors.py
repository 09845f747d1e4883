"""Powers and functions of SymPy's numbers, with whatever is huge in them held as a giant."""

from __future__ import annotations

import functools
from typing import Any

import sympy
from gmpy2 import gcd, mpz
from sympy import Add, Basic, Expr, Float, MatrixBase, Mul, Pow, Rational, S, sympify
from sympy.core.evalf import pure_complex

from .. import exact
from ..core.formatting import PLAIN_BITS
from ..errors import REFUSALS, TooLargeError
from ..exact import Value
from ..reals import algebra, coefficients, decisions
from ..reals.algebra import Real
from . import periodic, reals
from .constants import read_real
from .evaluation import operation
from .giant import (
    deferred_power,
    exact_power,
    has_giant,
    to_sympy,
    value_of,
)
from .guard import untraced
from .real_tower import RealTower

# What is left to SymPy. Its floor fails above 14,000 bits, where an integer too becomes a giant.
_MAX_LOGARITHM, _MIN_LOGARITHM = 9700, -(1 << 21)
_MAX_FLOAT_LOGARITHM = 1 << 27
_MAX_ARGUMENT_BITS = 1 << 14
MAX_TOWER_DEPTH = 12  # of a tower on one base, beyond which it has the same form at any height
_MAX_EXPONENT_LEVELS = 10  # it evaluates an exponent twice, so each level doubles its time
_MAX_DEPTH = 64  # it recurses through every level, several calls at a time
_MATRIX_BITS = 17  # of an exponent, beyond which the entries of a power are held
_MAX_INDEX = 1 << 10  # of a root of an integer such as 12, whose primes it raises to that power
_SYMBOLIC_BITS = 1 << 24  # of the numerical part of a power: SymPy takes seconds over a longer one
_MAX_ZETA_BITS = 42  # of an imaginary part t: the Riemann-Siegel formula has about sqrt(t) terms

_PERIODIC = "sin cos tan cot sec csc frac besselj bessely"
_GROWING = "sinh cosh sech csch gamma factorial erf erfc Ei besseli besselk"
_SUMMED = "harmonic zeta digamma polygamma"  # of an integer, SymPy works these out term by term
_MAX_BITS_OF_ARGUMENT = {
    getattr(sympy, name): bits
    for names, bits in ((_PERIODIC, _MAX_ARGUMENT_BITS), (_GROWING, 16), (_SUMMED, 13))
    for name in names.split()
}


@functools.lru_cache(maxsize=64)
def low_towers(base: Expr) -> tuple[Expr, ...]:
    """The towers on a positive base that SymPy can hold, from the height 0."""
    found = [S.One, base]
    while not any(_is_deeper(part, MAX_TOWER_DEPTH) for part in (base, found[-1])):
        if (level := _raised(base, found[-1])).has(RealTower) or len(found) > MAX_TOWER_DEPTH + 2:
            break
        found.append(level)
    return tuple(found)


def power(base: object, exponent: object) -> Expr:
    """``base**exponent``, with any huge number in the result held as a giant.

    >>> from sympy import Rational
    >>> from sympy_hbn import magnitude, power
    >>> power(10, 10**100)
    10**(10**100)
    >>> magnitude(power(Rational(13, 10), Rational(13, 10) ** 100))
    10^10^10.4510242233
    """
    found = deferred_power(base, exponent)
    return _power(base, exponent) if found is None else found


@operation("this power")
def _power(base: object, exponent: object) -> Expr:
    if isinstance(base, Expr) and isinstance(exponent, Expr) and _is_too_deep(base, exponent):
        if _is_highest_low_tower(exponent, base):
            return RealTower(base, len(low_towers(base)), S.One)
        if (held := _held(base, exponent)) is not None:
            return held
    if untraced(_is_deep_radical, base, exponent):
        return Pow(base, exponent, evaluate=False)
    return sized_power(base, exponent)


@operation("this power")
def sized_power(base: object, exponent: object) -> Expr:
    """Return the power as `power` does, but hold it only for its size and never for its depth."""
    found = _raised(base, exponent)
    if value_of(found) is not None:  # which must not be hashed
        return found
    if found.has(RealTower) and isinstance(base, Expr) and _is_highest_low_tower(exponent, base):
        return RealTower(base, len(low_towers(base)), S.One)
    return found


def _is_too_deep(base: Expr, exponent: Expr) -> bool:
    """Whether SymPy would take very long over this constant power, or overflow the stack."""
    if not (base.is_number and exponent.is_number) or exponent in (0, 1):
        return False
    if _is_deeper(exponent, MAX_TOWER_DEPTH) and _is_highest_low_tower(exponent, base):
        return True
    if _is_deeper(base, _MAX_DEPTH) or _is_deeper(exponent, _MAX_DEPTH):
        return True
    return _exponent_levels(exponent) >= _MAX_EXPONENT_LEVELS


def _is_deep_radical(base: Any, exponent: Any) -> bool:
    """Whether this is a root of a deep real sum, which SymPy would only examine and then leave."""
    if not (isinstance(base, Add) and isinstance(exponent, Rational) and 0 < exponent < 1):
        return False
    parts = [base, *(held.parts[0] for held in base.atoms(RealTower))]
    is_deep = any(_is_deeper(part, MAX_TOWER_DEPTH) for part in parts)
    return is_deep and not base.has(Float, S.ImaginaryUnit)


@functools.lru_cache(maxsize=256)
def _exponent_levels(a: Basic) -> int:
    """The most exponents that a part of this expression stands in, one inside another."""
    exponent = a.args[-1] if isinstance(a, (Pow, sympy.exp)) else None
    return max((_exponent_levels(p) + (p is exponent) for p in a.args if p.args), default=0)


def _is_highest_low_tower(a: object, base: Expr) -> bool:
    """Whether `a` is the tallest tower on this base that SymPy holds itself.

    The next level must then have the same form, whether it is built at once or level by level.
    """
    if isinstance(a, RealTower) or (value_of(a) is not None and a != base):
        return False
    if not base.is_number or base.is_Integer or base.has(Float):
        return False
    if has_giant(base) and base.is_integer:
        return False
    return reals.known_order(base, S.One) == 1 and a == low_towers(base)[-1]


def _raised(base: object, exponent: object) -> Expr:
    a, e = value_of(base), value_of(exponent)
    if a is not None and e is not None and a != 0:
        if _has_long_radicand(a, e):
            return _held(to_sympy(a), to_sympy(e)) or Pow(base, exponent)
        if (found := exact_power(a, e)) is not None:
            return found
    root, count = expression(base, "power"), expression(exponent, "power")
    if isinstance(root, MatrixBase) and e is not None and not exact.fits(e, _MATRIX_BITS):
        return root**count
    if e is not None and (found := periodic.power(root, e)) is not None:
        return found
    is_constant = root.is_number and count.is_number and not (count == 1 or count == 0)
    if is_constant and isinstance(count, RealTower) and (found := _held(root, count)):
        return found
    if e is not None and root.is_Mul:
        # SymPy spreads the exponent over such factors, and would write their powers out.
        spread = [f for f in root.args if count.is_integer or (f.is_number and f.is_positive)]
        if spread and root.is_commutative:
            rest = Mul(*[f for f in root.args if f not in spread])
            return Mul(*[power(f, count) for f in spread]) * Pow(rest, count)
    is_root = root.is_Pow and value_of(root.base) is not None
    may_be_held = is_constant and not (is_root and e is not None and root.exp.is_Rational)
    if may_be_held and _is_beyond_sympy(root, count) and (found := _held(root, count)):
        return found
    if is_root and (count.is_integer or (root.base.is_positive and root.exp.is_real)):
        return power(root.base, root.exp * count)
    if root.is_Rational and root > 0 and (not count.is_number or count.has(S.ImaginaryUnit)):
        return _with_symbols(root, count)
    return Pow(root, count)


def _with_symbols(base: Expr, exponent: Expr) -> Expr:
    """`expand` and `simplify` would write out ``base**c`` for a coefficient c of the exponent."""
    bits = (max(base.p, base.q) - 1).bit_length()
    pairs = [term.as_coeff_Mul(rational=True) for term in Add.make_args(exponent)]
    huge = [(c, rest) for c, rest in pairs if c.is_Rational and abs(c) * bits > _SYMBOLIC_BITS]
    if not huge or not exponent.is_commutative:
        return Pow(base, exponent)
    others = Add(*[c * rest for c, rest in pairs if (c, rest) not in huge])
    return Mul(Pow(base, others), *[Pow(power(base, c), rest) for c, rest in huge])


def expression(a: object, asker: str) -> Expr:
    if isinstance(a, str):
        raise TypeError(f"an argument of {asker} must be a number, not str; parse() reads text")
    return sympify(a, strict=True)


def _has_long_radicand(base: Value, exponent: Value) -> bool:
    """SymPy takes ``12**(p/q)`` as a root of ``2**(2*p % q) * 3**p``, which it writes out."""
    index = exact.denominator(exponent)
    if not exact.fits(base, 4096) or exact.compare(index, mpz(_MAX_INDEX)) <= 0:
        return False
    if not exact.fits(index, _MAX_ARGUMENT_BITS) or exact.is_integer(exponent):
        return False
    sides = exact.as_fraction(base).as_integer_ratio()
    q = exact.as_integer(
        index
    )  # a prime whose count shares a factor with it gets a root of its own
    counts = ({n for _, n in exact.base_factors(abs(side)) if gcd(n, q) == 1} for side in sides)
    return any(len(side) > 1 for side in counts)


def _is_deeper(a: Basic, levels: int) -> bool:
    level = {id(a): a}
    for _ in range(levels):
        level = {id(part): part for whole in level.values() for part in whole.args}
    return bool(level)


def _is_beyond_sympy(base: Expr, exponent: Expr) -> bool:
    """Whether SymPy could not find the floor of this power, and no giant in it would say so."""
    if has_giant((base, exponent)):
        return False
    whole = exponent.as_coeff_Add(rational=True)[0]
    if base.is_Rational and (max(abs(base.p), base.q) - 1).bit_length() * abs(whole) > PLAIN_BITS:
        return True  # it would write out both parts of the fraction, however near to 1 that is
    try:
        x, y = read_real(base), read_real(exponent)
        if x is None or y is None or not (side := decisions.sign(x)):
            return False
        if not _is_moderate(y):
            return True
        low, high = decisions.enclose(y * decisions.log_of_positive(x if side > 0 else -x))
    except REFUSALS:
        return False
    if base.is_Float or exponent.is_Float:  # SymPy makes a Float, and its floor writes that out
        return bool(high > _MAX_FLOAT_LOGARITHM)
    return bool(high > _MAX_LOGARITHM or low < _MIN_LOGARITHM)


def is_unsafe(a: Expr) -> bool:
    """Whether SymPy's `evalf` would never finish an exponent in this constant."""
    exponents = [power.exp for power in a.atoms(Pow, sympy.exp) if power.exp.args]
    try:
        return any(x is not None and not _is_moderate(x) for x in map(read_real, exponents))
    except REFUSALS:
        return False


def _is_moderate(x: Real, bits: int = _MAX_ARGUMENT_BITS) -> bool:
    return all(-(2**bits) < end < 2**bits for end in decisions.enclose(x))


def _held(base: Expr, exponent: Expr) -> Expr | None:
    """The power with a `RealTower` for its size, if the exponent is real and the base not 0."""
    try:
        side = 1 if isinstance(base, RealTower) else untraced(reals.sign, base)
        if not side or (not isinstance(exponent, RealTower) and read_real(exponent) is None):
            return None
    except REFUSALS:
        return None
    if side < 0:
        turns = exponent if exponent.is_Rational else reals.hidden(exponent)
        is_atomic = base in Mul.make_args(-base)  # then `power` would take the sign out again
        return Pow(-1, turns) * (
            RealTower(-base, 1, exponent) if is_atomic else power(-base, exponent)
        )
    held = RealTower(base, 1, exponent)
    if base == 1 or exponent.has(sympy.log):  # it may be rational
        x = read_real(held)
        if x is not None and (c := algebra.as_rational(x)) is not None:
            return to_sympy(coefficients.to_value(c))
    return held


def exponent_of(held: RealTower) -> Expr:
    """What its base is raised to, in the form that `tower` would give."""
    base, height, top = held.parts
    is_low = top is S.One and base > 1 and height <= len(low_towers(base))
    return low_towers(base)[height - 1] if is_low else held.exponent()


@operation("this function")
def apply(function: Any, *arguments: Expr) -> Expr:
    """``function(*arguments)``, with each hidden where SymPy would set out to evaluate it."""
    if function is sympy.exp:
        return power(S.Exp1, *arguments)
    if function is sympy.zeta and arguments[0].has(Float):
        _, imaginary = pure_complex(arguments[0]) or (S.Zero, S.Zero)
        if abs(imaginary) > 2**_MAX_ZETA_BITS:
            raise TooLargeError(f"zeta needs an imaginary part of at most 2^{_MAX_ZETA_BITS}")
    bits = _MAX_BITS_OF_ARGUMENT.get(function)
    return function(*(_hidden_if_long(a, bits) if bits else a for a in arguments))


def _hidden_if_long(a: Expr, bits: int) -> Expr:
    x = None if a.is_Float or has_giant(a) else read_real(a)
    return a if x is None or _is_moderate(x, bits) else reals.hidden(a)


RealTower._power = power
