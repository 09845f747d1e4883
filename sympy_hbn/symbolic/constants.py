"""A constant SymPy expression, read into the engine for real numbers."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable

import sympy
from gmpy2 import mpq
from sympy import Basic, CRootOf, Expr, Function, NumberSymbol, S

from .. import budget
from ..errors import UndecidedError
from ..exact import Steps, run
from ..reals import algebra, complexes, decisions, functions, special, towers
from ..reals.algebra import REAL_0, REAL_1, REAL_HALF, Real
from ..reals.complexes import Complex
from ..reals.functions import NotReal, inverse
from . import foreign
from .atoms import StandsForGiant
from .giant import real_value_of, value_of
from .real_tower import RealTower

_NODE_STEPS = 10


class OwnFunction:
    """A function of ours, which says how the engine reads it."""

    __slots__ = ()
    args: tuple[Expr, ...]
    of_reals: Callable[..., Real]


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


def _rounded(x: Real, is_up: bool) -> Real:
    """The floor or the ceiling of a number that is no integer, from the floor of its size alone.

    So the two are seen to differ by one, though neither has a short form.
    """
    is_negative = budget.shortcut(decisions.sign, x, share=1 / 8) == -1
    below = -functions.floor(-x) - REAL_1 if is_negative else functions.floor(x)
    return below + REAL_1 if is_up else below


def _only_with(function: Callable[[Real], Real], default: Real) -> Callable[..., Real]:
    """Return the function with a second argument, which we know only at its default."""

    def apply(x: Real, second: Real = default) -> Real:
        if second is not default:
            raise NotReal
        return function(x)

    return apply


def _lambert(x: Real, branch: Real = REAL_0) -> Real:
    return (
        special.lambert(x, -1)
        if branch is -REAL_1
        else _only_with(special.lambert, REAL_0)(x, branch)
    )


def _bessel(kind: str) -> Callable[[Real, Real], Real]:
    def apply(n: Real, x: Real) -> Real:
        if (order := special.whole_order(n)) is None:
            raise NotReal
        return special.bessel(kind, order, x)

    return apply


def _of_reciprocal(function: Callable[[Complex], Complex]) -> Callable[[Complex], Complex]:
    return lambda z: function(complexes.inverse(z))


# A function that raises `NotReal` is tried in the table for complex numbers, and then by SymPy.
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
SPECIAL_FUNCTIONS: dict[type, Callable[..., Real]] = {
    sympy.erf: special.erf,
    sympy.erfc: special.erfc,
    sympy.Ei: special.ei,
    sympy.li: special.li,
    sympy.Li: lambda x: special.li(x) - special.li(algebra.REAL_2),
    sympy.LambertW: _lambert,
    sympy.zeta: _only_with(special.zeta, REAL_1),
    sympy.harmonic: _only_with(special.harmonic, REAL_1),
    sympy.digamma: special.digamma,
    sympy.polygamma: lambda n, x: _only_with(special.digamma, REAL_0)(x, n),
    **{getattr(sympy, f"bessel{kind.lower()}"): _bessel(kind) for kind in "JYIK"},
}
_OF_REALS |= SPECIAL_FUNCTIONS
_INVERSES = "asin", "acos", "acosh", "atanh"  # which take some reals to complex numbers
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
    **{getattr(sympy, name): getattr(complexes, name) for name in _INVERSES},
    sympy.asec: _of_reciprocal(complexes.acos),
    sympy.acsc: _of_reciprocal(complexes.asin),
    sympy.asech: _of_reciprocal(complexes.acosh),
    sympy.acoth: _of_reciprocal(complexes.atanh),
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
    """Return the value of a finite constant that the engine can read, or else None."""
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
            cell = [Complex(algebra.exact(value))]
        elif not (cell := _remembered(a)):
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
            x = towers.iterated(logarithm, value_of(height), x)
        return Complex(x)
    if isinstance(a, StandsForGiant):
        raise UndecidedError(f"no bounds are known on {a}")
    if isinstance(a, OwnFunction):
        arguments = []
        for part in a.args:
            arguments.append(complexes.as_real((yield _read(part, known))))
        return Complex(a.of_reals(*arguments))
    is_known = kind in _OF_COMPLEXES or kind in _OF_REALS
    if not (is_known or isinstance(a, (Function, CRootOf, NumberSymbol))):
        raise NotReal
    parts = []
    for part in a.args if is_known else foreign.inexact_arguments(a):
        parts.append((yield _read(part, known)))
    if not is_known:
        return foreign.read(a, parts)
    if kind in (sympy.floor, sympy.ceiling) and a.args[0].is_integer is False:
        with contextlib.suppress(NotReal):
            return Complex(_rounded(complexes.as_real(*parts), is_up=kind is sympy.ceiling))
    with contextlib.suppress(NotReal):
        if kind in _OF_REALS:
            return Complex(_OF_REALS[kind](*map(complexes.as_real, parts)))
    if kind in _OF_COMPLEXES:
        return _OF_COMPLEXES[kind](*parts)
    values = dict(zip(a.args, parts, strict=True))
    return foreign.read(a, [values[part] for part in foreign.inexact_arguments(a)])
