"""Our own work is done with SymPy's evaluation on, whatever the caller has set."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from sympy.core.parameters import evaluate, global_parameters

from .. import budget

Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")


def evaluating(job: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A decorator for a function whose arithmetic a caller's `evaluate(False)` would spoil."""

    @functools.wraps(job)
    def with_evaluation(*args: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        if global_parameters.evaluate:
            return job(*args, **keywords)
        with evaluate(True):
            return job(*args, **keywords)

    return with_evaluation


def operation(what: str) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """A decorator for a function that callers reach: it is `budget.metered`, and `evaluating`."""
    return lambda job: budget.metered(what)(evaluating(job))
