"""Ranges with a giant end or step."""

from __future__ import annotations

from typing import Any

from sympy import Basic, Integer, S, sympify

from ...core.hbn import HBN
from ..giant import Giant
from .mechanism import Original, patch


@patch("Range.__new__", on="args")
def integer_range(original: Original, cls: type, *args: Any) -> Any:
    limits = [sympify(arg) for arg in args if isinstance(arg, (int, Basic, HBN))]
    ends = (S.Infinity, S.NegativeInfinity)
    numbers = all(a in ends or (isinstance(a, (Giant, Integer)) and a.is_integer) for a in limits)
    if not (numbers and len(limits) == len(args) <= 3):
        return original(cls, *args)
    bounds = slice(*limits)
    start, step = bounds.start or S.Zero, S.One if bounds.step is None else bounds.step
    if not step or step in ends:
        raise ValueError("step cannot be 0 or infinite")
    if start in ends or bounds.stop in ends:
        if start in ends and abs(step) != 1:
            raise ValueError("a Range from infinity to a giant must have a step of 1 or -1")
        ahead = bounds.stop > start if step > 0 else bounds.stop < start
        return Basic.__new__(cls, start, bounds.stop, step) if ahead else cls(0)
    count = -((start - bounds.stop) // step)
    return Basic.__new__(cls, start, start + count * step, step) if count > 0 else cls(0)
