"""Ranges take a giant end or step, and no set is walked through a giant number of members."""

from __future__ import annotations

from typing import Any

from sympy import Basic, ImageSet, Integer, Intersection, Lambda, Range, S, sympify

from ...core.hbn import HBN
from ...errors import TooLargeError
from ..callers import asker
from ..giant import Giant, is_giant
from .mechanism import Original, patch
from .signs import is_giant_number
from .undecided import UndecidedTruthError, UndecidedValueError, refusal


@patch("Range.__new__", on="args")
def integer_range(original: Original, cls: type, *args: Any) -> Any:
    limits = [sympify(arg) for arg in args if isinstance(arg, (int, Basic, HBN))]
    ends = (S.Infinity, S.NegativeInfinity)
    numbers = all(a in ends or (isinstance(a, (Giant, Integer)) and a.is_integer) for a in limits)
    if rounded := [a for a in limits if is_giant_number(a) and a.is_integer and not a.is_Atom]:
        raise refusal("the value of {}", rounded[0], kind=UndecidedValueError)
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


@patch("Range.__iter__", when=lambda members: isinstance(members, Range) and _is_giant(members))
def range_members(original: Original, members: Range) -> Any:
    """SymPy's `TypeError` for a size that is no `Integer` is taken to mean that there are none."""
    raise TooLargeError("a range of giant size can be indexed, but not walked")


def _is_giant(members: Range) -> bool:
    return all(a.is_number for a in members.args) and is_giant(members.size)


@patch("imageset", on="args")
def image(original: Original, *args: Any) -> Any:
    """SymPy would go round for ever on the integers of an interval whose ends have no floor."""
    if len(args) == 2 and isinstance(args[0], Lambda) and isinstance(args[1], Intersection):
        return ImageSet(*args)
    return original(*args)


@patch("Intersection.__iter__")
def common_members(original: Original, common: Intersection) -> Any:
    """An intersection that stayed unevaluated has members that are in doubt, or far too many."""
    if asker()[0].startswith("sympy."):
        raise refusal("the members of {}", common)
    return original(common)


@patch("Set.__contains__")
def is_member(original: Original, members: Any, element: Any) -> bool:
    found = members.contains(element)
    if found not in (S.true, S.false) and not found.free_symbols:
        raise refusal("whether {} is in {}", element, members, kind=UndecidedTruthError)
    return bool(original(members, element))


@patch("Set.is_disjoint")
def is_disjoint(original: Original, first: Any, second: Any) -> bool:
    """SymPy says no unless the intersection comes out as the empty set."""
    common = first.intersect(second)
    if common.is_empty is None and not common.free_symbols:
        raise refusal("whether {} is empty", common)
    return bool(common.is_empty)
