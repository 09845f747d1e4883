"""Hereditarily binary numbers as in Paul Tarau's "A Prolog Specification of Giant Number
Arithmetic", clause for clause, for study and as a referee.

It imports nothing from the rest of the package, so that the two cannot share a mistake.

    terms, reading           the type, its notation           section 3
    conversion               n, t                             sections 3 and 5
    successor                s, o, i, db, hf, exp2            sections 4 to 6.1
    blockwise                add, sub, cmp, bitsize, shifts   sections 6.2 to 6.5
    complexity               tsize, best and worst case       section 7
    appendix                 mul and the closing listing
    engine, guards           the call stack, and limits on work
    operations               the public functions

Start with `terms`, and then `successor`.

>>> from sympy_hbn.paper import add, best_case, n, t, tsize
>>> t(42)
w(v(e,[]),[e,e,e])
>>> n(tsize(add(best_case(t(4)), best_case(t(5)))))
22
"""

from .engine import OutOfBudget, budget
from .operations import (
    add,
    add0,
    best_case,
    bitsize,
    cmp,
    db,
    exp2,
    fermat,
    hf,
    i,
    i_inverse,
    ilog2,
    is_i,
    is_o,
    is_s,
    iterated,
    itimes,
    left_shift_by,
    mersenne,
    mul,
    n,
    o,
    o_inverse,
    otimes,
    perfect,
    pred,
    reversed_dual,
    s,
    sub,
    sub0,
    syracuse,
    syracuse_sequence,
    t,
    tl,
    tsize,
    worst_case,
)
from .reading import read
from .terms import Term, e, v, w

__all__ = [
    "OutOfBudget",
    "Term",
    "add",
    "add0",
    "best_case",
    "bitsize",
    "budget",
    "cmp",
    "db",
    "e",
    "exp2",
    "fermat",
    "hf",
    "i",
    "i_inverse",
    "ilog2",
    "is_i",
    "is_o",
    "is_s",
    "iterated",
    "itimes",
    "left_shift_by",
    "mersenne",
    "mul",
    "n",
    "o",
    "o_inverse",
    "otimes",
    "perfect",
    "pred",
    "read",
    "reversed_dual",
    "s",
    "sub",
    "sub0",
    "syracuse",
    "syracuse_sequence",
    "t",
    "tl",
    "tsize",
    "v",
    "w",
    "worst_case",
]
