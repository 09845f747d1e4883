"""Giants in formulas get their brackets and fraction bars, and are prompt to print."""

from __future__ import annotations

from typing import Any

from sympy import Mul, Poly, Pow, S
from sympy.printing.codeprinter import CodePrinter
from sympy.printing.pycode import AbstractPythonCodePrinter
from sympy.printing.str import StrPrinter

from ...core.hbn import HBN
from ...exact.number import Exact
from .. import printing
from ..giant import Giant, has_giant_factor, is_giant, to_sympy
from .mechanism import Original, patch


@patch("sympy.printing.str:StrPrinter._print_Mul", on="expr", when=has_giant_factor)
@patch("sympy.printing.pretty.pretty:PrettyPrinter._print_Mul", on="product", when=has_giant_factor)
def with_fraction_split(original: Original, printer: Any, product: Any) -> Any:
    """Split a giant fraction into numerator and denominator, as the printers do a `Rational`."""
    sign, rest = (-1, product.args[1:]) if product.args[0] is S.NegativeOne else (1, product.args)
    giants = [f for f in rest if isinstance(f, Giant)]
    if len(giants) != 1 or any(f.is_Number for f in rest) or not giants[0].is_positive:
        return original(printer, product)
    numer, denom = giants[0].as_numer_denom()
    if denom == 1 or len(rest) == 1:
        return original(printer, product)
    if sign < 0 and isinstance(printer, StrPrinter):  # it would fold the parts to take the sign off
        return "-" + printer._print(Mul._from_args(rest))
    coefficient, factors = S(sign), [f for f in rest if f is not giants[0]]
    for part, exponent in ((numer, 1), (denom, -1)):
        if part.is_Integer:
            coefficient *= part**exponent
        else:
            factors.insert(0, part if exponent > 0 else Pow(part, -1, evaluate=False))
    return original(printer, Mul._from_args([coefficient] * (coefficient != 1) + factors))


@patch(
    "sympy.printing.latex:LatexPrinter._needs_add_brackets",
    on="expr",
    when=is_giant,
)
def needs_brackets(original: Original, printer: Any, giant: Giant) -> bool:
    return printing.is_sum(giant._value)


@patch("sympy.printing.str:StrPrinter._print_Poly", "sympy.printing.latex:LatexPrinter._print_Poly")
def printed(original: Original, printer: Any, f: Poly) -> str:
    """SymPy's printers of a `Poly` would put no brackets round a giant such as ``2**n + 1``."""
    if not any(isinstance(c, Giant) for c in f.coeffs()):
        return str(original(printer, f))
    return str(original(printer, f.zero).replace("0", printer._print(f.as_expr()), 1))


def _add_hooks(python_number: Any, name: str) -> None:
    """The layers below know nothing of SymPy, so their classes get its hooks here."""
    python_number._sympy_ = lambda self: to_sympy(self._value)
    python_number._latex = printing.as_latex
    python_number._pretty = printing.as_picture
    python_number.precedence = property(lambda self: printing.precedence_of(self._value))
    python_number._sympyrepr = lambda self, printer: f"{name}({printer._print(self._sympy_())})"


_add_hooks(HBN, "HBN")
_add_hooks(Exact, "QQ_HBN")
CodePrinter._print_Giant = printing.as_other_code
AbstractPythonCodePrinter._print_Giant = printing.as_python_code
CodePrinter._print_RealTower = lambda printer, tower: f"({printer._print(tower.as_powers())})"
