"""The sign of a sum of exact multiples of reals that are known only by bounds."""

from __future__ import annotations

from collections.abc import Iterable

from ..core.arithmetic import NOUGHT
from . import order, ring
from .forms import Value


def sign_of_combination(terms: Iterable[tuple[Value, tuple[Value, Value]]]) -> int | None:
    """For pairs of a multiple and a low and a high bound. None if the bounds leave it open."""
    least: Value = NOUGHT
    most: Value = NOUGHT
    for multiple, bounds in terms:
        low, high = bounds if order.sign(multiple) > 0 else bounds[::-1]
        least = ring.add(least, ring.multiply(multiple, low))
        most = ring.add(most, ring.multiply(multiple, high))
    below, above = order.sign(least), order.sign(most)
    return below if below == above else None
