"""Expected results, by ordinary modular arithmetic that shares nothing with the package."""

from collections.abc import Callable
from typing import NamedTuple

from gmpy2 import powmod
from sympy import reduced_totient

WRITTEN_EXPONENT = 10**5  # a longer power is never built; it outgrows every modulus's length


def power_mod(base, exponent, period, modulus):
    """A power whose exponent is huge, and known modulo a period of the powers."""
    return int(powmod(base, exponent % period + period * modulus.bit_length(), modulus))


def tall_tower_mod(base, modulus):
    """The remainder that all towers on this base share, once they are tall enough."""
    if modulus == 1:
        return 0
    period = int(reduced_totient(modulus))
    return power_mod(base, tall_tower_mod(base, period), period, modulus)


def fibonacci_mod(index, modulus):
    low, high = 0, 1
    for digit in bin(index)[2:]:
        low, high = low * (2 * high - low) % modulus, (low * low + high * high) % modulus
        if digit == "1":
            low, high = high, (low + high) % modulus
    return low


class Recurrence(NamedTuple):
    """``k*q + r -> (factor * base**(q + lift) + addend(r)) / denominator``."""

    start: int
    k: int
    factor: int
    base: int
    addend: Callable[[int], int]
    denominator: int
    lift: int = 0

    def remainders(self, levels, modulus):
        """The r of each level, and the last value modulo the modulus."""
        # From the top down: the modulus that each value is needed to, and the period of its power.
        needs = []
        for _ in range(levels):
            period = int(reduced_totient(modulus * self.denominator))
            needs.append((modulus, period))
            modulus = period * self.k
        value, is_whole, found = self.start, True, []
        for modulus, period in reversed(needs):
            quotient, remainder = divmod(value, self.k)
            found.append(remainder)
            is_whole = is_whole and quotient < WRITTEN_EXPONENT
            exponent, wider = quotient + self.lift, modulus * self.denominator
            if is_whole:
                raised = self.base**exponent
            else:
                raised = power_mod(self.base, exponent, period, wider)
            value, rest = divmod(self.factor * raised + self.addend(remainder), self.denominator)
            assert not rest
        return found, value % modulus
