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
from ..core.arithmetic import NOUGHT, ONE
from ..core.residues import HASH_MODULUS
from ..errors import TooLargeError, UndecidedError
from ..limits import current, exceeded
from ..ntheory import periods
from ..ntheory.periods import coprime_part, large_power, power_steps
from . import forms, order, writing
from .forms import WHOLE, Base, Form, Sum, Tall, Value, is_ordinary
from .steps import Steps, run

_MAX_LIFT_BITS = 1 << 13  # of the part of a giant denominator that the modulus shares
_REMEMBERED = 4
_STEPS_PER_LEVEL = 8


class _Reduction:
    def __init__(self) -> None:
        self.known: dict[tuple[Form | Tall, mpz], mpz] = {}

    def integer(self, a: Base, modulus: mpz) -> Steps[mpz]:
        if modulus == 1:
            return NOUGHT
        if not isinstance(a, (Form, Tall)):
            return core.residue(a, modulus)
        if (a, modulus) not in self.known:
            budget.spend(_STEPS_PER_LEVEL)
            found = self._tall(a, modulus) if isinstance(a, Tall) else self._form(a, modulus)
            self.known[a, modulus] = yield found
        return self.known[a, modulus]

    def _form(self, a: Form, modulus: mpz) -> Steps[mpz]:
        if a.bottom == WHOLE:
            return (yield self.sum(a.top, modulus))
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
        bottom = forms.constant(a.bottom)
        if is_ordinary(bottom):
            unit = coprime_part(bottom, modulus)
            shared = bottom // unit
        else:
            shared, unit = yield self._split_bottom(a.bottom, modulus)
        top = yield self.sum(a.top, modulus * shared)
        return top // shared * gmpy2.invert(unit, modulus) % modulus

    def _split_bottom(self, bottom: Sum, modulus: mpz) -> Steps[tuple[mpz, mpz]]:
        shared = ONE
        while shared.bit_length() <= _MAX_LIFT_BITS:
            unit = (yield self.sum(bottom, modulus * shared**2)) // shared
            common = gmpy2.gcd(unit, modulus * shared)
            if common == 1:
                return shared, unit
            shared *= common
        raise exceeded("max_factoring", "the factor that the denominator shares with the modulus")

    def sum(self, terms: Sum, modulus: mpz) -> Steps[mpz]:
        total = NOUGHT
        for monomial, coefficient in terms.items():
            product = core.residue(coefficient, modulus)
            for base, exponent in monomial:
                if not product:
                    break
                root = base if is_ordinary(base) else (yield self.integer(base, modulus))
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
            return large_power(root, NOUGHT, modulus, coprime)
        bits = forms.extent(exponent)
        # The whole modulus, so that all the bases of a level ask one question of the next.
        period = periods.period(modulus if modulus // coprime < 1 << 4096 else coprime, bits)
        budget.spend(power_steps(period.bit_length() if period else bits, coprime))
        reduced = (yield self.integer(exponent, period)) if period else writing.integer(exponent)
        return large_power(root, reduced, modulus, coprime)

    def _tall(self, a: Tall, modulus: mpz) -> Steps[mpz]:
        root = yield self.integer(a.base, modulus)
        coprime = coprime_part(modulus, root)
        period = periods.period(coprime, math.inf)
        assert period is not None
        budget.spend(power_steps(period.bit_length(), coprime))
        # Each level at least halves the modulus or makes it even, so a taller tower than
        # this is congruent to its own exponent.
        short = a.arrows == 2 and is_ordinary(a.count) and a.count < modulus.bit_length() + 8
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
        if not writing.fits(a, current().max_bits):
            raise
    return writing.integer(a) % modulus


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
        top, bottom = (run(reduction.sum(part, HASH_MODULUS**lift)) for part in (a.top, a.bottom))
        if not (top or bottom):
            continue
        shared = gmpy2.gcd(gmpy2.gcd(top, bottom), HASH_MODULUS**lift)
        top, bottom = top // shared, bottom // shared
        if not bottom % HASH_MODULUS:
            return sys.hash_info.inf * order.sign(a)
        remainder = top * gmpy2.invert(bottom, HASH_MODULUS) % HASH_MODULUS
        return core.signed_hash(remainder, order.sign(a)) if remainder else 0
    raise UndecidedError("the fraction cannot be reduced far enough to hash it")
