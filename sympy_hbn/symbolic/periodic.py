"""High powers of something that has a low power which is a rational number.

If ``x**k == c``, then ``x**(q*k + r)`` is ``c**q * x**r``, and the exact layer holds ``c**q``. That
serves complex numbers, and x modulo a polynomial whose coefficients are not all short rationals.
`recurrences` has the rest.
"""

from __future__ import annotations

import math
from collections import defaultdict
from fractions import Fraction
from typing import Any

from gmpy2 import mpz
from sympy import Add, Expr, I, Mul, Poly, Pow, RootOf, S, cos, exp, expand, sin, sring

from .. import budget, exact
from ..exact import Value, residue, ring
from .evaluation import operation
from .giant import has_giant, to_sympy, value_of

_HIGH_EXPONENT = 1 << 10  # SymPy can expand a lower power, so that is left as it is written
_MAX_DEGREE = 1 << 20  # of a dense polynomial
_MAX_TURNS = 120  # the highest denominator of an angle, in half turns, that is looked for
_MAX_RADICAL_DEGREE = 4  # of an absolute value's power that must be rational
_MAX_TERMS = 32  # of a low power; in a field of low degree there are few
_MAX_INNER_EXPONENT = 16
_ORDER_PER_DEGREE = 12  # k/phi(k) is below 6 for any k in reach, and a sign may double the order
_STEPS_PER_TERM = 4


def _is_high(exponent: Value) -> bool:
    """Whether this is an integer, and large enough for these rules."""
    is_large = exact.compare(exact.absolute(exponent), mpz(_HIGH_EXPONENT)) > 0
    return is_large and bool(exact.is_integer(exponent))


def _divided(exponent: Value, period: int) -> tuple[Value, int]:
    rest = residue(exponent, mpz(period))
    return exact.quotient_and_remainder(ring.subtract(exponent, rest), mpz(period))[0], int(rest)


@operation("this power")
def power(base: Expr, exponent: Value) -> Expr | None:
    """Return a high power of a sum of radicals whose angle is a rational multiple of pi; or None.

    >>> from gmpy2 import mpz
    >>> from sympy import I
    >>> power(1 + I, mpz(10**100 + 2))
    2**(5*10**99 + 1)*I
    """
    if not (base.is_Add and _is_high(exponent) and base.is_number) or base.has(RootOf):
        return None
    if not base.is_algebraic:
        return None
    if any(not p.exp.is_Rational or abs(p.exp) > _MAX_INNER_EXPONENT for p in base.atoms(Pow)):
        return None
    real, imaginary = base.as_real_imag()
    if (turns := _guessed_turns(real, imaginary)) is None:
        return None
    plain = expand((real + I * imaginary).rewrite([sin, cos], exp))
    low = [S.One]
    while len(low) <= turns * _MAX_RADICAL_DEGREE and len(low[-1].args) <= _MAX_TERMS:
        budget.spend(200 * len(plain.args) * len(Add.make_args(low[-1])))
        raised = expand(low[-1] * plain)
        if scalar := value_of(raised):
            times, rest = _divided(exponent, len(low))
            return to_sympy(exact.power(scalar, times)) * low[rest]
        low.append(raised)
    return None


def _guessed_turns(real: Expr, imaginary: Expr) -> int | None:
    """The power of a non-real number that seems to be real. The guess only saves a vain search."""
    if not imaginary:
        return None
    slope = real / imaginary
    if has_giant(slope) or not (size := slope.evalf(20)).is_Number:
        return None
    angle = math.atan2(1, float(size)) / math.pi
    guess = Fraction(angle).limit_denominator(_MAX_TURNS)
    return guess.denominator if guess.denominator > 1 and abs(guess - angle) < 1e-12 else None


def power_remainder(exponent: Value, modulus: Poly) -> dict[int, Expr] | None:
    """The coefficients, by degree, of ``x**exponent`` modulo a polynomial in x; or None.

    The exponent exceeds the degree. Each root must be 0, or have a power that is rational.
    """
    polynomials, f = sring(modulus.as_expr(), modulus.gen, field=True, extension=True)
    if not polynomials.domain.is_Exact or polynomials.domain.is_EX:
        return None
    # Factoring is not needed for the commonest moduli, x**k - c and its quotient by x - 1.
    factors = [(f, 1)] if _rational_power(f, f.degree() + 1) else _factors(f)
    terms: dict[int, list[Expr]] = defaultdict(list)
    for factor, count in factors:
        if factor.is_term:
            continue
        parts = _modulo_power(exponent, factor, count)
        if parts is None:
            return None
        budget.spend(_STEPS_PER_TERM * len(f) * f.degree() * (len(factors) > 1))
        others = f.quo(factor**count)
        selector = others * others.half_gcdex(factor**count)[0]  # 1 here, and 0 modulo the others
        for scalar, polynomial in parts:
            for (degree,), coefficient in (polynomial * selector % f).items():
                terms[degree].append(to_sympy(scalar) * polynomials.domain.to_sympy(coefficient))
    return {degree: expand(Add(*column)) for degree, column in terms.items()}


def _factors(f: Any) -> Any:
    budget.spend(2 * max(f.degree(), 0) ** 2.5)  # SymPy's usual time
    return f.factor_list()[1]


def has_quadratic_roots(f: Poly) -> bool:
    """Whether square roots express them all, so that SymPy can find a Jordan form in good time."""
    return all(part.degree() <= 2 for factor, _ in _factors(f) for part in factor.decompose())


def _rational_power(f: Any, most: int) -> tuple[int, Any, Value] | None:
    """Find the least k up to `most` for which ``x**k`` is a non-zero rational c modulo f.

    Return k, c in the domain of f, and c as a value; or None.
    """
    x, raised = f.ring.gens[0], f.ring.one
    for k in range(1, most + 1):
        budget.spend(_STEPS_PER_TERM * (2 + len(raised)))
        raised = raised * x % f
        if raised.is_ground and (scalar := value_of(f.ring.domain.to_sympy(raised.LC))):
            return k, raised.LC, scalar
    return None


def _modulo_power(exponent: Value, factor: Any, count: int) -> list[tuple[Value, Any]] | None:
    """Numbers and polynomials whose products add up to ``x**exponent`` modulo ``factor**count``."""
    found = _rational_power(factor, _ORDER_PER_DEGREE * factor.degree())
    if found is None:
        return None
    period, element, scalar = found
    times, rest = _divided(exponent, period)
    # x**period is scalar * (1 + w), and the binomial series ends because the factor divides w.
    x, modulus = factor.ring.gens[0], factor**count
    w = ((x**period).quo_ground(element) - 1) % modulus
    parts = [(exact.power(scalar, times), x**rest % modulus)]
    for j in map(mpz, range(1, count)):
        weight = exact.multiply(parts[-1][0], ring.subtract(times, j - 1))
        parts.append((exact.divide(weight, j), parts[-1][1] * w % modulus))
    return parts


def split_high_powers(f: Expr, x: Expr) -> list[tuple[Expr, Expr]] | None:
    """Write f as a product of powers whose bases have no giant degree in x, or return None."""
    found = []
    for factor in Mul.make_args(f):
        base, count = factor.as_base_exp()
        if not (value_of(count) and count.is_integer and count.is_positive):
            base, count = factor, S.One
        if base.is_Add and _has_giant_degree(base, x):
            degrees = [term.as_coeff_exponent(x)[1] for term in base.args]
            if not all(value_of(d) and d.is_integer and d.is_positive for d in degrees):
                return None
            found.append((x, min(degrees) * count))
            base = Add(*[term / x ** min(degrees) for term in base.args])
        found.append((base, count))
    is_plain = not any(_has_giant_degree(base, x) for base, _ in found)
    return found if is_plain and _has_giant_degree(f, x) else None


def _has_giant_degree(f: Expr, x: Expr) -> bool:
    return any(is_beyond_polys(p.exp) for p in f.atoms(Pow) if p.base.has(x))


def is_beyond_polys(degree: Expr) -> bool:
    """A long `Integer` is as hopeless a degree as a giant."""
    return value_of(degree) is not None and bool(abs(degree) > _MAX_DEGREE)
