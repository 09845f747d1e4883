"""Bounds on a function that only SymPy can evaluate, such as ``elliptic_k(1/3)``.

SymPy rounds an argument and then claims every digit of the result, which is wrong near a root or a
pole. So we enclose each argument, ask for the function at the corners of that box, where nothing is
rounded, and take the range of the answers. Each answer is still SymPy's word, not a proof of ours.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from gmpy2 import mpfr, mpq
from mpmath import libmp
from mpmath.libmp import NoConvergence
from sympy import Basic, Expr, Float, Function, I, Tuple
from sympy.core.evalf import PrecisionExhausted, pure_complex

from .. import budget
from ..errors import UndecidedError
from ..exact import EVERYTHING, Elementary, Interval, intervals, run
from ..reals import decisions, special
from ..reals.algebra import REAL_0
from ..reals.complexes import Complex
from ..reals.functions import NotReal
from .guard import guarded

_PRECISIONS = 96, 512, 4096  # at which its kind is probed. SymPy is asked for no more
_ARGUMENT_BITS = 64
_MAX_ENDS = 6  # inexact parts of arguments, each of which doubles the corners
_SPARE_DIGITS = 20


def inexact_arguments(a: Basic) -> Iterator[Expr]:
    """The arguments of a function that a float would round, also those inside its lists."""
    for part in a.args if isinstance(a, (Function, Tuple)) else ():
        if isinstance(part, Tuple):
            yield from inexact_arguments(part)
        elif not (part.is_Integer and abs(part).p.bit_length() <= _ARGUMENT_BITS):
            yield part


def _with_arguments(a: Basic, values: dict[Basic, Expr]) -> Basic:
    if not isinstance(a, (Function, Tuple)):
        return a
    parts = [
        _with_arguments(p, values) if isinstance(p, Tuple) else values.get(p, p) for p in a.args
    ]
    return a.func(*parts, **({"evaluate": False} if isinstance(a, Function) else {}))


def read(a: Expr, arguments: list[Complex]) -> Complex:
    """Return the value of the constant, given those of its `inexact_arguments`."""
    reals = [x for z in arguments for x in z]
    inexact = [x for x in reals if x is not REAL_0]
    if len(inexact) > _MAX_ENDS or not all(decisions.is_within(x, _ARGUMENT_BITS) for x in inexact):
        raise UndecidedError(f"no bounds are known on {type(a).__name__} of such an argument")
    for precision in _PRECISIONS:
        encloser = decisions.Inquiry().at(precision)
        values = _at_corners(a, precision, *(run(encloser.enclose(x)) for x in reals))
        if not any(values):
            raise NotReal
        # Next to a pole or a branch point, the corners differ in which parts they have.
        kinds = {value and tuple(map(bool, value)) for value in values}
        if len(kinds) == 1 and any(kind := kinds.pop() or ()):
            parts = (
                special.atom(_ComplexPart(a, i), *reals) if kind[i] else REAL_0 for i in (0, 1)
            )
            return Complex(*parts)
    raise UndecidedError(f"no bounds are known on {type(a).__name__} so near a singular point")


@functools.lru_cache(maxsize=64)
def _at_corners(a: Expr, bits: int, *spans: Interval) -> list[tuple[mpq, mpq] | None]:
    found = []
    for corner in itertools.product(*map(set, spans)):
        budget.spend(200 * Elementary(bits).steps)
        floats = [_exactly(end, 2 * bits) for end in corner]
        points = [x + I * y if y else x for x, y in zip(floats[::2], floats[1::2], strict=True)]
        call = _with_arguments(a, dict(zip(inexact_arguments(a), points, strict=True)))
        found.append(_value(call, bits))
    return found


def _exactly(x: mpfr, bits: int) -> Float:
    return Float._new(libmp.from_man_exp(*map(int, x.as_mantissa_exp())), bits, zero=False)


def _value(call: Any, bits: int) -> tuple[mpq, mpq] | None:
    """Return the real and imaginary parts of SymPy's float, if that is finite and moderate."""
    try:
        found = guarded(lambda: call.evalf(libmp.prec_to_dps(bits) + _SPARE_DIGITS, strict=True))
    except (PrecisionExhausted, NoConvergence, ValueError, TypeError, ZeroDivisionError):
        return None
    parts = pure_complex(found, or_real=True)
    if not parts or not all(p.is_zero or (p.is_Float and abs(p._mpf_[2]) < 1 << 20) for p in parts):
        return None
    real, imaginary = (mpq(*libmp.to_rational(Float(p)._mpf_)) for p in parts)
    return real, imaginary


@dataclass(frozen=True)
class _ComplexPart:
    """The real or the imaginary part of a constant, as a function that `special.atom` takes."""

    constant: Expr
    position: int

    def __call__(self, real: Elementary, *spans: Interval) -> Interval:
        bits = min(real.precision, _PRECISIONS[-1])
        if not all(map(intervals.is_finite, spans)):
            return EVERYTHING
        rough = intervals.at_precision(bits)
        values = _at_corners(
            self.constant, bits, *(rough.add(x, intervals.INTERVAL_0) for x in spans)
        )
        if len(known := [value for value in values if value]) < len(values):
            return EVERYTHING
        parts = [value[self.position] for value in known]
        # mpmath's error is relative to the whole value. Inside the box the function may turn, so
        # the range is widened by its own width too.
        error = max(abs(x) + abs(y) for x, y in known) / 2**bits + max(parts) - min(parts)
        return real.rational(min(parts) - error)[0], real.rational(max(parts) + error)[1]
