"""Every change that importing the package makes to SymPy. `docs/sympy.md` lists them too.

Each wrapper passes straight through unless one of our objects is involved.
"""

from __future__ import annotations

from typing import Any

import sympy
from mpmath.libmp import libmpf
from sympy import Add, Expr, Float, Integer, Mul, Pow, Rational
from sympy.core import exprtools, mul, numbers, relational
from sympy.core.evalf import get_integer_part
from sympy.functions.elementary import integers, trigonometric
from sympy.integrals.rationaltools import log_to_real, ratint
from sympy.matrices import reductions
from sympy.matrices.determinant import _det
from sympy.matrices.repmatrix import RepMatrix
from sympy.polys import (
    constructor,
    densetools,
    euclidtools,
    factortools,
    polyoptions,
    polyroots,
    polytools,
    polyutils,
)
from sympy.polys.domains import (
    AlgebraicField,
    ComplexField,
    Domain,
    FiniteField,
    IntegerRing,
    RationalField,
    RealField,
)
from sympy.polys.domains.gaussiandomains import GaussianDomain
from sympy.polys.matrices import DomainMatrix, dense, sdm
from sympy.polys.numberfields.minpoly import _minpoly_compose
from sympy.polys.rings import PolyElement
from sympy.printing.codeprinter import CodePrinter
from sympy.printing.latex import LatexPrinter
from sympy.printing.pretty.pretty import PrettyPrinter
from sympy.printing.pycode import AbstractPythonCodePrinter
from sympy.printing.str import StrPrinter
from sympy.solvers import solvers
from sympy.solvers.diophantine import classify_diop
from sympy.utilities.misc import as_int

from ...core.hbn import HBN
from ...exact.number import Exact
from .. import printing
from ..giant import Giant, to_sympy
from ..polys import unproved_factors
from . import (
    construct_domain,
    folding,
    functions,
    matrices,
    numerics,
    polys,
    roots,
    signs,
)
from . import polytools as expressions
from .mechanism import wrap_function, wrap_method


def _use_extension_points() -> None:
    for pair in ((Giant, Giant), (Giant, sympy.Number), (sympy.Number, Giant)):
        relational._eval_is_ge.add(pair, signs.is_at_least)
    Giant._eval_evalf, Giant._mpmath_ = numerics.giant_float, numerics.as_mpf
    for python_number in (HBN, Exact):
        _teach_sympy(python_number)
    CodePrinter._print_Giant = printing.as_other_code
    AbstractPythonCodePrinter._print_Giant = printing.as_python_code


def _teach_sympy(python_number: Any) -> None:
    """The layers below know nothing of SymPy, so their classes get its hooks here."""
    python_number._sympy_ = lambda self: to_sympy(self._value)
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
    wrap_method(Expr, "__int__", numerics.truncated)
    wrap_function(get_integer_part, numerics.integer_part)
    wrap_function(sympy.nfloat, numerics.floats_throughout)
    wrap_method(sympy.Predicate, "eval", signs.asked)
    wrap_method(Expr, "__complex__", numerics.as_complex)
    wrap_method(Expr, "_eval_is_extended_positive_negative", signs.has_sign)
    wrap_method(Expr, "is_comparable", signs.is_comparable)
    wrap_method(Float, "_Frel", signs.no_float_verdict)
    wrap_function(solvers.checksol, signs.is_solution)
    wrap_function(relational._n2, signs.no_float_verdict)
    wrap_function(libmpf.to_digits_exp, numerics.decimal_digits)


def _wrap_functions() -> None:
    wrap_method(sympy.Mod, "eval", functions.modulo)
    wrap_method(integers.RoundFunction, "eval", functions.rounded)
    wrap_method(sympy.log, "eval", functions.logarithm)
    wrap_method(sympy.arg, "eval", functions.angle)
    wrap_method(sympy.log, "_eval_expand_log", functions.expanded_logarithm)
    wrap_method(sympy.Range, "__new__", functions.integer_range)
    wrap_method(Pow, "_eval_nseries", functions.power_series)
    for inverse in (sympy.asin, sympy.acos, sympy.atan, sympy.acot, sympy.asec, sympy.acsc):
        wrap_method(inverse, "eval", functions.inverse_of_periodic)
    wrap_method(sympy.binomial, "eval", functions.binomial)
    for name in ("polynomial", "rational_function", "algebraic_expr", "meromorphic"):
        wrap_method(Pow, f"_eval_is_{name}", functions.power_property)
    wrap_function(trigonometric._pi_coeff, functions.multiple_of_pi)
    wrap_function(as_int, functions.as_integer)
    wrap_function(sympy.nsimplify, functions.simplest_number)
    wrap_function(sympy.fraction, functions.fraction)
    wrap_function(sympy.mod_inverse, functions.inverse)
    wrap_function(sympy.isprime, functions.is_prime)


def _latex_brackets(original: Any, printer: Any, term: Any, *rest: Any, **options: Any) -> Any:
    if isinstance(term, Giant):
        return printing.is_sum(term._value)
    return original(printer, term, *rest, **options)


def _wrap_printers() -> None:
    wrap_method(StrPrinter, "_print_Mul", functions.with_fraction_split)
    wrap_method(PrettyPrinter, "_print_Mul", functions.with_fraction_split)
    for name in ("_needs_add_brackets", "_needs_mul_brackets"):
        wrap_method(LatexPrinter, name, _latex_brackets)


def _wrap_domains() -> None:
    wrap_function(constructor._construct_simple, construct_domain.simple_domain)
    wrap_function(constructor._construct_composite, construct_domain.composite_domain)
    wrap_function(polyutils._parallel_dict_from_expr_no_gens, construct_domain.generators)
    wrap_method(polyoptions.Domain, "preprocess", construct_domain.named_domain, always=True)
    wrap_method(Domain, "unify", construct_domain.unify, always=True)
    Domain.from_ZZ_HBN = Domain.from_QQ_HBN = construct_domain.from_ours
    exact = (IntegerRing, RationalField, FiniteField, GaussianDomain, AlgebraicField)
    for domain in (*exact, RealField, ComplexField):
        wrap_method(domain, "from_sympy", construct_domain.from_sympy)


def _wrap_polys() -> None:
    # Those that look only at the domain never wait for a giant: ZZ_HBN can be named without one.
    for dup, dmp, rule in (
        (densetools.dup_content, densetools.dmp_ground_content, polys.content),
        (euclidtools.dup_inner_gcd, euclidtools.dmp_inner_gcd, polys.inner_gcd),
        (factortools.dup_factor_list, factortools.dmp_factor_list, polys.factor_list),
    ):
        wrap_function(dup, polys.univariate(rule), always=True)
        wrap_function(dmp, rule, always=True)
    wrap_method(sympy.Poly, "trunc", polys.truncated, always=True)
    wrap_function(euclidtools.dup_gcdex, polys.gcdex, always=True)
    wrap_function(euclidtools.dup_half_gcdex, polys.half_gcdex, always=True)
    wrap_function(euclidtools.dmp_cancel, polys.dense_cancel, always=True)
    wrap_method(PolyElement, "cancel", polys.sparse_cancel, always=True)
    for name in ("gcd", "lcm", "cofactors", "primitive", "sqf_part", "sqf_list_include"):
        wrap_method(sympy.Poly, name, polys.as_over_integers, always=True)
    wrap_method(sympy.Poly, "sqf_list", polys.poly_sqf_list, always=True)
    wrap_method(sympy.Poly, "factor_list", polys.poly_factor_list, always=True)
    wrap_method(sympy.Poly, "clear_denoms", polys.clear_denoms, always=True)
    for name in (
        "eval",
        "shift",
        "add_ground",
        "sub_ground",
        "mul_ground",
        "quo_ground",
        "exquo_ground",
    ):
        wrap_method(sympy.Poly, name, polys.with_number)
    for name in ("is_cyclotomic", "intervals", "refine_root"):
        wrap_method(sympy.Poly, name, polys.retracted, always=True)
    for printer in (StrPrinter, LatexPrinter):
        wrap_method(printer, "_print_Poly", polys.printed)

    wrap_function(mul._keep_coeff, expressions.keep_coeff)
    wrap_function(exprtools.gcd_terms, expressions.gcd_terms)
    wrap_function(polytools._symbolic_factor_list, expressions.symbolic_factors)
    wrap_function(polytools._sorted_factors, expressions.sorted_factors)
    wrap_function(sympy.degree, expressions.degree)
    wrap_function(sympy.cancel, expressions.cancel)
    wrap_function(_minpoly_compose, expressions.minimal_polynomial)
    wrap_function(solvers._solve, expressions.solve)
    wrap_function(classify_diop, expressions.diophantine)
    wrap_function(ratint, expressions.rational_integral)
    for rewriting in (sympy.factor, sympy.terms_gcd, sympy.simplify, sympy.ratsimp, solvers.unrad):
        wrap_function(rewriting, unproved_factors.leniently)
    wrap_method(sympy.Integral, "_eval_integral", unproved_factors.leniently)

    wrap_function(polyroots.preprocess_roots, roots.preprocess)
    wrap_function(polyutils._nsort, roots.numerical_order)
    wrap_function(log_to_real, roots.real_logarithms)
    wrap_function(sympy.roots, roots.roots)
    wrap_method(sympy.Poly, "count_roots", roots.count_roots, always=True)
    wrap_method(sympy.CRootOf, "_get_roots", roots.sorted_roots, always=True)
    wrap_method(sympy.CRootOf, "__new__", roots.indexed_root)


def _wrap_matrices() -> None:
    wrap_function(sdm.sdm_irref, matrices.sparse_rref, always=True)
    wrap_function(sdm.sdm_rref_den, matrices.sparse_rref_den, always=True)
    wrap_function(dense.ddm_irref, matrices.dense_rref, always=True)
    wrap_function(reductions._rref, matrices.matrix_rref)
    wrap_function(_det, matrices.matrix_det)
    wrap_function(reductions._rank, matrices.matrix_rank)
    wrap_method(RepMatrix, "to_DM", matrices.to_domain_matrix)
    for name in ("det", "rank", "clear_denoms", "clear_denoms_rowwise"):
        wrap_method(DomainMatrix, name, getattr(matrices, name), always=True)


def install() -> None:
    _use_extension_points()
    _wrap_arithmetic()
    _wrap_numerics()
    _wrap_functions()
    _wrap_printers()
    _wrap_domains()
    _wrap_polys()
    _wrap_matrices()
