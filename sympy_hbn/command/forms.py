"""A result as text, in each form that the command can print."""

from __future__ import annotations

from collections.abc import Callable

import sympy
from sympy import Basic
from sympy.printing.str import StrPrinter

from .. import exact
from ..core import tree
from ..errors import ParseError, TooLargeError
from ..exact import Value
from ..symbolic.giant import Giant, value_of
from ..symbolic.guard import guarded
from . import drawing


def _printed(printer: Callable[[Basic], str], result: Basic) -> str:
    """SymPy's printers recurse, and sort terms by their floats, so a formula is guarded."""
    return printer(result) if result.is_Atom else guarded(printer, result)


def short(result: Basic) -> str:
    return _printed(str, result)


def latex(result: Basic) -> str:
    return _printed(sympy.latex, result)


def _number(result: Basic, option: str) -> Value:
    value = value_of(result)
    if value is None:
        raise ParseError(f"{option} needs an integer or a fraction, and this result is neither")
    return value


def term(result: Basic) -> str:
    value = value_of(result)
    if value is None or result.is_integer is False or exact.sign(value) < 0:
        raise ParseError("--term needs a natural number, and this result is not one")
    try:
        binary = exact.as_binary(value)
    except TooLargeError as refusal:
        refusal.args = (f"--term needs this number in binary, but {refusal.cause}",)
        raise
    return tree.to_term(binary)


def dot(result: Basic) -> str:
    return drawing.graph(_number(result, "--dot"))


class _EveryDigit(StrPrinter):  # type: ignore[misc]
    """GMP writes the digits: Python's `str` is quadratic, and stops at 4,300."""

    def _print(self, part: object, **settings: object) -> str:
        if not isinstance(part, Giant):
            return str(super()._print(part, **settings))
        text = str(exact.as_fraction(part._value))
        return f"({text})" if "/" in text and self._print_level else text


def digits(result: Basic) -> str:
    return str(_EveryDigit().doprint(result))


WRITERS: dict[str, Callable[[Basic], str]] = {
    "latex": latex,
    "term": term,
    "digits": digits,
    "dot": dot,
}
