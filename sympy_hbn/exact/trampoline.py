"""Recursion as deep as a tower is tall, on a list instead of Python's stack.

A recursive function is written as a generator, and ``answer = yield f(x)`` stands for a call.
"""

from __future__ import annotations

from collections.abc import Generator
from typing import Any, TypeAlias, TypeVar

Result = TypeVar("Result")
Steps: TypeAlias = Generator[Any, Any, Result]


def run(steps: Steps[Result]) -> Result:
    """The value that the generator returns. An exception in any call ends them all."""
    stack: list[Steps[Any]] = [steps]
    answer: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(answer))
            answer = None
        except StopIteration as stop:
            stack.pop()
            answer = stop.value
    result: Result = answer
    return result
