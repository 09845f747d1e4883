"""The work of busy-beaver analysis: SymPy numbers, any base, and ordinary operators."""

import gc
import itertools
import sys
from functools import partial

from sympy import S

from sympy_hbn import HBN, power, tower

from .references import Recurrence, power_mod, tall_tower_mod
from .timing import Growth, Trial, alone, forget

PRIME = 10**9 + 7
RECORD = 57885161

KROPITZ = Recurrence(5, 4, 1, 3, lambda r: 1 if r == 3 else -11, 2, lift=3)
FOURS = Recurrence(105, 3, 61, 4, lambda r: -13, 3)
SIXES = Recurrence(101, 5, 7, 6, lambda r: 5 * r - 2, 5)
SEVENS = Recurrence(90, 4, 5, 7, lambda r: 13, 6, lift=1)
TENS = Recurrence(200, 7, 4, 10, lambda r: 9 * r + 5, 9)


def kropitz():
    value, remainders = S(5), []
    while 0 not in remainders:
        quotient, remainder = divmod(value, 4)
        remainders.append(remainder)
        value = (power(3, quotient + 3) + (1 if remainder == 3 else -11)) / 2
    return remainders, value


def climb(rule, levels):
    """Each value goes into the next one's exponent, so a remainder depends on every level."""
    value, remainders = S(rule.start), []
    for _ in range(levels):
        remainder = value % rule.k
        remainders.append(remainder)
        exponent = (value - remainder) / rule.k
        raised = power(rule.base, exponent + rule.lift if rule.lift else exponent)
        value = (rule.factor * raised + rule.addend(int(remainder))) / rule.denominator
    return remainders, value


def follows(rule, levels, result):
    remainders, value = result
    return (remainders, value % PRIME) == rule.remainders(levels, PRIME)


def climbing(rule, levels):
    return Trial(partial(climb, rule, levels), is_right=partial(follows, rule, levels))


def levels_row(rule, levels, target=None):
    name = f"{levels:,} levels, base {rule.base} over {rule.denominator}"
    return alone(name, partial(climb, rule, levels), partial(follows, rule, levels), target)


def small_steps(value, modulus):
    remainders = []
    for step in range(300):
        value = (6 * value + 4 * step) / 2 + 7
        remainders.append(value % modulus)
    return remainders


def affine_row(name, base, modulus, target=None):
    """The modulus is a prime, so that Fermat's theorem gives the first remainder."""

    def run():
        return small_steps(power(base, power(base, power(base, 45))), modulus)

    def is_right(remainders):
        start = power_mod(base, pow(base, base**45, modulus - 1), modulus - 1, modulus)
        return remainders == small_steps(S(start), modulus)

    return alone(name, run, is_right, target)


def ordering(base):
    """Each value is over twice the last, since its power is and its factor is larger."""
    exponent = power(base, power(base, power(base, 45)))
    values = [(i + 2) * power(base, exponent + i) + i for i in range(100)]
    return [a < b for a, b in itertools.pairwise(values)]


def collatz():
    value = HBN(2) ** RECORD - 1
    for _ in range(1000):
        value, remainder = 3 * value + 2, 0
        while not remainder:
            value, remainder = divmod(value, 2)
    return value


def tower_remainders():
    return [tower(100, base) % 10**10 for base in range(3, 23)]


ROWS = [
    alone("Kropitz's halting computation", kropitz, partial(follows, KROPITZ, 16), 1300),
    levels_row(FOURS, 30, 4500),
    levels_row(FOURS, 100, 30_000),
    levels_row(FOURS, 300, 150_000),
    levels_row(FOURS, 1000),
    *[levels_row(rule, 100) for rule in (SIXES, SEVENS, TENS)],
    affine_row("affine steps, base 3 modulo 5", 3, 5, 6000),
    affine_row("affine steps, base 10 modulo 10007", 10, 10007),
    alone("ordering, base 3", partial(ordering, 3), all, 8000),
    alone("ordering, base 10", partial(ordering, 10), all),
    # A step takes m * 2**n - 1 to 3*m * 2**(n - 1) - 1.
    alone(
        "Collatz, with operators",
        collatz,
        lambda value: int(value) == (3**1000 << RECORD - 1000) - 1,
        11_000,
    ),
    alone(
        "20 towers of height 100, modulo 10^10",
        tower_remainders,
        lambda found: found == [tall_tower_mod(base, 10**10) for base in range(3, 23)],
        15_000,
    ),
]

# The moduli grow with the depth, so no fixed ratio is right for this one.
GROWTH = [Growth("levels, base 4 over 3", (100, 1000), partial(climbing, FOURS), None)]


def blocks_held(counts):
    """The blocks of Python's allocator that a loop over fresh giants holds, after each count."""
    forget()
    exponent, held, before = power(3, power(3, 45)), [], sys.getallocatedblocks()
    for step in range(1, max(counts) + 1):
        value = (5 * power(3, exponent + step) + 2 * step + 1) / 2
        assert value % (step + 1) >= 0 and value > exponent
        if step in counts:
            gc.collect()
            held.append(sys.getallocatedblocks() - before)
    return held
