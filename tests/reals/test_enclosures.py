"""Every interval holds the value that mpmath finds at many times the precision."""

import itertools
from unittest import mock

import gmpy2
import pytest
import sympy as sp

from sympy_hbn import TooLargeError, UndecidedError, budget
from sympy_hbn.exact.order import intervals
from sympy_hbn.exact.trampoline import run
from sympy_hbn.reals import decisions
from sympy_hbn.symbolic.constants import read_real

from . import reference

# Next to 0, 1 and pi/2, and then ordinary.
POINTS = [
    sp.Rational(1, 2**70),
    1 - sp.Rational(1, 3**40),
    1 + sp.Rational(1, 2**61),
    sp.Rational(884279719003555, 2**49),
    sp.Rational(-5, 7),
    sp.Rational(1000, 3),
]
FUNCTIONS = [*dict.fromkeys(reference.FUNCTIONS), sp.gamma]


def holds(span, bounds):
    return span[0] <= bounds[1] and bounds[0] <= span[1]


@pytest.fixture(scope="module")
def samples():
    with mock.patch.object(reference, "REFERENCE_BITS", 1800):
        formulas = [f(a, evaluate=False) for f, a in itertools.product(FUNCTIONS, POINTS)]
        return [(a, bounds) for a in formulas if (bounds := reference.value(a))]


def missed(samples, precision):
    """The formulas whose intervals are wrong. Few may be so wide that they could not be."""
    encloser = decisions.Inquiry().at(precision)
    spans = [run(encloser.enclose(read_real(a))) for a, _ in samples]
    narrow = [span for span in spans if encloser.real.accuracy(span) > precision - 150]
    assert len(narrow) > 0.9 * len(samples) > 80
    return [a for (a, bounds), span in zip(samples, spans, strict=True) if not holds(span, bounds)]


@pytest.mark.parametrize("precision", [160, 520])
def test_each_function_is_enclosed(samples, precision):
    assert missed(samples, precision) == []


@pytest.mark.parametrize("precision", [161, 521])
@pytest.mark.parametrize("end", ["down", "up"])
def test_that_fails_if_either_end_is_rounded_inward(samples, precision, end):
    outward = intervals.Intervals.__init__

    def inward(self, bits):
        outward(self, bits)
        if bits >= precision:
            getattr(self, end).round = gmpy2.RoundUp if end == "down" else gmpy2.RoundDown

    caches = intervals.at_precision, intervals._cached_log2
    try:
        with mock.patch.object(intervals.Intervals, "__init__", inward):
            for cache in caches:
                cache.cache_clear()
            assert len(missed(samples, precision)) > 5
    finally:
        for cache in caches:
            cache.cache_clear()


@budget.metered("a test")
def is_signed_rightly(a, bounds):
    """Each series is equal to the number, so its interval too must hold the value."""
    x = read_real(a)
    for encloser in itertools.islice(decisions.Inquiry(), 4):
        for form in (x, encloser.expanded(x)):
            assert holds(run(encloser.enclose(form)), bounds), a
        if run(encloser.sign(x)):
            return True
    return False


def test_near_ties_that_no_allowed_precision_reaches():
    verdicts = []
    for seed in range(28):
        a = reference.near_tie(seed)
        with reference.small_giant(seed) as (x, giant):
            if sp.count_ops(a) < 16 and (bounds := reference.value(a, x)):
                try:
                    verdicts.append(is_signed_rightly(reference.substituted(a, giant), bounds))
                except (TooLargeError, UndecidedError):
                    verdicts.append(False)
    assert sum(verdicts) > 0.8 * len(verdicts) > 8
