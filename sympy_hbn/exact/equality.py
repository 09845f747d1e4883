"""Equality of values, and their hashes: that of the equal `Fraction`, wherever there can be one.

Python hashes a number by its residue modulo a prime of 61 bits. That of ``(10**12)!`` cannot be
afforded, so a term with such a factor is set aside, and is hashed by its exponent of two and the
last bits of its odd part. Equal values must hash alike, so whether a term is set aside depends on
its value and not on its form: it is, once it is too long for an `int` and has the prime `_MARK`.

>>> from gmpy2 import mpz
>>> from sympy_hbn.exact.forms import ring
>>> from sympy_hbn.exact.held.factorial import factorial
>>> n = mpz(10**12)
>>> hash_of(factorial(n)) == hash_of(ring.multiply(n, factorial(n - 1)))
True
>>> hash_of(factorial(n)) == hash_of(factorial(n + 2))
False
"""

from __future__ import annotations

import dataclasses
import sys

import gmpy2
from gmpy2 import mpz

from .. import budget
from ..core import arithmetic as num
from ..core import residues as core
from ..core.arithmetic import MPZ_0, MPZ_2
from ..core.residues import HASH_MODULUS
from ..errors import UndecidedError
from ..limits import Limits, limits
from . import arithmetic, forms, order, thresholds
from .arithmetic import residues
from .divisibility import valuations
from .forms import Base, Form, HeldFactor, Sum, Value, ring

_MARK = mpz(thresholds.HASHED_FACTORS // 2)  # the first prime whose factorial can be no `int`
_LONGEST_INT = num.exp2(mpz(Limits.max_bits))
_LARGEST_WITH_ODD_PART = num.exp2(mpz(1 << 128))
_ODD_MODULUS = mpz(1 << 12)


def evidently_equal(a: Value, b: Value) -> bool | None:
    """Whether two values are equal, or None if only a proof can tell."""
    if not (isinstance(a, Form) or isinstance(b, Form)):
        return num.equal(a, b)
    if a is b or not (a and b):
        return a is b or not order.sign(a or b)
    (a_low, a_high), (b_low, b_high) = forms.bounds(a), forms.bounds(b)
    return False if a_low > b_high or b_low > a_high or _evidently_differ(a, b) else None


def equal(a: Value, b: Value) -> bool:
    """Whether two values are equal. Raises `UndecidedError` rather than guess."""
    found = evidently_equal(a, b)
    return not order.sign(arithmetic.subtract(a, b)) if found is None else found


def hash_of(a: Value) -> int:
    return _noted_hash(a)[0]


def _evidently_differ(a: Value, b: Value) -> bool:
    """Whether their residues prove two values unequal."""
    (x, is_x_residue), (y, is_y_residue) = _noted_hash(a), _noted_hash(b)
    return is_x_residue and is_y_residue and x != y


def _noted_hash(a: Value) -> tuple[int, bool]:
    """The hash, and whether it is the residue of the value."""
    if not isinstance(a, Form):
        return core.hash_of(a), True
    if a.hash is None:
        has_costly = any(map(_is_costly, a.held_factors()))
        a.note_hash(*budget.unmetered(_in_parts if has_costly else _by_residue, a, order.sign(a)))
    assert a.hash is not None
    return a.hash


def _is_costly(base: Base) -> bool:
    return isinstance(base, HeldFactor) and order.compare(base.factor_count, _MARK // 2) > 0


def _in_parts(a: Value, sign: int) -> tuple[int, bool]:
    with limits(**dataclasses.asdict(Limits())):  # a hash must not depend on the caller's
        a = budget.attempt(Limits.max_work, "a hash", arithmetic.reduced, a)
        numer, denom = forms.sums(a)
        aside = {m: c for m, c in numer.items() if _is_set_aside({m: c}, denom)}
        kept = forms.value_of({m: c for m, c in numer.items() if m not in aside}, denom)
        if not aside:
            return _by_residue(kept, sign)
        rest = forms.value_of(aside, denom)
        twos = _valuation(rest, MPZ_2)
        odd = budget.shortcut(_odd_part, rest, steps=Limits.max_work)
        return hash((_by_residue(kept, 1)[0], hash_of(twos or MPZ_0), odd or 0, sign)), False


def _odd_part(a: Value) -> mpz:
    """Return the last bits of a value without its twos, or 0 if its size makes those costly."""
    if order.compare(order.absolute(a), _LARGEST_WITH_ODD_PART) > 0:
        return MPZ_0
    above, below = (
        residues.residue(
            valuations.exact_quotient(side, ring.exp2(valuations.valuation(side, MPZ_2))),
            _ODD_MODULUS,
        )
        for side in (forms.numerator(a), forms.denominator(a))
    )
    return mpz(gmpy2.divm(above, below, _ODD_MODULUS))


def _can_hash(base: Base) -> bool:
    return not isinstance(base, HeldFactor) or base.can_hash(HASH_MODULUS)


def _is_set_aside(term: Sum, denom: Sum) -> bool:
    bases = [base for monomial in (*term, *denom) for base, _ in monomial]
    if not all(map(_can_hash, bases)):
        return True
    sides = (order.absolute(forms.value_of(side)) for side in (term, denom))
    if not any(map(_is_costly, bases)) or all(order.compare(a, _LONGEST_INT) < 0 for a in sides):
        return False
    count = _valuation(forms.value_of(term, denom), _MARK)
    return count is not None and bool(order.sign(count))


def _valuation(a: Value, prime: mpz) -> Value | None:
    return budget.shortcut(valuations.valuation, a, prime, steps=Limits.max_work)


def _by_residue(a: Value, sign: int) -> tuple[int, bool]:
    if not isinstance(a, Form):
        remainder = core.residue(a, HASH_MODULUS)
        return core.signed_hash(remainder, sign) if remainder else 0, True
    for lift in (1, 4, 32):  # the prime may divide the numerator and the denominator both
        modulus = HASH_MODULUS**lift
        numer, denom, is_true = residues.for_hash(a, modulus)
        if not (numer or denom) and is_true:
            continue
        shared = gmpy2.gcd(gmpy2.gcd(numer, denom), modulus)
        numer, denom = numer // shared, denom // shared
        if not denom % HASH_MODULUS:
            return sys.hash_info.inf * sign, is_true
        remainder = numer * gmpy2.invert(denom, HASH_MODULUS) % HASH_MODULUS
        return core.signed_hash(remainder, sign) if remainder else 0, is_true
    raise UndecidedError("the fraction cannot be reduced far enough to hash it")
