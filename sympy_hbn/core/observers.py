"""The hook through which a `checked` block sees every operation of its thread or task."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import Any, TypeAlias

# Called with the operation's name, its operands, and its result. The numbers are of either layer.
Observer: TypeAlias = "Callable[[str, tuple[Any, ...], Any], None]"

_observers: ContextVar[tuple[Observer, ...]] = ContextVar("observers", default=())
observers = _observers.get


@contextmanager
def observed_by(observer: Observer) -> Iterator[None]:
    token = _observers.set((*observers(), observer))
    try:
        yield
    finally:
        _observers.reset(token)


def report(name: str, operands: tuple[Any, ...], result: Any) -> None:
    """Tell the observers. Their own work is not observed."""
    context = copy_context()
    context.run(_observers.set, ())
    for observer in observers():
        context.run(observer, name, operands, result)
