"""Giant powers of sums, matrices and polynomials, and sums of giant length."""

from __future__ import annotations

from collections import Counter
from typing import Any

from sympy import (
    QQ,
    ZZ,
    Dummy,
    Expr,
    I,
    Integer,
    MatPow,
    MatrixBase,
    Mul,
    Poly,
    S,
    Tuple,
    cancel,
    expand,
    eye,
    pi,
    roots,
)
from sympy.matrices.expressions.matexpr import MatrixElement

from .. import giant_degrees, open_calls, periodic, promotion, recurrent_sums, sequences
from ..giant import Giant, is_giant, required, value_of
from ..recurrences import is_short
from . import number_theory, polytools  # noqa: F401 (their rules go under ours)
from . import roots as _rules_for_roots  # noqa: F401 (declared first, so that ours go before them)
from .mechanism import Original, patch

_FEW_TERMS = 100  # SymPy adds so many up one by one
_LOW_EXPONENT = 1 << 16  # of a power of a matrix that SymPy writes out in good time


@patch("Add._eval_power", on="1", when=is_giant, also=promotion.is_on)
def power_of_sum(original: Original, base: Expr, exponent: Expr) -> Any:
    count = value_of(exponent)
    found = periodic.power(base, count) if count else None
    return original(base, exponent) if found is None else found


@patch("Mul._eval_power", on="1", when=is_giant)
def power_of_product(original: Original, base: Expr, exponent: Giant) -> Any:
    if exponent.is_integer and base.is_number and base.is_algebraic:
        return Mul(*[factor**exponent for factor in base.args])
    return original(base, exponent)


@patch("exp.eval", on="arg")
def root_of_unity(original: Original, cls: type, argument: Expr) -> Any:
    is_angle = argument.is_Mul and I in argument.args and pi in argument.args
    if is_angle and is_giant(turns := argument / (I * pi)) and turns.as_numer_denom()[1].is_Integer:
        rest = turns % 2
        return cls(rest * I * pi) if rest.is_Rational else None
    return original(cls, argument)


def _is_huge_power(matrix: Any, exponent: Any) -> bool:
    if not isinstance(exponent, (int, Integer)) or abs(exponent) <= _LOW_EXPONENT:
        return is_giant(exponent)
    is_rational = isinstance(matrix, MatrixBase) and all(a.is_Rational for a in matrix.values())
    return is_rational and promotion.promotes()


@patch("sympy.matrices.matrixbase:MatrixBase.pow", on="self exp", when_all=_is_huge_power)
def matrix_power(original: Original, matrix: Any, exponent: Any, method: Any) -> Any:
    """By the Cayley-Hamilton theorem, only a remainder of ``x**exponent`` matters."""
    exponent = S(exponent)
    count = required(abs(exponent), "an exponent")
    if method or not (matrix.is_square and exponent.is_integer) or matrix.is_diagonal():
        return original(matrix, exponent, method)
    base = matrix.inv() if exponent.is_negative else matrix
    characteristic = base.charpoly(Dummy())
    is_short_rational = all(map(is_short, base.values()))
    coefficients = giant_degrees.by_finite_order(count, characteristic, is_short_rational)
    if coefficients is None and is_short_rational:
        rows = giant_degrees.matrix_power(base.to_DM(QQ), count)
        return matrix._new(rows)
    if coefficients is None:
        is_rational = all(map(value_of, characteristic.coeffs()))
        if is_rational and not periodic.has_quadratic_roots(characteristic):
            return MatPow(matrix, exponent)
        return original(matrix, exponent, method)
    raised, total = eye(matrix.rows), matrix * 0
    for degree in range(max(coefficients, default=-1) + 1):
        total, raised = total + raised * coefficients.get(degree, 0), (raised * base).expand()
    return matrix._new(total.applyfunc(expand))


def _has_giant_exponent(power: Any) -> bool:
    return isinstance(power, MatPow) and is_giant(power.exp)


@patch("MatPow._entry", on="self", when=_has_giant_exponent)
def entry(original: Original, power: MatPow, i: Any, j: Any, **options: Any) -> Any:
    """Of a power that stays, SymPy would ask each entry for all the others, for ever."""
    found = power.doit()
    return MatrixElement(power, i, j) if isinstance(found, MatPow) else found[i, j]


@patch("sympy.polys.matrices:DomainMatrix.__pow__", on="1", when=is_giant)
def domain_matrix_power(original: Original, matrix: Any, exponent: Giant) -> Any:
    if not (matrix.is_square and exponent.is_integer):
        raise ValueError("a giant power needs a square matrix and an integer exponent")
    if not matrix.shape[0]:
        return matrix
    if not matrix.domain.is_FiniteField:
        return (matrix.to_Matrix() ** exponent).to_DM()
    base = matrix.inv() if exponent.is_negative else matrix
    return giant_degrees.finite_matrix_power(base, abs(exponent)._value)


@patch("rem", on="f", also=promotion.is_on)
def polynomial_remainder(original: Original, f: Any, g: Any, *gens: Any, **options: Any) -> Any:
    if isinstance(f, Expr) and isinstance(g, (Expr, Poly)) and options.get("auto", True):
        unknowns = g.free_symbols
        if len(unknowns) == 1 and unknowns <= set(gens or unknowns):
            flags = {key: value for key, value in options.items() if key not in ("auto", "polys")}
            lower = giant_degrees.with_low_powers(f, g.as_expr(), *unknowns, **flags)
            if lower is not f and "modulus" in flags:  # SymPy would look for a ring, and fail
                options["auto"] = False
            f = lower
    return original(f, g, *gens, **options)


@patch("gcd", on="f g", also=promotion.is_on)
def polynomial_gcd(original: Original, f: Any, g: Any, *gens: Any, **options: Any) -> Any:
    for high, low in ((f, g), (g, f)):
        if not (isinstance(high, Expr) and isinstance(low, Expr) and len(low.free_symbols) == 1):
            break
        (x,) = low.free_symbols
        is_plain = (
            set(gens) <= {x} and low.is_polynomial(x) and not giant_degrees.high_powers(low, x)
        )
        if is_plain and giant_degrees.high_powers(high, x):
            if set(options) == {"modulus"}:
                return original(
                    giant_degrees.with_low_powers(high, low, x, **options), low, x, **options
                )
            if not options and (divisor := Poly(low, x)).domain in (ZZ, QQ):
                return giant_degrees.common_divisor(high, divisor)
    found = original(f, g, *gens, **options)
    if isinstance(found, Expr) and open_calls.has_open_call(Tuple(f, g)):
        open_calls.require_coprime(cancel(f / found), cancel(g / found))
    return found


@patch("sympy.discrete.recurrences:linrec", on="n", when=is_giant)
def recurrence(original: Original, coefficients: Any, start: Any, n: Giant) -> Any:
    return sequences.linrec(coefficients, start, n)


@patch("degree", on="f", also=promotion.is_on)
def giant_degree(original: Original, f: Any, gen: Any) -> Any:
    if isinstance(f, Expr):
        unknowns = f.free_symbols if gen == 0 else {gen}
        if (
            len(unknowns) == 1
            and isinstance(x := next(iter(unknowns)), Expr)
            and x.is_Symbol
            and giant_degrees.high_powers(f, x)
        ):
            degree, lead = giant_degrees.leading_term(f, x)
            open_calls.require_nonzero(lead)
            return degree
    return original(f, gen)


@patch("sympy.concrete.summations:eval_sum", on="limits", also=promotion.is_on)
def recurrent_sum(original: Original, f: Expr, limits: Any) -> Any:
    k, first, last = limits
    is_long = (last - first).is_number and last.is_finite and (last - first > _FEW_TERMS) is S.true
    found = (
        recurrent_sums.closed_form(f, k, first, last)
        if is_long and recurrent_sums.has_sequence(f)
        else None
    )
    return original(f, limits) if found is None else found


@patch("sympy.solvers.solvers:_solve", "sympy.solvers.solveset:_solveset", on="f")
def zeros(original: Original, f: Any, *rest: Any, **options: Any) -> Any:
    """A power has the zeros of its base."""
    if rest and isinstance(f, Expr) and (factors := periodic.split_high_powers(f, rest[0])):
        f = Mul(*[base for base, _ in factors])
    return original(f, *rest, **options)


@patch("roots", on="f")
def counted_roots(original: Original, f: Any, *gens: Any, **options: Any) -> Any:
    unknowns = gens or getattr(f, "free_symbols", ())
    if not isinstance(f, Expr) or len(unknowns) != 1 or options["multiple"]:
        return original(f, *gens, **options)
    (x,) = unknowns
    if not (factors := periodic.split_high_powers(f, x)):
        return original(f, *gens, **options)
    found: Counter[Expr] = Counter()
    for base, count in factors:
        for root, times in roots(base, x, **options).items():
            found[root] += count * times
    return dict(found)
