"""A weak, thread-safe table that keeps one object for each key."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar
from weakref import WeakValueDictionary

Key = TypeVar("Key", bound=Hashable)
Shared = TypeVar("Shared")

# Reentrant, because a signal handler or a finaliser may compute while it is held.
_lock = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


class Interner(Generic[Key, Shared]):
    """An object enters the table whole or not at all, so an interrupt cannot damage it."""

    def __init__(self) -> None:
        self.table: WeakValueDictionary[Key, Shared] = WeakValueDictionary()

    def get(self, key: Key, build: Callable[[Key], Shared]) -> Shared:
        """The object for `key`, which `build` makes if there is none alive."""
        found = self.table.get(key)
        if found is not None:
            return found
        fresh = build(key)
        with _lock:
            return self.table.setdefault(key, fresh)
