"""The functions of integers that a text may call, on exact values."""

from __future__ import annotations

import functools
from collections.abc import Callable

import sympy
from gmpy2 import mpz
from sympy import Basic, Expr, S

from ... import budget, exact
from ...core.arithmetic import MPZ_0, MPZ_1, MPZ_2, MPZ_3
from ...core.hbn import HBN, wrap
from ...errors import TooLargeError
from ...exact import Form, Value, digits, natural, number, residue, ring
from ...limits import current, exceeded
from .. import sequences
from ..giant import modular_power, to_sympy, value_of
from . import operators
from .operands import Operand, Operation, integer, of_expressions, ordinary

_STEPS_PER_NESTED_ARROW = 100  # as measured for one level of Graham's number
_STEPS_PER_SIEVED = 0.05  # `primepi(n)` takes this many times n**(3/4)
_STEPS_PER_WRITTEN_BIT = 0.05  # of an integer that GMP writes in decimal


def of_binary(function: Callable[[HBN], HBN]) -> Callable[[Value], Value]:
    """Adapt a function of the core, which needs its argument in binary."""
    role = f"the argument of {function.__name__}"
    return lambda a: function(wrap(exact.as_binary(integer(a, role))))._value


def folded(function: Callable[[Value, Value], Value]) -> Callable[..., Value | None]:
    """`gcd` or `lcm` of any number of integers. Fractions are left to SymPy."""

    def apply(*values: Value) -> Value | None:
        return functools.reduce(function, values) if all(map(exact.is_integer, values)) else None

    return apply


def sequence(name: str) -> Operation:
    """Return the meaning of a named sequence, whose value at anything but integers is SymPy's."""

    def of_rationals(*values: Value) -> Value | None:
        is_whole = all(map(exact.is_integer, values))
        return sequences.of_values(name, *values) if is_whole else None

    return Operation(of_rationals, of_expressions(functools.partial(sequences.evaluate, name)))


def tribonacci(n: Value) -> Value | None:
    return value_of(sequences.tribonacci(to_sympy(n)))


def gamma(a: Value) -> Value | None:
    is_natural = exact.is_integer(a) and exact.sign(a) > 0
    return sequences.of_values("factorial", ring.subtract(a, MPZ_1)) if is_natural else None


def permutations(n: Value, k: Value) -> Value:
    n, k = (natural(a, "an argument of permutations") for a in (n, k))
    ways = sequences.of_values("binomial", n, k)
    return exact.multiply(ways, sequences.of_values("factorial", k)) if exact.sign(ways) else MPZ_0


def catalan(n: Value) -> Value:
    n = natural(n, "the argument of catalan")
    central = sequences.of_values("binomial", ring.add(n, n), n)
    return exact.marked_integer(exact.divide(central, ring.add(n, MPZ_1)))


def graham(n: Value) -> Value:
    return _nested_arrows(MPZ_3, MPZ_3, mpz(4), natural(n, "the argument of graham"))


def _nested_arrows(a: Value, b: Value, arrows: Value, times: Value) -> Value:
    """Compute ``arrow(a, arrows, b)`` so many times, each as the number of arrows in the next."""
    if exact.compare(times, mpz(current().max_height)) > 0:
        raise exceeded("max_height", "the depth to which these arrows are nested")
    for _ in range(int(exact.as_integer(times))):
        budget.spend(_STEPS_PER_NESTED_ARROW)
        arrows = exact.arrow(a, arrows, b)
    return arrows


def chain(*links: Value) -> Value:
    """Conway's chain, by his rules: a 1 ends it, and ``X → p → q = X → (X → p-1 → q) → q-1``."""
    links = tuple(natural(a, "a number in a chain") for a in links)
    if MPZ_0 in links:
        raise ValueError("a number in a chain must be positive")
    links = (*links, MPZ_1)[: (*links, MPZ_1).index(MPZ_1)]
    if links[:2] == (2, 2):
        return mpz(4)
    a, b, c, *rest = links + (MPZ_1,) * (3 - len(links))
    if not rest:
        return exact.arrow(a, c, b)
    if rest == [2]:
        return _nested_arrows(a, b, MPZ_1, c)
    if rest == [3] and c == 2:
        return _nested_arrows(a, b, MPZ_1, exact.power(a, b))
    # Any other is at least 2 → 3 → 3 → 3, whose arrows are nested 2 → 3 → 8 → 2 times.
    raise TooLargeError("this chain is too large to be written with Knuth's arrows, however nested")


def divisible(n: Value, divisor: Value) -> Basic:
    return operators.truth(not exact.sign(exact.remainder(n, divisor)))


def rounded(a: Value, places: Value | None = None) -> Value:
    count = None if places is None else ordinary(places, "the number of places")
    return round(number.wrap(a), count)._value


def trailing_zeros(a: Value) -> Value:
    a = integer(a, "the argument of trailing_zeros")
    return valuation(a, MPZ_2) if isinstance(a, Form) else wrap(a).trailing_zeros()._value


def _above(least: int, a: Value, role: str) -> Value:
    if exact.compare(integer(a, role), mpz(least)) <= 0:
        raise ValueError(f"{role} must be greater than {least}")
    return a


def valuation(a: Value, base: Value) -> Value:
    if not exact.sign(a):
        raise ValueError("0 is divisible any number of times")
    return exact.multiplicity(_above(1, base, "the divisor"), a)


def totient(a: Value) -> Value:
    return exact.totient(_above(0, a, "the argument of totient"))


def divisor_sigma(a: Value, degree: Value = MPZ_1) -> Value:
    return exact.divisor_sigma(_above(0, a, "the number"), natural(degree, "the power"))


def isprime(a: Value) -> Basic:
    return operators.truth(exact.is_prime(integer(a, "the argument of isprime")))


def inverse(a: Value, modulus: Value) -> Value:
    found = exact.modular_inverse(integer(a, "the number"), _above(0, modulus, "the modulus"))
    if found is None:
        raise ValueError("there is no inverse: the number and the modulus have a common factor")
    return found


def jacobi(a: Value, n: Value) -> mpz:
    if not residue(_above(0, n, "the second argument"), MPZ_2):
        raise ValueError("the second argument must be odd")
    return mpz(exact.kronecker(integer(a, "the first argument"), n))


def digit_sum(a: Value) -> mpz:
    whole = abs(exact.as_integer(integer(a, "the argument of digit_sum")))
    budget.spend(whole.bit_length() * _STEPS_PER_WRITTEN_BIT)
    text = whole.digits()
    return mpz(sum(digit * text.count(str(digit)) for digit in range(1, 10)))


def nextprime(a: Operand) -> Expr:
    return S(sympy.nextprime(ordinary(a, "the argument of nextprime")))


def primepi(a: Operand) -> Expr:
    n = max(ordinary(a, "the argument of primepi"), 0)
    budget.spend(min(n, 1 << 100) ** 0.75 * _STEPS_PER_SIEVED)  # SymPy's sieve makes no calls
    return sympy.primepi(n)


def power(base: Value, exponent: Value, modulus: Value | None = None) -> Operand:
    if modulus is None:
        return operators.exact_power(base, exponent)
    return modular_power(*map(to_sympy, (base, exponent, modulus)))


def isqrt(a: Value) -> Value | None:
    a = natural(a, "the argument of isqrt")
    if isinstance(a, Form) and (root := exact.exact_root(a, MPZ_2)) is not None:
        return root
    try:
        return wrap(exact.as_binary(a)).isqrt()._value
    except TooLargeError:
        if budget.left() < 0:
            raise
    return None  # the engine for real numbers may find it without writing it out


def bit_length(a: Operand) -> Value:
    a = integer(a, "the argument of bit_length")
    return digits.count(a, MPZ_2) if exact.sign(a) else MPZ_0


def ilog2(a: Value) -> Value:
    if exact.sign(integer(a, "the argument of ilog2")) <= 0:
        raise ValueError("ilog2 needs a positive number")
    return exact.floor_log(a, MPZ_2)


def of_family(function: Callable[[HBN], HBN], formula: Callable[[Value], Value]) -> Operation:
    """Return the meaning of one of `sympy_hbn.families`.

    Its formula in ``2**n`` serves for an n that is not binary.
    """

    def apply(n: Value) -> Value:
        if not isinstance(n, Form):
            return of_binary(function)(n)
        return formula(exact.power(MPZ_2, natural(n, f"the argument of {function.__name__}")))

    return Operation(apply)


def mersenne(power: Value) -> Value:
    return exact.subtract(power, MPZ_1)


def fermat(power: Value) -> Value:
    return exact.add(exact.power(MPZ_2, power), MPZ_1)


def perfect(power: Value) -> Value:
    return exact.multiply(exact.divide(power, MPZ_2), mersenne(power))


def prime_counts(a: Value) -> list[Value]:
    """Return the exponent of each prime of a positive integer."""
    return [*exact.prime_factors(_above(0, a, "the number")).values()]


def mobius(a: Value) -> Value:
    counts = prime_counts(a)
    return mpz((-1) ** len(counts) * all(count == 1 for count in counts))


def legendre(a: Value, p: Value) -> mpz:
    if not exact.is_prime(p):
        raise ValueError("p should be an odd prime integer")
    return jacobi(a, p)
