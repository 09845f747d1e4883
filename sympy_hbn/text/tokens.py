"""Cuts text into tokens, so that the grammar sees one spelling of everything."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from gmpy2 import mpz

from ..bounds import current, exceeded
from ..errors import ParseError
from .literals import NUMBER, THIN_SPACE
from .spellings import LAYOUT, LOWERED, NAMES, PLAIN, SIGNS, SUPERSCRIPT_DIGITS, SUPERSCRIPTS


class Token(NamedTuple):
    """`kind` is a key of the grammar: number, name, term, arrow, end, or one from `SIGNS`."""

    kind: str
    value: Any
    start: int
    end: int


_LETTER = "A-Za-zÀ-ÖØ-öø-ÿΑ-Ωα-ορ-ω"  # without π, which stands alone as in πr
_ARROW = r"(?:[↑⇈]|\\uparrow|\\upuparrows)"
_RAISED_DIGIT = f"[{SUPERSCRIPT_DIGITS}]"
_TOKEN = re.compile(
    rf"""(?P<number>{NUMBER})
    |(?P<carets>\^+)
    |(?P<space>\s+)
    |(?P<term>[vw]\s*\(\s*(?:e\s*,|[vw]\s*\())
    |(?P<name>mod(?=[0-9])|[{_LETTER}][{_LETTER}0-9_]*(?:(?<=_)\{{[{_LETTER}0-9]+\}})?)
    |(?P<superscript>[{SUPERSCRIPTS}]+(?:[,{THIN_SPACE}\ ]{_RAISED_DIGIT}[{SUPERSCRIPTS}]*)*)
    |(?P<counted_arrow>(?:↑|\\uparrow)
        (?P<count>\^[0-9]|\^\{{[0-9]+\}}|\^\([0-9]+\)|{_RAISED_DIGIT}+)(?P<overrun>(?<=[0-9])[0-9])?)
    |(?P<arrows>{_ARROW}(?:\s*{_ARROW})*)
    |(?P<upright>\\(?:operatorname|mathrm|text)\s*\{{\s*(?P<word>[A-Za-z][A-Za-z0-9_]*)\s*\}})
    |(?P<short_fraction>\\[dt]?frac\s*[0-9]{{2}}(?![0-9]))
    |(?P<sign>\\left[\[|]|\\right[\]|]|\\[A-Za-z]+|\\.|\*\*|//|<<|>>|[<>=]=|!=(?!=)|.)""",
    re.VERBOSE | re.DOTALL,
)
_NUMBER = re.compile(NUMBER)
_ELLIPSIS = re.compile(r"\.\.\.|[…⋯]|\\[lc]?dots")
_ROUND_BRACKET = re.compile(r"[()]")

_CHARACTERS_PER_TOKEN = 4  # what a token counts for against `max_text`
_FREE_TOKENS = 100

_BITWISE = "bitwise operators are not part of the notation"
_SQUARE = "square brackets could mean a list, an index or a floor; group with ( )"
_CONGRUENCE = "congruences are not part of the notation; write (a - b) mod m = 0"
_REFUSALS = {
    "[": _SQUARE,
    "]": _SQUARE,
    "&": _BITWISE,
    "~": _BITWISE,
    "≡": _CONGRUENCE,
    r"\equiv": _CONGRUENCE,
    ".": "a point belongs inside a number",
}


def tokenize(text: str) -> list[Token]:
    """The tokens of `text`, the last of kind "end"."""
    plain = text if text.isascii() else text.translate(PLAIN)
    _require_short(plain)
    if ellipsis := _ELLIPSIS.search(plain):
        reason = "this text is abbreviated: the dots stand for a part that was left out"
        raise ParseError(reason, text, ellipsis.start())
    allowed = current().max_text // _CHARACTERS_PER_TOKEN + _FREE_TOKENS
    tokens = list(itertools.islice(_scan(plain, 0, text), allowed + 1))
    if len(tokens) > allowed:
        raise exceeded("max_text", "four times the number of signs, names and numbers in the text")
    return [*tokens, Token("end", None, len(text), len(text))]


def _require_short(plain: str) -> None:
    allowed = current().max_text
    if len(plain) <= allowed:
        return
    outside = position = 0
    for number in _NUMBER.finditer(plain):
        # Literals that touch count too, or there could be any number of them.
        outside += number.start() - position or (position > 0)
        position = number.end()
        if outside > allowed:
            break
    if outside + len(plain) - position > allowed:
        raise exceeded("max_text", "the length of the text outside its numbers")


def _scan(plain: str, offset: int, text: str) -> Iterator[Token]:
    """The tokens of `plain`, which is the plain form of a part of `text` starting at `offset`."""
    position = 0
    while match := _TOKEN.match(plain, position):
        group, spelling = match.lastgroup, match.group()
        start, position = offset + position, match.end()
        end = offset + position
        if group == "number":
            yield Token("number", spelling, start, end)
        elif group == "carets":
            yield _arrows(len(spelling), start, end)
        elif group == "sign":
            if spelling not in LAYOUT:
                yield _sign(spelling, start, end, text)
        elif group == "name":
            yield Token("name", spelling.replace("{", "").replace("}", ""), start, end)
        elif group == "upright":
            yield Token("name", match["word"], start, end)
        elif group == "arrows":
            doubled = spelling.count("⇈") + spelling.count("upup")
            yield _arrows(len(re.findall(_ARROW, spelling)) + doubled, start, end)
        elif group == "counted_arrow":
            count = int(mpz(match["count"].translate(LOWERED).strip("^{}()")))
            if count == 0 or match["overrun"]:
                reason = "write the number of arrows, at least 1, in braces: 2 ↑^{10} 3"
                raise ParseError(reason, text, start)
            yield _arrows(count, start, end)
        elif group == "superscript":
            yield Token("pow", None, start, start)
            yield Token("{", None, start, start)
            yield from _scan(spelling.translate(LOWERED), start, text)  # one level deep
            yield Token("}", None, end, end)
        elif group == "short_fraction":
            yield Token("frac", None, start, end - 2)
            for place, digit in enumerate(spelling[-2:], end - 2):
                yield Token("{", None, place, place)
                yield Token("number", digit, place, place + 1)
                yield Token("}", None, place + 1, place + 1)
        elif group == "term":
            token = _term(plain, start)
            position = token.end
            yield token


def _arrows(count: int, start: int, end: int) -> Token:
    return Token("pow", None, start, end) if count == 1 else Token("arrow", count, start, end)


def _sign(spelling: str, start: int, end: int, text: str) -> Token:
    if spelling in SIGNS:
        return Token(SIGNS[spelling], None, start, end)
    if spelling in NAMES:
        return Token("name", NAMES[spelling], start, end)
    if spelling in _REFUSALS:
        raise ParseError(_REFUSALS[spelling], text, start)
    if spelling[1:].isalpha():
        return Token("command", spelling[1:], start, end)  # perhaps a function, like \gcd
    raise ParseError(f"{text[start:end]!r} has no meaning here", text, start)


def _term(plain: str, start: int) -> Token:
    """The whole term at `start`, unread. Its depth is a height, so `max_nesting` spares it."""
    depth, end = 0, len(plain)
    for bracket in _ROUND_BRACKET.finditer(plain, start):
        depth += 1 if bracket.group() == "(" else -1
        if depth == 0:
            end = bracket.end()
            break
    return Token("term", "".join(plain[start:end].split()), start, end)
