"""Exact arithmetic in SymPy with integers far too large to write out."""

from .bounds import limits
from .core.hbn import HBN
from .errors import CrossCheckError, ParseError, TooLargeError, UndecidedError
from .exact.number import Exact as Exact  # not public, but pickles find it here
from .symbolic import wrappers as _wrappers
from .symbolic.constructors import ackermann, arrow, power, tower
from .symbolic.giant import Giant
from .symbolic.promotion import promote_powers
from .symbolic.questions import (
    compare,
    digit_count,
    last_digits,
    leading_digits,
    magnitude,
    materialize,
)

__all__ = [
    "HBN",
    "CrossCheckError",
    "Giant",
    "ParseError",
    "TooLargeError",
    "UndecidedError",
    "ackermann",
    "arrow",
    "compare",
    "digit_count",
    "last_digits",
    "leading_digits",
    "limits",
    "magnitude",
    "materialize",
    "power",
    "promote_powers",
    "tower",
]

_wrappers.install()
