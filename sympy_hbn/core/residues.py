"""Remainders by ordinary moduli, without writing the number out.

Modulo ``m = odd * 2**s``, a power ``2**p`` with ``p >= s`` is ``2**s * (2**(p - s) % odd)``,
and only ``p`` modulo Carmichael's function of ``odd`` matters. That is the same question one
level down with a smaller modulus, and the moduli reach 1 within ``log2(m)`` levels.
"""

from __future__ import annotations

import sys
from typing import NamedTuple

from gmpy2 import mpz, powmod

from .. import budget
from ..ntheory import periods
from ..ntheory.periods import coprime_part, large_power, power_steps
from . import arithmetic as num
from .arithmetic import MPZ_0, MPZ_2, Num
from .chunks import Anchor, Chunks

HASH_MODULUS = mpz(sys.hash_info.modulus)


class _Level(NamedTuple):
    numbers: dict[Anchor | None, Chunks]
    modulus: mpz
    period: mpz | None


def residue(a: Num, modulus: mpz) -> mpz:
    """``a % modulus`` for a positive modulus."""
    return _by_levels(a, modulus) if isinstance(a, tuple) else a % modulus


@budget.metered("this remainder")
def _by_levels(a: Chunks, modulus: mpz) -> mpz:
    levels = []
    numbers: dict[Anchor | None, Chunks] = {None: a}
    known: dict[Anchor | None, mpz] = {}
    while numbers:
        odd = modulus >> modulus.bit_scan1()
        below: dict[Anchor | None, Chunks] = {}
        count = 0
        for number in numbers.values():
            count += len(number)
            for anchor, _, _ in number:
                if anchor.ordinary is None and odd > 1:
                    below[anchor] = anchor.chunks
        budget.spend(
            power_steps(count * 32, odd)
        )  # first, as this alone rules out a very long modulus
        bits = sum(map(num.max_bit_length, below.values()))
        period = None
        if below:  # modulo 2**n - 1, the powers of two repeat after n
            mersenne = odd.bit_scan0() == odd.bit_length()
            period = mpz(odd.bit_length()) if mersenne else periods.period(odd, bits)
            budget.spend(power_steps(len(below) * period.bit_length() if period else bits, odd))
        levels.append(_Level(numbers, modulus, period))
        if period is None:
            known = {anchor: num.write_out(number) for anchor, number in below.items()}
            break
        numbers, modulus = below, period
    for level in reversed(levels):
        known = _level_residues(level, known)
    return known[None]


def _level_residues(level: _Level, below: dict[Anchor | None, mpz]) -> dict[Anchor | None, mpz]:
    modulus = level.modulus
    twos = modulus.bit_scan1()
    odd = modulus >> twos
    raised = {anchor: powmod(MPZ_2, exponent, odd) for anchor, exponent in below.items()}
    found = {}
    for key, number in level.numbers.items():
        total = MPZ_0
        for anchor, offset, value in number:
            if anchor.ordinary is not None:
                place = anchor.ordinary + offset
                if place < twos:
                    total += value << place
                elif odd > 1:
                    total += value * powmod(MPZ_2, place - twos, odd) << twos
            elif odd > 1:
                total += value * raised[anchor] * powmod(MPZ_2, offset - twos, odd) << twos
        found[key] = total % modulus
    return found


@budget.metered("this modular power")
def power_residue(base: mpz, exponent: Num, modulus: mpz) -> mpz:
    """``base**exponent % modulus`` for a natural exponent and a positive modulus."""
    bits = num.max_bit_length(exponent)
    if bits <= 64:
        budget.spend(power_steps(bits, modulus))
        return powmod(base, num.write_out(exponent), modulus)
    coprime = coprime_part(modulus, base)
    period = periods.period(coprime, bits)
    budget.spend(power_steps(period.bit_length() if period else bits, coprime))
    reduced = residue(exponent, period) if period else num.write_out(exponent)
    return large_power(base, reduced, modulus, coprime)


def signed_hash(remainder: mpz, sign: int) -> int:
    """Python's hash of a number with this sign and this remainder modulo HASH_MODULUS."""
    return hash(remainder - HASH_MODULUS if sign < 0 else remainder)


def hash_of(a: Num) -> int:
    if not isinstance(a, tuple):
        return hash(a)
    return signed_hash(budget.unmetered(residue, a, HASH_MODULUS), num.sign(a))
