"""Primality, multiplicities and arithmetic functions come from a giant's form, not its digits."""

from __future__ import annotations

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from gmpy2 import mpz
from sympy import Expr

from ... import budget
from ...errors import REFUSALS, TooLargeError
from ...exact import arithmetic, forms, operations, order
from ...exact.divisibility import factorization, primality, quotients, reciprocity
from ...exact.divisibility.valuations import exact_quotient
from ...exact.forms import Value
from ..giant import Giant, is_giant, required, to_sympy, value_of
from .mechanism import Original, patch
from .number_theory import integer_of, plain_if_short

_LISTED_PER_STEP = 20  # repeated primes in a list


@patch("isprime", when=is_giant)
def is_prime(original: Original, n: Giant) -> Any:
    return primality.is_prime(n._value) if n.is_integer else original(n)


@patch("multiplicity")
def multiplicity(original: Original, p: Any, n: Any) -> Any:
    base, value = value_of(p), value_of(n)
    if base is None or value is None or not operations.sign(value):
        return original(p, n)
    if operations.sign(base) <= 0 or base == 1:
        raise ValueError("factor must be > 1")
    if quotients.is_integer(base):
        return plain_if_short(operations.multiplicity(base, value))
    # A fraction counts as often as both its parts do, the one above and the other below.
    common = operations.gcd(*(sides := (forms.numerator(base), forms.denominator(base))))
    counts = [
        sign * to_sympy(operations.multiplicity(part, value))
        for side, sign in zip(sides, (1, -1), strict=True)
        if (part := order.resolved(exact_quotient(side, common))) != 1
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
        primes = factorization.prime_factors(operations.absolute(n._value))
    except TooLargeError:
        if limit is None:
            raise
        return original(n, limit, *options)  # which may leave a composite
    found = {plain_if_short(p): plain_if_short(count) for p, count in primes.items()}
    found = {-1: 1} | found if n.is_negative else found
    if not multiple:
        return found
    count = forms.max_bit_length(arithmetic.total(primes.values()))
    budget.spend(2 ** min(count, 99) / _LISTED_PER_STEP)
    return [prime for prime, times in found.items() for _ in range(times)]


@patch("primefactors", on="n", when=is_giant)
def primefactors(original: Original, n: Giant, limit: Any, *rest: Any, **options: Any) -> Any:
    if limit is not None or not n.is_integer:
        return original(n, limit, *rest, **options)
    return [*map(plain_if_short, factorization.prime_factors(operations.absolute(n._value)))]


def _mobius(a: Value) -> Value:
    counts = factorization.prime_factors(a).values()
    return mpz((-1) ** len(counts) * all(count == 1 for count in counts))


def _symbol(a: Value, n: Value) -> Value:
    return mpz(reciprocity.kronecker(a, n))


def _legendre_symbol(a: Value, p: Value) -> Value:
    if not primality.is_prime(p):
        raise ValueError("p should be an odd prime integer")
    return _symbol(a, p)


def _is_positive(n: Expr) -> object:
    return n.is_positive


def _has_odd_modulus(a: Expr, n: Expr) -> object:
    return n.is_positive and n.is_odd


# For each of SymPy's functions, the integers that it is defined on, and its value there.
_FUNCTIONS: dict[str, tuple[Callable[..., object], Callable[..., Value]]] = {
    "totient": (_is_positive, factorization.totient),
    "reduced_totient": (_is_positive, factorization.carmichael),
    "divisor_sigma": (lambda n, k: n.is_positive and k.is_nonnegative, factorization.divisor_sigma),
    "mobius": (_is_positive, _mobius),
    "primenu": (_is_positive, lambda a: mpz(len(factorization.prime_factors(a)))),
    "primeomega": (
        _is_positive,
        lambda a: arithmetic.total(factorization.prime_factors(a).values()),
    ),
    "jacobi_symbol": (_has_odd_modulus, _symbol),
    "legendre_symbol": (_has_odd_modulus, _legendre_symbol),
    "kronecker_symbol": (lambda a, n: True, _symbol),
}


@patch(
    *(f"sympy.functions.combinatorial.numbers:{name}.eval" for name in _FUNCTIONS), when=is_giant
)
def arithmetic_function(original: Original, cls: type, *args: Expr) -> Any:
    """One whose value is out of reach stays unevaluated."""
    is_defined, function = next(
        _FUNCTIONS[c.__name__] for c in cls.__mro__ if c.__name__ in _FUNCTIONS
    )
    values = [integer_of(a) for a in args]
    if any(value is None for value in values) or not is_defined(*args):
        return original(cls, *args)
    try:
        return to_sympy(function(*values))
    except REFUSALS:
        return None
