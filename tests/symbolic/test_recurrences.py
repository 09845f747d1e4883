"""Linear recurrences against a plain loop, and what is built on them. Values are from PARI/GP."""

import functools
import operator
import pickle

import mpmath
import pytest
from gmpy2 import mpq, mpz
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import (
    GF,
    CRootOf,
    Function,
    GoldenRatio,
    I,
    Matrix,
    Mod,
    Poly,
    Rational,
    S,
    Sum,
    ceiling,
    degree,
    factor,
    fibonacci,
    floor,
    gcd,
    latex,
    linsolve,
    lucas,
    ones,
    real_roots,
    rem,
    rsolve,
    sqrt,
    summation,
    symbols,
    tribonacci,
)
from sympy.polys.matrices import DomainMatrix

from sympy_hbn import (
    Giant,
    TooLargeError,
    UndecidedError,
    compare,
    cross_check,
    digit_count,
    dumps,
    leading_digits,
    loads,
    materialize,
    parse,
    power,
    promote_powers,
    tower,
)
from sympy_hbn.exact import thresholds
from sympy_hbn.sequences import linrec
from sympy_hbn.symbolic import recurrence_parts
from sympy_hbn.symbolic.recurrences import Linrec

x, k = symbols("x k")
G = tower(6)
pell = functools.partial(linrec, [2, 1], [0, 1])
wave = functools.partial(linrec, [1, -2], [0, 1])  # its two roots are complex conjugates

# Among their products are repeated roots, the root 0, roots of unity and roots of equal size.
FACTORS = [
    *(x, x - 1, x + 1, x - 2, x + 3, 2 * x - 1, x**2 + 1, x**2 + x + 1, x**2 - 2),
    *(x**2 - x - 1, x**2 + x - 1, x**2 - 7 * x + 1, x**2 - 2 * x - 4, x**2 - 2 * x - 1),
    *(x**2 - x + 2, x**2 - 6 * x + 1, x**2 + 4 * x + 2, 2 * x**2 - 2 * x - 1, x**3 - x - 1),
    *(x**3 - x**2 - x - 1, x**3 - 2, x**4 - x**2 - 1, x**4 - 3 * x - 1),
]


@st.composite
def sequences(draw):
    """The first terms may follow some of the factors alone, and so cancel the dominant root."""
    factors = draw(st.lists(st.sampled_from(FACTORS), min_size=1, max_size=3))
    whole, used = (
        [-c for c in Poly(functools.reduce(operator.mul, part)).monic().all_coeffs()[1:]]
        for part in (factors, factors[: draw(st.integers(1, 3))])
    )
    start = draw(st.lists(st.integers(-5, 5), min_size=len(used), max_size=len(used)))
    return whole, [Rational(str(c)) for c in looped(used, start, len(whole))]


def looped(coefficients, start, count):
    weights, found = [mpq(str(c)) for c in coefficients], [mpq(str(c)) for c in start]
    while len(found) < count:
        found.append(sum(map(operator.mul, weights, reversed(found))))
    return found


@pytest.fixture(scope="class")
def shrunk():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(thresholds, "HELD_BITS", 200)
        patch.setattr(recurrence_parts, "_WRITTEN_BITS", 0)
        yield


@pytest.mark.usefixtures("shrunk")
class TestAgainstALoop:
    @settings(max_examples=150)
    @given(sequences(), st.integers(0, 40) | st.integers(2000, 2400), st.integers(2, 10**12))
    def test_a_term(self, sequence, n, modulus):
        found, expected = linrec(*sequence, n), Giant(looped(*sequence, n + 1)[n])
        if not found.has(Linrec):
            assert found == expected and hash(found) == hash(expected)
        elif expected.is_integer and found.is_integer:
            assert Mod(found, modulus) == expected % modulus

    @settings(max_examples=60)
    @given(sequences(), st.integers(0, 30), st.integers(2, 60))
    def test_a_giant_index(self, sequence, gap, modulus):
        coefficients, start = sequence
        if not all(c.is_integer for c in (*coefficients, *start)):
            return
        d, state, seen = len(start), tuple(int(c) % modulus for c in start), {}
        while state not in seen and len(seen) < 20_000:
            seen[state] = len(seen)
            state = (
                *state[1:],
                int(sum(map(operator.mul, map(int, coefficients), state[::-1]))) % modulus,
            )
        n = 3**G + gap
        terms = [linrec(*sequence, n + j) for j in range(d + 1)]
        if state in seen:
            cycle = list(seen)[seen[state] :]
            assert Mod(terms[0], modulus) == cycle[(n - seen[state]) % len(cycle)][0]
        rest = terms[-1] - sum(map(operator.mul, coefficients, terms[-2::-1]))
        assert rest.expand() == 0


@pytest.mark.parametrize(
    "sequence",
    [([2, 1], [0, 1]), ([0, 1, 1], [3, 0, 2]), ([-3, 1, 1], [1, 0, 0]), ([4, -5, 6], [1, 0, 0])],
    ids=str,
)
def test_size_and_order_at_the_real_thresholds(sequence):
    n = 60_001
    found, expected = linrec(*sequence, n), mpz(looped(*sequence, n + 1)[n])
    text = str(abs(expected))
    assert type(found) is Giant and materialize(found) == int(expected)
    assert (digit_count(found), leading_digits(found, 40)) == (len(text), text[:40])
    assert [compare(found, Giant(expected + step)) for step in (-1, 0, 1)] == [1, 0, -1]


def test_what_we_can_already_hold_comes_out_as_that():
    assert linrec([5, -6], [2, 5], G) == 2**G + 3**G and linrec([2, -1], [3, 5], G) == 2 * G + 3
    assert linrec([1, 1], [2, 1], G) == lucas(G) and linrec([3, -1], [0, 1], G) == fibonacci(2 * G)
    assert linrec([2, 0, -1], [0, 1, 2], G) == fibonacci(G + 2) - 1
    assert linrec([0, -1], [1, 2], G + 1) == 2 and linrec([6, -1], [0, 2], G) == pell(2 * G)
    assert linrec([1, 1], [x, 0], G) == x * fibonacci(G - 1)


def test_remainders_and_digits():
    assert (pell(5), pell(G) % 1000, tribonacci(G) % 10**9) == (29, 32, 739659776)
    assert linrec([0, 1, 1], [3, 0, 2], G) % (10**9 + 7) == 253570556
    long = parse("tribonacci(10^12)")
    assert (digit_count(long), leading_digits(long, 12)) == (264649443484, "599109139884")
    assert fibonacci(G) < tribonacci(G) < 2**G < pell(G)
    assert "residues" in cross_check("linrec([2, 1], [0, 1], tribonacci(3^^9)) mod 1001").referees
    assert "gmpy2" in cross_check("tribonacci(50000)").referees
    assert cross_check("leading_digits(tribonacci(10^12))").referees == ("logarithms",)


def test_related_terms():
    assert len({pell(G + 2), 2 * pell(G + 1) + pell(G)}) == 1
    assert pell(G + 1) * pell(G - 1) - pell(G) ** 2 == 1
    assert pell(2 * G + 1) == pell(G) ** 2 + pell(G + 1) ** 2
    assert (
        Matrix([[pell(G + 2), pell(G + 1)], [2 * pell(G + 1) + pell(G), pell(G + 1)]]).rank() == 1
    )
    assert factor(x**2 - pell(G) ** 2) == (x - pell(G)) * (x + pell(G))
    assert (Matrix([[1, 1, 1], [1, 0, 0], [0, 1, 0]]) ** G).det() == 1


def test_without_a_dominant_root_no_sign_is_guessed():
    a = wave(G)
    assert a.is_integer and a.is_nonzero and a.is_positive is None
    assert Mod(a, 1001) == 93 and (a**2 + G * a) % 1001 == (93**2 + G * 93) % 1001
    assert wave(G + 2) - wave(G + 1) + 2 * a == 0
    assert gcd(x + a, x + wave(G + 1)) == 1
    with pytest.raises(UndecidedError):
        compare(a, 0)
    with pytest.raises(UndecidedError):  # the two are equal
        gcd(x + wave(2 * G), x + a * (2 * wave(G + 1) - a))


@pytest.mark.parametrize("value", [pell(G) * x + 1, tribonacci(G), wave(G), pell(x)], ids=str)
def test_a_term_is_printed_read_and_stored(value):
    assert parse(str(value)) == parse(latex(value)) == value
    assert loads(dumps(value)) == pickle.loads(pickle.dumps(value)) == value


def test_what_is_too_costly_is_refused():
    with pytest.raises(TooLargeError):
        linrec([1] * 40, [1], tower(9)) % (10**9 + 7)


@pytest.mark.parametrize(
    ("arguments", "error", "name"),
    [
        ((1, [1], 5), TypeError, "coefficients"),
        (([1], [1, 2], 5), ValueError, "first terms"),
        (([1], [1], -1), ValueError, "index"),
        (([1], [1], G / 3), ValueError, "index"),
        (([x, 1], [0, 1], G), TooLargeError, "rational coefficients"),
    ],
)
def test_a_bad_argument_is_named(arguments, error, name):
    with pytest.raises(error, match=name):
        linrec(*arguments)


@settings(max_examples=40)
@given(
    st.integers(2, 3).flatmap(
        lambda d: st.lists(st.integers(-3, 3), min_size=d * d, max_size=d * d)
    ),
    st.sampled_from([2, 3, 5]),
)
def test_a_matrix_power_repeats_with_the_order_of_the_group(entries, prime):
    d = round(len(entries) ** 0.5)
    matrix, period = Matrix(d, d, entries), prime**2 * (prime**2 - 1) * (prime**3 - 1)
    small = DomainMatrix.from_Matrix(matrix).convert_to(GF(prime)).to_dense()
    expected = small ** int(G % period + period)
    assert small**G == expected
    assert matrix**G % prime == expected.to_Matrix() % prime


def test_matrix_powers():
    assert (Matrix([[1, 1], [1, 0]]) ** G)[0, 1] == fibonacci(G)
    assert Matrix([[2, 3], [1, 4]]) ** G % 1000 == Matrix([[657, 968], [656, 969]])
    assert (Matrix([[1, 1], [1, 0]]) ** -G)[0, 1] == fibonacci(-G)
    assert (Matrix([[S.Half, 1], [0, 1]]) ** G)[0, 1] == 2 - 2 / 2**G


def test_giant_degrees():
    assert rem(x**G, x**2 - x - 1) == fibonacci(G) * x + fibonacci(G - 1)
    assert rem((x + 1) ** G, x**2 + 1) == 2 ** (G / 2)
    found = rem(x**G + x, x**2 - 2 * x - 1, modulus=1000)
    assert (found.coeff(x) - 1 - pell(G)) % 1000 == 0
    assert gcd(x**G - 1, x**6 - 1) == x**2 - 1 and gcd(x**3 - x + 5, x**G + 1) == 1
    assert gcd(2 * x**G - 2, 6 * (x - 1) ** 2) == 2 * x - 2
    assert degree(x**G * (x + 1) - 1, x) == G + 1 and degree((x**2 + 1) ** G) == 2 * G
    assert degree(x**G * (x + 1) - x ** (G + 1), x) == G
    with pytest.raises(UndecidedError):
        Poly(x**G)


@pytest.mark.parametrize("n", [G, G + 1, 3**G])
def test_binets_formulas(n):
    f = Function("f")
    for coefficients in ([1, 1], [2, 1], [1, -2], [1, 3]):
        equation = f(k + 2) - coefficients[0] * f(k + 1) - coefficients[1] * f(k)
        formula = rsolve(equation, f(k), {f(0): 3, f(1): 4})
        assert Mod(formula.subs(k, n), 1001) == linrec(coefficients, [3, 4], n) % 1001
    assert Mod((1 + sqrt(2)) ** n + (1 - sqrt(3)) ** n, 7).has(Mod)
    assert Mod((2 + I) ** n + (2 - I) ** n, 13) == linrec([4, -5], [2, 4], n) % 13


def test_floors_of_powers_of_pisot_numbers():
    assert floor(power(real_roots(x**3 - 4 * x**2 + 2)[-1], 987654321)) % 10**8 == 76228863
    assert ceiling(GoldenRatio**G) % 1000 == lucas(G) % 1000
    plastic = real_roots(x**3 - x - 1)[0]
    with mpmath.workdps(50):
        other = max(mpmath.polyroots([1, 0, -1, -1], extraprec=100), key=mpmath.im)
        for n in range(10**15, 10**15 + 4):
            is_below = mpmath.cos(n * mpmath.arg(other)) > 0
            assert (linrec([0, 1, 1], [3, 0, 2], n) - floor(power(plastic, n))) % 1000 == int(
                is_below
            )


@pytest.mark.parametrize(
    "summand",
    [fibonacci(k), k * lucas(2 * k + 1) * 3**k, tribonacci(k) ** 2, x * pell(k) + k],
    ids=str,
)
def test_a_sum_is_that_of_its_terms(summand):
    with promote_powers():
        assert summation(summand, (k, 3, 300)) == sum(summand.subs(k, j) for j in range(3, 301))
    whole, most = (summation(summand, (k, 1, last)) for last in (G, G - 1))
    whole, most, last = (a.subs(x, 1) % 10**9 for a in (whole, most, summand.subs(k, G)))
    assert (whole - most) % 10**9 == last


def test_a_sum_in_a_text():
    assert parse("sum(fibonacci(k)*2^k, k, 0, 10^15) mod 15!") == 960038235750


def test_a_degree_needs_a_leading_coefficient_that_is_not_zero():
    assert degree(wave(G) * x**G + x, x) == G
    with pytest.raises(UndecidedError, match="not zero"):
        degree((wave(G) ** 2 - wave(G + 1) * wave(G - 1) - 2 ** (G - 1)) * x**G + x, x)


def test_binets_formula_with_complex_roots_and_an_ordinary_exponent():
    expected = linrec([2, -5], [2, 2], 10**12) % 7
    assert parse("((1 + 2I)^10^12 + (1 - 2I)^10^12) mod 7") == expected
    with promote_powers():
        assert Mod((1 + 2 * I) ** 10**12 + (1 - 2 * I) ** 10**12, 7) == expected
        assert Mod((1 + 2 * I) ** 10**12, 7).func is Mod


def test_a_power_of_a_negative_root():
    raised = power(CRootOf(x**2 + 2 * x - 1, 0), 10**6)
    assert floor(raised) % 1000 == (linrec([2, 1], [2, 2], 10**6) - 1) % 1000


def test_the_constants_of_a_call_can_be_replaced():
    assert wave(k).subs(-2, x).subs(k, 4).expand() == 2 * x + 1


def test_a_power_of_the_empty_matrix():
    assert (DomainMatrix.zeros((0, 0), GF(5)) ** G).shape == (0, 0)


def test_terms_with_no_dominant_root_have_one_form():
    assert wave(G + 2) == wave(G + 1) - 2 * wave(G) and linrec([1, -2], [1, 1], G) == wave(G + 1)
    assert 2 * x * wave(G + 2) - 2 * x * wave(G + 1) + 4 * x * wave(G) == 0
    assert linrec([1, -2, 0], [7, 0, 1], G + 1) == wave(G)
    assert linrec([2, -3, 2], [1, 2, 2], G) == wave(G) + 1
    assert linrec([0, -2, 3], [-1, -1, -2], G).is_odd
    whole = [linrec([2, -3, 2], start, G) for start in ([1, 0, 0], [0, 2, 2])]
    assert sum(whole) - wave(G) == 1


def test_a_hidden_relation_is_never_divided_by():
    zero = wave(G + 1) * wave(G - 1) - wave(G) ** 2 + 2 ** (G - 1)
    for job in (
        lambda: degree(zero * x**2 + x, x),
        lambda: linsolve([zero * x - 1], x),
        Matrix(3, 3, lambda i, j: wave(G + i + j)).inv,
    ):
        with pytest.raises(UndecidedError):
            job()
    assert Matrix(2, 2, lambda i, j: wave(G + i + j)).inv().shape == (2, 2)


@pytest.mark.parametrize(
    "coefficients", [[7, -17, 21, -18], [5, -11, 19, -16, 12], [5, -12, 23, -21, 18]]
)
def test_a_rational_root_beside_complex_ones(coefficients):
    start = [0] * (len(coefficients) - 1) + [1]
    found = linrec(coefficients, start, G)
    # Modulo 7, a period divides 7 * 48.
    assert found.is_integer and found % 7 == int(looped(coefficients, start, 1000)[G % 336]) % 7


def test_a_rational_dominant_root_is_related_to_its_power():
    assert 3**G / 2 < linrec([4, -5, 6], [1, 4, 10], G) < 2 * 3**G
    assert Matrix([[1, 2, 0], [0, 2, 1], [2, 0, 1]]) ** G * ones(3, 1) == Matrix([3**G] * 3)
    chain = Matrix([[3, 3, 0], [0, 3, 3], [2, 0, 4]]) / 6
    assert float((chain**G)[0, 0]) == 2 / 7


def test_an_ordinary_huge_exponent_of_a_matrix():
    golden = Matrix([[1, 1], [1, 0]])
    assert power(golden, 10**18)[0, 1] == parse("fibonacci(10^18)")
    with promote_powers():
        assert golden**10**18 % 1000 == Matrix([[501, 875], [875, 626]])


def test_an_entry_of_a_power_that_stays():
    held = Matrix([[G, 1, 1], [1, 0, 0], [0, 1, 0]]) ** G
    assert held[0, 1].args == (held, 0, 1)


@pytest.mark.parametrize(
    "summand",
    [
        "fibonacci(k)*k*(k + 1)*(k + 2)*(k + 3)",
        "fibonacci(k)*(k**2 + k + 1)**3",
        "fibonacci(k + 200)",
        "fibonacci(k + n)",
        "fibonacci(k)*2**(n - k)",
        "fibonacci(k)*(n - k)",
    ],
)
def test_a_sum_whose_terms_need_rearranging(summand):
    """Modulo 11 each sum repeats in n with a period that divides 1210."""
    whole, short = (S(summand).subs("n", n) for n in (G, G % 1210))
    expected = sum(short.subs(k, index) for index in range(G % 1210 + 1))
    assert summation(whole, (k, 0, G)) % 11 == expected % 11


def test_a_falling_index_is_not_continued_below_zero():
    assert summation(tribonacci(100 - k), (k, 1, G)).has(Sum)


def test_more_of_what_has_remainders_and_divisors():
    assert Mod(wave(G) ** G, 1001) == pow(S(93), G, 1001)
    assert gcd((x + 1) ** G - 1, 2 * x) == x and gcd(x**G - 1, x**1000 - 1) == x**8 - 1
    assert linrec([199, 1], [0, 89], G) == fibonacci(11 * G)
    with pytest.raises(TooLargeError):
        linrec([1] * 20_000, [1], G)


def test_a_power_by_its_eigenvalues_has_the_same_remainders():
    matrix = Matrix([[1, 2], [3, 4]])
    assert (matrix**k).subs(k, G).applyfunc(lambda a: Mod(a, 1000)) == matrix**G % 1000
