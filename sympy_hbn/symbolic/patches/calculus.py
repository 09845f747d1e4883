"""Integrals, series and ranges of functions miss no pole and no term."""

from __future__ import annotations

from typing import Any

from sympy import (
    Add,
    Dummy,
    Expr,
    Integer,
    Interval,
    Mul,
    Order,
    Poly,
    Pow,
    S,
    apart,
    beta,
    binomial,
    cot,
    factorial,
    ff,
    gamma,
    harmonic,
    limit,
    log,
    periodicity,
    pi,
    polygamma,
    rf,
    sin,
    solveset,
)

from ... import budget
from ...errors import TooLargeError, UndecidedError
from ..atoms import leads_to_giant
from ..giant import has_giant, is_giant, to_sympy, value_of
from ..hyperoperations import Call
from ..polys import unproved_factors
from ..polys.domains import has_our_domain, is_ours
from .mechanism import Original, patch
from .roots import loose_factors
from .undecided import refusal

_MAX_ORDER = 10_000  # far more terms than SymPy could find, if there were any


@patch("sympy.integrals.rationaltools:ratint", on="f")
def rational_integral(original: Original, f: Any, x: Expr, **flags: Any) -> Any:
    """Integrate each partial fraction by itself, which keeps the coefficients short."""
    whole = f[0].as_expr() / f[1].as_expr() if isinstance(f, tuple) else f
    with unproved_factors.lenient():
        return Add(*[original(part, x, **flags) for part in Add.make_args(apart(whole, x))])


@patch(
    "sympy.integrals.rationaltools:log_to_real",
    on="h q",
    when=lambda f: has_our_domain(f) or has_giant(f),
)
def real_logarithms(original: Original, h: Poly, q: Poly, *rest: Any) -> Any:
    """None leaves complex logarithms, which are right whichever roots are real."""
    if is_ours(q.rep.dom) and any(g.degree() > 2 < g.length() for g, _ in loose_factors(q)):
        return None  # rather than take the real parts of Cardano's formula
    return budget.shortcut(original, h, q, *rest)


@patch("Integral._eval_integral", on="f")
def termwise(original: Original, integral: Any, f: Expr, x: Expr, *rest: Any, **hints: Any) -> Any:
    """A giant power times a polynomial, term by term. SymPy would try everything else first."""
    for factor in f.args if isinstance(f, Mul) else ():
        is_giant_power = factor.is_Pow and factor.base == x and is_giant(factor.exp)
        if is_giant_power and (other := f / factor).is_polynomial(x):
            terms = [(c, factor.exp + k + 1) for (k,), c in Poly(other, x).terms()]
            return Add(*[c * x**degree / degree for c, degree in terms])
    return original(integral, f, x, *rest, **hints)


@patch("residue", on="expr x0")
def residue(original: Original, *args: Any) -> Any:
    """SymPy takes the coefficient from a product without folding its sign into a giant."""
    found = original(*args)
    return found if (value := value_of(found)) is None else to_sympy(value)


@patch("Expr._eval_interval", on="a b")
def between_ends(original: Original, primitive: Expr, x: Expr, a: Any, b: Any) -> Any:
    """Ends of unknown sign or order will do, if no pole can be between them."""
    if not all(isinstance(end, Expr) and end.is_number and end.is_extended_real for end in (a, b)):
        return original(primitive, x, a, b)
    if a.is_comparable and b.is_comparable and (a == b or (b - a).is_comparable):
        return original(primitive, x, a, b)
    logarithms = [f.args[0] for f in primitive.atoms(log)]
    for part in (primitive.cancel().as_numer_denom()[1], *logarithms):
        poles = solveset(part, x, S.Reals)
        if not poles.is_FiniteSet and poles is not S.EmptySet:
            raise refusal("whether {} is zero between {} and {}", part, a, b)
        for pole in poles:
            if not ((pole - a) * (pole - b)).is_positive:
                raise refusal("whether the pole at {} is between {} and {}", pole, a, b)
    return primitive.limit(x, b) - primitive.limit(x, a)


@patch("Limit.pow_heuristics", on="e")
def limit_of_power(original: Original, limit: Any, power: Pow, *rest: Any) -> Any:
    """SymPy 1.14 turns the variable round twice here, and so finds that ``2**-oo`` is infinite."""
    return None if limit.args[2] is S.NegativeInfinity else original(limit, power, *rest)


@patch("Expr.nseries", on="self")
def series_to_order(original: Original, f: Expr, x: Any, x0: Any, n: Any, *rest: Any) -> Any:
    """`limit` doubles the order until a term is left, and the first may be of giant degree."""
    if isinstance(n, (int, Integer)) and n > _MAX_ORDER:
        raise UndecidedError(f"a series with a giant in it is not taken beyond order {_MAX_ORDER}")
    return original(f, x, x0, n, *rest)


@patch("Pow._eval_nseries", on="self n")
def power_series(
    original: Original, power: Pow, x: Expr, n: Any, *rest: Any, **options: Any
) -> Any:
    """`series` wants a Rational for the order of what is left, so a giant one is widened."""
    is_endless = power.base.is_Add and not (power.exp.is_Integer and power.exp > 0)
    if is_endless and has_giant(n) and n.is_positive:
        raise TooLargeError("this needs a giant number of the terms of a series")
    found = original(power, x, n, *rest, **options)
    if is_giant(power.exp) and found.is_Order and Order(x**n, x).contains(found):
        return Order(x**n, x)
    return found


def _reflected(f: Expr, x: Expr) -> Expr | None:
    """A function of the gamma family by the reflection formulas, if it is at a giant pole."""
    if not isinstance(f, (beta, binomial, factorial, ff, gamma, harmonic, polygamma, rf)):
        return None
    rewritten = (
        f.rewrite(polygamma) if isinstance(f, harmonic) else f.rewrite(gamma, piecewise=False)
    )
    found = {}
    for g in rewritten.atoms(gamma, polygamma):
        z = g.args[-1]
        pole = z.limit(x, 0)
        if not (has_giant(pole) and pole.is_integer and pole.is_negative):
            continue
        if isinstance(g, gamma):
            found[g] = (-1) ** pole * pi / (sin(pi * (z - pole)) * gamma(1 - z))
        else:
            order, t = g.args[0], Dummy()
            singular = (pi * cot(pi * t)).diff(t, order).subs(t, z - pole)
            found[g] = (-1) ** order * polygamma(order, 1 - z) - singular
    return rewritten.xreplace(found) if found else None


@patch("Function._eval_nseries", "gamma._eval_nseries", on="self")
def series_at_pole(original: Original, f: Any, x: Expr, n: Any, logx: Any, cdir: Any) -> Any:
    """SymPy knows a pole only at an `Integer`, and steps to it from 1."""
    if (reflected := _reflected(f, x)) is not None:
        return reflected._eval_nseries(x, n, logx, cdir)
    return original(f, x, n, logx, cdir)


@patch(
    *(f"{name}._eval_as_leading_term" for name in ("Function", "factorial", "polygamma")), on="self"
)
def term_at_pole(original: Original, f: Any, x: Expr, logx: Any, cdir: Any) -> Any:
    if (reflected := _reflected(f, x)) is not None:
        return reflected.as_leading_term(x, logx=logx, cdir=cdir)
    return original(f, x, logx, cdir)


@patch("sympy.calculus.util:function_range", on="f domain")
def function_range(original: Original, f: Any, x: Expr, domain: Any) -> Any:
    """One period stands for a giant number of them."""
    period = periodicity(f, x) if isinstance(domain, Interval) else None
    if period and (domain.measure - period).is_positive:
        domain = Interval(0, period)
    return original(f, x, domain)


@patch("sympy.series.limits:heuristics", on="e", when=leads_to_giant)
def limit_by_parts(original: Original, a: Expr, x: Expr, point: Expr, side: Any) -> Any:
    """SymPy's last resort takes the limit of each argument, and so ``oo**0`` for 1."""
    moving = [part for part in a.args if part.has(x)]
    if isinstance(a, Call) and len(moving) > 1:
        return None
    try:
        found = original(a, x, point, side)
    except ValueError:  # the limit of an argument may be outside the function's domain
        if not isinstance(a, Call):
            raise
        return None
    is_open = a.is_Pow and len(moving) > 1 and found == 1
    return None if is_open and not limit(a.base, x, point, side).is_nonzero else found
