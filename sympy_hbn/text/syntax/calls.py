r"""The part of the grammar that reads calls: ``f(x)``, ``sqrt 4``, ``\log_2 8``, ``\frac{a}{b}``.

Each step tells whether an operand must come next.
"""

from __future__ import annotations

import functools
from collections.abc import Callable

from sympy import Lambda

from ..functions import FUNCTIONS, Notation
from ..thresholds import LOOKAHEAD_TOKENS
from .aliases import GREEK, OPERATOR_WORDS
from .literals import literal
from .nodes import SERIES, Definition, Node
from .precedence import PREFIX, Item, Pending, Stacks
from .precedence import SERIES as SERIES_LEVEL
from .tokens import Token

Continuation = Callable[[Node, int], bool]  # takes a node and where it ends
Build = Callable[[tuple[Node, ...], int], Node]  # from the arguments and where they end

_STARTS_VALUE = frozenset(
    {"number", "name", "command", "root", "frac", "binom", "term", "iterate", "⌊", "⌈", "|<"}
)


class Calls(Stacks):
    @functools.cached_property
    def values_named(self) -> set[str]:
        """The names that stand for values here, so that ``n(n + 1)`` cannot be a call."""
        pairs = zip(self.tokens, self.tokens[1:], strict=False)
        return {*self.names} | {a.value for a, b in pairs if a.kind == "name" and b.kind != "("}

    @functools.cached_property
    def series_variables(self) -> dict[str, Token]:
        r"""Those of each ``\sum`` that has been read."""
        return {}

    def is_rule(self, name: str) -> bool:
        return isinstance(self.names.get(name), (Lambda, Definition))

    def applied(self, token: Token) -> bool:
        """A call of a function that was given by name."""

        def finish(inside: list[Item], closer: Token) -> bool:
            arguments = tuple(operand.node for operand in inside)
            self.push(Node("apply", arguments, token.value, token.start, closer.end))
            return False

        return self.open(self.take(), finish, True)

    def with_variable(self, call: Node) -> Node:
        """Read ``iterate(f, a, n)`` as ``iterate(f(x), x, a, n)``."""
        rule, *rest = call.args
        if rule.op != "name" or not self.is_rule(rule.value):
            reason = "iterate needs a rule with its variable, as in iterate(2^x - 1, x, 3, 10)"
            raise self.error(reason, rule)
        x, bound = (Node("name", (), "the argument", rule.start, rule.end) for _ in range(2))
        call.args = (Node("apply", (x,), rule.value, rule.start, rule.end), bound, *rest)
        return call

    def word(self, token: Token) -> bool:
        if token.kind == "name" and self.is_rule(token.value) and self.peek().kind == "(":
            return self.applied(token)
        if not (token.function and self.is_called(token, token.function)):
            return self.symbol(token)
        if len(token.value) == 1 and token.value in self.values_named and self.peek().kind == "(":
            reason = f"{token.value} is both a value and a function here; for a product, write *"
            raise self.error(reason, token)
        if token.function.name in SERIES and self.peek().kind in ("_", "pow"):
            return self.limits(token, token.function.name, {})
        return self.scripts(token, token.function.name)

    def is_called(self, token: Token, function: Notation) -> bool:
        following = self.peek()
        if token.kind == "command" or (following.kind, following.value) == ("[", "Wolfram"):
            return True
        if following.kind == "(":
            return function.name == "mod" or not self.starts_modulus(self.index)
        if token.value in self.names or function.name == "mod":
            return False
        if function.reserved and token.value.lower() == function.name:
            # An upright word alone, as in \text{max}, is a label.
            return self.text[token.start] != "\\" or self.starts_value(following, "{", "[")
        if token.end == following.start:
            return False
        if following.kind == "sub":  # `ceil -1.5`, but nobody would subtract from a `ceil`
            return function.name in ("ceiling", "round") and following.end == self.peek(1).start
        if token.value in GREEK.split():  # `gamma x` could be a product
            return following.kind == "number"
        return self.starts_value(following)

    def starts_value(self, token: Token, *others: str) -> bool:
        if token.kind == "name" and token.value.lower() in OPERATOR_WORDS and "name" not in others:
            return self.peek(1).kind == "(" and token.function is not None
        return token.kind in _STARTS_VALUE or token.kind in others

    def symbol(self, token: Token) -> bool:
        if token.kind == "command":
            raise self.error(f"unknown LaTeX command {self.quote(token)}", token)
        if token.value.lower() == "mod":
            raise self.error("expected a value, found 'mod'", token)
        if self.peek().kind == "(" and not self.starts_modulus(self.index):
            if token.value == "pi":
                self.require_no_count_of_primes(token)
            elif token.value not in self.values_named:
                reason = f"unknown function {self.quote(token)}; for a product, write * after it"
                raise self.error(reason, token)
        self.push(Node("name", (), token.value, token.start, token.end))
        return False

    def require_no_count_of_primes(self, token: Token) -> None:
        kinds = [self.peek(ahead).kind for ahead in range(1, 10)]
        inside = kinds[: kinds.index(")")] if ")" in kinds else None
        if inside and (inside == ["name"] or set(inside) <= {"number", "pow", "{", "}"}):
            reason = "this is ambiguous: write pi*(n) for a product, or primepi(n) to count primes"
            raise self.error(reason, token)

    def starts_modulus(self, index: int) -> bool:
        """Whether `(mod m)` starts at this token, as opposed to `(mod(a, m))`."""
        if self.tokens[index].kind != "(":
            return False
        word, *rest = self.tokens[index + 1 : index + LOOKAHEAD_TOKENS]
        if word.kind != "mod" and not (word.kind == "name" and word.value.lower() == "mod"):
            return False
        if word.kind == "mod" or rest[0].kind not in ("(", "["):
            return True
        depth = 0
        for token in rest:
            depth += (token.kind in ("(", "[")) - (token.kind in (")", "]"))
            if depth == 0 or (depth == 1 and token.kind == ","):
                break
        return depth == 0

    # From the name to the argument

    def scripts(self, token: Token, name: str, *index: Node, exponent: Node | None = None) -> bool:
        r"""Read the 2 of ``\log_2``, ``\sqrt[2]`` or ``\sin^2``, and then the argument."""
        following = self.peek()
        if following.kind == "_" and name in ("log", "sqrt") and not index:
            self.take()
            name = "log" if name == "log" else "radical_sign"
            return self.script(lambda node, _: self.scripts(token, name, node, exponent=exponent))
        conventional = token.function and token.function.reach == "operand"
        if following.kind == "pow" and conventional and exponent is None:
            self.take()
            if self.peek().kind == "sub" and self.peek(1).value == "1":
                self.index += 2
                return self.inverse(token, name)
            return self.script(lambda node, _: self.scripts(token, name, *index, exponent=node))
        if exponent and exponent.op == "neg" and exponent.args[0].value == 1:
            return self.inverse(token, name)
        if exponent and not (exponent.op == "number" and exponent.value):
            raise self.not_a_power(token)

        def build(arguments: tuple[Node, ...], end: int) -> Node:
            call = Node("call", arguments + index, name, token.start, end)
            if name == "iterate" and len(arguments) == 3:
                call = self.with_variable(call)
            return Node("pow", (call, exponent), None, token.start, end) if exponent else call

        return self.argument(token, name, build, commas=not index)

    def inverse(self, token: Token, name: str) -> bool:
        r"""By convention ``\tan^{-1} x`` is the arctangent."""
        if f"a{name}" not in FUNCTIONS or self.peek().kind == "pow":
            raise self.not_a_power(token)
        return self.scripts(token, f"a{name}")

    def not_a_power(self, token: Token) -> Exception:
        reason = "this could be a power, or the function repeated or inverted; write as in ln(x)^n"
        return self.error(reason, token)

    def argument(self, token: Token, name: str, build: Build, commas: bool) -> bool:
        following, function = self.peek(), FUNCTIONS[name]
        if following.kind in ("(", "[", "{") or (following.kind == "\\{" and function.is_variadic):

            def finish(inside: list[Item], closer: Token) -> bool:
                arguments = tuple(operand.node for operand in inside)
                if closer.kind == "]" and len(arguments) == 2 and token.kind == "name":
                    if name == "round":
                        reason = "Wolfram's Round[x, a] rounds to a multiple; write a*round(x/a)"
                        raise self.error(reason, token)
                    arguments = arguments[::-1] if name == "log" else arguments  # Log[base, x]
                self.push(build(arguments, closer.end))
                return False

            commas = commas and (following.kind != "{" or function.is_variadic)
            return self.open(self.take(), finish, commas)
        if token.kind != "root" and not self.starts_value(following, "name", "sub", "|"):
            raise self.error(f"the function {name} needs brackets: {function.usage}", token)
        self.pending.append(Pending(PREFIX, token, lambda node, end: build((node,), end)))
        return True

    def script(self, then: Continuation) -> bool:
        """What TeX takes as an argument: a group, or one number or letter."""
        token = self.take()
        if token.kind in ("{", "(", "["):
            return self.open(token, lambda inside, closer: then(inside[0].node, closer.end))
        if token.kind == "number":
            return then(literal(token.value, token.start, token.end), token.end)
        if token.kind != "name":
            raise self.error("expected an argument in braces, as in \\frac{a}{b}", token)
        spelling = self.text[token.start : token.end]
        if len(spelling) == 2 and spelling.isalnum() and spelling == token.value:  # \frac ab
            kind = "number" if spelling[1].isdigit() else "name"
            self.index -= 1
            self.tokens[self.index] = Token(kind, spelling[1], token.start + 1, token.end)
            token = Token("name", spelling[0], token.start, token.start + 1)
        elif len(spelling) > 1 and spelling[0] != "\\" and token.value != "oo":
            raise self.error("expected an argument in braces, as in \\frac{a}{b}", token)
        return then(Node("name", (), token.value, token.start, token.end), token.end)

    # Constructs with parts of their own

    def pair(self, token: Token) -> bool:
        r"""``\frac`` and ``\binom``."""

        def part(then: Continuation) -> bool:
            first = self.peek()
            is_long = first.kind == "number" and first.end - first.start > 1
            if is_long or first.kind in ("(", "["):
                raise self.error("expected an argument in braces, as in \\frac{a}{b}", first)
            return self.script(then)

        def finish(a: Node, b: Node, end: int) -> bool:
            op, name = ("div", None) if token.kind == "frac" else ("call", "binomial")
            parts = tuple(self.value(Item(node, node.start, node.end)) for node in (a, b))
            self.push(Node(op, parts, name, token.start, end))
            return False

        return part(lambda a, _: part(lambda b, end: finish(a, b, end)))

    def iterate(self, token: Token) -> bool:
        """``(10^)^3 100`` is ``10^10^10^100``."""
        if self.take().kind != "pow":
            raise self.error("write how often this power is taken, as in (10^)^3 100", token)
        base = literal(token.value, token.start, token.end)

        def counted(levels: Node, _: int) -> bool:
            def build(top: Node, end: int) -> Node:
                return Node("call", (base, levels, top), "iterexp", token.start, end)

            self.pending.append(Pending(PREFIX, token, build))
            return True

        return self.script(counted)

    def limits(self, token: Token, name: str, found: dict[str, Node]) -> bool:
        r"""``\sum_{k=1}^{n}``, whose term runs to the next sign of a sum."""
        if (kind := self.peek().kind) in ("_", "pow") and kind not in found:
            self.take()
            return self.script(lambda node, _: self.limits(token, name, {**found, kind: node}))
        if len(found) < 2 or found["_"].op != "eq" or found["_"].args[0].op != "name":
            raise self.error("write the limits as in \\sum_{k=1}^{n}", token)
        variable, first = found["_"].args
        self.series_variables[variable.value] = token

        def build(term: Node, end: int) -> Node:
            return Node("call", (term, variable, first, found["pow"]), name, token.start, end)

        self.pending.append(Pending(SERIES_LEVEL, token, build))
        return True
