"""The referee that works modulo a few primes, from the expression alone.

A first pass turns each node into a formula, with proofs that it is defined, of whether it is an
integer, and of bounds on it. A second reduces the formulas, asking of each part whichever modulus
the whole needs: Carmichael's function of it for an exponent, a multiple for a dividend, and a
period of the Fibonacci numbers for their index.
"""

from __future__ import annotations

from collections.abc import Generator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import gmpy2
from gmpy2 import mpq, mpz

from ..text.syntax.nodes import Node
from . import moduli, ranges
from .moduli import power_work
from .ranges import Range
from .referee import NO_NAMES, Definitions, OutOfReach, Referee
from .rules import Exponential

# Each is 2q + 1 for a prime q, so that no base but 1 and -1 has a short period.
PRIMES = (1_000_000_007, 2_147_483_579, 4_294_967_087)

# Work is in rough microseconds, and each of the two passes has this much.
_WORK = 500_000
_WORK_PER_NODE = 3
_WORK_PER_FORMULA = 10
_WORK_PER_RESIDUE = 4

# Values and moduli up to this size are written out. Carmichael's function takes such a modulus
# to 1 in fewer than _ENDLESS steps, so towers taller than that all have the same residues.
_ORDINARY_BITS = 1 << 14
_ENDLESS = 2 * _ORDINARY_BITS
_GIANT_HEIGHT = 6  # from here on, a tower exceeds every finite bound in `ranges`
_LARGEST_FACTORIAL = 1500  # whose value is about that long
_DEEPEST_PRODUCT = 50
_LARGEST_BINOMIAL = 1 << 21  # an upper index up to which GMP takes a tenth of a second


class Opinion(dict[int, int]):
    """Residues modulo those `PRIMES` that divide no denominator.

    Where a part is 0 modulo all of them, as a large factorial is, they can refute a value but are
    no evidence for it.
    """

    is_evidence = True


def residues(root: Node, definitions: Definitions = NO_NAMES) -> dict[Node, Opinion]:
    """The opinion on each node within reach."""
    referee = _Residues(definitions)
    formulas = referee.evaluate(root)
    referee.work = _WORK
    opinions: dict[Node, Opinion] = {}
    for node, formula in reversed(formulas.items()):  # the whole matters most, if work runs out
        if referee.work < _WORK_PER_RESIDUE:
            break
        found = Opinion()
        for prime in PRIMES:
            with suppress(OutOfReach):
                found[prime] = int(referee.residue(formula, mpz(prime)))
        if found:
            opinions[node], found.is_evidence = found, not referee.has_vanished(formula)
    return dict(reversed(opinions.items()))


@dataclass(eq=False, repr=False, slots=True)
class _Formula:
    """A rational number. `integer` is true only with a proof."""

    op: str
    parts: tuple[_Formula, ...]
    bounds: Range
    integer: bool
    constant: Any = None  # a "known" value, a "tower"'s levels under its top, a "factorial"'s step

    @property
    def ordinary(self) -> bool:
        return self.op == "known" and _bits(self.constant) <= _ORDINARY_BITS


_Question = tuple[_Formula, mpz]


def _bits(x: mpq) -> int:
    return int(max(x.numerator.bit_length(), x.denominator.bit_length()))


def _ordinary_integer(x: _Formula) -> mpz:
    if not (x.ordinary and x.integer):
        raise OutOfReach
    return x.constant.numerator


def _legendre(n: mpz, prime: mpz) -> mpz:
    found = mpz(0)
    while n := n // prime:
        found += n
    return found


def _inverse(residue: mpz, modulus: mpz) -> mpz:
    if gmpy2.gcd(residue, modulus) != 1:
        raise OutOfReach
    return gmpy2.invert(residue, modulus)


class _Residues(Referee[_Formula]):
    def __init__(self, definitions: Definitions) -> None:
        super().__init__(_WORK, _WORK_PER_NODE, definitions)
        self.vanishing: set[_Formula] = set()  # products that a residue has found to be 0
        self.answers: dict[_Question, mpz] = {}
        self.periods: dict[mpz, mpz] = {}

    # The first pass

    def known(self, value: Any) -> _Formula:
        value = mpq(value)
        integer = value.denominator == 1
        self.spend(_WORK_PER_NODE + _bits(value) // (1000 if integer else 40))
        return _Formula("known", (), ranges.around(value), integer, value)

    def number(self, natural: Any) -> _Formula:
        return self.known(natural)

    def formula(self, op: str, bounds: Range, *parts: _Formula) -> _Formula:
        self.spend(_WORK_PER_FORMULA)
        return _Formula(op, parts, bounds, all(part.integer for part in parts))

    def capped(self, x: _Formula, cap: int) -> int:
        if x.integer and x.bounds.low >= cap:
            return cap
        if _ordinary_integer(x) < 0:
            raise OutOfReach
        return int(x.constant)

    def neg(self, x: _Formula) -> _Formula:
        if x.ordinary:
            return self.known(-x.constant)
        return self.mul(x, self.known(-1))

    def abs(self, x: _Formula) -> _Formula:
        if x.bounds.low >= 0:
            return x
        if x.bounds.high <= 0:
            return self.neg(x)
        raise OutOfReach

    def add(self, x: _Formula, y: _Formula) -> _Formula:
        if x.ordinary and y.ordinary:
            return self.known(x.constant + y.constant)
        return self.formula("add", ranges.total(x.bounds, y.bounds), x, y)

    def mul(self, x: _Formula, y: _Formula) -> _Formula:
        if x.ordinary and y.ordinary:
            return self.known(x.constant * y.constant)
        if x.ordinary:
            x, y = y, x
        if y.ordinary and not y.integer:  # as a division, it may prove to be exact
            top, bottom = self.known(y.constant.numerator), self.known(y.constant.denominator)
            return self.div(self.mul(x, top), bottom)
        return self.formula("mul", ranges.product(x.bounds, y.bounds), x, y)

    def div(self, x: _Formula, y: _Formula) -> _Formula:
        if not (y.bounds.sign or self.residue(y, mpz(PRIMES[0]))):
            raise OutOfReach  # it may be zero
        if x.ordinary and y.ordinary:
            return self.known(x.constant / y.constant)
        bounds = ranges.product(x.bounds, ranges.reciprocal(y.bounds))
        quotient = self.formula("div", bounds, x, y)
        quotient.integer = False
        with suppress(OutOfReach):
            quotient.integer = self.mod(x, y).constant == 0
        return quotient

    def mod(self, x: _Formula, y: _Formula) -> _Formula:
        if not y.bounds.sign:
            raise OutOfReach
        if x.ordinary and y.ordinary:
            return self.known(x.constant % y.constant)
        modulus = _ordinary_integer(y)
        if not x.integer:
            raise OutOfReach
        return self.known(self.residue(x, abs(modulus)) % modulus)

    def floordiv(self, x: _Formula, y: _Formula) -> _Formula:
        return self.div(self.sub(x, self.mod(x, y)), y)

    def floor(self, x: _Formula) -> _Formula:
        if x.integer:
            return x
        return self.floordiv(*x.parts) if x.op == "div" else super().floor(x)

    def ceiling(self, x: _Formula) -> _Formula:
        if x.op == "div":
            return self.neg(self.floordiv(self.neg(x.parts[0]), x.parts[1]))
        return super().ceiling(x)

    def pow(self, base: _Formula, exponent: _Formula) -> _Formula:
        if not exponent.integer:
            raise OutOfReach
        if exponent.bounds.sign < 0:
            return self.div(self.known(1), self.pow(base, self.neg(exponent)))
        if exponent.bounds.low < 0:
            raise OutOfReach
        if exponent.ordinary and exponent.constant == 0:
            return self.known(1)
        if base.bounds.sign < 0:
            magnitude = self.pow(self.neg(base), exponent)
            return self.neg(magnitude) if self.residue(exponent, mpz(2)) else magnitude
        if base.ordinary and base.constant in (0, 1):
            if not exponent.bounds.sign:
                raise OutOfReach
            return base
        if base.ordinary and exponent.ordinary:
            count = exponent.constant.numerator
            if (_bits(base.constant) - 1) * count <= _ORDINARY_BITS:
                return self.known(base.constant**count)
        return self.formula("pow", ranges.power(base.bounds, exponent.bounds), base, exponent)

    def proper_tower(self, height: _Formula, base: _Formula) -> _Formula:
        levels = self.capped(height, _ENDLESS)
        top = super().proper_tower(self.known(min(levels, _GIANT_HEIGHT)), base)
        if levels <= _GIANT_HEIGHT:
            return top
        bounds = Range(top.bounds.low, ranges.UNKNOWN.high)
        return _Formula("tower", (base, top), bounds, True, levels - _GIANT_HEIGHT)

    def very_tall_tower(self, base: _Formula) -> _Formula:
        return self.proper_tower(self.known(_ENDLESS), base)

    def is_vast(self, x: _Formula) -> bool:
        return x.integer and x.bounds.low > ranges.VAST

    def leap(self, rule: Exponential, x: _Formula, count: _Formula) -> _Formula:
        found = _Formula(
            "iterate", (x, count), Range(x.bounds.low, ranges.UNKNOWN.high), True, rule
        )
        self.orbit_residue(found, mpz(1))  # which shows that every value is an integer
        return found

    def orbit_residue(self, x: _Formula, modulus: mpz) -> mpz:
        """Widen the modulus until a remainder by it decides the next, and wait for their cycle."""
        (a, b, c, d, e), (start, count) = x.constant, x.parts
        below, inside = (
            gmpy2.lcm(a.denominator, e.denominator),
            gmpy2.lcm(c.denominator, d.denominator),
        )
        wide, base = modulus, b.numerator
        for _ in range(2 * (modulus * below * inside).bit_length() + 8):
            units = wide * below // gmpy2.gcd(wide * below, base ** (wide * below).bit_length())
            if not wide % (needed := inside * self.period(units)):
                break
            wide = gmpy2.lcm(wide, needed)
        else:
            raise OutOfReach
        steps = self.capped(count, 1 << 64)
        orbit = {self.residue(start, wide): 0}
        value = next(iter(orbit))
        while len(orbit) <= steps:
            self.spend(_WORK_PER_RESIDUE)
            if (exponent := c * value + d).denominator > 1:
                raise OutOfReach
            power = self.large_power(base, exponent.numerator % needed, wide * below)
            if (image := a * power + e).denominator > 1:
                raise OutOfReach
            if (value := image.numerator % wide) in orbit:
                cycle = list(orbit)[orbit[value] :]
                turns = self.residue(count, mpz(len(cycle))) - orbit[value]
                return cycle[turns % len(cycle)] % modulus
            orbit[value] = len(orbit)
        return value % modulus

    def gcd(self, x: _Formula, y: _Formula) -> _Formula:
        if not y.ordinary:
            x, y = y, x
        divisor = _ordinary_integer(y)
        if divisor == 0 and x.integer:
            return self.abs(x)
        return self.known(gmpy2.gcd(_ordinary_integer(self.mod(x, y)), divisor))

    def lcm(self, x: _Formula, y: _Formula) -> _Formula:
        return self.div(self.abs(self.mul(x, y)), self.gcd(x, y))

    def isqrt(self, x: _Formula) -> _Formula:
        self.capped(x, 0)
        return self.known(gmpy2.isqrt(_ordinary_integer(x)))

    def factorial(self, n: _Formula) -> _Formula:
        return self.multifactorial(n, 1)

    def factorial2(self, n: _Formula) -> _Formula:
        return self.multifactorial(n, 2)

    def multifactorial(self, n: _Formula, step: int) -> _Formula:
        if (small := self.capped(n, _LARGEST_FACTORIAL)) < _LARGEST_FACTORIAL:
            self.spend(small // 10)
            return self.known(gmpy2.multi_fac(small, step))
        result = self.formula("factorial", ranges.exponential(n.bounds), n)
        result.constant = step
        return result

    def fibonacci(self, n: _Formula) -> _Formula:
        if (small := self.capped(n, _ORDINARY_BITS)) < _ORDINARY_BITS:
            return self.known(gmpy2.fib(small))
        return self.formula("fibonacci", ranges.exponential(n.bounds), n)

    def lucas(self, n: _Formula) -> _Formula:
        if (small := self.capped(n, _ORDINARY_BITS)) < _ORDINARY_BITS:
            return self.known(gmpy2.lucas(small))
        return self.formula("lucas", ranges.exponential(n.bounds), n)

    def linrec(self, *arguments: _Formula) -> _Formula:
        numbers, n = [*map(_ordinary_integer, arguments[:-1])], arguments[-1]
        self.capped(n, 0)
        bounds = ranges.UNKNOWN
        if (
            min(numbers) >= 0
            and min(numbers[0], numbers[len(numbers) // 2 - 1], numbers[-1]) > 0
            and len(numbers) > 2
        ):
            # Then it never falls, and at least doubles within each d steps.
            steps = ranges.product(n.bounds, ranges.around(mpq(1, len(numbers))))
            bounds = ranges.exponential(steps) if n.bounds.low > 2 * len(numbers) else bounds
        return _Formula("linrec", (n,), bounds, True, numbers)

    def binomial(self, n: _Formula, k: _Formula) -> _Formula:
        self.capped(n, 0)
        self.capped(k, 0)
        if n.ordinary and k.ordinary:
            top = _ordinary_integer(n)
            count = min(_ordinary_integer(k), top - _ordinary_integer(k))
            if count < 0:
                return self.known(0)
            if top <= _LARGEST_BINOMIAL:
                self.spend(min(top, count * top.bit_length()) // 16)
                return self.known(gmpy2.comb(top, count))
            k = self.known(count)
            if count >= _LARGEST_FACTORIAL:  # it is at least 2**count
                return self.formula("binomial", ranges.exponential(k.bounds), n, k)
        if (count := self.capped(k, _LARGEST_FACTORIAL)) == _LARGEST_FACTORIAL:
            raise OutOfReach
        falling = self.known(1)
        for step in range(count):
            falling = self.mul(falling, self.plus(n, -step))
        return self.div(falling, self.factorial(k))

    def valuation(self, x: _Formula, y: _Formula) -> _Formula:
        base = _ordinary_integer(y)
        if base < 2 or not x.integer:
            raise OutOfReach
        primes = list(moduli.prime_powers(base, self.spend))
        counts = [self.floordiv(self.exponent_of(x, p), self.known(k)) for p, k in primes]
        return counts[0] if len(counts) == 1 else self.known(min(map(_ordinary_integer, counts)))

    def exponent_of(self, x: _Formula, prime: mpz, depth: int = _DEEPEST_PRODUCT) -> _Formula:
        """In a product the exponents add up, and in a factorial they are Legendre's sum.

        Anything else shows its own by a remainder modulo a power of the prime, unless that is 0.
        """
        if x.op in ("mul", "div", "pow") and depth:
            first = self.exponent_of(x.parts[0], prime, depth - 1)
            if x.op == "pow":
                return self.mul(first, x.parts[1])
            second = self.exponent_of(x.parts[1], prime, depth - 1)
            return self.add(first, second) if x.op == "mul" else self.sub(first, second)
        if x.op == "binomial" or (x.op == "factorial" and x.constant == 1):
            n, *others = map(_ordinary_integer, x.parts)
            below = [part for k in others for part in (k, n - k)]
            self.spend(n.bit_length() ** 2 // 500)
            return self.known(_legendre(n, prime) - sum(_legendre(k, prime) for k in below))
        modulus = self.known(prime ** (_ORDINARY_BITS // 16 // prime.bit_length() + 1))
        if not (rest := _ordinary_integer(x if x.ordinary else self.mod(x, modulus))):
            raise OutOfReach
        return self.known(gmpy2.remove(rest, prime)[1])

    # The second pass

    def residue(self, formula: _Formula, modulus: mpz) -> mpz:
        """Runs `reduce` on an explicit stack, and remembers each answer."""
        stack: list[tuple[_Question, Generator[_Question, mpz, mpz]]] = []
        question: _Question | None = (formula, modulus)
        answer = None
        while True:
            if question is not None:
                self.spend(_WORK_PER_RESIDUE)
                answer = self.answers.get(question)
                if answer is None:
                    stack.append((question, self.reduce(*question)))
            if not stack:
                return answer
            try:
                question = stack[-1][1].send(answer)
            except StopIteration as finished:
                asked = stack.pop()[0]
                answer = self.answers[asked] = finished.value
                if not answer and asked[0].op in ("factorial", "binomial") and asked[1] >> 24:
                    self.vanishing.add(asked[0])
                question = None

    def has_vanished(self, formula: _Formula) -> bool:
        waiting, seen = [formula], {formula}
        while waiting and self.vanishing:
            new = set(waiting.pop().parts) - seen
            waiting += new
            seen |= new
        return bool(seen & self.vanishing)

    def reduce(self, x: _Formula, modulus: mpz) -> Generator[_Question, mpz, mpz]:
        """The residue of `x`. Here `yield part, m` asks for that of a part."""
        if modulus == 1:
            return mpz(0)
        if modulus.bit_length() > _ORDINARY_BITS:
            raise OutOfReach
        self.spend(power_work(1, modulus.bit_length()))
        if x.op == "known":
            self.spend(_bits(x.constant) * (3 + modulus.bit_length() // 64) // 30_000)
            top = x.constant.numerator % modulus
            return top if x.integer else top * _inverse(x.constant.denominator, modulus) % modulus
        if x.op == "iterate":
            return self.orbit_residue(x, modulus)
        if x.op == "factorial":
            return (yield from self.reduce_factorial(x.parts[0], x.constant, modulus))
        if x.op == "linrec":
            d = len(x.constant) // 2
            if x.parts[0].ordinary:
                index = _ordinary_integer(x.parts[0])
            else:
                period = moduli.recurrence_period(d, modulus, self.spend)
                if x.parts[0].bounds.low < (skipped := d * modulus.bit_length()):
                    raise OutOfReach
                index = (yield x.parts[0], period) + period * skipped
            return moduli.recurrence_term(
                x.constant[:d], x.constant[d:], index, modulus, self.spend
            )
        if x.op in ("fibonacci", "lucas"):
            if x.parts[0].ordinary:
                index = _ordinary_integer(x.parts[0])
            else:
                index = yield x.parts[0], moduli.fibonacci_period(modulus, self.spend)
            before, value = moduli.fibonacci_pair(index, modulus, self.spend)
            return (value if x.op == "fibonacci" else 2 * before + value) % modulus
        left, right = x.parts
        if x.op == "binomial":
            if list(moduli.prime_powers(modulus, self.spend)) != [(modulus, 1)]:
                raise OutOfReach
            n, k = map(_ordinary_integer, x.parts)
            return moduli.binomial_by_digits(n, k, modulus, self.spend)
        if x.op == "add":
            return ((yield left, modulus) + (yield right, modulus)) % modulus
        if x.op == "mul":
            return (yield left, modulus) * (yield right, modulus) % modulus
        if x.op == "div" and x.integer:
            divisor = right.constant.numerator
            return (yield left, modulus * abs(divisor)) // divisor % modulus
        if x.op == "div":
            return (yield left, modulus) * _inverse((yield right, modulus), modulus) % modulus
        if x.op == "tower":
            return (yield from self.reduce_tower(x, modulus))
        base = yield left, modulus
        if right.op == "known":
            return self.powmod(base, right.constant.numerator, modulus)
        if right.bounds.low < modulus.bit_length() and gmpy2.gcd(base, modulus) != 1:
            raise OutOfReach
        return self.large_power(base, (yield right, self.period(modulus)), modulus)

    def reduce_factorial(
        self, n: _Formula, step: int, modulus: mpz
    ) -> Generator[_Question, mpz, mpz]:
        # Any p successive factors hold a multiple of the prime p, unless p is 2 and all are odd.
        if step == 1 or modulus % 2 or not (yield n, mpz(2)):
            with suppress(OutOfReach):
                if n.bounds.low >= step * modulus or all(
                    n.bounds.low >= step * prime * count
                    for prime, count in moduli.prime_powers(modulus, self.spend)
                ):
                    return mpz(0)
        top = _ordinary_integer(n)
        return moduli.falling_product(top, -(-top // step), step, modulus, self.spend)

    def reduce_tower(self, x: _Formula, modulus: mpz) -> Generator[_Question, mpz, mpz]:
        base, top = x.parts
        chain = [modulus]
        while len(chain) <= x.constant and chain[-1] > 1:
            chain.append(self.period(chain[-1]))
        result = yield top, chain.pop()
        for each in reversed(chain):
            result = self.large_power((yield base, each), result, each)
        return result

    def large_power(self, base: mpz, reduced_exponent: mpz, modulus: mpz) -> mpz:
        """Powers repeat once the exponent has used up every prime shared with the modulus."""
        period = self.period(modulus)
        exponent = reduced_exponent + period * (modulus.bit_length() // period + 1)
        return self.powmod(base, exponent, modulus)

    def powmod(self, base: mpz, exponent: mpz, modulus: mpz) -> mpz:
        self.spend(power_work(exponent.bit_length(), modulus.bit_length()))
        return gmpy2.powmod(base, exponent, modulus)

    def period(self, modulus: mpz) -> mpz:
        if modulus not in self.periods:
            self.periods[modulus] = moduli.carmichael(modulus, self.spend)
        return self.periods[modulus]
