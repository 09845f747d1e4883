"""The limits on size and work, and the `limits` block that changes them."""

from __future__ import annotations

import dataclasses
import operator
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .errors import TooLargeError

# GMP aborts the process on an integer of 2**37 bits; a product of two must stay under that.
_GMP_MAX_BITS = 1 << 35


@dataclasses.dataclass(frozen=True)
class Limits:
    """One setting of every limit. `docs/limits.md` explains each."""

    max_bits: int = 1 << 28
    max_blocks: int = 100_000
    max_height: int = 200_000
    max_text: int = 1_000_000
    max_nesting: int = 200
    max_factoring: int = 500_000
    max_precision: int = 1 << 18


_current: ContextVar[Limits] = ContextVar("limits", default=Limits())  # noqa: B039 (frozen)
current = _current.get


@contextmanager
def limits(**changes: int) -> Iterator[Limits]:
    """Change limits inside a `with` block, for this thread or task alone.

    The keywords are `max_bits`, `max_blocks`, `max_height`, `max_text`, `max_nesting`,
    `max_factoring` and `max_precision`. The block receives the limits now in force.
    """
    known = [field.name for field in dataclasses.fields(Limits)]
    for name, value in changes.items():
        if name not in known:
            raise TypeError(f"there is no limit called {name}; the limits are {', '.join(known)}")
        if not hasattr(value, "__index__"):
            raise TypeError(f"{name} must be an integer, not {type(value).__name__}")
        changes[name] = operator.index(value)
        if changes[name] < 1:
            raise ValueError(f"{name} must be positive")
    if changes.get("max_bits", 0) > _GMP_MAX_BITS:
        raise ValueError(f"max_bits cannot exceed {_GMP_MAX_BITS}: beyond that GMP aborts")
    token = _current.set(dataclasses.replace(current(), **changes))
    try:
        yield current()
    finally:
        _current.reset(token)


def exceeded(limit: str, what: str, instead: str = "") -> TooLargeError:
    """The refusal for `what`, which went past the limit of that name."""
    advice = f"{instead}, or raise it" if instead else "raise it"
    return TooLargeError(
        f"{what} exceeds the limit {limit}={getattr(current(), limit)}; "
        f"{advice} with limits({limit}=...)"
    )
