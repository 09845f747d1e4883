"""The referee that writes every value out. It judges size and cost before each call into GMP."""

from __future__ import annotations

import math
from typing import Any

import gmpy2
from gmpy2 import mpq, mpz

from ..limits import current
from ..text.syntax.nodes import Node
from .referee import NO_NAMES, Definitions, OutOfReach, Referee

# Work is in rough nanoseconds. Each bit of a result costs some, which bounds memory too.
_WORK = 1_200_000_000
_WORK_PER_STEP = 5000


def values(root: Node, definitions: Definitions = NO_NAMES) -> dict[Node, mpq]:
    """The value of each node that is rational, within `max_bits`, and quick to compute."""
    return _WrittenOut(_WORK, _WORK_PER_STEP, definitions).evaluate(root)


def repeated(name: str, *operands: mpq) -> mpq:
    """One operation of the referee's, or `OutOfReach`."""
    return _WrittenOut(_WORK, _WORK_PER_STEP, NO_NAMES).call(name, *operands)


def _bits(x: mpq) -> tuple[int, int]:
    return x.numerator.bit_length(), x.denominator.bit_length()


def _product_work(a: int, b: int) -> int:
    """The work to multiply numbers of `a` and `b` bits."""
    return (a + b) * min(a, b, 7000) // 1000


def _gcd_work(a: int, b: int) -> int:
    return 3 * _product_work(a, b) + 200 * min(a, b)


def _integer(x: mpq) -> mpz:
    if x.denominator != 1:
        raise OutOfReach
    return x.numerator


class _WrittenOut(Referee[mpq]):
    def afford(self, bits: int, work: int = 0) -> None:
        """Allow a result of at most `bits` bits."""
        if bits > current().max_bits:
            raise OutOfReach
        self.spend(_WORK_PER_STEP + int(bits) // 2 + int(work))

    def number(self, natural: Any) -> mpq:
        self.afford(natural.bit_length())
        return mpq(natural)

    def capped(self, x: mpq, cap: int) -> int:
        if x < 0:
            raise OutOfReach
        return int(min(_integer(x), cap))

    def neg(self, x: mpq) -> mpq:
        self.afford(max(_bits(x)))
        return -x

    def abs(self, x: mpq) -> mpq:
        return self.neg(x) if x < 0 else x

    def add(self, x: mpq, y: mpq) -> mpq:
        (a, b), (c, d) = _bits(x), _bits(y)
        bits = max(a + d, c + b, b + d)
        self.afford(bits, _product_work(a, d) + _product_work(c, b) + _gcd_work(bits, min(b, d)))
        return x + y

    def mul(self, x: mpq, y: mpq) -> mpq:
        self.afford_product(*_bits(x), *_bits(y))
        return x * y

    def div(self, x: mpq, y: mpq) -> mpq:
        if y == 0:
            raise OutOfReach
        self.afford_product(*_bits(x), *reversed(_bits(y)))
        return x / y

    def afford_product(self, a: int, b: int, c: int, d: int) -> None:
        work = _product_work(a, c) + _product_work(b, d) + _gcd_work(a, d) + _gcd_work(c, b)
        self.afford(max(a + c, b + d), work)

    def floordiv(self, x: mpq, y: mpq) -> mpq:
        if y == 0:
            raise OutOfReach
        (a, b), (c, d) = _bits(x), _bits(y)
        dividing = 3 * _product_work(max(a + d - b - c, 1), b + c)
        self.afford(max(a + d, b + c), _product_work(a, d) + _product_work(b, c) + dividing)
        return mpq(x.numerator * y.denominator // (x.denominator * y.numerator))

    def pow(self, base: mpq, exponent: mpq) -> mpq:
        if exponent.denominator != 1:
            base = self.exact_root(base, exponent.denominator)
        count = exponent.numerator
        if count < 0:
            base, count = self.div(mpq(1), base), -count
        if base in (-1, 0, 1):
            self.afford(1, count.bit_length())
            return base ** (2 - count % 2) if count else mpq(1)
        if count > current().max_bits:
            raise OutOfReach
        count = int(count)
        numerator = self.integer_power(base.numerator, count)
        if base.denominator == 1:
            return mpq(numerator)
        denominator = self.integer_power(base.denominator, count)
        self.afford(1, _gcd_work(numerator.bit_length(), denominator.bit_length()))
        return mpq(numerator, denominator)

    def integer_power(self, base: mpz, count: int) -> mpz:
        twos = base.bit_scan1()
        odd = base >> twos
        odd_bits = 1 if abs(odd) == 1 else odd.bit_length() * count
        self.afford(odd_bits + twos * count, _product_work(odd_bits // 2, odd_bits // 2))
        return odd**count << twos * count

    def exact_root(self, x: mpq, degree: mpz) -> mpq:
        bits = max(_bits(x))
        if x < 0 or degree > bits + 1:
            raise OutOfReach
        self.afford(bits, 4 * _product_work(bits, bits) + _gcd_work(*_bits(x)))
        (top, top_exact), (bottom, bottom_exact) = (
            gmpy2.iroot(part, int(degree)) for part in (x.numerator, x.denominator)
        )
        if not (top_exact and bottom_exact):
            raise OutOfReach
        return mpq(top, bottom)

    def sqrt(self, x: mpq) -> mpq:
        return self.exact_root(x, mpz(2))

    def isqrt(self, x: mpq) -> mpq:
        self.capped(x, 0)
        bits = max(_bits(x))
        self.afford(bits, _product_work(bits, bits))
        return mpq(gmpy2.isqrt(x.numerator))

    def gcd(self, x: mpq, y: mpq) -> mpq:
        a, b = max(_bits(x)), max(_bits(y))
        self.afford(max(a, b), _gcd_work(a, b))
        return mpq(gmpy2.gcd(_integer(x), _integer(y)))

    def lcm(self, x: mpq, y: mpq) -> mpq:
        a, b = max(_bits(x)), max(_bits(y))
        self.afford(a + b, _gcd_work(a, b) + _product_work(a, b))
        return mpq(gmpy2.lcm(_integer(x), _integer(y)))

    def factorial(self, x: mpq) -> mpq:
        n = self.capped(x, current().max_bits + 1)
        bits = n * n.bit_length()
        self.afford(bits, _product_work(bits, bits))
        return mpq(gmpy2.fac(n))

    def factorial2(self, x: mpq) -> mpq:
        n = self.capped(x, current().max_bits + 1)
        bits = (n // 2 + 1) * n.bit_length()
        self.afford(bits, _product_work(bits, bits))
        return mpq(gmpy2.double_fac(n))

    def fibonacci(self, x: mpq) -> mpq:
        return mpq(gmpy2.fib(self.fibonacci_index(x)))

    def lucas(self, x: mpq) -> mpq:
        return mpq(gmpy2.lucas(self.fibonacci_index(x)))

    def fibonacci_index(self, x: mpq) -> int:
        n = self.capped(x, 2 * current().max_bits)
        bits = n * 7 // 10 + 2  # the golden ratio is below 2**0.7
        self.afford(bits, _product_work(bits, bits))
        return n

    def compare(self, x: mpq, y: mpq) -> mpq:
        self.afford_product(*_bits(x), *_bits(y))
        return mpq(gmpy2.cmp(x, y))

    def floor_log(self, x: mpq, base: mpq) -> mpq:
        if x == 0 or self.capped(base, 2) < 2:
            raise OutOfReach
        above, below = _bits(x)
        found = mpq(math.floor((above - below - 1) / math.log2(int(base.numerator))) - 1)
        while self.compare(self.pow(base, found + 1), self.abs(x)) <= 0:
            found += 1
        return found

    def significant(self, x: mpq, count: mpq, base: mpq) -> mpq:
        shift = count - 1 - self.floor_log(x, base) if x else count
        if shift > 0 and x.denominator == 1:  # a short integer gives the digits that it has
            return self.abs(x)
        return self.floordiv(self.abs(x), self.pow(base, -shift))

    def round(self, x: mpq) -> mpq:
        low = self.floor(x)
        twice = self.mul(mpq(2), self.sub(x, low))
        return low + ((twice, low.numerator % 2) > (1, 0))

    def valuation(self, x: mpq, y: mpq) -> mpq:
        if x == 0 or y < 2:
            raise OutOfReach
        bits = max(_bits(x))
        self.afford(bits, 8 * _product_work(bits, bits))
        above, below = (gmpy2.remove(part, _integer(y))[1] for part in x.as_integer_ratio())
        return mpq(above - below)

    def binomial(self, x: mpq, y: mpq) -> mpq:
        self.capped(x, 0)
        self.capped(y, 0)
        if y > x:
            return mpq(0)
        k = self.capped(min(y, self.sub(x, y)), current().max_bits + 1)
        if x < 16 * k:  # GMP multiplies prime powers together, and the result is below 2**x
            bits = int(x) + 1
            self.afford(bits, 4 * _product_work(bits, bits))
        else:  # it takes the factors a few at a time
            bits = k * max(_bits(x))
            self.afford(bits, 4 * _product_work(bits, bits) + k * bits // 1000)
        return mpq(gmpy2.comb(x.numerator, k))
