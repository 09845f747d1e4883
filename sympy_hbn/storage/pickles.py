"""Pickles and `srepr` of our numbers, which hold rows, and the names that old pickles ask for."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from types import ModuleType
from typing import Any

from ..core import hbn
from ..core.hbn import HBN
from ..exact import number
from ..exact.number import Exact
from ..symbolic import constructors, hyperoperations, staying
from ..symbolic.giant import Giant, to_sympy
from . import versions
from .binary_rows import Row
from .value_rows import from_rows, to_rows

# A pickle names a class or a function by the module that defined it when it was written. Each
# module that has gone since a release is listed here, with the module that now supplies each name.
# The empty name is the package's.
MOVED = {
    "bounds": {"Limits": ".limits", "limits": ""},
    "text.stored": {"dumps": "", "loads": ""},
}


class _MovedModule(ModuleType):
    """Stands in `sys.modules` for a module that has gone, and imports nothing until it is asked."""

    def __getattr__(self, name: str) -> object:
        homes = MOVED[self.__name__.removeprefix("sympy_hbn.")]
        if name not in homes:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"sympy_hbn{homes[name]}"), name)


def _teach(kind: Any, wrap: Callable[[Any], object]) -> None:
    """Pickles name the class method `_restore`, so it must never move."""

    def _restore(cls: type, version: int, table: Sequence[Row]) -> object:
        versions.check(version)
        staying.note_unpickling()
        return wrap(from_rows(table))

    def __reduce_ex__(self: Any, protocol: int) -> tuple[object, ...]:
        table = to_rows(self._value)
        return kind._restore, (versions.needed_by(table), table)

    kind._restore = classmethod(_restore)
    kind.__reduce_ex__ = __reduce_ex__


def _as_constructor(giant: Giant, printer: object = None) -> str:
    """Unlike the short form, the rows are never abbreviated."""

    def field(integer: int) -> str:
        return hex(integer) if integer.bit_length() > 64 else str(integer)

    table = ", ".join(
        f"({kind!r}, [{', '.join(map(field, fields))}])" for kind, fields in to_rows(giant._value)
    )
    return f"Giant([{table}])"


def install() -> None:
    for old in MOVED:
        sys.modules[f"sympy_hbn.{old}"] = _MovedModule(f"sympy_hbn.{old}")
    for name in ("ackermann", "arrow", "tower"):  # older pickles look for these there
        setattr(constructors, name, getattr(hyperoperations, name))
    _teach(HBN, hbn.wrap)
    _teach(Exact, number.wrap)
    _teach(Giant, to_sympy)
    Giant._sympyrepr = _as_constructor
    Giant._from_rows = staticmethod(from_rows)
