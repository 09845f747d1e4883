"""The guard that makes a call into SymPy pay from the budget, as our own arithmetic does.

SymPy has no limits of its own, and nothing about a formula foretells how long `simplify`, or even
`abs`, will take over it. So during such a call this thread's trace function charges for each
Python call, and stops the work when the budget ends. It stops where a `RecursionError` could, on
entering a function, so that it leaves no cache half written. The few functions that can spend long
inside C pay beforehand, at the prices in `call_costs.py`.

>>> from sympy import Symbol, expand
>>> guarded(expand, (Symbol("x") + 1) ** 10**9)
Traceback (most recent call last):
sympy_hbn.errors.TooLargeError: the work of this formula exceeds the limit max_work=1000000; ...
"""

from __future__ import annotations

import inspect
import os
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from types import FrameType
from typing import Any, TypeVar

import mpmath
import sympy
from sympy.core.parameters import global_parameters

from .. import budget
from ..errors import TooLargeError, UndecidedError
from ..limits import current, exceeded
from .call_costs import CALL_COSTS, COSTLY_FILES

Result = TypeVar("Result")

_PACKAGES = tuple(os.path.dirname(package.__file__) + os.sep for package in (sympy, mpmath))
# Polynomial algorithms loop without calling, and share no state. Their lines are charged too.
_POLYS = frozenset(map(str, Path(sympy.polys.__file__).parent.glob("*.py")))
_IMPORTER = "<frozen importlib._bootstrap>"
_NOTABLE = _POLYS | COSTLY_FILES | {_IMPORTER}

_CALL = 1.5  # steps for a call of SymPy's code, which tracing makes about three times as slow
_LINE = 0.25  # steps for a line
_BATCH = 100  # steps are paid together, because reading the clock costs more than a call
_SECONDS_PER_STEP = 3e-6  # well over the usual, so that the count nearly always ends first
_SPARE_SECONDS = 0.3  # for a garbage collection


class _Stop(BaseException):
    """Unwinds SymPy past every ``except Exception``.

    Python removes a trace function that raises. If a bare ``except:`` then discards this, as some
    in mpmath do, the work would go on unguarded; so being discarded puts the function back.
    """

    def __init__(self, guard: Guard) -> None:
        self.guard = guard

    def __del__(self) -> None:
        if self.guard.is_running() and sys.gettrace() is None:
            sys.settrace(self.guard.on_call)


class Guard:
    """Runs calls into SymPy under the open budget. The calls of one text share one guard.

    Arithmetic on very long coefficients is slower than its count of calls suggests, and no trace
    function sees inside it. For that alone the processor time of these calls is limited too.
    """

    def __init__(self) -> None:
        self.seconds = _SPARE_SECONDS + max(current().max_work, budget.left()) * _SECONDS_PER_STEP
        self.meter: budget.Meter | None = None

    def run(self, job: Callable[..., Result], *operands: object) -> Result:
        """``job(*operands)``, or `TooLargeError` once the budget has ended."""
        meter = budget.running()
        assert meter is not None, "a guard needs an open budget"
        self.refusal: TooLargeError | None = None
        self.owed = 0.0
        self.paused_at: tuple[float, float] | None = None
        self.deadline = time.thread_time() + self.seconds
        precision, switches = mpmath.mp.prec, dict(vars(global_parameters))
        debugger = sys.gettrace()
        try:
            sys.settrace(None)
            self.meter, self.thread = meter, threading.get_ident()
            # At a debugger's prompt we are inside a trace function, where tracing is suspended.
            result: Result = sys.call_tracing(self._traced, (job, operands))
        except (_Stop, Exception) as error:
            if meter.left < 0 and not isinstance(error, (TooLargeError, UndecidedError)):
                self.refusal = self.refusal or meter.refusal()  # one of ours was swallowed
            if self.refusal is None:
                raise
        finally:
            self.meter = None
            sys.settrace(debugger)
            self.seconds = self.deadline - time.thread_time()
        if self.refusal is not None:  # whatever was made of the interruption, it is no answer
            mpmath.mp.prec = precision
            for name, setting in switches.items():
                setattr(global_parameters, name, setting)
            raise self.refusal
        meter.spend(self.owed)
        return result

    def is_running(self) -> bool:
        return self.meter is not None and self.thread == threading.get_ident()

    def _traced(self, job: Callable[..., Result], operands: tuple[object, ...]) -> Result:
        try:
            sys.settrace(self.on_call)
            return job(*operands)
        finally:
            sys.settrace(None)

    def on_call(self, frame: FrameType, event: str, argument: object) -> Any:
        self.owed += _CALL
        if self.owed < _BATCH and frame.f_code.co_filename not in _NOTABLE:
            return None
        code = frame.f_code
        if self.paused_at is not None:
            return None
        if code.co_filename == _IMPORTER and code.co_name == "_find_and_load":
            self.paused_at = self.owed, time.thread_time()
            return self.on_import
        if id(code) in CALL_COSTS:
            try:
                self.owed += CALL_COSTS[id(code)](frame.f_locals)
            except TooLargeError as refusal:
                self.refusal, self.owed = refusal, _BATCH
        if self.owed >= _BATCH:
            self.pay(frame)
        return self.on_line if code.co_filename in _POLYS else None

    def on_line(self, frame: FrameType, event: str, argument: object) -> Any:
        self.owed += _LINE
        if self.owed >= _BATCH and event == "line":
            self.pay(frame)
        return self.on_line

    def on_import(self, frame: FrameType, event: str, argument: object) -> Any:
        """SymPy imports parts of itself on first use. That is free, and is never cut short."""
        if event == "return" and self.paused_at is not None:
            self.owed, began = self.paused_at
            self.deadline += time.thread_time() - began
            self.paused_at = None
        return self.on_import

    def pay(self, frame: FrameType) -> None:
        if (meter := self.meter) is None:
            return
        meter.left = max(meter.left - self.owed, -1)
        self.owed = 0
        if self.refusal is None and (meter.left < 0 or time.thread_time() > self.deadline):
            self.refusal = meter.refusal()
        if self.refusal is not None:
            self.owed = _BATCH  # so that the next call looks again
            # Python would swallow an exception in a weak reference's callback or a dying generator.
            code = frame.f_code
            if code.co_filename.startswith(_PACKAGES) and not code.co_flags & inspect.CO_GENERATOR:
                raise _Stop(self)


@budget.metered("this formula")
def guarded(job: Callable[..., Result], *operands: object) -> Result:
    """``job(*operands)``, which calls SymPy, within the open budget or else a new one."""
    try:
        return Guard().run(job, *operands)
    except RecursionError:
        raise exceeded("max_nesting", "the depth of the work on this formula") from None


def untraced(job: Callable[..., Result], *operands: object) -> Result:
    """``job(*operands)`` at full speed inside a guarded call, for work that pays for itself."""
    tracer = sys.gettrace()
    try:
        sys.settrace(None)
        return job(*operands)
    finally:
        sys.settrace(tracer)
