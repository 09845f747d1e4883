"""Whether two results of SymPy mean the same, though their forms may differ."""

import sympy as sp
from sympy.core.function import AppliedUndef

UNEVALUATED = (sp.Integral, sp.Limit, sp.Sum, sp.Product, sp.ConditionSet, sp.Contains, sp.nan)
POINTS = [sp.Rational(p, 7) for p in (-2000, -20, -3, 2, 5, 9, 30, 1000, 2000)]
_MAX_DIGITS = 20_000  # that may cancel between the terms of a result


def mapped(function, result):
    """Apply the function to each expression or matrix in a result, which may be a container."""
    if isinstance(result, (list, tuple, set)):
        return type(result)(mapped(function, item) for item in result)
    if isinstance(result, dict):
        return {mapped(function, key): mapped(function, value) for key, value in result.items()}
    return function(result) if isinstance(result, (sp.Basic, sp.MatrixBase)) else result


def is_unevaluated(result):
    if isinstance(result, (list, tuple)):
        return any(map(is_unevaluated, result))
    return isinstance(result, sp.Basic) and result.has(*UNEVALUATED)


def agree(ours, theirs):
    if ours == theirs:
        return True
    if isinstance(ours, dict) and isinstance(theirs, dict):
        return agree([*ours.items()], [*theirs.items()])
    if isinstance(ours, (list, set, sp.FiniteSet)) and isinstance(theirs, type(ours)):
        sides = (ours, theirs), (theirs, ours)
        return all(any(agree(u, v) for v in other) for side, other in sides for u in side)
    if isinstance(ours, (tuple, sp.Tuple, sp.MatrixBase, sp.Eq)) and type(ours) is type(theirs):
        ours, theirs = (side.args if isinstance(side, sp.Eq) else side for side in (ours, theirs))
        return len(ours) == len(theirs) and all(map(agree, ours, theirs))
    if isinstance(ours, sp.Set) and isinstance(theirs, sp.Set):
        return _same_members(ours, theirs)
    if isinstance(ours, sp.Expr) and isinstance(theirs, sp.Expr):
        return _same_values(ours, theirs)
    if isinstance(ours, sp.logic.boolalg.Boolean) and isinstance(theirs, sp.logic.boolalg.Boolean):
        unknowns = ours.free_symbols | theirs.free_symbols
        places = [dict.fromkeys(unknowns, point) for point in POINTS]
        return all(ours.subs(place) == theirs.subs(place) for place in places)
    return False


def _same_members(ours, theirs):
    """At fixed points, and at the ends and members that either set shows."""
    both = sp.Tuple(ours, theirs)
    shown = [end for part in both.atoms(sp.Interval, sp.FiniteSet) for end in part.args]
    shown += [image.lamda(1) for image in both.atoms(sp.ImageSet)]
    points = [p for p in POINTS + shown if isinstance(p, sp.Expr) and p.is_number and p.is_finite]
    return all(ours.contains(point) == theirs.contains(point) for point in points)


def _same_values(ours, theirs):
    if getattr(ours.getO(), "expr", None) != getattr(theirs.getO(), "expr", None):
        return False
    ours, theirs = (side.removeO() for side in (ours, theirs))
    if sp.Tuple(ours, theirs).has(sp.AccumBounds, AppliedUndef):
        return sp.expand(ours) == sp.expand(theirs)
    digits = 12 if sp.Tuple(ours, theirs).has(sp.Float) else 20
    unknowns = sorted(ours.free_symbols | theirs.free_symbols, key=str)
    for point in POINTS[2:6] if unknowns else [0]:
        place = {s: abs(point) if s.is_positive else point for s in unknowns}
        place |= {s: 7 * point for s in unknowns if s.is_integer}
        u, v = (side.subs(place).doit().evalf(40, maxn=_MAX_DIGITS) for side in (ours, theirs))
        if u != v and not (u.is_finite and v.is_finite and _close(u, v, digits)):
            return False
    return True


def _close(u, v, digits):
    return abs(u - v) <= abs(v) / 10**digits or (_is_zero(u) and _is_zero(v))


def _is_zero(value):
    """Where all the digits of a sum cancel, `evalf` gives a float with one bit of precision."""
    return all(part._prec <= 1 and abs(part) < 1e-300 for part in value.atoms(sp.Float))
