"""Related held factors, such as ``F(n + 2)`` and ``F(n)``, expressed by the same few.

With a symbol for each of ``F(n)``, ``F(n + 1)`` and ``F(n + 2)``, nothing would show that
``x**2 - F(n + 2)*x + F(n)*F(n + 1)`` has factors.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ... import exact
from ...core.arithmetic import MPZ_1
from ...exact import Base, Form, Sum, Value, is_mpz, ring

_MAX_EXPONENT = 16  # a higher power of a sum is not multiplied out


def in_common_terms(values: Sequence[Value]) -> list[Value] | None:
    """Equal values in fewer held factors, or None if these have no known relation."""
    held = {f: None for a in values if isinstance(a, Form) for f in a.held_factors()}
    meanings: dict[Base, Value] = {}
    for rewrite in dict.fromkeys(factor.in_common_terms for factor in held):
        family = [factor for factor in held if factor.in_common_terms == rewrite]
        meanings |= _meanings(
            {factor: exact.single_power(factor, MPZ_1) for factor in family}, rewrite
        )
    if not meanings:
        return None
    sides = ([_substituted(side, meanings) for side in exact.sums(a)] for a in values)
    return [ring.divide_by_positive(numer, denom) for numer, denom in sides]


def _meanings(members: dict[Base, Value], rewrite: Callable[[Form], Value]) -> dict[Base, Value]:
    """A kind rewrites one value at a time, so each member is rewritten in the sum of them all."""

    def rewritten(a: Value) -> Value:
        return rewrite(a) if isinstance(a, Form) else a

    together = exact.total(members.values())
    if (common := rewritten(together)) is together:
        return {}
    return {
        factor: exact.cancelled(ring.subtract(rewritten(ring.add(together, a)), common))
        for factor, a in members.items()
    }


def _substituted(terms: Sum, meanings: dict[Base, Value]) -> Value:
    products = []
    for monomial, coefficient in terms.items():
        low = {b: int(e) for b, e in monomial if b in meanings and is_mpz(e) and e <= _MAX_EXPONENT}
        kept = exact.from_sums({frozenset(p for p in monomial if p[0] not in low): coefficient})
        powers = (ring.raised(meanings[base], exponent) for base, exponent in low.items())
        products.append(exact.product([kept, *powers]))
    return exact.total(products)
