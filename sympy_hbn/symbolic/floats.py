"""Floats of expressions with giants in them, right in every digit.

Each constant goes to the engine whole, so no function is ever handed a rounded giant. Where the
engine has no bounds, SymPy's float is taken if the giants can be written out, and otherwise the
part stays as it is.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import mpmath
from gmpy2 import mpz
from mpmath import libmp
from sympy import Add, Expr, Float, Function, Mul, Pow, S

from .. import budget, exact
from ..core import arithmetic as num
from ..core.arithmetic import MPZ_1
from ..errors import REFUSALS
from ..exact import Value, ring
from ..limits import Limits, current, exceeded
from ..reals import decisions
from ..reals.algebra import Real
from . import fallback
from .atoms import has_giant
from .constants import read
from .evaluation import operation
from .giant import Giant
from .guard import untraced

_GUARD_BITS = 32
_SPARE_DIGITS = 50  # more than an argument of 64 bits costs, if its square is an exponent
_BESIDE_FLOAT_BITS = 1 << 20  # a giant that meets a Float becomes one only up to here


def _real_float(x: Real, precision: int) -> Expr:
    mantissa, exponent = decisions.binary_float(x, precision + _GUARD_BITS)
    rounded = libmp.from_man_exp(int(mantissa), int(exponent), precision, libmp.round_nearest)
    return Float._new(rounded, precision) if mantissa else S.Zero


@functools.lru_cache(maxsize=64)
def _float(a: Expr, precision: int, limits: Limits) -> Expr | None:
    if (z := read(a)) is None:
        return None
    real, imaginary = (_real_float(part, precision) for part in z)
    return real + imaginary * S.ImaginaryUnit if imaginary else real


def float_of(a: Expr, precision: int) -> Expr | None:
    """Return the float of a real or complex constant, or None if the limits allow none."""
    return budget.shortcut(untraced, _float, a, precision, current(), share=0.9)


def _is_within(a: Value, bits: int) -> bool:
    size, bound = exact.absolute(a), num.exp2(mpz(bits))
    return exact.compare(size, bound) < 0 and exact.compare(ring.multiply(size, bound), MPZ_1) > 0


def as_float_beside(giant: Expr, other: Float) -> Float | None:
    if not isinstance(giant, Giant):
        return giant._evalf(other._prec)
    is_moderate = _is_within(giant._value, _BESIDE_FLOAT_BITS)
    return float_of(giant, other._prec) if is_moderate else None


def as_mpf(giant: Giant, precision: int, rounding: str) -> Any:
    """Convert a giant for `Float` and mpmath, whose callers may go on to write the number out."""
    is_moderate = _is_within(giant._value, current().max_bits)
    found = float_of(giant, precision) if is_moderate else None
    if found is None:
        raise exceeded("max_bits", "the size of this giant as a Float", in_python="use N()")
    return mpmath.mp.make_mpf(found._mpf_)


@operation("this float")
def evalf(a: Expr, count: int = 15, **options: Any) -> Expr:
    """`a` with floats of so many digits. The options are for SymPy's `evalf`.

    >>> from sympy import Symbol, sqrt
    >>> from sympy_hbn import tower
    >>> G, x = tower(6), Symbol("x")
    >>> evalf(x * sqrt(G**2 + G) - x * G, 5)
    0.5*x
    """
    precision = libmp.dps_to_prec(count)

    @functools.cache
    def constant(part: Expr) -> Expr | None:
        found = float_of(part, precision) if part.is_number else None
        if found is None:
            return written(part) if part.is_number and _has_no_bounds(part) else None
        return found.evalf(count, **options) if found and options.get("chop") else found

    def written(part: Expr) -> Expr | None:
        found = fallback.attempt(_steady_float, part, count, **options)
        return fallback.attempt(Expr.evalf, part, count, **options) if found is None else found

    def by_sympy(part: Expr) -> Expr:
        if has_giant(part):
            found = None if part.is_number else written(part)
            return part if found is None else found
        try:
            if read(part) is not None:
                return part
        except REFUSALS:
            return part
        return part if (found := _steady_float(part, count, **options)) is None else found

    return _Floats(constant, by_sympy).of(a)


def _steady_float(a: Expr, count: int, **options: Any) -> Expr | None:
    """Return SymPy's float, or None if it changes as a function's arguments are rounded less."""
    if not (isinstance(a, Function) and a.is_number):
        return a.evalf(count, **options)
    rough, fine = (a.evalf(count + k * _SPARE_DIGITS, **options).evalf(count) for k in (1, 2))
    return fine if rough == fine else None


def _has_no_bounds(a: Expr) -> bool:
    """Whether we cannot enclose this constant, however far the limits are raised."""
    try:
        return read(a) is None
    except REFUSALS as refusal:
        return not refusal.limit


class _Floats:
    """Rounding makes unequal parts alike. Where SymPy would then merge them, they stay exact."""

    def __init__(
        self, constant: Callable[[Expr], Expr | None], by_sympy: Callable[[Expr], Expr]
    ) -> None:
        self.constant, self.by_sympy = constant, by_sympy

    def of(self, a: Expr) -> Expr:
        if (found := self.constant(a)) is not None:
            return found
        if a.is_Add:
            return self._sum(a)
        if a.is_Mul:
            return self._term(*self._split(a))
        if a.is_Pow and not has_giant(a.exp) and not a.is_number:
            return Pow(self.of(a.base), a.exp if a.exp.is_Integer else self.of(a.exp))
        return self.by_sympy(a)

    def _split(self, term: Expr) -> tuple[Expr, tuple[Expr, ...]]:
        """The constant that has a float, and the other factors."""
        if self.constant(term) is not None:
            return term, ()
        factors = Mul.make_args(term)
        numbers = [factor for factor in factors if factor.is_number]
        if not term.is_number and self.constant(Mul._from_args(numbers)) is not None:
            return Mul._from_args(numbers), tuple(f for f in factors if not f.is_number)
        numbers = [factor for factor in numbers if self.constant(factor) is not None]
        return Mul._from_args(numbers), tuple(f for f in factors if f not in numbers)

    def _term(self, number: Expr, others: tuple[Expr, ...]) -> Expr:
        factors = [self.of(factor) for factor in others]
        if len({factor.as_base_exp()[0] for factor in factors}) < len(factors):
            factors = list(others)
        found = None if others and number in (1, -1) else self.constant(number)
        return Mul(number if found is None else found, *factors)

    def _sum(self, a: Expr) -> Expr:
        like: dict[tuple[Expr, ...], list[Expr]] = {}
        for term in a.args:
            number, others = self._split(term)
            like.setdefault(others, []).append(number)
        terms = [self._term(Add(*numbers), others) for others, numbers in like.items()]
        shapes = [{part.as_coeff_Mul()[1] for part in Add.make_args(t)} for t in terms if t]
        return Add(*terms) if len(set().union(*shapes)) == sum(map(len, shapes)) else a


Giant._mpmath_ = as_mpf
