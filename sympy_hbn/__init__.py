"""Exact arithmetic in SymPy with integers far too large to write out."""

from .checking.crosscheck import cross_check
from .checking.watch import checked
from .core.hbn import HBN
from .errors import CrossCheckError, ParseError, TooLargeError, UndecidedError
from .exact.number import Exact as Exact  # not public, but pickles find it here
from .limits import limits
from .storage import pickles as _pickles
from .storage.format import dumps, loads
from .symbolic import patches as _patches
from .symbolic.constructors import ackermann, arrow, power, tower
from .symbolic.giant import Giant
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
from .text.evaluate import parse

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
    "last_digits",
    "leading_digits",
    "limits",
    "loads",
    "magnitude",
    "materialize",
    "parse",
    "power",
    "promote_powers",
    "tower",
]

_patches.install()
_pickles.install()
