import math
import re
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import And, Eq, FiniteSet, I, Integer, Mod, Mul, Rational, S, pi, sqrt, symbols, sympify

from sympy_hbn import (
    HBN,
    Giant,
    ParseError,
    TooLargeError,
    UndecidedError,
    arrow,
    compare,
    digit_count,
    last_digits,
    leading_digits,
    limits,
    materialize,
    parse,
    power,
    strategies,
    tower,
)
from sympy_hbn.text.functions import FUNCTIONS

x, y = symbols("x y")
G = tower(6)
MERSENNE = sympify(HBN(2) ** 57885161 - 1)

SPELLINGS = [
    (G, ["2**2**2**2**2**2", " 2 ^^ 6\n", "2↑↑6", "Tower(6)", "2^(2^65536)", "1 << 2^65536"]),
    (G, ["2^{2^{65536}}", r"$2 \uparrow\uparrow 6$", r"\boxed{2^{2^{65536}}}"]),
    (MERSENNE, ["2^57,885,161 - 1", "2^57_885_161-1", "2⁵⁷⁸⁸⁵¹⁶¹ − 1", "2^57885161\u00a0–\u00a01"]),
    (3 * power(2, 2**40), ["3*2^2^40", "3×2^2^40", "3·2^2^40", r"3 \cdot 2^{2^{40}}", "3(2^2^40)"]),
    ((G - 1) / 3, [r"\frac{2^{2^{65536}} - 1}{3}", "2^^6 // 3", "floor(2^^6/3)"]),
    (power(10, 10**100), ["10^10^100", "10^1e100", "1e" + "1" + "0" * 100]),
    (power(2, 2**100), ["2^2^100", "4^2^99", "sqrt(2)^2^101", "isqrt(2^2^101 + 1)"]),
    (power(10, 50_000), ["1" + "0" * 50_000, "10^50000"]),
    (7437428736, ["2^^6 mod 10^10", "2^^6 % 10^10", "Mod(2^^6, 10^10)", "last_digits(2^^6)"]),
    (3078557695, ["(2^^6 + 1) * (2^^6 - 1) mod 10^10"]),
    (0, ["2^2^2^2^2^2 - 2^^6", "x - x", "5 >> 2^^6", "5 >> 3^^5", "bit_length(0)"]),
]


@pytest.mark.parametrize(("value", "texts"), SPELLINGS, ids=range(len(SPELLINGS)))
def test_spellings_of_one_value(value, texts):
    assert [parse(text) for text in texts] == [value] * len(texts)


VALUES = {
    "-2^2": -4,
    "2^-1": S.Half,
    "2^3^2": 512,
    "0xff + 1.5e3": 1755,
    "0.1": Rational(1, 10),
    "2^2^2 mod 32": 16,
    "w(v(e,[]),[e,e,e])": 42,
    "-41 >> 2": -11,
    "x << 3": 8 * x,
    "x // 2 + x % 2": sympy.floor(x / 2) + Mod(x, 2),
    "E^(I*pi) + 1/oo": -1,
    "2^^6 + 1 > 2^^6": S.true,
    "1 < 2 < 2": S.false,
    "9^2^^6 = 3^(2*2^^6) != 5": S.true,
    "0 < x <= y": And(S.Zero < x, x <= y),
    "x^2 = 2": Eq(x**2, 2),
    "(2*x)^(10^12)": power(2, 10**12) * x**10**12,
    "sqrt(2)^(10^12)": power(2, 5 * 10**11),
    "1e1000000000000": power(10, 10**12),
    "(1 + I)^(10^9)": power(2, 5 * 10**8),
    "expand((x + 2^^6)^2)": x**2 + 2 * G * x + G**2,
    "factor(x^2 - 1)": (x - 1) * (x + 1),
    "simplify(sin(x)^2 + cos(x)^2)": 1,
    "cancel((x^2 - 1)/(x - 1))": x + 1,
    "solve(x^2 = 2)": FiniteSet(-sqrt(2), sqrt(2)),
    "solve(x*y - 2^^6, y)": FiniteSet(G / x),
    "diff(x^3) + diff(x^3*y, x, 2) + diff(7)": 3 * x**2 + 6 * x * y,
    "subs(x^x^x + y, x, 10)": power(10, 10**10) + y,
    "GCD(2^^6, 24, 20) + lcm(4, 6)": 16,
    "gcd(x^2 - 1, x - 1) + gcd(1/2, 1/3)": x - Rational(5, 6),
    "max(3^^4, 2^^6, 5) + min(1/2, 3) + max(pi, 3)": G + S.Half + pi,
    "ceil(7/2) + floor(pi) + |-2^^6| + sign(-3^^5)": G + 6,
    "log(2^^6, 2) - log2(2^^6) + log10(1000) + ln(E)": 4,
    "cbrt(27) + root(16, 4) + isqrt(17) + isqrt(9^10^100) - 3^10^100": 9,
    "pow(3, 2^^6, 1000) + pow(2, 3)": 129,
    "ackermann(2, 3) + arrow(2, 3, 3) + tower(2, 3)": 9 + 65536 + 27,
    "fermat(2) + mersenne(5) + perfect(3) + syracuse(2014)": 17 + 31 + 28 + 755,
    "tsize(best_case(20) + best_case(30))": 314,
    "bit_length(10^10^4) + bit_count(255) + trailing_zeros(96)": 33220 + 8 + 5,
    "digit_count(9^9^9) + digit_count(255, 2)": 369693108,
    "leading_digits(9^9^9, 5)": 42812,
    "compare(3^3^3^3^3, 4^4^3^3^3)": -1,
    "isprime(2^127 - 1)": S.true,
    "isprime(2^^6 + 2)": S.false,
    "Log[2, 8] + PowerMod[2, 10, 7] + math.comb(5, 2) + ack(2, 3)": 3 + 2 + 10 + 9,
    "Rational(1, 2) + HBN(2)**3 + ∛-8": Rational(13, 2),
    r"\arctan 1 + Pi + \ln \mathrm{e}": 5 * pi / 4 + 1,
    "log10(googolplex) - googol": 0,
    "factorial(2^^6)": sympy.factorial(G),
    "binomial(2^^6, 2)": G * (G - 1) / 2,
}


@pytest.mark.parametrize("text", VALUES)
def test_values(text):
    found = parse(text)
    assert found == VALUES[text] and isinstance(found, sympy.Basic)


@pytest.mark.parametrize(
    ("text", "count", "first", "last"),
    [
        ("2^2^40", 330985980542, "80572322450658238256", "5011931136"),
        ("2^136279841 - 1", 41024320, "88169432750383326555", "9486871551"),
        ("5^4^3^2", 183231, "62060698786608744707", "8212890625"),
        ("9^9^9", 369693100, "42812477317574704803", "2627177289"),
        ("3*2^402653211 - 3", 121210695, "68950808030926201657", "7722374141"),
        ("10^10^100 - 1", 10**100, "9" * 20, "9" * 10),
    ],
)
def test_famous_numbers(text, count, first, last):
    value = parse(text)
    assert digit_count(value) == count
    assert (leading_digits(value, 20), last_digits(value)) == (first, last)


def test_parsed_giants_are_sympy_numbers():
    assert last_digits(parse("(5^(5^^4 - 4) - 5)/16")) == "7761840820"
    assert compare(parse("10^10^100"), parse("10^10^101")) == -1
    assert Eq(parse("2^20000"), Integer(2) ** 20000)
    assert materialize(parse("2^20000 + x")) == Integer(2) ** 20000 + x
    assert str(sympy.N(parse("2^136279841 - 1"), 10)) == "8.816943275e+41024319"
    assert parse("magnitude(2^^6)")[0] == 2


def test_binomials_and_factorials_agree_with_sympy():
    for n in [*range(-5, 8), 1000, 2**70]:
        for k in [*range(-3, 9), 70]:
            assert parse(f"binomial({n}, {k})") == sympy.binomial(n, k)
    assert materialize(parse("3000!")) == math.factorial(3000)


@pytest.mark.parametrize(
    "text",
    [
        "7" * 5000,
        "0." + "3" * 5000,
        "2000!",
        "x*10^4000*10^4000",
        "(x^10^4000)^10^4000",
        "expand((10^4000*x + 1/10^4000)^2)",
        "exp(20000*log(3))",
    ],
    ids=lambda text: text[:30],
)
def test_every_long_number_is_a_giant(text):
    found = parse(text)
    assert found.has(Giant)
    assert all(max(abs(r.p), r.q).bit_length() <= 14_000 for r in found.atoms(Rational))


PRINTED = [
    *[(G + 1) * x, (G + 1) ** x, G**x, x ** (G + 1), y - (G + 1) * x, x / (G + 1), x + 1 - G],
    *[Mul(2, y, x + 1), Mul(-1, x + 1, y + 1), x / (y + 1) / 2, Mul(G, x + 1, y + 1), -G / 3 * x],
    *[tower(5000) + 1, tower(300, 10) - 1, arrow(3, 4, 3), power(Rational(13, 10), 10**12)],
    *[pi * 3**G + I, sqrt(G + 1), sympy.exp(G), sympy.Abs(x - G), Mod(x, G), x < G, Eq(x, G)],
    *[(x > 1) & (x < G), (x < 0) | Eq(x, G) | (x > 1) & (y > 1)],
]


@pytest.mark.parametrize("expression", PRINTED, ids=range(len(PRINTED)))
def test_what_is_printed_is_read_back(expression):
    assert parse(str(expression)) == expression


@given(strategies.giants() | strategies.run_heavy(), st.sampled_from([S.One, x, 3**G, S.One / 7]))
def test_any_giant_is_read_back(number, factor):
    expression = sympify(number) * factor
    assert "..." in str(expression) or parse(str(expression)) == expression


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("1 + »tower(1, 2, 3)", "tower takes 1 or 2 arguments, not 3"),
        ("»gcd(4)", "at least 2 arguments"),
        ("10^^10^9 + »SQRT(1, 2)", "sqrt takes 1 argument, not 2"),
        ("2 * »tower(-1)", "must not be negative"),
        ("1 + »2^^^(1/2)", "must be a natural number"),
        ("»isqrt(1/2)", "must be an integer"),
        ("»(-3)!", "no factorial"),
        ("»1 << -1", "must not be negative"),
        ("»diff(x*y)", "needs a symbol"),
        ("»solve(x - x, x)", "no x left"),
        ("»solve(x^2 - 1) + 1", "a number or a formula"),
        ("»sin(x < 1)", "a number or a formula"),
        ("»I < 1", "non-real"),
        ("1 + v(e, [e»)", "expected"),
        ("1»,5 + 2", "ambiguous"),
    ],
)
def test_errors_name_the_cause_and_the_place(marked, cause):
    with pytest.raises(ParseError, match=cause) as caught:
        parse(marked.replace("»", ""))
    assert caught.value.position == marked.index("»")


@pytest.mark.parametrize("text", ["", "2^", "(2", "x.__class__", "__import__('os')", "[1][0]"])
def test_python_is_not_the_notation(text):
    with pytest.raises(ParseError):
        parse(text)


@pytest.mark.parametrize(
    "text", ["1/0", "x/(y - y)", "x/(0*y)", "2^^6 mod 0", "x // 0", "0^-1", "0^-pi", "root(2, 0)"]
)
def test_division_by_zero(text):
    with pytest.raises(ZeroDivisionError, match="division by zero") as caught:
        parse(text)
    assert isinstance(caught.value, ParseError)


@pytest.mark.parametrize(
    "text", ["(x + 1)^30", "(x/2 - 3y)^3 - x", "(x + y + 1)^2 (x - 1)", "(x + 1)^2 - x^2 - 2x - 1"]
)
def test_polynomials_expand_as_in_sympy(text):
    assert parse(f"expand({text})") == sympy.expand(parse(text))


def test_an_unsolved_equation_is_not_given_no_solutions():
    with pytest.raises(UndecidedError):
        parse("solve(x^5 + x*y + 3, x)")


def test_the_value_does_not_depend_on_sympys_switch():
    with sympy.evaluate(False):
        found = parse("x + x + 2^^6 - 2^^6")
    assert found == 2 * x


def formulas(atoms, operators, functions=()):
    def calls(inner):
        return st.sampled_from(functions).flatmap(
            lambda name: st.lists(
                inner, min_size=FUNCTIONS[name].arity[0], max_size=FUNCTIONS[name].arity[:2][-1]
            ).map(lambda arguments: f"{name}({', '.join(arguments)})")
        )

    def grow(inner):
        pairs = st.builds("({} {} {})".format, inner, st.sampled_from(operators.split()), inner)
        return pairs | calls(inner) if functions else pairs

    return st.recursive(st.sampled_from(atoms.split()), grow, max_leaves=7)


@settings(max_examples=80)
@given(formulas("0 1 2 7 (-3) (10**30) (2**15000) (3**9000) (-6**6000)", "+ - * / // %"))
def test_agreement_with_fractions(text):
    try:
        expected = eval(re.sub(r"(\d+)", r"(\1)", text).replace("(", "F("), {"F": Fraction})
    except ZeroDivisionError:
        with pytest.raises(ZeroDivisionError):
            parse(text)
    else:
        assert materialize(parse(text)) == Rational(*expected.as_integer_ratio())


WILD = formulas(
    "0 1 2 (-1) 0.25 x y pi I oo 30° ee9 (10^12)! E^^5 10^12 10^4000 2^^6 3^^5 3^^^3 (x+1) "
    "N(pi) N(10^10^12) N(-3^-10^9) N(2^^6)",
    "+ - * / ^ ^^ // % << >> < = → choose divides",
    sorted(FUNCTIONS),
)
PIECES = "1 0 9 x e ^ ^^ ( ) , . - * / ! | < = { } ² ↑ √ mod tower( \\frac v( [ ] 1e".split()  # noqa: SIM905


def is_answered(text):
    try:
        with limits(max_work=20_000):
            found = parse(text)
    except ParseError as error:
        assert 0 <= error.position <= len(text)
    except TooLargeError:
        pass
    except UndecidedError as error:
        assert error.__cause__ is None
    else:
        assert isinstance(found, sympy.Basic) and str(found)
        return True
    return False


@given(st.text(max_size=12) | st.lists(st.sampled_from(PIECES), max_size=9).map("".join))
def test_any_text_is_answered_or_refused(text):
    is_answered(text)


def test_most_wild_formulas_are_answered():
    outcomes = []

    @settings(max_examples=150)
    @given(WILD)
    def read(text):
        outcomes.append(is_answered(text))

    read()
    assert sum(outcomes) > len(outcomes) / 3


@given(strategies.run_heavy(max_run=300, signed=False), st.data())
def test_a_damaged_term_is_refused_or_is_exactly_what_it_spells(number, data):
    term = number.to_term()
    assert HBN.from_term(term) == number
    start = data.draw(st.integers(0, len(term)))
    patch = data.draw(st.text("evw()[],1é", max_size=3))
    damaged = term[:start] + patch + term[start + data.draw(st.integers(0, 3)) :]
    try:
        found = HBN.from_term(damaged)
    except ParseError as error:
        assert 0 <= error.position <= len(damaged)
    else:
        assert found.to_term() == damaged
        assert damaged == "e" or parse(damaged) == sympify(found)
