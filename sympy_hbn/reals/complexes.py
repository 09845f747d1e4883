"""Complex numbers as pairs of reals, so that `N` is right about their parts too.

The functions take principal values, and a real argument costs no more than in `functions`.
"""

from __future__ import annotations

from typing import NamedTuple

from . import algebra, functions
from .algebra import REAL_0, REAL_1, REAL_HALF, Real
from .coefficients import is_short
from .decisions import sign
from .functions import NotReal


class Complex(NamedTuple):
    real: Real
    imag: Real = REAL_0


def as_real(z: Complex) -> Real:
    if z.imag is not REAL_0 and sign(z.imag):
        raise NotReal
    return z.real


def total(*terms: Complex) -> Complex:
    return Complex(*map(algebra.total, zip(*terms, strict=True)))


def product(z: Complex, *others: Complex) -> Complex:
    for w in others:
        if z.imag is w.imag is REAL_0:
            z = Complex(z.real * w.real)
        else:
            z = Complex(z.real * w.real - z.imag * w.imag, z.real * w.imag + z.imag * w.real)
    return z


def _norm(z: Complex) -> Real:
    return z.real * z.real + z.imag * z.imag


def inverse(z: Complex) -> Complex:
    return product(Complex(z.real, -z.imag), Complex(functions.inverse(_norm(z))))


def absolute(z: Complex) -> Complex:
    return Complex(functions.absolute(z.real) if z.imag is REAL_0 else functions.sqrt(_norm(z)))


def angle(z: Complex) -> Complex:
    return Complex(functions.atan2(z.imag, z.real))


def exp(z: Complex) -> Complex:
    size = functions.exp(z.real)
    if z.imag is REAL_0:
        return Complex(size)
    return Complex(size * functions.cos(z.imag), size * functions.sin(z.imag))


def log(z: Complex) -> Complex:
    if z.imag is REAL_0:
        return Complex(functions.log(functions.absolute(z.real)), angle(z).real)
    return Complex(functions.log(_norm(z)) * REAL_HALF, angle(z).real)


def sin(z: Complex) -> Complex:
    x, y = z
    if y is REAL_0:
        return Complex(functions.sin(x))
    return Complex(functions.sin(x) * functions.cosh(y), functions.cos(x) * functions.sinh(y))


def cos(z: Complex) -> Complex:
    return sin(Complex(z.real + functions.HALF_PI, z.imag))


def power(z: Complex, w: Complex) -> Complex:
    if z.imag is w.imag is REAL_0:
        try:
            return Complex(functions.power(z.real, w.real))
        except NotReal:
            pass
    count = algebra.as_rational(w.real) if w.imag is REAL_0 else None
    if not (is_short(count) and count.denominator == 1 and abs(count) <= 4):
        return exp(product(w, log(z)))
    if count < 0:
        z = inverse(z)
    return product(Complex(REAL_1), *[z] * int(abs(count)))


def acosh(z: Complex) -> Complex:
    roots = (power(Complex(z.real + one, z.imag), Complex(REAL_HALF)) for one in (REAL_1, -REAL_1))
    return log(total(z, product(*roots)))


def acos(z: Complex) -> Complex:
    """It is `acosh` turned by a right angle, to the side where the real part is not negative."""
    x, y = acosh(z)
    is_upper = sign(z.imag) > 0 or (not sign(z.imag) and sign(z.real - REAL_1) < 0)
    return Complex(y, -x) if is_upper else Complex(-y, x)


def asin(z: Complex) -> Complex:
    x, y = acos(z)
    return Complex(functions.HALF_PI - x, -y)


def atanh(z: Complex) -> Complex:
    above, below = log(Complex(REAL_1 + z.real, z.imag)), log(Complex(REAL_1 - z.real, -z.imag))
    return Complex((above.real - below.real) * REAL_HALF, (above.imag - below.imag) * REAL_HALF)
