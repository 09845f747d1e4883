"""`round` of a real number with a giant in it. The digits are proved, and the type is SymPy's."""

from __future__ import annotations

import operator
from typing import Any

from gmpy2 import mpz
from sympy import Expr, Float

from .. import exact
from ..errors import UndecidedError
from ..exact import Value, digits, number, ring
from ..reals import algebra, coefficients, decisions
from ..reals.algebra import REAL_HALF, Real
from . import fallback
from .constants import read_real
from .evaluation import operation
from .giant import required, to_sympy, value_of, written_out

_TEN = mpz(10)
_FLOAT_DIGITS = 15


def nearest_integer(x: Real) -> Value:
    """Round to the nearest integer, and a tie to the even side, as in Python and SymPy."""
    if (c := algebra.as_rational(x)) is not None:
        return round(number.wrap(coefficients.to_value(c)))._value
    raised = x + REAL_HALF
    whole = decisions.floor(raised)
    is_odd = exact.residue(whole, mpz(2))
    is_tie = is_odd and not decisions.sign(raised - algebra.exact(whole))
    return ring.subtract(whole, mpz(1)) if is_tie else whole


@operation("this rounding")
def rounded(a: Expr, places: Any = None) -> Expr:
    """Return the real number rounded to so many decimal places, or else to an integer."""
    if (x := read_real(a)) is None:
        raise UndecidedError("no bounds are known on a part of this number, so it is not rounded")
    count = operator.index(places or 0)
    scale = exact.power(_TEN, mpz(count))
    scaled = x * algebra.exact(scale)
    whole = nearest_integer(scaled)
    value = to_sympy(whole) / to_sympy(scale)
    if places is None or a.is_integer:
        return value
    if fallback.can_write_out((a, value)):
        return _as_sympy_rounds(value, whole, scaled)
    if count > 0 and value.is_Rational and value_of(a) is None:
        return Float(value, int(exact.as_integer(digits.count(whole, _TEN))))
    return value


def _as_sympy_rounds(value: Expr, whole: Value, scaled: Real) -> Float:
    """SymPy gives a `Float` with as many digits as the number had, down to the last place kept."""
    length = int(exact.as_integer(digits.count(whole, _TEN)))
    least = algebra.exact(exact.power(_TEN, mpz(length - 1)))
    if decisions.sign(scaled - least) < 0 < decisions.sign(scaled + least):
        length -= 1  # the rounding has carried into one more digit
    written = written_out(required(value, "a rounded number"))
    return Float(written, max(length, _FLOAT_DIGITS if written.is_Integer else 1))
