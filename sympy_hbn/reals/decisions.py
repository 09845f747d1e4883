"""Sign, floor and float of a real, by one loop of rising precision."""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Iterator

from gmpy2 import mpfr, mpq, mpz

from .. import budget, exact
from ..core.arithmetic import MPZ_0, MPZ_1
from ..errors import Refusal, TooLargeError, UndecidedError
from ..exact import FIRST_PRECISION, Interval, Value, digits, intervals, length, ring, run
from ..limits import current, the_limit, unproved
from . import algebra, coefficients, logarithms
from .algebra import MONOMIAL_1, REAL_0, REAL_2, Real
from .coefficients import is_short
from .enclosures import SCALE_1, Encloser
from .identities import ZeroTest
from .series import Opening, Series

# At each precision in turn, the order of a series and which rationals it expands.
_SERIES = [
    (2, Opening.DENOMINATORS),
    (3, Opening.DENOMINATORS),
    (2, Opening.NONE),
    (3, Opening.POWERS),
    (5, Opening.DENOMINATORS),
    (6, Opening.POWERS),
    (9, Opening.DENOMINATORS),
]
_LEAST_RUNGS = 5  # so many are tried even if the precision cannot rise, or cannot help
_PROOF_SHARES = {1: 8, 4: 2}  # the rungs at which algebra is tried, and on what part of the budget
_SERIES_SHARE = 2  # the series at one precision may take this part of what is left
_CHEAP_BITS = 2048  # what so many bits can show is not worth a series
_GUARD_BITS = 48
_FLOAT_BITS = 80  # few numbers are so near the middle between two floats
_MPFR_BITS = (1 << 30) - 2  # before the point of the largest number that an interval can show


class Inquiry:
    """One question. Iterating over it gives an `Encloser` for each precision in turn.

    Each has four times the spare bits of the last, and more terms in its series. Set `wanted` to
    the bits that are known to be needed, and the next has those besides.
    """

    def __init__(self, wanted: float = 0) -> None:
        self.wanted = wanted
        self.rung = 0
        self.period: float = 0  # the most bits that the argument of a sine has had
        self.spent_series: set[bool] = set()
        self._context = exact.SignContext()

    @property
    def is_hopeless(self) -> bool:
        """Whether a sine has an argument that no precision allowed could reduce."""
        return self.period > current().max_precision

    def at(self, precision: int) -> Encloser:
        """Return an `Encloser` for this precision, which expands no series."""
        return Encloser(precision, self._context)

    def at_first(self) -> Encloser:
        return next(iter(self))

    @functools.cached_property
    def zero_test(self) -> ZeroTest:
        return ZeroTest(self.at(FIRST_PRECISION), self.at)

    def __iter__(self) -> Iterator[Encloser]:
        limit, spare, precision = max(current().max_precision, 8), FIRST_PRECISION, 0
        while self.rung < _LEAST_RUNGS or (precision < limit and not self.is_hopeless):
            if not (self.is_hopeless and self.rung > 2):
                precision = int(min(max(self.wanted + spare, precision), limit))
            encloser = self.at(precision)
            terms, opening = _SERIES[self.rung % len(_SERIES)]
            tiny_bits = max(min(max(precision, _CHEAP_BITS), limit) // 2, 32)
            encloser.expanded = _Expander(self, terms, tiny_bits, opening)
            yield encloser
            self.period = max(self.period, encloser.longest_period)
            self.wanted = max(self.wanted, 0 if self.is_hopeless else self.period)
            self.rung, spare = self.rung + 1, 4 * spare

    def is_zero(self, x: Real) -> bool:
        """Whether algebra proves it, if it is time to try."""
        if self.rung not in _PROOF_SHARES:
            return False
        proof = ZeroTest(self.at(4 * FIRST_PRECISION), self.at).is_zero(x)
        return bool(budget.shortcut(run, proof, share=1 / _PROOF_SHARES[self.rung]))

    def undecided(self, what: str) -> Refusal:
        if self.is_hopeless:
            cause = "it depends on the sine or the fractional part of a number that"
            return _too_long(UndecidedError, f"{what} could not be proved: {cause}", self.period)
        limit = "max_work" if self.spent_series else "max_precision"
        return unproved(limit, f"{what} could not be proved within")


def _too_long(kind: type[Refusal], subject: str, bits: float) -> Refusal:
    if bits >= _MPFR_BITS:
        return kind(f"{subject} is too long for any max_precision")
    cause = f"{subject} takes {bits:.0f} bits, which exceeds {the_limit('max_precision')}"
    return kind(cause, limit="max_precision")


class _Expander:
    """Series on a share of the budget. Once that runs out, no more of the kind are tried."""

    def __init__(self, inquiry: Inquiry, terms: int, tiny_bits: int, opening: Opening) -> None:
        self.inquiry, self.settings = inquiry, (terms, tiny_bits, opening)
        self.kind = opening is Opening.NONE
        self.allowance = budget.left() / _SERIES_SHARE

    @functools.cached_property
    def series(self) -> Series:
        return Series(self.inquiry.zero_test, *self.settings)

    def _run(self, x: Real) -> Real:
        return run(self.series.expanded(x))

    def __call__(self, x: Real) -> Real:
        if self.kind in self.inquiry.spent_series:
            return x
        before = budget.left()
        found: Real | None = budget.shortcut(self._run, x, steps=self.allowance)
        if found is None:
            self.inquiry.spent_series.add(self.kind)
            return x
        self.allowance -= before - budget.left()
        return found


@budget.metered("this sign")
def sign(x: Real) -> int:
    """-1, 0 or 1."""
    if (c := algebra.as_rational(x)) is not None:
        return coefficients.sign(c)
    inquiry = Inquiry()
    for encloser in inquiry:
        if found := run(encloser.sign(x)):
            return found
        if inquiry.is_zero(x):
            return 0
    raise inquiry.undecided("the order of these numbers")


@budget.metered("this estimate")
def enclose(x: Real) -> Interval:
    """Return an interval at the first precision.

    It serves for a choice that is right either way.
    """
    return run(Inquiry().at_first().enclose(x))


def is_within(x: Real, bits: int) -> bool:
    """Whether the number is 0, or seems to lie between ``2**-bits`` and ``2**bits`` in size."""
    return abs(max(map(length, enclose(x)))) <= bits or x is REAL_0


@budget.metered("this logarithm")
def log_of_positive(x: Real) -> Real:
    return run(logarithms.log(x, Inquiry().at_first()))


def _splittings(x: Real, encloser: Encloser) -> Iterator[tuple[Value, Real]]:
    """Ways to write x as an integer plus a real, of which the later take more work."""
    yield MPZ_0, x
    for expand_first in (False, True):
        found = encloser.expanded(x) if expand_first else x
        c = found.terms.get(MONOMIAL_1)
        if c is None or is_short(c):
            yield MPZ_0, found
            continue
        with contextlib.suppress(TooLargeError):
            rest = algebra.of_terms(t for t in found.terms.items() if t[0] != MONOMIAL_1)
            # Its floor may be costly, and is of no use beside another part that is too long.
            if not _is_too_long(run(encloser.enclose(rest))):
                whole = exact.floor(c)
                yield whole, found - algebra.exact(whole)


def _nearest_length(span: Interval) -> float:
    return min(map(length, span)) if intervals.sign(span) else 0


def _is_too_long(span: Interval) -> bool:
    return _nearest_length(span) > current().max_precision


def _is_long_exponential(x: Real, encloser: Encloser) -> bool:
    """Whether it is too long to write out, and is the exponential of an irrational in size."""
    found = run(encloser.estimate(x))
    return found.scale[1] is not REAL_0 and _is_too_long(run(encloser.interval(found)))


def _no_short_form(what: str, bits: float) -> Refusal:
    return _too_long(TooLargeError, f"{what} has no short form, and", bits + _GUARD_BITS + 1)


def _narrowed(x: Real, inquiry: Inquiry, what: str) -> Iterator[tuple[Value, mpz, mpz, bool]]:
    """n, i and j with ``n + i <= floor(x) <= n + j``, and whether x is very near ``n + j``."""
    for encloser in inquiry:
        real, shortest = encloser.real, float("inf")
        if _is_long_exponential(x, encloser) and _is_long_exponential(
            encloser.expanded(x), encloser
        ):
            raise _no_short_form(what, _nearest_length(run(encloser.enclose(x))))
        for whole, rest in _splittings(x, encloser):
            span = run(encloser.enclose(rest))
            shortest = min(shortest, _nearest_length(span))
            if real.width(span) < 2 and length(real.radius(span)) <= real.precision:
                low, high = map(intervals.floor, span)
                yield whole, low, high, real.width(span) < 2.0**-_GUARD_BITS
        if shortest < current().max_precision - _GUARD_BITS:
            inquiry.wanted = max(inquiry.wanted, shortest)
        elif inquiry.rung >= _LEAST_RUNGS - 1 or encloser.expanded(x) is x:
            raise _no_short_form(what, shortest)
    raise inquiry.undecided(what)


@budget.metered("this floor")
def floor(x: Real, what: str = "the integer part", bits: float = 0) -> Value:
    """Return the floor of x. `bits` is how many are expected to cancel, if that is known."""
    if (c := algebra.as_rational(x)) is not None:
        return exact.floor(coefficients.to_value(c))
    for whole, low, high, is_tie in _narrowed(x, Inquiry(bits), what):
        above = ring.add(whole, high)
        if low == high:
            return above
        if is_tie:
            return above if sign(x - algebra.exact(above)) >= 0 else ring.subtract(above, MPZ_1)
    raise AssertionError


@budget.metered("this float")
def binary_float(x: Real, bits: int) -> tuple[mpz, mpz]:
    """m and e for which ``m * 2**e`` is within one part in ``2**bits`` of the number."""
    c = algebra.as_rational(x)
    if c and bits > current().max_precision // 2:  # GMP may do what MPFR is not allowed to
        return digits.binary_float(coefficients.to_value(c), bits + 1)
    inquiry, shift = Inquiry(max(bits - FIRST_PRECISION // 2, 0)), MPZ_0
    for encloser in inquiry:
        real, found = encloser.real, run(encloser.estimate(x))
        if not intervals.sign(found.weight):
            if found.weight == intervals.INTERVAL_0 or inquiry.is_zero(x):
                return MPZ_0, MPZ_0
        elif found.scale is SCALE_1:
            if real.accuracy(found.weight) > bits:
                mantissa, exponent = found.weight[0].as_mantissa_exp()
                return mantissa, exponent + shift
        elif not shift and intervals.sign(run(encloser.log_span(found.scale))):
            if run(encloser.size(found.scale))[1][0][0] > 1:  # of more than 2**512 bits
                raise TooLargeError("no float holds this number: its exponent is a giant")
            # The scale alone gives the exponent nearly, and it may be exact where x is not.
            unit, power = found.scale
            twos = (log_of_positive(algebra.exact(unit)) + power) / log_of_positive(REAL_2)
            whole, low, _, _ = next(_narrowed(twos, Inquiry(), "the exponent of this float"))
            shift = exact.as_integer(ring.add(whole, low))
            x = algebra.scaled(x, coefficients.power(mpq(2), coefficients.of_value(-shift)))
            inquiry.wanted += shift.bit_length() * (not algebra.as_rational(twos))
    raise inquiry.undecided("the digits of this number")


@budget.metered("this float")
def nearest_float(x: Real) -> float:
    """The nearest float, rounded once. Beyond their range it is 0 or infinite."""
    low, high = map(float, enclose(x))
    if low != high:
        mantissa, exponent = binary_float(x, _FLOAT_BITS)
        near = mpq(mantissa) * mpq(2) ** exponent
        low, high = sorted(float(mpfr(near * (1 + mpq(k, 2**_FLOAT_BITS)), 256)) for k in (-2, 2))
    if low == high or math.isinf(low) or math.isinf(high):
        return low if abs(low) <= abs(high) else high
    middle = (mpq(low) + mpq(high)) / 2
    return (float(middle), high, low)[sign(x - algebra.constant(middle))]
