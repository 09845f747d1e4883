"""The SymPy classes that can be stored, and how each is put together from its arguments.

No constructor is called. Even with ``evaluate=False`` some of them compare, sort or simplify
their arguments, which could change an expression, recurse, or start on a huge power. That rests on
how SymPy lays its objects out, so each result is checked. A class that SymPy has dropped, or now
builds in another way, costs only the values that hold it.
"""

from __future__ import annotations

import contextlib
import functools
import operator
from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy
from sympy import Basic, Expr, FiniteSet, Lambda, S, Set, Tuple
from sympy.core.function import Application
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.logic.boolalg import Boolean, BooleanAtom

from ..symbolic.functions.iteration import Iterate
from ..symbolic.hyperoperations import Ackermann, Arrow, Slog, Tower
from ..symbolic.recurrences import Linrec


class Signature(NamedTuple):
    """The types of the first arguments, and that of any more."""

    first: tuple[type, ...]
    more: type | None = None


def named(owner: object, names: str) -> dict[str, Any]:
    """Those of these attributes that this version of SymPy has."""
    return {name: getattr(owner, name) for name in names.split() if hasattr(owner, name)}


def _classes(names: str) -> frozenset[Any]:
    return frozenset(named(sympy, names).values())


_FUNCTIONS = """
    Abs sign re im arg conjugate floor ceiling frac Mod exp log LambertW
    sin cos tan cot sec csc sinc asin acos atan acot asec acsc atan2
    sinh cosh tanh coth sech csch asinh acosh atanh acoth asech acsch
    factorial factorial2 subfactorial binomial RisingFactorial FallingFactorial
    fibonacci lucas tribonacci catalan harmonic bernoulli bell euler partition
    totient reduced_totient mobius divisor_sigma primepi primenu primeomega
    gamma loggamma polygamma lowergamma uppergamma beta zeta polylog erf erfc erfi Ei li Si Ci
    besselj bessely besseli besselk Heaviside DiracDelta KroneckerDelta
"""
_SIGNATURES = {
    _FUNCTIONS: Signature((Expr,), Expr),  # each knows how many it takes
    "Add Mul Max Min": Signature((Expr, Expr), Expr),
    "Pow": Signature((Expr, Expr)),
    "UnevaluatedExpr": Signature((Basic,)),
    "Equality Unequality": Signature((Basic, Basic)),
    "LessThan StrictLessThan GreaterThan StrictGreaterThan": Signature((Expr, Expr)),
    "And Or Xor Equivalent": Signature((Boolean, Boolean), Boolean),
    "Not": Signature((Boolean,)),
    "Implies": Signature((Boolean, Boolean)),
    "ITE": Signature((Boolean, Boolean, Boolean)),
    "Piecewise": Signature((ExprCondPair,), ExprCondPair),
    "Derivative Integral Sum Product": Signature((Expr, Tuple), Tuple),
    "Limit": Signature((Expr, Expr, Expr, sympy.Symbol)),
    "Lambda": Signature((Tuple, Basic)),
    "Tuple FiniteSet": Signature((), Basic),
    "Interval": Signature((Expr, Expr, BooleanAtom, BooleanAtom)),
    "Range": Signature((Expr, Expr, Expr)),
    "Union Intersection ProductSet": Signature((), Set),
    "Complement SymmetricDifference": Signature((Set, Set)),
    "ImageSet": Signature((Lambda, Set), Set),
    "ConditionSet": Signature((Basic, Boolean, Set)),
    "Contains": Signature((Basic, Set)),
}
SIGNATURES: dict[Any, Signature] = {
    cls: signature for names, signature in _SIGNATURES.items() for cls in _classes(names)
} | {ExprCondPair: Signature((Basic, Boolean))}
# Our own calls.
OWN = {cls: Signature((Expr,), Expr) for cls in (Ackermann, Arrow, Slog, Tower)} | {
    Iterate: Signature((Lambda, Expr, Expr)),
    Linrec: Signature((Tuple, Tuple, Expr)),
}
SIGNATURES |= OWN
CLASSES: dict[str, Any] = {cls.__name__: cls for cls in SIGNATURES}

_CONSTANTS = """
    Pi Exp1 ImaginaryUnit EulerGamma Catalan GoldenRatio TribonacciConstant
    Infinity NegativeInfinity ComplexInfinity NaN BooleanTrue BooleanFalse
    EmptySet UniversalSet Naturals Naturals0 Integers Rationals Reals Complexes
"""
CONSTANTS: dict[str, Basic] = named(S, _CONSTANTS)

ASSUMPTIONS = frozenset(
    """
    algebraic antihermitian commutative complex composite even extended_negative
    extended_nonnegative extended_nonpositive extended_nonzero extended_positive extended_real
    finite hermitian imaginary infinite integer irrational negative noninteger nonnegative
    nonpositive nonzero odd polar positive prime rational real transcendental zero
    """.split()  # noqa: SIM905
)
# A function lists what SymPy derived for it too. These two SymPy is dropping, so they are passed
# over beside their premises: a version that knows them derives them again.
PREMISES = {"hermitian": "real", "antihermitian": "imaginary"}

# These keep their arguments in a set as well.
UNORDERED = _classes("And Or Xor Equivalent Max Min Union Intersection FiniteSet")
# These are told by their constructors whether they commute, by rules that differ.
KNOW_COMMUTATIVITY = _classes("Add Mul Pow Integral Sum Product")
_OF_UNDEFINED_FUNCTION = Signature((), Basic)


def _check(cls: Any, args: Sequence[object]) -> None:
    first, more = SIGNATURES.get(cls, _OF_UNDEFINED_FUNCTION)
    counts = getattr(cls, "_nargs", None) if issubclass(cls, sympy.Function) else None
    extra = len(args) - len(first)
    if extra < 0 or (extra and more is None) or (counts and len(args) not in counts):
        raise ValueError(f"it cannot have {len(args)} arguments")
    for arg, wanted in zip(args, [*first, *[more or Basic] * extra], strict=True):
        if not isinstance(arg, wanted):
            raise ValueError(f"{type(arg).__name__} stands where {wanted.__name__} is needed")


def assembled(cls: Any, args: Sequence[Any], commutative: bool | None = True) -> Basic:
    """What the constructor makes when it has nothing to evaluate."""
    _check(cls, args)
    if cls in UNORDERED:
        result = _unordered(cls, args, _wraps_its_arguments(cls))
    else:
        result = Basic.__new__(cls, *args)
        if len(result.args) != len(args) or any(map(operator.is_not, result.args, args)):
            raise _unknown_layout(cls)
    if issubclass(cls, Application):
        result.nargs = cls.nargs
    if cls in KNOW_COMMUTATIVITY:
        result.is_commutative = commutative
    hash(result)  # now, from its arguments' hashes, so that no later call recurses
    return result


def _unordered(cls: Any, args: Sequence[Any], wrapped: bool) -> Basic:
    result = Basic.__new__(cls, *([assembled(FiniteSet, args)] if wrapped else args))
    with contextlib.suppress(AttributeError):  # a SymPy that keeps no such set has no slot for it
        if cls is FiniteSet:
            result._args_set = set(args)
        else:
            result._argset = frozenset(args)
    return result


@functools.cache
def _wraps_its_arguments(cls: Any) -> bool:
    """Whether this class holds them in one `FiniteSet`, as `Equivalent` does up to SymPy 1.14.

    The `args` of these classes may sort what they hold, so it is a specimen that is checked.
    """
    x, y = sympy.symbols("x y")
    parts = (FiniteSet(x), FiniteSet(y)) if SIGNATURES[cls].more is Set else (x, y)
    specimen = cls(*parts, evaluate=False)
    for wrapped in (False,) if cls is FiniteSet else (False, True):
        with contextlib.suppress(AttributeError):
            rebuilt = _unordered(cls, specimen.args, wrapped)
            if rebuilt._args == specimen._args and rebuilt.args == specimen.args == parts:
                return wrapped
    raise _unknown_layout(cls)


def _unknown_layout(cls: Any) -> ValueError:
    return ValueError(
        f"SymPy {sympy.__version__} builds {cls.__name__} in a new way; upgrade sympy_hbn"
    )
