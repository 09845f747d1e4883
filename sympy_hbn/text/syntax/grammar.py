"""Reads text into a syntax tree. Nothing is evaluated, and time is linear in the text.

`docs/syntax.md` describes the notation. `precedence.py` has the stacks, and `calls.py` reads calls.

>>> tree = read("2^100 ≡ 2 (mod 7)")
>>> tree.op, [node.op for node in tree.args]
('congruent', ['pow', 'number', 'number'])
"""

from __future__ import annotations

from collections.abc import Mapping

from ...errors import ParseError
from . import ambiguities
from .aliases import CLOSERS, OPERATOR_WORDS
from .calls import Calls
from .commas import Arguments
from .literals import literal
from .nodes import Node, postorder
from .precedence import (
    CHAIN,
    COEFFICIENT,
    LEVELS,
    OR,
    POWER,
    PREFIX,
    PRODUCT,
    RELATION,
    SHIFT,
    Item,
    Pending,
    is_truth,
)
from .tokens import Token, tokenize

_BRACKET_FUNCTIONS = {"⌊": "floor", "⌈": "ceiling", "|<": "abs"}
_CLOSING = frozenset(CLOSERS.values())
_EXPONENT_WORDS = {"squared": "2", "cubed": "3"}
_TRIGONOMETRIC = frozenset({"sin", "cos", "tan", "cot", "sec", "csc"})
_RAISED_FIRST = "an exponent needs a base before it; for ⁴2 write 2^^4, and for ³√8 root(8, 3)"
_MISPLACED = {
    "_": "'_' has no meaning here",
    "to": "'..' belongs in a range, as in sum(k^2, k = 1..10)",
    "\\{": "these braces could mean a set or a fractional part; group with ( )",
}


def read(text: str, names: Mapping[str, object] | None = None) -> Node:
    """The syntax tree of `text`, in which the `names` have been given values."""
    if not isinstance(text, str):
        raise TypeError(f"the text to read must be a str, not {type(text).__name__}")
    names = names or {}
    tokens = tokenize(text, names)
    if len(tokens) == 1:
        raise ParseError("there is no expression to read", text)
    return _Reader(text, tokens, names).read()


class _Reader(Calls):
    def read(self) -> Node:
        self.bracket_a_request()
        self.tokens = Arguments(self.tokens, self.text).settled()
        wants_operand = True
        while wants_operand or self.peek().kind != "end":
            token = self.take()
            wants_operand = self.before_operand(token) if wants_operand else self.after(token)
        if self.brackets:
            raise self.error("this bracket is never closed", self.brackets[-1].token)
        self.reduce(OR)
        root = self.operands[0].node
        if self.series_variables:
            for node in postorder(root, into_series=False):
                if node.op == "name" and node.value in self.series_variables:
                    reason = f"it is ambiguous whether this {node.value} is inside the series"
                    raise self.error(reason + "; add brackets", node)
        return root

    def bracket_a_request(self) -> None:
        """``factor x^2 - 1`` is ``factor(x^2 - 1)``."""
        first, second, end = self.tokens[0], self.tokens[1], self.tokens[-1]
        if first.kind == "name" and first.function and first.function.reach == "text":
            self.index = 1
            if self.is_called(first, first.function) and self.starts_value(second, "sub", "|"):
                opener, closer = Token("(", None, first.end, first.end), end._replace(kind=")")
                self.tokens = [first, opener, *self.tokens[1:-1], closer, end]
            self.index = 0

    # Each step takes one token, and tells whether an operand must come next.

    def before_operand(self, token: Token) -> bool:
        kind = token.kind
        if kind == "number":
            self.push(literal(token.value, token.start, token.end))
            return False
        if kind == "term":
            self.push(Node("term", (), token.value, token.start, token.end))
            return False
        if kind in ("name", "command"):
            return self.word(token)
        if kind in ("(", "{", "["):
            return self.group(token, token.start)
        if kind in ("add", "sub"):

            def negated(node: Node, end: int) -> Node:
                return Node("neg", (node,), None, token.start, end)

            self.pending.append(Pending(PREFIX, token, negated if kind == "sub" else None))
            return True
        if kind == "root":
            return self.scripts(token, "sqrt")
        if kind in ("frac", "binom"):
            return self.pair(token)
        if kind == "iterate":
            return self.iterate(token)
        if kind in _BRACKET_FUNCTIONS or kind == "|":
            return self.fenced(token._replace(kind="|<") if kind == "|" else token)
        if kind == "pow" and (token.is_superscript or self.peek().kind == "{"):
            raise self.error(_RAISED_FIRST, token)
        if token.start == len(self.text):
            raise self.error("the text ends where a value is expected", token)
        raise self.error(
            _MISPLACED.get(kind, f"expected a value, found {self.quote(token)}"), token
        )

    def fenced(self, token: Token) -> bool:
        def finish(inside: list[Item], closer: Token) -> bool:
            name = _BRACKET_FUNCTIONS[token.kind]
            self.push(Node("call", (inside[0].node,), name, token.start, closer.end))
            return False

        return self.open(token, finish)

    def after(self, token: Token) -> bool:
        if token.kind == "name":
            token = self.as_operator(token)
        kind, before = token.kind, self.tokens[self.index - 2]
        if kind == "arrow" and token.value is None:
            return self.script(lambda count, _: self.infix(token._replace(value=count), before))
        if kind in LEVELS:
            return self.infix(token, before)
        if kind in _CLOSING:
            return self.close(token)
        if kind == ",":
            return self.comma(token)
        if kind == "!":
            return self.factorial(token)
        if kind == "e":
            return self.script(self.power_of_ten)
        is_scale = kind == before.kind == "number" and self.text[token.start : token.end].isalpha()
        if is_scale or kind == "degrees" or kind in _EXPONENT_WORDS:
            return self.suffix(token)
        if kind == "|" and self.brackets and self.brackets[-1].token.kind == "|<":
            return self.close(token._replace(kind=">|"))
        if kind == "|" and is_truth(self.operands[-1].node):
            return self.infix(token._replace(kind="or"), before)
        if self.starts_modulus(self.index - 1):
            self.infix(self.take()._replace(kind="pmod", value=None), before)
            return self.group(token, token.start)
        if kind == "{" and before.kind == self.peek().kind == self.operands[-1].node.op == "number":
            return self.braced_arrows(token)
        return self.juxtapose(token)

    def as_operator(self, token: Token) -> Token:
        """The operator that a word stands for after a value, if it does."""
        kind = OPERATOR_WORDS.get(token.value.lower())
        if kind is None:
            return token
        if kind != "mod":
            before, following = self.tokens[self.index - 2], self.peek()
            is_called = token.function and following.kind == "(" and following.start == token.end
            is_called = is_called or following.kind == "["
            touches = before.end == token.start and self.text[token.start] != "\\"
            if kind == "!":
                is_called = is_called or self.starts_value(following, "(")
            elif kind == "degrees":
                touches = touches and before.kind != "number"
            if is_called or touches or token.value in self.names:
                return token
        return Token(kind, None, token.start, token.end)

    def infix(self, token: Token, before: Token) -> bool:
        level = LEVELS[token.kind]
        if (
            before.kind == "number"
            and before.end == token.start
            and (reason := ambiguities.about_suffix(self.text, token, self.peek(), self.peek(1)))
        ):
            raise self.error(reason, token)
        if level == POWER and before.kind == "}" and self.pending[-1].token.is_superscript:
            raise self.error("a power after a superscript is ambiguous; add brackets", token)
        if SHIFT <= level <= PRODUCT < self.pending[-1].level and token.start < token.end:
            self.require_ended_argument(token, self.peek())
        # Powers group to the right, and a run of relations or of Conway's arrows is taken whole.
        self.reduce(level + 1 if level in (POWER, RELATION, CHAIN) else level)
        self.pending.append(Pending(level, token))
        return True

    def require_ended_argument(self, operator: Token, following: Token) -> None:
        r"""Refuse an operator that may be inside a call without brackets, as in ``\sin x / 2``.

        A root sign covers only what is next. By convention another call ends an argument, as in
        ``\ln 8 / \ln 2``, and a sum ends that of an elementary function.
        """
        waiting = [
            token
            for level, token, _ in self.tight_operators()
            if level == PREFIX and token.kind in ("name", "command", "iterate")
        ]
        if LEVELS.get(operator.kind, PRODUCT) < PRODUCT:
            waiting = [
                token
                for token in waiting
                if token.kind == "name" and token.function and token.function.reach != "operand"
            ]
        if waiting and not (len(waiting) == 1 and following.function):
            raise self.error(
                f"it is ambiguous where the argument of {self.quote(waiting[0])} ends, "
                "before this or after it; add brackets",
                operator,
            )

    def juxtapose(self, token: Token) -> bool:
        """Two values side by side, which are refused unless every reader would multiply them."""
        if token.kind in _MISPLACED:
            raise self.error(_MISPLACED[token.kind], token)
        before, last = self.tokens[self.index - 2], self.pending[-1]
        unsigned = self.pending[-2] if last.level == PREFIX else last
        pair = ambiguities.Juxtaposition(
            self.text,
            before=before,
            following=self.tokens[self.index - 1 : self.index + 6],
            after_number=self.operands[-1].node.op == "number",
            power=unsigned.token if unsigned.level == POWER else None,
        )
        if reason := ambiguities.about_product(pair, self.names):
            raise self.error(reason, token)
        times = Token("mul", None, token.start, token.start)
        is_angle = last.token.kind == "command" and last.token.value in _TRIGONOMETRIC
        if is_angle and before.kind == "number" and token.kind == "name" and not token.function:
            self.pending.append(Pending(COEFFICIENT, times))
            return self.before_operand(token)
        self.require_ended_argument(times, token)
        ends_root = token.function or token.kind == "root"
        for _, operator, _ in self.tight_operators():
            is_root = operator.kind == "root" and not ends_root
            if is_root or operator.kind in ("div", "floordiv", "percent"):
                reason = f"a product without * after {self.quote(operator)} is ambiguous"
                raise self.error(reason + "; add brackets", token)
        self.infix(times, before)
        return self.before_operand(token)

    def braced_arrows(self, token: Token) -> bool:
        """``3{4}3`` is 3 and 3 with four arrows."""

        def finish(inside: list[Item], closer: Token) -> bool:
            if not self.starts_value(self.peek(), "(", "{"):
                reason = "two numbers side by side are ambiguous: write 3*4, or 3{4}3 for arrows"
                raise self.error(reason, token)
            return self.infix(Token("arrow", self.value(inside[0]), token.start, closer.end), token)

        return self.open(token, finish)

    def comma(self, token: Token) -> bool:
        if self.brackets and self.brackets[-1].takes_commas:
            self.reduce(OR)
            return True
        is_in_number = self.tokens[self.index - 2].kind == "number" == self.peek().kind
        if is_in_number and token.end == self.peek().start:
            reason = "this comma is ambiguous: a decimal needs a point, and a group three digits"
        else:
            reason = (
                "a comma belongs between the arguments of a function; there are no lists or sets"
            )
        raise self.error(reason, token)

    # What follows a value and belongs to it

    def factorial(self, token: Token) -> bool:
        before, operator = self.tokens[self.index - 2], self.pending[-1].token
        if before.kind == "!" and self.text[token.start : token.end] in "!！":
            reason = "'!!' is ambiguous: write factorial2(n) for the double factorial, or (n!)!"
            raise self.error(reason, before)
        if token.end - token.start > 1:
            self.require_plain_operand(token)
        is_raised = operator.is_superscript or self.text[self.operands[-1].start] == "{"
        if operator.kind == "pow" and before.kind == "}" and is_raised:
            self.apply()  # the mark is back on the line: 2³! is (2³)!
        operand = self.operands.pop()
        self.push(Node("call", (self.value(operand),), "factorial", operand.start, token.end))
        return False

    def power_of_ten(self, exponent: Node, end: int) -> bool:
        mantissa = self.operands.pop()
        power = Node("pow", (literal("10", mantissa.end, end), exponent), None, mantissa.end, end)
        self.push(Node("mul", (mantissa.node, power), None, mantissa.start, end))
        return False

    def suffix(self, token: Token) -> bool:
        """``30°``, ``5 squared`` or ``2 million``."""
        self.require_plain_operand(token)
        operand = self.operands.pop()
        value, span = self.value(operand), (operand.start, token.end)
        if token.kind == "degrees":
            self.push(Node("call", (value,), "radians", *span))
            return False
        if self.peek().kind in ("pow", "arrow", "!"):
            reason = f"it is ambiguous what this covers after {self.quote(token)}; add brackets"
            raise self.error(reason, self.peek())
        number = literal(_EXPONENT_WORDS.get(token.kind, token.value), token.start, token.end)
        self.push(Node("mul" if token.kind == "number" else "pow", (value, number), None, *span))
        return False

    def require_plain_operand(self, suffix: Token) -> None:
        """``1/2 million`` could be half a million."""
        for level, operator, _ in self.tight_operators():
            if level == POWER or operator.kind in ("div", "floordiv"):
                reason = f"it is ambiguous what {self.quote(suffix)} covers; add brackets"
                raise self.error(reason, suffix)
