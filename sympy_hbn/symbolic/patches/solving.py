"""A solution is checked exactly, and none is kept or lost on a guess."""

from __future__ import annotations

from typing import Any

from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    Float,
    Interval,
    LambertW,
    Mul,
    Pow,
    S,
    acos,
    asin,
    atan,
    cos,
    exp,
    expand_log,
    expand_mul,
    log,
    logcombine,
    perfect_power,
    periodicity,
    pi,
    sin,
    tan,
)
from sympy.solvers import solvers

from ...errors import UndecidedError
from .. import reals
from ..fallback import SymPyIsWrongError
from ..giant import is_giant
from ..polys import unproved_factors
from .construct_domain import has_giant_degree
from .mechanism import Original, patch
from .signs import is_giant_number
from .undecided import refusal, would_assume


@patch("sympy.solvers.solvers:_solve", on="f")
def solve(original: Original, f: Any, *unknowns: Any, **flags: Any) -> Any:
    """A giant power may pass for a generator, but not one of an unknown: roots would be lost."""
    powers = [p for p in f.atoms(Pow) if has_giant_degree(p)]
    with unproved_factors.lenient(not any(power.has(*unknowns) for power in powers)):
        if not (flags.get("check", True) and f.is_rational_function(*unknowns)):
            return original(f, *unknowns, **flags)
        # The roots of a numerator need no proof, and a formula of Cardano's would find none.
        found = original(f, *unknowns, **{**flags, "check": False})
    return [root for root in found if not _is_pole(f, root)]


def _is_pole(f: Expr, values: dict[Expr, Expr]) -> bool:
    for denominator in solvers.denoms(f, *values):
        vanishes = solvers.checksol(denominator, values)
        if vanishes is None and is_giant_number(value := denominator.subs(values)):
            raise refusal("whether the denominator {} is zero", value)
        if vanishes:
            return True
    return False


@patch("sympy.solvers.solvers:_solve_system", on="exprs")
def solve_system(original: Original, equations: Any, unknowns: Any, **flags: Any) -> Any:
    if all(f.is_polynomial(*unknowns) for f in equations):
        flags["check"] = False  # as above
    return original(equations, unknowns, **flags)


@patch("sympy.solvers.solvers:_tsolve", on="eq")
def exponential(original: Original, f: Expr, x: Expr, **flags: Any) -> Any:
    """The principal solution. SymPy would read ``(2**16384)**x`` as a polynomial in ``2**x``."""
    value, power = solvers._invert(f, x)
    if not power.is_Pow or power.base.has(x) or value == 0:
        return original(f, x, **flags)
    # Of a base that is no perfect power it finds only that one too, but as a ratio of logarithms.
    is_simple = is_giant(value) and power.base.is_Integer and not perfect_power(power.base)
    if is_giant(power.base) or (is_simple and power.base > 1):
        return solvers._vsolve(power.exp - log(value, power.base), x, **flags)
    return original(f, x, **flags)


def _by_lambert(a: Expr) -> Expr:
    """One step of ``W(z)*exp(W(z)) == z``, which SymPy leaves to floats."""
    if isinstance(a, log):
        positive = [w for w in a.atoms(LambertW) if w.args[0].is_positive and len(w.args) == 1]
        return expand_log(a).xreplace({log(w): log(w.args[0]) - w for w in positive})
    base, exponent = a.as_base_exp()
    if not (base.is_positive and exponent.has(LambertW)):
        return a
    factors = []
    for term in Add.make_args(expand_mul(exponent * _by_lambert(log(base)))):
        count, w = term.as_coeff_Mul()
        is_whole = count.is_Integer and isinstance(w, LambertW) and w.args[0].is_zero is False
        factors.append((w.args[0] / w) ** count if is_whole else exp(term))
    return Mul(*factors)


@patch("acos.eval", "asin.eval", "atan.eval", on="arg")
def principal_angle(original: Original, cls: Any, value: Expr) -> Any:
    """``asin(sin(u))`` and its kin are `u` in the principal range, as checking a solution needs."""
    for inverse, function, middle in ((acos, cos, pi / 2), (asin, sin, 0), (atan, tan, 0)):
        is_undone = issubclass(cls, inverse) and isinstance(value, function) and value.is_number
        if is_undone and (pi / 2 - abs(value.args[0] - middle)).is_positive:
            return value.args[0]
    return original(cls, value)


@patch("checksol", on="f symbol sol")
def is_solution(original: Original, f: Any, symbol: Any, sol: Any, **flags: Any) -> Any:
    """`checksol` asks whether the residue's float is below 1e-9, however large its terms are."""
    values = symbol if sol is None else {symbol: sol}
    if not isinstance(values, dict):
        return original(f, symbol, sol, **flags)
    if any(isinstance(a, Basic) and a.has(Float) for a in (f, *values.values())):
        return original(f, symbol, sol, **flags)
    residue = f.subs(values) if isinstance(f, Expr) else S.NaN
    if residue.has(LambertW):
        residue = residue.replace(lambda a: isinstance(a, (Pow, exp, log)), _by_lambert).expand()
    elif residue.is_number and residue.has(log):
        residue = logcombine(residue).expand(log=False)
    if residue.is_number and residue.is_finite:
        parts = (residue,) if residue.is_real else residue.as_real_imag()
        signs = [*map(reals.known_sign, parts)]
        if any(signs) or None not in signs:
            return not any(signs)
        if residue.as_numer_denom()[0].is_zero is False:
            return False
    found = original(f, symbol, sol, **{**flags, "numerical": False})
    if found is None and is_giant_number(residue) and would_assume():
        raise refusal("whether {} is zero", residue)
    return found


@patch("sympy.solvers.inequalities:solve_univariate_inequality", on="expr domain")
def inequality(original: Original, relation: Any, x: Expr, relational: bool, *rest: Any) -> Any:
    """Of a periodic inequality SymPy solves one period, and drops the rest of a finite domain."""
    domain = rest[0]
    if isinstance(domain, Interval) and domain.measure.is_finite and relation.is_Relational:
        real = Dummy(real=True)
        period = periodicity((relation.lhs - relation.rhs).subs(x, real), real)
        if period and domain.is_subset(Interval(0, period)) is not True:
            raise SymPyIsWrongError("a periodic inequality is solved only within its first period")
    return original(relation, x, relational, *rest)


@patch("sympy.solvers.ode.nonhomogeneous:_get_const_characteristic_eq_sols", on="r")
def characteristic_solutions(original: Original, terms: Any, function: Expr, order: int) -> Any:
    """A root that is not known to be real is given both a sine and a cosine."""
    found = original(terms, function, order)
    if len(found[0]) != order:
        raise refusal("which roots of the characteristic polynomial are real")
    return found


@patch("sympy.solvers.diophantine:classify_diop", on="eq")
def diophantine(original: Original, eq: Expr, *rest: Any, **options: Any) -> Any:
    """SymPy would not see a giant coefficient, and so find no solutions."""
    raise UndecidedError(
        "diophantine() cannot take a giant", in_python="write it out with materialize()"
    )
