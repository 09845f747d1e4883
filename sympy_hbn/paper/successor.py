"""Successor, the digits ``o`` and ``i``, and what costs no more (sections 4, 5 and 6.1).

The paper's ``s``, ``o`` and ``i`` are reversible. Here each has one predicate per direction,
with the same clauses in the same order. `terms` explains ``V`` and ``W``, `engine` the ``yield``.
"""

from __future__ import annotations

from .engine import Goal
from .terms import Term, V, W, e

ONE = V(e, e)
TWO = W(e, e)


def s(x: Term) -> Goal[Term]:
    if x is e:  # s(e,v(e,[]))
        return ONE
    count, rest = x._count, x._rest
    if x._kind == "v":
        if count is e and rest is e:  # s(v(e,[]),w(e,[]))
            return TWO
        if count is e:  # s(v(e,[X|Xs]),w(SX,Xs))
            return W((yield s(rest._count)), rest._rest)
        return W(e, V((yield pred(count)), rest))  # s(v(T,Xs),w(e,[P|Xs]))
    if rest is e:  # s(w(T,[]),v(ST,[]))
        return V((yield s(count)), e)
    second, above = rest._count, rest._rest
    if second is e and above is e:  # s(w(Z,[e]),v(Z,[e]))
        return V(count, TWO)
    if second is e:  # s(w(Z,[e,Y|Ys]),v(Z,[SY|Ys]))
        return V(count, W((yield s(above._count)), above._rest))
    return V(count, W(e, V((yield pred(second)), above)))  # s(w(Z,[X|Xs]),v(Z,[e,SX|Xs]))


def pred(x: Term) -> Goal[Term]:
    if x is e:
        raise ValueError("e (zero) has no predecessor")
    count, rest = x._count, x._rest
    if count is e and rest is e:  # s(e,v(e,[])) and s(v(e,[]),w(e,[]))
        return e if x._kind == "v" else ONE
    if x._kind == "w":
        if count is not e:  # s(v(e,[X|Xs]),w(SX,Xs))
            return V(e, W((yield pred(count)), rest))
        return V((yield s(rest._count)), rest._rest)  # s(v(T,Xs),w(e,[P|Xs]))
    if rest is e:  # s(w(T,[]),v(ST,[]))
        return W((yield pred(count)), e)
    second, above = rest._count, rest._rest
    if second is e and above is e:  # s(w(Z,[e]),v(Z,[e]))
        return W(count, ONE)
    if second is not e:  # s(w(Z,[e,Y|Ys]),v(Z,[SY|Ys]))
        return W(count, V(e, W((yield pred(second)), above)))
    return W(count, V((yield s(above._count)), above._rest))  # s(w(Z,[X|Xs]),v(Z,[e,SX|Xs]))


def o(x: Term) -> Goal[Term]:
    if x._kind != "v":  # o(e,v(e,[])) and o(w(X,Xs),v(e,[X|Xs]))
        return V(e, x)
    return V((yield s(x._count)), x._rest)  # o(v(X,Xs),v(SX,Xs))


def o_inverse(x: Term) -> Goal[Term]:
    if x._kind != "v":
        raise ValueError("o_inverse() needs an odd number, a v term")
    if x._count is e:
        return x._rest
    return V((yield pred(x._count)), x._rest)


def i(x: Term) -> Goal[Term]:
    if x._kind != "w":  # i(e,w(e,[])) and i(v(X,Xs),w(e,[X|Xs]))
        return W(e, x)
    return W((yield s(x._count)), x._rest)  # i(w(X,Xs),w(SX,Xs))


def i_inverse(x: Term) -> Goal[Term]:
    if x._kind != "w":
        raise ValueError("i_inverse() needs a positive even number, a w term")
    if x._count is e:
        return x._rest
    return W((yield pred(x._count)), x._rest)


def db(x: Term) -> Goal[Term]:
    return pred((yield o(x)))


def hf(x: Term) -> Goal[Term]:
    if x._kind == "v":
        raise ValueError("hf() cannot halve an odd number")
    return o_inverse((yield s(x)))


def exp2(x: Term) -> Goal[Term]:
    if x is e:
        return ONE
    return s(V((yield pred(x)), e))
