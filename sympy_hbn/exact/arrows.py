"""Former names."""

from __future__ import annotations

from .forms import Value
from .held.tower import SAMPLE_HEIGHT, Tower, ackermann, arrow, tower
from .held.tower import _as_tower as as_tall
from .naturals import natural

__all__ = ["SAMPLE_HEIGHT", "ackermann", "arrow", "as_tall", "height", "natural", "tower"]


def height(a: Tower) -> Value | None:
    return a._height()
