"""A giant power of a matrix, or of a polynomial modulo another. Its entries follow a recurrence.

By the Cayley-Hamilton theorem, the powers of a matrix obey its characteristic polynomial.
"""

from __future__ import annotations

import functools
import itertools
from typing import Any

import gmpy2
from gmpy2 import mpz
from sympy import QQ, Add, Dummy, Expr, Mul, Poly, Pow, S, gcd, powsimp
from sympy.polys.matrices import DomainMatrix

from .. import budget, exact
from ..errors import UndecidedError
from ..exact import Value
from ..ntheory import linear
from . import periodic, recurrence_parts, recurrences
from .giant import has_giant, required, value_of
from .recurrence_parts import fractions

_LOW_DEGREE = 8
_PRIME = 10007  # a remainder by it shows at once that most polynomials do not divide


def _low_powers(matrix: DomainMatrix) -> list[DomainMatrix]:
    size = matrix.shape[0]
    budget.spend(size**4 / 8)
    identity = DomainMatrix.eye(size, matrix.domain).to_dense()
    return list(
        itertools.accumulate(
            [matrix.to_dense()] * (size - 1), DomainMatrix.matmul, initial=identity
        )
    )


def matrix_power(matrix: DomainMatrix, n: Value) -> list[list[Expr]]:
    """Return the rows of a natural power of a matrix over QQ."""
    powers = [power.to_list() for power in _low_powers(matrix)]
    coefficients = tuple(-c for c in fractions(matrix.charpoly()[1:]))
    entry = functools.cache(lambda start: recurrences.term(coefficients, start, n))
    places = range(len(powers))
    return [[entry(fractions([power[i][j] for power in powers])) for j in places] for i in places]


def finite_matrix_power(matrix: DomainMatrix, n: Value) -> DomainMatrix:
    """Return a natural power of a matrix over the integers modulo a number."""
    field, powers = matrix.domain, _low_powers(matrix)
    modulus = mpz(int(field.characteristic()))
    coefficients = tuple(mpz(-int(c)) for c in matrix.to_dense().charpoly()[1:])
    weights = linear.power_of_x(
        coefficients, exact.reduced_index(coefficients, n, modulus), modulus
    )
    parts = (power.mul(field(int(c))) for power, c in zip(powers, weights, strict=True))
    found = functools.reduce(DomainMatrix.add, parts)
    return found.to_sparse() if matrix.rep.fmt == "sparse" else found


def by_finite_order(n: Value, divisor: Poly, is_rational: bool) -> dict[int, Expr] | None:
    """Return ``x**n`` modulo the divisor, if each root has a rational power.

    Recurrences give this too for rational coefficients, but one entry at a time, which is slow for
    a long cycle.
    """
    if not is_rational:
        return periodic.power_remainder(n, divisor)
    is_long = divisor.degree() > _LOW_DEGREE
    return budget.shortcut(periodic.power_remainder, n, divisor, share=0.9) if is_long else None


def _modular_power_remainder(base: Poly, n: Value, divisor: Poly) -> dict[int, Expr] | None:
    """The modulus need not be prime, if the leading coefficient of the divisor is a unit."""
    modulus = mpz(int(divisor.domain.characteristic()))
    lead, *others = (mpz(int(c)) for c in divisor.all_coeffs())
    if gmpy2.gcd(lead, modulus) != 1:
        return None
    coefficients = tuple(gmpy2.divm(-c, lead, modulus) for c in others)
    monic = Poly([1, *(-int(c) for c in coefficients)], base.gen)
    root = [mpz(int(c)) for c in Poly(base.all_coeffs(), base.gen).rem(monic).all_coeffs()[::-1]]
    index = exact.reduced_index(coefficients, n, modulus)
    found = linear.Quotient(coefficients, modulus).power(root, index)
    return {degree: S(int(c)) for degree, c in enumerate(found)}


def _power_remainder(base: Poly, n: Value, divisor: Poly) -> dict[int, Expr] | None:
    """Return the coefficients, by degree, of ``base**n`` modulo the divisor; or None."""
    base, divisor = base.unify(divisor)
    domain, d = divisor.domain, divisor.degree()
    if domain.is_FiniteField:
        return _modular_power_remainder(base, n, divisor)
    is_x, is_rational = base.as_expr() == base.gen, domain.is_ZZ or domain.is_QQ
    found = by_finite_order(n, divisor, is_rational) if is_x else None
    if found is not None or not is_rational:
        return found
    divisor = divisor.monic()
    budget.spend(50 * d * d)
    powers = [Poly(1, base.gen, domain=QQ)]
    while len(powers) < 2 * d:
        powers.append((powers[-1] * base).rem(divisor))
    columns = (fractions([power.nth(degree) for power in powers]) for degree in range(d))
    found = {}
    for degree, column in enumerate(columns):
        least = (
            tuple(-c for c in fractions(divisor.all_coeffs()[1:]))
            if is_x
            else recurrence_parts.least_recurrence(column)
        )
        found[degree] = recurrences.term(least, column[: len(least)], n)
    return found


def high_powers(f: Expr, x: Expr) -> list[Expr]:
    """The powers that keep f from being a `Poly`, if it is otherwise a polynomial in x."""
    high = [
        power
        for power in f.atoms(Pow)
        if periodic.is_beyond_polys(power.exp) and power.exp.is_integer and power.exp.is_positive
        if power.base.has(x)
    ]
    names = {power: Dummy() for power in high}
    is_polynomial = all(p.base.xreplace(names).is_polynomial(x, *names.values()) for p in high)
    return (
        high
        if high and is_polynomial and f.xreplace(names).is_polynomial(x, *names.values())
        else []
    )


def with_low_powers(f: Expr, g: Expr, x: Expr, **flags: Any) -> Expr:
    """Return what is congruent to f modulo g, with each giant power reduced if it can be."""
    if not (high := high_powers(f, x)) or not g.is_polynomial(x):
        return f
    divisor, lower = Poly(g, x, **flags), {}
    for power in high if divisor.degree() > 0 else ():
        base = with_low_powers(power.base, g, x, **flags)
        if not high_powers(base, x):
            found = _power_remainder(
                Poly(base, x, **flags), required(power.exp, "a degree"), divisor
            )
            if found is not None:
                lower[power] = Add(*[c * x**degree for degree, c in found.items()])
    return f.xreplace(lower)


def _is_over_integers(f: Expr, x: Expr) -> bool:
    if f.is_Add or f.is_Mul or (f.is_Pow and f.has(x)):
        return all(_is_over_integers(part, x) for part in f.args)
    return bool(f == x or (value_of(f) is not None and f.is_integer))


def _differs_modulo_a_prime(divisor: Poly, f: Expr) -> bool:
    g, x = divisor.as_expr(), divisor.gen
    if not (divisor.LC() % _PRIME and _is_over_integers(f, x)):
        return False
    rest = with_low_powers(f, g, x, modulus=_PRIME)
    return not Poly(rest, x, modulus=_PRIME).rem(Poly(g, x, modulus=_PRIME)).is_zero


def _divides(divisor: Poly, f: Expr) -> bool:
    g, x = divisor.as_expr(), divisor.gen
    if budget.shortcut(_differs_modulo_a_prime, divisor, f):
        return False
    verdicts = {c.is_zero for c in Poly(with_low_powers(f, g, x), x).rem(divisor).coeffs()}
    if None in verdicts and False not in verdicts:
        raise UndecidedError(f"whether {g} divides this polynomial of giant degree is not known")
    return False not in verdicts


def common_divisor(f: Expr, g: Poly) -> Expr:
    """Return the gcd of a polynomial of giant degree and an ordinary one over ZZ or QQ."""
    is_long = g.degree() > _LOW_DEGREE and all(p.base == g.gen for p in high_powers(f, g.gen))
    if is_long and abs(g.LC()) == 1 and _is_over_integers(f, g.gen) and g.domain.is_ZZ:
        rest = budget.shortcut(with_low_powers, f, g.as_expr(), g.gen)
        if rest is not None and not (has_giant(rest) or high_powers(rest, g.gen)):
            return gcd(rest, g.as_expr())
    content, factors = g.factor_list()
    common = g.one
    for factor, count in factors:
        times = 0
        while times < count and _divides(factor ** (times + 1), f):
            times += 1
        common *= factor**times
    if g.domain.is_QQ or not _is_over_integers(f, g.gen):
        return common.monic().as_expr()
    if abs(content) == 1 or gcd(content, leading_term(f, g.gen)[1]) == 1:
        return common.as_expr()
    return (common * gcd(content, _content(f, g.gen))).as_expr()


def _content(f: Expr, x: Expr) -> Expr:
    """Return the gcd of the coefficients, which by Gauss's lemma is multiplicative."""
    if f.is_Mul:
        return Mul(*(_content(factor, x) for factor in f.args))
    if f.is_Pow and f.has(x):
        return _content(f.base, x) ** f.exp
    return functools.reduce(gcd, _terms(f, x).values(), S.Zero)


def _terms(f: Expr, x: Expr) -> dict[Expr, Expr]:
    """The coefficient of each degree, if no power of a sum is giant."""
    if any(power.base != x for power in high_powers(f, x)):
        raise UndecidedError("this needs the terms of a power that cannot be expanded")
    found: dict[Expr, Expr] = {}
    for term in Add.make_args(f.expand()):
        c, degree = powsimp(term).as_coeff_exponent(x)
        found[degree] = found.get(degree, S.Zero) + c
    return {degree: c for degree, c in found.items() if not c.is_zero}


def leading_term(f: Expr, x: Expr) -> tuple[Expr, Expr]:
    """Return the degree and the leading coefficient."""
    if not high_powers(f, x):
        plain = Poly(f, x)
        return S(plain.degree()), plain.LC()
    if f.is_Pow:
        degree, c = leading_term(f.base, x)
        return degree * f.exp, c**f.exp
    parts = [leading_term(part, x) for part in f.args]
    if f.is_Mul:
        return Add(*(degree for degree, _ in parts)), Mul(*(c for _, c in parts))
    highest = max(degree for degree, _ in parts)
    lead = Add(*(c for degree, c in parts if degree == highest)).expand()
    if lead.is_zero is False or lead.free_symbols:
        return highest, lead
    return max(_terms(f, x).items(), default=(S.NegativeInfinity, S.Zero))
