"""Random formulas with near ties, and their values by mpmath at a far higher precision."""

import random
from contextlib import contextmanager
from unittest import mock

import mpmath
import sympy as sp
from gmpy2 import mpq

from sympy_hbn import limits, power
from sympy_hbn.core import formatting
from sympy_hbn.reals import coefficients, enclosures
from sympy_hbn.symbolic import constants
from tests.thresholds import powers_held

X = sp.Symbol("X")  # stands for a large integer
REFERENCE_BITS = 6000

_NAMES = """exp exp log log sqrt sqrt sin cos tan cot sec atan acot asin acos
    sinh cosh tanh asinh acosh atanh Abs"""
FUNCTIONS = [getattr(sp, name) for name in _NAMES.split()]
_HALF = sp.S.Half
_SIMPLE = [*map(sp.S, (1, 1, 2, 3, -1, -2)), _HALF, _HALF / 3, sp.pi, sp.pi / 2, sp.E, sp.sqrt(2)]
_TINY = [1 / X, -1 / X, 1 / (X + 1), 3 / X**2, sp.pi / X, 1 / sp.sqrt(X)]
_LARGE = [X, X + 1, X**2 + X, X / 3, X + sp.sqrt(2), sp.log(X)]


def formula(rng, depth):
    if not depth:
        near = rng.choice(_SIMPLE) + rng.choice(_TINY)
        return rng.choice([near, near, *map(rng.choice, (_SIMPLE, _TINY, _LARGE))])
    a, kind = formula(rng, depth - 1), rng.random()
    if kind < 0.55:
        return rng.choice(FUNCTIONS)(a, evaluate=False)
    b = formula(rng, rng.randrange(depth))
    if kind < 0.65:
        return sp.Pow(a, rng.choice([b, sp.S(-3), sp.S(5), sp.Rational(2, 3)]), evaluate=False)
    return rng.choice([a + b, a - b, a * b, a / b])


def near_tie(seed):
    """A formula, or more often its difference from one that is all but equal to it."""
    rng = random.Random(seed)
    a = formula(rng, rng.randint(1, 3))
    with sp.evaluate(False):
        other = a.xreplace({X: rng.choice([X + 1, 2 * X, X**2, X - 1 / X])})
    return rng.choice([a, *[sp.Add(a, sp.Mul(-1, other, evaluate=False), evaluate=False)] * 3])


def _value(a, x):
    if a is X:
        return x
    if a.is_Rational or a.is_NumberSymbol:
        return mpmath.mpf(a.p) / a.q if a.is_Rational else +getattr(mpmath, str(a).lower())
    if not a.args:
        raise ValueError
    parts = [_value(part, x) for part in a.args]
    name = {"Add": "fsum", "Mul": "fprod", "Pow": "power", "Abs": "fabs"}.get(a.func.__name__)
    if a.func in (sp.Pow, sp.exp, sp.sinh, sp.cosh, sp.tanh, sp.gamma) and abs(parts[-1]) > 1e6:
        raise ValueError  # too slow, and out of MPFR's range
    function = getattr(mpmath, name or a.func.__name__)
    found = function(parts) if name in ("fsum", "fprod") else function(*parts)
    if not (isinstance(found, mpmath.mpf) and mpmath.isfinite(found)):
        raise ValueError
    return found


def value(a, x=0):
    """Exact bounds on a real formula; None unless two precisions agree on a third of the bits."""
    try:
        with mpmath.workprec(REFERENCE_BITS):
            rough = _value(a, mpmath.mpf(x))
        with mpmath.workprec(REFERENCE_BITS + 1000):
            fine = _value(a, mpmath.mpf(x))
            slack = abs(fine) / 2 ** (REFERENCE_BITS // 3)
            if not fine or abs(fine - rough) > slack or abs(mpmath.mag(fine)) > 1 << 20:
                return None
            ends = fine - slack, fine + slack
            return tuple(mpq(*mpmath.libmp.to_rational(end._mpf_)) for end in ends)
    except (ValueError, ZeroDivisionError, AttributeError):
        return None


def substituted(a, x):
    """With nothing left for SymPy to simplify."""
    if not a.args:
        return x if a is X else a
    return a.func(*(substituted(part, x) for part in a.args), evaluate=False)


@contextmanager
def small_giant(seed):
    """An integer of 500 bits, and itself as a giant that is too long for any precision allowed."""
    base, count, offset = [(3, 320, 0), (10, 150, 1), (7, 180, 0)][seed % 3]
    with (
        powers_held(64, 256),
        mock.patch.object(formatting, "PLAIN_BITS", 64),
        mock.patch.object(coefficients, "_SHORT_BITS", 128),
        mock.patch.object(enclosures, "_MODERATE", 100),
        limits(max_precision=400),
    ):
        try:
            yield base**count + offset, power(base, sp.Integer(count)) + offset
        finally:
            constants._remembered.cache_clear()
