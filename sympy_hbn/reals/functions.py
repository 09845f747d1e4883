"""The functions of reals, each in terms of a few atoms. Each proves that it is within its domain.

>>> from sympy_hbn.reals import algebra, decisions
>>> x = algebra.fraction(3, 5)
>>> decisions.sign(sinh(asinh(x)) - x), decisions.sign(asin(x) - x)
(0, 1)
"""

from __future__ import annotations

from gmpy2 import mpq

from .. import budget, exact
from ..errors import UndecidedError
from ..exact import run
from . import algebra, coefficients, decisions, logarithms
from .algebra import MONOMIAL_1, MONOMIAL_PI, PI, REAL_0, REAL_1, REAL_2, REAL_HALF, AtomKind, Real
from .algebra import cos as cos
from .algebra import exp as exp
from .algebra import sin as sin
from .coefficients import is_short
from .decisions import Inquiry, sign

HALF_PI = PI * REAL_HALF
_MAX_NESTED_POWER = 1 << 10  # of an atom, above which a further power is an exponential
_SHIFTS = 32  # steps of gamma(x + 1) = x*gamma(x) that bring a short fraction next to 2


class NotReal(ValueError):
    """The value is complex or infinite, or there is none."""


def _is_zero(x: Real) -> bool:
    return not _is_product_of_sines(x) and not sign(x)


def _is_product_of_sines(x: Real) -> bool:
    """Whether x is one term of sines, each of a rational plus a fraction of pi.

    None of those sines is zero, though no precision may show its sign.
    """
    atoms = [atom for powers, _ in x.terms for atom, _ in powers]
    return len(x.terms) == 1 and all(
        atom.kind is AtomKind.SIN and atom.argument.terms.keys() - {MONOMIAL_PI} == {MONOMIAL_1}
        for atom in atoms
    )


def inverse(x: Real) -> Real:
    if _is_zero(x):
        raise NotReal
    return algebra.power(x, -1)


def absolute(x: Real) -> Real:
    side = budget.shortcut(sign, x, share=1 / 8)
    return algebra.apply(AtomKind.ABS, x) if side is None else algebra.scaled(x, mpq(side))


def log(x: Real) -> Real:
    if sign(x) <= 0:
        raise NotReal
    return decisions.log_of_positive(x)


def power(base: Real, exponent: Real) -> Real:
    """The principal value."""
    count = algebra.as_rational(exponent)
    highest = max((abs(k) for powers, _ in base.terms for _, k in powers), default=1)
    most = algebra.MAX_POWER if highest <= _MAX_NESTED_POWER else 0
    if is_short(count) and count.denominator == 1 and abs(count) <= most:
        return algebra.power(base if count >= 0 else inverse(base), abs(int(count)))
    side = sign(base)
    if not side:
        if (direction := sign(exponent)) < 0:
            raise NotReal
        return REAL_0 if direction else REAL_1
    size = exp(exponent * decisions.log_of_positive(algebra.scaled(base, mpq(side))))
    if side > 0:
        return size
    if count is None or not exact.is_integer(coefficients.to_value(count)):
        raise NotReal
    return size * cos(PI * exponent)


def sqrt(x: Real) -> Real:
    return power(x, REAL_HALF)


def floor(x: Real) -> Real:
    whole = budget.shortcut(decisions.floor, x, share=1 / 8)
    return x - algebra.apply(AtomKind.FRAC, x) if whole is None else algebra.exact(whole)


def ceiling(x: Real) -> Real:
    return -floor(-x)


def tan(x: Real) -> Real:
    return sin(x) * inverse(cos(x))


def cot(x: Real) -> Real:
    return cos(x) * inverse(sin(x))


def atan(x: Real) -> Real:
    """A large argument is inverted, so that ``pi/2 - atan(x)`` cancels exactly."""
    low, high = decisions.enclose(x)
    if low > 1 or high < -1:
        return (HALF_PI if low > 1 else -HALF_PI) - algebra.atan(algebra.power(x, -1))
    return algebra.atan(x)


def acot(x: Real) -> Real:
    return HALF_PI if _is_zero(x) else atan(algebra.power(x, -1))


def atan2(y: Real, x: Real) -> Real:
    side = sign(x)
    if not side:
        return HALF_PI * absolute(y) * inverse(y)
    return atan(y / x) + (REAL_0 if side > 0 else PI if sign(y) >= 0 else -PI)


def asin(x: Real) -> Real:
    try:
        return atan2(x, sqrt((REAL_1 - x) * (REAL_1 + x)))
    except UndecidedError:
        low, high = decisions.enclose(x)
        if low < -1 or high > 1:
            raise
    return algebra.apply(AtomKind.ASIN, x)


def acos(x: Real) -> Real:
    return HALF_PI - asin(x)


def sinh(x: Real) -> Real:
    return (exp(x) - exp(-x)) * REAL_HALF


def cosh(x: Real) -> Real:
    return (exp(x) + exp(-x)) * REAL_HALF


def tanh(x: Real) -> Real:
    """Return tanh(x) in a form whose distance from 1, or from -1, is one term."""
    side = REAL_1 if decisions.enclose(x)[1] >= 0 else -REAL_1
    return side * (REAL_1 - REAL_2 / (exp(side * (x + x)) + REAL_1))


def asinh(x: Real) -> Real:
    side = REAL_1 if decisions.enclose(x)[1] >= 0 else -REAL_1
    return side * log(side * x + sqrt(x * x + REAL_1))


def acosh(x: Real) -> Real:
    return log(x + sqrt((x - REAL_1) * (x + REAL_1)))


def atanh(x: Real) -> Real:
    return (log(REAL_1 + x) - log(REAL_1 - x)) * REAL_HALF


def loggamma(x: Real) -> Real:
    """Stirling's approximation is exact algebra, and only the small rest is an atom."""
    encloser, shift = Inquiry().at_first(), REAL_0
    if run(encloser.enclose(x))[0] < 2:
        x, shift = x + REAL_2, log(x) + log(x + REAL_1)
    return run(logarithms.stirling(x, encloser)) + run(logarithms.binet(x, encloser)) - shift


def gamma(x: Real) -> Real:
    c = algebra.as_rational(x)
    if is_short(c) and 1 < c < _SHIFTS:
        return (x - REAL_1) * gamma(x - REAL_1)
    if sign(x) <= 0 or (is_short(c) and 1 < 2 * c < 2):  # Euler's reflection
        return PI * inverse(sin(PI * x)) / gamma(REAL_1 - x)
    return exp(loggamma(x))
