"""A solution is checked exactly, and none is kept or lost on a guess."""

from __future__ import annotations

from typing import Any

from sympy import Basic, Dummy, Expr, Float, Interval, LambertW, Pow, S, exp, log, periodicity
from sympy.solvers import solvers

from ...errors import UndecidedError
from .. import reals
from ..giant import is_giant
from ..polys import unproved_factors
from .construct_domain import has_giant_degree
from .mechanism import Original, patch
from .undecided import is_giant_number, refusal, would_assume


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
    if power.is_Pow and is_giant(power.base) and value != 0:
        return solvers._vsolve(power.exp - log(value, power.base), x, **flags)
    return original(f, x, **flags)


def _without_lambert(a: Expr) -> Expr:
    """By ``exp(W(z)) == z/W(z)``, which SymPy leaves to floats."""
    for w in a.atoms(LambertW):
        if w.args[0].is_zero is False:
            a = a.subs(exp(w), w.args[0] / w)
    return a


@patch("checksol", on="f symbol sol")
def is_solution(original: Original, f: Any, symbol: Any, sol: Any, **flags: Any) -> Any:
    """`checksol` asks whether the residue's float is below 1e-9, however large its terms are."""
    values = symbol if sol is None else {symbol: sol}
    if not isinstance(values, dict):
        return original(f, symbol, sol, **flags)
    if any(isinstance(a, Basic) and a.has(Float) for a in (f, *values.values())):
        return original(f, symbol, sol, **flags)
    residue = _without_lambert(f.subs(values)) if isinstance(f, Expr) else S.NaN
    if residue.is_number and residue.is_finite:
        parts = (residue,) if residue.is_real else residue.as_real_imag()
        signs = [*map(reals.known_sign, parts)]
        if any(signs) or None not in signs:
            return not any(signs)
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
            raise UndecidedError("a periodic inequality is solved only within its first period")
    return original(relation, x, relational, *rest)


@patch("sympy.solvers.diophantine:classify_diop", on="eq")
def diophantine(original: Original, eq: Expr, *rest: Any, **options: Any) -> Any:
    """SymPy would not see a giant coefficient, and so find no solutions."""
    raise UndecidedError("diophantine() cannot take a giant; write it out with materialize()")
