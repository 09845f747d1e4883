"""Cuts text into tokens, so that the grammar sees one spelling of everything."""

from __future__ import annotations

import functools
import itertools
import re
import unicodedata
from collections.abc import Container, Iterator
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpz

from ...errors import ParseError
from ...limits import current, exceeded
from ..functions import FUNCTIONS, SPELLINGS, WOLFRAM, Notation
from ..thresholds import CHARACTERS_PER_TOKEN, FREE_TOKENS
from .aliases import (
    GREEK,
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
from .literals import NUMBER, ORDINARY_NUMBER, THIN_SPACE

Match: TypeAlias = "re.Match[str]"


class Token(NamedTuple):
    """`kind` is number, name, command, root, iterate, term, arrow, e, end, or one from `SIGNS`.

    A command is LaTeX's name of a function. `iterate` is the ``(10^)`` of ``(10^)^3 100``, and `e`
    is that of ``1e{100}``. `function` is the row of the table that a name or a command may call.
    """

    kind: str
    value: Any
    start: int
    end: int
    function: Notation | None = None

    @property
    def is_superscript(self) -> bool:
        """Whether this is the unwritten operator of a power like 2³."""
        return self.kind == "pow" and self.start == self.end


_LETTER = "A-Za-zÀ-ÖØ-öø-ÿΑ-Ωα-ορ-ω"  # without π, which stands alone as in πr
_ARROW = r"(?:[↑⇈]|\\uparrow|\\upuparrows)"
_RAISED_DIGIT = f"[{SUPERSCRIPT_DIGITS}]"
_INDEX = "[0-9]+|[A-Za-z]"
_SIZE = r"\\(?:left|right|[bB]igg?[lr]?)"
# The first alternative that matches is taken. Each is named after what `_Scanner` does with it.
# The first two are shortcuts for what long texts are mostly made of.
_TOKEN = rf"""(?P<digits>[0-9]+(?=[-+/^)]|\*(?!\^)|\ [-+*]\ ))
    |(?P<operator>[+)]|\^(?=[0-9(]))
    |(?P<hypercalc>(?P<levels>[0-9]+)\s*(?:PT|pt)\s*(?=[0-9]))
    |(?P<number>{NUMBER})
    |(?P<degrees>\^\s*(?:\\circ(?![A-Za-z])|\{{\s*\\circ\s*\}}))
    |(?P<carets>\^+)
    |(?P<times>(?<=[0-9])\s?[xX]\s?(?=10(?:\s*\^|\*\*|[{SUPERSCRIPTS}])))
    |(?P<exponent>(?<=[0-9])[eE](?:(?=\{{\s*[-+]?\s*[0-9])|(?P<broken>[-+]\s+[0-9])))
    |(?P<layout>\s+|&(?=\s*(?:[=≡]|\\equiv))
        |\\(?:left|right)\s*\.|\\[hm]space\*?\s*\{{[-0-9a-z.\ ]*\}}
        |\\(?:begin|end)\s*\{{(?:equation|displaymath|math|align|aligned|gather)\*?\}}
        |(?:math|sympy|sp|gmpy2)\.(?=pi\b|[A-Za-z][A-Za-z0-9_]*\()
        |(?:=(?:\s*\?)?|[.;?])(?=(?:[\s$]|\\[\])])*\Z))
    |(?P<iterate>\(\s*(?P<radix>[0-9]+)\s*(?:\^|↑|\\uparrow|\*\*)\s*\)
        (?:\s*\^\s*(?P<height>[0-9]+)(?![0-9.]))?)
    |(?P<hyper_e>E(?P<top>[0-9]+)\#(?P<repeats>[0-9]+))
    |(?P<graham>(?i:graham'?s\s+number)\b)
    |(?P<logarithm>(?:\\|(?=log(?:_(?:{_INDEX})\b|_[{{(\\]|[{SUBSCRIPT_DIGITS}])))
        log(?:\s*_\s*(?P<base>{_INDEX})?|(?P<lowered>[{SUBSCRIPT_DIGITS}]+)))
    |(?P<root>\\sqrt\s*\[)
    |(?P<term>[vw]\s*\(\s*(?:e\s*,|[vw]\s*\())
    |(?P<name>mod(?=[0-9])
        |(?:[{_LETTER}][{_LETTER}0-9_]*
            |\\(?:{"|".join(GREEK.split())})(?![A-Za-z])(?:_(?:{_INDEX})?)?)
        (?:(?:(?<=_)|\s*_)\s*\{{\s*[{_LETTER}0-9]+\s*\}}|(?P<subscript>[{SUBSCRIPT_DIGITS}]+))?)
    |(?P<superscript>[{SUPERSCRIPTS}]+(?:[,{THIN_SPACE}\ ]{_RAISED_DIGIT}[{SUPERSCRIPTS}]*)*)
    |(?P<counted_arrow>(?:↑|\\uparrow)
        (?:\s*\^\s*(?P<count>[0-9]|\{{\s*[0-9]+\s*\}}|\([0-9]+\))|(?P<raised>{_RAISED_DIGIT}+)
            |\s*\^\s*(?=[{{(A-Za-z]))
        (?P<overrun>(?<=[0-9])[0-9])?)
    |(?P<arrows>{_ARROW}(?:\s*{_ARROW})*)
    |(?P<upright>\\(?:operatorname\*?|mathrm|textrm|text|mbox)
        \s*\{{\s*(?P<word>[A-Za-z][A-Za-z0-9_]*)\s*\}})
    |(?P<short_pair>\\[dt]?(?P<pair>frac|binom)\s*[0-9]{{2}}(?![0-9]))
    |(?P<vulgar_fraction>[¼-¾⅐-⅞])
    |(?P<sign>\\(?:left|right)\s*\||{_SIZE}\s*\[|\\right\s*\]|\\not\s*(?:[=≡]|\\equiv|\\mid)
        |\\[A-Za-z]+|\\.|\*\*|//|&&|->|<<|>>|[<>=]=|!≡|!=(?!=)|\.\.|.)"""
_BRACKET_FOLLOWS = re.compile(rf"\s*(?:{_SIZE}\s*)?\(")
_SQUARE_FOLLOWS = re.compile(r"\s*\[")
_LIST_MAY_START = re.compile(r"linrec\}?\s*(?:\\left)?\((?:\s*\[[^][]*\]\s*,)?\s*\Z")
_NOT_OF_A_NAME = re.compile(r"[\\{}\s]")
_ELLIPSIS = re.compile(r"\.\.\.|[…⋯]|\\[lc]?dots")
_IN_A_BASE = re.compile(r"[0-9]+_(?:[2-9]|1[0-6])")
_ROUND_BRACKET = re.compile(r"[()]")
_compiled = functools.cache(re.compile)  # on first use, to keep the import short

# Other one-letter names of functions, such as D, are too often factors: D(x + 1).
_ONE_LETTER_CALLS = "NCAφΓ"
_SERIES_SIGNS = {"∑": "sum", "∏": "product"}

BITWISE = "bitwise operators are not part of the notation"
_BASE = "a subscript on a number could name its base; write 0b101, 0o17 or 0xff, or join the digits"
_REFUSALS = {
    "[": "square brackets could mean a list, an index or a floor; group with ( )",
    "~": BITWISE,
    **dict.fromkeys(["±", r"\pm"], "this sign stands for two values; write + or -"),
    **dict.fromkeys(["≈", r"\approx"], "values are exact here; compare them with = or <"),
    **dict.fromkeys(SUBSCRIPT_DIGITS, _BASE),
    r"\circ": r"for degrees, write 30^\circ or 30°",
    r"\int": "integrals are not part of the notation",
    r"\lg": r"this could be the decimal or the binary logarithm; write \log_{10} or \log_2",
    r"\overline": r"a bar belongs over the last digits of a decimal, as in 0.1\overline{6}",
    "\\\\": "a doubled backslash has no meaning here; write it once",
    ".": "a point belongs inside a number",
}


def tokenize(text: str, names: Container[str] = ()) -> list[Token]:
    """The tokens of `text`, the last of kind "end". The `names` are names, whatever they spell."""
    plain = text if text.isascii() else text.translate(PLAIN)
    if "\\" in plain:
        plain = plain.replace("~", " ")  # which is what it means in LaTeX
    _require_short(plain)
    if ellipsis := _ELLIPSIS.search(plain):
        reason = "this text is abbreviated: the dots stand for a part that was left out"
        raise ParseError(reason, text, ellipsis.start())
    allowed = current().max_text // CHARACTERS_PER_TOKEN + FREE_TOKENS
    tokens = list(itertools.islice(_Scanner(text, names, plain, 0).tokens(), allowed + 1))
    if len(tokens) > allowed:
        raise exceeded("max_text", "four times the number of signs, names and numbers in the text")
    return [*tokens, Token("end", None, len(text), len(text))]


def _require_short(plain: str) -> None:
    allowed = current().max_text
    if len(plain) <= allowed:
        return
    outside = position = 0
    for number in re.finditer(ORDINARY_NUMBER, plain):
        # Literals that touch count too, or there could be any number of them.
        outside += number.start() - position or (position > 0)
        position = number.end()
        if outside > allowed:
            break
    if outside + len(plain) - position > allowed:
        raise exceeded("max_text", "the length of the text outside its numbers")


class _Scanner:
    """Scans `plain`, the plain form of the part of `text` that starts at `offset`."""

    def __init__(self, text: str, names: Container[str], plain: str, offset: int) -> None:
        self.text, self.names, self.plain, self.offset = text, names, plain, offset
        self.position = self.start = self.end = 0

    def tokens(self) -> Iterator[Token]:
        pattern = _compiled(_TOKEN, re.VERBOSE | re.DOTALL)
        while match := pattern.match(self.plain, self.position):
            self.start = self.offset + self.position
            self.move_to(match.end())
            if (group := match.lastgroup) == "digits":
                yield Token("number", match[0], self.start, self.end)
            elif group == "operator":
                yield Token(SIGNS[match[0]], None, self.start, self.end)
            elif group != "layout":
                yield from getattr(self, str(group))(match)

    def move_to(self, position: int) -> None:
        self.position, self.end = position, self.offset + position

    def token(self, kind: str, value: object = None, function: str | None = None) -> Token:
        return Token(kind, value, self.start, self.end, FUNCTIONS[function] if function else None)

    def error(self, reason: str, ahead: int = 0) -> ParseError:
        return ParseError(reason, self.text, self.start + ahead)

    def braced(self, digits: str) -> list[Token]:
        opener, closer = (
            Token("{", None, self.start, self.start),
            Token("}", None, self.end, self.end),
        )
        return [opener, self.token("number", digits), closer]

    # Numbers

    def number(self, match: Match) -> list[Token]:
        if "_" in match[0] and _IN_A_BASE.fullmatch(match[0]):
            raise self.error(_BASE, match[0].index("_"))
        return [self.token("number", match[0])]

    def exponent(self, match: Match) -> list[Token]:
        if match["broken"]:
            reason = "this is ambiguous: write 1e-1 for a power of ten, or 1*e - 1 for a symbol"
            raise self.error(reason)
        return [self.token("e")]

    def short_pair(self, match: Match) -> list[Token]:
        return [self.token(match["pair"]), *self.braced(match[0][-2]), *self.braced(match[0][-1])]

    def vulgar_fraction(self, match: Match) -> list[Token]:
        numer, denom = unicodedata.normalize("NFKC", match[0]).split("\N{FRACTION SLASH}")
        return [self.token("frac"), *self.braced(numer), *self.braced(denom)]

    def iterate(self, match: Match) -> list[Token]:
        count = [self.token("pow"), *self.braced(match["height"])] if match["height"] else []
        return [self.token("iterate", match["radix"]), *count]

    def hypercalc(self, match: Match) -> list[Token]:
        return [self.token("iterate", "10"), self.token("pow"), *self.braced(match["levels"])]

    def hyper_e(self, match: Match) -> list[Token]:
        return self.call("iterexp", "10", match["repeats"], match["top"])

    def graham(self, match: Match) -> list[Token]:
        return self.call("graham", "64")

    def call(self, function: str, *numbers: str) -> list[Token]:
        inside = [t for number in numbers for t in (self.token(","), self.token("number", number))]
        name = self.token("command", function, function)
        return [name, self.token("("), *inside[1:], self.token(")")]

    def term(self, match: Match) -> list[Token]:
        """The whole term, unread. Its depth is a height, so `max_nesting` spares it."""
        depth = 0
        self.move_to(len(self.plain))
        for bracket in _ROUND_BRACKET.finditer(self.plain, match.start()):
            depth += 1 if bracket.group() == "(" else -1
            if depth == 0:
                self.move_to(bracket.end())
                break
        return [self.token("term", "".join(self.plain[match.start() : self.position].split()))]

    # Words

    def name(self, match: Match) -> list[Token]:
        spelling = match[0]
        if digits := match["subscript"]:
            spelling = f"{spelling.removesuffix(digits)}_{digits.translate(ON_THE_LINE)}"
        if spelling.endswith("_") and self.plain.startswith("{", self.position):
            raise self.error("a subscript is a part of a name, and holds only letters and digits")
        if spelling in WOLFRAM and (square := _SQUARE_FOLLOWS.match(self.plain, self.position)):
            name = self.token("name", spelling, SPELLINGS[spelling.lower()])
            self.move_to(square.end())
            return [name, Token("[", "Wolfram", self.end - 1, self.end)]
        return [self.word(_NOT_OF_A_NAME.sub("", spelling), is_letter=spelling[0] == "\\")]

    def upright(self, match: Match) -> list[Token]:
        return [self.word("E" if match["word"] == "e" else match["word"])]

    def word(self, name: str, is_letter: bool = False) -> Token:
        lower = name.lower()
        if name in SIGNS:
            return self.token(SIGNS[name])
        if name not in self.names:
            if lower in NUMBERS:
                return self.token("number", NUMBERS[lower])
            if lower in NAMES and name != "Π":
                return self.token("name", NAMES[lower])
        function = SPELLINGS.get(lower)
        if function and (is_letter or len(name) == 1):
            may_call = function == "totient" if is_letter else name in _ONE_LETTER_CALLS
            if not (may_call and _BRACKET_FOLLOWS.match(self.plain, self.position)):
                function = None
        return self.token("name", name, function)

    def logarithm(self, match: Match) -> list[Token]:
        tokens = [self.token("command", "log", "log"), self.token("_")]
        if base := match["base"] or match["lowered"]:
            base = base.translate(ON_THE_LINE)
            opener, number, closer = self.braced(base)
            tokens += [opener, number if base.isdigit() else self.token("name", base), closer]
        return tokens

    # Signs

    def carets(self, match: Match) -> list[Token]:
        return [self.arrow(len(match[0]))]

    def arrows(self, match: Match) -> list[Token]:
        doubled = match[0].count("⇈") + match[0].count("upup")
        return [self.arrow(len(re.findall(_ARROW, match[0])) + doubled)]

    def counted_arrow(self, match: Match) -> list[Token]:
        if not (written := match["count"] or match["raised"]):
            return [self.token("arrow")]  # the count is the formula that follows
        count = int(mpz(written.translate(ON_THE_LINE).strip("{}()").strip()))
        if count == 0 or match["overrun"]:
            raise self.error("write the number of arrows, at least 1, in braces: 2 ↑^{10} 3")
        return [self.arrow(count)]

    def arrow(self, count: int) -> Token:
        return self.token("pow") if count == 1 else self.token("arrow", count)

    def superscript(self, match: Match) -> list[Token]:
        opener, _, closer = self.braced("")
        raised = _Scanner(self.text, (), match[0].translate(ON_THE_LINE), self.start)
        return [opener._replace(kind="pow"), opener, *raised.tokens(), closer]

    def degrees(self, match: Match) -> list[Token]:
        return [self.token("degrees")]

    def times(self, match: Match) -> list[Token]:
        return [self.token("mul")]

    def root(self, match: Match) -> list[Token]:
        return [self.token("root"), self.token("_"), Token("[", None, self.end - 1, self.end)]

    def sign(self, match: Match) -> list[Token]:
        spelling = match[0] if len(match[0]) < 3 else "".join(match[0].split())
        if spelling in LAYOUT:
            return []
        if spelling in SIGNS:
            return [self.token(SIGNS[spelling])]
        if spelling in NAMES:
            return [self.token("name", NAMES[spelling])]
        if spelling in ROOTS:
            degree = ROOTS[spelling]
            return [
                self.token("root"),
                *([self.token("_"), *self.braced(degree)] if degree else []),
            ]
        if spelling == "[" and _LIST_MAY_START.search(self.plain, 0, match.start()):
            return [self.token("command", "tuple", "tuple"), self.token("[")]
        if spelling in _REFUSALS:
            raise self.error(_REFUSALS[spelling])
        if spelling in _SERIES_SIGNS or spelling[1:].isalpha():
            name = _SERIES_SIGNS.get(spelling, spelling[1:])
            return [self.token("command", name, SPELLINGS.get(name.lower()) if name[1:] else None)]
        written = self.text[self.start : self.end]
        shown = f"'{written}'" if written.isprintable() else repr(written)
        raise self.error(f"{shown} has no meaning here")
