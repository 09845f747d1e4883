"""Factoring with a bounded effort."""

from __future__ import annotations

from collections import Counter

import gmpy2
from gmpy2 import mpz

TRIAL_BOUND = 1 << 12
_PRIMES = [mpz(p) for p in range(2, TRIAL_BOUND) if gmpy2.is_prime(p)]
_PRIMORIAL = gmpy2.primorial(TRIAL_BOUND)


def squaring_cost(modulus: mpz) -> float:
    """In word-sized squarings. The exponent fits GMP's timings from 2**6 to 2**18 bits."""
    return float(1 + (modulus.bit_length() / 200) ** 1.65 * 3)


def small_factors(number: mpz) -> tuple[Counter[mpz], mpz]:
    """The primes below TRIAL_BOUND in a positive number, and what is left."""
    primes: Counter[mpz] = Counter()
    smooth = gmpy2.gcd(number, _PRIMORIAL)
    for prime in _PRIMES:
        if smooth == 1:
            break
        if not smooth % prime:
            smooth //= prime
            number, primes[prime] = gmpy2.remove(number, prime)
    return primes, number


def factor(number: mpz, steps: int) -> tuple[Counter[mpz], Counter[mpz]]:
    """The primes of a positive number, and the factors that `steps` of rho could not split."""
    primes, rest = small_factors(number)
    unfactored: Counter[mpz] = Counter()
    pending = [(rest, 1)] if rest > 1 else []
    while pending:
        number, count = pending.pop()
        cost = squaring_cost(number)
        # Below 2**13 bits a primality test takes a fraction of a second.
        if number.bit_length() > 1 << 13 and number.bit_length() * cost > steps * 100:
            unfactored[number] += count
        elif gmpy2.is_power(number):
            root, degree = perfect_power(number)
            pending.append((root, count * degree))
        elif gmpy2.is_prime(number):
            primes[number] += count
        else:
            step_cost = 1 + cost / 15
            divisor, used = _rho(number, int(steps / step_cost))
            steps -= int(used * step_cost)
            if divisor == 1:
                unfactored[number] += count
            else:
                pending += [(divisor, count), (number // divisor, count)]
    return primes, unfactored


def perfect_power(number: mpz) -> tuple[mpz, int]:
    """The least root of a number above 1, and its degree."""
    degree, prime = 1, 2
    while gmpy2.is_power(number):
        root, exact = gmpy2.iroot(number, prime)
        while not exact:
            prime = int(gmpy2.next_prime(prime))
            root, exact = gmpy2.iroot(number, prime)
        number, degree = root, degree * prime
    return number, degree


def _rho(composite: mpz, steps: int) -> tuple[mpz, int]:
    """Pollard's rho in Brent's form: a proper divisor or 1, and the steps it took."""
    used, increment, batch = 0, 0, 64
    while used < steps:
        increment += 1
        runner, lap, divisor = mpz(2), batch, mpz(1)
        marker, next_mark = runner, used + lap
        while divisor == 1 and used < steps:
            differences = []
            product = mpz(1)
            for _ in range(batch):
                runner = (runner * runner + increment) % composite
                differences.append(runner - marker)
                product = product * differences[-1] % composite
            used += batch
            if gmpy2.gcd(product, composite) > 1:
                divisor = next(g for d in differences if (g := gmpy2.gcd(d, composite)) > 1)
            if used == next_mark:
                lap *= 2
                marker, next_mark = runner, used + lap
        if 1 < divisor < composite:
            return divisor, used
    return mpz(1), used
