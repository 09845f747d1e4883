"""Common divisors of integer values, and how often one number divides another."""

from __future__ import annotations

import functools
import math

import gmpy2
from gmpy2 import mpz

from ... import budget
from ...core import arithmetic as num
from ...core import divisors
from ...core.arithmetic import MPZ_0, MPZ_1, MPZ_2
from ...errors import REFUSALS
from ...limits import current, exceeded
from ...ntheory import factoring
from .. import arithmetic, forms, order, thresholds
from ..arithmetic import powers
from ..arithmetic.powers import exponents_of
from ..arithmetic.residues import cheap_residue, residue
from ..forms import Base, Form, HeldFactor, Value, expand, is_mpz, ring
from . import congruences, factorization, quotients
from .congruences import TwoPowers
from .valuations import exact_quotient, from_exponents, valuation


@budget.metered("this gcd")
def gcd(a: Value, b: Value) -> Value:
    """Return the greatest common divisor of two integers.

    >>> from gmpy2 import mpz
    >>> from sympy_hbn.exact.arithmetic import powers
    >>> from sympy_hbn.exact.forms import ring
    >>> gcd(*(ring.subtract(powers.power(mpz(3), mpz(n)), mpz(1)) for n in (10**100, 2 * 7**90)))
    mpz(8)
    """
    found: Value = MPZ_1
    for _ in range(thresholds.EUCLID_ROUNDS):
        a, b = (order.absolute(order.resolved(value)) for value in (a, b))
        if is_mpz(a) and is_mpz(b):
            return ring.multiply(found, divisors.gcd(a, b))
        if order.compare(a, b) < 0:
            a, b = b, a
        if not b or a is b:
            return ring.multiply(found, a)
        is_short = expand.fits(b, thresholds.EASY_BITS)
        if not is_short and (known := congruences.tried(_by_theorem, a, b)):
            return ring.multiply(found, known)
        if not (isinstance(a, Form) or isinstance(b, Form)):
            return ring.multiply(found, divisors.gcd(a, b))
        if expand.fits(b, num.DENSE_BITS):
            size = expand.integer(b)
            rest = expand.integer(quotients.remainder(a, size))
            return ring.multiply(found, gmpy2.gcd(size, rest))
        if forms.denominator(a) == forms.denominator(b) == 1:
            a, b = map(arithmetic.unfolded, (a, b))
            common, (a, b) = arithmetic.common_factor([forms.sums(a)[0], forms.sums(b)[0]])
            if common != 1:
                found = ring.multiply(found, common)
                continue
        if smooth := _gcd_with_smooth(a, b) or _gcd_with_smooth(b, a):
            return ring.multiply(found, smooth)
        if (less := _euclid_step(a, b)) is None:
            break
        a, b = b, less
    if not (expand.fits(a, current().max_bits) and expand.fits(b, current().max_bits)):
        raise exceeded("max_bits", "the gcd has no evident short form, and writing out its parts")
    return ring.multiply(found, divisors.gcd(expand.binary(a), expand.binary(b)))


def _euclid_step(a: Value, b: Value) -> Value | None:
    """`a` less a multiple of `b`; or None, if the two are better written out."""
    if not (expand.fits(a, current().max_bits) and expand.fits(b, current().max_bits)):
        return quotients.remainder(a, b)
    if forms.denominator(b) != 1:
        return None
    whole, rest = arithmetic.long_division(a, b, thresholds.BRIEF_DIVISION_TERMS)
    return rest if whole and forms.denominator(whole) == 1 else None


def _gcd_with_smooth(a: Value, b: Value) -> Value | None:
    """The gcd, if b is a product of powers of small numbers."""
    if forms.denominator(b) != 1:
        return None
    modulus = MPZ_1
    for base, _ in powers.factors(b):
        parts = base.unfolded(named=False) if isinstance(base, HeldFactor) else None
        for part, _ in parts or [(base, MPZ_1)]:
            if not is_mpz(part) or part.bit_length() > 64:
                return None
            modulus = gmpy2.lcm(modulus, part)
    wide = modulus**thresholds.GCD_LIFT
    rests = [cheap_residue(value, wide) for value in (a, b)]
    if None not in rests and not wide // (common := gmpy2.gcd(*rests, wide)) % modulus:
        return common
    try:
        primes = factorization.prime_factors(b).items()
        return from_exponents({p: order.least(valuation(a, p), count) for p, count in primes})
    except REFUSALS:
        return None


def _by_theorem(a: Value, b: Value) -> Value | None:
    """Return the gcd by a theorem on sequences or on ``x**m ± y**m``, or None if none applies.

    Ordinary factors of the two numbers are set aside first.
    """
    budget.spend(thresholds.GCD_STEPS)
    (x, a_above, a_below), (y, b_above, b_below) = _split(a), _split(b)
    common = None
    if isinstance(x, HeldFactor) or isinstance(y, HeldFactor):
        for one, other in ((x, y), (y, x)):
            if common is None and isinstance(one, HeldFactor):
                common = one.gcd(other)
    elif (first := congruences.as_binomial(x)) and (second := congruences.as_binomial(y)):
        common = _gcd_of_binomials(first, second)
    if common is None:
        return None
    # Over their gcd, x and y share no prime. So the rest divides the ordinary multipliers.
    multipliers = a_above * b_below, b_above * a_below
    rest = bound = multipliers[0] * multipliers[1]
    for base, times in zip((x, y), multipliers, strict=True):
        if bound > 1:
            cofactor = exact_quotient(from_exponents({base: MPZ_1}), common)
            rest = gmpy2.gcd(rest, times * residue(cofactor, bound))
    return exact_quotient(ring.multiply(common, rest), a_below * b_below)


def _split(a: Value) -> tuple[Base, mpz, mpz]:
    """Return ``(base, p, q)`` with ordinary p and q, such that `a` is ``base * p / q``."""
    numer, denom = forms.numerator(a), forms.denominator(a)
    if not is_mpz(denom):
        return a, MPZ_1, MPZ_1
    multiplier = congruences.short_factor(numer)
    return congruences.as_base(exact_quotient(numer, multiplier)), multiplier, denom


def _gcd_of_binomials(a: TwoPowers, b: TwoPowers) -> Value | None:
    """Return the gcd of ``x**m ± y**m`` and ``x**n ± y**n``, for coprime x and y."""
    if a.larger.keys() != b.larger.keys() or a.smaller.keys() != b.smaller.keys():
        return None
    bases = [*a.larger, *a.smaller]
    ordinary = [base for base in bases if is_mpz(base)]
    if a.smaller and (ordinary != bases or math.lcm(*ordinary) != math.prod(ordinary)):
        return None
    ours, theirs = a.larger | a.smaller, b.larger | b.smaller
    m, n = ours[bases[0]], theirs[bases[0]]  # but for a common factor
    if any(
        order.compare(ring.multiply(ours[p], n), ring.multiply(theirs[p], m)) for p in bases[1:]
    ):
        return None
    x, y = (from_exponents({p: gcd(ours[p], theirs[p]) for p in side}) for side in a[:2])
    if a.sign < 0 and b.sign < 0:
        return arithmetic.subtract(x, y)
    # x + y divides a sum of odd powers and a difference of even ones. Else they share at most 2.
    excess = order.compare(valuation(m, MPZ_2), valuation(n, MPZ_2))
    total = arithmetic.add(x, y)
    return total if excess == (b.sign - a.sign) // 2 else 2 - residue(total, MPZ_2)


@budget.metered("reducing this fraction")
def lowest_terms(a: Value) -> tuple[Value, Value]:
    """The numerator and the denominator, with no common factor."""
    numer, denom = forms.numerator(a), forms.denominator(a)
    if denom == 1:
        return numer, denom
    common = gcd(numer, denom)
    return exact_quotient(numer, common), exact_quotient(denom, common)


@budget.metered("this lcm")
def lcm(a: Value, b: Value) -> Value:
    common = gcd(a, b)
    if not common:
        return MPZ_0
    a, b = order.absolute(a), order.absolute(b)
    if order.compare(a, b) > 0:  # the smaller may be the gcd itself
        a, b = b, a
    return arithmetic.multiply(exact_quotient(a, common), b)


@budget.metered("this multiplicity")
def multiplicity(base: Value, a: Value) -> Value:
    """How often an integer above 1 divides a non-zero value's numerator, less its denominator.

    >>> from gmpy2 import mpz
    >>> from sympy_hbn.exact.arithmetic import powers
    >>> multiplicity(mpz(12), powers.power(mpz(6), mpz(10**9)))
    mpz(500000000)
    """
    a = order.absolute(order.resolved(a))
    is_whole = quotients.is_integer(a)
    if is_whole and order.compare(a, base) < 0:
        return MPZ_0
    is_short = expand.fits(base, thresholds.EASY_BITS)
    if is_whole and is_short and cheap_residue(a, expand.integer(base)):
        return MPZ_0
    if not congruences.is_smooth(base) or _is_unsplit_in(base, a):
        return _by_division(base, a)
    primes = factorization.prime_factors(base)
    counts = [(valuation(a, prime), count) for prime, count in primes.items()]
    for sign in (1, -1):
        if all(order.sign(found) == sign for found, _ in counts):
            times = (quotients.divide(order.absolute(found), count)[0] for found, count in counts)
            return ring.multiply(functools.reduce(order.least, times), mpz(sign))
    return MPZ_0


def _is_unsplit_in(base: Value, a: Value) -> bool:
    """Whether both hold one composite whose primes may be hard to find."""
    parts = exponents_of(base).keys() & powers.exponents(a).keys()
    return any(is_mpz(part) and not factoring.is_prime(part) for part in parts)


def _by_division(base: Value, a: Value) -> Value:
    """Count how often a base with no evident primes divides `a`.

    Its evident powers go first, and then it is divided out once at a time.
    """
    if not quotients.is_integer(a):
        numer, denom = forms.numerator(a), forms.denominator(a)
        common = gcd(numer, denom)
        above, below = (_by_division(base, exact_quotient(x, common)) for x in (numer, denom))
        return ring.subtract(above, below)
    found: Value = MPZ_0
    if forms.denominator(a) == forms.denominator(base) == 1:
        own = exponents_of(a)
        times = (quotients.divide(own.get(b, MPZ_0), e)[0] for b, e in exponents_of(base).items())
        found = functools.reduce(order.least, times)
        a = exact_quotient(a, powers.power(base, found))
    while not order.sign(quotients.remainder(a, base)):
        budget.spend(thresholds.GCD_STEPS)
        a, found = exact_quotient(a, base), ring.add(found, MPZ_1)
    return found
