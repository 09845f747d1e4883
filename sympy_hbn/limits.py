"""The limits on size and work, and the `limits` block that changes them."""

from __future__ import annotations

import dataclasses
import operator
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .errors import TooLargeError, UndecidedError

# GMP aborts the process on an integer of 2**37 bits; a product of two must stay under that.
GMP_MAX_BITS = 1 << 35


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
    max_work: int = 1_000_000


_current: ContextVar[Limits] = ContextVar("limits", default=Limits())  # noqa: B039 (frozen)
current = _current.get

_WORK_PER_BLOCK = Limits.max_work // Limits.max_blocks
_WORK_PER_RHO_STEP, _BITS_PER_WORK = 2, 64  # so that raising those limits alone is of use
_is_work_given: ContextVar[bool] = ContextVar("max_work is given", default=False)


@contextmanager
def limits(**changes: int) -> Iterator[Limits]:
    """Change limits inside a `with` block, for this thread or task alone.

    The keywords are `max_bits`, `max_blocks`, `max_height`, `max_text`, `max_nesting`,
    `max_factoring`, `max_precision` and `max_work`. Until `max_work` is given, it grows to pay for
    a raised `max_blocks`, `max_factoring` or `max_bits`. The block receives the limits now in
    force.

    >>> from sympy_hbn import limits
    >>> with limits(max_blocks=10**6) as now:
    ...     now.max_work
    10000000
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
    if changes.get("max_bits", 0) > GMP_MAX_BITS:
        raise ValueError(f"max_bits cannot exceed {GMP_MAX_BITS}: beyond that GMP aborts")
    now = dataclasses.replace(current(), **changes)
    given = "max_work" in changes or _is_work_given.get()
    if not given:
        work = _WORK_PER_BLOCK * max(now.max_blocks, Limits.max_blocks)
        work += _WORK_PER_RHO_STEP * max(now.max_factoring - Limits.max_factoring, 0)
        work += max(now.max_bits - Limits.max_bits, 0) // _BITS_PER_WORK
        now = dataclasses.replace(now, max_work=work)
    tokens = _current.set(now), _is_work_given.set(given)
    try:
        yield now
    finally:
        _current.reset(tokens[0])
        _is_work_given.reset(tokens[1])


def exceeded(limit: str, what: str, instead: str = "", in_python: str = "") -> TooLargeError:
    """The refusal for `what`, which went past the limit of that name."""
    cause = f"{what} exceeds {the_limit(limit)}"
    return TooLargeError(cause, limit=limit, instead=instead, in_python=in_python)


def unproved(limit: str, failure: str = "no proof was found within") -> UndecidedError:
    """The refusal of a proof that the limit of that name has stopped."""
    return UndecidedError(f"{failure} {the_limit(limit)}", limit=limit)


def the_limit(name: str) -> str:
    return f"the limit {name}={getattr(current(), name)}"
