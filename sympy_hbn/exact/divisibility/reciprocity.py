"""Modular inverses and Jacobi symbols. Both exchange a number with its modulus, as Euclid does."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

import gmpy2
from gmpy2 import mpz

from ... import budget
from ...core import arithmetic as num
from ...core import costs
from ...core.arithmetic import MPZ_1, MPZ_2
from ...errors import REFUSALS
from ...limits import current, exceeded
from .. import arithmetic, forms, order, thresholds
from ..arithmetic import powers
from ..arithmetic.powers import exponents_of
from ..arithmetic.residues import residue
from ..forms import Value, expand, ring
from . import quotients
from .valuations import exact_quotient, from_exponents, valuation

Result = TypeVar("Result")


def _nearest(a: Value, modulus: Value) -> Value:
    """The remainder of least absolute value."""
    if order.compare(ring.multiply(order.absolute(a), MPZ_2), modulus) <= 0:
        return a
    rest = order.resolved(quotients.remainder(a, modulus))
    below = order.resolved(arithmetic.subtract(rest, modulus))
    return below if order.compare(ring.negate(below), rest) < 0 else rest


def _written(a: Value, modulus: Value, what: str) -> tuple[mpz, mpz]:
    if not expand.fits(modulus, current().max_bits):
        raise exceeded("max_bits", f"{what} has no evident short form, and writing out its modulus")
    bits = forms.max_bit_length(modulus)
    budget.spend(2 * costs.gcd(bits, bits))
    size = expand.integer(modulus)
    return expand.integer(quotients.remainder(a, size)), size


def _by_form_or_digits(
    job: Callable[[Value, Value, int], Result], a: Value, modulus: Value
) -> Result:
    """Run `job` with Euclidean steps on the forms, or else on written-out numbers.

    If the modulus can be written out, those steps get only what GMP would cost.
    """
    if not expand.fits(modulus, current().max_bits):
        return job(a, modulus, thresholds.RECIPROCITY_ROUNDS)
    bits = forms.max_bit_length(modulus)
    try:
        steps = budget.break_even_steps(costs.gcd(bits, bits))
        return budget.attempt(
            steps, "these exchanges", job, a, modulus, thresholds.RECIPROCITY_ROUNDS
        )
    except REFUSALS:
        return job(a, modulus, 0)


@budget.metered("this modular inverse")
def inverse(a: Value, modulus: Value) -> Value | None:
    """The natural number below a positive modulus whose product with `a` is 1, if there is one.

    >>> from gmpy2 import mpz
    >>> from sympy_hbn.exact.arithmetic import powers, residues
    >>> residues.residue(inverse(mpz(3), powers.power(mpz(10), mpz(10**100))), mpz(10**6))
    mpz(666667)
    """
    return _by_form_or_digits(_inverse, a, modulus)


def _inverse(a: Value, modulus: Value, exchanges: int) -> Value | None:
    if not exchanges or expand.fits(modulus, num.DENSE_BITS):
        rest, size = _written(a, modulus, "the inverse")
        common, found, _ = gmpy2.gcdext(rest, size)
        return found % size if common == 1 else None
    if not (rest := _nearest(a, modulus)):
        return None
    length = order.absolute(rest)
    other = _inverse(ring.negate(modulus), length, exchanges - 1)
    if other is None:
        return None
    whole = exact_quotient(ring.add(ring.multiply(other, modulus), MPZ_1), length)
    return whole if order.sign(rest) > 0 else arithmetic.subtract(modulus, whole)


@budget.metered("this Jacobi symbol")
def kronecker(a: Value, n: Value) -> int:
    """Kronecker's symbol of any two integers, which is Jacobi's for an odd positive n."""
    a, n = order.resolved(a), order.resolved(n)
    if not n:
        return int(order.compare(order.absolute(a), MPZ_1) == 0)
    twos, odd = _split_twos(order.absolute(n))
    found = -1 if order.sign(a) < 0 and order.sign(n) < 0 else 1
    if twos:
        found *= _raised(gmpy2.kronecker(residue(a, mpz(8)), 2), twos)
    return found and found * _by_form_or_digits(_jacobi, a, odd)


def _split_twos(natural: Value) -> tuple[Value, Value]:
    twos = valuation(natural, MPZ_2)
    return twos, exact_quotient(natural, powers.power(MPZ_2, twos))


def _raised(symbol: int, exponent: Value) -> int:
    return symbol if residue(exponent, MPZ_2) else symbol * symbol


def _evident_powers(natural: Value) -> list[tuple[Value, Value]]:
    if forms.denominator(natural) != 1 or expand.fits(natural, thresholds.HELD_BITS):
        return [(natural, MPZ_1)]
    return [(from_exponents({base: MPZ_1}), e) for base, e in exponents_of(natural).items()]


def _jacobi(a: Value, n: Value, exchanges: int) -> int:
    """The symbol is multiplicative in both numbers, and quadratic reciprocity exchanges them."""
    found = 1
    for modulus, times in _evident_powers(n):
        if not exchanges or expand.fits(modulus, thresholds.HELD_BITS):
            symbol = gmpy2.jacobi(*_written(a, modulus, "the symbol"))
        else:
            symbol = _exchanged(a, modulus, exchanges - 1)
        if not (found := found * _raised(symbol, times)):
            break
    return found


def _exchanged(a: Value, n: Value, exchanges: int) -> int:
    if a and [times for _, times in _evident_powers(order.absolute(a))] == [1]:
        a = _nearest(a, n)
    if not a:
        return 0
    low = residue(n, mpz(8))
    twos, odd = _split_twos(order.absolute(a))
    found: int = gmpy2.jacobi(order.sign(a), low) * _raised(gmpy2.jacobi(2, low), twos)
    for base, times in _evident_powers(odd):
        flip = -1 if low % 4 == residue(base, mpz(4)) == 3 else 1
        found *= _raised(flip * _jacobi(n, base, exchanges), times)
    return found
