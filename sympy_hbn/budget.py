"""The one budget of work, `max_work`, which every layer charges.

The outermost call of ours opens it and the calls inside share it, so a user's loop of many calls
is never refused for its total. A step is roughly a microsecond, but it is counted and never
timed, so that the same input has the same outcome on any machine.

>>> from sympy_hbn import budget
>>> @budget.metered("counting")
... def count(steps):
...     budget.spend(steps)
...     return budget.left()
>>> count(400_000), count(400_000)
(600000, 600000)
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from contextvars import ContextVar, copy_context
from typing import ParamSpec, TypeVar

from .errors import TooLargeError
from .limits import Limits, current, exceeded

Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")

_BRIEF_STEPS = 5000  # any attempt may take these: nobody notices five milliseconds


class Meter:
    """The steps that are left, and what they are for, which a refusal names."""

    __slots__ = ("admitted", "left", "what")

    def __init__(self, left: float, what: str, admitted: float = 0) -> None:
        self.left = left
        self.what = what
        self.admitted = admitted

    def spend(self, steps: float) -> None:
        self.left -= steps
        if self.left < 0:
            self.left = -1  # work is paid for first, so work that is refused costs nothing more
            raise self.refusal()

    def refusal(self) -> TooLargeError:
        return exceeded("max_work", f"the work of {self.what}")


_running: ContextVar[Meter | None] = ContextVar("budget", default=None)
running = _running.get


def spend(steps: float) -> None:
    """Pay for work that is about to be done. Outside any budget it is free."""
    if meter := running():
        meter.spend(steps)


def left() -> float:
    """The steps that the present call may still take."""
    meter = running()
    return meter.left if meter else current().max_work


def admit(steps: float) -> None:
    """Let a large operand bring the steps that a walk over it takes. Only the largest counts.

    They are in proportion to `max_work`, so that a lower limit still bounds everything.
    """
    if (meter := running()) and steps > meter.admitted and meter.left >= 0:
        meter.left += (steps - meter.admitted) * current().max_work / Limits.max_work
        meter.admitted = steps


def foresee(steps: float, what: str) -> None:
    """Refuse now what is sure to take more steps than are left, and charge nothing."""
    if steps > left():
        raise exceeded("max_work", f"the work of {what}")


def metered(what: str) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """A decorator for a function that opens the budget, unless its caller has."""

    def decorator(job: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        @functools.wraps(job)
        def opening(*args: Arguments.args, **keywords: Arguments.kwargs) -> Result:
            if running():
                return job(*args, **keywords)
            # In a context of its own, which no interrupt can leave switched on.
            context = copy_context()
            context.run(_running.set, Meter(current().max_work, what))
            return context.run(job, *args, **keywords)

        return opening

    return decorator


def attempt(steps: float, what: str, job: Callable[..., Result], *operands: object) -> Result:
    """``job(*operands)``, refused after so many steps or when the budget ends, if that is sooner.

    The steps that it takes come out of the same budget. If none is open, they are the budget.
    """
    outer = running()
    granted = min(steps, outer.left) if outer else steps
    meter = Meter(granted, what, outer.admitted if outer else 0)
    context = copy_context()
    context.run(_running.set, meter)
    try:
        return context.run(job, *operands)
    finally:
        if outer:
            outer.left -= granted - meter.left
            outer.admitted = meter.admitted


def unmetered(job: Callable[..., Result], *operands: object) -> Result:
    """``job(*operands)``, for work that must not be refused and that ends soon, such as a hash."""
    context = copy_context()
    context.run(_running.set, Meter(float("inf"), "this"))
    return context.run(job, *operands)


def break_even_steps(steps: float) -> float:
    """The steps worth trying on a short form, when GMP could finish the job in this many."""
    return min(_BRIEF_STEPS + steps, left() / 2)
