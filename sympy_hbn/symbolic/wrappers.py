"""Every change that importing the package makes to SymPy. `docs/sympy.md` lists them too.

Each wrapper passes straight through unless one of our objects is involved.
"""

from __future__ import annotations

from typing import Any

import sympy
from mpmath.libmp import libmpf
from sympy import Add, Expr, Float, Integer, Mul, Pow, Q, Rational
from sympy.core import numbers, relational
from sympy.functions.elementary import integers, trigonometric
from sympy.functions.special import gamma_functions
from sympy.printing.codeprinter import CodePrinter
from sympy.printing.latex import LatexPrinter
from sympy.printing.pycode import AbstractPythonCodePrinter

from ..core.hbn import HBN
from ..exact.number import Exact
from . import folding, functions, numerics, printing, signs
from .giant import Giant, number
from .patching import wrap_function, wrap_method

_PREDICATES = """
    algebraic commutative complex composite even extended_negative extended_nonnegative
    extended_nonpositive extended_nonzero extended_positive extended_real finite hermitian
    imaginary infinite integer irrational negative nonnegative nonpositive nonzero odd positive
    prime rational real zero
""".split()  # noqa: SIM905


def _use_extension_points() -> None:
    for name in _PREDICATES:
        getattr(Q, name).register(Giant)(_assumption(f"is_{name}"))
    Q.antihermitian.register(Giant)(lambda giant, assumptions: False)
    for pair in ((Giant, Giant), (Giant, sympy.Number), (sympy.Number, Giant)):
        relational._eval_is_ge.add(pair, signs.is_at_least)
    Giant._eval_evalf = numerics.giant_float
    for python_number in (HBN, Exact):
        _teach_sympy(python_number)
    CodePrinter._print_Giant = printing.as_other_code
    AbstractPythonCodePrinter._print_Giant = printing.as_python_code


def _assumption(attribute: str) -> Any:
    return lambda giant, assumptions: getattr(giant, attribute)


def _teach_sympy(python_number: Any) -> None:
    """The layers below know nothing of SymPy, so their classes get its hooks here."""
    python_number._sympy_ = lambda self: number(self._value)
    python_number._latex = printing.as_latex
    python_number._pretty = printing.as_picture
    python_number.precedence = property(lambda self: printing.precedence_of(self._value))
    prefix = "HBN" if python_number is HBN else "QQ_HBN"
    python_number._sympyrepr = lambda self, printer: f"{prefix}({printer._print(self._sympy_())})"


def _wrap_arithmetic() -> None:
    # Constructor postprocessors would fold under `evaluate=False` too; `flatten` does not.
    wrap_method(Add, "flatten", folding.flatten_sum)
    wrap_method(Mul, "flatten", folding.flatten_product)
    for base in (Integer, Rational):
        wrap_method(base, "_eval_power", folding.rational_power)
    for base in (numbers.NegativeOne, numbers.ImaginaryUnit):
        wrap_method(base, "_eval_power", folding.unit_power)
    wrap_method(Expr, "__pow__", functions.three_argument_power)


def _wrap_numerics() -> None:
    for name in ("evalf", "n"):
        wrap_method(Expr, name, numerics.evalf)
    for name in ("round", "__round__"):
        wrap_method(Expr, name, numerics.rounded)
    wrap_method(Expr, "__complex__", numerics.as_complex)
    wrap_method(Expr, "_eval_is_extended_positive_negative", signs.has_sign)
    wrap_method(Expr, "is_comparable", signs.is_comparable)
    wrap_method(Float, "_Frel", signs.no_float_verdict)
    wrap_function(relational._n2, signs.no_float_verdict)
    wrap_function(libmpf.to_digits_exp, numerics.decimal_digits)


def _wrap_functions() -> None:
    wrap_method(sympy.Mod, "eval", functions.modulo)
    wrap_method(integers.RoundFunction, "eval", functions.rounded)
    wrap_method(sympy.log, "eval", functions.logarithm)
    wrap_method(sympy.log, "_eval_expand_log", functions.expanded_logarithm)
    wrap_method(sympy.binomial, "eval", functions.binomial)
    for name in ("polynomial", "rational_function", "algebraic_expr", "meromorphic"):
        wrap_method(Pow, f"_eval_is_{name}", functions.power_property)
    wrap_function(trigonometric._pi_coeff, functions.multiple_of_pi)
    wrap_function(gamma_functions.intlike, functions.is_whole)
    wrap_function(sympy.fraction, functions.fraction)
    wrap_function(sympy.mod_inverse, functions.inverse)
    wrap_function(sympy.isprime, functions.is_prime)


def _latex_brackets(original: Any, printer: Any, term: Any, *rest: Any, **options: Any) -> Any:
    if isinstance(term, Giant):
        return printing.is_sum(term._value)
    return original(printer, term, *rest, **options)


def _wrap_printers() -> None:
    for name in ("_needs_add_brackets", "_needs_mul_brackets"):
        wrap_method(LatexPrinter, name, _latex_brackets)


def install() -> None:
    _use_extension_points()
    _wrap_arithmetic()
    _wrap_numerics()
    _wrap_functions()
    _wrap_printers()
