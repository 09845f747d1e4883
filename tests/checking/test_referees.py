import ast
import itertools
import math
import sys
from pathlib import Path

import gmpy2
import pytest
from gmpy2 import mpq, mpz
from hypothesis import given, settings
from hypothesis import strategies as st

from sympy_hbn import paper
from sympy_hbn.checking import by_gmpy2, by_paper, by_residues, moduli
from sympy_hbn.checking.by_residues import PRIMES
from sympy_hbn.checking.moduli import carmichael
from sympy_hbn.limits import limits
from sympy_hbn.text.syntax.grammar import read
from sympy_hbn.text.syntax.nodes import postorder

UNARY = ["abs", "floor", "ceiling", "sqrt", "isqrt", "factorial", "tower"]
SEQUENCES = ["factorial2", "fibonacci", "lucas", "catalan"]
FAMILIES = ["fermat", "mersenne", "perfect", "best_case", "worst_case"]
BINARY = ["power", "mod", "gcd", "lcm", "binomial", "tower", "ackermann", "permutations"]
REFEREES = [by_gmpy2.values, by_residues.residues, by_paper.terms]


def opinion(referee, text):
    root = read(text)
    return referee(root).get(root)


def reduced(value):
    value = mpq(value)
    return {
        p: value.numerator * pow(value.denominator, -1, p) % p
        for p in PRIMES
        if value.denominator % p
    }


def as_term(value):
    return gmpy2.sign(value), paper.t(abs(int(value)))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(3 - 10) * 6 + 2^5", -10),
        ("(-2)^3 + (-1)^(10^20) + 0^0 + 0^5", -6),
        ("-7 // 2 + (-7 % 4) + 96 / -8", -15),
        ("(5 << 3) + (-41 >> 2)", 29),
        ("tower(4) + tower(2, 3) + tower(0) + 1^^(10^9)", 65565),
        ("2^^^3 + 2^^^^^2 + arrow(5, 9, 1) + arrow(3, 1, 2)", 65554),
        ("ackermann(0, 4) + ackermann(1, 4) + ackermann(2, 4) + ackermann(3, 4)", 147),
        ("ackermann(4, 1) - ackermann(5, 0)", 0),
        ("fermat(3) + mersenne(5) + perfect(3) + best_case(2) + worst_case(2)", 350),
        ("|-5| + 5! + floor(3) + ceiling(-3)", 125),
        ("chain(2, 3) + chain(2, 4, 2) + chain(3, 2, 1, 9) + chain(2, 2, 9, 9) + graham(0)", 65561),
        ("chain(1, 5, 5, 5) + chain(7, 1, 5, 5)", 8),
        ("17 ≡ 1 (mod 8)", 1),
        ("-17 ≡ 1 (mod 8)", 0),
        ("w(v(e,[]),[e,e,e])", 42),
    ],
)
def test_every_referee_knows(text, value):
    assert [opinion(referee, text) for referee in REFEREES] == [
        value,
        reduced(value),
        as_term(value),
    ]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1.5^-2 + 7/2 % (2/3)", mpq(11, 18)),
        ("floor(-7/2) + 10 ceiling(7/2)", 36),
        ("gcd(12, -18, 27) + lcm(4, 6) + isqrt(99) + binomial(10, 3) + binomial(2, 5)", 144),
        ("floor(3^20000/7) + ceiling(3^20000/7)", 2 * (mpz(3) ** 20000 // 7) + 1),
        ("factorial2(9) + factorial2(10) + fibonacci(20) + lucas(10)", 945 + 3840 + 6765 + 123),
        ("permutations(10, 3) + catalan(5) + valuation(3^20000 * 1000, 10)", 720 + 42 + 3),
        ("30000! + factorial2(30001)", gmpy2.fac(30000) + gmpy2.double_fac(30001)),
        ("fibonacci(10^5) - lucas(10^5 + 1)", gmpy2.fib(10**5) - gmpy2.lucas(10**5 + 1)),
        ("binomial(10^5, 40000)", gmpy2.comb(10**5, 40000)),
        ("binomial(10^10, 10^10 - 2000)", gmpy2.comb(10**10, 2000)),
        ("1/1000000007", mpq(1, 1000000007)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_the_paper_lacks(text, value):
    assert opinion(by_gmpy2.values, text) == value
    assert opinion(by_residues.residues, text) == reduced(value)


@pytest.mark.parametrize("referee", REFEREES)
@pytest.mark.parametrize(
    "text",
    [
        *["x + 1", "1 < 2", "expand(2)", "tower(1, 2, 3)", "2^(1/2)", "(-8)^(1/3)", "(-1)!"],
        *["1/0", "1 % 0", "0^-1", "(1/(2^^6 - 2^^6))^0", "1 << -1", "tower(-1)", "perfect(1)"],
        *["fibonacci(1/2)", "factorial2(-3)", "chain(2, 0, 2)", "valuation(0, 2)", "totient(9)"],
        *["1/3 ≡ 5 (mod 7)", "sum(k, k, 1, 3)"],
    ],
)
def test_no_opinion(referee, text):
    assert opinion(referee, text) is None


def expressions(inner):
    signs = st.sampled_from(["+", "-", "*", "/", "//", "%", "^", "^", "^^", "<<", ">>"])
    return st.one_of(
        st.builds("({} {} {})".format, inner, signs, inner),
        st.builds("({1} {0} {2})".format, signs, inner, inner),
        st.builds("{}({})".format, st.sampled_from(["-", *UNARY, *SEQUENCES, *FAMILIES]), inner),
        st.builds("{}({}, {})".format, st.sampled_from(BINARY), inner, inner),
    )


LEAVES = st.sampled_from(["0", "1", "2", "3", "4", "6", "(-2)", "12", "2^9", "3^6", "(2^40+1)"])


@settings(max_examples=300)
@given(st.recursive(LEAVES, expressions, max_leaves=7), st.sampled_from([40, 1 << 14]))
def test_the_referees_agree(text, ordinary_bits):
    root = read(text)
    with pytest.MonkeyPatch.context() as patch, limits(max_bits=100_000):
        patch.setattr(by_residues, "_ORDINARY_BITS", ordinary_bits)
        patch.setattr(by_residues, "_LARGEST_FACTORIAL", min(ordinary_bits // 2, 1500))
        patch.setattr(by_residues, "_LARGEST_BINOMIAL", ordinary_bits)
        patch.setattr(by_paper, "_CALLS", 10_000)
        patch.setattr(by_paper, "_MOST_DIGITS_I", 1)
        values, residues, terms = (referee(root) for referee in REFEREES)
    assert all(node in residues for node in postorder(root) if node.op == "number")
    for node, value in values.items():
        assert residues.get(node, {}).items() <= reduced(value).items()
        if node in terms:
            sign, magnitude = terms[node]
            assert (sign, paper.n(magnitude)) == (gmpy2.sign(value), abs(value))


@given(
    st.sampled_from(["{}!", "factorial2({})", "fibonacci({})", "lucas({})"]),
    st.integers(0, 300),
    st.integers(2, 10**6)
    | st.builds(pow, st.sampled_from([2, 5, 6, 7, 10, 11]), st.integers(1, 9)),
)
def test_remainders_of_sequences(layout, n, modulus):
    text = f"{layout.format(n)} mod {modulus}"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(by_residues, "_ORDINARY_BITS", 40)
        patch.setattr(by_residues, "_LARGEST_FACTORIAL", 20)
        found = opinion(by_residues.residues, text)
    assert found == reduced(opinion(by_gmpy2.values, text))


@pytest.mark.parametrize("modulus", [2**30, 3**15, 10**7])
def test_a_factorial_vanishes_only_once_it_holds_the_whole_modulus(monkeypatch, modulus):
    monkeypatch.setattr(by_residues, "_LARGEST_FACTORIAL", 20)
    for n in range(20, 100, 3):
        assert opinion(by_residues.residues, f"{n}! mod {modulus}") == reduced(
            gmpy2.fac(n) % modulus
        )
        found = opinion(by_residues.residues, f"factorial2({n}) mod {modulus}")
        assert found == reduced(gmpy2.double_fac(n) % modulus)


@given(st.integers(0, 3000), st.integers(0, 3000), st.sampled_from([2, 3, 7, 101, 3001]))
def test_binomials_modulo_a_prime(n, k, prime):
    found = moduli.binomial_by_digits(mpz(n), mpz(k), mpz(prime), lambda work: None)
    assert found == math.comb(n, k) % prime


def test_the_period_of_the_fibonacci_numbers():
    for modulus in range(2, 200):
        period = moduli.fibonacci_period(mpz(modulus), lambda work: None)
        assert (gmpy2.fib(period) % modulus, gmpy2.fib(period + 1) % modulus) == (0, 1)


def test_gmpy2_rounds_ties_to_even():
    halves = range(-7, 8)
    found = [opinion(by_gmpy2.values, f"round({k}/2) + 10 round({k}/3)") for k in halves]
    assert found == [round(k / 2) + 10 * round(k / 3) for k in halves]


def test_gmpy2_keeps_to_max_bits():
    assert opinion(by_gmpy2.values, "(2^100000 - 1)^2") == (mpz(2) ** 100000 - 1) ** 2
    assert opinion(by_gmpy2.values, "2^136279841 - 1").numerator.bit_count() == 136279841
    with limits(max_bits=1000):
        assert opinion(by_gmpy2.values, "2^900") == 2**900
        assert opinion(by_gmpy2.values, "2^900 * 2^900 mod 7") is None


@pytest.mark.parametrize(
    ("text", "remainder"),
    [
        ("(2^^6 + 1) * (2^^6 - 1) mod 10^10", 3078557695),
        ("(5^(5^^4 - 4) - 5)/16 mod 10^10", 7761840820),
        ("3^^^3 mod 10^10", 2464195387),
        ("arrow(3, 3^^^^3, 3) mod 10^10", 2464195387),
        ("graham(64) mod 10^10", 2464195387),
        ("chain(3, 3, 3, 3) mod 10^10", 2464195387),
        ("fibonacci(2^^6) mod 10^4", gmpy2.fib(pow(2, 2**65536, 15000)) % 10**4),
        ("lucas(fibonacci(2^^6)) mod 5", gmpy2.lucas(gmpy2.fib(pow(2, 2**65536, 6))) % 5),
        ("((10^12)! + factorial2(2^^6) + 7) mod 10^100", 7),
        ("3^(10^12)! mod 1000", 1),
        ("9^9^9 mod 10^10", 2627177289),
        ("2^2^2 mod 32", 16),
        ("6^(2^^5/4) mod 10^30", pow(6, 2**65534, 10**30)),
        ("2^^6 // 3 mod 1000", pow(2, 2**65536, 3000) // 3),
        ("(-3)^(2^^5 + 1) mod -1009^2", pow(-3, 2**65536 + 1, -(1009**2))),
    ],
)
def test_remainders_of_giants(text, remainder):
    assert opinion(by_residues.residues, text) == reduced(remainder)


def test_residues_of_giants():
    six = {p: pow(2, 2**65536, p) for p in PRIMES}
    seven = {p: pow(2, pow(2, 2**65536, p - 1), p) for p in PRIMES}
    expected = {p: (seven[p] - 1) * (six[p] + 3) % p for p in PRIMES}
    assert opinion(by_residues.residues, "(2^^7 - 1) * (2^^6 + 3)") == expected
    assert len(opinion(by_residues.residues, "(3^^5 - 11)/2 + 10^10^100")) == len(PRIMES)


@pytest.mark.parametrize("height", [5, 6, 7, 8, 12, 60])
def test_a_tower_has_the_residues_of_its_powers(height):
    written = opinion(by_residues.residues, "^".join(["6"] * height))
    assert written is not None
    assert opinion(by_residues.residues, f"6^^{height}") == written


@pytest.mark.parametrize("text", ["2^(2^^6 - 2^^6 + 1) mod 8", "2^(2^^6 - 2^^7)", "2^(2^^6/3)"])
def test_residues_do_not_guess_at_an_exponent(text):
    assert opinion(by_residues.residues, text) is None


def test_carmichael():
    for modulus in range(2, 130):
        units = [a for a in range(modulus) if math.gcd(a, modulus) == 1]
        least = next(k for k in range(1, modulus) if all(pow(a, k, modulus) == 1 for a in units))
        assert carmichael(mpz(modulus), lambda work: None) == least
    assert carmichael(mpz(211**2 * 10007), lambda work: None) == math.lcm(210 * 211, 10006)


@pytest.mark.parametrize(
    ("product", "expanded"),
    [
        ("(2^^7 - 1) * (2^^6 + 3)", "2^(2^^6 + 2^^5) + 2^(2^^6 + 1) + 2^^7 - 2^^6 - 3"),
        ("(2^^6 + 1)^2", "4^2^^5 + 2^(2^^5 + 1) + 1"),
        ("2^^7 * 2^^6 / 2^^7", "2^^6"),
        ("(2^^7 + 5) mod 2^^6", "5"),
    ],
)
def test_the_paper_reaches_towers(product, expanded):
    assert opinion(by_paper.terms, f"({product}) - ({expanded})") == (0, paper.e)


@pytest.mark.parametrize("referee", REFEREES)
@pytest.mark.parametrize(
    "text",
    [
        "9^" * 3000 + "9",
        "2^^(10^12) + (10^9)! + binomial(10^12, 10^11) + 1e1000000000000 + 3^3^^^^3",
        "3^^^3 mod (2^521 - 1)(2^607 - 1) + 3^10^8 / 7^10^7 + fibonacci(10^9)",
        " + ".join(["3^10^6 * factorial2(10^5)"] * 300),
    ],
    ids=["tall", "vast", "costly", "repeated"],
)
def test_referees_give_up_promptly(monkeypatch, referee, text):
    """With 10 ms of work to spend, neither Python's calls nor GMP's results go far beyond it."""
    monkeypatch.setattr(by_gmpy2, "_WORK", 10_000_000)
    monkeypatch.setattr(by_residues, "_WORK", 10_000)
    monkeypatch.setattr(by_paper, "_CALLS", 5000)
    root, calls = read(text), itertools.count()

    def count(frame, event, argument):
        assert event != "c_call" or next(calls) < 150_000

    sys.setprofile(count)
    try:
        opinions = referee(root)
    finally:
        sys.setprofile(None)
    assert opinions and root not in opinions
    if referee is by_gmpy2.values:
        assert sum(value.numerator.bit_length() for value in opinions.values()) < 20_000_000


def test_referees_import_nothing_that_they_check():
    names = ["by_gmpy2", "by_paper", "by_residues", "referee", "ranges", "moduli"]
    for name in names:
        source = Path(by_paper.__file__).with_name(f"{name}.py").read_text("utf-8")
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                words = set(ast.unparse(node).replace(".", " ").replace(",", " ").split())
                assert not words & {"core", "exact", "symbolic", "sympy"}
