"""The hook through which a `checked` block sees every `HBN` operation of its thread or task."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

from .arithmetic import Num

# Called with the operation's name, its operands, and its result: a Num, an int or a bool.
Observer: TypeAlias = "Callable[[str, tuple[Num, ...], Num], None]"

_observers: ContextVar[tuple[Observer, ...]] = ContextVar("observers", default=())
observers = _observers.get


@contextmanager
def observed_by(observer: Observer) -> Iterator[None]:
    token = _observers.set((*observers(), observer))
    try:
        yield
    finally:
        _observers.reset(token)


def report(name: str, operands: tuple[Num, ...], result: Num) -> None:
    for observer in observers():
        observer(name, operands, result)
