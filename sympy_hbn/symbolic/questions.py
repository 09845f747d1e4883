"""The public questions about a number: order, digits, magnitude, and the whole of it."""

from __future__ import annotations

import operator
import sys
from typing import Any, NamedTuple

from gmpy2 import mpq, mpz
from sympy import Basic, Expr, Function, MatrixBase, Mod, Poly, Pow, S, ceiling, floor, log, sympify

from .. import budget, exact
from ..core.arithmetic import MPZ_1
from ..errors import TooLargeError, UndecidedError
from ..exact import Value, digits, has_held, is_mpz
from ..limits import exceeded
from ..reals import algebra, coefficients, decisions
from ..reals import digits as real_digits
from ..reals.algebra import REAL_1, Real
from . import reals
from .constants import read_real
from .evaluation import evaluating, operation
from .giant import Giant, has_giant, required, to_sympy, value_of, written_out
from .recurrences import Linrec

_INFINITIES = {S.Infinity: 1, S.NegativeInfinity: -1}
_SPELT_LEVELS = 6


@operation("this comparison")
def compare(a: object, b: object) -> int:
    """-1, 0 or 1 as the real number `a` is less than, equal to or greater than `b`.

    The answer is proved, and 0 by algebra. Where it cannot be, `UndecidedError` is raised.

    >>> from sympy import E, exp, log
    >>> from sympy_hbn import compare, tower
    >>> compare(tower(30, E), tower(30, 3)), compare(log(1 + exp(-100)), 0)
    (-1, 1)
    """
    x, y = value_of(a), value_of(b)
    if x is not None and y is not None:
        return exact.compare(x, y)
    left, right = (_number(side, "compare") for side in (a, b))
    ends = [_INFINITIES.get(side, 0) if side.is_Number else 0 for side in (left, right)]
    finite = [S.Zero if end else side for end, side in zip(ends, (left, right), strict=True)]
    found = reals.compare(*finite) if not any(ends) else None
    if found is not None:
        return found
    for side in finite:
        if read_real(side) is None and not side.is_extended_real:
            raise TypeError(f"compare needs real numbers, not {type(side).__name__}")
    if any(ends) or left == right:
        return (ends[0] > ends[1]) - (ends[0] < ends[1])
    above, below = left > right, left < right  # of integrals and sums, which only SymPy knows
    if S.true in (above, below):
        return 1 if above is S.true else -1
    raise UndecidedError("the order of these two numbers could not be proved")


def _number(a: object, asker: str) -> Expr:
    found = None if isinstance(a, str) else sympify(a)
    if not (isinstance(found, Expr) and found.is_number):
        hint = "; parse() reads text" if isinstance(a, str) else ""
        raise TypeError(f"{asker} needs real numbers, not {type(a).__name__}{hint}")
    return found


def _size(v: object, asker: str) -> Value | Real:
    """The absolute value of a real number: an exact value, if it is evidently rational."""
    if (value := value_of(v)) is not None:
        return exact.absolute(exact.resolved(value))
    number = _number(v, asker)
    if (x := read_real(number)) is None:
        if number.is_extended_real and number.is_finite is not False:
            raise UndecidedError(f"{asker} knows no bounds on a part of this number")
        raise TypeError(f"{asker} needs real numbers, not {type(v).__name__}")
    x = algebra.scaled(x, mpq(decisions.sign(x)))
    return x if (c := algebra.as_rational(x)) is None else coefficients.to_value(c)


def _at_least(a: Any, least: int, role: str) -> int:
    if not hasattr(a, "__index__"):
        raise TypeError(f"{role} must be an integer, not {type(a).__name__}")
    if a < least:
        raise ValueError(f"{role} must be at least {least}")
    return operator.index(a)


@operation("the number of digits")
def digit_count(v: object, base: int = 10) -> Expr:
    """The number of digits before the point of a real number, without its sign.

    It may be a giant itself. If it has no short form it is an unevaluated `floor`, which can be
    asked for its own digits.

    >>> from sympy_hbn import digit_count, leading_digits, power, tower
    >>> digit_count(power(9, 9**9)), leading_digits(digit_count(tower(7)), 6)
    (369693100, '638195')
    """
    size, radix = _size(v, "digit_count"), mpz(_at_least(base, 2, "the base"))
    if isinstance(size, Real):
        is_digit = decisions.sign(size - algebra.exact(radix)) < 0
    else:
        is_digit = exact.compare(size, radix) < 0
    if is_digit:
        return S.One
    try:
        return to_sympy(budget.attempt(budget.left() * 0.9, "a count", _floor_log, size, radix)) + 1
    except TooLargeError:
        number = reals.hidden(sympify(v))
        ratio = log(number * reals.sign(number)) / log(int(radix))
        return reals.unevaluated(floor, ratio) + 1


def _floor_log(size: Value | Real, radix: mpz) -> Value:
    if isinstance(size, Real):
        return real_digits.floor_log(size, radix)
    try:
        return exact.floor_log(size, radix)
    except TooLargeError:  # a formula may still give it, as for binomial(2*G, G) in base 2
        if not has_held(size):
            raise
    return real_digits.floor_log(algebra.exact(size), radix)


@operation("these digits")
def leading_digits(v: object, count: int = 10, base: int = 10) -> str:
    """The first significant digits of a real number, without its sign, and not rounded.

    An integer with fewer digits gives those that it has.

    >>> from sympy import pi
    >>> from sympy_hbn import leading_digits, power
    >>> leading_digits(power(9, 9**9)), leading_digits(pi**pi**pi**pi, 5), leading_digits(42)
    ('4281247731', '90802', '42')
    """
    size = _size(v, "leading_digits")
    wanted, radix = _at_least(count, 1, "count"), mpz(_at_least(base, 2, "the base"))
    if not isinstance(size, Real) and exact.is_integer(size):
        return exact.leading_digits(size, wanted, radix)
    exponent = _floor_log(size, radix)
    x = size if isinstance(size, Real) else algebra.exact(size)
    found = digits.text(real_digits.leading(x, wanted, radix, exponent), radix)
    if is_mpz(exponent) and 0 <= exponent < wanted and isinstance(size, Real):
        whole = algebra.exact(decisions.floor(size))
        return found if decisions.sign(size - whole) else found[: exponent + 1]
    return found


@operation("these digits")
def last_digits(v: object, count: int = 10, base: int = 10) -> str:
    """The last digits of an integer, without its sign. Zeros among them are kept.

    >>> from sympy import floor, sqrt
    >>> from sympy_hbn import last_digits, power, tower
    >>> last_digits(tower(6), 5), last_digits(floor(power(3 + sqrt(5), 2 * 10**9)), 3)
    ('28736', '751')
    """
    wanted, radix = _at_least(count, 1, "count"), mpz(_at_least(base, 2, "the base"))
    if not (isinstance(v, Expr) and v.is_number and v.has(floor, ceiling, Linrec) and v.is_integer):
        return exact.last_digits(required(v, "the argument of last_digits"), wanted, radix)
    modulus = to_sympy(exact.power(radix, mpz(wanted)))
    size = v * (reals.sign(v) or 1)
    if (rest := value_of(Mod(size, modulus))) is None:
        raise exceeded("max_precision", "the precision that the last digits of this number need")
    found = digits.text(exact.as_integer(rest), radix)
    return found.zfill(wanted) if compare(size, modulus) >= 0 else found


class Magnitude(NamedTuple):
    """About ``10^10^...^top``, with `levels` tens. `levels` is a `Giant` if it is that large.

    For a number too small for a float, `levels` is negative, and the tower is its reciprocal.

    >>> from sympy_hbn import magnitude
    >>> size = magnitude(10**100)
    >>> size, size.levels, round(size.top)
    (10^100, 1, 100)
    """

    levels: Any
    top: float

    def __repr__(self) -> str:
        if self.levels < 0:
            return f"1/{Magnitude(-self.levels, self.top)}"
        top = f"{self.top:.12g}"
        top = "9999999999.99" if float(top) >= 1e10 else top
        if self.levels <= _SPELT_LEVELS:
            return "10^" * int(self.levels) + top
        levels = self.levels if isinstance(self.levels, int) else f"({self.levels})"
        return f"(10^)^{levels} {top}"


class Between(NamedTuple):
    """The size of a number beyond towers: at least `low`, and at most `high`.

    >>> from sympy_hbn import arrow, magnitude
    >>> magnitude(arrow(2, 15, 5))
    arrow(10, 15, 3) <= x <= arrow(10, 15, 4)
    """

    low: Expr
    high: Expr

    def __repr__(self) -> str:
        return f"{self.low} <= x <= {self.high}"


@operation("this magnitude")
def magnitude(v: object) -> Magnitude | Between:
    """The size of a real number, as a tower of the fewest tens that leave a top under ``10**10``.

    If even the number of those tens has no short form, it is placed between two arrows.

    >>> from sympy import exp
    >>> from sympy_hbn import magnitude, tower
    >>> magnitude(tower(6)), magnitude(exp(exp(exp(79))))
    (10^10^19727.7804056, 10^10^10^33.9470483817)
    """
    size = _size(v, "magnitude")
    try:
        return _magnitude(size)
    except exact.BeyondTowers:
        if (edges := _edges(size)) is not None:
            return Between(*map(to_sympy, edges))
        if (edges := _edges(_inverse(size))) is None:
            raise
    return Between(*(1 / to_sympy(edge) for edge in reversed(edges)))


def _inverse(size: Value | Real) -> Value | Real:
    return REAL_1 / size if isinstance(size, Real) else exact.divide(MPZ_1, size)


def _edges(size: Value | Real) -> tuple[Value, Value] | None:
    if not isinstance(size, Real):
        return exact.between_arrows(exact.bounds(size), lambda a: exact.compare(size, a) < 0)
    _, bounds = exact.run(decisions.Inquiry().at_first().size((MPZ_1, size)))
    return exact.between_arrows(bounds, lambda a: decisions.sign(size - algebra.exact(a)) < 0)


def _magnitude(size: Value | Real) -> Magnitude:
    count, top = _levels_and_top(size)
    if top < sys.float_info.min and size:
        count, top = _levels_and_top(_inverse(size))
        count = -count
    return Magnitude(int(count) if count.is_Integer else count, top)


def _levels_and_top(size: Value | Real) -> tuple[Expr, float]:
    levels, top = real_digits.magnitude(size) if isinstance(size, Real) else digits.magnitude(size)
    return to_sympy(levels), top


@evaluating
def materialize(expr: Any) -> Any:
    """The expression with every giant written out as an `Integer` or a `Rational`.

    Matrices, polynomials, lists, tuples, sets and dictionaries are taken item by item.

    >>> from sympy_hbn import materialize, power
    >>> materialize(power(2, 20000)).is_Integer
    True
    """
    if isinstance(expr, Giant) or not isinstance(expr, Basic):
        value = None if isinstance(expr, bool) else value_of(expr)
        if value is not None:
            return written_out(value)
    if isinstance(expr, dict):
        return {materialize(key): materialize(item) for key, item in expr.items()}
    if type(expr) in (list, tuple, set, frozenset):
        return type(expr)(map(materialize, expr))
    if isinstance(expr, MatrixBase):
        return expr.applyfunc(materialize)
    if isinstance(expr, Poly):
        written = materialize(expr.as_expr())
        return Poly(written, *materialize(expr.gens)) if has_giant(expr.as_expr()) else expr
    if not has_giant(expr) or not expr.args:
        return expr
    if expr.is_Pow and all(value_of(part) is not None for part in expr.args):
        # A held power: SymPy would write it out without looking at its size.
        evaluated = Pow(*expr.args)
        if evaluated != expr:
            return materialize(evaluated)
    parts = map(materialize, expr.args)
    # Given an Integer, a function such as factorial would set out to compute its value.
    held = isinstance(expr, Function) and not expr.is_Piecewise
    return expr.func(*parts, evaluate=False) if held else expr.func(*parts)
