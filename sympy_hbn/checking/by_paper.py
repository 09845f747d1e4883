"""The referee that uses the paper's trees and algorithms, with a sign kept beside each tree."""

from __future__ import annotations

from typing import Any

from .. import paper
from ..paper import Term, e
from ..paper.guards import capped_value, digits_exceed
from ..text.syntax.nodes import Node
from .referee import NO_NAMES, Definitions, OutOfReach, Referee

Signed = tuple[int, Term]

_CALLS = 500_000
_CALLS_PER_NODE = 5
_CALLS_PER_DIGIT = 4
_MOST_DIGITS_I = 16
_LARGEST_ODD_POWER = 1 << 12
_LARGEST_FACTORIAL = 100
_ONE = paper.s(e)


def terms(root: Node, definitions: Definitions = NO_NAMES) -> dict[Node, Signed]:
    """The sign (-1, 0 or 1) and magnitude of each integer node that the paper reaches quickly."""
    return _Trees(_CALLS, _CALLS_PER_NODE, definitions).evaluate(root)


def _signed(sign: int, magnitude: Term) -> Signed:
    return (0 if magnitude is e else sign), magnitude


def _natural(x: Signed) -> Term:
    if x[0] < 0:
        raise OutOfReach
    return x[1]


class _Trees(Referee[Signed]):
    def apply(self, node: Node, arguments: list[Signed]) -> Signed:
        # One hopeless node must leave something for the others.
        with paper.budget(self.work * 3 // 4) as used:
            try:
                return super().apply(node, arguments)
            except paper.OutOfBudget:
                raise OutOfReach from None
            finally:
                self.work -= used.calls

    def number(self, natural: Any) -> Signed:
        if natural.bit_length() * _CALLS_PER_DIGIT > self.work:
            raise OutOfReach
        return _signed(1, paper.t(natural))

    def term(self, root: Term) -> Signed:
        return _signed(1, root)

    def capped(self, x: Signed, cap: int) -> int:
        return capped_value(_natural(x), cap)

    def neg(self, x: Signed) -> Signed:
        return -x[0], x[1]

    def abs(self, x: Signed) -> Signed:
        return _signed(1, x[1])

    def add(self, x: Signed, y: Signed) -> Signed:
        if x[0] * y[0] >= 0:
            return x[0] or y[0], paper.add(x[1], y[1])
        if paper.cmp(x[1], y[1]) == "<":
            x, y = y, x
        return _signed(x[0], paper.sub(x[1], y[1]))

    def blocks(self, x: Term) -> tuple[Term, ...]:
        """Listing them calls no predicate, so the budget would not notice."""
        blocks = x.blocks
        self.spend(len(blocks) // 8)
        return blocks

    def split(self, positive: Term) -> tuple[Term, Term]:
        """`k` and the odd `m` for which the number is `2**k * m`."""
        if paper.is_o(positive):
            return e, positive
        twos = paper.s(self.blocks(paper.pred(positive))[0])
        return twos, paper.o(paper.tl(positive))

    def mul(self, x: Signed, y: Signed) -> Signed:
        return x[0] * y[0], self.product(x[1], y[1])

    def product(self, x: Term, y: Term) -> Term:
        if x is e or y is e:
            return e
        # The paper's mul takes a round for each digit i, and a power of two is nearly all of them.
        (j, x), (k, y) = self.split(x), self.split(y)
        if digits_exceed(x, _MOST_DIGITS_I, "w") and digits_exceed(y, _MOST_DIGITS_I, "w"):
            odd = self.product_by_blocks(x, y)
        else:
            odd = paper.mul(x, y)
        return paper.left_shift_by(paper.add(j, k), odd)

    def product_by_blocks(self, odd: Term, y: Term) -> Term:
        """By `o^k(u) y = (uy + y) 2^k - y`, and the same with `2y` for a block of `i`."""
        total, offsets = e, (y, paper.db(y))
        for index, block in reversed(list(enumerate(self.blocks(odd)))):
            offset = offsets[index % 2]
            total = paper.sub(paper.left_shift_by(paper.s(block), paper.add(total, offset)), offset)
        return total

    def div(self, x: Signed, y: Signed) -> Signed:
        """The paper has no division, so the divisor's odd part must be 1 or the dividend's."""
        if y[0] == 0:
            raise OutOfReach
        if x[0] == 0:
            return x
        (j, top), (k, bottom) = self.split(x[1]), self.split(y[1])
        if paper.cmp(j, k) == "<" or (bottom != _ONE and paper.cmp(top, bottom) != "="):
            raise OutOfReach
        return x[0] * y[0], paper.left_shift_by(paper.sub(j, k), top if bottom == _ONE else _ONE)

    def floordiv(self, x: Signed, y: Signed) -> Signed:
        if x[0] == 0 or y[0] == 0:
            return self.div(x, y)
        twos, odd = self.split(y[1])
        if odd != _ONE:
            return self.div(x, y)
        if x[0] == y[0]:
            return _signed(1, self.shifted_right(x[1], twos))
        return -1, paper.s(self.shifted_right(paper.pred(x[1]), twos))

    def shifted_right(self, x: Term, count: Term) -> Term:
        """Drop a run of equal bits at a time. A run of ones is a run of zeros in `x + 1`."""
        while x is not e and count is not e:
            ones = paper.is_o(x)
            run, odd = self.split(paper.s(x) if ones else x)
            dropped = count if paper.cmp(count, run) == "<" else run
            x = paper.left_shift_by(paper.sub(run, dropped), odd)
            x, count = paper.pred(x) if ones else x, paper.sub(count, dropped)
        return x

    def pow(self, base: Signed, exponent: Signed) -> Signed:
        count = _natural(exponent)
        if count is e:
            return 1, _ONE
        if base[0] == 0:
            return base
        sign = base[0] if paper.is_o(count) else 1
        twos, odd = self.split(base[1])
        if odd == _ONE:
            return sign, paper.exp2(count if twos == _ONE else self.product(twos, count))
        times = capped_value(count, _LARGEST_ODD_POWER)
        if times == _LARGEST_ODD_POWER:
            raise OutOfReach
        result = odd
        for _ in range(times - 1):  # short factors cost the paper less than squaring does
            result = self.product(odd, result)
        return sign, paper.left_shift_by(self.product(twos, count), result)

    def factorial(self, x: Signed) -> Signed:
        if self.capped(x, _LARGEST_FACTORIAL) == _LARGEST_FACTORIAL:
            raise OutOfReach
        result, factor = _ONE, x[1]
        while factor is not e:
            result, factor = self.product(factor, result), paper.pred(factor)
        return 1, result

    def fermat(self, n: Signed) -> Signed:
        return 1, paper.fermat(_natural(n))

    def mersenne(self, p: Signed) -> Signed:
        return _signed(1, paper.mersenne(_natural(p)))

    def perfect(self, p: Signed) -> Signed:
        if self.capped(p, 2) < 2:
            raise OutOfReach
        return 1, paper.perfect(p[1])

    def best_case(self, k: Signed) -> Signed:
        return _signed(1, paper.best_case(_natural(k)))

    def worst_case(self, k: Signed) -> Signed:
        return _signed(1, paper.worst_case(_natural(k)))
