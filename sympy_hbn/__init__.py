"""Exact arithmetic in SymPy with integers far too large to write out."""

from .bounds import limits
from .core.hbn import HBN
from .errors import CrossCheckError, ParseError, TooLargeError, UndecidedError
from .exact.number import Exact as Exact

__all__ = ["HBN", "CrossCheckError", "ParseError", "TooLargeError", "UndecidedError", "limits"]
