"""With the thresholds shrunk, the rules for giants answer for numbers that gmpy2 can check."""

from collections import Counter
from unittest import mock

import gmpy2
import pytest
import sympy
from gmpy2 import mpz
from hypothesis import example, given, settings
from hypothesis import strategies as st

from sympy_hbn.core import arithmetic as num
from sympy_hbn.exact import thresholds
from sympy_hbn.exact.divisibility import (
    bitwise,
    congruences,
    divisors,
    factorization,
    primality,
    quotients,
    reciprocity,
    valuations,
)
from sympy_hbn.exact.forms import expand
from sympy_hbn.exact.number import Exact
from tests.thresholds import powers_held, shrunk

bases = st.sampled_from([2, 3, 4, 5, 6, 7, 9, 10, 12, 15, 17, 18])
exponents = st.builds(lambda a, b: a * b, st.integers(1, 6), st.sampled_from([4, 5, 9, 16]))
signs = st.sampled_from([1, -1])
multipliers = st.sampled_from([1, 1, 1, 2, 3, 6, 35])
primes = st.sampled_from([2, 2, 3, 5, 7]).map(mpz)
masks = st.integers(-(2**70), 2**70) | st.sampled_from([0, 255, -256, 2**999 - 1])

# A recipe makes its number from a kind, which is Exact or mpz.
powers = st.builds(lambda c, b, e: lambda kind: c * kind(b) ** e, multipliers, bases, exponents)
products = st.builds(lambda x, y: lambda kind: x(kind) * y(kind), powers, powers)
near_powers = st.builds(
    lambda b, e, s: lambda kind: kind(b) ** e + s, bases, exponents, signs | st.integers(-3, 3)
)
binomials = st.builds(
    lambda x, y, e, s: lambda kind: abs(kind(x) ** e + s * kind(y) ** e) or kind(1),
    *(bases, bases | st.just(1), exponents, signs),
)
raised = st.builds(lambda x, e: lambda kind: x(kind) ** e, near_powers, st.sampled_from([27, 50]))
parts = powers | products | near_powers | binomials | raised
naturals = parts | st.builds(lambda x, y: lambda kind: x(kind) + y(kind), parts, parts)
integers = st.builds(lambda x, s: lambda kind: s * x(kind), naturals, signs)


@st.composite
def related(draw):
    """Two numbers that are built on the same bases."""
    x, y = draw(bases), draw(st.sampled_from([1, 1, 1, 2, 5]))

    def one():
        c, e, s, form = draw(multipliers), draw(exponents), draw(signs), draw(st.integers(0, 6))
        shift = draw(st.integers(-2, 2))

        def recipe(kind):
            binomial = abs(kind(x) ** e + s * kind(y) ** e) or kind(1)
            if form == 0:
                return c * kind(x) ** e
            if form == 1:
                return (kind(x) ** e + shift) ** 27
            if form == 2:
                return (kind(x) ** e - 1) // (x - 1)
            if form == 4:
                return (kind(x) ** (e * 20) - 1) // (kind(x) ** e - 1)
            return c * binomial if form == 3 else binomial

        return recipe

    return one(), one()


pairs = related() | st.tuples(integers, naturals)


def value(recipe):
    return Exact(recipe(Exact))._value


written = expand.integer


@pytest.fixture(autouse=True, scope="module")
def _small_thresholds():
    with (
        shrunk(gap=12),
        powers_held(),
        mock.patch.object(thresholds, "EASY_BITS", 4),
        mock.patch.object(thresholds, "FIRST_LIFT_BITS", 2),
    ):
        yield


@settings(max_examples=80)
@given(binomials | naturals, primes)
def test_valuation(a, prime):
    assert written(valuations.valuation(value(a), prime)) == gmpy2.remove(a(mpz), prime)[1]


@settings(max_examples=30)
@given(pairs, bases)
def test_multiplicity(pair, base):
    a, b = pair
    for ours, theirs in ((mpz(base), base), (value(b), b(mpz))):
        if theirs > 1:
            assert written(divisors.multiplicity(ours, value(a))) == gmpy2.remove(a(mpz), theirs)[1]


def test_each_rule_keeps_the_remainder_and_is_reached():
    reached = Counter()

    def counted(name):
        rule = getattr(congruences._Rules, name)

        def counting(rules, term):
            found = rule(rules, term)
            reached[name] += found is not None
            return found

        return counting

    @settings(max_examples=60)
    @given(pairs)
    @example((lambda kind: kind(3) ** 2051 + 1, lambda kind: kind(2) ** 12))
    @example((lambda kind: kind(7) ** 1003 * 5, lambda kind: 3 * kind(10) ** 4))
    @example((lambda kind: (kind(5) ** 20 + 3) ** 27, lambda kind: 7 * kind(5) ** 60))
    def check(pair):
        a, b = pair
        lower = congruences.lowered(value(a), value(b), quotients.remainder)
        assert (written(lower) - a(mpz)) % b(mpz) == 0

    names = "_by_unit_power", "_by_cancelling", "_by_base", "_by_euler"
    with mock.patch.multiple(congruences._Rules, **{name: counted(name) for name in names}):
        check()
    assert all(reached[name] for name in names), reached


def test_theorems_on_gcds_hold_and_are_reached():
    proved = []

    @settings(max_examples=200)
    @given(related())
    def check(pair):
        a, b = pair
        if (found := divisors._by_theorem(value(a), value(b))) is not None:
            proved.append(found)
            assert written(found) == gmpy2.gcd(a(mpz), b(mpz))

    check()
    assert len(proved) > 20


@given(pairs)
def test_gcd_and_lcm(pair):
    a, b = pair
    assert written(divisors.gcd(value(a), value(b))) == gmpy2.gcd(a(mpz), b(mpz))
    assert written(divisors.lcm(value(a), value(b))) == gmpy2.lcm(a(mpz), b(mpz))


@settings(max_examples=25)
@given(related(), signs)
def test_inverse_and_kronecker_symbol(pair, sign):
    (a, b), (x, y) = map(value, pair), (recipe(mpz) for recipe in pair)
    found = reciprocity.inverse(a, b)
    assert found is None if gmpy2.gcd(x, y) > 1 else written(found) == pow(x, -1, y)
    signed = value(lambda kind: sign * pair[1](kind))
    assert reciprocity.kronecker(a, signed) == gmpy2.kronecker(x, sign * y)


@given(products, st.integers(0, 2))
def test_arithmetic_functions(a, degree):
    ours, theirs = value(a), int(a(mpz))
    found = factorization.prime_factors(ours)
    assert {prime: written(count) for prime, count in found.items()} == sympy.factorint(theirs)
    assert written(factorization.totient(ours)) == int(sympy.totient(theirs))
    assert written(factorization.carmichael(ours)) == int(sympy.reduced_totient(theirs))
    sigma = factorization.divisor_sigma(ours, mpz(degree))
    assert written(sigma) == int(sympy.divisor_sigma(theirs, degree))


@given(
    integers, st.integers(-(2**70), 2**70) | st.sampled_from([0, 255, -256, 2**999 - 1]), exponents
)
def test_masks_and_shifts(a, mask, count):
    ours, theirs, mask = value(a), a(mpz), mpz(mask)
    operations = bitwise.bit_and, bitwise.bit_or, bitwise.bit_xor
    found = [written(operation(ours, num.canonical(mask))) for operation in operations]
    assert found == [theirs & mask, theirs | mask, theirs ^ mask]
    assert written(bitwise.shift_left(ours, mpz(count))) == theirs << count
    assert written(bitwise.shift_right(ours, mpz(count))) == theirs >> count


def test_a_number_called_composite_is_composite():
    """Among these are primes, and composites that only algebra shows."""
    verdicts = Counter()
    cases = [(2, e, -1) for e in (607, 613, 1279, 601 * 7)] + [(2, 1024, 1), (2, 1096, 1)]
    cases += [(base, 128, 1) for base in range(100, 200, 2)] + [(6, 401, -1), (10, 999, 7)]
    for base, exponent, shift in cases:
        number = mpz(base) ** exponent + shift
        called = primality.is_evidently_composite((Exact(base) ** exponent + shift)._value)
        has_small_factor = gmpy2.gcd(number, gmpy2.primorial(600)) > 1
        assert not (called and gmpy2.is_prime(number))
        verdicts["prime" if gmpy2.is_prime(number) else (called, has_small_factor)] += 1
    assert verdicts["prime"] >= 3 and verdicts[True, False] and not verdicts[False, True]
