"""The prime factors that ``factor(n)`` asks for. Its value is just n, which is what SymPy gives."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping

from gmpy2 import mpz

from .. import budget, exact
from ..errors import REFUSALS
from ..exact import Value, formatting
from ..limits import exceeded
from ..ntheory import factoring
from .failures import for_the_command

_PARTIAL_BITS = 1 << 13  # a longer cofactor would fill the screen
_RHO_STEPS = 30_000  # enough for the factors of up to 8 digits


def about(value: Value) -> tuple[dict[str, str], list[str]]:
    """The facts, and a note if the factors are not all found.

    >>> about(mpz(-360))
    ({'prime_factors': '-1 * 2**3 * 3**2 * 5'}, [])
    """
    size = exact.absolute(value)
    if size in (0, 1):
        return {}, [f"{value} has no factorization into primes"]
    sign = "-1 * " if exact.sign(value) < 0 else ""
    try:
        return {"prime_factors": sign + _product(exact.prime_factors(size))}, []
    except REFUSALS as refusal:
        is_hard = refusal.limit == "max_factoring"  # that refusal speaks of a modulus
        reason = for_the_command(
            exceeded(refusal.limit, "the effort to factor this number") if is_hard else refusal
        )
    with contextlib.suppress(*REFUSALS):
        if exact.is_integer(size) and exact.fits(size, _PARTIAL_BITS):
            primes, rest = budget.attempt(
                budget.left() / 2, "factoring", factoring.factor, exact.as_integer(size), _RHO_STEPS
            )
            known = dict(sorted(primes.items())) | rest
            found = sign + _product({base: mpz(count) for base, count in known.items()})
            if not rest:
                return {"prime_factors": found}, []
            if len(known) > 1:
                last = "factor is" if len(rest) == 1 else f"{len(rest)} factors are"
                return {"partial_factors": found}, [f"the last {last} not prime: {reason}"]
    return {}, [f"the prime factors were not found: {reason}"]


def _product(exponents: Mapping[mpz, Value]) -> str:
    return " * ".join(_power(*power) for power in exponents.items())


def _power(base: mpz, exponent: Value) -> str:
    parts = [formatting.text(a) for a in ((base,) if exponent == 1 else (base, exponent))]
    return "**".join(part if part.lstrip("-").isdigit() else f"({part})" for part in parts)
