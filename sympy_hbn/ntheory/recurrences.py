"""Lucas sequences modulo a number, Fibonacci's among them.

``U(0) = 0``, ``U(1) = 1`` and ``U(n + 2) = p*U(n + 1) - q*U(n)``. The sum of the n-th powers of the
roots of ``x**2 - p*x + q`` is ``V(n) = 2*U(n + 1) - p*U(n)``. With p = 1 and q = -1, U gives the
Fibonacci numbers and V the Lucas numbers.
"""

from __future__ import annotations

from collections.abc import Callable

import gmpy2
from gmpy2 import mpz

from .. import budget
from .costs import product_steps
from .factoring import expect_divisors, prime_factors


@budget.metered("this remainder of a recurrence")
def lucas_pair(p: mpz, q: mpz, n: mpz, modulus: mpz) -> tuple[mpz, mpz]:
    """``U(n)`` and ``U(n + 1)`` modulo any positive number, for a natural n."""
    budget.spend(2.5 * n.bit_length() * product_steps(modulus))
    p, q = gmpy2.t_mod(p, modulus), gmpy2.t_mod(q, modulus)
    u, following = mpz(0), 1 % modulus
    for bit in bin(n)[2:]:
        u, following = u * (2 * following - p * u), following * following - q * (u * u)
        if bit == "1":
            u, following = following, p * following - q * u
        u, following = u % modulus, following % modulus
    return u, following


@budget.metered("the period of this recurrence")
def lucas_period(p: mpz, q: mpz, modulus: mpz) -> mpz:
    """A period of U and V, not always the least.

    It holds from n = 0 if q is coprime to the modulus, and else from twice the modulus's length.
    """
    found = mpz(1)
    for prime, count in prime_factors(modulus).items():
        # The order of x modulo the prime and x**2 - p*x + q, which has two roots, one or none.
        # With none, x**(prime + 1) is q. Each further power of the prime multiplies the order.
        roots = 1 + gmpy2.kronecker(p * p - 4 * q, prime)
        if roots:
            order = (prime - 1) * (prime if roots == 1 else 1)
        else:
            order = (prime + 1) * (1 if q == 1 else 2 if q == -1 else prime - 1)
        expect_divisors(prime - 1, prime + 1, prime if count > 1 else mpz(1))
        found = gmpy2.lcm(found, order * prime ** (count - 1))
    return found


def fibonacci_pair(n: mpz, modulus: mpz) -> tuple[mpz, mpz]:
    """``F(n)`` and ``F(n + 1)`` modulo a positive number, for a natural n.

    >>> from gmpy2 import mpz
    >>> fibonacci_pair(mpz(10), mpz(50))
    (mpz(5), mpz(39))
    """
    return lucas_pair(mpz(1), mpz(-1), n, modulus)


def pisano(modulus: mpz) -> mpz:
    """A period of the Fibonacci and Lucas numbers, not always the least.

    >>> from gmpy2 import mpz
    >>> pisano(mpz(10))
    mpz(60)
    """
    return lucas_period(mpz(1), mpz(-1), modulus)


def fibonacci_valuation(prime: mpz, index_residue: Callable[[mpz], mpz]) -> tuple[int, bool]:
    """How often a prime divides ``F(n)``, for a positive n that is known by its remainders.

    The answer is a count, and whether the multiplicity of the prime in n is to be added to it.
    This is Lengyel's theorem (Fibonacci Quarterly 33, 1995).

    >>> from gmpy2 import mpz
    >>> fibonacci_valuation(mpz(2), mpz(12).__mod__)  # F(12) is 2**(2 + 2) * 9
    (2, True)
    """
    if prime == 2:
        return {0: (2, True), 3: (1, False)}.get(int(index_residue(mpz(6))), (0, False))
    if prime == 5:
        return 0, True
    # The first index at which the prime appears divides this one, which the prime does not.
    index = prime - gmpy2.legendre(5, prime)
    if fibonacci_pair(index_residue(index), prime)[0]:
        return 0, False
    count = 1
    while not fibonacci_pair(index, prime ** (count + 1))[0]:
        count += 1
    return count, True
