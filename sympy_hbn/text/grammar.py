"""Reads text into a syntax tree, by operator precedence on explicit stacks.

`docs/syntax.md` describes the notation. Nothing is evaluated, and time is linear in the text.
"""

from __future__ import annotations

from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import ParseError
from ..limits import current, exceeded
from . import ambiguities
from .aliases import CLOSERS
from .commas import split_arguments
from .functions import FUNCTIONS
from .literals import literal
from .nodes import RELATIONS, Node
from .tokens import BITWISE, Token, tokenize

_BRACKET, _OR, _AND, _RELATION, _OVER, _MOD, _SHIFT, _SUM, _PRODUCT, _PREFIX, _POWER = range(11)
_LEVELS = {
    "or": _OR,
    "and": _AND,
    "over": _OVER,
    **dict.fromkeys(RELATIONS, _RELATION),
    **dict.fromkeys(["mod", "pmod"], _MOD),
    **dict.fromkeys(["lshift", "rshift"], _SHIFT),
    **dict.fromkeys(["add", "sub"], _SUM),
    **dict.fromkeys(["mul", "div", "floordiv", "percent"], _PRODUCT),
    **dict.fromkeys(["pow", "arrow"], _POWER),
}
_OPS = {"percent": "mod", "pmod": "mod", "over": "div"}
_TRUTHS = RELATIONS | {"and", "or"}
_BRACKET_FUNCTIONS = {"⌊": "floor", "⌈": "ceiling", "|<": "abs"}
_CLOSING = frozenset(CLOSERS.values())
_SHOWN = {"|<": "|", ">|": "|"}
_RAISED_FIRST = "an exponent needs a base before it; for ⁴2 write 2^^4, and for ³√8 root(8, 3)"


def read(text: str, names: Container[str] = ()) -> Node:
    """The syntax tree of `text`, in which the `names` have been given values."""
    if not isinstance(text, str):
        raise TypeError(f"the text to read must be a str, not {type(text).__name__}")
    return _Reader(text, FUNCTIONS).read()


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
    index: Node | None = None  # a last argument that was written first, as in \log_2(x)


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
        self.reduce(_OR)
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
        if kind == "prefix":
            self.prefix(token)
        elif kind in ("add", "sub"):
            self.pending.append((_PREFIX, token))
        elif kind in ("frac", "binom"):
            function = "/" if kind == "frac" else "binomial"
            self.open(token._replace(kind="{"), token.start, function).latex_pair = True
            return self.latex_argument()
        elif token.is_superscript:
            raise self.error(_RAISED_FIRST, token)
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
            if following.kind == "(" or (following.kind == "[" and token.kind == "name"):
                self.open(self.take(), token.start, name)
                return True
            if token.kind == "command":
                self.prefix(token._replace(kind="prefix", value=(name, None)))
                return True
            # One letter is a symbol too, as n is beside the function N; and so is \gamma.
            if len(name) > 1 and self.text[token.start] != "\\":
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

    def prefix(self, token: Token) -> None:
        name = token.value[0]
        if self.peek().kind in ("(", "{", "["):
            self.open(self.take(), token.start, name).index = _index(token)
        elif name in ("sqrt", "real_root") or self.peek().kind in ("number", "name", "frac"):
            self.pending.append((_PREFIX, token))
        else:
            raise self.error(f"the function {name} needs brackets: {name}(x)", token)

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
        elif kind == "|" and _is_truth(self.operands[-1].node):
            self.infix(token._replace(kind="or"))
        elif self.starts_modulus(self.index - 1):
            self.infix(self.take()._replace(kind="pmod", value=None))
            self.open(token, token.start, None)
        else:
            self.require_plain_product(token)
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
        level, before = _LEVELS[token.kind], self.tokens[self.index - 2]
        if (
            before.kind == "number"
            and before.end == token.start
            and (reason := ambiguities.about_suffix(self.text, token, self.peek(), self.peek(1)))
        ):
            raise self.error(reason, token)
        if level == _POWER and before.kind == "}" and self.pending[-1][1].is_superscript:
            raise self.error("a power after a superscript is ambiguous; add brackets", token)
        if level == _PRODUCT and (waiting := self.waiting_function()):
            reason = f"it is ambiguous where the argument of {self.quote(waiting)} ends"
            raise self.error(reason + "; add brackets", token)
        # Powers group to the right, and a chain of relations is taken whole.
        self.reduce(level + 1 if level in (_POWER, _RELATION) else level)
        self.pending.append((level, token))

    def tight_operators(self) -> Iterator[Token]:
        """The waiting operators that a product would complete, the last first."""
        for level, operator in reversed(self.pending):
            yield operator
            if level <= _PRODUCT:
                break

    def waiting_function(self) -> Token | None:
        """One without brackets, as in ``\\sin x / 2``. A root sign covers only what is next."""
        for operator in self.tight_operators():
            if operator.kind == "prefix" and operator.value[0] not in ("sqrt", "real_root"):
                return operator
        return None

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
            and (operator.is_superscript or self.text[operand.start] == "{")
        )

    def comma(self, token: Token) -> None:
        bracket = self.brackets[-1] if self.brackets else None
        if bracket and bracket.function and bracket.token.kind in ("(", "[") and not bracket.index:
            self.reduce(_OR)
        elif (
            self.tokens[self.index - 2].kind == "number" == self.peek().kind
            and token.end == self.peek().start
        ):
            reason = "this comma is ambiguous: a decimal needs a point, and a group three digits"
            raise self.error(reason, token)
        else:
            raise self.error(
                "a comma belongs between the arguments of a function; there are no lists or sets",
                token,
            )

    def require_plain_product(self, token: Token) -> None:
        """Refuse two values side by side, unless every reader would multiply just those."""
        waiting = [operator for _, operator in self.pending[-2:]]
        last = waiting[-1] if self.pending[-1][0] != _PREFIX else waiting[0]
        seam = ambiguities.Juxtaposition(
            self.text,
            before=self.tokens[self.index - 2],
            following=self.tokens[self.index - 1 : self.index + 6],
            after_number=self.operands[-1].node.op == "number",
            power=last if _LEVELS.get(last.kind) == _POWER else None,
        )
        if reason := ambiguities.about_product(seam, self.functions):
            raise self.error(reason, token)
        for operator in self.tight_operators():
            if operator.kind in ("div", "floordiv", "percent", "prefix"):
                reason = f"a product without * after {self.quote(operator)} is ambiguous"
                raise self.error(reason + "; add brackets", token)

    # Brackets

    def latex_argument(self) -> bool:
        """One of the two that ``\\frac`` takes: a group in braces, or one digit or letter."""
        token = self.take()
        if token.kind == "{":
            self.brackets[-1].token = token
            return True
        spelling = self.text[token.start : token.end]
        if token.kind not in ("number", "name") or not (len(spelling) == 1 or spelling[0] == "\\"):
            raise self.error("expected an argument in braces, as in \\frac{a}{b}", token)
        self.push(_atom(token.value, token))
        return self.close(Token("}", None, token.end, token.end))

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
        self.reduce(_OR)
        inside = self.operands[bracket.operands_before :]
        if bracket.latex_pair and len(inside) == 1:
            return self.latex_argument()
        del self.operands[bracket.operands_before :], self.brackets[-1], self.pending[-1]
        if bracket.function is None:
            self.operands.append(_Operand(inside[0].node, bracket.start, token.end))
        elif bracket.function == "/":
            self.push(Node("div", tuple(map(self.value, inside)), None, bracket.start, token.end))
        else:
            arguments = tuple(operand.node for operand in inside)
            if bracket.index:
                arguments += (bracket.index,)
            elif bracket.function == "log" and token.kind == "]":
                arguments = arguments[::-1]  # Wolfram's Log[base, x]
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
        if level in (_OR, _AND):
            left = self.operands.pop()
            if not (_is_truth(left.node) and _is_truth(right.node)):
                raise self.error(f"{self.quote(operator)} joins comparisons; {BITWISE}", operator)
            self.push(Node(operator.kind, (left.node, right.node), None, left.start, right.end))
            return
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
            arguments = (last, index) if (index := _index(operator)) else (last,)
            self.push(Node("call", arguments, operator.value[0], operator.start, right.end))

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
        if operand.node.op in _TRUTHS:
            raise self.error("a comparison is true or false, and a value is needed here", operand)
        return operand.node


def _atom(spelling: str, place: Token) -> Node:
    if spelling.isdigit():
        return literal(spelling, place.start, place.end)
    return Node("name", (), spelling, place.start, place.end)


def _index(prefix: Token) -> Node | None:
    return _atom(prefix.value[1], prefix) if prefix.value[1] else None


def _is_truth(node: Node) -> bool:
    return node.op in _TRUTHS or (node.op == "call" and node.value in ("eq", "ne", "isprime"))


def _is_mod(token: Token) -> bool:
    return token.kind == "mod" or (token.kind == "name" and token.value.lower() == "mod")
