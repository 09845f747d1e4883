"""Work on ordinary moduli, all of it bounded: factoring, and the period of powers."""

from __future__ import annotations

import functools
import math
from collections import Counter

import gmpy2
from gmpy2 import mpz

from ..bounds import current, exceeded

TRIAL_BOUND = 1 << 12
_PRIMES = [mpz(p) for p in range(2, TRIAL_BOUND) if gmpy2.is_prime(p)]
_PRIMORIAL = gmpy2.primorial(TRIAL_BOUND)

# A unit of `max_factoring` is one step of Pollard's rho on a word-sized number. It also buys
# this many word-sized squarings inside GMP.
_SQUARINGS_PER_UNIT = 1000


def _squaring_cost(modulus: mpz) -> float:
    """In word-sized squarings. The exponent fits GMP's timings from 2**6 to 2**18 bits."""
    return float(1 + (modulus.bit_length() / 200) ** 1.65 * 3)


class Effort:
    """What one question may still spend on modular powers. It is charged before the work."""

    def __init__(self, limited: bool = True) -> None:
        self.left = current().max_factoring * _SQUARINGS_PER_UNIT if limited else math.inf

    def affords(self, exponent_bits: float, modulus: mpz) -> bool:
        return exponent_bits * _squaring_cost(modulus) <= self.left < math.inf

    def spend(self, exponent_bits: float, modulus: mpz) -> None:
        self.left -= exponent_bits * _squaring_cost(modulus)
        if self.left < 0:
            what = f"the work of taking powers modulo a number of {modulus.bit_length()} bits"
            raise exceeded("max_factoring", what, "use a smaller modulus")

    def period(self, modulus: mpz, exponent_bits: float) -> mpz | None:
        """Carmichael's function of the modulus; or None, if the exponent is better written out.

        `exponent_bits` is the length of the exponents in question, added up.
        """
        writable = exponent_bits <= current().max_bits and self.affords(exponent_bits, modulus)
        if writable and exponent_bits <= 4 * modulus.bit_length() + 256:
            return None
        small = modulus.bit_length() <= 4096  # keeps the cache bounded in bytes too
        carmichael = _cached_carmichael if small else _carmichael
        found = carmichael(modulus, 0 if writable else current().max_factoring)
        if found is None and not writable:
            what = f"the effort to factor a modulus of {modulus.bit_length()} bits"
            raise exceeded("max_factoring", what, "work modulo its factors")
        return found


def _carmichael(modulus: mpz, steps: int) -> mpz | None:
    primes, unfactored = factor(modulus, steps)
    if unfactored:
        return None
    period = mpz(1)
    for prime, count in primes.items():
        period = gmpy2.lcm(period, (prime - 1) * prime ** (count - 1 - (prime == 2 and count > 2)))
    return period


_cached_carmichael = functools.lru_cache(maxsize=4096)(_carmichael)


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
        cost = _squaring_cost(number)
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
