"""The logarithms of held factors that have a formula, for a tie with another real.

`Estimator.logarithm` orders every kind of held factor. But its constants are intervals, which
cannot cancel the ``n`` in ``factorial(n) * exp(n)``. A kind that is not here lacks only that.
"""

# What `yield` gives back has no type.
# mypy: disable-error-code="no-any-return"

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from gmpy2 import mpq

from ..exact import Base, HeldFactor, Steps
from . import algebra
from .algebra import PI, REAL_1, REAL_2, REAL_HALF, Real
from .enclosures import Encloser
from .logarithms import binet, log, stirling


def _factorial(encloser: Encloser, n: Real) -> Steps[Real]:
    return (yield log(n, encloser)) + (yield stirling(n, encloser)) + (yield binet(n, encloser))


def _factorial2(encloser: Encloser, n: Real) -> Steps[Real]:
    """``2**(n/2) * gamma(n/2 + 1)``, times ``sqrt(2/pi)`` if n is odd."""
    odd = algebra.scaled(REAL_1 - algebra.cos(PI * n), mpq(1, 4)) * (
        yield log(REAL_2 / PI, encloser)
    )
    half = n * REAL_HALF
    return half * (yield log(REAL_2, encloser)) + (yield _factorial(encloser, half)) + odd


def _binomial(encloser: Encloser, n: Real, k: Real) -> Steps[Real]:
    below = (yield _factorial(encloser, k)) + (yield _factorial(encloser, n - k))
    return (yield _factorial(encloser, n)) - below


def _lucas(encloser: Encloser, n: Real, sign: Real = REAL_1) -> Steps[Real]:
    """``phi**n + sign * (-1/phi)**n``."""
    root = algebra.exp((yield log(algebra.fraction(5), encloser)) * REAL_HALF)
    lead = n * (yield log((REAL_1 + root) * REAL_HALF, encloser))
    rest = sign * algebra.cos(PI * n) * algebra.exp(-(lead + lead))
    return lead + (yield log(REAL_1 + rest, encloser))


def _fibonacci(encloser: Encloser, n: Real) -> Steps[Real]:
    root = (yield log(algebra.fraction(5), encloser)) * REAL_HALF
    return (yield _lucas(encloser, n, -REAL_1)) - root


_FORMULAS: dict[str, Callable[..., Steps[Real]]] = {
    "factorial": _factorial,
    "factorial2": _factorial2,
    "binomial": _binomial,
    "fibonacci": _fibonacci,
    "lucas": _lucas,
}


def is_known(base: Base) -> bool:
    return isinstance(base, HeldFactor) and base.name in _FORMULAS


def logarithm(factor: Any, encloser: Encloser) -> Steps[Real]:
    return _FORMULAS[factor.name](encloser, *map(algebra.exact, factor.arguments))
