"""Whether a giant is prime: by an evident factor, or by a test if it is short enough."""

from __future__ import annotations

import gmpy2

from ... import budget
from ...core.arithmetic import MPZ_1
from ...errors import REFUSALS, TooLargeError, UndecidedError
from ...limits import current, unproved
from ...ntheory import factoring, primality
from .. import forms, order, thresholds
from ..arithmetic import powers
from ..arithmetic.residues import cheap_residue, residue
from ..forms import Base, HeldFactor, Value, expand, ring

_TRIAL_DIVISORS = gmpy2.primorial(600)
_ROOT_DEGREES = [*map(gmpy2.mpz, (2, 3, 5, 7))]  # a power of a sum is held multiplied out


@budget.metered("this primality test")
def is_prime(a: Value) -> bool:
    """Whether an integer is prime. If neither answer is within reach, raise `UndecidedError`.

    >>> from gmpy2 import mpz
    >>> from sympy_hbn.exact.arithmetic import powers
    >>> from sympy_hbn.exact.forms import ring
    >>> is_prime(ring.add(powers.power(mpz(6), mpz(10**100)), mpz(1)))
    False
    """
    if order.sign(a) <= 0:
        return False
    if expand.fits(a, thresholds.PRIME_EXPONENT_BITS):
        return primality.is_prime(expand.integer(a))
    if is_evidently_composite(a):
        return False
    if not expand.fits(a, min(thresholds.QUICK_BITS, current().max_bits)):
        raise UndecidedError(
            "this giant has no evident factor, and is too long for a primality test"
        )
    try:
        return primality.is_prime(expand.integer(a))
    except TooLargeError:
        what = "this giant has no evident factor, and the work of a primality test"
        raise unproved("max_work", f"{what} exceeds") from None


@budget.metered("the search for a factor")
def is_evidently_composite(a: Value) -> bool:
    """Whether a long integer has an evident factor. False proves nothing."""
    try:
        rest = cheap_residue(a, _TRIAL_DIVISORS)
        if rest is not None and gmpy2.gcd(rest, _TRIAL_DIVISORS) > 1:
            return True
        if forms.denominator(a) != 1:
            return all(
                _has_only_smaller_primes(base, a) for base, _ in powers.factors(forms.numerator(a))
            )
        (base, count), *others = powers.factors(a)
        if others or count != 1:
            return True
        if isinstance(base, HeldFactor):
            return base.is_composite()
        return _splits_by_algebra(a) or any(powers.exact_root(a, k) for k in _ROOT_DEGREES)
    except REFUSALS:
        return False


def _has_only_smaller_primes(base: Base, a: Value) -> bool:
    bound = base.prime_bound() if isinstance(base, HeldFactor) else base
    return bound is not None and order.compare(bound, a) < 0


def _splits_by_algebra(a: Value) -> bool:
    """``x**k - 1`` has the factor ``x - 1``, and for an odd k ``x**k + 1`` has ``x + 1``."""
    for unit in (MPZ_1, -MPZ_1):
        counts = [*powers.exponents(ring.subtract(a, unit)).values()]
        if len(counts) == 1 and expand.fits(counts[0], thresholds.PRIME_EXPONENT_BITS):
            count = expand.integer(counts[0])
            has_odd_factor = count.bit_count() > 1  # then x**count + 1 splits
            is_composite = count > 1 and not factoring.is_prime(count)  # then x**count - 1 does
            if has_odd_factor if unit > 0 else is_composite:
                return True
        shared = _TRIAL_DIVISORS // (2 if unit > 0 else 1)
        for count in counts:
            shared = gmpy2.gcd(shared, residue(count, shared))
        # A prime k below 600 leaves x far above 2, so both factors are proper.
        if shared > 1:
            return True
    return False
