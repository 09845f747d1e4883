"""Primality, and factoring with a bounded effort."""

from __future__ import annotations

import functools
import itertools
from collections import deque
from collections.abc import Callable, Mapping

import gmpy2
from gmpy2 import mpz

from .. import budget
from ..errors import TooLargeError
from ..limits import current, exceeded
from . import elliptic
from .costs import power_steps, product_steps

Factors = dict[mpz, int]

TRIAL_BOUND = 1 << 12
_PRIMES = [mpz(p) for p in range(2, TRIAL_BOUND) if gmpy2.is_prime(p)]
_COMMONEST = _PRIMES[:3]
_PRIMORIAL = gmpy2.primorial(TRIAL_BOUND)
_MEDIUM_BOUND = 1 << 20  # of the trial division of a long number
_RHO_STEPS = 8000  # enough for 7 digits, beyond which curves are quicker
_WORK_PER_EFFORT = 1.5  # under the 2 that `limits` adds, so that `max_factoring` ends first
_CACHED_BITS = 4096  # keeps the cache bounded in bytes too

_expected: deque[mpz] = deque(maxlen=32)


def is_prime(number: mpz) -> bool:
    """By the Baillie-PSW test, as in SymPy: proved below ``2**64``, and never known to err."""
    once = 1 + power_steps(number.bit_length(), number)
    if once > 100:  # a composite nearly always fails the first round, so it pays for no more
        if has_trial_factor(number):
            return False
        budget.spend(once)
        if not gmpy2.is_strong_prp(number, 3):  # not 2, which many divisors of 2**n ± 1 deceive
            return False
    budget.spend(4 * once)
    return bool(gmpy2.is_prime(number, 24))  # GMP adds Miller-Rabin rounds only beyond 24


def has_trial_factor(number: mpz) -> bool:
    """By as much trial division as is cheap beside a test. The number is above a million."""
    is_long = number.bit_length() > 2 * _CACHED_BITS
    return bool((_medium_part(number) if is_long else gmpy2.gcd(number, _PRIMORIAL)) > 1)


def _without(number: mpz, prime: mpz) -> tuple[mpz, int]:
    """`gmpy2.remove`, whose cost grows with the length of what it takes out."""
    rest, count = gmpy2.remove(number, prime)
    if (bits := number.bit_length()) > _CACHED_BITS:
        budget.spend(bits * (2 + min(bits - rest.bit_length(), 1 << 15) / 200) / 3000)
    return rest, count


def small_factors(number: mpz) -> tuple[Factors, mpz]:
    """The primes below TRIAL_BOUND in a positive number, and what is left."""
    primes: Factors = {}
    for prime in _COMMONEST:  # most moduli have no others, and the gcd is dearer than all three
        if not number % prime:
            number, primes[prime] = _without(number, prime)
            if number == 1:
                return primes, number
    smooth = gmpy2.gcd(number, _PRIMORIAL)
    for prime in _PRIMES:
        if smooth == 1:
            break
        if prime * prime > smooth:
            prime = smooth
        if not smooth % prime:
            smooth //= prime
            number, primes[prime] = _without(number, prime)
    return primes, number


def _factor(number: mpz, divisor_of: Callable[[mpz], mpz]) -> tuple[Factors, Factors]:
    """The primes, and the composites for which `divisor_of` gives 1 and no proper divisor."""
    primes, rest = small_factors(number)
    unfactored: Factors = {}
    pending = [(rest, 1)] if rest > 1 else []
    while pending:
        number, count = pending.pop()
        budget.spend(2 + 4 * product_steps(number))
        root, degree = perfect_power(number)
        count *= degree
        if is_prime(root):
            primes[root] = primes.get(root, 0) + count
        elif (divisor := divisor_of(root)) == 1:
            unfactored[root] = unfactored.get(root, 0) + count
        else:
            pending += [(divisor, count), (root // divisor, count)]
    return primes, unfactored


def factor(number: mpz, steps: int) -> tuple[Factors, Factors]:
    """The primes of a positive number, and the factors that `steps` of rho could not split.

    Stored values rely on this split, so it depends on nothing but the arguments.
    """

    def divisor_of(composite: mpz) -> mpz:
        nonlocal steps
        weight = 1 + (1 + (composite.bit_length() / 200) ** 1.65 * 3) / 15
        divisor, used = _rho(composite, int(steps / weight))
        steps -= int(used * weight)
        return divisor

    return _factor(number, divisor_of)


def prime_factors(number: mpz) -> Mapping[mpz, int]:
    """The primes of a positive number and their multiplicities, within `max_factoring`.

    >>> from gmpy2 import mpz
    >>> sorted(prime_factors(mpz(4 * 1000000000039 * 7000000000009)).items())
    [(mpz(2), 2), (mpz(1000000000039), 1), (mpz(7000000000009), 1)]
    """
    primes, rest = small_factors(number)
    if rest.bit_length() > _CACHED_BITS:  # too long for the other methods to be cheap
        rest = _sifted(rest, primes)
    if rest > 1:
        large = _cached_large_primes if rest.bit_length() <= _CACHED_BITS else _large_primes
        primes.update(large(rest, current().max_factoring))
    return primes


def _medium_part(number: mpz) -> mpz:
    budget.spend(_MEDIUM_BOUND / 50 + number.bit_length() / 8)
    return gmpy2.gcd(number, gmpy2.primorial(_MEDIUM_BOUND))


def _sifted(number: mpz, primes: Factors) -> mpz:
    """The number without its primes below a million, which go into `primes`."""
    smooth, prime = _medium_part(number), mpz(TRIAL_BOUND)
    while smooth > 1:
        budget.spend(4 + smooth.bit_length() / 20_000)
        prime = smooth if prime * prime > smooth else gmpy2.next_prime(prime)
        if gmpy2.is_divisible(smooth, prime):
            smooth //= prime
            number, primes[prime] = _without(number, prime)
    return number


def _large_primes(number: mpz, effort: int) -> Factors:
    steps = _WORK_PER_EFFORT * effort
    is_effort_scarcer = steps <= budget.left()
    try:
        return budget.attempt(steps, "factoring a modulus", _factor, number, _divisor)[0]
    except TooLargeError:
        if not is_effort_scarcer:
            raise
    what = f"the effort to factor a modulus of {number.bit_length()} bits"
    raise exceeded("max_factoring", what, "work modulo its factors")


_cached_large_primes = functools.lru_cache(maxsize=1024)(_large_primes)


def expect_divisors(*parts: mpz) -> None:
    """Note the parts of a period, which is the next modulus and is harder to split than they."""
    known = tuple(_expected)
    _expected.extend([p for p in parts if 32 < p.bit_length() <= _CACHED_BITS and p not in known])


def _divisor(composite: mpz) -> mpz:
    """A proper divisor. Only the budget ends the search."""
    for expected in tuple(_expected):
        if 1 < (divisor := gmpy2.gcd(composite, expected)) < composite:
            return divisor
    divisor = _rho(composite, _RHO_STEPS)[0]
    curves = itertools.count()
    while not 1 < divisor < composite:
        curve = next(curves)
        # The best bounds for primes of about 11, 15 and 20 digits, and how many curves they need.
        bound = 600 if curve < 12 else 2000 if curve < 80 else 11000
        budget.spend(elliptic.curve_steps(composite, bound))
        divisor = elliptic.divisor_on_curve(composite, 6 + curve, bound)
    return divisor


def perfect_power(number: mpz) -> tuple[mpz, int]:
    """The least root of a number above 1, and its degree."""
    degree, prime = 1, 2
    while gmpy2.is_power(number):
        root, exact = gmpy2.iroot(number, prime)
        while not exact:
            budget.spend(product_steps(number))
            prime = int(gmpy2.next_prime(prime))
            root, exact = gmpy2.iroot(number, prime)
        number, degree = root, degree * prime
    return number, degree


def _rho(composite: mpz, steps: int) -> tuple[mpz, int]:
    """Pollard's rho in Brent's form: a proper divisor or 1, and the steps it took."""
    used, increment, batch = 0, 0, 64
    batch_steps = 2 * batch * product_steps(composite)
    while used < steps:
        increment += 1
        runner, lap, divisor = mpz(2), batch, mpz(1)
        marker, next_mark = runner, used + lap
        while divisor == 1 and used < steps:
            budget.spend(batch_steps)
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
