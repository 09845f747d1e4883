"""Common divisors of integer values, and evident proofs that one is composite."""

from __future__ import annotations

import gmpy2
from gmpy2 import mpz

from ..core import arithmetic as num
from ..core import divisors
from ..core.arithmetic import MPZ_0, MPZ_1
from ..errors import TooLargeError, UndecidedError
from ..limits import current, exceeded
from . import arithmetic, expand, forms, order, powers, ring, rounding
from .forms import Form, HeldFactor, Value, is_mpz
from .residues import residue

_EUCLID_STEPS = 24
_LIFT = 64  # how many factors of a prime are looked for by one residue
_PRIME_TEST_BITS = 4096  # GMP tests such a number in a fraction of a second
_TRIAL_DIVISORS = gmpy2.primorial(600)


def gcd(a: Value, b: Value) -> Value:
    """For integers."""
    found: Value = MPZ_1
    for _ in range(_EUCLID_STEPS):
        a, b = (order.absolute(order.resolved(value)) for value in (a, b))
        if not (isinstance(a, Form) or isinstance(b, Form)):
            return ring.multiply(found, divisors.gcd(a, b))
        if order.compare(a, b) < 0:
            a, b = b, a
        if not b:
            return ring.multiply(found, a)
        if expand.fits(b, num.DENSE_BITS):
            size = expand.integer(b)
            return ring.multiply(found, gmpy2.gcd(size, residue(a, size)))
        if forms.denominator(a) == forms.denominator(b) == 1:
            a, b = map(arithmetic.with_talls_open, (a, b))
            common, (a, b) = arithmetic.common_factor([forms.sums(a)[0], forms.sums(b)[0]])
            found = ring.multiply(found, common)
            smooth = _gcd_with_smooth(a, b) or _gcd_with_smooth(b, a)
            if smooth:
                return ring.multiply(found, smooth)
        rest = _euclid_step(a, b)
        if rest is None:
            break
        a, b = b, rest
    if not (expand.fits(a, current().max_bits) and expand.fits(b, current().max_bits)):
        raise exceeded("max_bits", "the gcd has no evident short form, and writing out its parts")
    return ring.multiply(found, divisors.gcd(expand.binary(a), expand.binary(b)))


def _euclid_step(a: Value, b: Value) -> Value | None:
    """`a` less a multiple of `b`; or None, if the two are better written out."""
    if not (expand.fits(a, current().max_bits) and expand.fits(b, current().max_bits)):
        return rounding.remainder(a, b)
    if forms.denominator(b) != 1:
        return None
    whole, rest = arithmetic.long_division(a, b, rounding.BRIEF_DIVISION)
    return rest if whole and forms.denominator(whole) == 1 else None


def _gcd_with_smooth(a: Value, b: Value) -> mpz | None:
    """The gcd, if b is a product of powers of small numbers and shares few factors with a."""
    modulus = MPZ_1
    for base, _ in powers.factors(b):
        for part, _ in (isinstance(base, HeldFactor) and base.unfolded(named=False)) or [
            (base, MPZ_1)
        ]:
            if not is_mpz(part) or part.bit_length() > 64:
                return None
            modulus = gmpy2.lcm(modulus, part)
    wide = modulus**_LIFT
    common = gmpy2.gcd(gmpy2.gcd(residue(a, wide), residue(b, wide)), wide)
    return None if wide // common % modulus else common


def lcm(a: Value, b: Value) -> Value:
    common = gcd(a, b)
    if not common:
        return MPZ_0
    return order.absolute(arithmetic.multiply(rounding.divide(a, common)[0], b))


def is_evidently_composite(a: Value) -> bool:
    """For an integer beyond the range of trial division. False proves nothing."""
    try:
        if gmpy2.gcd(residue(a, _TRIAL_DIVISORS), _TRIAL_DIVISORS) > 1:
            return True
        if forms.denominator(a) != 1:
            return False
        (base, count), *others = powers.factors(a)
        return bool(others) or count != 1 or isinstance(base, HeldFactor) or _splits_by_algebra(a)
    except (TooLargeError, UndecidedError):
        return False


def _splits_by_algebra(a: Value) -> bool:
    """``x**k - 1`` has the factor ``x - 1``, and for an odd k ``x**k + 1`` has ``x + 1``."""
    for unit in (MPZ_1, -MPZ_1):
        counts = [count for _, count in powers.factors(ring.subtract(a, unit))]
        if unit < 0 and len(counts) == 1 and expand.fits(counts[0], _PRIME_TEST_BITS):
            count = expand.integer(counts[0])
            return count > 1 and not gmpy2.is_prime(count)
        shared = _TRIAL_DIVISORS // (2 if unit > 0 else 1)
        for count in counts:
            shared = gmpy2.gcd(shared, residue(count, shared))
        # A prime k below 600 leaves x far above 2, so both factors are proper.
        if shared > 1:
            return True
    return False
