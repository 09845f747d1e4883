"""The mutually recursive predicates that work one block at a time (sections 6.2 to 6.5).

They come in the paper's order. Its ``osplit(X,A,As)`` and ``isplit(X,A,As)`` are the fields
``x._count`` and ``x._rest``, and its ``o_`` and ``i_`` are tests of ``x._kind``.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

from .engine import Goal
from .successor import ONE, exp2, pred, s
from .terms import Term, V, W, e, from_blocks

Order = Literal["<", "=", ">"]
Times = Callable[[Term, Term], "Goal[Term]"]
Identity = Callable[[Term, Term, Term], "Goal[Term]"]

NEGATIVE_DIFFERENCE = "cannot subtract a larger number: the difference would be negative"


def otimes(k: Term, y: Term) -> Goal[Term]:
    if k is e:
        return y
    if y._kind == "v":
        return V((yield add(k, y._count)), y._rest)
    return V((yield pred(k)), y)  # the clauses for e and for w


def itimes(k: Term, y: Term) -> Goal[Term]:
    if k is e:
        return y
    if y._kind == "w":
        return W((yield add(k, y._count)), y._rest)
    return W((yield pred(k)), y)  # the clauses for e and for v


def oplus(k: Term, x: Term, y: Term) -> Goal[Term]:
    """o^k(x) + o^k(y) = i^k(x + y)"""
    return itimes(k, (yield add(x, y)))


def oiplus(k: Term, x: Term, y: Term) -> Goal[Term]:
    """o^k(x) + i^k(y) = i^k(x) + o^k(y) = i^k(x + y + 1) - 1"""
    total = yield add(x, y)
    total = yield s(total)
    return pred((yield itimes(k, total)))


def iplus(k: Term, x: Term, y: Term) -> Goal[Term]:
    """i^k(x) + i^k(y) = i^k(x + y + 2) - 2"""
    total = yield add(x, y)
    total = yield s((yield s(total)))
    total = yield itimes(k, total)
    return pred((yield pred(total)))


def ominus(k: Term, x: Term, y: Term) -> Goal[Term]:
    """o^k(x) - o^k(y) = o^k(x - y - 1) + 1 if x > y"""
    if x == y:
        return e
    difference = yield sub(x, y)
    difference = yield pred(difference)
    return s((yield otimes(k, difference)))


# i^k(x) - i^k(y) has the same value, and the paper gives it the same clauses.
iminus = ominus


def oiminus(k: Term, x: Term, y: Term) -> Goal[Term]:
    """o^k(x) - i^k(y) = o^k(x - y - 2) + 2 if x > y + 1"""
    sy = yield s(y)
    if x == sy:
        return ONE
    if x == (yield s(sy)):
        return s((yield exp2(k)))
    difference = yield sub(x, y)
    if difference is e:
        raise ValueError(NEGATIVE_DIFFERENCE)
    difference = yield pred((yield pred(difference)))
    difference = yield otimes(k, difference)
    return s((yield s(difference)))


def iominus(k: Term, x: Term, y: Term) -> Goal[Term]:
    """i^k(x) - o^k(y) = o^k(x - y) if x >= y"""
    return otimes(k, (yield sub(x, y)))


def add(x: Term, y: Term) -> Goal[Term]:
    if x is e:
        return y
    if y is e:
        return x
    order = yield cmp(x._count, y._count)
    if x._kind == "v" and y._kind == "v":
        return aux(order, x, y, otimes, otimes, oplus)  # auxAdd1
    if x._kind == "v":
        return aux(order, x, y, otimes, itimes, oiplus)  # auxAdd2
    if y._kind == "v":
        return aux(order, x, y, itimes, otimes, oiplus)  # auxAdd3
    return aux(order, x, y, itimes, itimes, iplus)  # auxAdd4


def sub(x: Term, y: Term) -> Goal[Term]:
    if y is e:
        return x
    if x is e:
        raise ValueError(NEGATIVE_DIFFERENCE)
    order = yield cmp(x._count, y._count)
    if x._kind == "v" and y._kind == "v":
        return aux(order, x, y, otimes, otimes, ominus)  # auxSub1
    if x._kind == "v":
        return aux(order, x, y, otimes, itimes, oiminus)  # auxSub2
    if y._kind == "v":
        return aux(order, x, y, itimes, otimes, iominus)  # auxSub3
    return aux(order, x, y, itimes, itimes, iminus)  # auxSub4


def aux(
    order: Order, x: Term, y: Term, x_times: Times, y_times: Times, identity: Identity
) -> Goal[Term]:
    """The three clauses of each auxAdd and auxSub, which differ only in whom they call.

    The longer first block gives its excess back to its rest, so that the identity meets two
    blocks of one length.
    """
    a, a_rest, b, b_rest = x._count, x._rest, y._count, y._rest
    if order == "=":
        return identity((yield s(a)), a_rest, b_rest)
    if order == ">":
        sb = yield s(b)
        excess = yield sub(a, b)
        return identity(sb, (yield x_times(excess, a_rest)), b_rest)
    sa = yield s(a)
    excess = yield sub(b, a)
    return identity(sa, a_rest, (yield y_times(excess, b_rest)))


def cmp(x: Term, y: Term) -> Goal[Order]:
    if x is e:
        return "=" if y is e else "<"
    if y is e:
        return ">"
    x_size = yield bitsize(x)
    y_size = yield bitsize(y)
    if x_size != y_size:  # cmp1
        return cmp(x_size, y_size)
    return comp_big_first((yield reversed_dual(x)), (yield reversed_dual(y)))


def comp_big_first(x: Term, y: Term) -> Goal[Order]:
    """Compare the reversed duals of two terms of one bitsize."""
    if x is e:  # then so is y, having as many digits
        return "="
    if x._kind != y._kind:
        return "<" if x._kind == "v" else ">"
    order: Order = yield cmp(x._count, y._count)
    if order == "=":
        return comp_big_first(x._rest, y._rest)
    if x._kind == "v":  # fcomp1: the shorter block of o is the first to reach an i
        return ">" if order == "<" else "<"
    return order  # fcomp2


def reversed_dual(x: Term) -> Goal[Term]:
    if x is e:
        return e
    blocks = x.blocks
    length = e
    for _ in blocks:  # len
        length = yield s(length)
    if x._kind == "v":  # auxRev1
        return from_blocks("v" if length._kind == "v" else "w", blocks[::-1])
    return from_blocks("w" if length._kind == "v" else "v", blocks[::-1])  # auxRev2


def bitsize(x: Term) -> Goal[Term]:
    total = e
    while x is not e:  # tsum
        total = yield add(total, x._count)
        total = yield s(total)
        x = x._rest
    return total


def ilog2(x: Term) -> Goal[Term]:
    if x is e:
        raise ValueError("e (zero) has no logarithm")
    return bitsize((yield pred(x)))


def left_shift_by(n: Term, k: Term) -> Goal[Term]:
    if k is e:
        return e
    pk = yield pred(k)
    return s((yield otimes(n, pk)))
