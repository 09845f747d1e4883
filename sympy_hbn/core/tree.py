"""The paper's tree, recovered from differences of positions, and its notation.

The blocks of ``n`` are the runs of equal bits of ``n + 1`` below its top bit, lowest first. The
tree holds each run's length less one. It is a ``v`` if ``n`` is odd and a ``w`` if not.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from gmpy2 import mpz

from ..bounds import current, exceeded
from ..errors import ParseError
from . import arithmetic as num
from . import bits, chunks
from .arithmetic import NOUGHT, ONE, Num
from .chunks import Position

_RUNS_PER_BLOCK = 20  # a run inside a chunk costs about this much less than a chunk
_MAX_NODES_PER_CHARACTER = 4  # `to_term` may write this many nodes for each unit of `max_text`


def blocks(n: Num) -> list[Num]:
    """The children of a natural number in the paper's tree, each in canonical form."""
    found: list[Num] = []
    previous: Position = (chunks.ZERO, 0)
    for anchor, offset, mask in bits.edges(num.add(n, ONE)):
        if len(found) + mask.bit_count() > _RUNS_PER_BLOCK * current().max_blocks:
            raise exceeded("max_blocks", "the size of the paper's tree")
        first = offset + mask.bit_scan1()
        if anchor is previous[0]:
            found.append(num.canonical(mpz(first - previous[1] - 1)))
        else:
            span = chunks.add(anchor.chunks, chunks.negate(previous[0].chunks))
            found.append(num.tidy(chunks.add_small(span, first - previous[1] - 1)))
        between = mask.digits(2).split("1")[-2:0:-1]
        found += [num.canonical(mpz(len(zeros))) for zeros in between]
        previous = anchor, offset + mask.bit_length() - 1
    found[-1] = num.subtract(found[-1], ONE)  # the top bit is in no block
    return [num.canonical(block) for block in found if block != -1]


def subtrees(n: Num) -> dict[Num, list[Num]]:
    """Every distinct number in the tree of `n` with its children, children first, `n` last."""
    limits = current()
    allowance = 4 * (limits.max_blocks + limits.max_height)
    done: dict[Num, list[Num]] = {}
    pending: list[tuple[Num, list[Num] | None]] = [(num.canonical(n), None)]
    while pending:
        number, children = pending.pop()
        if children is not None:
            done[number] = children
        elif number not in done:
            children = blocks(number)
            allowance -= len(num.chunks_of(number)) + len(children) // _RUNS_PER_BLOCK
            if allowance < 0:
                raise exceeded("max_blocks", "the number of distinct parts of the paper's tree")
            pending.append((number, children))
            pending += [(child, None) for child in dict.fromkeys(children)]
    return done


def _size(tree: dict[Num, list[Num]]) -> int:
    sizes: dict[Num, int] = {}
    for number, children in tree.items():
        counted = Counter(children).items() if len(children) > 8 else ((c, 1) for c in children)
        sizes[number] = size = sum((1 + sizes[child]) * count for child, count in counted)
    return size


def tsize(n: Num) -> Num:
    """The number of nodes below the root, counting a shared part each time it appears."""
    return mpz(_size(subtrees(n)))


def to_term(n: Num) -> str:
    tree = subtrees(n)
    if _size(tree) > _MAX_NODES_PER_CHARACTER * current().max_text:
        raise exceeded("max_text", "the paper's notation for this number", "store it with dumps()")
    pieces = []
    pending: list[Num | str] = [num.canonical(n)]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            pieces.append(item)
        elif not item:
            pieces.append("e")
        else:
            first, *others = tree[item]
            pieces.append("v(" if num.is_odd(item) else "w(")
            separated = [part for child in reversed(others) for part in (",", child)]
            pending += ["])", *separated[1:], ",[", first]
    return "".join(pieces)


def from_blocks(odd: bool, children: Sequence[Num]) -> Num:
    """The inverse of `blocks`. A run of ones from p to q is ``2**q - 2**p``."""
    pieces = [(chunks.ZERO, 0, -ONE)]
    edge: Num = NOUGHT
    ones = not odd
    allowance = 8 * current().max_blocks
    for child in children:
        if ones:
            pieces.append((*num.position(edge), -ONE))
        edge = num.add(num.add(child, ONE), edge)
        if ones:
            pieces.append((*num.position(edge), ONE))
        ones = not ones
        allowance -= len(edge) if isinstance(edge, tuple) else 0
        if allowance < 0:
            raise exceeded("max_blocks", "the work on the positions of this term")
    return num.gather([*pieces, (*num.position(edge), ONE)])


class _Reader:
    def __init__(self, text: str) -> None:
        self.text = text
        self.marks = re.finditer(r"\S|\Z", text)

    def take(self, *allowed: str) -> str:
        mark = next(self.marks)
        if mark[0] not in allowed:
            expected = " or ".join(repr(each) if each else "the end" for each in allowed)
            raise ParseError(f"not a term: expected {expected}", self.text, mark.start())
        return mark[0]


def from_term(text: str) -> Num:
    if len(text) > 4 * _MAX_NODES_PER_CHARACTER * current().max_text:
        raise exceeded("max_text", f"a term of {len(text)} characters")
    reader = _Reader(text)
    built: dict[tuple[Num, ...], Num] = {}
    open_terms: list[tuple[bool, list[Num]]] = []
    mark = reader.take(*"evw")
    while True:
        if mark in "vw":
            reader.take("(")
            open_terms.append((mark == "v", []))
            mark = reader.take(*"evw")
            continue
        value: Num = NOUGHT
        while open_terms:
            odd, children = open_terms[-1]
            children.append(value)
            if len(children) == 1:
                reader.take(",")
                reader.take("[")
                mark = reader.take(*"evw]")
            else:
                mark = reader.take(*"evw") if reader.take(*",]") == "," else "]"
            if mark != "]":
                break
            reader.take(")")
            open_terms.pop()
            key = (odd, *children)
            if key not in built:
                built[key] = from_blocks(odd, children)
            value = built[key]
        else:
            reader.take("")
            return value
