"""Short numbers in long forms, such as ``(3**9000 - 1)/(3**500 - 1)``.

The layer above promises that a short number is an ordinary one, whatever produced it.
"""

from __future__ import annotations

from gmpy2 import gcd, invert, mpz

from ...core.arithmetic import MPZ_0, MPZ_1
from ...core.residues import HASH_MODULUS
from .. import forms, order, thresholds
from ..forms import SUM_1, Form, Value, expand, ring, sizes
from .residues import cheap_residue

_PROBE = HASH_MODULUS**4


def demote_if_small(a: Value) -> Value:
    """The same value, written out if it is found to be short."""
    if not isinstance(a, Form):
        return a
    reach = thresholds.HELD_BITS + thresholds.UNSEEN_BITS
    if a.denom == SUM_1 and (len(a.numer) == 1 or a.depth > 1 or forms.max_bit_length(a) > reach):
        return a
    if sizes.as_float(a.bounds[0]) > reach:
        return a
    numer, denom = forms.numerator(a), forms.denominator(a)
    for larger, smaller in ((numer, denom), (denom, numer)):
        if forms.bounds(larger)[0] > sizes.shifted(forms.bounds(smaller)[1], reach, sizes.UP):
            return a
    if expand.fits(a, thresholds.WRITTEN_BITS):
        p, q = expand.fraction(a).as_integer_ratio()
        short = max(p.bit_length(), q.bit_length()) <= thresholds.HELD_BITS
        return ring.divide_by_positive(p, q) if short else a
    if not all(factor.can_hash(_PROBE) for factor in a.held_factors()):
        return a
    above, below = cheap_residue(numer, _PROBE), cheap_residue(denom, _PROBE)
    guess = None if above is None or below is None else _guess(above, below)
    return guess if guess is not None and not order.compare(a, guess) else a


def _guess(numer: mpz, denom: mpz) -> Value | None:
    """The short fraction congruent to ``top / bottom``, by Wang's rational reconstruction."""
    if gcd(denom, _PROBE) > 1:
        return None
    (r, s), (p, q) = (_PROBE, MPZ_0), (numer * invert(denom, _PROBE) % _PROBE, MPZ_1)
    while p >> thresholds.GUESSED_BITS:
        times = r // p
        (r, s), (p, q) = (p, q), (r - times * p, s - times * q)
    if q.bit_length() > thresholds.GUESSED_BITS:
        return None
    return ring.divide_by_positive(p if q > 0 else -p, abs(q))
