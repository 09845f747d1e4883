"""Number literals: how they are spelled, and what they are worth."""

from __future__ import annotations

import re
from typing import NamedTuple

from gmpy2 import mpz

from ...limits import current, exceeded
from ..thresholds import WRITTEN_LEVELS
from .nodes import Node

THIN_SPACE = "\u2009"

_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_SEPARATOR = rf"(?:,\\!|,|\{{,\}}|\\,[ ]?|\\[ ;]|'|{THIN_SPACE})"
# One plain space might stand for a product, as in 2^3 100, unless a zero follows it.
_GROUPS = rf"(?:{_SEPARATOR}[0-9]{{3}})+|(?:[ ][0-9]{{3}}){{2,}}|[ ]0[0-9]{{2}}"
_WHOLE = rf"[1-9][0-9]{{0,2}}(?:{_GROUPS})(?![0-9])|{_DIGITS}"
_PREFIXED = r"0[xX](?:_?[0-9a-fA-F]+)(?:_[0-9a-fA-F]+)*|0[bB]_?[01]+(?:_[01]+)*"
_GAP = rf"(?:\\,[ ]?|\\[ ;]|'|[ {THIN_SPACE}])"
_DECIMALS = (
    rf"(?:[0-9]{{3}}{_GAP})+[0-9]{{1,3}}(?![0-9])|(?:[0-9]{{5}}{_GAP})+[0-9]{{1,5}}(?![0-9])"
    rf"|{_DIGITS}"
)
_OCTAL = r"0[oO]_?[0-7]+(?:_[0-7]+)*"
_REPEATING = r"[0-9]*\.[0-9]*\s*\\(?:overline|bar)\s*(?:\{\s*[0-9]+\s*\}|[0-9](?![0-9]))"
# The giant-number calculators write 10^x as ex, and repeat it: 1e1e100, ee100, 2e1.5.
# But e2 and e1e2 are likelier to be names.
_PLAIN = r"[0-9]+(?:\.[0-9]+)?"
_RAISED = rf"(?:ee+|[eE][-+]?){_PLAIN}"
_STACKED = (
    rf"(?:{_PLAIN}(?:(?:{_RAISED}){{2,}}|ee+{_PLAIN}|[eE][-+]?[0-9]+\.[0-9]+)"
    rf"|ee+{_PLAIN}(?:{_RAISED})*|e(?![0-9][eE][0-9](?![0-9.eE])){_PLAIN}(?:{_RAISED})+)"
    r"(?![A-Za-z0-9_])"
)
ORDINARY_NUMBER = (
    rf"{_PREFIXED}|{_OCTAL}"
    rf"|(?:(?:{_WHOLE})(?:\.(?!\.\s*\w)(?:{_DECIMALS})?)?|\.(?:{_DECIMALS}))"
    rf"(?:(?:[eE]|\*\^)[-+]?{_DIGITS})?"
)
NUMBER = rf"{_REPEATING}|{_STACKED}|{ORDINARY_NUMBER}"

_BASES = {"0x": 16, "0o": 8, "0b": 2}
_MILLIBITS_PER_DIGIT = {2: 1000, 8: 3000, 10: 3321, 16: 4000}
_PUNCTUATION = re.compile(r"[^-0-9e.]")
_BAR = re.compile(r"\\(?:overline|bar)[\s{]*([0-9]+)")
_EXPONENT_MARKS = re.compile(r"(e+-?)")


def literal(spelling: str, start: int, end: int) -> Node:
    """The node for a match of `NUMBER`. A power of ten is left for the evaluation to work out."""
    if spelling.isdigit():
        return Node("number", (), _integer(spelling, 10), start, end)
    return _Literal(start, end).read(spelling.lower().replace("*^", "e"))


class _Literal(NamedTuple):
    """Builds the nodes of one literal, which all have its place in the text."""

    start: int
    end: int

    def number(self, value: int) -> Node:
        return Node("number", (), mpz(value), *self)

    def node(self, op: str, *arguments: Node, value: str | None = None) -> Node:
        return Node(op, arguments, value, *self)

    def read(self, spelling: str) -> Node:
        if base := _BASES.get(spelling[:2]):
            return self.number(_integer(spelling[2:].replace("_", ""), base))
        if repeating := _BAR.search(spelling):
            return self.repeating(spelling[: repeating.start()].strip(), repeating[1])
        spelling = _PUNCTUATION.sub("", spelling)
        mantissa, _, exponent = spelling.partition("e")
        if "e" in exponent or "." in exponent:
            return self.stacked(spelling)
        return self.decimal(mantissa, _integer(exponent, 10))

    def decimal(self, mantissa: str, scale: int = 0) -> Node:
        whole, _, fraction = mantissa.partition(".")
        fraction = fraction.rstrip("0")
        digits = _integer(whole + fraction, 10)
        scale -= len(fraction)
        if digits == 0 or scale == 0:
            return self.number(digits)
        power = self.node("pow", self.number(10), self.number(abs(scale)))
        if digits == 1 and scale > 0:
            return power
        return self.node("mul" if scale > 0 else "div", self.number(digits), power)

    def repeating(self, head: str, period: str) -> Node:
        """By ``0.1666... = (16 - 1)/90``."""
        digits, places = head.replace(".", ""), len(head.partition(".")[2])
        numer = _integer(digits + period, 10) - _integer(digits, 10)
        denom = _integer("9" * len(period) + "0" * places, 10)
        return self.node("div", self.number(numer), self.number(denom))

    def stacked(self, spelling: str) -> Node:
        """``2ee3e4`` is ``2 * 10^10^(3 * 10^4)``."""
        parts = _EXPONENT_MARKS.split(spelling)
        if len(parts) // 2 > current().max_nesting:
            raise exceeded("max_nesting", "the number of exponents in one literal")
        result = self.decimal(parts.pop())
        while parts:
            marks, mantissa = parts.pop(), parts.pop()
            if marks == "e-":
                result = self.node("neg", result)
            if (count := marks.count("e")) > WRITTEN_LEVELS:
                levels = self.number(10), self.number(count), result
                result = self.node("call", *levels, value="iterexp")
            else:
                for _ in range(count):
                    result = self.node("pow", self.number(10), result)
            if mantissa not in ("", "1"):
                result = self.node("mul", self.decimal(mantissa), result)
        return result


def _integer(digits: str, base: int) -> mpz:
    digits = digits.lstrip("0") or "0"
    if (len(digits) - 1) * _MILLIBITS_PER_DIGIT[base] > 1000 * current().max_bits:
        raise exceeded("max_bits", f"a literal of {len(digits)} digits")
    return mpz(digits, base)
