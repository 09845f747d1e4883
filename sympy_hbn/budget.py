"""The one budget of work, `max_work`, which every layer charges.

The outermost call of ours opens it and the calls inside share it, so a user's loop of many calls
is never refused for its total. A whole algorithm, such as an elimination, gets ten budgets, of
which each operation inside may take one. A step is roughly a microsecond, but it is counted, so
that the same input has the same outcome on any machine. Only the guard around SymPy reads a clock.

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
from contextvars import Context, ContextVar, copy_context
from typing import ParamSpec, TypeVar

import gmpy2

from .errors import REFUSALS, TooLargeError
from .limits import Limits, current, exceeded

Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")

BUDGETS_PER_ALGORITHM = 10
_BRIEF_STEPS = 5000  # any attempt may take these: nobody notices five milliseconds
_GMPY2_DEFAULTS = gmpy2.context()


class Meter:
    """The steps that are left, and what they are for, which a refusal names."""

    __slots__ = ("admitted", "is_algorithm", "left", "what")

    def __init__(
        self, left: float, what: str, admitted: float = 0, is_algorithm: bool = False
    ) -> None:
        self.left = left
        self.what = what
        self.admitted = admitted
        self.is_algorithm = is_algorithm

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
    """The steps that the present operation may still take."""
    if (meter := running()) is None:
        return current().max_work
    return min(meter.left, current().max_work) if meter.is_algorithm else meter.left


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


def _context_of(meter: Meter) -> Context:
    """Work is done in a context of its own, which no interrupt can leave switched on.

    gmpy2 keeps its rounding mode and its traps in the context too, so the caller's stay outside.
    """
    context = copy_context()
    context.run(_running.set, meter)
    context.run(gmpy2.set_context, _GMPY2_DEFAULTS)
    return context


def for_algorithm(what: str) -> Meter:
    return Meter(BUDGETS_PER_ALGORITHM * current().max_work, what, is_algorithm=True)


# The budget of an algorithm that is in progress though no rule opened it. `symbolic` supplies this.
find_algorithm: Callable[[], Meter | None] = lambda: None  # noqa: E731


def metered(
    what: str, *, is_algorithm: bool = False, swells: bool = True
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """A decorator for a function that opens the budget, unless its caller has.

    One whose result never `swells` is spared the search for an algorithm that it might be part of.
    """

    def decorator(job: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        @functools.wraps(job)
        def opening(*args: Arguments.args, **keywords: Arguments.kwargs) -> Result:
            if (outer := running()) is None:
                if not swells or (outer := find_algorithm()) is None:
                    outer = for_algorithm(what) if is_algorithm else Meter(current().max_work, what)
                return _context_of(outer).run(
                    opening if outer.is_algorithm else job, *args, **keywords
                )
            if is_algorithm or not outer.is_algorithm:
                return job(*args, **keywords)
            return _as_operation(outer, what, functools.partial(job, *args, **keywords))

        return opening

    return decorator


def _as_operation(algorithm: Meter, what: str, job: Callable[[], Result]) -> Result:
    """Run one operation of an algorithm as it would run alone, and charge the algorithm for it."""
    work = current().max_work
    meter = Meter(work, what) if algorithm.left >= work else Meter(algorithm.left, algorithm.what)
    granted = meter.left
    try:
        return _context_of(meter).run(job)
    finally:
        admit(BUDGETS_PER_ALGORITHM * meter.admitted)
        algorithm.left -= granted + meter.admitted * work / Limits.max_work - meter.left


def attempt(steps: float, what: str, job: Callable[..., Result], *operands: object) -> Result:
    """``job(*operands)``, refused after so many steps or when the budget ends, if that is sooner.

    The steps that it takes come out of the same budget. If none is open, they are the budget.
    """
    outer = running()
    granted = min(steps, outer.left) if outer else steps
    meter = Meter(granted, what, outer.admitted if outer else 0)
    try:
        return _context_of(meter).run(job, *operands)
    finally:
        if outer:
            outer.left -= granted - meter.left
            outer.admitted = meter.admitted


def shortcut(
    job: Callable[..., Result], *operands: object, share: float = 0.5, steps: float | None = None
) -> Result | None:
    """``job(*operands)`` on a share of what is left, or so many steps; or None if it is refused.

    It is for work that the caller can do without, or can do in another way.
    """
    try:
        return attempt(left() * share if steps is None else steps, "a shortcut", job, *operands)
    except REFUSALS:
        return None


def unmetered(job: Callable[..., Result], *operands: object) -> Result:
    """``job(*operands)``, for work that must not be refused and that ends soon, such as a hash."""
    return _context_of(Meter(float("inf"), "this")).run(job, *operands)


def break_even_steps(steps: float) -> float:
    """The steps worth trying on a short form, when GMP could finish the job in this many."""
    return min(_BRIEF_STEPS + steps, left() / 2)
