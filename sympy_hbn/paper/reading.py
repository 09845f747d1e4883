"""Reading the paper's notation, with the open brackets on a list instead of the call stack."""

from __future__ import annotations

from .terms import Term, e, from_blocks


class _Cursor:
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0

    def peek(self) -> str:
        """The next character that is not white space, or "" at the end."""
        while self.text[self.position : self.position + 1].isspace():
            self.position += 1
        return self.text[self.position : self.position + 1]

    def take(self, *allowed: str) -> str:
        found = self.peek()
        if found not in allowed:
            expected = " or ".join(map(_describe, allowed))
            raise ValueError(
                f"not a term: expected {expected} at position {self.position}, "
                f"found {_describe(found)}"
            )
        self.position += 1
        return found


def _describe(character: str) -> str:
    return repr(character) if character else "the end"


def read(text: str) -> Term:
    """The term written as ``text``. White space is ignored, and bad text is a ValueError.

    >>> from sympy_hbn.paper import n, read
    >>> n(read("w(v(e, []), [e, e, e])"))
    42
    """
    if not isinstance(text, str):
        raise TypeError(f"read() needs a str, not {type(text).__name__}")
    cursor = _Cursor(text)
    unfinished: list[tuple[str, list[Term]]] = []
    while True:
        kind = cursor.take("e", "v", "w")
        if kind != "e":
            cursor.take("(")
            unfinished.append((kind, []))
            continue
        term = e
        while unfinished:
            kind, blocks = unfinished[-1]
            blocks.append(term)
            if _another_block_follows(cursor, after_first=len(blocks) == 1):
                break
            cursor.take(")")
            unfinished.pop()
            term = from_blocks(kind, blocks)
        else:
            cursor.take("")
            return term


def _another_block_follows(cursor: _Cursor, after_first: bool) -> bool:
    """Consume the punctuation after a block, up to the next block or past the closing ``]``."""
    if after_first:
        cursor.take(",")
        cursor.take("[")
        if cursor.peek() != "]":
            return True
    return cursor.take(",", "]") == ","
