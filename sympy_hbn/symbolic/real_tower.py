"""`RealTower`, the SymPy atom for a real power that is too large or too deep for SymPy.

SymPy finds the sign of ``exp(exp(exp(79))) - 5`` from a float, and never returns. It also recurses
through every level of a tower. An atom hides the levels, and marks the expression as ours.
"""

from __future__ import annotations

import zlib
from collections.abc import Callable
from typing import Any, ClassVar, TypeAlias

from sympy import Expr, Function, Number, Pow, S, Symbol, evaluate, exp, sstr
from sympy.printing.precedence import precedence

from ..core.interning import Interner
from ..errors import TooLargeError
from .atoms import GiantAtom, start_using_giants
from .callers import in_cache_lookup

Height: TypeAlias = Any  # an `int`, or a `Giant`

_SPELT_HEIGHT = 6  # a taller tower is printed as a call
_COMPARED_NESTING = 4  # times that height, still far fewer levels than Python can recurse through
_MAX_CODE_HEIGHT = 60  # SymPy's printers recurse through every level
_TOWER, _ITERATED = Function("tower"), Function("iterexp")

_towers: Interner[tuple[Expr, Height, Expr], RealTower] = Interner()


class _AsPower(type):
    """So that ``exp(a) == tower`` holds too: `Basic.__eq__` goes on if the types are not `!=`."""

    def __ne__(cls, other: object) -> bool:
        return other is not cls and (other not in (Pow, exp) or in_cache_lookup())


class RealTower(GiantAtom, metaclass=_AsPower):
    """The positive real ``base**base**...**top``, with the base `height` times.

    `power`, `tower` and `parse` make these, and check that the base is positive and the top real.
    With a height of 0 it is just the top, which is then positive, hidden from SymPy.

    >>> from sympy import E
    >>> from sympy_hbn import tower
    >>> tower(30, E).parts
    (E, 30, 1)
    """

    __slots__ = ("__weakref__", "_inner", "_known_digest", "_nesting", "parts")

    parts: tuple[Expr, Height, Expr]
    _inner: list[RealTower]  # those that stand in the base and the top
    _nesting: int
    _known_digest: str
    _power: ClassVar[Callable[[Expr, Expr], Expr]]  # `constructors`, which is above, supplies it

    is_number = is_comparable = is_commutative = is_positive = True
    kind = Number.kind

    def __new__(cls, base: Expr, height: Height, top: Expr) -> RealTower:
        if isinstance(top, RealTower) and top.parts[1] and top.parts[0] == base:
            height, top = height + top.parts[1], top.parts[2]
        return _towers.get((base, height, top), _new)

    @property
    def is_spelt_out(self) -> bool:
        """Whether `shown` gives a power, and a short recursion through the inner towers ends."""
        return bool(self.parts[1] <= _SPELT_HEIGHT) and self._nesting <= _COMPARED_NESTING

    def _eval_is_integer(self) -> bool | None:
        base, height, top = self.parts
        return (height and base.is_integer and top.is_integer and top.is_nonnegative) or None

    @property
    def has_rational_exponent(self) -> bool:
        return bool(self.parts[1] == 1 and self.parts[2].is_Rational)

    def _eval_is_algebraic(self) -> bool | None:
        return self.shown().is_algebraic if self.has_rational_exponent else None

    def _eval_power(self, exponent: Expr) -> Expr | None:
        """Fold as SymPy's own powers do, or its algorithms would not see two of them as related."""
        if not (self.has_rational_exponent and exponent.is_Rational and exponent != -1):
            return None
        return RealTower._power(self.parts[0], self.exponent() * exponent)

    def _eval_subs(self, old: Expr, new: Expr) -> Expr | None:
        """A power that has folded is still found, as in ``exp(2*a).subs(exp(a), x)``."""
        if not (isinstance(old, RealTower) and old.has_rational_exponent):
            return None
        is_alike = self.has_rational_exponent and self.parts[0] == old.parts[0]
        return (
            new**ratio if is_alike and (ratio := self.parts[2] / old.parts[2]).is_Integer else None
        )

    def _is_low(self) -> bool:
        """Whether it is low enough to be spelt as nested powers, which it then equals."""
        return self.parts[1] != 0 and self.is_spelt_out

    def __eq__(self, other: object) -> bool:
        if self is other or not self._is_low():
            return self is other
        if isinstance(other, RealTower):
            return other._is_low() and hash(self) == hash(other) and self.shown() == other.shown()
        return type(other) in (Pow, exp) and self.shown() == other and not in_cache_lookup()

    def __hash__(self) -> int:
        return int(self._mhash)

    def _hashable_content(self) -> tuple[Any, ...]:
        """The parts of a deep one would be compared by recursion, so these serve only to sort."""
        return self.shown().args if self._is_low() else (self._nesting, self.parts[1], hash(self))

    def sort_key(self, order: object = None) -> Any:
        if self._is_low():
            return self.shown().sort_key(order)
        if self._nesting <= _COMPARED_NESTING:
            return super().sort_key(order)
        return self.class_key(), (1, (self._digest(),)), S.One.sort_key(), S.One

    def _digest(self) -> str:
        """Return what stands for its text in sorting, which would print every level again."""
        for tower in _innermost_first(self, lambda t: [] if t._known_digest else t._inner):
            if not tower._known_digest:
                names = {inner: Symbol(inner._known_digest) for inner in tower._inner}
                with evaluate(False):
                    parts = [sstr(S(part).xreplace(names), order="none") for part in tower.parts]
                tower._known_digest = f"{tower._nesting:09}{zlib.crc32(str(parts).encode()):x}"
        return self._known_digest

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        inner = _innermost_first(self, lambda tower: tower._inner)[:-1]
        return _restore, (inner, *self.parts)

    def __deepcopy__(self, memo: object) -> RealTower:
        return self

    def exponent(self) -> Expr:
        """What the base is raised to, unless the height is 0."""
        base, height, top = self.parts
        if height == 2 and top is S.One:
            return base
        return top if height == 1 else RealTower(base, height - 1, top)

    def shown(self) -> Expr:
        """Return the lowest level as SymPy would hold it, with the rest as its exponent."""
        base, height, top = self.parts
        if height > _SPELT_HEIGHT:
            levels = S(height)
            return _TOWER(levels, base) if top is S.One else _ITERATED(base, levels, top)
        if not height:
            return top
        if base is S.Exp1:
            return exp(self.exponent(), evaluate=False)
        return Pow(base, self.exponent(), evaluate=False)

    def as_powers(self) -> Expr:
        """All its levels, as SymPy would hold them."""
        base, height, top = self.parts
        if height > _MAX_CODE_HEIGHT:
            raise TooLargeError(f"a tower of {height} levels is too deep to be written as code")
        for _ in range(height):
            top = exp(top, evaluate=False) if base is S.Exp1 else Pow(base, top, evaluate=False)
        return top

    @property
    def precedence(self) -> int:
        return int(precedence(self.shown()))

    def _printed(self, printer: Any) -> Any:
        """The inner ones first, so that the printer does not recurse through them."""
        known = vars(printer).setdefault("_real_towers", {})

        def unprinted(tower: RealTower) -> list[RealTower]:
            return [inner for inner in tower.shown().atoms(RealTower) if inner not in known]

        if self not in known:
            for tower in _innermost_first(self, unprinted):
                known[tower] = printer._print(tower.shown())
        return known[self]

    _sympystr = _pretty = _mathml_content = _mathml_presentation = _printed

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        base, height, _ = self.parts
        if self.shown().func is _TOWER:
            levels = printer.parenthesize(S(height), 1000, strict=True)
            text = rf"{printer.parenthesize(base, 1000, strict=True)} \uparrow\uparrow {levels}"
            return rf"\left({text}\right)" if printer._print_level > 1 else text
        return str(self._printed(printer))

    def _sympyrepr(self, printer: Any) -> str:
        base, height, top = self.parts
        if height and top is S.One:
            return f"tower({height}, {printer._print(base)})"
        return str(self._printed(printer))


def base_and_exponent(factor: Expr) -> tuple[Expr, Expr]:
    """Return what `as_base_exp` does, but look into a low `RealTower` and its reciprocal."""
    base, exponent = factor.as_base_exp()
    if isinstance(base, RealTower) and base._is_low() and exponent.is_Rational:
        return base.parts[0], base.exponent() * exponent
    return base, exponent


def _new(parts: tuple[Expr, Height, Expr]) -> RealTower:
    start_using_giants()
    tower: RealTower = GiantAtom.__new__(RealTower)
    tower.parts, tower._known_digest = parts, ""
    tower._inner = [*parts[0].atoms(RealTower), *parts[2].atoms(RealTower)]
    tower._nesting = 1 + max((inner._nesting for inner in tower._inner), default=0)
    tower._mhash = hash(tower.shown() if tower._is_low() else parts)
    return tower


def _restore(inner: list[RealTower], base: Expr, height: Height, top: Expr) -> RealTower:
    """Pickles name this. They list the inner towers first only so that nothing recurses."""
    return RealTower(base, height, top)


def _innermost_first(tower: RealTower, inner: Any) -> list[RealTower]:
    found: dict[RealTower, None] = {}
    waiting = [tower]
    while waiting:
        if missing := [part for part in inner(waiting[-1]) if part not in found]:
            waiting += missing
        else:
            found[waiting.pop()] = None
    return list(found)
