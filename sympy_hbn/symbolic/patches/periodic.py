"""Giant powers of things of finite order, and the roots of a giant power."""

from __future__ import annotations

from collections import Counter
from typing import Any

from sympy import Add, Dummy, Expr, I, MatPow, Mul, Poly, Pow, expand, eye, pi, roots

from .. import periodic, promotion
from ..giant import Giant, is_giant, required, value_of
from . import roots as _rules_for_roots  # noqa: F401 (declared first, so that ours go before them)
from .mechanism import Original, patch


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


@patch("sympy.matrices.matrixbase:MatrixBase.pow", on="exp", when=is_giant)
def matrix_power(original: Original, matrix: Any, exponent: Giant, method: Any) -> Any:
    """By the Cayley-Hamilton theorem, only a remainder of ``x**exponent`` matters."""
    if method or not (matrix.is_square and exponent.is_integer) or matrix.is_diagonal():
        return original(matrix, exponent, method)
    base = matrix.inv() if exponent.is_negative else matrix
    characteristic = base.charpoly(Dummy())
    coefficients = periodic.power_remainder(abs(exponent)._value, characteristic)
    if coefficients is None:
        is_rational = all(map(value_of, characteristic.coeffs()))
        if is_rational and not periodic.has_quadratic_roots(characteristic):
            return MatPow(matrix, exponent)
        return original(matrix, exponent, method)
    raised, total = eye(matrix.rows), matrix * 0
    for degree in range(max(coefficients, default=-1) + 1):
        total, raised = total + raised * coefficients.get(degree, 0), (raised * base).expand()
    return matrix._new(total.applyfunc(expand))


@patch("rem", on="f", also=promotion.is_on)
def polynomial_remainder(original: Original, f: Any, g: Any, *gens: Any, **options: Any) -> Any:
    if isinstance(f, Expr) and isinstance(g, (Expr, Poly)) and options.get("auto", True):
        unknowns = g.free_symbols
        if len(unknowns) == 1 and unknowns <= set(gens or unknowns):
            flags = {key: value for key, value in options.items() if key not in ("auto", "polys")}
            f = _with_low_powers(f, g.as_expr(), *unknowns, **flags)
    return original(f, g, *gens, **options)


def _with_low_powers(f: Expr, g: Expr, x: Expr, **flags: Any) -> Expr:
    """Congruent to f modulo g."""
    high = [p for p in f.atoms(Pow) if p.base == x and periodic.is_beyond_polys(p.exp)]
    names = {p: Dummy() for p in high if p.exp.is_integer and p.exp.is_positive}
    if not (names and f.xreplace(names).is_polynomial(*names.values()) and g.is_polynomial(x)):
        return f
    modulus, lower = Poly(g, x, **flags), {}
    for power in names if modulus.degree() > 0 else ():
        if (
            found := periodic.power_remainder(required(power.exp, "a degree"), modulus)
        ) is not None:
            lower[power] = Add(*[c * x**degree for degree, c in found.items()])
    return f.xreplace(lower)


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
