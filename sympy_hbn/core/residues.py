"""Remainders by ordinary moduli, without writing the number out.

Modulo ``m = odd * 2**s``, a power ``2**p`` with ``p >= s`` is ``2**s * (2**(p - s) % odd)``,
and only ``p`` modulo Carmichael's function of ``odd`` matters. That is the same question one
level down with a smaller modulus, and the moduli reach 1 within ``log2(m)`` levels.
"""

from __future__ import annotations

import sys
from typing import NamedTuple, TypeAlias

from gmpy2 import mpz, powmod

from .. import budget
from ..ntheory import periods
from ..ntheory.periods import large_power, power_steps
from . import arithmetic as num
from . import costs
from .arithmetic import MPZ_0, MPZ_2, Num
from .chunks import Anchor, Chunks
from .small_steps import SHORT_BITS

HASH_MODULUS = mpz(sys.hash_info.modulus)
_OFFSET_BITS = 32  # the length taken for an offset, as an exponent


_Known: TypeAlias = "dict[Anchor | None, mpz]"  # None stands for the whole number


class _Level(NamedTuple):
    numbers: dict[Anchor | None, Chunks]
    modulus: mpz
    period: mpz | None


def residue(a: Num, modulus: mpz) -> mpz:
    """``a % modulus`` for a positive modulus."""
    if not isinstance(a, tuple):
        if a.bit_length() > costs.FREE_BITS:
            budget.spend(costs.division(a.bit_length(), modulus.bit_length()))
        return a % modulus
    if modulus.bit_length() <= SHORT_BITS:
        odd = modulus >> modulus.bit_scan1()
        raised: _Known = {}
        for anchor, _, _ in a:
            if anchor.ordinary is None and odd > 1:
                last = anchor.power  # read once, as another thread may replace it
                if last is None or last[0] != odd:
                    break
                raised[anchor] = last[1]
        else:
            budget.spend(2 + len(a) + costs.copy(num.stored_bits(a)))
            return _sum_of_chunks(a, modulus, raised)
    return _by_levels(a, modulus, budget.running())


@budget.metered("this remainder")
def _by_levels(a: Chunks, modulus: mpz, caller: budget.Meter | None) -> mpz:
    """Visiting a number's chunks is sure to end, so only a caller's budget is charged for that."""
    levels = []
    numbers: dict[Anchor | None, Chunks] = {None: a}
    known: _Known = {}
    while numbers:
        odd = modulus >> modulus.bit_scan1()
        below: dict[Anchor | None, Chunks] = {}
        count = weight = 0
        for key, number in numbers.items():
            count += len(number)
            weight += key.weight if key else len(number) + (num.stored_bits(number) >> 10)
            if odd > 1:
                for anchor, _, _ in number:
                    if anchor.ordinary is None:
                        below[anchor] = anchor.chunks
        # First, as this alone rules out a very long modulus.
        budget.spend(power_steps(_OFFSET_BITS + count, odd))
        if caller:
            caller.spend(8 + weight // 2)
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


def _level_residues(level: _Level, below: _Known) -> _Known:
    odd = level.modulus >> level.modulus.bit_scan1()
    raised = {anchor: powmod(MPZ_2, exponent, odd) for anchor, exponent in below.items()}
    if None in level.numbers and odd.bit_length() <= SHORT_BITS:
        for anchor, value in raised.items():
            if anchor:
                anchor.power = odd, value
    return {key: _sum_of_chunks(a, level.modulus, raised) for key, a in level.numbers.items()}


def _sum_of_chunks(a: Chunks, modulus: mpz, raised: _Known) -> mpz:
    """``a % modulus``, given ``2**anchor`` modulo its odd part for each giant anchor."""
    twos = modulus.bit_scan1()
    odd = modulus >> twos
    total = MPZ_0
    by_offset: dict[int, mpz] = {}  # giant positions often share theirs, and then one power does
    for anchor, offset, value in a:
        if anchor.ordinary is not None:
            offset += anchor.ordinary
            if offset < twos:
                total += value << offset
            elif odd > 1:
                by_offset[offset] = by_offset.get(offset, 0) + value
        elif odd > 1:
            by_offset[offset] = by_offset.get(offset, 0) + value * raised[anchor]
    if odd.bit_length() > 64:
        budget.spend(power_steps(_OFFSET_BITS * len(by_offset), odd))
    for offset, value in by_offset.items():
        total += value * powmod(MPZ_2, offset - twos, odd) << twos
    return total % modulus


@budget.metered("this modular power")
def power_residue(base: mpz, exponent: Num, modulus: mpz) -> mpz:
    """``base**exponent % modulus`` for a natural exponent and a positive modulus."""
    bits = num.max_bit_length(exponent)
    if bits <= 64:
        budget.spend(power_steps(bits, modulus))
        return powmod(base, num.write_out(exponent), modulus)
    coprime, period = periods.plan_power(base, bits, modulus)
    reduced = residue(exponent, period) if period else num.write_out(exponent)
    return large_power(base, reduced, modulus, coprime)


def signed_hash(remainder: mpz, sign: int) -> int:
    """Python's hash of a number with this sign and this remainder modulo HASH_MODULUS."""
    return hash(remainder - HASH_MODULUS if sign < 0 else remainder)


def hash_of(a: Num) -> int:
    if not isinstance(a, tuple):
        return hash(a)
    return signed_hash(budget.unmetered(residue, a, HASH_MODULUS), num.sign(a))
