"""Where the grammar has a reading, but some writers would mean another. Each gives the reason."""

from __future__ import annotations

import re
from collections.abc import Container
from typing import NamedTuple

from .tokens import Token

_TIMES_NUMBER = re.compile(r"[xX][0-9].*")
_EXPONENT = re.compile(r"[eE][0-9]+")
_PREFIXED = re.compile(r"0[xXoObB]")
_PLAIN_FRACTION = re.compile(r"frac (?:\{ number \} |number ){2}")


class Juxtaposition(NamedTuple):
    """The place where one value ends and another begins."""

    text: str
    before: Token
    following: list[Token]  # the next few
    after_number: bool  # the first value is a number, perhaps in brackets
    power: Token | None  # the operator, if the first value is an exponent


def about_suffix(text: str, operator: Token, following: Token, after_that: Token) -> str | None:
    """Why an operator that touches the number before it might be a part of that number."""
    if operator.kind == "ne" and text[operator.start] in "!！":
        return "'!=' after a number is ambiguous: write a != b or a! = b"
    if operator.kind == "percent":
        is_infix_minus = following.kind == "sub" and following.end < after_that.start  # not 50%-10
        if is_infix_minus or following.kind in ("add", "mul", "div", "eq", ")", "}", "end"):
            return "% is the remainder here; for a percentage, divide by 100"
    return None


def about_product(pair: Juxtaposition, names: Container[str]) -> str | None:
    """Why two values side by side might not be a product."""
    text, before, token = pair.text, pair.before, pair.following[0]
    touching = before.end == token.start
    kinds = "".join(each.kind + " " for each in pair.following)
    if pair.power and pair.power.is_superscript and touching:
        detached = text[pair.power.start - 1].isspace()
        if token.kind == "root" or (detached and token.kind == "number"):
            return "this superscript is ambiguous: it could belong to what follows; write * or ^^"
    if pair.after_number and kinds.startswith(("number", "{ number")):
        set_apart = before.kind == ")" or (before.kind == "}" and pair.power)
        if not set_apart:
            return "two numbers side by side are ambiguous: join them, or put * between them"
    # Print has n 2^n and n! 2^n, but the x of 3 x 2^n is a times sign.
    is_letter = before.kind == "name" and len(before.value) == 1 and before.value not in "xXeE"
    is_coefficient = (is_letter or before.kind == "!") and kinds.startswith("number pow")
    is_set_apart = before.kind in (")", "}", "]", "⌋", "⌉") or (is_coefficient and not pair.power)
    if token.kind == "number" and not is_set_apart:
        return "an operator is missing before this number; a product is written with *"
    if token.kind == "|" and text[token.end : token.end + 1].isspace():
        return "'|' is only for absolute values, as in 2|x|, and between comparisons"
    if before.kind == "number" and (reason := _about_number_first(pair, kinds)):
        return reason
    for side in (before, token):
        spelling = text[side.start : side.end]
        set_as_word = spelling.startswith(r"\text") or (spelling.isalpha() and not touching)
        if set_as_word and _is_prose(side, names):
            return f"an operator is missing beside '{side.value[:30]}'"
    return None


def _about_number_first(pair: Juxtaposition, kinds: str) -> str | None:
    number, token = pair.before, pair.following[0]
    touching = number.end == token.start
    if token.kind == "name" and _EXPONENT.fullmatch(token.value):
        return "this could be a power of ten or a name: remove the space, or write *"
    if token.kind == "name" and touching:
        if _PREFIXED.match(number.value + token.value):
            return "this is not a digit in the base of the number"
        if _TIMES_NUMBER.fullmatch(token.value):
            return "this x is ambiguous: it could be a times sign or start a name; write *"
        if pair.power:
            return "a product without * in an exponent is ambiguous; add brackets"
    if touching and "." in number.value and kinds.startswith("( number )"):
        return "this is ambiguous: write a repeating decimal as 0.\\overline{3}, a product with *"
    if _PLAIN_FRACTION.match(kinds) and not pair.power:
        return "a number before a fraction is ambiguous: write + or * between them"
    return None


def _is_prose(token: Token, names: Container[str]) -> bool:
    """Whether this looks like a word of a sentence, as in `10 million`."""
    return (
        token.kind == "name"
        and len(token.value) > 1
        and token.value != "pi"
        and token.function is None
        and token.value not in names
    )
