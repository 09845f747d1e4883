"""What the referees have in common: the walk, the work allowance and the textbook definitions.

Each supplies its own arithmetic. A method is named after the node or function that it evaluates.
"""

from __future__ import annotations

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from types import MappingProxyType
from typing import Any, Generic, TypeAlias, TypeVar

from gmpy2 import mpq

from .. import paper
from ..text.syntax.nodes import CONGRUENCES, Definition, Node, is_series, postorder
from . import rules
from .rules import Exponential

Number = TypeVar("Number")
Definitions: TypeAlias = "Mapping[str, Node | Definition | None]"  # of the names that were given
NO_NAMES: Definitions = MappingProxyType({})

OPERATORS = frozenset(
    {"neg", "add", "sub", "mul", "div", "floordiv", "mod", "pow", "lshift", "rshift"}
)
_OF_ONE = """abs floor ceiling sqrt round isqrt graham sign exp ln log2 log10 sin cos atan
    factorial factorial2 fibonacci lucas tribonacci catalan bit_length ilog2
    fermat mersenne perfect best_case worst_case"""
_OF_TWO = """power mod ackermann binomial permutations valuation multiplicity compare root tetrate
    floor_log"""
_ARGUMENT_COUNTS = {
    **dict.fromkeys(_OF_ONE.split(), (1,)),
    **dict.fromkeys(_OF_TWO.split(), (2,)),
    **dict.fromkeys(["tower", "log", "n", "digit_count"], (1, 2)),
    **dict.fromkeys(["leading_digits", "last_digits"], (1, 2, 3)),
    **dict.fromkeys(["arrow", "iterexp"], (3,)),
}
_TALLEST_BUILT = 1 << 17
_FEW_STEPS = 20
_LONGEST_TERM = 200_000


class OutOfReach(Exception):
    """The referee has no opinion: the value is undefined, too large or too costly for it."""


def _operands(node: Node) -> tuple[Node, ...]:
    """The arguments that have values. Those of a list stand in its place."""
    if is_series(node):
        return node.args[2:]
    if (node.op, node.value) == ("call", "linrec"):
        return (*node.args[0].args, *node.args[1].args, node.args[2])
    return node.args


class Referee(ABC, Generic[Number]):
    """One evaluation of one expression. `work` is in units of the referee's own choosing."""

    def __init__(self, work: int, work_per_node: int, definitions: Definitions) -> None:
        self.definitions = definitions
        self.bound: dict[str, Number] = {}  # the variables of the rules that are being applied
        self.work = work
        self.work_per_node = work_per_node

    def spend(self, work: int) -> None:
        """Pay before working. A refusal is free, so that cheaper nodes still get their turn."""
        if work > self.work:
            raise OutOfReach
        self.work -= work

    def evaluate(self, root: Node) -> dict[Node, Number]:
        values: dict[Node, Number] = {}
        for node in postorder(root, into_series=False):
            if self.work < self.work_per_node:
                break
            arguments = _operands(node)
            if all(argument in values for argument in arguments):
                self.spend(self.work_per_node)
                with suppress(OutOfReach):
                    values[node] = self.apply(node, [values[part] for part in arguments])
        return values

    def apply(self, node: Node, arguments: list[Number]) -> Number:
        if node.op == "number":
            return self.number(node.value)
        if node.op == "name":
            return self.named(node.value)
        if node.op == "term":
            if len(node.value) > _LONGEST_TERM:
                raise OutOfReach
            self.spend(len(node.value) * self.work_per_node // 2)
            return self.term(paper.read(node.value))
        if node.op == "arrow":
            return self.arrow(arguments[0], self.number(node.value), arguments[1])
        if node.op in OPERATORS:
            return self.call(node.op, *arguments)
        if node.op in CONGRUENCES:  # as 1 or 0
            return self.number(int(self.is_congruent(*arguments) == (node.op == "congruent")))
        if node.op == "apply":
            function = self.function(node.value)
            return self.applied(
                function.root, dict(zip(function.variables, arguments, strict=True))
            )
        if node.op != "call":
            raise OutOfReach
        if node.value == "iterate":
            return self.iterate(node.args[0], node.args[1], *arguments)
        if node.value == "linrec":
            if any(part.value != "tuple" for part in node.args[:2]):
                raise OutOfReach
            d = len(node.args[0].args)
            start = [*arguments[d:-1], *[self.number(0)] * d][:d]
            return self.linrec(*arguments[:d], *start, arguments[-1])
        if node.value == "chain":
            return self.chain(arguments)
        if node.value in ("gcd", "lcm", "min", "max") and len(arguments) > 1:
            result = arguments[0]
            for argument in arguments[1:]:
                result = self.call(node.value, result, argument)
            return result
        if len(arguments) not in _ARGUMENT_COUNTS.get(node.value, ()):
            raise OutOfReach
        return self.call(node.value, *arguments)

    def named(self, name: str) -> Number:
        if name in self.bound:
            return self.bound[name]
        if name not in self.definitions:
            return self.constant(name)
        formula = self.definitions[name]
        if not isinstance(formula, Node) or formula not in (values := self.evaluate(formula)):
            raise OutOfReach
        return values[formula]

    def function(self, name: str) -> Definition:
        if not isinstance(found := self.definitions.get(name), Definition):
            raise OutOfReach
        return found

    def applied(self, formula: Node, variables: dict[str, Number]) -> Number:
        outer, self.bound = self.bound, variables
        try:
            values = self.evaluate(formula)
        finally:
            self.bound = outer
        if formula not in values:
            raise OutOfReach
        return values[formula]

    def constant(self, name: str) -> Number:
        raise OutOfReach

    def call(self, name: str, *arguments: Number) -> Number:
        if not hasattr(self, name):
            raise OutOfReach
        result: Number = getattr(self, name)(*arguments)
        return result

    @abstractmethod
    def number(self, natural: Any) -> Number: ...

    @abstractmethod
    def capped(self, x: Number, cap: int) -> int:
        """`min(x, cap)`. Out of reach unless `x` is known to be a natural number."""

    @abstractmethod
    def neg(self, x: Number) -> Number: ...

    @abstractmethod
    def add(self, x: Number, y: Number) -> Number: ...

    @abstractmethod
    def mul(self, x: Number, y: Number) -> Number: ...

    @abstractmethod
    def div(self, x: Number, y: Number) -> Number: ...

    @abstractmethod
    def floordiv(self, x: Number, y: Number) -> Number: ...

    @abstractmethod
    def pow(self, base: Number, exponent: Number) -> Number: ...

    def sub(self, x: Number, y: Number) -> Number:
        return self.add(x, self.neg(y))

    def plus(self, x: Number, offset: int) -> Number:
        return (self.sub if offset < 0 else self.add)(x, self.number(abs(offset)))

    def mod(self, x: Number, y: Number) -> Number:
        return self.sub(x, self.mul(y, self.floordiv(x, y)))

    def floor(self, x: Number) -> Number:
        return self.floordiv(x, self.number(1))

    def ceiling(self, x: Number) -> Number:
        return self.neg(self.floor(self.neg(x)))

    def is_congruent(self, x: Number, y: Number, modulus: Number) -> bool:
        """Out of reach unless the remainder is an integer, as fractions follow another rule."""
        self.capped(modulus, 0)
        return not self.capped(self.mod(self.sub(x, y), modulus), 1)

    def is_below(self, x: Number, y: Number) -> bool:
        return not self.capped(self.plus(self.call("compare", x, y), 1), 1)

    def sign(self, x: Number) -> Number:
        return self.call("compare", x, self.number(0))

    def min(self, x: Number, y: Number) -> Number:
        return x if self.is_below(x, y) else y

    def max(self, x: Number, y: Number) -> Number:
        return y if self.is_below(x, y) else x

    def multiplicity(self, base: Number, x: Number) -> Number:
        return self.call("valuation", x, base)

    def or_ten(self, x: Number | None) -> Number:
        return self.number(10) if x is None else x

    def digit_count(self, x: Number, base: Number | None = None) -> Number:
        if self.is_below(self.call("abs", x), self.or_ten(base)):
            return self.number(1)
        return self.plus(self.call("floor_log", x, self.or_ten(base)), 1)

    def bit_length(self, x: Number) -> Number:
        return self.digit_count(x, self.number(2)) if self.capped(self.call("abs", x), 1) else x

    def ilog2(self, x: Number) -> Number:
        return self.call("floor_log", x, self.number(2))

    def leading_digits(
        self, x: Number, count: Number | None = None, base: Number | None = None
    ) -> Number:
        return self.call("significant", x, self.or_ten(count), self.or_ten(base))

    def last_digits(
        self, x: Number, count: Number | None = None, base: Number | None = None
    ) -> Number:
        return self.mod(self.call("abs", x), self.pow(self.or_ten(base), self.or_ten(count)))

    def tetrate(self, base: Number, height: Number) -> Number:
        return self.tower(height, base)

    def iterate(self, rule: Node, variable: Node, start: Number, count: Number) -> Number:
        def step(x: Number) -> Number:
            return self.applied(rule, self.bound | {variable.value: x})

        formula, name = rule, variable.value
        if rule.op == "apply" and [(a.op, a.value) for a in rule.args] == [("name", name)]:
            function = self.function(rule.value)
            formula, name = function.root, function.variables[0]
        if self.capped(count, _TALLEST_BUILT) == _TALLEST_BUILT:
            if (degree := rules.degree(formula, name)) is not None:
                return self.pow(start, self.pow(self.number(degree), count))
            if (line := rules.affine(formula, name)) is not None:
                return self.along_line(*line, start, count)
        return self.repeated(step, rules.exponential(formula, name), start, count)

    def fraction(self, c: mpq) -> Number:
        size = self.div(self.number(abs(c.numerator)), self.number(c.denominator))
        return self.neg(size) if c < 0 else size

    def along_line(self, c: mpq, d: mpq, x: Number, count: Number) -> Number:
        """Apply ``c*x + d`` so many times, by the sum of a geometric series."""
        ratio = self.pow(self.fraction(c), count)
        total = count if c == 1 else self.div(self.plus(ratio, -1), self.fraction(c - 1))
        return self.add(self.mul(ratio, x), self.mul(self.fraction(d), total))

    def iterexp(self, base: Number, levels: Number, top: Number) -> Number:
        rule = None
        with suppress(OutOfReach):
            if 1 < (root := self.capped(base, 1 << 64)) < 1 << 64:
                rule = Exponential(*map(mpq, (1, root, 1, 0, 0)))
        return self.repeated(lambda x: self.pow(base, x), rule, top, levels)

    def repeated(
        self, step: Callable[[Number], Number], rule: Exponential | None, x: Number, count: Number
    ) -> Number:
        """Take the steps one by one, until the referee can leap over the rest."""
        total = self.capped(count, _TALLEST_BUILT)
        for taken in range(total):
            if rule and total - taken > _FEW_STEPS and self.is_vast(x):
                return self.leap(rule, x, self.plus(count, -taken))
            if total == _TALLEST_BUILT and taken > _FEW_STEPS:
                raise OutOfReach
            self.spend(self.work_per_node)
            x = step(x)
        return x

    def is_vast(self, x: Number) -> bool:
        return False

    def leap(self, rule: Exponential, x: Number, count: Number) -> Number:
        raise OutOfReach

    def tribonacci(self, n: Number) -> Number:
        return self.linrec(*map(self.number, (1, 1, 1, 0, 1, 1)), n)

    def linrec(self, *arguments: Number) -> Number:
        """Given the coefficients, the first terms and the index: a power of the companion matrix.

        Only its first row is kept, for each further row is one step of the recurrence away.
        """
        d = len(arguments) // 2
        coefficients, start = arguments[:d], arguments[d:-1]
        if (n := self.capped(arguments[-1], 1 << 256)) == 1 << 256:
            raise OutOfReach

        def dot(a: Sequence[Number], b: Sequence[Number]) -> Number:
            self.spend(self.work_per_node * d)
            return functools.reduce(self.add, map(self.mul, a, b))

        def stepped(row: list[Number]) -> list[Number]:
            lower = [self.number(0), *row[:-1]]
            return [
                self.add(a, self.mul(row[-1], c))
                for a, c in zip(lower, coefficients[::-1], strict=True)
            ]

        row = [self.number(int(k == 0)) for k in range(d)]
        for digit in f"{n:b}":
            rows = [row]
            while len(rows) < d:
                rows.append(stepped(rows[-1]))
            row = [dot(row, column) for column in zip(*rows, strict=True)]
            row = stepped(row) if digit == "1" else row
        return dot(row, start)

    def permutations(self, n: Number, k: Number) -> Number:
        return self.mul(self.call("binomial", n, k), self.call("factorial", k))

    def catalan(self, n: Number) -> Number:
        return self.div(self.call("binomial", self.add(n, n), n), self.plus(n, 1))

    def power(self, base: Number, exponent: Number) -> Number:
        return self.pow(base, exponent)

    def exp2(self, natural: Number) -> Number:
        self.capped(natural, 0)
        return self.pow(self.number(2), natural)

    def lshift(self, x: Number, count: Number) -> Number:
        return self.mul(x, self.exp2(count))

    def rshift(self, x: Number, count: Number) -> Number:
        return self.floordiv(x, self.exp2(count))

    def tower(self, height: Number, base: Number | None = None) -> Number:
        two = self.number(2)
        return self.arrow(two if base is None else base, two, height)

    def arrow(self, a: Number, arrows: Number, b: Number) -> Number:
        count = self.capped(arrows, 4)
        if count == 1:
            return self.pow(a, b)
        base, times = self.capped(a, 3), self.capped(b, 4)
        if count == 0 or base == 0:
            raise OutOfReach
        if base == 1 or times == 0:
            return self.number(1)
        if times == 1:
            return a
        if base == times == 2:
            return self.number(4)
        if count == 2:
            return self.proper_tower(b, a)
        if count == 4 or times == 4:  # the least of these is 2^^^4 = 2^^^^3 = 2^^65536
            return self.very_tall_tower(a)
        result = a
        for _ in range(times - 1):
            result = self.proper_tower(result, a)
        return result

    def proper_tower(self, height: Number, base: Number) -> Number:
        """A tower whose height and base are integers over 1."""
        levels = self.capped(height, _TALLEST_BUILT)
        if levels == _TALLEST_BUILT:
            raise OutOfReach
        result = base
        for _ in range(levels - 1):
            result = self.pow(base, result)
        return result

    def very_tall_tower(self, base: Number) -> Number:
        """A tower of which it is only known that its height is at least 65536."""
        raise OutOfReach

    def graham(self, n: Number) -> Number:
        return self.very_tall_tower(self.number(3)) if self.capped(n, 1) else self.number(4)

    def chain(self, links: list[Number]) -> Number:
        """Conway's chain, which ends before its first 1."""
        sizes = [self.capped(link, 3) for link in links]
        if 0 in sizes:
            raise OutOfReach
        length = [*sizes, 1].index(1)
        if length <= 3 or sizes[:2] == [2, 2]:
            a, b, arrows = [*links[:length], *[self.number(1)] * 3][:3]
            return self.arrow(a, arrows, b)
        return self.very_tall_tower(links[0])  # the least of these, 2→3→2→2, has eight arrows

    def ackermann(self, m: Number, n: Number) -> Number:
        self.capped(n, 0)
        row, two = self.capped(m, 3), self.number(2)
        if row < 2:
            return self.plus(n, row + 1)
        if row == 2:
            return self.plus(self.mul(two, n), 3)
        return self.plus(self.arrow(two, self.plus(m, -2), self.plus(n, 3)), -3)

    def fermat(self, n: Number) -> Number:
        return self.plus(self.exp2(self.exp2(n)), 1)

    def mersenne(self, p: Number) -> Number:
        return self.plus(self.exp2(p), -1)

    def perfect(self, p: Number) -> Number:
        if self.capped(p, 2) < 2:
            raise OutOfReach
        return self.lshift(self.mersenne(p), self.plus(p, -1))

    def best_case(self, k: Number) -> Number:
        self.capped(k, 0)
        return self.plus(self.tower(self.plus(k, 1)), -2)

    def worst_case(self, k: Number) -> Number:
        self.capped(k, 0)
        four = self.number(4)
        return self.div(self.plus(self.pow(four, self.plus(k, 1)), -4), self.number(3))

    def term(self, root: paper.Term) -> Number:
        """By `o^k(u) = (u + 1) 2^k - 1` and `i^k(u) = (u + 2) 2^k - 2`, from the top block down."""
        terms = [root]
        for term in terms:  # grows as it goes, so that a block comes after its parent
            terms.extend(term.blocks)
        values = {paper.e: self.number(0)}
        for term in reversed(terms):
            if term in values:
                continue
            value = values[paper.e]
            for index, block in reversed(list(enumerate(term.blocks))):
                digit = 1 + (index + (term.kind == "w")) % 2
                shifted = self.lshift(self.plus(value, digit), self.plus(values[block], 1))
                value = self.plus(shifted, -digit)
            values[term] = value
        return values[root]
