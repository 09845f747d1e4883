"""Settles where the arguments of each call begin and end, before the grammar reads them.

Above all it tells a comma that groups digits from one that separates arguments. `power(2,100)` has
two arguments and `mersenne(57,885,161)` has one, because no other reading fits the function.
`tower(5,100)` fits both ways, and is refused.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ...errors import ParseError
from ..functions import Notation
from .aliases import CLOSERS
from .nodes import SERIES
from .tokens import Token

_CLOSING = frozenset(CLOSERS.values())
# No argument starts with a zero, as 000 would in tower(5,000).
_SEPARATING = re.compile(r",(?=[1-9])")
_GROUPING = re.compile(r",0")
# Without a zero or a comma before it, or a second comma after it, the point might group digits and
# the comma be the decimal mark, as in much of Europe: 1.234,567.
_GROUPED_DECIMALS = re.compile(
    r"(?:(?:0?|[0-9]+,[0-9,]+)\.[0-9]{3}|[0-9]+\.[0-9]{3},[0-9]{3})(?:,[0-9]{3})*,[0-9]{1,3}"
)
_DECIMALS_AND_COMMAS = re.compile(r"[0-9,]*\.[0-9]{3}(?:,[0-9]+)+(?![0-9.eE_])")


@dataclass
class _Bracket:
    function: Notation | None
    opened_at: int
    commas: list[int] = field(default_factory=list)  # these and the numbers are indices of tokens
    ambiguous: list[int] = field(default_factory=list)


class Arguments:
    """`settled` gives the tokens with a plain comma between each two arguments, and no other."""

    def __init__(self, tokens: list[Token], text: str) -> None:
        self.tokens, self.text = tokens, text
        self.changes: dict[int, list[Token]] = {}

    def settled(self) -> list[Token]:
        if any(token.function for token in self.tokens):
            self.unwrap_lists()
            self.apply_changes()
        if "," in self.text or "，" in self.text or any(t.value == "to" for t in self.tokens):
            self.settle_commas()
            self.apply_changes()
        return self.tokens

    def apply_changes(self) -> None:
        if changes := self.changes:
            self.tokens = [
                new for i, old in enumerate(self.tokens) for new in changes.get(i, [old])
            ]
            self.changes = {}

    def called(self, index: int) -> Notation | None:
        """The function whose arguments the bracket at `index` opens, if any."""
        if index == 0 or (function := self.tokens[index - 1].function) is None:
            return None
        if function.name == "mod" and index > 1:  # perhaps the operator
            before = self.tokens[index - 2]
            ends_operand = before.kind in ("number", "name", "term", "!") or before.kind in _CLOSING
            if ends_operand and str(before.value).lower() != "mod":
                return None
        return function

    def unwrap_lists(self) -> None:
        r"""Take the inner brackets out of ``\gcd{(a, b)}`` and of ``sum(k, (k, 1, n))``."""
        tokens, opened = self.tokens, []
        for index, token in enumerate(tokens):
            if token.kind in CLOSERS:
                opened.append(index)
            elif token.kind in _CLOSING and opened:
                start = opened.pop()
                function = self.called(opened[-1]) if opened else None
                is_list = tokens[start].kind in ("(", "{", "\\{")
                if not (function and is_list and CLOSERS[tokens[start].kind] == token.kind):
                    continue
                if function.name in SERIES:
                    kinds = [each.kind for each in tokens[start - 1 : start + 3]]
                    is_list = kinds[0] == "," and kinds[2:] == ["name", ","]
                else:
                    is_list = function.is_variadic and opened[-1] == start - 1
                if is_list and tokens[index + 1].kind in _CLOSING:
                    self.changes[start] = self.changes[index] = []

    def settle_commas(self) -> None:
        brackets = [_Bracket(None, 0)]
        for index, token in enumerate(self.tokens):
            bracket = brackets[-1]
            if index in self.changes:
                continue
            if token.kind in CLOSERS:
                brackets.append(_Bracket(self.called(index), index))
            elif token.kind in _CLOSING and len(brackets) > 1:
                if self.commas_separate(brackets.pop()):
                    self.changes.update((i, _parts(self.tokens[i])) for i in bracket.ambiguous)
            elif token.kind == "," or self.is_in_range(index, bracket):
                self.changes[index] = [token._replace(kind=",", value=None)]
                bracket.commas.append(index)
            elif token.kind == "number":
                if not (bracket.function and bracket.function.arity.stop > 2) and self.join(index):
                    continue
                if _SEPARATING.search(token.value):
                    bracket.ambiguous.append(index)

    def is_in_range(self, index: int, bracket: _Bracket) -> bool:
        """Whether this is the `=` or the `to` of ``sum(k^2, k = 1 to 10)``."""
        if not (bracket.function and bracket.function.name in SERIES):
            return False
        token = self.tokens[index]
        if token.kind == "eq":
            return bracket.commas == [index - 2]
        return len(bracket.commas) == 2 and "to" in (token.kind, token.value)

    def join(self, index: int) -> bool:
        """Make one number of ``0.000,001``."""
        first = self.tokens[index]
        found = self.tokens[index + 1].kind == "," and _DECIMALS_AND_COMMAS.match(
            self.text, first.start
        )
        if not (found and _GROUPED_DECIMALS.fullmatch(found[0])):
            return False
        self.changes[index] = [first._replace(value=found[0], end=found.end())]
        while self.tokens[index := index + 1].start < found.end():
            self.changes[index] = []
        return True

    def commas_separate(self, bracket: _Bracket) -> bool:
        if bracket.function is None or not bracket.ambiguous:
            return False
        if bracket.function.name == "tuple":
            return True
        numbers = [self.tokens[index] for index in bracket.ambiguous]
        allowed = bracket.function.arity
        fewest = 1 + len(bracket.commas)
        most = fewest + sum(len(_SEPARATING.findall(number.value)) for number in numbers)
        fitting = range(max(fewest, allowed.start), min(most + 1, allowed.stop))
        if list(fitting[:2]) in ([], [fewest]):
            return False
        if fitting[0] == most:
            return True
        # Whoever separates arguments by a comma with no space does not also group digits by one.
        separates_tightly = fewest not in fitting or any(
            self.tokens[index].end == self.tokens[index + 1].start for index in bracket.commas
        )
        is_wolfram = self.tokens[bracket.opened_at].value == "Wolfram"
        groups = any(_GROUPING.search(number.value) for number in numbers)
        if most in fitting and (separates_tightly or is_wolfram) and not groups:
            return True
        raise ParseError(
            "this comma is ambiguous: put a space after it to separate arguments, "
            "or group the digits with _",
            self.text,
            numbers[0].start + len(_SEPARATING.split(numbers[0].value, maxsplit=1)[0]),
        )


def _parts(number: Token) -> list[Token]:
    parts = []
    start = number.start
    for spelling in _SEPARATING.split(number.value):
        end = start + len(spelling)
        parts += [Token("number", spelling, start, end), Token(",", None, end, end + 1)]
        start = end + 1
    return parts[:-1]
