"""Logarithms, taken apart so that like terms cancel.

What stays under a logarithm is a prime, a held factor, an atom or a sum of moderate size. The
scale of any other sum comes out: ``log(G + 1)`` is ``log(G) + log(1 + 1/G)``.
"""

# What `yield` gives back has no type.
# mypy: disable-error-code="no-any-return"

from __future__ import annotations

import gmpy2
from gmpy2 import mpq

from .. import budget, exact
from ..core.arithmetic import MPZ_1
from ..exact import HeldFactor, Steps, Value, is_mpz, ring
from . import algebra, coefficients
from .algebra import PI, REAL_0, REAL_1, REAL_HALF, AtomKind, Real
from .coefficients import is_short
from .enclosures import SCALE_1, Encloser

_VALUE_STEPS = 40
_MAX_FACTORIAL = 200


def first_power(a: Value) -> Value:
    """The largest term of the numerator of a sum, with only the first part of its coefficient."""
    return exact.from_sums(dict([exact.first_chunk(exact.leading_term(a))]))


def of_rational(a: Value) -> Real:
    found: list[Real] = []
    pending: list[tuple[Value, Value]] = [(a, MPZ_1)]
    while pending:
        value, times = pending.pop()
        for base, count in exact.exponents_by_base(value).items():
            budget.spend(_VALUE_STEPS)
            count = ring.multiply(count, times)
            if isinstance(base, HeldFactor):
                base = exact.single_power(base, MPZ_1)
            elif not is_mpz(base):
                lead = exact.absolute(first_power(base))
                base = exact.divide(base, lead)
                pending.append((lead, count))
            atom = algebra.apply(AtomKind.LOG, algebra.exact(base))
            found.append(algebra.scaled(atom, coefficients.of_value(count)))
    return algebra.total(found)


def log(x: Real, encloser: Encloser) -> Steps[Real]:
    """Return the logarithm of a number that is known to be positive."""
    if x is REAL_1:
        return REAL_0
    if len(x.terms) > 1:
        unit, exponent = scale = (yield encloser.estimate(x)).scale
        if scale is SCALE_1:
            return algebra.apply(AtomKind.LOG, x)
        rest = x * (algebra.exp(-exponent) / algebra.exact(unit))
        return of_rational(unit) + exponent + algebra.apply(AtomKind.LOG, rest)
    (((atoms, exponent), c),) = x.terms.items()
    found = exponent
    if not (is_short(c) and abs(c) == 1):
        found += of_rational(exact.absolute(coefficients.to_value(c)))
    for atom, count in atoms:
        if atom.kind is AtomKind.TOWER:
            found += algebra.scaled(atom.argument.exponent(), mpq(count))
            continue
        factor = atom.argument if atom.kind is AtomKind.GROUP else algebra.of_atom(atom)
        if not (sign := (yield encloser.sign(factor))):
            return algebra.apply(AtomKind.LOG, x)
        size = algebra.scaled(factor, mpq(sign))
        if atom.kind is AtomKind.GROUP:
            found += algebra.scaled((yield log(size, encloser)), mpq(count))
        else:
            found += algebra.scaled(algebra.apply(AtomKind.LOG, size), mpq(count))
    return found


def stirling(x: Real, encloser: Encloser) -> Steps[Real]:
    """``(x - 1/2)*log(x) - x + log(2*pi)/2``."""
    own, circle = (yield log(x, encloser)), (yield log(PI + PI, encloser))
    return algebra.total([(x - REAL_HALF) * own, -x, circle * REAL_HALF])


def binet(x: Real, encloser: Encloser) -> Steps[Real]:
    """``log(gamma(x)) - stirling(x)``, for an x that is at least 1."""
    c = algebra.as_rational(x)
    if not (is_short(c) and c.denominator <= 2 and c <= _MAX_FACTORIAL):
        return algebra.apply(AtomKind.BINET, x)
    if c.denominator == 1:
        found = of_rational(gmpy2.fac(c.numerator - 1))
    else:  # gamma(n + 1/2) is (2*n - 1)!! * sqrt(pi) / 2**n
        ratio = mpq(gmpy2.double_fac(c.numerator - 2), 2 ** (c.numerator // 2))
        found = of_rational(coefficients.to_value(ratio)) + (yield log(PI, encloser)) * REAL_HALF
    return found - (yield stirling(x, encloser))
