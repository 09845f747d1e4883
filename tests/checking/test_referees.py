import ast
import math
from pathlib import Path

import gmpy2
import pytest
from gmpy2 import mpq, mpz
from hypothesis import given, settings
from hypothesis import strategies as st

from sympy_hbn import paper
from sympy_hbn.checking import by_gmpy2, by_paper, by_residues
from sympy_hbn.checking.by_residues import PRIMES
from sympy_hbn.checking.carmichael import carmichael
from sympy_hbn.limits import limits
from sympy_hbn.text import grammar

UNARY = ["abs", "floor", "ceiling", "sqrt", "isqrt", "factorial", "tower"]
FAMILIES = ["fermat", "mersenne", "perfect", "best_case", "worst_case"]
BINARY = ["power", "mod", "gcd", "lcm", "binomial", "tower", "ackermann"]
REFEREES = [by_gmpy2.values, by_residues.residues, by_paper.terms]


def read(text):
    return grammar.read(text, {*UNARY, *FAMILIES, *BINARY, "arrow", "expand"})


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
    ],
)
def test_no_opinion(referee, text):
    assert opinion(referee, text) is None


def expressions(inner):
    signs = st.sampled_from(["+", "-", "*", "/", "//", "%", "^", "^", "^^", "<<", ">>"])
    return st.one_of(
        st.builds("({} {} {})".format, inner, signs, inner),
        st.builds("({1} {0} {2})".format, signs, inner, inner),
        st.builds("{}({})".format, st.sampled_from(["-", *UNARY, *FAMILIES]), inner),
        st.builds("{}({}, {})".format, st.sampled_from(BINARY), inner, inner),
    )


LEAVES = st.sampled_from(["0", "1", "2", "3", "4", "6", "(-2)", "12", "2^9", "3^6", "(2^40+1)"])


@settings(max_examples=300)
@given(st.recursive(LEAVES, expressions, max_leaves=7), st.sampled_from([40, 1 << 14]))
def test_the_referees_agree(text, ordinary_bits):
    root = read(text)
    with pytest.MonkeyPatch.context() as patch, limits(max_bits=100_000):
        patch.setattr(by_residues, "_ORDINARY_BITS", ordinary_bits)
        patch.setattr(by_paper, "_CALLS", 10_000)
        patch.setattr(by_paper, "_MOST_DIGITS_I", 1)
        values, residues, terms = (referee(root) for referee in REFEREES)
    for node, value in values.items():
        assert residues.get(node, {}).items() <= reduced(value).items()
        if node in terms:
            sign, magnitude = terms[node]
            assert (sign, paper.n(magnitude)) == (gmpy2.sign(value), abs(value))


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
        "2^^(10^12) + (10^12)! + binomial(10^12, 10^11) + 1e1000000000000 + 3^3^^^^3",
        "3^^^3 mod (2^521 - 1)(2^607 - 1) + 3^10^8 / 7^10^7",
    ],
    ids=["tall", "vast", "costly"],
)
def test_referees_give_up_promptly(referee, text):
    root = read(text)
    assert referee(root)


def test_referees_import_nothing_that_they_check():
    names = ["by_gmpy2", "by_paper", "by_residues", "referee", "ranges", "carmichael"]
    for name in names:
        source = Path(by_paper.__file__).with_name(f"{name}.py").read_text("utf-8")
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                words = set(ast.unparse(node).replace(".", " ").replace(",", " ").split())
                assert not words & {"core", "exact", "symbolic", "sympy"}
