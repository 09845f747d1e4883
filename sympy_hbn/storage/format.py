"""`dumps` and `loads`: a table of rows as text, under a version and over a checksum.

`objects` turns a value into rows and back. `docs/stored-format.md` defines the format.
"""

from __future__ import annotations

import hashlib
import itertools
import re
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote, unquote

from .. import budget
from ..errors import ParseError
from ..limits import current, exceeded
from ..symbolic.evaluation import evaluating
from . import versions
from .objects import BadRow, Field, ObjectRow, from_rows, to_rows

_LINE = re.compile(r"[^\s][^\r\n]*")
_HEADER = re.compile(r"sympy_hbn ([1-9][0-9]{0,8})\b")
_FOOTER = re.compile(r"end ([0-9a-f]{64})")
_INTEGER = re.compile(r"-?(?:[0-9]{1,20}|0x[0-9a-f]+)")
_STRING = re.compile(r'"[\w.~%-]*"', re.ASCII)
_BYTE_ORDER_MARK = re.compile("(?:\ufeff|\xef\xbb\xbf)?")  # the second as Windows-1252 shows it
_FORMULA_KINDS = {"sum", "product", "quotient", "power"}
_BINARY_KINDS = {"int", "bits", "HBN", "Giant", "Exact"}


@evaluating
def dumps(value: object) -> str:
    """A number or an expression as ASCII text, whose size follows its structure.

    `loads` gives it back, in this release or any later one, with its type and its shared parts.
    Matrices, polynomials, tuples, lists and dictionaries can be stored too. What the format cannot
    hold exactly raises `TypeError`. `docs/stored-format.md` defines the text.

    >>> from sympy_hbn import dumps, tower
    >>> print(dumps(tower(6) - 5), end="")
    sympy_hbn 1
    bits 1 0 65536
    bits -5 0 0 1 1 0
    Giant 2
    end 04e3761e92b419424d907bc427b9e0fd7cf895c1f09be4212f471fe834f7ef5c
    """
    rows = to_rows(value)
    if any(kind not in _BINARY_KINDS for kind, _ in rows):
        # Better refused now than when it is wanted. `loads` has twice this, for its cold caches.
        try:
            from_rows(rows, budget.left() / 2)
        except BadRow as error:
            raise TypeError(f"cannot store this {rows[error.index][0]}: {error.reason}") from None
    lines = [f"sympy_hbn {versions.needed_by(rows)}"]
    lines += [" ".join([kind, *map(_spelt, fields)]) for kind, fields in rows]
    return "\n".join([*lines, f"end {_checksum(lines)}\n"])


@evaluating
def loads(text: str) -> Any:
    """The value that `dumps` stored. Nothing in the text is executed or imported.

    Text that is truncated, altered or in a newer format raises `ParseError`. Text that asks for
    far more work than its length shows raises `TooLargeError`.

    >>> from sympy import Symbol
    >>> from sympy_hbn import dumps, loads, tower
    >>> loads(dumps([3 ** tower(6) * Symbol("x"), tower(1000)]))
    [3**(2**(2**65536))*x, tower(1000)]
    """
    if not isinstance(text, str):
        raise TypeError(f"loads needs a str, not {type(text).__name__}")
    mark = _BYTE_ORDER_MARK.match(text)
    start = mark.end() if mark else 0
    lines = [line.rstrip() for line in _LINE.findall(text, start)]
    _check_whole(lines)
    try:
        return from_rows(_rows(lines[1:-1]), budget.left())
    except BadRow as error:
        reason = f"row {error.index + 1} of the stored value is malformed: {error.reason}"
        line = next(itertools.islice(_LINE.finditer(text, start), error.index + 1, None))
        raise ParseError(reason, text, line.start()) from None


def _rows(lines: Sequence[str]) -> list[ObjectRow]:
    """A chain of held factors that is too high is refused before any of it is built."""
    rows: list[ObjectRow] = []
    heights: dict[Field, int] = {}
    for index, line in enumerate(lines):
        rows.append(row := _row(index, line))
        height = max((heights.get(field, 0) for field in row[1]), default=0) if heights else 0
        if row[0].startswith("held.") or (height and row[0] in _FORMULA_KINDS):
            heights[index + 1] = height = height + 2 * row[0].startswith(
                "held."
            )  # itself and its form
            if height > current().max_height:
                raise exceeded("max_height", "the height of this stored value")
    return rows


def _check_whole(lines: Sequence[str]) -> None:
    header = _HEADER.match(lines[0]) if lines else None
    if not header:
        raise ParseError("not a stored value: the first line must be 'sympy_hbn' and a version")
    try:
        versions.check(int(header[1]))
    except ValueError as error:
        raise ParseError(str(error)) from None
    footer = _FOOTER.fullmatch(lines[-1])
    if not footer:
        if any(map(_FOOTER.fullmatch, lines)):
            raise ParseError("there is more text after the end of the stored value")
        raise ParseError("the stored value is truncated: its last line is not a whole checksum")
    if footer[1] != _checksum(lines[:-1]):
        raise ParseError("the stored value has been altered: its checksum does not match")
    if lines[0] != header[0]:
        raise ParseError("the first line of a stored value must end with its version")
    if len(lines) < 3:
        raise ParseError("the stored value has no rows")


def _checksum(lines: Sequence[str]) -> str:
    return hashlib.sha256("\n".join([*lines, ""]).encode(errors="surrogatepass")).hexdigest()


def _spelt(field: Field) -> str:
    if isinstance(field, str):
        return f'"{quote(field, safe="", errors="surrogatepass")}"'
    # Hexadecimal converts in linear time, and Python refuses long decimals.
    return hex(field) if field.bit_length() > 64 else str(field)


def _row(index: int, line: str) -> ObjectRow:
    kind, *words = line.split(" ")
    fields: list[Field] = []
    try:
        for word in words:
            if _INTEGER.fullmatch(word):
                fields.append(int(word, 16 if "x" in word else 10))
            elif _STRING.fullmatch(word):
                fields.append(unquote(word[1:-1], errors="surrogatepass"))
            else:
                raise BadRow(index, "a field must be an integer or a quoted string")
    except UnicodeError:
        raise BadRow(index, "a string is not UTF-8") from None
    return kind, tuple(fields)
