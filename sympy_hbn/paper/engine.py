"""Runs the paper's predicates on an explicit stack, and counts their calls.

A predicate is a generator function of its input arguments, and calling it makes a *goal*.
Inside one, ``sx = yield s(x)`` is the paper's ``s(X,SX)``: `run` solves the goal and sends the
answer back. A predicate returns its answer, or a last goal whose answer is its own. Where the
Prolog fails, it raises ValueError.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from sys import maxsize
from types import GeneratorType
from typing import Any, TypeAlias, TypeVar, cast

Outcome = TypeVar("Outcome")
Goal: TypeAlias = Generator["Goal[Any]", Any, "Outcome | Goal[Outcome]"]

# The two directions of the paper's reversible s/2.
_SUCCESSOR_NAMES = frozenset({"s", "pred"})


class OutOfBudget(OverflowError):
    """The answer exists, but takes more predicate calls than are allowed.

    >>> from sympy_hbn.paper import budget, t
    >>> with budget(3):
    ...     t(1000)
    Traceback (most recent call last):
    sympy_hbn.paper.engine.OutOfBudget: the budget of 3 predicate calls is spent
    """


@dataclass
class Usage:
    """What a `budget` block allows and has used so far."""

    steps: int
    calls: int = 0
    successor_calls: int = 0


_open_budgets: ContextVar[tuple[Usage, ...]] = ContextVar("open_budgets", default=())


@contextmanager
def budget(steps: int) -> Iterator[Usage]:
    """Allow ``steps`` predicate calls in a ``with`` block; one more raises `OutOfBudget`.

    The ``as`` object has ``calls``, and ``successor_calls`` for those of ``s`` and ``pred``.
    A budget holds for this thread or task alone. Nested budgets are all charged.

    >>> from sympy_hbn.paper import budget, e, s
    >>> with budget(100) as used:
    ...     two = s(s(e))
    >>> used.calls
    2
    """
    if not isinstance(steps, int):
        raise TypeError(f"budget() needs an int, not {type(steps).__name__}")
    if steps < 0:
        raise ValueError("budget() needs a number of steps that is not negative")
    usage = Usage(steps)
    token = _open_budgets.set((*_open_budgets.get(), usage))
    try:
        yield usage
    finally:
        _open_budgets.reset(token)


def run(first: Goal[Outcome]) -> Outcome:
    """Solve a goal, charging it and all its subgoals to the open budgets."""
    budgets = _open_budgets.get()
    allowed = min((usage.steps - usage.calls for usage in budgets), default=maxsize)
    calls = successor_calls = 0
    callers: list[Goal[Any]] = []
    goal: Any = first
    try:
        while calls < allowed:
            calls += 1
            if goal.__name__ in _SUCCESSOR_NAMES:
                successor_calls += 1
            answer = None
            while True:  # hand answers back until some predicate calls another
                try:
                    subgoal = goal.send(answer)
                except StopIteration as finished:
                    answer = finished.value
                    if type(answer) is GeneratorType:
                        goal = answer
                        break
                    if not callers:
                        return cast(Outcome, answer)
                    goal = callers.pop()
                else:
                    callers.append(goal)
                    goal = subgoal
                    break
        tightest = min(budgets, key=lambda usage: usage.steps - usage.calls)
        raise OutOfBudget(f"the budget of {tightest.steps} predicate calls is spent")
    finally:
        callers.clear()  # or a traceback would keep every unfinished goal alive
        for usage in budgets:
            usage.calls += calls
            usage.successor_calls += successor_calls
