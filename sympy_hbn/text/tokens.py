"""Cuts text into tokens, so that the grammar sees one spelling of everything."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple

from gmpy2 import mpz

from ..errors import ParseError
from ..limits import current, exceeded
from .aliases import (
    LAYOUT,
    NAMES,
    NUMBERS,
    ON_THE_LINE,
    PLAIN,
    ROOTS,
    SIGNS,
    SUBSCRIPT_DIGITS,
    SUPERSCRIPT_DIGITS,
    SUPERSCRIPTS,
)
from .functions import SPELLINGS, WOLFRAM
from .literals import NUMBER, THIN_SPACE
from .thresholds import CHARACTERS_PER_TOKEN, FREE_TOKENS


class Token(NamedTuple):
    """`kind` is number, name, command, prefix, term, arrow, end, or one from `SIGNS`.

    A prefix is a function that needs no brackets, like ∛. Its value is the function's name, and
    the spelling of the index that makes its second argument, if it has one.
    """

    kind: str
    value: Any
    start: int
    end: int

    @property
    def is_superscript(self) -> bool:
        """Whether this is the unwritten operator of a power like 2³."""
        return self.kind == "pow" and self.start == self.end


_LETTER = "A-Za-zÀ-ÖØ-öø-ÿΑ-Ωα-ορ-ω"  # without π, which stands alone as in πr
_ARROW = r"(?:[↑⇈]|\\uparrow|\\upuparrows)"
_RAISED_DIGIT = f"[{SUPERSCRIPT_DIGITS}]"
_INDEX = "[0-9]+|[A-Za-z]"
_TOKEN = re.compile(
    rf"""(?P<number>{NUMBER})
    |(?P<carets>\^+)
    |(?P<times>(?<=[0-9])\s?[xX]\s?(?=10(?:\^|\*\*|[{SUPERSCRIPTS}])))
    |(?P<layout>\s+
        |\\(?:left|right)\.|\\(?:begin|end)\{{(?:equation|displaymath|math)\*?\}}
        |(?:math|sympy|sp|gmpy2)\.(?=pi\b|[A-Za-z][A-Za-z0-9_]*\()
        |(?:=(?:\s*\?)?|[.;?])(?=(?:[\s$]|\\[\])])*\Z))
    |(?P<logarithm>(?:\\|(?=log(?:_(?:{_INDEX})\b|_\{{|[{SUBSCRIPT_DIGITS}])))
        log(?P<base>_(?:{_INDEX})|_\{{(?:{_INDEX})\}}|[{SUBSCRIPT_DIGITS}]+))
    |(?P<root>\\sqrt\s*\[(?P<degree>{_INDEX})\])
    |(?P<wolfram>(?:{"|".join(WOLFRAM)})\[)
    |(?P<term>[vw]\s*\(\s*(?:e\s*,|[vw]\s*\())
    |(?P<name>mod(?=[0-9])|[{_LETTER}][{_LETTER}0-9_]*
        (?:(?<=_)\{{[{_LETTER}0-9]+\}}|(?P<subscript>[{SUBSCRIPT_DIGITS}]+))?)
    |(?P<superscript>[{SUPERSCRIPTS}]+(?:[,{THIN_SPACE}\ ]{_RAISED_DIGIT}[{SUPERSCRIPTS}]*)*)
    |(?P<counted_arrow>(?:↑|\\uparrow)
        (?P<count>\^[0-9]|\^\{{[0-9]+\}}|\^\([0-9]+\)|{_RAISED_DIGIT}+)(?P<overrun>(?<=[0-9])[0-9])?)
    |(?P<arrows>{_ARROW}(?:\s*{_ARROW})*)
    |(?P<upright>\\(?:operatorname|mathrm|text)\s*\{{\s*(?P<word>[A-Za-z][A-Za-z0-9_]*)\s*\}})
    |(?P<short_fraction>\\[dt]?frac\s*[0-9]{{2}}(?![0-9]))
    |(?P<vulgar_fraction>[¼-¾⅐-⅞])
    |(?P<sign>\\left[\[|]|\\right[\]|]|\\[A-Za-z]+|\\.
        |\*\*|//|&&|->|<<|>>|[<>=]=|!=(?!=)|.)""",
    re.VERBOSE | re.DOTALL,
)
_NUMBER = re.compile(NUMBER)
_ELLIPSIS = re.compile(r"\.\.\.|[…⋯]|\\[lc]?dots")
_IN_A_BASE = re.compile(r"[0-9]+_(?:[2-9]|1[0-6])")
_ROUND_BRACKET = re.compile(r"[()]")

BITWISE = "bitwise operators are not part of the notation"
_CHAIN = "for Conway's a → b → n, write arrow(a, n, b)"
_BASE = "a subscript on a number could name its base; write 0b101, 0o17 or 0xff, or join the digits"
_SQUARE = "square brackets could mean a list, an index or a floor; group with ( )"
_CONGRUENCE = "congruences are not part of the notation; write (a - b) mod m = 0"
_REFUSALS = {
    "[": _SQUARE,
    "~": BITWISE,
    **dict.fromkeys(["→", "->", r"\to", r"\rightarrow"], _CHAIN),
    **dict.fromkeys(["°", r"\circ"], "angles are in radians; for degrees, multiply by pi/180"),
    **dict.fromkeys(["±", r"\pm"], "this sign stands for two values; write + or -"),
    **dict.fromkeys(["≈", r"\approx"], "values are exact here; compare them with = or <"),
    **dict.fromkeys(SUBSCRIPT_DIGITS, _BASE),
    **dict.fromkeys([r"\{", r"\}"], "these could mean a set or a fractional part; group with ( )"),
    r"\choose": r"for a binomial coefficient, write \binom{n}{k}",
    r"\overline": "write a repeating decimal as a fraction",
    "\\\\": "a doubled backslash has no meaning here; write it once",
    "≡": _CONGRUENCE,
    r"\equiv": _CONGRUENCE,
    ".": "a point belongs inside a number",
}


def tokenize(text: str) -> list[Token]:
    """The tokens of `text`, the last of kind "end"."""
    plain = text if text.isascii() else text.translate(PLAIN)
    if "\\" in plain:
        plain = plain.replace("~", " ")  # which is what it means in LaTeX
    _require_short(plain)
    if ellipsis := _ELLIPSIS.search(plain):
        reason = "this text is abbreviated: the dots stand for a part that was left out"
        raise ParseError(reason, text, ellipsis.start())
    allowed = current().max_text // CHARACTERS_PER_TOKEN + FREE_TOKENS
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
            if "_" in spelling and _IN_A_BASE.fullmatch(spelling):
                raise ParseError(_BASE, text, start + spelling.index("_"))
            yield Token("number", spelling, start, end)
        elif group == "carets":
            yield _arrows(len(spelling), start, end)
        elif group == "sign":
            if spelling not in LAYOUT:
                yield _sign(spelling, start, end, text)
        elif group == "name":
            if digits := match["subscript"]:
                spelling = f"{spelling.removesuffix(digits)}_{digits.translate(ON_THE_LINE)}"
            name = spelling.replace("{", "").replace("}", "")
            yield _word(name, plain.startswith("(", position), start, end)
        elif group == "upright":
            name = "E" if match["word"] == "e" else match["word"]
            yield _word(name, plain.startswith("(", position), start, end)
        elif group == "wolfram":
            yield _word(spelling[:-1], True, start, end - 1)
            yield Token("[", None, end - 1, end)
        elif group == "times":
            yield Token("mul", None, start, end)
        elif group == "logarithm":
            base = match["base"].translate(ON_THE_LINE).strip("_{}")
            yield Token("prefix", ("log", base), start, end)
        elif group == "root":
            yield Token("prefix", ("real_root", match["degree"]), start, end)
        elif group == "arrows":
            doubled = spelling.count("⇈") + spelling.count("upup")
            yield _arrows(len(re.findall(_ARROW, spelling)) + doubled, start, end)
        elif group == "counted_arrow":
            count = int(mpz(match["count"].translate(ON_THE_LINE).strip("^{}()")))
            if count == 0 or match["overrun"]:
                reason = "write the number of arrows, at least 1, in braces: 2 ↑^{10} 3"
                raise ParseError(reason, text, start)
            yield _arrows(count, start, end)
        elif group == "superscript":
            yield Token("pow", None, start, start)
            yield Token("{", None, start, start)
            yield from _scan(spelling.translate(ON_THE_LINE), start, text)  # one level deep
            yield Token("}", None, end, end)
        elif group == "short_fraction":
            yield from _fraction(spelling[-2], spelling[-1], start, end)
        elif group == "vulgar_fraction":
            top, bottom = unicodedata.normalize("NFKC", spelling).split("\N{FRACTION SLASH}")
            yield from _fraction(top, bottom, start, end)
        elif group == "term":
            token = _term(plain, start)
            position = token.end
            yield token


def _word(name: str, called: bool, start: int, end: int) -> Token:
    if name in SIGNS:
        return Token(SIGNS[name], None, start, end)
    if name in NUMBERS:
        return Token("number", NUMBERS[name], start, end)
    name = SPELLINGS.get(name.lower(), name) if called else NAMES.get(name, name)
    return Token("name", name, start, end)


def _fraction(top: str, bottom: str, start: int, end: int) -> Iterator[Token]:
    yield Token("frac", None, start, start)
    for digits in (top, bottom):
        yield Token("{", None, start, start)
        yield Token("number", digits, start, end)
        yield Token("}", None, end, end)


def _arrows(count: int, start: int, end: int) -> Token:
    return Token("pow", None, start, end) if count == 1 else Token("arrow", count, start, end)


def _sign(spelling: str, start: int, end: int, text: str) -> Token:
    if spelling in SIGNS:
        return Token(SIGNS[spelling], None, start, end)
    if spelling in NAMES:
        return Token("name", NAMES[spelling], start, end)
    if spelling in ROOTS:
        degree = ROOTS[spelling]
        return Token("prefix", ("real_root" if degree else "sqrt", degree), start, end)
    if spelling in _REFUSALS:
        raise ParseError(_REFUSALS[spelling], text, start)
    if spelling[1:].isalpha():
        name = spelling[1:]  # perhaps of a function, like \gcd
        return Token("command", SPELLINGS.get(name, name), start, end)
    raise ParseError(f"{_shown(text[start:end])} has no meaning here", text, start)


def _shown(spelling: str) -> str:
    return f"'{spelling}'" if spelling.isprintable() else repr(spelling)


def _term(plain: str, start: int) -> Token:
    """The whole term at `start`, unread. Its depth is a height, so `max_nesting` spares it."""
    depth, end = 0, len(plain)
    for bracket in _ROUND_BRACKET.finditer(plain, start):
        depth += 1 if bracket.group() == "(" else -1
        if depth == 0:
            end = bracket.end()
            break
    return Token("term", "".join(plain[start:end].split()), start, end)
