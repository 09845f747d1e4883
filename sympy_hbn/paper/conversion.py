"""Between terms and Python's ints: ``n`` (section 3.2) and ``t`` (section 5).

The Prolog shifts the whole integer once per block or digit, which takes quadratic time. The
same steps are grouped here so as to avoid that.
"""

from __future__ import annotations

from .engine import Goal
from .successor import i, o
from .terms import Term, e, suffixes


def n(x: Term) -> Goal[int]:
    # The paper's clauses apply o^k(u) = (u + 1) 2^k - 1 and i^k(u) = (u + 2) 2^k - 2 in turn,
    # starting from 0. Each is a map u -> (u << k) + offset, and so is a composition of two.
    maps: list[tuple[int, int]] = []
    for suffix in suffixes(x):
        k = 1 + (yield n(suffix._count))
        maps.append((k, (1 << k) - 1 if suffix._kind == "v" else (2 << k) - 2))
    return _compose(maps)[1] if maps else 0


def _compose(maps: list[tuple[int, int]]) -> tuple[int, int]:
    """Compose by halves, outermost map first; the depth is the logarithm of their number."""
    if len(maps) == 1:
        return maps[0]
    middle = len(maps) // 2
    outer_k, outer_offset = _compose(maps[:middle])
    inner_k, inner_offset = _compose(maps[middle:])
    return outer_k + inner_k, (inner_offset << outer_k) + outer_offset


def t(natural: int) -> Goal[Term]:
    # o(x) + 1 = 2(x + 1) and i(x) + 1 = 2(x + 1) + 1. So below its top bit, the binary form of
    # natural + 1 has a 0 for each o that the paper's recursion applies, and a 1 for each i.
    term = e
    for bit in bin(natural + 1)[3:]:
        term = yield (o(term) if bit == "0" else i(term))
    return term
