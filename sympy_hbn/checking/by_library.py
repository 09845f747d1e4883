"""The referee that is another library's type of number.

It is asked only about nodes whose value gmpy2 has, so it is never given more than `max_bits`. Each
node is judged on right operands, which are the type's own results for as long as those are right.
"""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from gmpy2 import mpq

from ..text.syntax.nodes import RELATIONS, Node, postorder

_BINARY = "add", "sub", "mul", "floordiv", "mod", "pow", "lshift", "rshift"
_OPERATORS: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, name) for name in (*_BINARY, "neg", "abs")},
    "div": operator.truediv,
    "power": operator.pow,
}


class Library:
    """`opinions` has what the type made of each node. `complete` has those where it did it all."""

    def __init__(self, kind: Callable[[int], Any], root: Node, truths: Mapping[Node, mpq]) -> None:
        self.kind = kind
        self.opinions: dict[Node, mpq] = {}
        self.numbers: dict[Node, Any] = {}
        self.complete: set[Node] = set()
        for node in postorder(root):
            if node in truths and node.op not in RELATIONS:
                self._take(node, truths[node])

    def _take(self, node: Node, truth: mpq) -> None:
        try:
            number = self._applied(node, truth)
            opinion = _value_of(number, truth)
        except Exception:  # whatever the type lacks or refuses, it abstains from
            opinion = None
        if opinion is not None:
            self.opinions[node] = opinion
        if opinion == truth and all(part in self.complete for part in node.args):
            self.complete.add(node)
        # A subclass of `int` may give back a plain one, whose next operation would not be its own.
        if opinion == truth and (truth.denominator != 1 or type(number) is not int):
            self.numbers[node] = number
        elif truth.denominator == 1:
            with suppress(Exception):
                self.numbers[node] = self.kind(int(truth))

    def _applied(self, node: Node, truth: mpq) -> Any:
        if not node.args:
            top, bottom = map(self.kind, map(int, truth.as_integer_ratio()))
            return top if truth.denominator == 1 else top / bottom
        operation = _OPERATORS[node.value if node.op == "call" else node.op]
        return operation(*(self.numbers[part] for part in node.args))

    def holds(self, node: Node) -> bool | None:
        """Its view of a relation."""
        try:
            return bool(getattr(operator, node.op)(*(self.numbers[side] for side in node.args)))
        except Exception:
            return None


def _value_of(number: Any, truth: mpq) -> mpq | None:
    """None for a float, and for an integer where a fraction is due: that ``/`` is another one."""
    if isinstance(number, numbers.Complex) and not isinstance(number, numbers.Rational):
        return None
    if hasattr(number, "numerator") and hasattr(number, "denominator"):
        parts = number.numerator, number.denominator
        top, bottom = (int(part() if callable(part) else part) for part in parts)
        return mpq(top, bottom) if bottom != 1 or truth.denominator == 1 else None
    if truth.denominator != 1:
        return None
    try:
        return mpq(int(number))
    except TypeError:  # a type with no conversion may still print its digits
        return mpq(str(number))
