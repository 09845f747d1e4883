"""Giant powers of algebraic numbers that add up to a rational, or nearly: Binet's and Pisot's.

A sum of multiples of the n-th powers of some numbers follows the recurrence of the product of their
minimal polynomials. So it is rational for every n if it is for as many as that has degrees.
"""

from __future__ import annotations

import functools
import operator
from fractions import Fraction
from typing import NamedTuple

import gmpy2
from gmpy2 import mpq, mpz
from sympy import (
    Add,
    CRootOf,
    Dummy,
    Expr,
    Mul,
    Poly,
    Pow,
    Rational,
    S,
    expand,
    minimal_polynomial,
    radsimp,
    to_number_field,
    together,
)
from sympy.polys.polyerrors import BasePolynomialError

from .. import budget, exact
from ..exact import Value
from ..reals import algebra, complexes, decisions, roots
from ..reals.algebra import Real
from ..reals.complexes import Complex
from . import recurrence_parts, recurrences
from .constants import read
from .giant import has_giant, to_sympy, value_of
from .guard import guarded
from .periodic import is_beyond_polys
from .real_tower import RealTower
from .recurrence_parts import fractions

_MAX_DEGREE = 24
_NEAR = 64  # exponents so close are taken for one
_DIGITS, _MAX_DENOMINATOR = 60, 10**20  # of the guess at a rational, which is then proved


class _PowerTerm(NamedTuple):
    """``giant * factor * base**exponent``: a rational, two algebraic numbers, and an integer."""

    giant: Expr
    factor: Expr
    base: Expr
    exponent: Expr


def _term(a: Expr) -> _PowerTerm | None:
    giant, factor, base, exponent = S.One, S.One, S.One, S.Zero
    for part in Mul.make_args(a):
        root, count = part.as_base_exp()
        if isinstance(part, RealTower) and part.parts[1]:
            root, count = part.parts[0], part.exponent()
        if not has_giant(part) and not (count.is_Integer and abs(count) > _NEAR):
            factor *= part
        elif value_of(part) is not None:
            giant *= part
        elif value_of(count) is None or not count.is_integer or has_giant(root):
            return None
        else:
            root, count = (root, count) if count > 0 else (1 / root, -count)
            exponent = exponent or count
            times, gap = divmod(count + _NEAR // 2, exponent)
            if not (times.is_Integer and times <= _NEAR and gap <= _NEAR):
                return None
            base, factor = base * root**times, factor * root ** (gap - _NEAR // 2)
    is_algebraic = _is_algebraic(base) and _is_algebraic(factor)
    return _PowerTerm(giant, factor, base, exponent) if is_algebraic else None


def _is_algebraic(a: Expr) -> bool:
    """SymPy 1.13 does not know that a `CRootOf` is."""
    stand_ins = {root: Dummy(algebraic=True, zero=False) for root in a.atoms(CRootOf)}
    return bool(a.is_number and (a.is_algebraic or a.xreplace(stand_ins).is_algebraic))


@functools.lru_cache(maxsize=64)
def _minimal(a: Expr) -> Poly:
    return guarded(functools.partial(minimal_polynomial, polys=True), a)


def _rationalised(a: Expr) -> Expr:
    """Clear a square root from the denominator, which spares a minimal polynomial."""
    if len(radicals := {p for p in a.atoms(Pow) if not p.exp.is_Integer}) != 1:
        return a
    numer, denom = map(expand, together(a).as_numer_denom())
    return expand(numer * radsimp(1 / denom)) if radicals.pop().exp == S.Half else a


def _as_rational(a: Expr) -> Expr | None:
    if (plain := guarded(expand, a)).is_Rational:
        return plain
    real, imaginary = a.evalf(_DIGITS, chop=True).as_real_imag()
    guess = Rational(Fraction(str(real)).limit_denominator(_MAX_DENOMINATOR))
    is_near = abs(real - guess) + abs(imaginary) < Rational(10) ** (10 - _DIGITS) * (1 + abs(guess))
    return guess if is_near and _minimal(a - guess).is_monomial else None


def has_high_power(a: Expr) -> bool:
    """A power of a complex number is not held, and so may be huge with no giant in it."""
    return a.is_number and any(p.base.is_Add and is_beyond_polys(p.exp) for p in a.atoms(Pow))


def rational_value(a: Expr) -> Expr | None:
    """Return the value of a sum of such powers, if that is proved to be rational."""
    groups: dict[tuple[Expr, Expr], list[_PowerTerm]] = {}
    for part in Add.make_args(_distributed(a)):
        if (term := _term(part)) is None:
            return None
        for giant, n in groups:
            gap, ratio = term.exponent - n, term.giant / giant
            if gap.is_Integer and abs(gap) <= _NEAR and ratio.is_Rational:
                term = _PowerTerm(giant, ratio * term.factor * term.base**gap, term.base, n)
                break
        groups.setdefault((term.giant, term.exponent), []).append(term)
    total = S.Zero
    for (giant, n), terms in groups.items():
        if (found := _as_trace(terms)) is not None:
            total += giant * recurrences.term(*found, value_of(n))
            continue
        # SymPy takes the sign out of a base, so only every second power is sure to be conjugate.
        half, odd = divmod(n, 2)
        squares = [(guarded(_rationalised, t.factor) * t.base**odd, t.base**2) for t in terms]
        f = functools.reduce(
            operator.mul,
            {Poly(_minimal(b).all_coeffs(), recurrence_parts.VARIABLE) for _, b in squares},
        )
        if f.degree() > _MAX_DEGREE:
            return None
        first = [_as_rational(Add(*(c * b**k for c, b in squares))) for k in range(f.degree())]
        if None in first:
            return None
        total += giant * recurrences.term(_coefficients(f), fractions(first), value_of(half))
    return total


def _traces(weight: Poly, f: Poly) -> recurrence_parts.Fractions:
    """Return the first sums of ``weight(root) * root**k`` over the roots of a monic f.

    Each is the second highest coefficient of that polynomial times the slope of f, modulo f.
    """
    products = (weight * f.diff() * f.gen**k for k in range(f.degree()))
    return fractions([product.rem(f).nth(f.degree() - 1) for product in products])


def _as_trace(
    terms: list[_PowerTerm],
) -> tuple[recurrence_parts.Fractions, recurrence_parts.Fractions] | None:
    """Return the recurrence, if the bases are all the roots of a polynomial, weighted alike."""
    if not all(isinstance(term.base, CRootOf) for term in terms):
        return None
    f = Poly(terms[0].base.poly.all_coeffs(), recurrence_parts.VARIABLE).monic()
    weights = {term.factor.xreplace({term.base: f.gen}) for term in terms}
    indices = {(term.base.poly, term.base.index) for term in terms}
    every = {(terms[0].base.poly, k) for k in range(f.degree())}
    is_whole = indices == every and len(terms) == len(every)
    above, below = (Poly(side, f.gen) for side in weights.pop().as_numer_denom())
    if weights or not is_whole or not all(p.domain.is_ZZ or p.domain.is_QQ for p in (above, below)):
        return None
    return _coefficients(f), _traces(above * below.invert(f), f)


def _distributed(a: Expr) -> Expr:
    """Multiply out the sums that hold the powers, and leave their bases alone."""
    if a.is_Add:
        return Add(*map(_distributed, a.args))
    if a.is_Pow and a.base.is_Add and has_giant(a.base) and a.exp.is_Integer and 1 < a.exp <= 4:
        factors = [a.base] * int(a.exp)
    else:
        factors = list(Mul.make_args(a))
    terms = [S.One]
    for factor in factors:
        parts = (
            Add.make_args(_distributed(factor)) if factor.is_Add and has_giant(factor) else [factor]
        )
        budget.spend(100 * len(terms) * len(parts))
        terms = [term * part for term in terms for part in parts]
    return Add(*terms)


def _coefficients(f: Poly) -> recurrence_parts.Fractions:
    return tuple(-c for c in fractions(f.monic().all_coeffs()[1:]))


def pisot_floor(a: Expr) -> Expr | None:
    """Return ``floor(c * base**n + offset)`` as an integer, if the base is a Pisot number.

    The sum over all the conjugates is a rational of known denominator. The others are so small that
    they only say which way this one rounds.
    """
    offset, product = a.as_coeff_Add(rational=True)
    term = _term(product)
    if term is None or term.giant != 1 or term.exponent == 0:
        return None
    f = _minimal(term.base)
    if not term.base.is_real or f.LC() != 1 or not 1 < f.degree() <= _MAX_DEGREE:
        return None
    try:
        weight = Poly(guarded(to_number_field, term.factor, term.base).coeffs(), f.gen)
    except BasePolynomialError:
        return None
    n = value_of(term.exponent)
    real = sorted(guarded(f.real_roots), key=lambda root: abs((root - term.base).evalf(30)))[1:]
    others = [(1, read(root)) for root in real]
    if len(real) + 1 < f.degree():
        others += [(2, z) for z in roots.upper_roots(tuple(map(int, f.all_coeffs())))]
    traces = _traces(weight, f)
    scale = gmpy2.lcm(*(c.denominator for c in (*traces, *fractions([offset]))))
    small = sum(
        (algebra.fraction(count) * _real_part(weight, z, n) for count, z in others), algebra.REAL_0
    )
    side = decisions.sign(small)
    if decisions.sign(algebra.scaled(small, mpq(side * scale)) - algebra.REAL_1) >= 0:
        return None
    whole = value_of(recurrences.term(_coefficients(f), traces, n) + offset)
    if whole is None:
        return None
    return to_sympy(exact.floor(exact.subtract(whole, exact.divide(mpz(side > 0), scale))))


def _real_part(weight: Poly, root: Complex | None, n: Value) -> Real:
    """Return the real part of ``weight(root) * root**n``."""
    assert root is not None
    c = Complex(algebra.REAL_0)
    for coefficient in fractions(weight.all_coeffs()):
        c = complexes.total(complexes.product(c, root), Complex(algebra.constant(coefficient)))
    return complexes.product(c, complexes.power(root, Complex(algebra.exact(n)))).real
