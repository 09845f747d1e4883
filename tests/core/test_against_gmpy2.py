"""Every operation against gmpy2, at the real thresholds and at shrunk ones."""

import itertools
import operator
import pickle
from contextlib import nullcontext

import gmpy2
import pytest
from gmpy2 import mpz
from hypothesis import given
from hypothesis import strategies as st

from sympy_hbn import paper
from sympy_hbn.core import arithmetic, chunks, divisors
from sympy_hbn.core.hbn import HBN, wrap
from sympy_hbn.strategies import run_heavy
from tests.core.thresholds import shrunk

SETTINGS = {
    "real": (nullcontext, run_heavy(8, 5000)),
    "long": (nullcontext, run_heavy(6, 70_000)),
    "shrunk": (shrunk, run_heavy(12, 40)),
    "tiny gap": (lambda: shrunk(gap=2, span_bits=5), run_heavy(14, 12)),
}
everywhere = pytest.mark.parametrize("setting", SETTINGS)


def draw(data, setting, count):
    return [mpz(int(data.draw(SETTINGS[setting][1]))) for _ in range(count)]


def sparse(value):
    return wrap(arithmetic.canonical(value))


def assert_is(result, expected):
    """The value is right, and so is its form: the one that cutting it afresh gives."""
    assert int(result) == expected
    if isinstance(result._value, tuple):
        assert result._value == arithmetic.canonical(mpz(expected))
        assert all(c[2] % 2 and -chunks.HALF <= c[1] < chunks.HALF for c in result._value)


@everywhere
@given(data=st.data())
def test_binary_operators(setting, data):
    a, b = draw(data, setting, 2)
    with SETTINGS[setting][0]():
        for x, y in ((sparse(a), sparse(b)), (HBN(a), sparse(b))):
            for name in ("add", "sub", "mul", "and_", "or_", "xor"):
                assert_is(getattr(operator, name)(x, y), getattr(operator, name)(a, b))
            for name in ("eq", "ne", "lt", "le", "gt", "ge"):
                assert getattr(operator, name)(x, y) is getattr(operator, name)(a, b)
                assert getattr(operator, name)(x, sparse(a)) is getattr(operator, name)(a, a)


@everywhere
@given(data=st.data())
def test_division_and_divisors(setting, data):
    a, b, c = draw(data, setting, 3)
    with SETTINGS[setting][0]():
        for x, y in ((a, b), (a * b, b), (a * b + c, b), (a * c, b * c)):
            if y:
                assert_is(sparse(x) // sparse(y), x // y)
                assert_is(sparse(x) % sparse(y), x % y)
            assert_is(sparse(x).gcd(sparse(y)), gmpy2.gcd(x, y))
            if x and y:
                top, bottom = map(wrap, divisors.cancel(sparse(x)._value, sparse(y)._value))
                assert int(top) * y == int(bottom) * x
        assert_is(sparse(a).lcm(sparse(b)), gmpy2.lcm(a, b))
        for x in (abs(a), a * a, abs(a * a + b), abs(a * a - 1)):
            assert_is(sparse(x).isqrt(), gmpy2.isqrt(x))


@everywhere
@given(data=st.data(), count=st.integers(0, 130) | st.integers(0, 9000), degree=st.integers(0, 7))
def test_shifts_powers_and_bits(setting, data, count, degree):
    (a,) = draw(data, setting, 1)
    with SETTINGS[setting][0]():
        x = sparse(a)
        assert_is(x << count, a << count)
        assert_is(x >> count, a >> count)
        assert_is(x**degree, a**degree)
        assert_is(~x, ~a)
        assert_is(abs(x), abs(a))
        assert_is(x.bit_length(), a.bit_length())
        assert_is(x.bit_count(), abs(a).bit_count())
        assert_is(pickle.loads(pickle.dumps(x)), a)
        assert hash(x) == hash(int(a))
        assert round(x, -degree) == round(int(a), -degree)
        if a:
            assert_is(x.trailing_zeros(), a.bit_scan1())


@everywhere
@given(data=st.data(), odd=st.integers(-20, 20) | st.integers(), twos=st.integers(0, 70))
def test_steps_with_a_short_operand(setting, data, odd, twos):
    a, b = draw(data, setting, 1)[0], (2 * odd + 1) << twos
    with SETTINGS[setting][0]():
        for short in (b, b >> twos, 1 << twos):
            x = sparse(a)
            for name in ("add", "sub", "mul", "and_"):
                assert_is(getattr(operator, name)(x, short), getattr(operator, name)(a, short))
            assert (x < short, short < x) == (a < short, short < a)
            quotient, rest = divmod(x * short + odd, short)
            assert_is(quotient, a + odd // short)
            assert_is(rest, odd % short)
            assert x % short == a % short == (x + short) % short  # the second time from memory


@pytest.mark.parametrize("setting", ["real", "shrunk", "tiny gap"])
@given(data=st.data())
def test_the_positions_of_one_bits(setting, data):
    a = abs(draw(data, setting, 1)[0])
    positions = [index for index, digit in enumerate(reversed(a.digits(2))) if digit == "1"]
    with SETTINGS[setting][0]():
        assert list(map(int, itertools.islice(sparse(a).bits(), 3000))) == positions[:3000]
        if len(positions) < 3000:
            assert_is(HBN.from_bits(positions[::-1] + positions[:3]), a)


@everywhere
@given(data=st.data(), modulus=st.integers(-(10**12), 10**12).filter(bool))
def test_residues(setting, data, modulus):
    a, b = draw(data, setting, 2)
    with SETTINGS[setting][0]():
        assert_is(sparse(a) % modulus, a % modulus)
        assert_is(pow(sparse(a), sparse(abs(b)), modulus), pow(a, abs(b), modulus))
        if b:
            assert_is(pow(sparse(a), 3, sparse(b)), pow(a, 3, b))


@pytest.mark.parametrize("setting", ["real", "shrunk", "tiny gap"])
@given(data=st.data())
def test_the_tree_is_the_papers(setting, data):
    a = abs(draw(data, setting, 1)[0])
    term = paper.t(int(a))
    with SETTINGS[setting][0]():
        assert sparse(a).to_term() == str(term)
        assert_is(HBN.from_term(str(term)), a)
        assert sparse(a).tsize() == paper.n(paper.tsize(term))
        assert sparse(a).bitsize() == paper.n(paper.bitsize(term))
