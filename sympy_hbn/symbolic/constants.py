"""A constant SymPy expression, read into the engine for real numbers."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import sympy
from gmpy2 import mpq
from mpmath import libmp
from sympy import Basic, CRootOf, Expr, Function, NumberSymbol, S
from sympy.core.evalf import PrecisionExhausted

from .. import budget
from ..errors import UndecidedError
from ..exact.order.intervals import Interval
from ..exact.trampoline import Steps, run
from ..reals import algebra, complexes, decisions, functions, towers
from ..reals.algebra import REAL_0, REAL_1, REAL_HALF, Kind, Real
from ..reals.complexes import Complex
from ..reals.elementary import EVERYTHING, Elementary
from ..reals.functions import NotReal, inverse
from .atoms import has_giant
from .giant import real_value_of
from .real_tower import RealTower

_NODE_STEPS = 10
_FOREIGN_BITS = 4096  # the most that SymPy is asked for
_FOREIGN_ARGUMENT_BITS = 64


def _of_inverse(function: Callable[[Real], Real]) -> Callable[[Real], Real]:
    return lambda x: function(inverse(x))


def _inverse_of(function: Callable[[Real], Real]) -> Callable[[Real], Real]:
    return lambda x: inverse(function(x))


def _extreme(direction: int) -> Callable[..., Real]:
    def larger(a: Real, b: Real) -> Real:
        return (a + b + algebra.scaled(functions.absolute(a - b), mpq(direction))) * REAL_HALF

    return lambda *reals: functools.reduce(larger, reals)


def _factorial(x: Real) -> Real:
    return functions.gamma(x + REAL_1)


_NAMESAKES = """tan cot atan acot atan2 asin acos sinh cosh tanh asinh acosh atanh
    gamma loggamma floor ceiling"""
_OF_REALS: dict[type, Callable[..., Real]] = {
    **{getattr(sympy, name): getattr(functions, name) for name in _NAMESAKES.split()},
    type(S.Pi): lambda: algebra.PI,
    type(S.Exp1): lambda: algebra.exp(REAL_1),
    type(S.GoldenRatio): lambda: (REAL_1 + functions.sqrt(algebra.fraction(5))) * REAL_HALF,
    type(S.EulerGamma): lambda: algebra.EULER,
    type(S.Catalan): lambda: algebra.CATALAN,
    sympy.sec: _inverse_of(functions.cos),
    sympy.csc: _inverse_of(functions.sin),
    sympy.sech: _inverse_of(functions.cosh),
    sympy.csch: _inverse_of(functions.sinh),
    sympy.coth: _inverse_of(functions.tanh),
    sympy.asec: _of_inverse(functions.acos),
    sympy.acsc: _of_inverse(functions.asin),
    sympy.asech: _of_inverse(functions.acosh),
    sympy.acsch: _of_inverse(functions.asinh),
    sympy.acoth: _of_inverse(functions.atanh),
    sympy.factorial: _factorial,
    sympy.binomial: lambda n, k: _factorial(n) / (_factorial(k) * _factorial(n - k)),
    sympy.sign: lambda x: algebra.fraction(decisions.sign(x)),
    sympy.frac: lambda x: x - functions.floor(x),
    sympy.Mod: lambda x, y: x - y * functions.floor(x * inverse(y)),
    sympy.Max: _extreme(1),
    sympy.Min: _extreme(-1),
}
_OF_COMPLEXES: dict[type, Callable[..., Complex]] = {
    type(S.ImaginaryUnit): lambda: Complex(REAL_0, REAL_1),
    sympy.Add: complexes.total,
    sympy.Mul: complexes.product,
    sympy.Pow: complexes.power,
    sympy.exp: complexes.exp,
    sympy.log: lambda z, *base: complexes.product(
        complexes.log(z), *(complexes.power(complexes.log(b), Complex(-REAL_1)) for b in base)
    ),
    sympy.sin: complexes.sin,
    sympy.cos: complexes.cos,
    sympy.Abs: complexes.absolute,
    sympy.arg: complexes.angle,
    sympy.re: lambda z: Complex(z.real),
    sympy.im: lambda z: Complex(z.imag),
    sympy.conjugate: lambda z: Complex(z.real, -z.imag),
    sympy.UnevaluatedExpr: lambda z: z,
}


@functools.lru_cache(maxsize=1024, typed=True)  # SymPy asks again for each sign and each sort
def _remembered(a: Basic) -> list[Complex]:
    return []


@budget.metered("reading this number")
def read(a: Basic) -> Complex | None:
    """None unless it is a finite constant that is made of what the engine knows."""
    if not (isinstance(a, Expr) and a.is_number):
        return None
    try:
        return run(_read(a, {}))
    except NotReal:
        return None


def read_real(a: Basic) -> Real | None:
    try:
        return None if (found := read(a)) is None else complexes.as_real(found)
    except NotReal:
        return None


def _read(a: Basic, known: dict[int, Complex]) -> Steps[Complex]:
    if id(a) not in known:
        budget.spend(_NODE_STEPS)
        if a.is_Number and not a.is_finite:
            raise NotReal
        if (value := real_value_of(a)) is not None:
            return Complex(algebra.exact(value))
        if not (cell := _remembered(a)):
            cell.append((yield _compound(a, known)))
        known[id(a)] = cell[0]
    return known[id(a)]


def _compound(a: Basic, known: dict[int, Complex]) -> Steps[Complex]:
    kind = type(a)
    if isinstance(a, RealTower):
        base, height, top = a.parts
        x = complexes.as_real((yield _read(top, known)))
        if height:
            logarithm = functions.log(complexes.as_real((yield _read(base, known))))
            x = towers.iterated(logarithm, height, x)
        return Complex(x)
    if isinstance(a, (CRootOf, NumberSymbol)) and kind not in _OF_REALS:
        return _foreign(a, [])
    if not (kind in _OF_COMPLEXES or kind in _OF_REALS or isinstance(a, Function)):
        raise NotReal
    parts = []
    for part in a.args:
        parts.append((yield _read(part, known)))
    if kind in _OF_COMPLEXES:
        return _OF_COMPLEXES[kind](*parts)
    reals = list(map(complexes.as_real, parts))
    return Complex(_OF_REALS[kind](*reals)) if kind in _OF_REALS else _foreign(a, reals)


def _foreign(a: Expr, arguments: list[Real]) -> Complex:
    """A constant such as ``zeta(3)``, for which there is only SymPy's word."""
    if has_giant(a) or not a.is_number:
        raise NotReal
    if not all(decisions.is_within(x, _FOREIGN_ARGUMENT_BITS) for x in arguments):
        raise UndecidedError(f"no bounds are known on {type(a).__name__} of such an argument")
    if _float_of(a, 96) is None:
        raise NotReal
    return Complex(algebra.apply(Kind.CONSTANT, _Foreign(a)))


@functools.lru_cache(maxsize=64)
def _float_of(a: Expr, bits: int) -> Any:
    try:
        found = a.evalf(libmp.prec_to_dps(bits) + 10, strict=True)
    except (PrecisionExhausted, ValueError):
        return None
    return mpq(*libmp.to_rational(found._mpf_)) if found.is_Float and _is_moderate(found) else None


def _is_moderate(a: sympy.Float) -> bool:
    return bool(abs(a._mpf_[2]) < 1 << 20)


class _Foreign(tuple[Expr]):
    """A function from a precision to an interval, which is equal to another for the same number."""

    __slots__ = ()

    def __new__(cls, a: Expr) -> _Foreign:
        return super().__new__(cls, (a,))

    def __call__(self, real: Elementary) -> Interval:
        bits = min(real.precision, _FOREIGN_BITS)
        budget.spend(200 * Elementary(bits).steps)
        if (found := _float_of(self[0], bits)) is None:
            return EVERYTHING
        return real.multiply(real.rational(found), real.around_one(real.up.exp2(-bits)))
