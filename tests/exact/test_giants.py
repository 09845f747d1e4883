"""Values that cannot be written out: known answers, laws, and honest refusals."""

import gc
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Mod, Rational, S, log

from sympy_hbn import (
    HBN,
    TooLargeError,
    UndecidedError,
    ackermann,
    arrow,
    compare,
    digit_count,
    last_digits,
    leading_digits,
    limits,
    magnitude,
    materialize,
    power,
    tower,
)
from sympy_hbn.exact import forms
from sympy_hbn.exact.arithmetic import residues
from sympy_hbn.exact.number import Exact
from tests.computations import iterate, kropitz

G, T = tower(6), tower(10)


def graham(seed=4, layers=64):
    return iterate(lambda arrows: arrow(3, arrows, 3), seed, layers)


def test_equal_things_cancel_across_bases():
    p, q = 2**89 - 1, 2**107 - 1
    assert power(2, 2**100) == power(4, 2**99)
    assert (3 ** (G + 1) / 3**G, 9**G - 3 ** (2 * G), 10**G - 2**G * 5**G) == (3, 0, 0)
    assert power(3, 10**100) == 3 ** (G + 10**100) / 3**G
    assert p**G * q**G - (p * q) ** G == 0
    assert (G * G - 1) ** G / (G + 1) ** G / (G - 1) ** G == 1
    assert (2 * 3**G + 2) ** G - 2**G * (3**G + 1) ** G == 0
    assert (T + 1) ** (T + 1) - T * (T + 1) ** T - (T + 1) ** T == 0
    assert ((9**G - 1) / (3**G - 1), (3**G + 1) / (9**G - 1)) == (3**G + 1, 1 / (3**G - 1))


def test_integrality_parity_and_evident_factors():
    assert ((6**G / 3).is_integer, (3**G + 1).is_even, (3**G / 2**G).is_integer) == (
        True,
        True,
        False,
    )
    assert ((power(5, tower(4, 5) - 4) - 5) / 16).is_integer
    assert (tower(11, base=3).is_prime, (power(2, 1000003 * 1000033) - 1).is_prime) == (False,) * 2
    assert ((G + 1).is_prime, (power(2, 57885161) - 1).is_prime) == (None, None)


@pytest.mark.parametrize(
    ("value", "modulus", "remainder"),
    [
        (lambda: 3**G + 1, 10**10, 8111493122),
        (lambda: 2**T + 3**T, 10**9 + 7, 20159725),
        (lambda: (power(5, tower(4, 5) - 4) - 5) / 16, 10**10, 7761840820),
        (lambda: tower(12, base=9), 10**10, 7392745289),
        (lambda: tower(1855, base=1777), 10**8, 95962097),
        (lambda: ackermann(4, 4), 14**8, 915627005),
        (lambda: sum(ackermann(i, i) for i in range(7)), 14**8, 1098988351),
        (lambda: arrow(3, 4, 3), 10**20, 4575627262464195387),
        (graham, 10**20, 4575627262464195387),
        (lambda: 3**G + 5, 3 ** (G - 1), 5),
    ],
)
def test_remainders(value, modulus, remainder):
    assert Mod(value(), modulus) == remainder


@given(st.integers(2, 40), st.integers(1, 10**9))
def test_a_tower_too_tall_to_build_has_the_remainder_of_a_built_one(base, modulus):
    assert tower(10**12, base) % modulus == tower(70, base) % modulus


def test_a_modulus_that_cannot_be_factored_is_named():
    with pytest.raises(TooLargeError, match="factor a modulus"), limits(max_factoring=1000):
        Mod(3**T, (2**521 - 1) * (2**607 - 1))


def test_small_arrows_follow_the_definition():
    def by_definition(a, n, b):
        return a**b if n == 1 else iterate(lambda v: by_definition(a, n - 1, v), 1, b)

    for triple in [(2, 3, 3), (3, 2, 3), (2, 9, 2), (7, 5, 1), (4, 3, 0), (1, 4, 9), (0, 3, 5)]:
        assert arrow(*triple) == by_definition(*triple)
    assert [ackermann(m, 3) for m in range(4)] == [4, 5, 9, 61]
    assert ackermann(4, 2) == tower(5) - 3


def test_one_tall_tower_under_two_names():
    assert arrow(3, 3, 3) == tower(3**27, 3) == 3 ** tower(3**27 - 1, 3)
    assert arrow(3, 2, arrow(3, 3, 3)) == arrow(3, 3, 4)
    assert arrow(3, 3, arrow(3, 3, 3)) == arrow(3, 4, 3)


@pytest.mark.parametrize(
    "rising",
    [
        lambda: (T, T + 1, T + 100, 2 * T, 2**T, 3**T, 3**T + 1),
        lambda: (tower(5, 3), power(4, power(4, tower(3, 3)))),
        lambda: (tower(101), tower(100, 3), tower(102)),
        lambda: (power(2, 6724555128221608268), power(3, 4242721909926539673)),
        lambda: (power(3, 4640282259296926456), power(2, 7354673373747273033)),
        lambda: (1, power(Rational(13, 10), 6472416997)),
        lambda: (G**G, 2 * G**G, (G + 1) ** G, 3 * G**G, G ** (G + 1)),
        lambda: [iterate(lambda v: 3**v, G + last, 500) for last in (0, 1)],
        lambda: [iterate(lambda v: 3**v - 2**v, G + last, 100) for last in (0, 1)],
        lambda: (tower(1000, 10), tower(10**12, 10), tower(10**12, 11), arrow(3, 3, 3)),
        lambda: (tower(G + 1), tower(G, 3), tower(G + 2)),
        lambda: (arrow(10, 3, 4), arrow(3, 3, 5), arrow(10, 3, 100), arrow(3, 4, 3)),
        lambda: ((T - 1) ** G, T**G, (T + 1) ** G, (T + 2) ** G),
        lambda: [v**v for v in (3**G + 2**G, 3**G + 2**G + 1)],
        lambda: [arrow(a, 5, 10**6 - less) for a, less in ((3, 1), (4, 1), (3, 0), (10**9, 0))],
        lambda: (arrow(2, 3, 100), arrow(5, 3, 99), arrow(2, 3, 101), arrow(tower(5000), 3, 99)),
        lambda: (ackermann(100, 100), graham(5, 63), graham(), graham() + 1, graham(5)),
    ],
)
def test_order(rising):
    values = rising()
    for i, a in enumerate(values):
        assert [compare(a, b) for b in values] == [(i > j) - (i < j) for j in range(len(values))]


def test_a_tie_beyond_the_precision_is_undecided_and_not_guessed():
    twos, threes = power(2, 6724555128221608268), power(3, 4242721909926539673)
    with pytest.raises(UndecidedError, match="max_precision"), limits(max_precision=64):
        compare(twos * 7, threes * 7)


@pytest.mark.parametrize(
    ("value", "count", "first", "last"),
    [
        (power(2, 2**40), 330985980542, "80572322450658238256", "5011931136"),
        (power(2, 136279841) - 1, 41024320, "88169432750383326555", "9486871551"),
        (power(5, 4**9), 183231, "62060698786608744707", "8212890625"),
        (tower(3, 9), 369693100, "42812477317574704803", "2627177289"),
        (3 * power(2, 402653211) - 3, 121210695, "68950808030926201657", "7722374141"),
        (power(10, 10**100) - 1, 10**100, "9" * 20, "9" * 10),
        (power(10, 10**100), 10**100 + 1, "1" + "0" * 19, "0" * 10),
        (7 * tower(20, 10) - 1, tower(19, 10) + 1, "6" + "9" * 19, "9" * 10),
    ],
    ids=lambda _: "",
)
def test_both_ends(value, count, first, last):
    assert (digit_count(value), leading_digits(value, 20), last_digits(value)) == (
        count,
        first,
        last,
    )


def test_digits_of_towers():
    assert (leading_digits(G, 20), digit_count(digit_count(G))) == ("21200387288082119848", 19728)
    assert (digit_count(10**G), digit_count(G - 1, base=2)) == (G + 1, tower(5))
    with pytest.raises(TooLargeError, match="max_precision"):
        leading_digits(T, 5)


def test_magnitude():
    assert magnitude(G) == (2, pytest.approx(19727.780405607, abs=1e-6))
    assert magnitude(tower(2000)) == (1996, pytest.approx(19727.780405607, abs=1e-6))
    assert magnitude(arrow(3, 3, 3)) == (3**27 - 2, pytest.approx(magnitude(tower(9, 3)).top))
    assert [str(magnitude(v)) for v in (5, 10**10, tower(5, 10), tower(5, 10) - 1)] == [
        "5",
        "10^10",
        "10^10^10^10^10",
        "10^10^10^9999999999.99",
    ]


def test_kropitz():
    remainders, value = kropitz()
    assert remainders == [1, 3, 2, 3, 1, 3, 2, 3, 1, 3, 1, 3, 2, 3, 1, 0]
    assert last_digits(value, 20) == "30764882194185087515"
    assert tower(15, base=10) < value < tower(16, base=10)


atoms = st.sampled_from([G, T + 1, 3**G, 6**G - 1, 10**T, 2 ** (3**G), arrow(3, 3, 3), S(7)])
values = st.builds(lambda a, b, k: a + k * b, atoms, atoms, st.integers(-3, 3))


@given(values, values, values, st.integers(2, 10**6))
def test_field_laws_and_residues(a, b, c, modulus):
    assert a * (b + c) - a * b - a * c == 0
    assert not b or a / b * b == a
    assert (a * b + c) % modulus == ((a % modulus) * (b % modulus) + c % modulus) % modulus
    assert compare(a + c, b + c) == compare(a, b) == -compare(b, a)


def test_hbn_division_gives_an_exact_fraction():
    g = HBN(G)
    assert g / 3 + g / 6 == g >> 1
    assert HBN(3) / 4 == Fraction(3, 4) == HBN(2) ** -2 * 3
    assert hash(HBN(3) / 4) == hash(0.75)
    assert pickle.loads(pickle.dumps(g / 3)) == g / 3


def test_writing_out():
    assert materialize(power(3, 10_000) / 2) == Rational(3**10_000, 2)
    assert HBN(power(3, 10_000)) == 3**10_000
    for value in (3**G, arrow(3, 3, 3), power(3, 10**10)):
        with pytest.raises(TooLargeError, match="max_bits"):
            materialize(value)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: tower(-1), ValueError, "height must be a real number above -1"),
        (lambda: last_digits(G / 3), ValueError, "must be an integer"),
        (lambda: digit_count(G, 1), ValueError, "base must be at least 2"),
        (lambda: last_digits(G, 0), ValueError, "count must be at least 1"),
        (lambda: compare("2", 3), TypeError, "parse"),
        (lambda: power("2", 3), TypeError, "parse"),
    ],
)
def test_bad_arguments_are_named(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_threads_agree():
    def work(shift):
        value = iterate(lambda v: 3**v + 1, G + shift % 2, 20)
        return last_digits(value), compare(value, tower(25, 3))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(16))) == [work(0), work(1)] * 8


def test_fresh_values_do_not_pile_up():
    gc.collect()
    before = len(forms._forms.entries)
    for shift in range(1000):
        assert (3 ** (G + shift) + 1) % 2 == 0
    gc.collect()
    assert len(forms._forms.entries) < before + 50


def test_a_giant_base_is_positive():
    a, b, odd = power(2, 3**40) - 1, tower(3, 10) + tower(4, 6) - 4, tower(4, 3)
    assert power(a * b, odd) == power(a, odd) * power(b, odd)
    assert hash(power(a * b, odd)) == hash(power(a, odd) * power(b, odd))


@pytest.mark.parametrize(("base", "half"), [(G + 1, 100), (3**G + 1, 15)], ids=["binary", "form"])
def test_a_held_power_equals_its_expansion(base, half):
    held, expanded = base ** (2 * half), base**half * base**half
    assert (held - expanded, held / expanded, held * base**G - expanded * base**G) == (0, 1, 0)


def test_a_tower_too_tall_to_build_is_a_power_of_its_base():
    assert 3 ** tower(10**6, 3) / tower(10**6 + 1, 3) == 1
    assert (tower(10**6, 3) % tower(10**5, 3), (tower(10**6, 6) + 5) % G) == (0, 5)


def test_a_power_of_an_exact_quotient_keeps_its_remainders():
    third = G // 3
    value = third**G
    assert value % 81 == pow(int(third % 81), int(G % 54), 81)
    assert last_digits(7**value, 5) == f"{pow(7, int(value % 40_000), 10**5):05}"
    assert (value * 3**G - (G - 1) ** G, third ** (G + 1) / value) == (0, third)
    assert (log(value, third), pickle.loads(pickle.dumps(value))) == (G, value)


def test_division_by_a_sum_whose_binary_part_leads():
    a, b = G - 3, tower(3, 10) + G - 3
    assert divmod(a * b + 5, b) == (a, 5)


def test_deeply_nested_bases():
    first, second = (iterate(lambda v: v**v + 1, G + last, 150) for last in (0, 1))
    assert (first * second).is_positive and first < second
    assert magnitude(first) == (152, pytest.approx(magnitude(G).top))


def test_a_difference_far_below_its_terms_has_a_size():
    assert digit_count((G + 1) ** 10**6 - G**10**6) == digit_count(10**6 * G ** (10**6 - 1))


@pytest.mark.parametrize(("base", "k"), [(3, 4), (4, 3), (6, 5)])
def test_levels_with_denominators_do_not_each_walk_the_whole_tower(base, k):
    """Base 3 over 4 is benign. In the others every level asks all below for a finer remainder."""
    value = Exact(105)
    with mock.patch.object(residues, "large_power", wraps=residues.large_power) as visit:
        for _ in range(128):
            value = Exact(base) ** (value // k + 3) - 11
    assert 100 < visit.call_count < 128 * 7 * 1.5


def test_a_long_exponent_is_not_tested_for_primality():
    assert (power(2, 1_000_003**5000) - 1).is_prime is None


def test_an_absurd_count_of_digits_is_refused():
    with pytest.raises(TooLargeError, match="max_bits"):
        last_digits(T, 10**400)


def test_ackermann_iterated_against_graham():
    values = [iterate(lambda n: ackermann(n, n), 4, times) for times in (30, 64, 65)]
    assert [compare(value, graham()) for value in values] == [-1, -1, 1]


def test_towers_nested_too_deeply_are_undecided():
    first, second = (iterate(lambda n, k=k: tower(n + k), G, 500) for k in (1, 2))
    with pytest.raises(UndecidedError, match="nested too deeply"):
        compare(first, second)


def test_a_base_held_and_the_same_base_written_out():
    assert power(power(7, 20_000) + 2, G) == power(7**20_000 + 2, G)
    assert power(2**15_000 + 1, G) / (2**5000 + 1) ** G == (2**10_000 - 2**5000 + 1) ** G


def test_digits_of_a_power_of_a_sum():
    assert (digit_count((10**T + 1) ** G), leading_digits((10**T + 1) ** G, 3)) == (
        T * G + 1,
        "100",
    )
