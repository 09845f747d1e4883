"""Number literals: how they are spelled, and what they are worth."""

from __future__ import annotations

import re

from gmpy2 import mpz

from ..limits import current, exceeded
from .nodes import Node

THIN_SPACE = "\u2009"

_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_SEPARATOR = rf"(?:,\\!|,|\{{,\}}|\\,[ ]?|'|{THIN_SPACE})"
# One plain space might stand for a product, as in 2^3 100, unless a zero follows it.
_GROUPS = rf"(?:{_SEPARATOR}[0-9]{{3}})+|(?:[ ][0-9]{{3}}){{2,}}|[ ]0[0-9]{{2}}"
_WHOLE = rf"[1-9][0-9]{{0,2}}(?:{_GROUPS})(?![0-9])|{_DIGITS}"
_PREFIXED = r"0[xX](?:_?[0-9a-fA-F]+)(?:_[0-9a-fA-F]+)*|0[bB]_?[01]+(?:_[01]+)*"
_DECIMALS = rf"(?:[0-9]{{3}}(?:\\,|{THIN_SPACE}))+[0-9]{{1,3}}(?![0-9])|{_DIGITS}"
_OCTAL = r"0[oO]_?[0-7]+(?:_[0-7]+)*"
NUMBER = (
    rf"{_PREFIXED}|{_OCTAL}"
    rf"|(?:(?:{_WHOLE})(?:\.(?:{_DECIMALS})?)?|\.{_DIGITS})(?:(?:[eE]|\*\^)[-+]?{_DIGITS})?"
)

_BASES = {"0x": 16, "0o": 8, "0b": 2}
_MILLIBITS_PER_DIGIT = {2: 1000, 8: 3000, 10: 3321, 16: 4000}
_PUNCTUATION = re.compile(r"[^-0-9a-f.]")


def literal(spelling: str, start: int, end: int) -> Node:
    """The node for a match of `NUMBER`. A power of ten is left for the reader to work out."""

    def number(value: mpz) -> Node:
        return Node("number", (), value, start, end)

    if spelling.isdigit():
        return number(_integer(spelling, 10))
    spelling = spelling.lower().replace("*^", "e")
    if base := _BASES.get(spelling[:2]):
        return number(_integer(spelling[2:].replace("_", ""), base))
    mantissa, _, exponent = _PUNCTUATION.sub("", spelling).partition("e")
    whole, _, fraction = mantissa.partition(".")
    fraction = fraction.rstrip("0")
    digits = _integer(whole + fraction, 10)
    scale = _integer(exponent, 10) - len(fraction)
    if digits == 0 or scale == 0:
        return number(digits)
    power = Node("pow", (number(mpz(10)), number(abs(scale))), None, start, end)
    if digits == 1 and scale > 0:
        return power
    return Node("mul" if scale > 0 else "div", (number(digits), power), None, start, end)


def _integer(digits: str, base: int) -> mpz:
    digits = digits.lstrip("0") or "0"
    if (len(digits) - 1) * _MILLIBITS_PER_DIGIT[base] > 1000 * current().max_bits:
        raise exceeded("max_bits", f"a literal of {len(digits)} digits")
    return mpz(digits, base)
