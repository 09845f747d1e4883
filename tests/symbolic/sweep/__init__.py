"""The differential sweep: SymPy's answer for a giant, against its answer for a moderate Integer.

`probes.txt` has one call to a line, in which `a` is the number and `b` is ``3**HEIGHT``. The giant
is ``3**HEIGHT + c``. Its result is printed, read back with 5 for `HEIGHT`, and compared with the
result for ``3**5 + c``. The two heights agree modulo 24, so the numbers have the same sign and the
same small residues. The sine of the giant is out of reach, so an answer that guesses at it is wrong
for one of the offsets `c`, which give the moderate sine and cosine either sign.

A line ``call -> value`` gives the truth instead, where SymPy is wrong or slow for an Integer.

``python -m tests.symbolic.sweep [WORD ...]`` runs the probes that hold one of the words, by default
all, each in a child process with a limit on time and memory.
"""

from pathlib import Path

import sympy as sp
from sympy.core.function import AppliedUndef

from sympy_hbn import Giant, TooLargeError, UndecidedError, power, tower

HEIGHT = power(5, 10**20 + 1)
OFFSETS = (4, 1)  # sin and cos of 247 are 0.93 and -0.38; of 244, -0.86 and 0.50

x, y, z = sp.symbols("x y z")
n, k = sp.symbols("n k", integer=True)
NAMES = {**vars(sp), "x": x, "y": y, "z": z, "n": n, "k": k, "f": sp.Function("f")}
NAMES |= {"p": sp.Symbol("p", positive=True), "r": sp.Symbol("r", real=True), "R": sp.S.Reals}
NAMES |= {"half": sp.S.Half, "T": tower(30, sp.E)}
NAMES |= {name: getattr(sp.calculus.util, name) for name in ("continuous_domain", "function_range")}

UNEVALUATED = (sp.Integral, sp.Limit, sp.Sum, sp.Product, sp.ConditionSet, sp.Contains, sp.nan)
POINTS = [sp.Rational(p, 7) for p in (-2000, -20, -3, 2, 5, 9, 30, 1000, 2000)]


def probes():
    lines = Path(__file__).with_name("probes.txt").read_text().splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def outcome(probe, offset):
    """One of "right", "unevaluated", "refused", "as SymPy", or else a description of the fault."""
    call, _, truth = probe.partition(" -> ")
    moderate = {"a": sp.Integer(3**5 + offset), "b": sp.Integer(3**5)}
    try:
        ours = eval(call, NAMES | {"a": 3**HEIGHT + offset, "b": 3**HEIGHT})
    except (TooLargeError, UndecidedError):
        return "refused"
    except Exception as error:
        ours = error
    try:
        theirs = eval(truth or call, NAMES | moderate)
    except Exception as error:
        return "as SymPy" if type(ours) is type(error) else f"SymPy fails, and we give {ours!r}"
    if isinstance(ours, Exception):
        return f"fails with {ours!r}"
    small = shrunk(ours)
    if is_unevaluated(small) or (ours is None and theirs is not None):
        return "unevaluated"
    if call.startswith("integrate") and x in theirs.free_symbols:
        small, theirs = small.diff(x), theirs.diff(x)
    return "right" if agree(small, theirs) else f"WRONG: {ours} is not like {theirs}"


def shrunk(result):
    if isinstance(result, (list, tuple, set)):
        return type(result)(map(shrunk, result))
    if isinstance(result, dict):
        return {shrunk(key): shrunk(value) for key, value in result.items()}
    if not isinstance(result, (sp.Basic, sp.MatrixBase)):
        return result
    return result.xreplace({g: _read_back(g) for g in result.atoms(Giant)})


def _read_back(giant):
    text = str(giant).replace(str(HEIGHT), "(5)")
    assert "10**20" not in text, text
    return sp.sympify(text)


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
        u, v = (side.subs(place).doit().evalf(40, maxn=400) for side in (ours, theirs))
        if u != v and not (u.is_finite and v.is_finite and _close(u, v, digits)):
            return False
    return True


def _close(u, v, digits):
    return abs(u - v) <= abs(v) / 10**digits or max(abs(u), abs(v)) < sp.Float("1e-300")
