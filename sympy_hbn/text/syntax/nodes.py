"""The syntax tree: what was written, with nothing evaluated."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

RELATIONS = frozenset({"lt", "le", "gt", "ge", "eq", "ne"})
CONGRUENCES = frozenset({"congruent", "incongruent"})
SERIES = frozenset({"sum", "product"})  # calls of (term, variable, first, last)


@dataclass(eq=False, repr=False, slots=True)
class Node:
    """One operation, written at `text[start:end]`. A node is equal only to itself.

    ==================================================  ========  ===========================
    op                                                  args      value
    ==================================================  ========  ===========================
    number                                              none      an `mpz`, never negative
    name                                                none      the identifier
    term                                                none      the paper's notation
    neg                                                 one       None
    add, sub, mul, div, floordiv, mod, pow              two       None
    lshift, rshift, lt, le, gt, ge, eq, ne              two       None
    arrow                                               two       the arrows, an `int` over 1
    call                                                any       the name in `FUNCTIONS`
    apply                                               any       the name of a given function
    congruent, incongruent                              a, b, m   None
    and, or                                             several   None
    ==================================================  ========  ===========================

    The relations under an `and` share their inner operands. No other node has two parents.
    """

    op: str
    args: tuple[Node, ...]
    value: Any
    start: int
    end: int

    def __repr__(self) -> str:
        return f"<{self.op} at {self.start}:{self.end}>"


@dataclass(frozen=True)
class Definition:
    """A function given by a text, which is evaluated anew for each call.

    As a formula in a symbol, ``gcd(x, 6)`` would be 1. The `names` are the others that it uses.
    """

    variables: tuple[str, ...]
    text: str
    root: Node
    names: Mapping[str, Any]


def is_series(node: Node) -> bool:
    """Whether this is a call whose second argument is a variable of its first."""
    return node.op == "call" and (node.value in SERIES or node.value == "iterate")


def postorder(root: Node, *, into_series: bool = True) -> Iterator[Node]:
    """Every node once, after its arguments, from left to right.

    The term and the variable of a series have no one value, and may be left out.
    """
    opened: set[Node] = set()
    stack = [(root, False)]
    while stack:
        node, ready = stack.pop()
        if ready:
            yield node
        elif node not in opened:
            opened.add(node)
            stack.append((node, True))
            skipped = 0 if into_series or not is_series(node) else 2
            for argument in reversed(node.args[skipped:]):
                stack.append((argument, False))
