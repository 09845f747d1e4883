"""The paper's tree, recovered from differences of positions, and its notation.

The blocks of ``n`` are the runs of equal bits of ``n + 1`` below its top bit, lowest first. The
tree holds each run's length less one. It is a ``v`` if ``n`` is odd and a ``w`` if not.
"""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Sequence
from itertools import cycle, groupby

from gmpy2 import mpz

from .. import budget
from ..errors import ParseError
from ..limits import current, exceeded
from . import arithmetic as num
from . import bits, chunks, costs
from .arithmetic import MPZ_0, MPZ_1, Num
from .chunks import Position

_RUNS_PER_BLOCK = 20  # a run inside a chunk costs about this much less than a chunk
_MAX_NODES_PER_CHARACTER = 4  # `to_term` may write this many nodes for each unit of `max_text`
_SHORT_NODES = 64
_ORDINARY_LEVELS = 8  # a term is at most this much deeper than its number's anchors


def blocks(n: Num) -> list[Num]:
    """The children of a natural number in the paper's tree, each in canonical form."""
    found: list[Num] = []
    previous: Position = (chunks.ANCHOR_0, 0)
    for anchor, offset, mask in bits.edges(num.add(n, MPZ_1)):
        if len(found) + mask.bit_count() > _RUNS_PER_BLOCK * current().max_blocks:
            raise exceeded("max_blocks", "the size of the paper's tree")
        first = offset + mask.bit_scan1()
        if anchor is previous[0]:
            found.append(num.canonical(mpz(first - previous[1] - 1)))
        else:
            span = chunks.add(anchor.chunks, chunks.negate(previous[0].chunks))
            found.append(num.tidy(chunks.add_small(span, first - previous[1] - 1)))
        if between := mask.digits(2).split("1")[-2:0:-1]:
            budget.spend(len(between) // 8)
            lengths = {zeros: num.canonical(mpz(len(zeros))) for zeros in set(between)}
            found += map(lengths.__getitem__, between)
        previous = anchor, offset + mask.bit_length() - 1
    # The top bit is in no block, and neither is the edge of a run of ones that starts at bit 0.
    found[-1] = num.canonical(num.subtract(found[-1], MPZ_1))
    return found[found[0] == -1 : len(found) - (found[-1] == -1)]


def subtrees(n: Num) -> dict[Num, list[Num]]:
    """Every distinct number in the tree of `n` with its children, children first, `n` last."""
    return {number: children for number, (_, children) in _sized_subtrees(n, math.inf).items()}


def _sized_subtrees(n: Num, max_size: float) -> dict[Num, tuple[int, list[Num]]]:
    """`subtrees` with each one's size as well, refused as soon as a size passes `max_size`."""
    done: dict[Num, tuple[int, list[Num]]] = {}

    def walk() -> None:
        pending: list[tuple[Num, list[Num] | None]] = [(num.canonical(n), None)]
        while pending:
            number, children = pending.pop()
            if children is not None:
                size = len(children) + sum([done[child][0] for child in children])
                if size > max_size:
                    what = "the paper's notation for this number"
                    raise exceeded("max_text", what, in_python="store it with dumps()")
                done[number] = size, children
            elif number not in done:
                budget.spend(6 + 5 * len(number) if isinstance(number, tuple) else 6)
                children = blocks(number)
                pending.append((number, children))
                pending += [(child, None) for child in dict.fromkeys(children)]

    height = n[-1][0].rank // chunks.SPAN if isinstance(n, tuple) else 0
    steps = budget.left() + costs.STEPS_PER_LEVEL * height
    budget.attempt(steps, "finding the distinct parts of the paper's tree", walk)
    return done


def tsize(n: Num) -> Num:
    """The number of nodes below the root, counting a shared part each time it appears."""
    _, (size, _) = _sized_subtrees(n, math.inf).popitem()
    return mpz(size)


def to_term(n: Num) -> str:
    tree = _sized_subtrees(n, _MAX_NODES_PER_CHARACTER * current().max_text)
    # Small parts are spelt once. The text of every part of a tower would take quadratic room.
    short: dict[Num, str] = {MPZ_0: "e"}

    def layout(number: Num) -> list[Num | str]:
        first, *others = [short.get(child, child) for child in tree[number][1]]
        separated: list[Num | str] = [","] * (2 * len(others) - 1)
        separated[::2] = others
        return ["v(" if num.is_odd(number) else "w(", first, ",[", *separated, "])"]

    for number, (size, _) in tree.items():
        if 0 < size <= _SHORT_NODES:
            short[number] = "".join(map(str, layout(number)))
    pieces = []
    pending: list[Num | str] = [num.canonical(n) or "e"]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            pieces.append(item)
        else:
            pending += reversed(layout(item))
    return "".join(pieces)


def from_blocks(odd: bool, children: Sequence[Num]) -> Num:
    """The inverse of `blocks`. A run of ones from p to q is ``2**q - 2**p``."""
    pieces = [(chunks.ANCHOR_0, 0, -MPZ_1)]
    edge: Num = MPZ_0
    ones = not odd
    for short, group in groupby(children, lambda c: not isinstance(c, tuple) and c < chunks.GAP):
        if short:  # these make one irregular stretch
            lengths = (int(num.write_out(child)) + 1 for child in group)
            runs = list(map(operator.mul, lengths, cycle("10" if ones else "01")))
            digits = "".join(reversed(runs))
            pieces += chunks.cut(*num.position(edge), mpz(digits, 2))
            edge = num.add(edge, mpz(len(digits)))
            ones ^= len(runs) % 2 == 1
            continue
        for child in group:
            if ones:
                pieces.append((*num.position(edge), -MPZ_1))
            edge = num.add(num.add(child, MPZ_1), edge)
            if ones:
                pieces.append((*num.position(edge), MPZ_1))
            ones = not ones
    return num.gather([*pieces, (*num.position(edge), MPZ_1)])


class _TermReader:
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
    steps = budget.left() + costs.STEPS_PER_CHARACTER * len(text)
    return budget.attempt(steps, "reading this term", _read, _TermReader(text))


def _read(reader: _TermReader) -> Num:
    deepest = current().max_height + _ORDINARY_LEVELS
    built: dict[tuple[Num, ...], Num] = {}
    open_terms: list[tuple[bool, list[Num]]] = []
    mark = reader.take(*"evw")
    while True:
        if mark in "vw":
            reader.take("(")
            open_terms.append((mark == "v", []))
            if len(open_terms) > deepest:
                raise exceeded("max_height", "the height of this term")
            mark = reader.take(*"evw")
            continue
        value: Num = MPZ_0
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
