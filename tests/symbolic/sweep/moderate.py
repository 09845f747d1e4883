"""A giant that cannot be written out, against a moderate Integer that is like it.

The giant is ``3**HEIGHT + c``. Its result is printed, read back with 5 for `HEIGHT`, and compared
with the result for ``3**5 + c``. The two heights agree modulo 24, so the numbers have the same sign
and the same small residues. The sine of the giant is out of reach, so an answer that guesses at it
is wrong for one of the offsets `c`, which give the moderate sine and cosine either sign.
"""

import sympy as sp

from sympy_hbn import Giant, TooLargeError, UndecidedError, power, tower
from tests.isolated import in_child

from . import NAMES, x
from .comparing import agree, is_unevaluated, mapped

HEIGHT = power(5, 10**20 + 1)
OFFSETS = (4, 1)  # sin and cos of 247 are 0.93 and -0.38; of 244, -0.86 and 0.50
TOWER = {"T": tower(30, sp.E)}
FINE = ("right", "as SymPy", "unevaluated", "refused")
LEAST_RIGHT = 750  # so that refusing cannot pass for being right
SECONDS = 20


def verdict(probe):
    for offset in OFFSETS:
        found = in_child(outcome, probe, offset, seconds=SECONDS)
        if found not in FINE or not any(name in probe for name in ("sin(a", "cos(a")):
            break
    return found


def outcome(probe, offset):
    """One of `FINE`, or else a description of the fault."""
    call, _, truth = probe.partition(" -> ")
    moderate = {"a": sp.Integer(3**5 + offset), "b": sp.Integer(3**5)}
    try:
        ours = eval(call, NAMES | TOWER | {"a": 3**HEIGHT + offset, "b": 3**HEIGHT})
    except (TooLargeError, UndecidedError):
        return "refused"
    except Exception as error:
        ours = error
    try:
        theirs = eval(truth or call, NAMES | TOWER | moderate)
    except Exception as error:
        return "as SymPy" if type(ours) is type(error) else f"SymPy fails, and we give {ours!r}"
    if isinstance(ours, Exception):
        return f"fails with {ours!r}"
    small = mapped(_shrunk, ours)
    if is_unevaluated(small) or (ours is None and theirs is not None):
        return "unevaluated"
    if call.startswith("integrate") and x in theirs.free_symbols:
        small, theirs = small.diff(x), theirs.diff(x)
    return "right" if agree(small, theirs) else f"WRONG: {ours} is not like {theirs}"


def _shrunk(result):
    return result.xreplace({giant: _read_back(giant) for giant in result.atoms(Giant)})


def _read_back(giant):
    text = str(giant).replace(str(HEIGHT), "(5)")
    assert "10**20" not in text, text
    return sp.sympify(text)
