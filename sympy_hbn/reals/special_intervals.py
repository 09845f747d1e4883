"""The special functions on intervals, and the factors near 1 that `special` leaves of them.

Each function takes an `Elementary` and intervals, and encloses its values there. MPFR rounds most
of them correctly at a point. The series and their error bounds are those of the NIST Digital
Library of Mathematical Functions (DLMF), which is cited by equation.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable

import gmpy2
from gmpy2 import mpfr, mpq

from .. import budget
from ..exact import EVERYTHING, INTERVAL_0, INTERVAL_1, Elementary, Interval, intervals, length

_TERM_STEPS = 6  # of a series, besides its products
_NEWTON_ROUNDS = 40
_ZETA_TERMS = 64


def _size(x: Interval, real: Elementary) -> float:
    """Return a float that bounds the size of every point, from which a price is worked out."""
    return float(min(real.radius(x), 1 << 60))


def _whole(real: Elementary, n: int) -> Interval:
    return real.rational(mpq(n))


def _series(
    real: Elementary, t: Interval, ratio: Callable[[int], mpq], margin: Callable[[int], int]
) -> Interval:
    """Enclose the sum of ``a[k] * t**k``, where ``a[0]`` is 1 and ``a[k + 1]/a[k]`` is `ratio(k)`.

    The caller knows that what is left out from the k-th term on is at most `margin(k)` times that
    term. The sum ends where the terms no longer matter, or no longer fall.
    """
    total, term = INTERVAL_0, INTERVAL_1
    for k in itertools.count(1):
        budget.spend(_TERM_STEPS + real.steps / 16)
        total, last = real.add(total, term), real.radius(term)
        term = real.multiply(term, real.multiply(t, real.rational(ratio(k - 1))))
        if length(radius := real.radius(term)) < -real.precision or radius >= last:
            break
    return real.add(total, real.within(real.up.mul(radius, margin(k))))


def _geometric(real: Elementary, t: Interval, ratio: Callable[[int], mpq]) -> Interval:
    """Enclose a series as above, in which every term is at most half of the one before."""
    return _series(real, t, ratio, lambda k: 2)


def _monotone(real: Elementary, name: str, x: Interval, direction: int, cost: float) -> Interval:
    """Apply a function of MPFR that costs so many exponentials, and rises or falls throughout x."""
    budget.spend(2 * cost * real.steps)
    low, high = x[::direction]
    return getattr(real.down, name)(low), getattr(real.up, name)(high)


def near_one(real: Elementary, name: Interval, order: Interval, t: Interval) -> Interval:
    return real.around_one(real.up.mul_2exp(real.radius(t), 1))


def erf(real: Elementary, x: Interval) -> Interval:
    return _monotone(real, "erf", x, 1, 4 + real.precision / 300)


def erfc(real: Elementary, x: Interval) -> Interval:
    """MPFR has an asymptotic series, and before that applies it works with ``x**2`` more bits."""
    return _monotone(real, "erfc", x, -1, 20 + real.precision / 60)


def erf_near_zero(real: Elementary, x: Interval) -> Interval:
    """``erf(x) * sqrt(pi) / (2*x)`` (DLMF 7.6.1)."""
    return _geometric(real, real.raised(x, 2), lambda k: mpq(-(2 * k + 1), (k + 1) * (2 * k + 3)))


def erfc_tail(real: Elementary, x: Interval) -> Interval:
    """``erfc(x) * sqrt(pi) * x * exp(x**2)``, whose series envelops it (DLMF 7.12.1)."""
    return _series(real, real.raised(x, -2), lambda k: mpq(-(2 * k + 1), 2), lambda k: 1)


def ei(real: Elementary, x: Interval) -> Interval:
    """The exponential integral, which falls on the left of its pole and rises on the right."""
    side = intervals.sign(x)
    return _monotone(real, "eint", x, side, 20 + real.precision / 30) if side else EVERYTHING


def ei_near_zero(real: Elementary, x: Interval) -> Interval:
    """``(Ei(x) - EulerGamma - log(abs(x))) / x`` (DLMF 6.6.1)."""
    return _geometric(real, x, lambda k: mpq(k + 1, (k + 2) ** 2))


def ei_tail(real: Elementary, x: Interval) -> Interval:
    """``(Ei(x) * x * exp(-x) - 1) * x``, on either side (DLMF 6.12.1 and 6.12.2)."""
    return _series(real, real.inverse(x), lambda k: mpq(k + 2), lambda k: k + 5)


def digamma(real: Elementary, x: Interval) -> Interval:
    return _monotone(real, "digamma", x, 1, 20 + real.precision / 12) if x[0] > 0 else EVERYTHING


def digamma_tail(real: Elementary, x: Interval) -> Interval:
    """``(log(x) - 1/(2*x) - digamma(x)) * 12 * x**2``, whose series envelops it (DLMF 5.11.2)."""
    if 2 * length(x[0]) > real.precision or not intervals.is_finite(x):
        return real.down.sub(1, real.raised(x, -2)[1]), INTERVAL_1[1]
    return real.multiply(real.binet_slope(x), real.multiply(_whole(real, -12), real.raised(x, 2)))


def zeta(real: Elementary, s: Interval) -> Interval:
    """Enclose zeta, which falls on both sides of its pole from its maximum near -2.717 on."""
    if s[0] < -2.5 or s[0] <= 1 <= s[1]:
        return EVERYTHING
    return _monotone(real, "zeta", s, -1, 20 + (real.precision / 24) ** 1.5)


def zeta_near_one(real: Elementary, step: Interval) -> Interval:
    """``(zeta(1 + step) - 1/step - EulerGamma) / step``, next to a Stieltjes constant."""
    return real.rational(mpq(72815845, 10**9))[0], real.rational(mpq(72815846, 10**9))[1]


def zeta_tail(real: Elementary, s: Interval) -> Interval:
    """``(zeta(s) - 1) * 2**s``, for s above `_ZETA_TERMS`.

    By the integral test, the terms after the k-th add up to less than that term.
    """
    total = INTERVAL_1
    for k in range(3, _ZETA_TERMS):
        term = real.exp(real.multiply(s, real.log(real.rational(mpq(2, k)))))
        total = real.add(total, term)
        if length(term[1]) < -real.precision:
            break
    return real.add(total, (INTERVAL_0[0], term[1]))


def lambert(real: Elementary, x: Interval, branch: Interval) -> Interval:
    """Lambert's W, which rises on the branch 0 and falls on the branch -1."""
    is_main = not branch[0]
    if not intervals.is_finite(x) or not (is_main or x[1] < 0):
        return EVERYTHING
    low, high = x if is_main else x[::-1]
    return _lambert_bound(real, low, is_main, -1), _lambert_bound(real, high, is_main, 1)


def _lambert_bound(real: Elementary, x: mpfr, is_main: bool, side: int) -> mpfr:
    """Bound W(x) on one side. A guess is moved outwards until ``w*exp(w)`` proves it."""
    if not x:
        return x
    outer, direction = real.up if side > 0 else real.down, 1 if is_main else -1
    guess = _lambert_guess(real, x, is_main)
    step = real.up.mul_2exp(real.radius((guess, guess)), 2)
    step = real.up.div_2exp(step, real.precision)
    while True:
        w = outer.add(guess, outer.mul(step, side))
        if (w <= -1) if is_main else (w >= -1):  # the branch ends there
            if side != direction:
                return _whole(real, -1)[0]
        else:
            image = real.multiply((w, w), real.exp((w, w)))
            if image[0] >= x if side == direction else image[1] <= x:
                return w
        step = real.up.mul_2exp(step, 8)


def _lambert_guess(real: Elementary, x: mpfr, is_main: bool) -> mpfr:
    """Newton's method, from the first terms at the branch point, at 0, or at infinity."""
    with gmpy2.context(precision=real.precision):
        if x < -0.25:
            rise = gmpy2.sqrt(max(2 * (gmpy2.exp(1) * x + 1), mpfr(0)))
            w = -1 + (rise if is_main else -rise)
        elif is_main and x < 3:
            w = gmpy2.log1p(x)
        else:
            w = gmpy2.log(abs(x)) - gmpy2.log(abs(gmpy2.log(abs(x))))
        for _ in range(_NEWTON_ROUNDS):
            budget.spend(2 * real.steps)
            step = (w - x * gmpy2.exp(-w)) / (1 + w) if w != -1 else mpfr(0)
            w -= step
            if length(step) < length(w) - real.precision + 8:
                break
    return w


def lambert_near_zero(real: Elementary, x: Interval) -> Interval:
    """``W(x) / x`` (DLMF 4.13.5)."""
    return _geometric(real, x, lambda k: -(mpq(k + 2, k + 1) ** k))


def lambert_tail(real: Elementary, logarithm: Interval) -> Interval:
    """``(W - L + M) * L / M``, where L is ``log(abs(x))`` and is large, and M is ``log(abs(L))``.

    Call it q. From ``W + log(abs(W)) = L`` it is ``-log(1 - z)/z * (1 - q/L)``, where z is
    ``M/L * (1 - q/L)``. That map takes ``[0, 2]`` into itself, so its images narrow down on q.
    """
    inverse, (least, most) = real.inverse(logarithm), real.absolute(logarithm)
    highest = real.up.div(real.up.log(least), least)  # M/abs(L) falls
    lowest = real.down.div(real.down.log(most), most) if gmpy2.is_finite(most) else INTERVAL_0[0]
    slope = (lowest, highest) if logarithm[0] > 0 else real.negate((lowest, highest))
    found = INTERVAL_0[0], _whole(real, 2)[1]
    while True:
        rest = real.add(INTERVAL_1, real.negate(real.multiply(found, inverse)))
        z = real.negate(real.multiply(slope, rest))
        if length(real.radius(z)) < -real.precision or not intervals.sign(z):
            growth = real.around_one(real.radius(z))
        else:
            growth = real.multiply(real.log1p(z), real.inverse(z))
        before, found = real.width(found), real.multiply(growth, rest)
        if real.up.mul_2exp(real.width(found), 1) >= before:
            return found


def _order(n: Interval) -> int:
    return int(intervals.floor(n[0]))


def _oscillating(real: Elementary, name: str, order: int, x: Interval, slope: mpfr) -> Interval:
    """The value at one end, and as far around it as the slope allows."""
    terms = _size(x, real) + order + real.precision / 4
    budget.spend(20 + terms * (1 + (_size(x, real) + real.precision) / 1500))
    at_end = getattr(real.down, name)(order, x[0]), getattr(real.up, name)(order, x[0])
    return real.add(at_end, real.within(real.up.mul(real.width(x), slope)))


def bessel_j(real: Elementary, n: Interval, x: Interval) -> Interval:
    """Enclose J. Its slope is half the difference of two such functions, which are at most 1."""
    return _oscillating(real, "jn", _order(n), x, INTERVAL_1[1])


def bessel_y(real: Elementary, n: Interval, x: Interval) -> Interval:
    """Enclose Y, by recurrence from the orders 0 and 1. MPFR's time is quadratic in the order.

    The slope of those is bounded as ``J**2 + Y**2`` falls in x and rises in the order
    (DLMF 10.9.30). Up to the order x, each step may widen an interval by 1.3 bits.
    """
    if x[0] <= 0:
        return EVERYTHING
    real = Elementary(real.precision + math.ceil(1.3 * min(_order(n), _size(x, real))))
    above = _oscillating(Elementary(64), "yn", 2, (x[0], x[0]), INTERVAL_0[0])
    slope = real.up.add(real.radius(above), 1)
    lower, upper = (_oscillating(real, "yn", order, x, slope) for order in (0, 1))
    return _by_recurrence(real, _order(n), x, lower, upper, -1)


def _by_recurrence(
    real: Elementary, order: int, x: Interval, lower: Interval, upper: Interval, sign: int
) -> Interval:
    """Return Y, for the sign -1, or K from their orders 0 and 1 (DLMF 10.6.1 and 10.29.1)."""
    budget.spend(order * (2 * _TERM_STEPS + real.steps / 8))
    inverse = real.inverse(x)
    for k in range(1, order + 1):
        step = real.multiply(real.multiply(_whole(real, 2 * k), inverse), upper)
        lower, upper = upper, real.add(lower if sign > 0 else real.negate(lower), step)
    return lower


def bessel_near_zero(real: Elementary, n: Interval, t: Interval) -> Interval:
    """J or I over its first term, where t is ``-x**2/4`` or ``x**2/4`` (DLMF 10.2.2, 10.25.2)."""
    return _ascending(real, _order(n), t)[0]


def _ascending(real: Elementary, order: int, t: Interval) -> tuple[Interval, Interval]:
    """The sum of ``t**k * n!/(k! * (n + k)!)``, and that sum with the k-th harmonic number in it.

    Once each term is under a quarter of the last, the rest of either is below the last term taken.
    """
    if not intervals.is_finite(t):
        return EVERYTHING, EVERYTHING
    plain, weighted, term, harmonic = INTERVAL_1, INTERVAL_0, INTERVAL_1, INTERVAL_0
    for k in itertools.count(1):
        budget.spend(3 * _TERM_STEPS + real.steps / 8)
        ratio = real.multiply(t, real.rational(mpq(1, k * (order + k))))
        term, harmonic = real.multiply(term, ratio), real.add(harmonic, real.rational(mpq(1, k)))
        last = real.multiply(term, harmonic)
        plain, weighted = real.add(plain, term), real.add(weighted, last)
        is_small = length(real.radius(last)) < length(real.radius(plain)) - real.precision
        if is_small and real.radius(ratio) < 0.25:
            break
    rest = real.within(real.radius(last))
    return real.add(plain, rest), real.add(weighted, rest)


def bessel_k(real: Elementary, n: Interval, x: Interval) -> Interval:
    """The order 0 by its series (DLMF 10.31.2), 1 by the Wronskian, and the rest by recurrence."""
    if x[0] <= 0:
        return EVERYTHING
    real = Elementary(real.precision + math.ceil(3 * _size(x, real)))  # the series cancels
    half = real.multiply(x, real.rational(mpq(1, 2)))
    i0, weighted = _ascending(real, 0, real.raised(half, 2))
    i1 = real.multiply(half, _ascending(real, 1, real.raised(half, 2))[0])
    shift = real.add(real.log(half), real.constant("euler"))
    lower = real.add(weighted, real.negate(real.multiply(shift, i0)))
    upper = real.add(real.inverse(x), real.negate(real.multiply(i1, lower)))
    upper = real.multiply(upper, real.inverse(i0))
    return _by_recurrence(real, _order(n), x, lower, upper, 1)


def _hankel_ratio(order: int, k: int) -> mpq:
    """Return the ratio of two neighbouring coefficients of Hankel's expansion (DLMF 10.17.1)."""
    return mpq(4 * order**2 - (2 * k + 1) ** 2, 8 * (k + 1))


def bessel_wave(real: Elementary, n: Interval, first: Interval, x: Interval) -> Interval:
    """The even or the odd part of Hankel's expansion, over its first term, for x above ``n**2``.

    There the rest is at most ``2*E`` times the first term that is left out (DLMF 10.17.14).
    """
    order, start = _order(n), _order(first)

    def ratio(k: int) -> mpq:
        return -_hankel_ratio(order, start + 2 * k) * _hankel_ratio(order, start + 2 * k + 1)

    return _series(real, real.raised(x, -2), ratio, lambda k: 6)


def bessel_tail(real: Elementary, n: Interval, x: Interval) -> Interval:
    """K over its first term, and for a negative x, I at -x. The size of x is above ``n**2``.

    DLMF 10.40.11 bounds the rest. I also has a multiple of K in it (DLMF 10.34.2).
    """
    order = _order(n)
    found = _series(real, real.inverse(x), lambda k: _hankel_ratio(order, k), lambda k: 20 * k + 40)
    if x[0] > 0:
        return found
    return real.add(found, real.within(real.up.mul(real.exp(real.add(x, x))[1], 4)))
