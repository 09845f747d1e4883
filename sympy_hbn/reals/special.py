"""The special functions of reals, at any size.

Where MPFR reaches, a function is one atom. Near a pole, a zero or infinity it is its leading terms,
which are exact algebra, and an atom near 1 takes in the rest. So ``erf(G)`` is seen to be below 1.

>>> from sympy_hbn.reals import algebra, decisions, functions
>>> huge = functions.exp(functions.exp(algebra.fraction(100)))
>>> decisions.sign(erf(huge) - REAL_1), decisions.sign(lambert(huge) - functions.log(huge))
(-1, -1)
"""

from __future__ import annotations

from collections.abc import Callable

from gmpy2 import mpq

from ..errors import UndecidedError
from ..exact import Interval, length
from . import algebra, functions
from . import special_intervals as on
from .algebra import EULER, PI, REAL_0, REAL_1, REAL_2, REAL_HALF, AtomKind, Real, fraction
from .coefficients import is_short
from .decisions import enclose, sign
from .functions import NotReal, exp, inverse, log, sqrt

# Where each expansion takes over. From there on it can give thousands of bits.
_TINY_BITS = 64
_POLE_BITS = 4096
_BRANCH_BITS = 8192
_BESSEL_BITS = 1 << 18
_LARGE = {
    "erfc": 512,
    "Ei": 1 << 16,
    "digamma": 1 << 20,
    "zeta": 1024,
    "W": 1 << 20,
    "Bessel": 1024,
}
_MAX_ORDER = 1 << 20
_FIRST_TERMS = "harmonic", "zeta", "W", "Y", "K"


def atom(bounds: Callable[..., Interval], *arguments: Real) -> Real:
    """The value of a function that `bounds` encloses, given an `Elementary` and intervals."""
    return algebra.apply(AtomKind.FUNCTION, (bounds, arguments))


def _is_tiny(x: Real, bits: int = _TINY_BITS) -> bool:
    return max(map(length, enclose(x))) < -bits


def _near_one(name: str, order: int, t: Real) -> Real:
    """The factor that a function has over its first term, if that is within ``2*abs(t)`` of 1.

    The name and the order only tell such factors apart.
    """
    return atom(on.near_one, fraction(_FIRST_TERMS.index(name)), fraction(order), t)


def erf(x: Real) -> Real:
    low, high = enclose(x)
    if high < 0:
        return -erf(-x)
    if _is_tiny(x):
        return (x + x) / sqrt(PI) * atom(on.erf_near_zero, x)
    return REAL_1 - erfc(x) if low > 1 else atom(on.erf, x)


def erfc(x: Real) -> Real:
    low, _ = enclose(x)
    if low > _LARGE["erfc"]:
        return exp(-(x * x)) / x / sqrt(PI) * atom(on.erfc_tail, x)
    return atom(on.erfc, x) if low > 1 else REAL_1 - erf(x)


def ei(x: Real) -> Real:
    low, high = enclose(x)
    if max(low, -high) > _LARGE["Ei"]:
        return exp(x) / x * (REAL_1 + atom(on.ei_tail, x) / x)
    if not (side := sign(x)):
        raise NotReal
    if _is_tiny(x):
        return EULER + log(algebra.scaled(x, mpq(side))) + x * atom(on.ei_near_zero, x)
    return atom(on.ei, x)


def li(x: Real) -> Real:
    return ei(log(x)) if sign(x) else REAL_0


def digamma(x: Real) -> Real:
    if (side := sign(x)) < 0:  # Euler's reflection
        return digamma(REAL_1 - x) - PI * functions.cot(PI * x)
    if not side:
        raise NotReal
    low, high = enclose(x)
    if low > _LARGE["digamma"]:
        rest = algebra.scaled(atom(on.digamma_tail, x) * algebra.power(x, -2), mpq(1, 12))
        return log(x) - REAL_HALF / x - rest
    return atom(on.digamma, x + REAL_1) - REAL_1 / x if high < 1 else atom(on.digamma, x)


def harmonic(x: Real) -> Real:
    if _is_tiny(x, _POLE_BITS):  # DLMF 5.7.4
        return x * PI * PI * fraction(1, 6) * _near_one("harmonic", 0, x)
    return digamma(x + REAL_1) + EULER


def zeta(s: Real) -> Real:
    low, high = enclose(s)
    if low > _LARGE["zeta"]:
        return REAL_1 + functions.power(REAL_2, -s) * atom(on.zeta_tail, s)
    if high < -1:  # Riemann's functional equation
        factor = functions.power(PI + PI, s) / PI * functions.sin(functions.HALF_PI * s)
        return factor * functions.gamma(REAL_1 - s) * zeta(REAL_1 - s)
    if _is_tiny(s, _POLE_BITS // 4):  # DLMF 25.6.11. MPFR's zeta is too slow for more bits
        return -REAL_HALF * (REAL_1 + s * log(PI + PI) * _near_one("zeta", 0, s))
    pole = inverse(step := s - REAL_1)
    if _is_tiny(step, _POLE_BITS):
        return pole + EULER + step * atom(on.zeta_near_one, step)
    return atom(on.zeta, s)


def lambert(x: Real, branch: int = 0) -> Real:
    """Lambert's W, on the branch 0 or -1."""
    if (side := sign(x)) < 0:
        if (room := sign(x + exp(-REAL_1))) < 0:
            raise NotReal
        if not room:
            return -REAL_1
        if _is_tiny(square := REAL_2 * (x * exp(REAL_1) + REAL_1), _BRANCH_BITS):  # DLMF 4.13.6
            rise = -sqrt(square) if branch else sqrt(square)
            return rise * _near_one("W", 0, rise) - REAL_1
    elif branch:
        raise NotReal
    if not branch and _is_tiny(x):
        return x * atom(on.lambert_near_zero, x)
    first = log(algebra.scaled(x, mpq(side)))
    if min(map(abs, enclose(first))) > _LARGE["W"]:
        second = log(algebra.scaled(first, mpq(sign(first))))
        return first - second + second / first * atom(on.lambert_tail, first)
    return atom(on.lambert, x, fraction(branch))


def whole_order(n: Real) -> int | None:
    """The order of a Bessel function, if it is evidently an integer."""
    c = algebra.as_rational(n)
    if not (is_short(c) and c.denominator == 1):
        return None
    if abs(c) > _MAX_ORDER:
        raise UndecidedError("no bounds are known on a Bessel function of so high an order")
    return int(c)


def bessel(kind: str, order: int, x: Real) -> Real:
    """The Bessel function J, Y, I or K, of a whole order."""
    parity = mpq((-1) ** (order % 2))
    if order < 0:
        return algebra.scaled(bessel(kind, -order, x), parity if kind in "JY" else mpq(1))
    n, (low, high) = fraction(order), enclose(x)
    if kind in "YK" and sign(x) <= 0:
        raise NotReal
    if high < 0:
        return algebra.scaled(bessel(kind, order, -x), parity)
    if low > _LARGE["Bessel"] + order**2:
        return _bessel_of_large(kind, order, x)
    if kind in "YK" and _is_tiny(x, _BESSEL_BITS):  # DLMF 10.8.1 and 10.31.1
        half = x * REAL_HALF
        first = functions.gamma(n) / functions.power(half, n) if order else -log(half) - EULER
        first *= REAL_HALF if order else REAL_1
        return (first if kind == "K" else -first / functions.HALF_PI) * _near_one(kind, order, x)
    if kind == "I" or (kind == "J" and _is_tiny(x)):
        half = x * REAL_HALF
        series = atom(on.bessel_near_zero, n, half * half if kind == "I" else -(half * half))
        return functions.power(half, n) / functions.gamma(n + REAL_1) * series
    return atom({"J": on.bessel_j, "Y": on.bessel_y, "K": on.bessel_k}[kind], n, x)


def _bessel_of_large(kind: str, order: int, x: Real) -> Real:
    """Hankel's expansions (DLMF 10.17.3, 10.17.4, 10.40.1 and 10.40.2)."""
    n, size = fraction(order), sqrt(REAL_2 / (PI * x))
    if kind == "I":
        return size * REAL_HALF * exp(x) * atom(on.bessel_tail, n, -x)
    if kind == "K":
        return size * functions.HALF_PI * exp(-x) * atom(on.bessel_tail, n, x)
    phase = x - PI * fraction(2 * order + (1 if kind == "J" else 3), 4)
    even, odd = (atom(on.bessel_wave, n, first, x) for first in (REAL_0, REAL_1))
    odd *= fraction(4 * order**2 - 1, 8) / x
    return size * (even * functions.cos(phase) - odd * functions.sin(phase))
