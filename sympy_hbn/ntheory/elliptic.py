"""Lenstra's elliptic-curve method, one curve at a time, so that each can be paid for first.

SymPy's `ecm` factors completely or not at all, and prepares its tables anew for each call.
Points are pairs ``(X, Z)`` on Montgomery's curve ``y**2 = x**3 + (4*a24 - 2)*x**2 + x``.
"""

from __future__ import annotations

import functools
import math

import gmpy2
from gmpy2 import mpz

from .costs import product_steps

CurvePoint = tuple[mpz, mpz]

_STRIDE = 1050  # between the giant steps of the second stage; few numbers are coprime to it
_SECOND_STAGE = 60  # times the first stage's bound, which makes the two about equally dear


def curve_steps(composite: mpz, bound: int) -> float:
    """The cost of `divisor_on_curve`, which takes some 24 products for each unit of the bound."""
    return 24 * bound * product_steps(composite)


def divisor_on_curve(composite: mpz, curve: int, bound: int) -> mpz:
    """A divisor, which may be trivial. `curve` is Suyama's parameter, at least 6.

    A prime is found if the order of the curve modulo that prime is a product of prime powers up
    to `bound`, and at most one prime that is somewhat larger.
    """
    u, v = mpz(curve**2 - 5), mpz(4 * curve)
    if (shared := gmpy2.gcd(2 * u * v, composite)) > 1:
        return shared
    a24 = gmpy2.divm((v - u) ** 3 * (3 * u + v), 16 * u**3 * v, composite)
    multiplier, offsets = _tables(bound)

    def multiples(point: CurvePoint, count: int) -> list[CurvePoint]:
        found = [point, _multiple(2, point, a24, composite)]
        while len(found) < count:
            found.append(_sum(found[-1], point, found[-2], composite))
        return found

    point = _multiple(multiplier, (u**3, v**3), a24, composite)
    if (shared := gmpy2.gcd(point[1], composite)) > 1:
        return shared
    # If (i*_STRIDE ± j) * point is zero, then i*_STRIDE * point and j * point have one x.
    babies = multiples(point, _STRIDE // 2)
    giants = multiples(_multiple(_STRIDE, point, a24, composite), len(offsets))
    try:
        near = {j: gmpy2.divm(*babies[j - 1], composite) for j in set().union(*offsets)}
        far = [gmpy2.divm(*giant, composite) for giant in giants]
    except ZeroDivisionError:
        return max(gmpy2.gcd(z, composite) for _, z in babies + giants)
    product = mpz(1)
    for x, row in zip(far, offsets, strict=True):
        for j in row:
            product = product * (x - near[j]) % composite
        if (shared := gmpy2.gcd(product, composite)) > 1:
            break
    return shared


@functools.lru_cache(maxsize=8)
def _tables(bound: int) -> tuple[mpz, list[set[int]]]:
    """The lcm up to the bound; and for i from 1, each j that makes ``i*_STRIDE ± j`` prime."""
    roots = (gmpy2.iroot(bound, degree)[0] for degree in range(1, bound.bit_length()))
    coprime = [j for j in range(1, _STRIDE // 2) if math.gcd(j, _STRIDE) == 1]
    return math.prod(map(gmpy2.primorial, roots), start=mpz(1)), [
        {j for j in coprime if gmpy2.is_prime(centre - j) or gmpy2.is_prime(centre + j)}
        for centre in range(_STRIDE, _SECOND_STAGE * bound, _STRIDE)
    ]


def _sum(p: CurvePoint, q: CurvePoint, difference: CurvePoint, modulus: mpz) -> CurvePoint:
    s, t = (p[0] - p[1]) * (q[0] + q[1]), (p[0] + p[1]) * (q[0] - q[1])
    return difference[1] * (s + t) ** 2 % modulus, difference[0] * (s - t) ** 2 % modulus


def _multiple(count: int | mpz, point: CurvePoint, a24: mpz, modulus: mpz) -> CurvePoint:
    """Montgomery's ladder, with `_sum` written in line because all the time goes here."""
    x0, z0 = point
    x, z, next_x, next_z = mpz(1), mpz(0), x0, z0
    for bit in bin(count)[2:]:
        plus, minus, next_plus, next_minus = x + z, x - z, next_x + next_z, next_x - next_z
        s, t = minus * next_plus, plus * next_minus
        added, taken = s + t, s - t
        sum_x, sum_z = added * added * z0 % modulus, taken * taken * x0 % modulus
        if bit == "1":
            s, t = next_plus * next_plus, next_minus * next_minus
            x, z, gap = sum_x, sum_z, s - t
            next_x, next_z = s * t % modulus, gap * (t + a24 * gap) % modulus
        else:
            s, t = plus * plus, minus * minus
            next_x, next_z, gap = sum_x, sum_z, s - t
            x, z = s * t % modulus, gap * (t + a24 * gap) % modulus
    return x, z
