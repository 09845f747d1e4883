"""The sequences at full size. Digits and remainders are from PARI/GP."""

import itertools
import pickle

import gmpy2
import pytest
import sympy as sp
from gmpy2 import mpz
from sympy import Mod, Rational, S, latex, multiplicity

from sympy_hbn import (
    HBN,
    Giant,
    TooLargeError,
    arrow,
    compare,
    digit_count,
    dumps,
    last_digits,
    leading_digits,
    loads,
    magnitude,
    materialize,
    parse,
    power,
    promote_powers,
    sequences,
    tower,
)
from sympy_hbn.exact import order, thresholds
from sympy_hbn.exact.held import factorial as held
from sympy_hbn.exact.trampoline import run
from sympy_hbn.sequences import binomial, factorial, factorial2, fibonacci, lucas

G, T, N = tower(6), power(3, 3**50), S(10**12)
F = factorial(N)
INDICES = pytest.mark.parametrize(
    "n", [N, G, T, F, tower(20001, 3)], ids=["N", "G", "T", "F", "tall"]
)


@pytest.mark.parametrize("name", sorted({*sequences.__all__} - {"linrec"}))
def test_small_arguments_give_what_sympy_gives(name):
    ours, theirs = getattr(sequences, name), getattr(sp, name)
    values = [*range(-9, 12), 100, Rational(1, 2), sp.Symbol("n")]
    for n in values:
        for more in [[k] for k in values] if name == "binomial" else [[]]:
            try:
                expected = theirs(n, *more)
            except ValueError:
                with pytest.raises(ValueError):
                    ours(n, *more)
            else:
                assert ours(n, *more) == expected


def test_bad_arguments_name_the_cause():
    with pytest.raises(TypeError, match="parse"):
        factorial("5")
    with pytest.raises(TooLargeError, match="max_work"):
        binomial(Rational(1, 2), 10**12)


@pytest.mark.parametrize(
    ("value", "facts"),
    [
        (F, (11565705518104, "140366116037375", 249999999997, "16576")),
        (
            factorial(factorial(20)),
            (43675043585825292775, "513805976125208", 608225502044159990, "79776"),
        ),
    ],
)
def test_digits_at_both_ends(value, facts):
    zeros = multiplicity(10, value)
    last = last_digits(value / power(10, zeros), 5)
    assert (digit_count(value), leading_digits(value, 15), zeros, last) == facts


def test_sizes():
    assert leading_digits(factorial(10**100), 15) == "162940433245933"
    assert leading_digits(sp.factorial(tower(5)), 15) == "717951044306922"
    assert digit_count(factorial2(N)) == 5782852759055
    assert digit_count(binomial(2 * 10**15, 10**15)) == 602059991327955
    assert digit_count(fibonacci(10**18)) == 208987640249978734
    assert leading_digits(fibonacci(10**18), 15) == "262897881867922"
    assert magnitude(factorial(tower(20001, 3))).levels == magnitude(tower(20002, 3)).levels


def test_remainders():
    assert (Mod(sp.factorial(G), 10**9 + 7), factorial(10**9 + 6) % (10**9 + 7)) == (0, 10**9 + 6)
    assert Mod(power(3, F), 1000003) == 1
    assert F % power(2, N - 12) == power(2, N - 13)
    assert binomial(10**18, 10**9) % 3**12 == 208980
    assert (binomial(2 * G, G) % 4, binomial(G - 1, G / 2) % 2, binomial(2 * T, T) % 27) == (
        2,
        1,
        20,
    )
    assert fibonacci(2**200) % 10**30 == 709065648793494288971147637307
    assert (sp.fibonacci(G) % 10**10, sp.lucas(tower(7)) % 10**10) == (7888301627, 5618705407)
    assert fibonacci(fibonacci(10**18)) % 10**10 == 7050781250


@pytest.mark.parametrize(
    "rising",
    [
        lambda: [factorial(2**100), power(2, factorial(100))],
        lambda: [power(10, 10**100), factorial(10**100), power(10, power(10, 10**100))],
        lambda: [tower(4, 9), factorial(factorial(9**9))],
        lambda: [
            power(36787944117144232168, 10**20),
            factorial(10**20),
            power(36787944117144232169, 10**20),
        ],
        lambda: [
            fibonacci(G),
            lucas(G),
            2**G,
            binomial(2 * G, G),
            4**G,
            factorial2(G + 1),
            factorial(G),
            G**G,
        ],
        lambda: [binomial(G - 1, 1000), binomial(G, 1000), 2 * G**1000 / factorial(1000)],
        lambda: [fibonacci(arrow(3, 3, 3)), factorial(arrow(3, 3, 3)), tower(3**27 + 2, 3)],
    ],
)
def test_order(rising):
    assert {compare(a, b) for a, b in itertools.pairwise(rising())} == {-1}


@INDICES
def test_neighbours_cancel(n):
    assert str(factorial(n + 2) / factorial(n)) == str((n + 1) * (n + 2))
    assert str(fibonacci(n + 2) - fibonacci(n + 1)) == str(fibonacci(n))
    assert str(fibonacci(n + 1) + fibonacci(n - 1)) == str(lucas(n))
    assert str(factorial(2 * n) / factorial(n) ** 2) == str(binomial(2 * n, n))
    assert factorial2(2 * n + 3) / factorial2(2 * n + 1) == 2 * n + 3


@INDICES
def test_equal_values_are_equal_and_hash_alike(n):
    pairs = [
        (factorial(n) * (n + 1), factorial(n + 1)),
        (factorial2(2 * n + 1) * factorial2(2 * n), factorial(2 * n + 1)),
        (binomial(3 * n, n) + binomial(3 * n, n + 1), binomial(3 * n + 1, n + 1)),
        (fibonacci(2 * n), fibonacci(n) * lucas(n)),
        (fibonacci(n + 1) * fibonacci(n - 1), fibonacci(n) ** 2 + (-1) ** n),
        (lucas(n) ** 2, 5 * fibonacci(n) ** 2 + 4 * (-1) ** n),
        (fibonacci(3 * n), 5 * fibonacci(n) ** 3 + 3 * (-1) ** n * fibonacci(n)),
        (factorial(n + 1) ** G, (n + 1) ** G * factorial(n) ** G),
    ]
    for a, b in pairs:
        assert a == b and hash(a) == hash(b) and a + 1 != b and compare(a + 1, b) == 1


def test_what_can_be_written_out_still_is():
    value, written = factorial(10**5), gmpy2.fac(10**5)
    assert isinstance(value, Giant) and str(value) == "factorial(100000)"
    assert HBN(value) == written and materialize(value) == int(written)
    assert hash(value) == hash(written) and value | 1 == HBN(written + 1)
    assert factorial(2000) / factorial(1000) == sp.factorial(2000) / sp.factorial(1000)


@pytest.mark.parametrize(
    ("value", "tex"),
    [
        (F + 1, "1000000000000! + 1"),
        (factorial2(G + 1), r"\left(2^{2^{65536}} + 1\right)!!"),
        (power(3, binomial(2 * G, G)), r"3^{{\binom{2^{2^{65536} + 1}}{2^{2^{65536}}}}}"),
        (lucas(N) / fibonacci(F), r"\frac{L_{1000000000000}}{F_{1000000000000!}}"),
    ],
)
def test_text_and_storage(value, tex):
    assert latex(value) == tex
    assert parse(str(value)) == loads(dumps(value)) == pickle.loads(pickle.dumps(value)) == value


def test_promotion_holds_only_what_is_huge():
    with promote_powers():
        assert sp.factorial(N) == F and sp.fibonacci(N) == fibonacci(N)
        assert sp.binomial(2 * N, N) == binomial(2 * N, N) and sp.factorial(5000).is_Integer
    assert sp.gamma(G + 1) == factorial(G)


def test_the_remainder_of_stirlings_series_is_not_dropped():
    """``(n + 1)!/n!`` is ``n + 1`` exactly, so an enclosure finer than ``1/n**2`` must hold it."""
    n = mpz(2) ** 1100
    terms = [next(iter(held.factorial(k).numer.items())) for k in (n + 1, n)]
    low, high = run(order.SignContext().at(6000).log_ratio(*terms))
    assert low < gmpy2.context(precision=8000).log2(n + 1) < high


def test_a_factorial_divides_only_what_it_must():
    assert sp.gcd(F, power(7, 10**11)) == power(7, 10**11)
    assert sp.gcd(F, power(7, 10**12)) == power(7, multiplicity(7, F))


def test_only_evident_factors_deny_primality():
    assert fibonacci(G).is_prime is False and lucas(3 * G).is_prime is False
    assert lucas(G).is_prime is None  # L(2**k) has no factor by algebra


def test_a_stand_in_for_a_hash_proves_nothing():
    """The factorial on the left has its true residue, and that on the right has none."""
    n = thresholds.HASHED_FACTORS
    assert factorial(n) * (n + 1) == factorial(n + 1)


def test_a_remainder_by_a_factorial_keeps_the_primes_that_the_number_lacks():
    assert HBN(factorial(2047) ** 4 % factorial(2998)) == gmpy2.fac(2047) ** 4 % gmpy2.fac(2998)
    assert F * G % factorial(N + 39) != 0  # N + 39 is prime
    found = power(-3, 62999) * factorial2(7997) % factorial2(3996)
    assert HBN(found) == (-3) ** 62999 * gmpy2.double_fac(7997) % gmpy2.double_fac(3996)
