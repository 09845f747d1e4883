"""How often a prime divides a factorial, and remainders of factorials."""

from __future__ import annotations

import math

import gmpy2
from gmpy2 import mpz

from .. import budget
from ..limits import current
from .costs import power_steps, product_steps
from .factoring import prime_factors
from .products import rising_product, rising_steps

_SHORT_BITS = 2048  # digits are peeled off a number this short, and a longer one is halved


def _written_steps(n: mpz) -> float:
    """The cost of writing out ``n!`` and dividing it."""
    bits = int(n) * n.bit_length()
    return bits / 70 if bits <= current().max_bits else math.inf


def _digits(n: mpz, base: mpz) -> list[mpz]:
    """The lowest first."""
    count = int(n.bit_length() / math.log2(int(base)))
    if n.bit_length() > _SHORT_BITS and count > 2:
        budget.spend(product_steps(n) / 3)
        high, low = divmod(n, base ** (count // 2))
        found = _digits(low, base)
        return found + [mpz(0)] * (count // 2 - len(found)) + _digits(high, base)
    budget.spend(count / 3)
    found = []
    while n:
        n, digit = divmod(n, base)
        found.append(digit)
    return found


@budget.metered("this multiplicity")
def legendre(n: mpz, p: mpz) -> mpz:
    """How often the prime p divides ``n!``.

    >>> from gmpy2 import mpz
    >>> legendre(mpz(10**12), mpz(5))
    mpz(249999999997)
    """
    return (n - (n.bit_count() if p == 2 else sum(_digits(n, p)))) // (p - 1)


@budget.metered("this remainder of a factorial")
def factorial_unit(n: mpz, p: mpz, k: int) -> mpz:
    """``n!`` without its factors of the prime p, modulo ``p**k``.

    >>> from gmpy2 import mpz
    >>> factorial_unit(mpz(10), mpz(5), 3), 3628800 // 25 % 125
    (mpz(27), 27)
    """
    modulus = p**k
    if modulus == 1:
        return mpz(0)
    # Leaving the multiples of p to the next term, n! is the product over i of all the numbers up
    # to n // p**i that p does not divide: some whole blocks of p - 1, and part of a block.
    digits = _digits(n, p)
    blocks = int(min(k, n // p))
    by_blocks = len(digits) * (3 + blocks * product_steps(modulus))
    by_blocks += blocks * (blocks / 10 + power_steps(modulus.bit_length(), modulus))
    if (whole := 2 * _written_steps(n)) <= by_blocks:
        budget.spend(whole)
        return gmpy2.divexact(gmpy2.fac(n), p ** legendre(n, p)) % modulus
    budget.spend(by_blocks)
    found, counts, above = mpz(1), [], mpz(0)
    for digit in reversed(digits):
        counts.append(above)
        found = found * _part_of_block(above * p % modulus, digit, p, modulus) % modulus
        above = (above * p + digit) % modulus
    exponents = _block_exponents(counts, (n - sum(digits)) // (p - 1), p, blocks, modulus)
    for index, exponent in enumerate(exponents):
        block = _part_of_block(index * p, p - 1, p, modulus)
        found = found * gmpy2.powmod(block, exponent, modulus) % modulus
    return found


def _part_of_block(start: mpz, count: mpz, p: mpz, modulus: mpz) -> mpz:
    if modulus == p and 2 * count > p:  # by Wilson, r! * (p - 1 - r)! is (-1)**(r + 1)
        rest = rising_product(mpz(0), p - 1 - count, p)
        return gmpy2.invert(rest if count & 1 else -rest, p)
    return rising_product(start, count, modulus)


def _block_exponents(counts: list[mpz], total: mpz, p: mpz, blocks: int, modulus: mpz) -> list[mpz]:
    """Powers of the first few blocks that make up the first m blocks, for all m in `counts`.

    Let ``D(j)`` be the j-th difference of the blocks at 0, with quotients for differences. By
    Newton's formula the first m blocks multiply to the product of ``D(j)**binomial(m, j + 1)``.
    The series for a block's logarithm shows that ``D(j) % p**j == 1``. So modulo ``p**k`` only
    j < k counts, and from j = 1 on the exponent counts only modulo ``p**(k - j)``. That leaves
    room to divide by ``(j + 1)!``, which has at most j factors of p. `total` is the sum of the m.
    """
    period = modulus // p * (p - 1)
    exponents = [total % period][:blocks]
    falling, shared, unit = counts, mpz(1), mpz(1)
    for j in range(1, blocks):
        falling = [product * (m - j) % modulus for product, m in zip(falling, counts, strict=True)]
        rest, times = gmpy2.remove(j + 1, p)
        shared, unit = shared * p**times, unit * rest % modulus
        exponents.append(gmpy2.divm(sum(falling) % modulus // shared, unit, modulus))
    for done in range(blocks):  # from differences to the blocks themselves
        for j in range(blocks - 2, done - 1, -1):
            exponents[j] -= exponents[j + 1]
    return [exponent % period for exponent in exponents]


@budget.metered("this remainder of a factorial")
def factorial_residue(n: mpz, modulus: mpz) -> mpz:
    """``n! % modulus``.

    >>> from gmpy2 import mpz
    >>> factorial_residue(mpz(2**61 - 3), mpz(2**61 - 1))
    mpz(1)
    """
    if n >= modulus:
        return mpz(0)
    steps = rising_steps(n, modulus)
    if (whole := _written_steps(n)) <= min(steps, budget.left()):
        budget.spend(whole)
        return gmpy2.fac(n) % modulus
    is_only_way = steps > budget.left() / 2
    primes = (
        prime_factors(modulus)
        if is_only_way
        else budget.shortcut(prime_factors, modulus, steps=steps)
    )
    if primes is None:
        return rising_product(mpz(0), n, modulus)
    found, done = mpz(0), mpz(1)
    for p, k in primes.items():
        power = p**k
        budget.spend(5 + product_steps(done) + 10 * product_steps(power))
        times = k if n // p >= k else int(min(legendre(n, p), k))
        part = p**times * factorial_unit(n, p, k - times)
        found += gmpy2.divm(part - found, done, power) * done
        done *= power
    return found
