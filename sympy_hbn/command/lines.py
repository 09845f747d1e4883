"""The expressions in a file, whatever saved it. Lines are given as they arrive."""

from __future__ import annotations

import codecs
import io
import itertools
import re
import sys
from collections.abc import Generator, Iterator
from typing import Any, TextIO

from ..limits import current, exceeded

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16's, which is its first half
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UNDECODED = re.compile("[\udc80-\udcff]")
# A byte-order mark, also where files were joined; DOS's end of file; a terminal's colour codes.
_INVISIBLE = re.compile(r"^\ufeff|\x1a$|\x1b\[[0-9;]*[mK]")
# Not the primorial of 13# + 1, which would be answered as 13.
_COMMENT = re.compile(r"(?<![0-9)])#|#(?=\s*[^\W\d])")


def expressions(name: str) -> Generator[tuple[int, str], None, None]:
    """Each expression in a file, or in standard input for ``-``, after the number of its line."""
    if name != "-":
        with open(name, "rb") as file:
            yield from _decoded(file)
    elif hasattr(sys.stdin, "buffer"):
        yield from _decoded(sys.stdin.buffer)
    elif sys.stdin is not None:
        yield from _numbered(sys.stdin)


def _decoded(stream: Any) -> Iterator[tuple[int, str]]:
    buffered = stream if hasattr(stream, "peek") else io.BufferedReader(stream)
    start = buffered.peek(4)[:256]
    if not start:
        return  # a terminal would wait for a second end of input
    encoding = _encoding(start)
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    text = io.TextIOWrapper(buffered, encoding, errors)
    try:
        yield from _numbered(text)
    finally:
        text.detach()  # or it would close standard input


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if 8 * max(even, odd) <= len(start):
        return "utf-8"
    return "utf-16-be" if even > odd else "utf-16-le"


def _numbered(text: TextIO) -> Iterator[tuple[int, str]]:
    longest = current().max_text + current().max_bits // 3  # a literal counts against max_bits
    for number in itertools.count(1):
        line = text.readline(longest + 1)
        if not line:
            return
        if len(line.rstrip("\n")) > longest:
            raise exceeded("max_text", f"the length of line {number}, where reading stopped,")
        if _UNDECODED.search(line):
            line = line.encode("utf-8", "surrogateescape").decode("cp1252", "replace")
        if expression := without_comment(line):
            yield number, expression


def without_comment(line: str) -> str:
    return _COMMENT.split(_INVISIBLE.sub("", line), maxsplit=1)[0].strip()
