"""Solving, integrating and expanding, where SymPy would take "cannot tell" for an answer."""

from __future__ import annotations

from typing import Any

from sympy import Add, Basic, Expr, Float, Poly, Pow, S, apart
from sympy.series.order import Order

from ...errors import UndecidedError
from ..giant import Giant
from ..polys import unproved_factors
from ..polys.domains import has_our_domain, is_ours
from .construct_domain import has_giant_degree
from .mechanism import Original, patch
from .roots import loose_factors
from .signs import sign_of


@patch("sympy.solvers.solvers:_solve", on="f")
def solve(original: Original, f: Any, *unknowns: Any, **flags: Any) -> Any:
    """A giant power may pass for a generator, but not one of an unknown: roots would be lost."""
    powers = [p for p in f.atoms(Pow) if has_giant_degree(p)]
    with unproved_factors.lenient(not any(power.has(*unknowns) for power in powers)):
        return original(f, *unknowns, **flags)


@patch("checksol", on="f symbol sol")
def is_solution(original: Original, f: Any, symbol: Any, sol: Any, **flags: Any) -> Any:
    """`checksol` asks whether the residue's float is below 1e-9, however large its terms are."""
    values = symbol if sol is None else {symbol: sol}
    if not isinstance(values, dict):
        return original(f, symbol, sol, **flags)
    if any(isinstance(a, Basic) and a.has(Float) for a in (f, *values.values())):
        return original(f, symbol, sol, **flags)
    residue = f.subs(values) if isinstance(f, Expr) else S.NaN
    if residue.is_number and residue.is_finite:
        parts = (residue,) if residue.is_real else residue.as_real_imag()
        found = [sign_of(part) for part in parts]
        if any(found) or None not in found:
            return not any(found)
    return original(f, symbol, sol, **{**flags, "numerical": False})


@patch("sympy.solvers.diophantine:classify_diop", on="eq")
def diophantine(original: Original, eq: Expr, *rest: Any, **options: Any) -> Any:
    """SymPy would not see a giant coefficient, and so find no solutions."""
    raise UndecidedError("diophantine() cannot take a giant; write it out with materialize()")


@patch("sympy.integrals.rationaltools:ratint", on="f")
def rational_integral(original: Original, f: Any, x: Expr, **flags: Any) -> Any:
    """Fraction by partial fraction: the residues at all the poles together swell too much."""
    whole = f[0].as_expr() / f[1].as_expr() if isinstance(f, tuple) else f
    with unproved_factors.lenient():
        return Add(*[original(part, x, **flags) for part in Add.make_args(apart(whole, x))])


@patch("sympy.integrals.rationaltools:log_to_real", on="q", when=has_our_domain)
def real_logarithms(original: Original, h: Poly, q: Poly, *rest: Any) -> Any:
    """An integral stays a `RootSum` rather than take the real parts of Cardano's formula."""
    if is_ours(q.rep.dom) and any(g.degree() > 2 < g.length() for g, _ in loose_factors(q)):
        return None
    return original(h, q, *rest)


@patch("Pow._eval_nseries", on="self")
def power_series(
    original: Original, power: Pow, x: Expr, n: Any, *rest: Any, **options: Any
) -> Any:
    """`series` wants a Rational for the order of what is left, so a giant one is widened."""
    found = original(power, x, n, *rest, **options)
    if isinstance(power.exp, Giant) and found.is_Order and Order(x**n, x).contains(found):
        return Order(x**n, x)
    return found
