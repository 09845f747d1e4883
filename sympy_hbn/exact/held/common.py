"""What the kinds share: when to hold a value, and which form is shorter."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator

from gmpy2 import mpz

from ... import budget
from ...core import arithmetic as num
from ...core.arithmetic import MPZ_1, MPZ_2
from .. import arithmetic, forms, thresholds
from ..arithmetic.residues import residue
from ..forms import Base, Form, Sum, Value, is_mpz, ring, sizes
from ..forms.factor import HeldFactor

MAX_DEGREE = 12  # of the polynomial for one factor, or of a power that is multiplied out


def held_if_long(factor: HeldFactor) -> Value:
    if sizes.as_float(factor.bounds[0]) <= thresholds.HELD_BITS:
        written = factor.written_out()
        if num.max_bit_length(written) <= thresholds.HELD_BITS:
            return written
    return forms.held(factor, MPZ_1)


def alternating(n: Value, a: Value) -> Value:
    """Return ``(-1)**n * a``."""
    return ring.negate(a) if residue(n, MPZ_2) else a


def one_level_lower(n: Value) -> tuple[Value, Value] | None:
    """`shortened`, for a factor whose logarithm is n times something between 1/2 and ``log2(n)``.

    Six levels up, such a multiple moves the top of a magnitude by less than any float.
    """
    return (MPZ_1, n) if forms.bounds(n)[0] >= (5, 0.0) else None


def length(a: Value) -> tuple[bool, bool, int, int]:
    """Return a key by which shorter forms sort first.

    It prefers no held factor in the denominator, then no denominator, then fewer held factors.
    """
    if not isinstance(a, Form):
        return False, False, 0, 0
    held = [part for part in a.parts() if isinstance(part, HeldFactor)]
    denom = forms.denominator(a)
    return forms.has_held(denom), denom != 1, len(held), len(set(held))


def substituted(terms: Sum, values: dict[Base, Value], degree: int = 1) -> Value:
    """Return the sum with ``base**degree`` replaced by the base's value, in each low power."""
    products = []
    for monomial, coefficient in terms.items():
        kept, factors = dict(monomial), []
        for base, exponent in monomial:
            if base in values and is_mpz(exponent) and exponent <= MAX_DEGREE * degree**2:
                factors.append(ring.raised(values[base], int(exponent // degree)))
                kept[base] = exponent % degree
        products.append(
            arithmetic.product([forms.value_of(dict([ring.term(kept, coefficient)])), *factors])
        )
    return arithmetic.total(products)


def combination(n: Value, lowest: list[Value], reach: int) -> tuple[list[Value], mpz] | None:
    """Return some of these indices, with repeats, and the short gap from their sum to n."""
    if not lowest:
        return None
    choices: Iterator[tuple[Value, ...]] = itertools.chain(
        ((m,) * count for count in range(1, MAX_DEGREE + 1) for m in reversed(lowest)),
        *(itertools.combinations_with_replacement(lowest[-3:], count) for count in (2, 3)),
    )
    for chosen in choices:
        budget.spend(2)
        gap = ring.subtract(n, functools.reduce(ring.add, chosen))
        if is_mpz(gap) and abs(gap) <= reach:
            return list(chosen), gap
    return None
