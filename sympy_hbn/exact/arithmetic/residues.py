"""Remainders of values by ordinary moduli.

A large exponent matters only modulo Carmichael's function of the modulus, which is the same
question one level down. A held factor answers for itself.
"""

from __future__ import annotations

from collections.abc import Iterator

import gmpy2
from gmpy2 import mpz

from ... import budget
from ...core import residues as core
from ...core.arithmetic import MPZ_0, MPZ_1
from ...errors import TooLargeError, UndecidedError
from ...limits import current
from ...ntheory import factoring, periods
from ...ntheory.costs import power_steps
from ...ntheory.periods import coprime_part, large_power
from .. import forms, order, thresholds
from ..forms import SUM_1, Base, Form, HeldFactor, Product, Sum, Term, Value, expand, is_mpz, ring
from ..trampoline import Steps, run


class _Reduction:
    """One walk down a value."""

    def __init__(self, *, hashing: bool = False) -> None:
        self.known: dict[tuple[Form | HeldFactor, mpz], mpz] = {}
        self.hashing = hashing
        self.is_true = True  # until a zero stands in for a residue that a hash cannot afford
        self.may_overshoot = not hashing

    def integer(self, a: Base, modulus: mpz) -> Steps[mpz]:
        if modulus == 1:
            return MPZ_0
        if not isinstance(a, (Form, HeldFactor)):
            return core.residue(a, modulus)
        if (found := self.known.get((a, modulus))) is not None:
            return found
        if isinstance(a, Form) and a.denom == SUM_1:
            found = yield self.sum(a.numer, modulus)
        elif self.hashing and isinstance(a, HeldFactor) and not a.can_hash(modulus):
            self.is_true, found = False, MPZ_0
        elif (self.hashing and a.kinds) or (found := a.remainders.get(modulus)) is None:
            found = yield self._remembered(a, modulus)
        self.known[a, modulus] = found
        return found

    def _remembered(self, a: Form | HeldFactor, modulus: mpz) -> Steps[mpz]:
        """Return the residue of a fraction or a held factor, and keep it in `a.remainders`.

        Only these levels are worth remembering, since elsewhere the moduli soon fall to 1.
        """
        if isinstance(a, HeldFactor):
            wide, found = modulus, (yield a.residue(modulus, self.integer))
        else:
            wide = modulus
            if not a.kinds:  # a held factor may have a residue by this modulus and by no other
                wide, overshoots = a.remainders.wider(modulus, self.may_overshoot * a.depth)
                self.may_overshoot &= not overshoots
            found = yield self._quotient(a, wide)
        if self.is_true:
            a.remainders.put(wide, found)
        return mpz(found % modulus)

    def _quotient(self, a: Form, modulus: mpz) -> Steps[mpz]:
        # The denominator is shared * unit, where the unit is invertible modulo the modulus.
        denom = forms.constant(a.denom)
        if is_mpz(denom):
            unit = coprime_part(denom, modulus)
            shared = denom // unit
        else:
            shared, unit = yield self._split_denominator(a.denom, modulus)
        if not shared or (a.kinds and len(a.denom) == 1 and shared > 1 << 64):
            return (yield self._prime_by_prime(a, modulus))
        numer = yield self.sum(a.numer, modulus * shared)
        return numer // shared * gmpy2.invert(unit, modulus) % modulus

    def _split_denominator(self, denom: Sum, modulus: mpz) -> Steps[tuple[mpz, mpz]]:
        """Return the part of the denominator that is made of the modulus's primes, and the rest's
        residue.

        Both are 0 if that part is long.
        """
        shared = MPZ_1
        while shared.bit_length() <= (64 if len(denom) == 1 else thresholds.MAX_LIFT_BITS):
            unit = (yield self.sum(denom, modulus * shared**2)) // shared
            common = gmpy2.gcd(unit, modulus * shared)
            if common == 1:
                return shared, unit
            shared *= common
        return MPZ_0, MPZ_0

    def _prime_by_prime(self, a: Form, modulus: mpz) -> Steps[mpz]:
        """Return the residue of a form whose denominator is one term.

        At each prime, a term over that denominator is a power of the prime times a unit.
        """
        if len(a.denom) > 1:
            raise TooLargeError("the denominator shares too long a factor with the modulus")
        (denom,) = a.denom.items()
        rest = coprime_part(modulus, (yield self.sum(a.denom, modulus)))
        found = MPZ_0
        if rest > 1:
            found = (yield self.sum(a.numer, rest)) * gmpy2.invert(
                (yield self.sum(a.denom, rest)), rest
            )
        for prime, count in factoring.prime_factors(modulus // rest).items():
            below = valuation(denom, prime)
            shifts = {t: _shift(valuation(t, prime), below, count) for t in a.numer.items()}
            lift = max(-min(shifts.values()), 0)  # the terms cancel in so many low digits
            if lift * prime.bit_length() > thresholds.MAX_LIFT_BITS:
                raise TooLargeError("the denominator shares too long a factor with the modulus")
            total, part = MPZ_0, prime**count
            for term, shift in shifts.items():
                if (digits := count - shift) > 0:
                    inverse = gmpy2.invert(unit(denom, prime, digits), prime**digits)
                    total += unit(term, prime, digits) * inverse * prime ** (shift + lift)
            found, rest = periods.chinese(found, rest, total // prime**lift, part)
        return found % modulus

    def sum(self, terms: Sum, modulus: mpz) -> Steps[mpz]:
        budget.spend(thresholds.RESIDUE_STEPS * len(terms))
        total = MPZ_0
        for monomial, coefficient in terms.items():
            factor = core.residue(coefficient, modulus)
            if not (factor and monomial):
                total += factor
                continue
            memory = monomial if type(monomial) is Product and monomial.is_plain else None
            known, product = memory.remainder if memory else (MPZ_1, MPZ_0)
            if not known % modulus:
                total += factor * product
                continue
            product = MPZ_1 if memory else factor
            for base, exponent in monomial:
                if not product:
                    break
                root = base if is_mpz(base) else (yield self.integer(base, modulus))
                if isinstance(exponent, Form):
                    product *= yield self._large_power(root, exponent, modulus)
                else:
                    product *= core.power_residue(root, exponent, modulus)
                product %= modulus
            if memory:
                memory.remainder, product = (modulus, product), factor * product
            total += product
        return total % modulus

    def _large_power(self, root: mpz, exponent: Form, modulus: mpz) -> Steps[mpz]:
        coprime, period = periods.plan_power(root, forms.max_bit_length(exponent), modulus)
        reduced = (yield self.integer(exponent, period)) if period else expand.integer(exponent)
        return large_power(root, reduced, modulus, coprime)


def _shift(above: Value, below: Value, most: int) -> int:
    """The difference of two valuations, cut off where its size no longer matters."""
    gap = order.resolved(ring.subtract(above, below))
    if order.compare(gap, mpz(most)) >= 0:
        return most
    return (
        -thresholds.MAX_LIFT_BITS
        if order.compare(gap, mpz(-thresholds.MAX_LIFT_BITS)) < 0
        else int(expand.integer(gap))
    )


def _low_digits(a: Base, prime: mpz, count: int) -> tuple[Value, mpz]:
    """The valuation and the unit of a number that residues show to have few factors `prime`."""
    if is_mpz(a) or (prime == 2 and isinstance(a, tuple)):
        rest, found = ring.split_off(a, prime)
        return found, core.residue(rest, prime**count)
    digits = 1
    while digits * prime.bit_length() <= 2 * thresholds.MAX_LIFT_BITS:
        if low := _reduce(a, prime ** (digits + count)):
            rest, few = gmpy2.remove(low, prime)
            if few <= digits:
                return mpz(few), rest % prime**count
        digits *= 4
    whole = forms.as_value(a)
    if not expand.fits(whole, current().max_bits):
        raise UndecidedError(f"no rule counts the many factors {prime} of this number")
    return _low_digits(expand.integer(whole), prime, count)


def _opened(term: Term, prime: mpz) -> Iterator[tuple[Base, Value, Value | None]]:
    """The powers of a term, unfolded where that finds the prime, with the valuations known."""
    pending = [*term[0], (term[1], MPZ_1)]
    while pending:
        base, exponent = pending.pop()
        known = base.valuation(prime) if isinstance(base, HeldFactor) else None
        hidden = known is None and isinstance(base, HeldFactor) and not _reduce(base, prime)
        if hidden and isinstance(base, HeldFactor) and (parts := base.unfolded()):
            pending += [(part, ring.multiply(exponent, count)) for part, count in parts]
        else:
            yield base, exponent, known


def valuation(term: Term, prime: mpz) -> Value:
    """The exponent of a prime in one term."""
    total: Value = MPZ_0
    for base, exponent, known in _opened(term, prime):
        count = _low_digits(base, prime, 0)[0] if known is None else known
        total = ring.add(total, ring.multiply(exponent, count))
    return total


def unit(term: Term, prime: mpz, count: int) -> mpz:
    """Return what is left of one term without its factors `prime`, modulo ``prime**count``."""
    modulus, total = prime**count, MPZ_1
    period = modulus // prime * (prime - 1)
    for base, exponent, _ in _opened(term, prime):
        found = base.unit(prime, count) if isinstance(base, HeldFactor) else None
        found = _low_digits(base, prime, count)[1] if found is None else found
        budget.spend(power_steps(period.bit_length(), modulus))
        total = total * gmpy2.powmod(found, residue(exponent, period), modulus) % modulus
    return total


@budget.metered("this remainder", swells=False)
def _reduce(a: Base, modulus: mpz) -> mpz:
    return run(_Reduction().integer(a, modulus))


def remembered(a: Value, modulus: mpz | int) -> mpz | None:
    """Return the residue of a plain form, if each of its monomials remembers its own."""
    if not (isinstance(a, Form) and a.is_plain):
        return None
    total = MPZ_0
    for monomial, coefficient in a.numer.items():
        known, remainder = forms.as_product(monomial).remainder if monomial else (modulus, 1)
        if known % modulus:
            return None
        total += remainder * coefficient
    return total % modulus


def residue(a: Value, modulus: mpz) -> mpz:
    """``a % modulus``, for an integer and a positive modulus."""
    if is_mpz(a):
        return a % modulus
    if (found := remembered(a, modulus)) is not None:
        return found
    if not expand.fits(a, current().max_bits):
        return _reduce(a, modulus)
    # With a long modulus, one division is cheaper than the powers.
    steps = budget.break_even_steps(forms.max_bit_length(a) / 16)
    found = budget.shortcut(_reduce, a, modulus, steps=steps)
    return expand.integer(a) % modulus if found is None else found


def cheap_residue(a: Value, modulus: mpz) -> mpz | None:
    """The residue for a shortcut: None where it is refused, so that the caller goes on without."""
    return a % modulus if is_mpz(a) else budget.shortcut(residue, a, modulus)


def fraction_residue(a: Value, modulus: mpz) -> mpz | None:
    """The numerator over the denominator, modulo the modulus; None if that has no inverse."""
    denom = residue(forms.denominator(a), modulus)
    if gmpy2.gcd(denom, modulus) != 1:
        return residue(a, modulus) if ring.known_integer(a) else None
    return residue(forms.numerator(a), modulus) * gmpy2.invert(denom, modulus) % modulus


def for_hash(a: Form, modulus: mpz) -> tuple[mpz, mpz, bool]:
    """The residues of the numerator and the denominator, and whether they are the true ones.

    Zero stands in for a held factor whose residue cannot be afforded.
    """
    reduction = _Reduction(hashing=True)
    numer, denom = (run(reduction.sum(part, modulus)) for part in (a.numer, a.denom))
    return numer, denom, reduction.is_true
