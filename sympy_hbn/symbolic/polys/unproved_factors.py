"""Whether the caller only rewrites an expression, and so claims nothing about its factors.

Then a factor may go unproved, and ``x**G`` may pass for a generator.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_lenient: ContextVar[bool] = ContextVar("lenient polynomials", default=False)
is_on = _lenient.get


@contextmanager
def lenient(on: bool = True) -> Iterator[None]:
    token = _lenient.set(on)
    try:
        yield
    finally:
        _lenient.reset(token)
