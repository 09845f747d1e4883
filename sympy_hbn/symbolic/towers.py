"""Towers of any height on any base, as numbers. `hyperoperations` has the calls with symbols."""

from __future__ import annotations

from fractions import Fraction

from gmpy2 import mpq, mpz
from sympy import E, Expr, LambertW, Rational, S, exp, log

from .. import exact
from ..core.arithmetic import MPZ_1
from ..exact import BUILT_HEIGHT, Value, ring
from ..reals import algebra, coefficients
from ..reals import towers as real_towers
from . import reals
from .constants import read_real
from .constructors import MAX_TOWER_DEPTH, low_towers, power
from .evaluation import operation
from .giant import to_sympy, value_of
from .real_tower import RealTower

_MAX_DENOMINATOR = 100  # of a limit that is looked for among the fractions
_CRITICAL_BASE = exp(exp(-1))  # towers on a larger one grow without end


def _natural(a: Expr) -> Value | None:
    value = value_of(a)
    return (
        value if value is not None and exact.is_integer(value) and exact.sign(value) >= 0 else None
    )


def _height(levels: Value) -> int | Expr:
    count = to_sympy(levels)
    return int(count) if count.is_Integer else count


@operation("this tower")
def of_levels(levels: Value, base: Expr) -> Expr | None:
    """Return the tower of a natural height, or None for a tall one on no positive base."""
    if (root := _natural(base)) is not None:
        return to_sympy(exact.tower(levels, root))
    count = _height(levels)
    if reals.compare(base, S.One) == 1:
        is_low = count <= MAX_TOWER_DEPTH + 2 and count < len(low_towers(base))
        return low_towers(base)[count] if is_low else RealTower(base, count, S.One)
    if count > MAX_TOWER_DEPTH:
        return RealTower(base, count, S.One) if reals.sign(base) == 1 else None
    found = S.One
    for _ in range(count):
        found = power(base, found)
    return found


@operation("this tower")
def of_height(height: Expr, base: Expr) -> Expr | None:
    """Return the tower of a real height above -1, which is ``height + 1`` up to the height 0."""
    if (levels := _natural(height)) is not None:
        return of_levels(levels, base)
    if reals.compare(height, S.NegativeOne) != 1:
        raise ValueError(
            "a tower's height must be a real number above -1, and not negative if whole"
        )
    if reals.compare(base, S.One) != 1:
        raise ValueError("the base of a tower of fractional height must be a real number above 1")
    whole = reals.written_ceiling(height)
    if not reals.compare(whole, height):
        return of_levels(value_of(whole), base)
    return repeated_power(base, value_of(whole), height - whole + 1)


@operation("this tower")
def repeated_power(base: Expr, levels: Value, top: Expr) -> Expr | None:
    """Return ``base**base**...**top``, or None if that has too many levels and is not real."""
    root, start = _natural(base), _natural(top)
    is_root = root and start is None and top.is_Rational and top > 0 and exact.sign(levels)
    if is_root and _natural(first := power(base, top)) is not None:  # as for 4**(1/2)
        return repeated_power(base, ring.subtract(levels, MPZ_1), first)
    if top in (1, base) and root:
        return to_sympy(exact.tower(ring.add(levels, mpz(top != 1)), root))
    count = _height(levels)
    if root and start is not None and count <= BUILT_HEIGHT:
        for _ in range(count):
            start = exact.power(root, start)
        return to_sympy(start)
    if exact.is_mpz(root) and root > 1 and start is not None:
        found = exact.last_power(root, mpq(1), mpq(0), start, ring.subtract(levels, MPZ_1))
        if found is not None:
            return to_sympy(found)
    is_real = base.is_number and top.is_number and reals.compare(base, S.One) == 1
    is_real = is_real and read_real(top) is not None
    if not is_real and count > BUILT_HEIGHT:
        return None
    for built in range(min(count, BUILT_HEIGHT + 1)):
        if is_real and (isinstance(top, RealTower) or count > BUILT_HEIGHT):
            return RealTower(base, count - built, top)
        top = power(base, top)
    return top


@operation("this tower")
def limit(base: Expr) -> Expr:
    """Return the infinite tower. Euler showed that it converges from ``E**-E`` to ``E**(1/E)``."""
    if base == 1:
        return base
    if (side := reals.compare(base, _CRITICAL_BASE)) == 1:
        return S.Infinity
    if side is None or reals.compare(base, exp(-E)) == -1:
        raise ValueError("the base of an infinite tower must be a real number of at least E**-E")
    found = E if side == 0 else -LambertW(-log(base)) / log(base)
    # Each number from 1/E to E is the limit on its own root.
    guess = Rational(Fraction(float(reals.evalf(found, 20))).limit_denominator(_MAX_DENOMINATOR))
    is_limit = 1 / E < guess < E and reals.known_order(power(guess, 1 / guess), base) == 0
    return guess if is_limit else found


def require_divergent(base: Expr) -> None:
    if reals.compare(base, _CRITICAL_BASE) != 1:
        raise ValueError("the base of slog must be a real number above E**(1/E), about 1.44467")


@operation("this super-logarithm")
def exact_height(v: Expr, base: Expr) -> Expr | None:
    """Return the super-logarithm of a positive real, if that is evidently rational."""
    x, root = read_real(v), read_real(base)
    assert x is not None and root is not None
    found = algebra.as_rational(real_towers.super_log(x, root))
    return None if found is None else to_sympy(coefficients.to_value(found))


@operation("this super-logarithm")
def peeled(v: Expr, base: Expr) -> tuple[int, Expr] | None:
    """Return how many exact logarithms a rational above 1 has, and the last; or None for none."""
    value, root, count = value_of(v), value_of(base), 0
    while value is not None and root is not None and exact.compare(value, MPZ_1) > 0:
        if (value := exact.exact_log(value, root)) is not None:
            v, count = to_sympy(value), count + 1
    return (count, v) if count else None
