"""Reads text into a syntax tree, by operator precedence on explicit stacks.

`docs/syntax.md` describes the notation. Nothing is evaluated, and time is linear in the text.
"""

from __future__ import annotations

import re
from collections.abc import Container
from dataclasses import dataclass
from typing import NamedTuple

from ..bounds import current, exceeded
from ..errors import ParseError
from .commas import split_arguments
from .literals import literal
from .nodes import RELATIONS, Node, postorder
from .spellings import CLOSERS
from .tokens import Token, tokenize

__all__ = ["Node", "postorder", "read"]

_BRACKET, _RELATION, _MOD, _SHIFT, _SUM, _PRODUCT, _PREFIX, _POWER = range(8)
_LEVELS = {
    **dict.fromkeys(RELATIONS, _RELATION),
    **dict.fromkeys(["mod", "pmod"], _MOD),
    **dict.fromkeys(["lshift", "rshift"], _SHIFT),
    **dict.fromkeys(["add", "sub"], _SUM),
    **dict.fromkeys(["mul", "div", "floordiv", "percent"], _PRODUCT),
    **dict.fromkeys(["pow", "arrow"], _POWER),
}
_OPS = {"percent": "mod", "pmod": "mod"}
_BRACKET_FUNCTIONS = {"⌊": "floor", "⌈": "ceiling", "|<": "abs"}
_CLOSING = frozenset(CLOSERS.values())
_SHOWN = {"|<": "|", ">|": "|"}
_TIMES_NUMBER = re.compile(r"[xX][0-9].*")


def read(text: str, functions: Container[str]) -> Node:
    """The syntax tree of `text`, which may call the `functions`, named in lower case."""
    if not isinstance(text, str):
        raise TypeError(f"the text to read must be a str, not {type(text).__name__}")
    return _Reader(text, functions).read()


class _Operand(NamedTuple):
    """A node, and its span with the brackets that surround it."""

    node: Node
    start: int
    end: int


@dataclass
class _Bracket:
    token: Token
    start: int  # of the whole construct, with the function's name
    function: str | None
    operands_before: int
    latex_pair: bool = False  # the arguments are written {a}{b}


class _Reader:
    def __init__(self, text: str, functions: Container[str]) -> None:
        self.text = text
        self.functions = functions
        self.tokens = split_arguments(tokenize(text), functions, text)
        self.index = 0
        self.operands: list[_Operand] = []
        self.brackets: list[_Bracket] = []
        # Operators that wait for their right side. Each open bracket has an entry, as a floor.
        self.pending: list[tuple[int, Token]] = [(_BRACKET, self.tokens[-1])]

    def read(self) -> Node:
        if len(self.tokens) == 1:
            raise ParseError("there is no expression to read", self.text)
        wants_operand = True
        while wants_operand or self.peek().kind != "end":
            token = self.take()
            wants_operand = self.before_operand(token) if wants_operand else self.after(token)
        if self.brackets:
            raise self.error("this bracket is never closed", self.brackets[-1].token)
        self.reduce(_RELATION)
        return self.operands[0].node

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.index + ahead, len(self.tokens) - 1)]

    def take(self) -> Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def error(self, reason: str, place: Token | _Operand) -> ParseError:
        return ParseError(reason, self.text, place.start)

    def quote(self, token: Token) -> str:
        spelling = self.text[token.start : max(token.end, token.start + 1)]
        return f"'{spelling}'" if len(spelling) <= 30 else f"'{spelling[:27]}...'"

    def push(self, node: Node) -> None:
        self.operands.append(_Operand(node, node.start, node.end))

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
        if kind == "√" and self.peek().kind in ("(", "{"):
            self.open(self.take(), token.start, "sqrt")
        elif kind in ("add", "sub", "√"):
            self.pending.append((_PREFIX, token))
        elif kind in ("frac", "binom"):
            function = "/" if kind == "frac" else "binomial"
            self.open(self.take_brace(), token.start, function).latex_pair = True
        elif kind in CLOSERS or kind == "|":
            opener = token._replace(kind="|<") if kind == "|" else token
            self.open(opener, token.start, _BRACKET_FUNCTIONS.get(opener.kind))
        elif kind == "end":
            raise self.error("the text ends where a value is expected", token)
        else:
            raise self.error(f"expected a value, found {self.quote(token)}", token)
        return True

    def word(self, token: Token) -> bool:
        name, following = token.value.lower(), self.peek()
        if name in self.functions:
            if following.kind == "(" or (following.kind == "{" and token.kind == "command"):
                self.open(self.take(), token.start, name)
                return True
            # One letter is a symbol too, as n is beside the function N; and so is \gamma.
            if len(name) > 1 and (token.kind == "command" or self.text[token.start] != "\\"):
                raise self.error(f"the function {name} needs brackets: {name}(x)", token)
        if token.kind == "command":
            raise self.error(f"unknown LaTeX command {self.quote(token)}", token)
        if name == "mod":
            raise self.error("expected a value, found 'mod'", token)
        if following.kind == "(" and not self.starts_modulus(self.index):
            reason = f"unknown function {self.quote(token)}; for a product, write * after it"
            raise self.error(reason, token)
        self.push(Node("name", (), token.value, token.start, token.end))
        return False

    def after(self, token: Token) -> bool:
        kind = token.kind
        if kind in _LEVELS:
            self.infix(token)
        elif _is_mod(token):
            self.infix(token._replace(kind="mod", value=None))
        elif kind == "!":
            self.factorial(token)
            return False
        elif kind == ",":
            self.comma(token)
        elif kind in _CLOSING:
            return self.close(token)
        elif kind == "|" and self.brackets and self.brackets[-1].token.kind == "|<":
            return self.close(token._replace(kind=">|"))
        elif self.starts_modulus(self.index - 1):
            self.infix(self.take()._replace(kind="pmod", value=None))
            self.open(token, token.start, None)
        else:
            self.require_plain_product(self.tokens[self.index - 2], token)
            self.infix(Token("mul", None, token.start, token.start))
            return self.before_operand(token)
        return True

    def starts_modulus(self, index: int) -> bool:
        """Whether `(mod m)` starts at this token, as opposed to `(mod(a, m))`."""
        return (
            self.tokens[index].kind == "("
            and _is_mod(self.tokens[index + 1])
            and self.tokens[index + 2].kind != "("
        )

    def infix(self, token: Token) -> None:
        level = _LEVELS[token.kind]
        if token.kind == "ne" and self.text[token.start] in "!！":
            before = self.tokens[self.index - 2]
            if before.kind == "number" and before.end == token.start:
                raise self.error("'!=' after a number is ambiguous: write a != b or a! = b", token)
        # Powers group to the right, and a chain of relations is taken whole.
        self.reduce(level + 1 if level in (_POWER, _RELATION) else level)
        self.pending.append((level, token))

    def factorial(self, token: Token) -> None:
        before = self.tokens[self.index - 2]
        if before.kind == "!":
            raise self.error("'!!' is ambiguous: for a factorial twice, write (n!)!", before)
        if self.after_raised_exponent():
            self.apply()  # the mark is back on the line: 2³! is (2³)!
        operand = self.operands.pop()
        self.push(Node("call", (self.value(operand),), "factorial", operand.start, token.end))

    def after_raised_exponent(self) -> bool:
        """Whether the last operand is an exponent in braces or in superscript."""
        operator, operand = self.pending[-1][1], self.operands[-1]
        return (
            operator.kind == "pow"
            and self.tokens[self.index - 2].kind == "}"
            and (operator.start == operator.end or self.text[operand.start] == "{")
        )

    def comma(self, token: Token) -> None:
        bracket = self.brackets[-1] if self.brackets else None
        if bracket and bracket.function and bracket.token.kind == "(":
            self.reduce(_RELATION)
        elif self.tokens[self.index - 2].kind == "number" == self.peek().kind:
            reason = "this comma is ambiguous: a decimal needs a point, and a group three digits"
            raise self.error(reason, token)
        else:
            raise self.error("a comma belongs between the arguments of a function", token)

    def require_plain_product(self, before: Token, token: Token) -> None:
        """Refuse two values side by side, unless every reader would multiply just those."""
        if reason := self.doubt_about_product(before, token):
            raise self.error(reason, token)
        for level, operator in reversed(self.pending):
            if operator.kind in ("div", "floordiv", "percent", "√"):
                reason = f"a product without * after {self.quote(operator)} is ambiguous"
                raise self.error(reason + "; add brackets", token)
            if level <= _PRODUCT:
                break

    def doubt_about_product(self, before: Token, token: Token) -> str | None:
        touching = before.end == token.start
        in_exponent = self.pending[-1][0] == _POWER or self.pending[-2:][0][0] == _POWER
        digits_follow = token.kind == "number" or (token.kind, self.peek().kind) == ("{", "number")
        if digits_follow and self.operands[-1].node.op == "number":
            set_apart = before.kind == ")" or (before.kind == "}" and in_exponent)
            if not set_apart:
                return "two numbers side by side are ambiguous: join them, or put * between them"
        if token.kind == "number" and before.kind not in (")", "}", "]", "⌋", "⌉"):
            return "an operator is missing before this number; a product is written with *"
        if token.kind == "|" and self.text[token.end : token.end + 1].isspace():
            return "'|' is only for absolute values, as in 2|x|"
        if before.kind == "number" and token.kind == "name" and touching:
            if _TIMES_NUMBER.fullmatch(token.value):
                return "this x is ambiguous: it could be a times sign or start a name; write *"
            if before.value[:2].lower() in ("0x", "0o", "0b"):
                return "this is not a digit in the base of the number"
            if self.pending[-1][0] == _POWER or (in_exponent and self.pending[-1][0] == _PREFIX):
                return "a product without * in an exponent is ambiguous; add brackets"
        if before.kind == "number" and token.kind == "frac" and not in_exponent:
            shape = [self.peek(ahead).kind for ahead in range(6)]
            if shape == ["{", "number", "}"] * 2:
                return "a number before a fraction is ambiguous: write + or * between them"
        for side in (before, token):
            if not touching and self.is_prose(side):
                return f"an operator is missing beside {self.quote(side)}"
        return None

    def is_prose(self, token: Token) -> bool:
        """Whether this looks like a word of a sentence, as in `10 million`."""
        spelling = self.text[token.start : token.end]
        return (
            token.kind == "name"
            and len(spelling) > 1
            and spelling.isalpha()
            and spelling != "pi"
            and spelling.lower() not in self.functions
        )

    # Brackets

    def take_brace(self) -> Token:
        if self.peek().kind != "{":
            raise self.error("expected an argument in braces, as in \\frac{a}{b}", self.peek())
        return self.take()

    def open(self, token: Token, start: int, function: str | None) -> _Bracket:
        if len(self.brackets) >= current().max_nesting:
            raise exceeded("max_nesting", "the nesting of brackets")
        self.brackets.append(_Bracket(token, start, function, len(self.operands)))
        self.pending.append((_BRACKET, token))
        return self.brackets[-1]

    def close(self, token: Token) -> bool:
        if not self.brackets:
            raise self.error("this bracket was never opened", token)
        bracket = self.brackets[-1]
        closer = CLOSERS[bracket.token.kind]
        if token.kind != closer:
            reason = f"expected '{_SHOWN.get(closer, closer)}', found {self.quote(token)}"
            raise self.error(reason, token)
        self.reduce(_RELATION)
        inside = self.operands[bracket.operands_before :]
        if bracket.latex_pair and len(inside) == 1:
            bracket.token = self.take_brace()
            return True
        del self.operands[bracket.operands_before :], self.brackets[-1], self.pending[-1]
        if bracket.function is None:
            self.operands.append(_Operand(inside[0].node, bracket.start, token.end))
        elif bracket.function == "/":
            self.push(Node("div", tuple(map(self.value, inside)), None, bracket.start, token.end))
        else:
            arguments = tuple(operand.node for operand in inside)
            self.push(Node("call", arguments, bracket.function, bracket.start, token.end))
        return False

    # Building nodes

    def reduce(self, level: int) -> None:
        """Apply the waiting operators that bind at least as tightly as `level`."""
        while self.pending[-1][0] >= level:
            self.apply()

    def apply(self) -> None:
        if self.pending[-1][0] == _RELATION:
            self.apply_relations()
            return
        level, operator = self.pending.pop()
        right = self.operands.pop()
        last = self.value(right)
        if operator.kind == "pmod" and self.pending[-1][0] == _RELATION:
            raise self.error("for a congruence, write (a - b) mod m = 0", operator)
        if level != _PREFIX:
            left = self.operands.pop()
            op = _OPS.get(operator.kind, operator.kind)
            self.push(Node(op, (self.value(left), last), operator.value, left.start, right.end))
        elif operator.kind == "add":
            self.operands.append(right._replace(start=operator.start))
        elif operator.kind == "sub":
            self.push(Node("neg", (last,), None, operator.start, right.end))
        else:
            self.push(Node("call", (last,), "sqrt", operator.start, right.end))

    def apply_relations(self) -> None:
        links: list[Node] = []
        right = self.operands.pop()
        while self.pending[-1][0] == _RELATION:
            left = self.operands.pop()
            sides = (self.value(left), self.value(right))
            links.append(Node(self.pending.pop()[1].kind, sides, None, left.start, right.end))
            right = left
        links.reverse()
        chain = Node("and", tuple(links), None, links[0].start, links[-1].end)
        self.push(chain if len(links) > 1 else links[0])

    def value(self, operand: _Operand) -> Node:
        if operand.node.op in RELATIONS or operand.node.op == "and":
            raise self.error("a comparison is true or false, and a value is needed here", operand)
        return operand.node


def _is_mod(token: Token) -> bool:
    return token.kind == "mod" or (token.kind == "name" and token.value.lower() == "mod")
