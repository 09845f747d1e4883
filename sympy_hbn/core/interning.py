"""A weak table that keeps one object for each key, safely among threads and without a lock.

An interrupt can leak a lock, and a fork can copy one that is held. Here each change to the table
is a single call into C, which the interpreter neither interleaves nor interrupts:

- `setdefault` adds an entry only where there is none;
- `_remove_dead_weakref`, on which `WeakValueDictionary` rests too, removes only a dead one.

So the entry of a live object is never replaced, and all who ask for its key get that object.
"""

from __future__ import annotations

import weakref
from _weakref import _remove_dead_weakref  # type: ignore[attr-defined]
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Shared = TypeVar("Shared")


class _Entry(weakref.ref[Shared]):
    __slots__ = ("key",)

    key: Hashable


class Interner(Generic[Key, Shared]):
    """Threads are safe if keys compare without running Python code, as tuples of numbers do.

    An interned object may be part of a key too, since it compares by identity.
    """

    def __init__(self) -> None:
        entries: dict[Key, _Entry[Shared]] = {}

        def forget(entry: _Entry[Shared], remove: Any = _remove_dead_weakref) -> None:
            try:  # noqa: SIM105 (at exit `contextlib` may be gone)
                remove(entries, entry.key)
            except ImportError:  # the hash of a SymPy `Float` imports, which at exit it cannot
                pass

        self.entries = entries
        self._forget = forget

    def get(self, key: Key, build: Callable[[Key], Shared]) -> Shared:
        """The object for `key`, which `build` makes if there is none alive."""
        entry = self.entries.get(key)
        if entry is not None and (found := entry()) is not None:
            return found
        fresh = build(key)
        entry = _Entry(fresh, self._forget)
        entry.key = key
        while (found := self.entries.setdefault(key, entry)()) is None:
            _remove_dead_weakref(self.entries, key)
        return found
