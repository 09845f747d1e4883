"""One allowance of work for a whole text, however that work is spent.

SymPy has no limits of its own, and nothing about a formula foretells how long `simplify`, or even
`abs`, will take over it. So while a text is evaluated, this thread's trace function counts each
Python call as a step, and stops the work when the steps run out. It stops where a
`RecursionError` could, on entering a function, so that it leaves no cache half written. The few
functions that can spend long inside C pay a toll beforehand: `call_costs.py` has the prices.
"""

from __future__ import annotations

import inspect
import os
import sys
import time
from collections.abc import Callable
from contextvars import ContextVar, copy_context
from pathlib import Path
from types import FrameType
from typing import Any, TypeVar

import mpmath
import sympy

from .. import budget
from ..errors import TooLargeError
from ..limits import current, exceeded
from .call_costs import CALL_COSTS, COSTLY_FILES

Result = TypeVar("Result")

_WHAT = "the work that this text asks for"
_STEPS_PER_BLOCK = 20
_CORE_STEPS_PER_BLOCK = 10
_STEPS_PER_LOOK = 200
# Steps on long coefficients are slow ones, so processor time is a second line of defence.
_SECONDS_PER_STEP = 0.85e-6
_SPARE_SECONDS = 0.3  # for a garbage collection

_PACKAGES = tuple(
    os.path.dirname(file) + os.sep
    for file in (sympy.__file__, mpmath.__file__, os.path.dirname(__file__))
)
# Polynomial algorithms loop without calling, and share no state. Their lines are steps too.
_POLYS = frozenset(map(str, Path(sympy.polys.__file__).parent.glob("*.py")))
_IMPORTER = "<frozen importlib._bootstrap>"
_NOTABLE = _POLYS | COSTLY_FILES | {_IMPORTER}


class _Stop(BaseException):
    """Carries a refusal past every ``except Exception`` on the way out."""


class _Meter:
    def __init__(self, share: float) -> None:
        self.left = share * _STEPS_PER_BLOCK * current().max_blocks
        self.deadline = time.thread_time() + _SPARE_SECONDS + self.left * _SECONDS_PER_STEP
        self.next_look = self.left - _STEPS_PER_LOOK
        self.paused_at: tuple[float, float] | None = None

    def is_spent(self) -> bool:
        return self.left < 0 or time.thread_time() > self.deadline

    def on_call(self, frame: FrameType, event: str, argument: object) -> Any:
        self.left -= 1
        if self.left >= self.next_look and frame.f_code.co_filename not in _NOTABLE:
            return None
        code = frame.f_code
        if self.paused_at:
            return None
        if code.co_filename == _IMPORTER:
            self.paused_at = self.left, time.thread_time()
            return self.on_import
        if id(code) in CALL_COSTS:
            try:
                self.left -= CALL_COSTS[id(code)](frame.f_locals)
            except TooLargeError as refusal:
                raise _Stop(refusal) from None
        if self.left < self.next_look:
            self.look(frame)
        return self.on_line if code.co_filename in _POLYS else None

    def on_line(self, frame: FrameType, event: str, argument: object) -> Any:
        self.left -= 0.5
        if self.left < self.next_look and event == "line":
            self.look(frame)
        return self.on_line

    def on_import(self, frame: FrameType, event: str, argument: object) -> Any:
        """SymPy imports parts of itself on first use. That is free, and is never cut short."""
        if event == "return" and self.paused_at:
            self.left, began = self.paused_at
            self.deadline += time.thread_time() - began
            self.paused_at = None
        return self.on_import

    def look(self, frame: FrameType) -> None:
        # Python would swallow an exception in a weak reference's callback or a dying generator.
        code = frame.f_code
        if code.co_filename.startswith(_PACKAGES) and not code.co_flags & inspect.CO_GENERATOR:
            if self.is_spent():
                raise _Stop(exceeded("max_blocks", _WHAT))
            self.next_look = max(self.left - _STEPS_PER_LOOK, 0)


_meter: ContextVar[_Meter] = ContextVar("text meter")


def spend(steps: float) -> None:
    """Pay for work that calls do not show. A step is a little under a microsecond."""
    meter = _meter.get()
    meter.left -= steps
    if meter.left < 0:
        raise exceeded("max_blocks", _WHAT)


def foresee(steps: float) -> None:
    """Refuse now what is sure to take more steps than are left."""
    if steps > _meter.get().left:
        raise exceeded("max_blocks", _WHAT)


def unwatched(job: Callable[..., Result], *operands: object) -> Result:
    """``job(*operands)`` at full speed and off the clock. It must end soon, and be paid for."""
    meter = _meter.get()
    if meter.is_spent():
        raise exceeded("max_blocks", _WHAT)
    watcher, began = sys.gettrace(), time.thread_time()
    try:
        sys.settrace(None)
        return job(*operands)
    finally:
        meter.deadline += time.thread_time() - began
        sys.settrace(watcher)


def metered(job: Callable[[], Result], share: float = 1) -> Result:
    """``job()``, or `TooLargeError` once it has used this share of one text's allowance."""
    meter, context = _Meter(share), copy_context()
    context.run(_meter.set, meter)
    core_steps = int(share * _CORE_STEPS_PER_BLOCK * current().max_blocks)
    debugger = sys.gettrace()
    try:
        sys.settrace(meter.on_call)
        return context.run(budget.attempt, core_steps, "this text", job)
    except _Stop as stop:
        raise stop.args[0] from None
    except RecursionError:
        raise exceeded("max_nesting", "the depth of SymPy's work on this formula") from None
    finally:
        sys.settrace(debugger)
