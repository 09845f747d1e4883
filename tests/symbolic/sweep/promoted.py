"""A giant that can be written out, under `promote_powers`, against the same Integer without it.

Whatever plain SymPy answers promptly must be answered, with the same value and the same type. A
refusal or an unevaluated result is a fault here, unless the probe shows SymPy's answer to be wrong.
"""

import sympy as sp

from sympy_hbn import Giant, promote_powers
from sympy_hbn.symbolic.giant import written_out
from sympy_hbn.symbolic.real_tower import RealTower
from tests.isolated import LOST, in_child

from . import NAMES, x
from .comparing import agree, is_unevaluated, mapped

# Just long enough for a giant, and short enough for Python to print, as SymPy does in passing.
NUMBERS = {"a": "S(3)**8837 + 4", "b": "S(3)**8837", "T": "exp(9750)"}
FINE = ("right", "SymPy is wrong")
NOT_ASKED = "SymPy has no prompt answer"
LEAST_RIGHT = 400  # on a slower machine, SymPy has fewer prompt answers
PROMPT_SECONDS, SECONDS = 1, 30


def verdict(probe):
    call, _, truth = probe.partition(" -> ")
    if in_child(_is_answered, call, seconds=PROMPT_SECONDS) in (False, LOST):
        return NOT_ASKED
    found = in_child(outcome, call, call, seconds=SECONDS)
    if found != "right" and truth and in_child(_agree, call, truth, seconds=SECONDS) is False:
        return "SymPy is wrong"
    return found


def _value(call):
    return eval(call, NAMES | {name: eval(text, NAMES) for name, text in NUMBERS.items()})


def _is_answered(call):
    try:
        return not is_unevaluated(_value(call))
    except Exception:
        return False


def _agree(call, truth):
    try:
        return _is_like(call, _value(call), _value(truth))
    except ArithmeticError:  # SymPy cannot evaluate the stated answer, so that shows nothing
        return None


def outcome(call, reference):
    """Either "right", or a description of the fault."""
    theirs = _value(reference)
    try:
        with promote_powers():
            promoted = _value(call)
        ours = mapped(_written, promoted)
    except Exception as error:
        return f"fails with {error!r}"
    if _kinds(ours) != _kinds(theirs):
        return f"gives {_kinds(ours)} for {_kinds(theirs)}"
    try:
        return "right" if _is_like(call, ours, theirs) else f"WRONG or unevaluated: {promoted}"
    except ArithmeticError as error:
        return f"cannot be compared: {error!r}"


def _is_like(call, ours, theirs):
    if ours != theirs and call.startswith("integrate") and x in sp.S(theirs).free_symbols:
        ours, theirs = ours.diff(x), theirs.diff(x)
    return not is_unevaluated(ours) and agree(ours, theirs)


def _written(result):
    """The result as it would be with Integers."""
    while towers := result.atoms(RealTower):
        result = result.xreplace({tower: tower.shown() for tower in towers})
    return result.xreplace({giant: written_out(giant._value) for giant in result.atoms(Giant)})


def _kinds(result):
    """The type of a result and of its members. A formula may be a sum or a product, as it likes."""
    if isinstance(result, (list, tuple, set, dict)):
        return type(result).__name__, sorted(map(str, map(_kinds, result)))
    if isinstance(result, sp.Expr) and not result.is_Number:
        return "formula"
    return "Integer" if isinstance(result, sp.Integer) else type(result).__name__
