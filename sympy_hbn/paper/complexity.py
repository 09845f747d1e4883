"""Structural complexity, and its best and worst cases (section 7)."""

from __future__ import annotations

from collections.abc import Callable

from .blockwise import add
from .engine import Goal
from .successor import i, o, pred, s
from .terms import Term, W, e


def tsize(x: Term) -> Goal[Term]:
    total = e
    for block in x.blocks:  # tsizes
        total = yield add(total, (yield tsize(block)))
        total = yield s(total)
    return total


def iterated(f: Callable[[Term], Goal[Term]], k: Term, x: Term) -> Goal[Term]:
    while k is not e:
        k = yield pred(k)
        x = yield f(x)
    return x


def best_case(k: Term) -> Goal[Term]:
    return iterated(wtree, k, e)


def wtree(x: Term) -> Goal[Term]:
    yield from ()  # a fact has no subgoals, but must still be a generator
    return W(x, e)


def worst_case(k: Term) -> Goal[Term]:
    return iterated(io, k, e)


def io(x: Term) -> Goal[Term]:
    return i((yield o(x)))
