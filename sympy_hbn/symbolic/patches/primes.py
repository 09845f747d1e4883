"""Primality, multiplicities and arithmetic functions come from a giant's form, not its digits."""

from __future__ import annotations

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from sympy import Expr

from ... import budget, exact
from ...errors import REFUSALS, TooLargeError
from ..functions.table import exact_value
from ..giant import Giant, is_giant, required, to_sympy, value_of
from .mechanism import Original, patch
from .number_theory import plain_if_short

_LISTED_PER_STEP = 20  # repeated primes in a list


@patch("isprime", when=is_giant)
def is_prime(original: Original, n: Giant) -> Any:
    return exact.is_prime(n._value) if n.is_integer else original(n)


@patch("multiplicity")
def multiplicity(original: Original, p: Any, n: Any) -> Any:
    base, value = value_of(p), value_of(n)
    if base is None or value is None or not exact.sign(value):
        return original(p, n)
    if exact.sign(base) <= 0 or base == 1:
        raise ValueError("factor must be > 1")
    if exact.is_integer(base):
        return plain_if_short(exact.multiplicity(base, value))
    # A fraction counts as often as both its parts do, the one above and the other below.
    counts = [
        sign * to_sympy(exact.multiplicity(part, value))
        for side, sign in zip(exact.lowest_terms(base), (1, -1), strict=True)
        if (part := exact.resolved(side)) != 1
    ]
    found = max(min(counts), 0) + min(max(counts), 0) * (len(counts) - 1)
    return plain_if_short(required(found, "a count"))


@patch("factorrat", on="rat", when=is_giant)
def factorrat(original: Original, fraction: Giant, *options: Any) -> Any:
    """SymPy reads only `p` and `q`, and hands each to `factorint`."""
    numer, denom = fraction.as_numer_denom()
    return original(SimpleNamespace(p=numer, q=denom), *options)


@patch("factorint", on="n", when=is_giant)
def factorint(original: Original, n: Giant, limit: Any, *options: Any) -> Any:
    *_, visual, multiple = options
    if not n.is_integer or (visual and not multiple):  # SymPy comes back for the plain factors
        return original(n, limit, *options)
    try:
        primes = exact.prime_factors(exact.absolute(n._value))
    except TooLargeError:
        if limit is None:
            raise
        return original(n, limit, *options)  # which may leave a composite
    found = {plain_if_short(p): plain_if_short(count) for p, count in primes.items()}
    found = {-1: 1} | found if n.is_negative else found
    if not multiple:
        return found
    count = exact.max_bit_length(exact.total(primes.values()))
    budget.spend(2 ** min(count, 99) / _LISTED_PER_STEP)
    return [prime for prime, times in found.items() for _ in range(times)]


@patch("primefactors", on="n", when=is_giant)
def primefactors(original: Original, n: Giant, limit: Any, *rest: Any, **options: Any) -> Any:
    if limit is not None or not n.is_integer:
        return original(n, limit, *rest, **options)
    return [*map(plain_if_short, exact.prime_factors(exact.absolute(n._value)))]


def _is_positive(n: Expr) -> object:
    return n.is_positive


def _has_odd_modulus(a: Expr, n: Expr) -> object:
    return n.is_positive and n.is_odd


_OF_POSITIVES = "totient", "reduced_totient", "mobius", "primenu", "primeomega"
# The integers on which each of SymPy's functions is defined.
_DOMAINS: dict[str, Callable[..., object]] = {
    "jacobi_symbol": _has_odd_modulus,
    "legendre_symbol": _has_odd_modulus,
    "divisor_sigma": lambda n, k: n.is_positive and k.is_nonnegative,
    "kronecker_symbol": lambda a, n: True,
}
_DOMAINS.update(dict.fromkeys(_OF_POSITIVES, _is_positive))


@patch(*(f"sympy.functions.combinatorial.numbers:{name}.eval" for name in _DOMAINS), when=is_giant)
def arithmetic_function(original: Original, cls: type, *args: Expr) -> Any:
    """A call whose value is out of reach stays unevaluated."""
    name = next(base.__name__ for base in cls.__mro__ if base.__name__ in _DOMAINS)
    try:
        found = exact_value(name, *args) if _DOMAINS[name](*args) else None
    except REFUSALS:
        return None
    return original(cls, *args) if found is None else found
