"""The appendix: multiplication, and the listing that closes the paper's source."""

from __future__ import annotations

from .blockwise import NEGATIVE_DIFFERENCE, add, otimes, sub
from .engine import Goal
from .successor import ONE, exp2, i, i_inverse, o, o_inverse, pred, s
from .terms import Term, V, W, e


def mul(x: Term, y: Term) -> Goal[Term]:
    if y is e or x is e:
        return e
    if x._kind == "v" and y._kind == "v":
        # o^n(a) o^m(b) = o^(n+m)(ab + a + b) - o^n(a) - o^m(b)
        a, b = x._rest, y._rest
        total = yield add(a, b)
        total = yield add(total, (yield mul(a, b)))
        k = yield add((yield s(x._count)), (yield s(y._count)))
        total = yield otimes(k, total)
        return sub((yield sub(total, x)), y)
    if x._kind == "v":
        py = yield pred(y)
        return add(x, (yield mul(x, py)))
    if y._kind == "v":
        px = yield pred(x)
        return add(y, (yield mul(px, y)))
    px = yield pred(x)
    py = yield pred(y)
    total = yield add(px, py)
    total = yield add(total, (yield mul(px, py)))
    return s(total)


def _without_digit(x: Term) -> Goal[Term]:
    return o_inverse(x) if x._kind == "v" else i_inverse(x)


def add0(x: Term, y: Term) -> Goal[Term]:
    if x is e:
        return y
    if y is e:
        return x
    total = yield add0((yield _without_digit(x)), (yield _without_digit(y)))
    if x._kind == "v" and y._kind == "v":
        return i(total)
    if x._kind == "v" or y._kind == "v":
        return o((yield s(total)))
    return i((yield s(total)))


def sub0(x: Term, y: Term) -> Goal[Term]:
    if y is e:
        return x
    if x is e:
        raise ValueError(NEGATIVE_DIFFERENCE)
    difference = yield sub0((yield _without_digit(x)), (yield _without_digit(y)))
    if x._kind == y._kind:
        return pred((yield o(difference)))
    if x._kind == "w":
        return o(difference)
    if difference is e:
        raise ValueError(NEGATIVE_DIFFERENCE)
    odd = yield o(difference)
    return pred((yield pred(odd)))


def tl(x: Term) -> Goal[Term]:
    if x is e:
        raise ValueError("tl() needs a positive number, not e (zero)")
    if x._kind == "v":
        return o_inverse(x)
    px: Term = yield pred(x)
    if px._rest is e:  # ftl
        return e
    return s((yield i_inverse(px._rest)))


def syracuse(x: Term) -> Goal[Term]:
    total = yield add(x, (yield i(x)))
    return tl(total)


def fermat(k: Term) -> Goal[Term]:
    exponent = yield exp2(k)
    return s((yield exp2(exponent)))


def mersenne(p: Term) -> Goal[Term]:
    return pred((yield exp2(p)))


def perfect(p: Term) -> Goal[Term]:
    if p is e or p == ONE:
        raise ValueError("perfect() needs an exponent of at least 2")
    q = yield pred((yield pred(p)))
    return s(V(q, W(q, e)))  # s(v(Q,[Q]),R)
