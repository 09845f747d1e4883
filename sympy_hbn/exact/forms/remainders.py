"""The remainders that one number remembers, and the modulus to ask for when none will do.

In a tower with denominators, each new level asks every lower one for a remainder by a slightly
finer modulus, so a plain cache always misses. Here the finest remainder answers for all divisors
of its modulus, and the first level that misses asks for as many further refinements as the lowest
set bit of its depth. As in a Fenwick tree, a walk then stops at the level whose depth lacks that
bit, so n levels take about ``n * log2(n) / 2`` visits rather than ``n**2 / 2``.
"""

from __future__ import annotations

from gmpy2 import gcd, mpz

_WORD_BITS = 64  # up to here one modulus costs no more than another
_SMALL_GROWTH = 1 << 20  # a modulus that could be factored still can be, times such a number
_MAX_BITS = 1 << 14  # keeps what is remembered small, and the overshoot affordable
_ONE = mpz(1)


class Remainders:
    """The remainders by the longest modulus so far and by the latest of the others."""

    __slots__ = ("finest", "latest")

    def __init__(self) -> None:
        # Each pair is replaced whole, so that threads and interrupts cannot part its halves.
        self.finest = self.latest = _ONE, _ONE

    def get(self, modulus: mpz | int) -> mpz | None:
        known, remainder = self.finest
        if known % modulus:
            known, remainder = self.latest
            if known % modulus:
                return None
        return remainder % modulus

    def wider(self, modulus: mpz, depth: int) -> tuple[mpz, bool]:
        """Return a multiple of the modulus to ask for instead, and whether it is more than is
        needed.

        A `depth` of 0 forbids that: a walk overshoots once, or the excesses would add up.
        """
        for known, _ in (self.finest, self.latest):
            if known is _ONE:
                continue
            growth = modulus // gcd(known, modulus)
            bits = known.bit_length()
            if (
                known > 1
                and growth < _SMALL_GROWTH
                and bits <= 2 * modulus.bit_length() + _WORD_BITS
            ):
                spare = depth & -depth if not known % growth else 0
                if bits + (spare + 1) * growth.bit_length() <= _MAX_BITS:
                    return known * growth ** (spare + 1), spare > 0
        return modulus, False

    def put(self, modulus: mpz, remainder: mpz) -> None:
        if modulus.bit_length() > _MAX_BITS:
            return
        if modulus < self.finest[0]:
            self.latest = modulus, remainder
            return
        if modulus % self.finest[0]:
            self.latest = self.finest
        self.finest = modulus, remainder
