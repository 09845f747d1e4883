"""Exact arithmetic in SymPy with integers far too large to write out.

Start with `parse`, or with `tower` and `power`. They give SymPy numbers, called giants when they
are too long to write out. `digit_count`, `leading_digits`, `last_digits` and `magnitude` describe
them. Every answer is exact, or is refused with `TooLargeError` or `UndecidedError`.

>>> from sympy_hbn import last_digits, parse, tower
>>> parse("2^2^2^2^2^2") == tower(6)
True
>>> last_digits(parse("9^9^9^9"))
'1045865289'
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from .core.hbn import HBN
from .errors import CrossCheckError, ParseError, TooLargeError, UndecidedError
from .exact.number import Exact as Exact  # not public, but pickles find it here
from .limits import limits
from .storage import pickles as _pickles
from .symbolic import patches as _patches
from .symbolic.constructors import power
from .symbolic.functions.iteration import iterate
from .symbolic.giant import Giant
from .symbolic.hyperoperations import ackermann, arrow, slog, tower
from .symbolic.polys.domains import QQ_HBN, ZZ_HBN
from .symbolic.promotion import promote_powers
from .symbolic.questions import (
    compare,
    digit_count,
    last_digits,
    leading_digits,
    magnitude,
    materialize,
)

if TYPE_CHECKING:
    from .checking.crosscheck import cross_check
    from .checking.watch import checked
    from .storage.format import dumps, loads
    from .text.evaluate import parse

# Imported on first use, so that a program pays at start-up only for the numbers themselves.
_DEFERRED = {
    "checked": ".checking.watch",
    "cross_check": ".checking.crosscheck",
    "dumps": ".storage.format",
    "loads": ".storage.format",
    "parse": ".text.evaluate",
}
_SUBMODULES = ("families", "paper", "sequences")

__all__ = [
    "HBN",
    "QQ_HBN",
    "ZZ_HBN",
    "CrossCheckError",
    "Giant",
    "ParseError",
    "TooLargeError",
    "UndecidedError",
    "ackermann",
    "arrow",
    "checked",
    "compare",
    "cross_check",
    "digit_count",
    "dumps",
    "iterate",
    "last_digits",
    "leading_digits",
    "limits",
    "loads",
    "magnitude",
    "materialize",
    "parse",
    "power",
    "promote_powers",
    "slog",
    "tower",
]


def __getattr__(name: str) -> object:
    if name in _SUBMODULES:
        return _import_module(f".{name}", __name__)
    if name not in _DEFERRED:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    found = globals()[name] = getattr(_import_module(_DEFERRED[name], __name__), name)
    return found


def __dir__() -> list[str]:
    return sorted({*globals(), *_DEFERRED, *_SUBMODULES})


_patches.install()
_pickles.install()
