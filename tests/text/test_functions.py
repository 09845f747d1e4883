"""Chains, congruences, series and the functions of integers, against their definitions."""

import itertools
import math
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational, S, Symbol
from sympy.abc import n, x

from sympy_hbn import (
    Giant,
    ParseError,
    TooLargeError,
    UndecidedError,
    arrow,
    magnitude,
    parse,
    power,
    tower,
)
from sympy_hbn import sequences as giant


def conway(*chain):
    """By the rules alone, down to three numbers."""
    if 1 in chain:
        return conway(*chain[: chain.index(1)])
    if len(chain) <= 3:
        a, b, arrows = (*chain, 1, 1, 1)[:3]
        return arrow(a, arrows, b)
    *head, p, q = chain
    return conway(*head, conway(*head, p - 1, q), q - 1)


def test_chains_follow_conways_rules():
    chains = [c for size in (2, 3) for c in itertools.product((1, 2, 3), repeat=size)]
    chains += [(a, b, c, 2) for a, b, c in itertools.product((2, 3), (2, 3), (1, 2, 3, 4))]
    chains += [(2, 3, 2, 3), (3, 2, 2, 3), (2, 2, 2, 2, 2), (4, 3, 2, 1, 9), (5, 1, 9, 9, 9)]
    for chain in chains:
        assert parse("→".join(map(str, chain))) == conway(*chain), chain


@pytest.mark.parametrize("text", ["3→3→3→3", "2→3→2→4", "2→3→2→2→2"])
def test_a_chain_beyond_knuths_arrows_is_refused(text):
    with pytest.raises(TooLargeError, match="Knuth"):
        parse(text)


def test_grahams_number():
    assert parse("graham(2)") == arrow(3, arrow(3, 4, 3), 3)
    assert parse("3→3→64→2 < graham(64) < 3→3→65→2") is S.true
    assert parse("graham(64) mod 10^10") == 2464195387


@given(st.integers(-50, 50), st.integers(1, 12), st.integers(-50, 50), st.integers(1, 12))
def test_congruences(a, denominator, b, modulus):
    assert parse(f"{a} = {b} mod {modulus}") == (a % modulus == b % modulus)
    assert parse(f"{a} ≢ {b} (mod {modulus})") == (a % modulus != b % modulus)
    assert parse(f"{modulus} divides {a}") == (a % modulus == 0)
    if math.gcd(denominator, modulus) == 1:
        residue = a * pow(denominator, -1, modulus)
        holds = parse(f"{a}/{denominator} ≡ {b} (mod {modulus})")
        assert holds == (residue % modulus == b % modulus)


@given(st.lists(st.integers(-9, 9), min_size=1, max_size=5), st.integers(-20, 20))
def test_a_polynomial_is_summed_in_closed_form(coefficients, first):
    term = " + ".join(f"{c}*k^{i}" for i, c in enumerate(coefficients))
    expected = sum(c * k**i for i, c in enumerate(coefficients) for k in range(first, 1201))
    assert parse(f"sum(({term})/7, k, {first}, 1200)") == Rational(expected, 7)


@given(st.fractions(-1000, 1000, max_denominator=40), st.integers(-2, 3))
def test_rounding_is_pythons(a, places):
    assert parse(f"round({a}, {places})") == round(a, places)
    assert parse(f"round({a}) + 10^4*trunc({a})") == round(a) + 10**4 * int(a)


@given(st.integers(0, 9), st.text("0123456789", max_size=3), st.text("0123456789", min_size=1))
def test_repeating_decimals(whole, head, period):
    found = parse(rf"{whole}.{head}\overline{{{period}}}")
    approximation = Fraction(f"{whole}.{head}{period * 30}")
    assert 0 <= found - S(approximation) <= Rational(1, 10**30)


def test_functions_of_integers_agree_with_sympy():
    for a in (1, 2, 12, 97, 360, 1001):
        for name in "totient divisor_count divisor_sigma nextprime primepi isprime lucas".split():  # noqa: SIM905
            assert parse(f"{name}({a})") == getattr(sympy, name)(a)
        assert parse(f"catalan({a})") == sympy.catalan(a)
        assert parse(f"{a} nPr 3") == math.perm(a, 3)
        assert parse(f"digit_sum(-{a}^9)") == sum(map(int, str(a**9)))
        assert parse(f"jacobi_symbol({a}, 45)") == sympy.jacobi_symbol(a, 45)
        assert parse(f"mod_inverse({a}, 101)") == pow(a, -1, 101)
        assert parse(f"valuation({a}, 6)") == parse(f"multiplicity(6, {a})")
        assert parse(f"valuation({a}, 6)") == sympy.multiplicity(6, a)


VALUES = {
    "sum(k^50, k, 1, 10^9) mod (10^9 + 9)": 265558322,
    "sum(k^k, k, 1, 1000) mod 10^10": 9110846700,
    "sum(k, k, 1, 2^^6)": tower(6) * (tower(6) + 1) / 2,
    "sum(2^k, k, 0, 10^100)": power(2, 10**100 + 1) - 1,
    "sum(1/(k(k + 1)), k, 1, 10^100)": 1 - Rational(1, 10**100 + 1),
    "sum(gcd(k, 6), k, 1, 1200)": 200 * (1 + 2 + 3 + 2 + 1 + 6),
    "sum(sum(j k, j, 1, k), k, 1, 10)": 1705,
    "sum(k x, k, 1, 10^9)": 10**9 * (10**9 + 1) // 2 * x,
    "sum(2k, k, 1, n)": n**2 + n,
    "sum(k, k, 3, 1) + product(k, k, 3, 1)": 1,
    "product(k, k, 1, 10^12)": giant.factorial(10**12),
    "product(1 + 1/k, k, 1, 10^12)": 10**12 + 1,
    "round(pi, 3) + round(-sqrt(2))": Rational(2142, 1000),
    "round(sin(1)^2 + cos(1)^2 + 3/2)": 2,
    "valuation(1000!, 10)": 249,
    "valuation(googol!, 10)": 25 * 10**98 - 18,
    "trailing_zeros(10^10^100) + trailing_zeros(3^2^100 - 1)": 10**100 + 102,
    "numerator(-6/4) + denominator(-6/4)": -1,
    "gamma(10^12 + 1)": giant.factorial(10**12),
    "subs(x!, x, 10^12)": giant.factorial(10**12),
    "(2004!)! mod ((6!)!)!": 0,
    "binomial(10^18, 10^9) mod 3^12": 208980,
    "fibonacci(2^200) mod 10^30": 709065648793494288971147637307,
    "2^(100!) > (2^100)!": S.true,
    r"\frac{1}{2014!^{2014}} = \frac{1}{(2014 \cdot 2013!)^{2014}}": S.true,
    "(10^)^20 1": tower(20, 10),
    "(2^)^3 4": power(2, 65536),
}


@pytest.mark.parametrize("text", VALUES)
def test_values(text):
    assert parse(text) == VALUES[text]


def test_decimals():
    assert str(parse("N(sqrt(2), 20)")) == "1.4142135623730950488"
    assert str(parse("N(log(1 + exp(-100)), 5)")) == "3.7201e-44"


@pytest.mark.parametrize("text", ["2^^6", "2^^12", "3^^30", "E^^9", "2^^100000", "3^^^3"])
def test_a_printed_magnitude_is_read_back(text):
    printed = str(magnitude(parse(text)))
    assert str(magnitude(parse(printed))) == printed


@pytest.mark.parametrize(
    "text",
    [
        "(10^12)! + 1",
        "2014!^2014",
        "factorial2(10^12 + 1)/3",
        "binomial(10^18, 10^9)",
        "fib(10^18) - lucas(10^17)",
        "2^((10^6)!)",
        "graham(3)",
        "E^^30",
        "sqrt(2)^^20",
        "(10^)^1000 2.5",
        "1.3^1.3^100",
        "floor(E^E^100)",
        "digit_count(2^^7)",
    ],
)
def test_every_kind_of_value_reads_back(text):
    value = parse(text)
    assert len(str(value)) < 500 and parse(str(value)) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3→0→2", "positive"),
        ("sum(k, 1, 1, 2)", "needs a symbol"),
        ("sum(k, k, 1, 1/2)", "must be an integer"),
        ("sum(kx, k, 1, 2)", r"write k\*x"),
        ("sum(1/(k(k + 1)), k, -5, 2000)", "division by zero"),
        ("valuation(0, 2)", "any number of times"),
        ("valuation(8, 1)", "greater than 1"),
        ("totient(x)", "must be an integer"),
        ("mod_inverse(2, 4)", "no inverse"),
        ("jacobi_symbol(3, 4)", "odd"),
        ("N(pi, 0)", "positive integer"),
        ("round(x)", "needs a number"),
    ],
)
def test_bad_arguments(text, cause):
    with pytest.raises(ParseError, match=cause):
        parse(text)


@pytest.mark.parametrize("text", ["sum(1/k^2, k, 0, oo)", "sum(totient(k), k, 1, n)"])
def test_a_series_without_a_closed_form_is_refused(text):
    with pytest.raises(UndecidedError, match="no closed form"):
        parse(text)


def test_names():
    big = tower(6)
    assert parse("a^2 + b", names={"a": big}) == big**2 + Symbol("b")
    assert parse("2 total(1 + 1) + x₁", names={"total": Fraction(1, 4), "x₁": x}) == 1 + x
    assert parse("E + googol + max(max, 1)", names={"E": 1, "googol": 2, "max": 4}) == 7
    assert parse("a = 2 mod 7", names={"a": 9}) is S.true
    assert parse("a = 9 mod 7", names={"a": x}) == sympy.Eq(x, 2)
    assert parse("sum(k, k, 1, k)", names={"k": 4, "unused": object()}) == 10
    assert isinstance(parse("a", names={"a": sympy.Integer(2) ** 20_000}), Giant)


@pytest.mark.parametrize("names", [{"a": "2"}, {"a": [1]}, {"a": None}, {x: 2}, [("a", 2)]])
def test_bad_names(names):
    with pytest.raises(TypeError, match="names"):
        parse("a", names=names)
