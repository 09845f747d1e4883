"""The base of our SymPy atoms, and the search for one in whatever a caller has passed."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Iterable, Iterator
from typing import Any, ClassVar

from sympy import (
    Add,
    AtomicExpr,
    Basic,
    Dummy,
    Integer,
    Mul,
    Number,
    NumberSymbol,
    Poly,
    Pow,
    Rational,
    S,
    Symbol,
)
from sympy.matrices.repmatrix import RepMatrix
from sympy.polys.domains import ExpressionDomain
from sympy.polys.fields import FracElement
from sympy.polys.rings import PolyElement

from ..core.hbn import HBN
from ..exact.number import Exact


class GiantAtom(AtomicExpr):
    """A number that SymPy cannot hold by itself. Whoever makes one calls `start_using_giants`."""

    __slots__ = ()

    in_use: ClassVar[bool] = False
    before_first_use: ClassVar[Callable[[], None]]  # set by `patches`


class StandsForGiant:
    """A call that may be a giant though no argument is, and then names one for `has_giant`."""

    __slots__ = ()

    def giants(self) -> tuple[Basic, ...]:
        raise NotImplementedError


class LeadsToGiant:
    """A call with symbols, in whose formula SymPy must write no huge number out."""

    __slots__ = ()


def start_using_giants() -> None:
    """Put those patches on SymPy that wait for the first giant."""
    if not GiantAtom.in_use:
        GiantAtom.before_first_use()
        GiantAtom.in_use = True


def has_giant(a: object) -> bool:
    """The deep test: whether an expression, matrix or container holds a giant anywhere.

    An `HBN` counts if SymPy would make it a giant. Nothing else is converted or evaluated.
    """
    found, seen = [a], set()  # the list keeps every part alive, so that no id is used twice
    for a in found:
        kind = type(a)
        if kind in COMMON_ATOMS or (parts := _parts_of(kind)) is None:  # type: ignore[arg-type]
            continue
        if parts is GiantAtom:
            return True
        if (key := id(a)) not in seen:  # shared parts would make the walk exponential
            seen.add(key)
            found += parts(a)
    return False


def giants_in(a: object) -> Iterator[GiantAtom]:
    """The giants that `has_giant` would find."""
    return (part for part in parts_in(a) if isinstance(part, GiantAtom))


def leads_to_giant(a: object) -> bool:
    """Whether it holds a giant, or a call such as ``tower(n)``."""
    return any(isinstance(part, (GiantAtom, LeadsToGiant)) for part in parts_in(a))


def parts_in(a: object) -> Iterator[object]:
    """Every part but the symbols and ordinary numbers. `has_giant` has its own loop, for speed."""
    waiting, seen = [a], {}
    while waiting:
        a = waiting.pop()
        if (parts := _parts_of(type(a))) is not None and id(a) not in seen:  # type: ignore[arg-type]
            seen[id(a)] = a
            yield a
            if parts is not GiantAtom:
                waiting += parts(a)


def _entries(entries: Callable[[], Iterable[object]], domain: Any) -> Iterable[object]:
    """Return the entries of a polynomial or a matrix, unless its domain is ZZ or QQ."""
    return () if domain.is_ZZ or domain.is_QQ else (*entries(), getattr(domain, "symbols", ()))


_SINGLETONS = map(type, (S.Zero, S.One, S.NegativeOne, S.Half, None))
COMMON_ATOMS = frozenset([Symbol, Dummy, Integer, Rational, int, bool, *_SINGLETONS])
_PARTS: list[tuple[Any, Any]] = [
    (GiantAtom, GiantAtom),
    ((Symbol, Number, NumberSymbol), None),
    (StandsForGiant, operator.methodcaller("giants")),
    (Poly, lambda f: (f.gens, _entries(f.rep.coeffs, f.rep.dom))),
    (RepMatrix, lambda m: _entries(m.values, m._rep.domain)),
    ((Add, Mul, Pow), operator.attrgetter("_args")),
    (Basic, operator.attrgetter("args")),
    (PolyElement, dict.values),
    (FracElement, operator.attrgetter("numer", "denom")),
    (ExpressionDomain.Expression, lambda element: (element.ex,)),
    ((list, tuple, set, frozenset), iter),
    (dict, dict.items),
    ((HBN, Exact), lambda number: (number._sympy_(),)),
]


@functools.lru_cache(maxsize=1024)
def _parts_of(kind: type) -> Any:
    return next((parts for kinds, parts in _PARTS if issubclass(kind, kinds)), None)
