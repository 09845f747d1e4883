"""Pickles and `srepr` of our numbers: both hold the rows of the stored format."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from ..core import hbn
from ..core.hbn import HBN
from ..exact import number as exact
from ..exact.number import Exact
from ..symbolic.giant import Giant, to_sympy
from .binary_rows import VERSION, Row, check_version
from .value_rows import from_rows, to_rows


def _teach(kind: Any, wrap: Callable[[Any], object]) -> None:
    """Pickles name the class method `_restore`, so it must never move."""

    def _restore(cls: type, version: int, table: Sequence[Row]) -> object:
        check_version(version)
        return wrap(from_rows(table))

    kind._restore = classmethod(_restore)
    kind.__reduce_ex__ = lambda self, protocol: (kind._restore, (VERSION, to_rows(self._value)))


def _as_constructor(giant: Giant, printer: object = None) -> str:
    """Unlike the short form, the rows are never abbreviated."""

    def field(integer: int) -> str:
        return hex(integer) if integer.bit_length() > 64 else str(integer)

    table = ", ".join(
        f"({kind!r}, [{', '.join(map(field, fields))}])" for kind, fields in to_rows(giant._value)
    )
    return f"Giant([{table}])"


def install() -> None:
    _teach(HBN, hbn.wrap)
    _teach(Exact, exact.wrap)
    _teach(Giant, to_sympy)
    Giant._sympyrepr = _as_constructor
    Giant._from_rows = staticmethod(from_rows)
