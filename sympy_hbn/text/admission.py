"""What SymPy gives for a part of a text is admitted only if it can be printed and compared."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from sympy import Basic, Mul

from .. import budget
from ..core import formatting
from ..exact.number import ratio
from ..limits import current, exceeded
from ..symbolic.functions.operands import Operand, is_huge_float
from ..symbolic.giant import to_sympy, value_of
from .thresholds import BRACKETS_PER_LEVEL, CELLS_PER_STEP


class _Admitted(NamedTuple):
    original: Basic  # kept, so that its `id` is not used again
    admitted: Basic
    depth: int
    size: int
    has_huge_float: bool


class Admission:
    """Looks over SymPy's results. It remembers their parts, so each is looked at once."""

    def __init__(self) -> None:
        self._seen: dict[int, _Admitted] = {}

    def admit(self, result: Basic) -> Operand:
        """The result with its long numbers as giants, or its `Value` if it is rational."""
        stack = [result]
        while stack:
            unseen = [part for part in stack[-1].args if id(part) not in self._seen]
            if unseen:
                stack += unseen
            elif id(part := stack.pop()) not in self._seen:
                self._seen[id(part)] = self._entry(part)
        admitted = self._seen[id(result)].admitted
        value = value_of(admitted)
        return admitted if value is None else value

    def _entry(self, part: Basic) -> _Admitted:
        inner = [self._seen[id(argument)] for argument in part.args]
        depth = 1 + max((entry.depth for entry in inner), default=0)
        size = 1 + sum(entry.size for entry in inner)
        if depth * BRACKETS_PER_LEVEL > current().max_nesting:
            raise exceeded("max_nesting", "twice the depth of this formula")
        if size > current().max_blocks:
            raise exceeded("max_blocks", "the number of parts of this formula")
        admitted = part
        if part.is_Rational and max(abs(part.p), part.q).bit_length() > formatting.PLAIN_BITS:
            admitted = to_sympy(ratio(part.p, part.q))
        elif any(entry.admitted is not entry.original for entry in inner):
            admitted = part.func(*[entry.admitted for entry in inner])
        has_huge_float = is_huge_float(part) or any(entry.has_huge_float for entry in inner)
        return _Admitted(part, admitted, depth, size, has_huge_float)

    def has_huge_float(self, a: Operand) -> bool:
        if not isinstance(a, Basic):
            return False
        self.admit(a)
        return self._seen[id(a)].has_huge_float


def rehearse_printing(result: Basic) -> None:
    """Printers sort a sum by a table of its terms' factors, and by the floats of the constant ones.

    Let the guard see what that will cost, so that printing an answer is as safe as finding it.
    """
    stack = [result]
    while stack:
        part = stack.pop()
        stack += part.args
        if part.is_Add:
            factors = {factor for term in part.args for factor in Mul.make_args(term)}
            bases = {f.base if f.is_Pow else f for f in factors if not f.is_number}
            budget.spend(len(part.args) * len(bases) // CELLS_PER_STEP)
            for factor in factors:
                if factor.args and factor.is_number:
                    with suppress(TypeError, ValueError):
                        complex(factor)
