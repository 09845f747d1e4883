"""Long products: in pairs, and of n consecutive integers modulo a number in about sqrt(n) steps."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from typing import TypeVar

import gmpy2
from gmpy2 import mpz

from .. import budget
from .costs import product_steps

Item = TypeVar("Item")

_PLAIN_COUNT = 10_000  # below this, multiplying the factors one by one is quicker
_BATCH = 16  # factors that are multiplied between two reductions


def in_pairs(combine: Callable[[Item, Item], Item], items: list[Item]) -> Item:
    """Reduce a list that is not empty pairwise, so that no item is copied over log(n) times.

    >>> in_pairs("({} {})".format, list("abcde"))
    '(((a b) (c d)) e)'
    """
    while len(items) > 1:
        items = [*map(combine, items[::2], items[1::2]), *items[len(items) & ~1 :]]
    return items[0]


def rising_steps(count: int | mpz, modulus: mpz) -> float:
    """The cost of `rising_product`, if the modulus has no small prime."""
    if count <= _PLAIN_COUNT:
        return _plain_steps(count, modulus)
    per_value = product_steps(modulus) + int(modulus.bit_length()) / 500
    return 22 * math.sqrt(min(count, 2**200)) * per_value


def _plain_steps(count: int | mpz, modulus: mpz) -> float:
    return 1 + float(min(count, 2**200)) * (0.1 + int(modulus.bit_length()) / 15_000)


def rising_product(start: mpz, count: int | mpz, modulus: mpz) -> mpz:
    """``(start + 1) * ... * (start + count) % modulus``.

    >>> from gmpy2 import mpz
    >>> rising_product(mpz(0), 10**6, mpz(10**9 + 7))
    mpz(641102369)
    """
    found, done = mpz(1), 0
    if count > _PLAIN_COUNT:
        budget.spend(rising_steps(count, modulus))
        width = 1 << (count.bit_length() - 1) // 2
        blocks = _block_products(start, width, int(count) // width, modulus)
        for block in blocks:
            found = found * block % modulus
        done = width * len(blocks)
    budget.spend(_plain_steps(count - done, modulus) * (1 + start.bit_length() / 64))
    factors = range(start + done + 1, start + count + 1)
    for at in range(0, len(factors), _BATCH):
        found = found * math.prod(factors[at : at + _BATCH]) % modulus
    return found % modulus


def _block_products(start: mpz, width: int, count: int, modulus: mpz) -> list[mpz]:
    """The products of `count` successive blocks; or none, if the modulus has a small prime.

    This is the method of Bostan, Gaudry and Schost. The product of the x-th block of d factors is
    a polynomial in x of degree d, so d + 1 values give the rest, and two blocks make one of 2*d.
    `width` is a power of two, at most `count`.
    """

    def running_products(first: mpz, factors: range) -> list[mpz]:
        return [*itertools.accumulate(factors, lambda a, b: a * b % modulus, initial=first)]

    last = max(count, 2 * width + 2)
    factorials = running_products(mpz(1), range(1, last + 1))
    if gmpy2.gcd(factorials[last], modulus) > 1:
        return []
    inverses = running_products(gmpy2.invert(factorials[last], modulus), range(last, 0, -1))[::-1]
    reciprocals = [
        mpz(0),
        *(a * b % modulus for a, b in zip(factorials, inverses[1:], strict=False)),
    ]
    slot = 2 * modulus.bit_length() + last.bit_length()

    def extended(values: list[mpz], length: int) -> list[mpz]:
        """By Lagrange's formula, whose sums are one product of long integers."""
        d = len(values) - 1
        weights = [
            (-value if (d - i) & 1 else value) * inverses[i] * inverses[d - i] % modulus
            for i, value in enumerate(values)
        ]
        product = gmpy2.pack(weights, slot) * gmpy2.pack(reciprocals[:length], slot)
        sums = gmpy2.unpack(product.bit_set(slot * (length + d + 1)), slot)
        more = (sums[x] * factorials[x] * inverses[x - d - 1] for x in range(d + 1, length))
        return values + [value % modulus for value in more]

    values = [(start + 1) % modulus, (start + 2) % modulus]
    while len(values) <= width:
        values = extended(values, 4 * len(values) - 2)
        values = [a * b % modulus for a, b in zip(values[::2], values[1::2], strict=True)]
    return extended(values, count)[:count]
