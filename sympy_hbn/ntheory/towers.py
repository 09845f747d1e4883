"""Remainders of a tower of equal levels, ``T(0) = 1`` and ``T(h + 1) = base**T(h)``.

Modulo a power of a prime p that does not divide the base, ``T(h + 1) % p**(k + 1)`` follows from
``T(h) % p**k`` and ``T(h) % (p - 1)``. So we climb the last k levels, gaining a digit in base p at
each, and the second remainder is the same question for a smaller modulus.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import gmpy2
from gmpy2 import mpz

from .. import budget
from ..limits import current, exceeded
from .costs import power_steps, product_steps
from .factoring import prime_factors
from .periods import coprime_part

_WRITTEN_BITS = 1 << 17  # a level this short is cheaper as an exponent than factoring may be
_PLAIN_LEVELS = 8  # after these, neighbouring levels agree far enough for a series to pay
_PLAIN_BITS = 128  # below this, GMP's whole power is quicker than a series in Python


@budget.metered("this remainder", swells=False)
def tower_residue(base: mpz | Callable[[mpz], mpz], height: int | None, modulus: mpz) -> mpz:
    """The remainder of a tower of `height` levels, or for None of every tower tall enough.

    The base is at least 2. One above ``2**64`` may be given as the function that takes a modulus
    to its remainder.

    >>> from gmpy2 import mpz
    >>> tower_residue(mpz(3), None, mpz(10**10)), tower_residue(mpz(2), 4, mpz(1000))
    (mpz(2464195387), mpz(536))
    """
    return _Tower(base, modulus).residue(math.inf if height is None else height, modulus, 0)


class _Tower:
    def __init__(self, base: mpz | Callable[[mpz], mpz], modulus: mpz) -> None:
        self.base_residue: Callable[[mpz], mpz] = base if callable(base) else base.__mod__
        self.known: dict[tuple[int, mpz], mpz] = {}
        # The lowest levels. All the others exceed the length of any modulus.
        self.written = [mpz(1)]
        if not callable(base):
            longest = max(min(_WRITTEN_BITS, 1000 / power_steps(1, modulus)), 128)
            while self.written[-1] * base.bit_length() <= longest:
                self.written.append(base ** self.written[-1])

    def residue(self, levels: float, modulus: mpz, depth: int) -> mpz:
        # Euler's function leads to 1 within log2(modulus) + 1 steps, and from T(5) on an exponent
        # exceeds every multiplicity. So further levels change nothing.
        height = int(min(levels, modulus.bit_length() + 8))
        if height < len(self.written):
            return self.written[height] % modulus
        if (height, modulus) not in self.known:
            self.known[height, modulus] = self._by_primes(height, modulus, depth)
        return self.known[height, modulus]

    def _by_primes(self, height: int, modulus: mpz, depth: int) -> mpz:
        if 3 * depth > current().max_nesting:
            raise exceeded("max_nesting", "the chain of primes below this modulus")
        root = self.base_residue(modulus)
        if height == len(self.written):
            budget.spend(power_steps(self.written[-1].bit_length(), modulus))
            return gmpy2.powmod(root, self.written[-1], modulus)
        coprime = coprime_part(modulus, root)
        found, done = mpz(0), modulus // coprime
        for prime, count in (
            {coprime: 1} if root % coprime == 1 else prime_factors(coprime)
        ).items():
            power = prime**count
            budget.spend(5 + product_steps(done) + 10 * product_steps(power))
            part = 1 if root % power == 1 else self._climb(root, height, prime, count, depth)
            found += gmpy2.divm(part - found, done, power) * done
            done *= power
        return found

    def _climb(self, root: mpz, height: int, prime: mpz, count: int, depth: int) -> mpz:
        """``T(height) % prime**count``, for a root that the prime does not divide."""
        first = max(height - count, len(self.written) - 1)
        modulus = prime ** (count - (height - first))
        found = self.written[first] % modulus if modulus > 1 else mpz(0)
        series, previous, renewal = None, mpz(0), first + _PLAIN_LEVELS
        for level in range(first, height):
            exponent = found
            if root % prime != 1:  # the modulus is 1 modulo prime - 1
                wanted = self.residue(level, prime - 1, depth + 1)
                exponent += (wanted - found) % (prime - 1) * modulus
            modulus *= prime
            if level >= renewal and modulus.bit_length() > _PLAIN_BITS:
                renewal = min(2 * level - first, height)
                last = modulus * prime ** (renewal - level - 1)
                series = _Series.around(root, exponent, exponent - previous, prime, last)
            nearby = series.power(exponent) if series else None
            if nearby is None:
                budget.spend(2 + power_steps(exponent.bit_length(), modulus))
                nearby = gmpy2.powmod(root, exponent, modulus)
            found, previous = nearby % modulus, exponent
        return found


class _Series:
    """Powers whose exponents differ from `centre` by multiples of `stride`, at a few products each.

    With ``w = root**stride - 1``, ``root**(centre + t*stride)`` is ``root**centre`` times the sum
    of ``binomial(t, j) * w**j``, which ends as soon as the modulus divides ``w**j``.
    """

    def __init__(self, root: mpz, centre: mpz, stride: mpz, terms: int, modulus: mpz) -> None:
        self.centre, self.stride, self.modulus = centre, stride, modulus
        # The binomials are cleared of their denominators, and the sum is divided at the end.
        scale = gmpy2.fac(terms - 1)
        unit = coprime_part(scale, modulus)
        self.shared = scale // unit
        self.wide = modulus * self.shared
        self.steps = 2 + terms * product_steps(self.wide)
        budget.spend(power_steps(centre.bit_length() + stride.bit_length(), modulus) + self.steps)
        w = gmpy2.powmod(root, stride, modulus) - 1
        raised = gmpy2.divm(gmpy2.powmod(root, centre, modulus), unit, modulus)
        self.coefficients = []
        for j in range(terms):
            self.coefficients.append(raised * scale % self.wide)
            raised, scale = raised * w % self.wide, scale // (j + 1)

    @classmethod
    def around(cls, root: mpz, centre: mpz, gap: mpz, prime: mpz, modulus: mpz) -> _Series | None:
        """The series for exponents as near each other as the last two, if that is near enough."""
        digits = gmpy2.remove(modulus, prime)[1]
        agreed = min(gmpy2.remove(gap, prime)[1] if gap else digits, digits // 2)
        if agreed < 2 or (gap % (prime - 1) and root % prime != 1):
            return None
        stride = prime**agreed * (1 if root % prime == 1 else prime - 1)
        # prime**(agreed + 1) divides w, by Euler's theorem.
        return cls(root, centre, stride, -(-digits // (agreed + 1)), modulus)

    def power(self, exponent: mpz) -> mpz | None:
        t, off = divmod(exponent - self.centre, self.stride)
        if off:
            return None
        budget.spend(self.steps)
        total = mpz(0)
        for j in reversed(range(len(self.coefficients))):
            total = (total * (t - j) + self.coefficients[j]) % self.wide
        return total // self.shared
