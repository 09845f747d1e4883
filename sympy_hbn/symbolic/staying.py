"""When a call that we cannot evaluate stays unevaluated, where otherwise it would be refused.

A refusal is more use than an unevaluated remainder, because it names the limit to raise. But
SymPy has its own calls for factorials and the like, and programs expect a formula around such a
call of a giant to stay as it is. And a pickle must open whatever it holds.
"""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar

import sympy
from sympy import Expr, Mod, Tuple, ceiling, floor

from .. import exact
from ..core.formatting import PLAIN_BITS
from ..exact import Base, Form, HeldFactor
from .atoms import giants_in
from .callers import user_instruction

# By the name of its operator, the call that stays.
UNEVALUATED: dict[str, Callable[..., Expr]] = {
    "mod": lambda a, b: Mod(a, b, evaluate=False),
    "floor": lambda a: floor(a, evaluate=False),
    "ceiling": lambda a: ceiling(a, evaluate=False),
    "floordiv": lambda a, b: floor(a / b, evaluate=False),
    "divmod": lambda a, b: Tuple(floor(a / b, evaluate=False), Mod(a, b, evaluate=False)),
}

_opened_at: ContextVar[object] = ContextVar("unpickling", default=None)


def may_stay(*operands: object) -> bool:
    """Whether a refused call on these operands is to be left unevaluated."""
    values = [giant._value for giant in giants_in(operands) if hasattr(giant, "_value")]
    return is_opening_pickle() or has_call_of_giant(*values)


def has_call_of_giant(*values: Base) -> bool:
    """Whether one of the values holds a function that SymPy has too, of a giant argument."""
    waiting, seen = [*values], set()
    while waiting:
        a = waiting.pop()
        if a in seen or all(kind.is_tall for kind in exact.kinds(a)):
            continue
        seen.add(a)
        if isinstance(a, Form):
            waiting += a.parts()
        elif isinstance(a, HeldFactor):
            if hasattr(sympy, a.function) and not exact.fits(a.arguments[0], PLAIN_BITS):
                return True
            waiting += a.arguments
    return False


def note_unpickling() -> None:
    """Record the instruction that is opening a pickle. Restoring a giant calls this."""
    _opened_at.set(user_instruction())


def is_opening_pickle() -> bool:
    """Whether the constructor now running was called to open a pickle.

    A pickle restores the giants in an expression first, from the same instruction of the caller.
    """
    place = user_instruction()
    return place is not None and (place[0] == "pickle" or place == _opened_at.get())
