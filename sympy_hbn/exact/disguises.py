"""Short numbers in long forms, such as ``(3**9000 - 1)/(3**500 - 1)``.

The layer above promises that a short number is an ordinary one, whatever produced it.
"""

from __future__ import annotations

from gmpy2 import gcd, invert, mpz

from ..core.arithmetic import NOUGHT, ONE
from ..core.residues import HASH_MODULUS
from . import forms, order, ring, sizes, writing
from .forms import WHOLE, Form, Value
from .residues import residue

_UNSEEN_BITS = 128  # `order` leaves less cancellation than this in a sum
WRITTEN_BITS = 1 << 18  # GMP reduces such a fraction in about a hundredth of a second
_PROBE = HASH_MODULUS**4
_GUESSED_BITS = 110  # twice this is so far below the probe's length that few guesses are false


def unmasked(a: Value) -> Value:
    """The same value, written out if it is found to be short."""
    if not isinstance(a, Form):
        return a
    reach = forms.HELD_BITS + _UNSEEN_BITS
    if a.bottom == WHOLE and (len(a.top) == 1 or a.depth > 1 or forms.extent(a) > reach):
        return a
    if sizes.as_float(a.bounds[0]) > reach:
        return a
    top, bottom = forms.numerator(a), forms.denominator(a)
    for larger, smaller in ((top, bottom), (bottom, top)):
        if forms.bounds(larger)[0] > sizes.shifted(forms.bounds(smaller)[1], reach, sizes.UP):
            return a
    if writing.fits(a, WRITTEN_BITS):
        p, q = writing.fraction(a).as_integer_ratio()
        short = max(p.bit_length(), q.bit_length()) <= forms.HELD_BITS
        return ring.divide_by_positive(p, q) if short else a
    guess = _guess(residue(top, _PROBE), residue(bottom, _PROBE))
    return guess if guess is not None and not order.compare(a, guess) else a


def _guess(top: mpz, bottom: mpz) -> Value | None:
    """The short fraction congruent to ``top / bottom``, by Wang's rational reconstruction."""
    if gcd(bottom, _PROBE) > 1:
        return None
    (r, s), (p, q) = (_PROBE, NOUGHT), (top * invert(bottom, _PROBE) % _PROBE, ONE)
    while p >> _GUESSED_BITS:
        times = r // p
        (r, s), (p, q) = (p, q), (r - times * p, s - times * q)
    if q.bit_length() > _GUESSED_BITS:
        return None
    return ring.divide_by_positive(p if q > 0 else -p, abs(q))
