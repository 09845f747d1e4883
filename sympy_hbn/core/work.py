"""A meter on the loops whose length cannot be foreseen, so that they give up in good time.

One round of long division may cost a microsecond or a second, depending on what its exponents
hold. So the loops count nothing themselves: the operations on chunks charge whichever meter is
running. A step is roughly a microsecond, but it is counted and never timed, so that an answer
does not depend on how busy the machine is.
"""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar, copy_context
from typing import TypeVar

from ..bounds import current, exceeded

Result = TypeVar("Result")

_STEPS_PER_BLOCK = 4
_BRIEF_STEPS = 5000


class Meter:
    __slots__ = ("left", "what")

    def __init__(self, left: int, what: str) -> None:
        self.left = left
        self.what = what

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise exceeded("max_blocks", self.what)


_running: ContextVar[Meter | None] = ContextVar("meter", default=None)
running = _running.get


def spend(steps: int) -> None:
    if meter := running():
        meter.spend(steps)


def gmp_steps(bits: float, shorter_bits: float) -> int:
    """The cost of a product or quotient over this many bits, given the shorter operand's."""
    return int(bits * (1 + min(shorter_bits, 1 << 13) / 512)) >> 12


def full() -> int:
    """The steps that one question may take."""
    return _STEPS_PER_BLOCK * current().max_blocks


def rivalling(steps: float) -> int:
    """The steps worth trying on chunks, when GMP could finish the job in this many."""
    return int(min(_BRIEF_STEPS + steps, full()))


def within(steps: int, what: str, job: Callable[..., Result], *operands: object) -> Result:
    """``job(*operands)``, unless it takes more steps than these or than an outer meter has left."""
    outer = running()
    granted = min(steps, outer.left) if outer else steps
    meter = Meter(granted, what)
    # In a context of its own, which no interrupt can leave switched on.
    context = copy_context()
    context.run(_running.set, meter)
    try:
        return context.run(job, *operands)
    finally:
        if outer:
            outer.left -= granted - meter.left
