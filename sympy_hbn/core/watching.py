"""The hook through which a `checked` block sees every `HBN` operation of its thread or task."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

from .arithmetic import Num

# Called with the operation's name, its operands, and its result: a Num, an int or a bool.
Watcher: TypeAlias = "Callable[[str, tuple[Num, ...], Num], None]"

_watchers: ContextVar[tuple[Watcher, ...]] = ContextVar("watchers", default=())
watchers = _watchers.get


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    token = _watchers.set((*watchers(), watcher))
    try:
        yield
    finally:
        _watchers.reset(token)


def report(name: str, operands: tuple[Num, ...], result: Num) -> None:
    for watcher in watchers():
        watcher(name, operands, result)
