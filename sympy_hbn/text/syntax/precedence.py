"""Operator precedence on explicit stacks: how tightly each operator binds, and the node it builds.

No depth of text can overflow Python's own stack.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from gmpy2 import mpz

from ...errors import ParseError
from ...limits import current, exceeded
from ..functions import CONSTANTS
from .aliases import CLOSERS
from .nodes import CONGRUENCES, RELATIONS, Node, postorder
from .tokens import BITWISE, Token

# From the loosest to the tightest. SERIES is that of \sum, and COEFFICIENT of the 2x in \sin 2x.
BRACKET, OR, AND, RELATION, OVER, MOD, CHOOSE, CHAIN, SHIFT, SUM = range(10)
SERIES, PRODUCT, PREFIX, COEFFICIENT, POWER = range(10, 15)
LEVELS = {
    "or": OR,
    "and": AND,
    **dict.fromkeys([*RELATIONS, *CONGRUENCES, "divides", "indivisible"], RELATION),
    **dict.fromkeys(["over", "choose"], OVER),
    **dict.fromkeys(["mod", "pmod"], MOD),
    **dict.fromkeys(["binomial", "permutations"], CHOOSE),
    "chain": CHAIN,
    **dict.fromkeys(["lshift", "rshift"], SHIFT),
    **dict.fromkeys(["add", "sub"], SUM),
    **dict.fromkeys(["mul", "div", "floordiv", "percent"], PRODUCT),
    **dict.fromkeys(["pow", "arrow"], POWER),
}
_OPS = {"percent": "mod", "pmod": "mod", "over": "div"}
_CALLS = {"choose": "binomial", "binomial": "binomial", "permutations": "permutations"}
_TRUTHS = RELATIONS | CONGRUENCES | {"and", "or"}
_AS_CONGRUENCE = {"eq": "congruent", "ne": "incongruent"}
_DIVISIBILITY = {"divides": "congruent", "indivisible": "incongruent"}
_SHOWN = {"|<": "|", ">|": "|"}


class Item(NamedTuple):
    """A node, its span with any brackets round it, and its last operator if there are none."""

    node: Node
    start: int
    end: int
    operator: Token | None = None


class Pending(NamedTuple):
    """An operator that waits for its right side, or an open bracket."""

    level: int
    token: Token
    build: Callable[[Node, int], Node] | None = (
        None  # a prefix's node, from its operand and its end
    )


class Bracket(NamedTuple):
    token: Token
    operands_before: int
    # Takes what is inside and the closing token, and tells whether an operand must come next.
    finish: Callable[[list[Item], Token], bool]
    takes_commas: bool


class Stacks:
    """The tokens, and what has been made of those read so far."""

    def __init__(self, text: str, tokens: list[Token], names: Mapping[str, object]) -> None:
        self.text, self.tokens, self.names = text, tokens, names
        self.index = 0
        self.operands: list[Item] = []
        self.brackets: list[Bracket] = []
        self.pending = [Pending(BRACKET, tokens[-1])]

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.index + ahead, len(self.tokens) - 1)]

    def take(self) -> Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def error(self, reason: str, place: Token | Item | Node) -> ParseError:
        return ParseError(reason, self.text, place.start)

    def quote(self, token: Token) -> str:
        spelling = self.text[token.start : max(token.end, token.start + 1)].strip()
        return f"'{spelling}'" if len(spelling) <= 30 else f"'{spelling[:27]}...'"

    def push(self, node: Node, operator: Token | None = None) -> None:
        self.operands.append(Item(node, node.start, node.end, operator))

    def value(self, operand: Item) -> Node:
        if operand.node.op in _TRUTHS:
            raise self.error("a comparison is true or false, and a value is needed here", operand)
        return operand.node

    def tight_operators(self) -> Iterator[Pending]:
        """The waiting operators that a product would complete, the last first."""
        for pending in reversed(self.pending):
            yield pending
            if pending.level <= PRODUCT:
                break

    # Brackets

    def open(
        self, token: Token, finish: Callable[[list[Item], Token], bool], commas: bool = False
    ) -> bool:
        if len(self.brackets) >= current().max_nesting:
            raise exceeded("max_nesting", "the nesting of brackets")
        self.brackets.append(Bracket(token, len(self.operands), finish, commas))
        self.pending.append(Pending(BRACKET, token))
        return True

    def group(self, token: Token, start: int) -> bool:
        def finish(inside: list[Item], closer: Token) -> bool:
            self.operands.append(Item(inside[0].node, start, closer.end))
            return False

        return self.open(token, finish)

    def close(self, token: Token) -> bool:
        if not self.brackets:
            raise self.error("this bracket was never opened", token)
        closer = CLOSERS[self.brackets[-1].token.kind]
        if token.kind != closer:
            reason = f"expected '{_SHOWN.get(closer, closer)}', found {self.quote(token)}"
            raise self.error(reason, token)
        self.reduce(OR)
        bracket = self.brackets.pop()
        inside = self.operands[bracket.operands_before :]
        del self.operands[bracket.operands_before :], self.pending[-1]
        return bracket.finish(inside, token)

    # Building nodes

    def reduce(self, level: int) -> None:
        """Apply the waiting operators that bind at least as tightly as `level`."""
        while self.pending[-1].level >= level:
            self.apply()

    def apply(self) -> None:
        level, operator, build = self.pending[-1]
        if level in (RELATION, CHAIN):
            (self.apply_relations if level == RELATION else self.apply_chain)(*self.run_of(level))
            return
        del self.pending[-1]
        right = self.operands.pop()
        if build:
            self.push(build(self.value(right), right.end))
        elif level == PREFIX:  # a plus sign
            self.operands.append(Item(self.value(right), operator.start, right.end))
        else:
            self.push(self.joined(self.operands.pop(), operator, right), operator)

    def joined(self, left: Item, operator: Token, right: Item) -> Node:
        kind, span = operator.kind, (left.start, right.end)
        if kind in ("and", "or"):
            if not (is_truth(left.node) and is_truth(right.node)):
                raise self.error(f"{self.quote(operator)} joins comparisons; {BITWISE}", operator)
            return Node(kind, (left.node, right.node), None, *span)
        a, b = self.value(left), self.value(right)
        if LEVELS[kind] == CHOOSE:
            self.require_plain_ends(operator, left, right)
        if kind in _CALLS:
            return Node("call", (a, b), _CALLS[kind], *span)
        if isinstance(operator.value, Node):  # the number of arrows
            return Node("call", (a, operator.value, b), "arrow", *span)
        return Node(_OPS.get(kind, kind), (a, b), operator.value, *span)

    def require_plain_ends(self, operator: Token, *ends: Item) -> None:
        """No convention says whether `7 choose 3 + 1` is 36 or 35."""
        for end in ends:
            inner = end.operator
            if inner and inner.start < inner.end and LEVELS[inner.kind] < POWER:
                reason = f"it is ambiguous whether {self.quote(inner)} or {self.quote(operator)}"
                raise self.error(reason + " comes first; add brackets", inner)

    def run_of(self, level: int) -> tuple[list[Token], list[Item]]:
        """Take the last operators, as many as are of this level, and their operands."""
        operators = []
        while self.pending[-1].level == level:
            operators.append(self.pending.pop().token)
        operands = self.operands[-1 - len(operators) :]
        del self.operands[-len(operands) :]
        return operators[::-1], operands

    def apply_chain(self, arrows: list[Token], links: list[Item]) -> None:
        self.require_plain_ends(arrows[0], links[0], links[-1])
        arguments = tuple(map(self.value, links))
        self.push(Node("call", arguments, "chain", links[0].start, links[-1].end), arrows[0])

    def apply_relations(self, signs: list[Token], sides: list[Item]) -> None:
        nodes, end = [self.value(side) for side in sides], sides[-1].end
        modulus = None
        if self.is_congruence(signs, sides):
            nodes[-1], modulus = nodes[-1].args
        # In `2^10 = 1024 ≡ 2 (mod 7)` the writer tells equality from congruence.
        renamed = {} if any(sign.kind in CONGRUENCES for sign in signs) else _AS_CONGRUENCE
        links = []
        for index, sign in enumerate(signs):
            a, b = nodes[index : index + 2]
            kind, span = sign.kind, (sides[index].start, sides[index + 1].end)
            if kind in _DIVISIBILITY:
                zero = Node("number", (), mpz(0), *span)
                links.append(Node(_DIVISIBILITY[kind], (b, zero, a), None, *span))
            elif modulus and (kind := renamed.get(kind, kind)) in CONGRUENCES:
                links.append(self.congruence(kind, (a, b, modulus), span[0], end))
            else:
                links.append(Node(kind, (a, b), None, *span))
        chain = Node("and", tuple(links), None, sides[0].start, end)
        self.push(chain if len(links) > 1 else links[0])

    def is_congruence(self, signs: list[Token], sides: list[Item]) -> bool:
        """Whether the `mod` at the end belongs to the relations, and not to the last side alone."""
        last = sides[-1].operator
        has_modulus = last is not None and LEVELS[last.kind] == MOD
        kinds = {sign.kind for sign in signs}
        fits = has_modulus and kinds <= CONGRUENCES | _AS_CONGRUENCE.keys()
        if kinds & CONGRUENCES or (last and last.kind == "pmod"):
            if not fits or (kinds & CONGRUENCES and signs[-1].kind not in CONGRUENCES):
                raise self.error("a congruence is written a ≡ b (mod m)", signs[-1])
            return True
        if not fits:
            return False
        # `x = 17 mod 5` gives x a value, and `a mod m = b mod m` compares two remainders.
        values = [*(side.node for side in sides[:-1]), sides[-1].node.args[0]]
        if any("mod" in (node.op, node.op == "call" and node.value) for node in values):
            return False
        return not any(map(self.has_symbol, sides))

    def has_symbol(self, side: Item) -> bool:
        return any(
            getattr(self.names[node.value], "free_symbols", None)
            if node.value in self.names
            else node.value not in CONSTANTS
            for node in postorder(side.node, into_series=False)
            if node.op == "name"
        )

    def congruence(self, kind: str, arguments: tuple[Node, Node, Node], *span: int) -> Node:
        """A fraction has an inverse in it, as in number theory. A decimal is a real number."""
        a, b, modulus = arguments
        if not any("." in self.text[side.start : side.end] for side in (a, b)):
            return Node(kind, arguments, None, *span)
        rest = Node("mod", (Node("sub", (a, b), None, *span), modulus), None, *span)
        zero = Node("number", (), mpz(0), *span)
        return Node("eq" if kind == "congruent" else "ne", (rest, zero), None, *span)


def is_truth(node: Node) -> bool:
    is_test = node.op == "call" and node.value in ("eq", "ne", "isprime", "divisible")
    return is_test or node.op in _TRUTHS
