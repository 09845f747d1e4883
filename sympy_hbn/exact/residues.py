"""Remainders of values by ordinary moduli, and the hash that they give.

A large exponent matters only modulo Carmichael's function of the modulus, which is the same
question one level down. A tower too tall to build has long since stopped changing.
"""

from __future__ import annotations

import math
import sys

import gmpy2
from gmpy2 import mpz

from .. import budget
from ..core import residues as core
from ..core.arithmetic import MPZ_0, MPZ_1
from ..core.residues import HASH_MODULUS
from ..errors import TooLargeError, UndecidedError
from ..limits import current, exceeded
from ..ntheory import periods
from ..ntheory.periods import coprime_part, large_power, power_steps
from . import expand, forms, order
from .forms import SUM_1, Base, Form, HeldFactor, Sum, Value, is_mpz
from .trampoline import Steps, run

_MAX_LIFT_BITS = 1 << 13  # of the part of a giant denominator that the modulus shares
_REMEMBERED = 4
_STEPS_PER_LEVEL = 8


class _Reduction:
    def __init__(self) -> None:
        self.known: dict[tuple[Form | HeldFactor, mpz], mpz] = {}

    def integer(self, a: Base, modulus: mpz) -> Steps[mpz]:
        if modulus == 1:
            return MPZ_0
        if not isinstance(a, (Form, HeldFactor)):
            return core.residue(a, modulus)
        if (a, modulus) not in self.known:
            budget.spend(_STEPS_PER_LEVEL)
            found = self._tall(a, modulus) if isinstance(a, HeldFactor) else self._form(a, modulus)
            self.known[a, modulus] = yield found
        return self.known[a, modulus]

    def _form(self, a: Form, modulus: mpz) -> Steps[mpz]:
        if a.denom == SUM_1:
            return (yield self.sum(a.numer, modulus))
        # A denominator keeps the moduli from falling to 1, so the walk would go down the whole
        # tower each time that a level is added to it.
        remembered = a.remainders or {}
        if modulus in remembered:
            return remembered[modulus]
        found = yield self._quotient(a, modulus)
        if modulus.bit_length() <= 64:
            a.remainders = dict([*remembered.items(), (modulus, found)][-_REMEMBERED:])
        return mpz(found)

    def _quotient(self, a: Form, modulus: mpz) -> Steps[mpz]:
        # The bottom is shared * unit, where the unit is invertible modulo the modulus.
        denom = forms.constant(a.denom)
        if is_mpz(denom):
            unit = coprime_part(denom, modulus)
            shared = denom // unit
        else:
            shared, unit = yield self._split_bottom(a.denom, modulus)
        numer = yield self.sum(a.numer, modulus * shared)
        return numer // shared * gmpy2.invert(unit, modulus) % modulus

    def _split_bottom(self, denom: Sum, modulus: mpz) -> Steps[tuple[mpz, mpz]]:
        shared = MPZ_1
        while shared.bit_length() <= _MAX_LIFT_BITS:
            unit = (yield self.sum(denom, modulus * shared**2)) // shared
            common = gmpy2.gcd(unit, modulus * shared)
            if common == 1:
                return shared, unit
            shared *= common
        raise exceeded("max_factoring", "the factor that the denominator shares with the modulus")

    def sum(self, terms: Sum, modulus: mpz) -> Steps[mpz]:
        total = MPZ_0
        for monomial, coefficient in terms.items():
            product = core.residue(coefficient, modulus)
            for base, exponent in monomial:
                if not product:
                    break
                root = base if is_mpz(base) else (yield self.integer(base, modulus))
                if isinstance(exponent, Form):
                    product *= yield self._large_power(root, exponent, modulus)
                else:
                    product *= core.power_residue(root, exponent, modulus)
                product %= modulus
            total += product
        return total % modulus

    def _large_power(self, root: mpz, exponent: Form, modulus: mpz) -> Steps[mpz]:
        coprime = coprime_part(modulus, root)
        if coprime == 1 or root % coprime == 1:
            return large_power(root, MPZ_0, modulus, coprime)
        bits = forms.max_bit_length(exponent)
        # The whole modulus, so that all the bases of a level ask one question of the next.
        period = periods.period(modulus if modulus // coprime < 1 << 4096 else coprime, bits)
        budget.spend(power_steps(period.bit_length() if period else bits, coprime))
        reduced = (yield self.integer(exponent, period)) if period else expand.integer(exponent)
        return large_power(root, reduced, modulus, coprime)

    def _tall(self, a: HeldFactor, modulus: mpz) -> Steps[mpz]:
        root = yield self.integer(a.base, modulus)
        coprime = coprime_part(modulus, root)
        period = periods.period(coprime, math.inf)
        assert period is not None
        budget.spend(power_steps(period.bit_length(), coprime))
        # Each level at least halves the modulus or makes it even, so a taller tower than
        # this is congruent to its own exponent.
        short = a.arrows == 2 and is_mpz(a.count) and a.count < modulus.bit_length() + 8
        reduced = yield self.integer(a.below(a) if short else a, period)
        return large_power(root, reduced, modulus, coprime)


def residue(a: Value, modulus: mpz) -> mpz:
    """``a % modulus``, for an integer and a positive modulus."""
    try:
        if not isinstance(a, Form):
            return core.residue(a, modulus)
        return budget.attempt(
            budget.left(), "this remainder", run, _Reduction().integer(a, modulus)
        )
    except TooLargeError:  # with a long modulus, one division is cheaper than the powers
        if not expand.fits(a, current().max_bits):
            raise
    return expand.integer(a) % modulus


def hash_of(a: Value) -> int:
    """What `hash` gives for the `Fraction` with this value."""
    if not isinstance(a, Form):
        return core.hash_of(a)
    if a.hash is None:
        a.hash = budget.unmetered(_hash, a)
    return a.hash


def _hash(a: Form) -> int:
    reduction = _Reduction()
    for lift in (1, 4, 32):  # the prime may divide the top and the bottom both
        numer, denom = (run(reduction.sum(part, HASH_MODULUS**lift)) for part in (a.numer, a.denom))
        if not (numer or denom):
            continue
        shared = gmpy2.gcd(gmpy2.gcd(numer, denom), HASH_MODULUS**lift)
        numer, denom = numer // shared, denom // shared
        if not denom % HASH_MODULUS:
            return sys.hash_info.inf * order.sign(a)
        remainder = numer * gmpy2.invert(denom, HASH_MODULUS) % HASH_MODULUS
        return core.signed_hash(remainder, order.sign(a)) if remainder else 0
    raise UndecidedError("the fraction cannot be reduced far enough to hash it")
