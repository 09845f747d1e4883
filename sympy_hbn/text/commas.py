"""Tells a comma that groups digits from one that separates a call's arguments.

`power(2,100)` has two arguments and `mersenne(57,885,161)` has one, because no other reading fits
the function. `tower(5,100)` fits both ways, and is refused.
"""

from __future__ import annotations

import re
from collections.abc import Container
from dataclasses import dataclass, field

from ..errors import ParseError
from .aliases import CLOSERS
from .functions import FUNCTIONS
from .tokens import Token

# No argument starts with a zero, as 000 would in tower(5,000).
_DOUBTFUL_COMMA = re.compile(r",(?=[1-9])")


@dataclass
class _Bracket:
    function: str | None
    arguments: int = 1
    doubtful: list[Token] = field(default_factory=list)


def split_arguments(tokens: list[Token], functions: Container[str], text: str) -> list[Token]:
    """`tokens`, with each number that is really several arguments taken apart."""
    if not any(token.kind == "number" and "," in token.value for token in tokens):
        return tokens
    to_split: set[Token] = set()
    brackets = [_Bracket(None)]
    for index, token in enumerate(tokens):
        if token.kind in CLOSERS:
            brackets.append(_Bracket(_called(tokens, index, functions)))
        elif token.kind == ",":
            brackets[-1].arguments += 1
        elif token.kind == "number" and _DOUBTFUL_COMMA.search(token.value):
            brackets[-1].doubtful.append(token)
        elif token.kind in CLOSERS.values() and len(brackets) > 1:
            bracket = brackets.pop()
            if _commas_separate(bracket, text):
                to_split.update(bracket.doubtful)
    return [part for token in tokens for part in (_parts(token) if token in to_split else [token])]


def _ends_operand(token: Token) -> bool:
    """Whether a word after `token` is in an operator's place."""
    return token.kind in ("number", "name", "term", "!") or token.kind in CLOSERS.values()


def _called(tokens: list[Token], index: int, functions: Container[str]) -> str | None:
    """The function whose arguments the bracket at `index` opens, if any."""
    if index == 0 or tokens[index - 1].kind not in ("name", "command"):
        return None
    name: str = tokens[index - 1].value.lower()
    if name == "mod" and index > 1:
        before = tokens[index - 2]
        if _ends_operand(before) and str(before.value).lower() != "mod":
            return None
    return name if name in functions else None


def _commas_separate(bracket: _Bracket, text: str) -> bool:
    if bracket.function is None or not bracket.doubtful:
        return False
    allowed = FUNCTIONS[bracket.function].arity
    fewest = bracket.arguments
    most = fewest + sum(len(_DOUBTFUL_COMMA.findall(token.value)) for token in bracket.doubtful)
    fitting = range(max(fewest, allowed.start), min(most + 1, allowed.stop))
    if list(fitting[:2]) in ([], [fewest]):
        return False
    if fitting[0] == most:
        return True
    first = bracket.doubtful[0]
    raise ParseError(
        "this comma is ambiguous: put a space after it to separate arguments, "
        "or group the digits with _",
        text,
        first.start + len(_DOUBTFUL_COMMA.split(first.value, maxsplit=1)[0]),
    )


def _parts(number: Token) -> list[Token]:
    parts = []
    start = number.start
    for spelling in _DOUBTFUL_COMMA.split(number.value):
        end = start + len(spelling)
        parts += [Token("number", spelling, start, end), Token(",", None, end, end + 1)]
        start = end + 1
    return parts[:-1]
