"""What users ask of real numbers. Digits are from PARI/GP and mpmath, limits from their series."""

import pickle

import mpmath
import pytest
import sympy as sp
from sympy import E, GoldenRatio, I, N, Rational, atan, cos, exp, floor, gamma, log, pi, sin, sqrt

from sympy_hbn import (
    TooLargeError,
    UndecidedError,
    arrow,
    compare,
    digit_count,
    last_digits,
    leading_digits,
    limits,
    magnitude,
    power,
    sequences,
    tower,
)
from sympy_hbn.symbolic import constructors, reals

x = sp.Symbol("x")
G, HELD = tower(6), arrow(3, 3, 3)
U, HALF = 1 + 1 / G, sqrt(G**2 + G) - G
SKEWES = exp(exp(exp(79)))
LOST = log(1 + exp(-100))  # whose float in SymPy is an exact zero


def cases(name, *rows):
    """By number, since printing `SKEWES` or a giant for a name would be slow."""
    return pytest.mark.parametrize(name, rows, ids=range(len(rows)))


@cases(
    "pair",
    lambda: (LOST, exp(-200)),
    lambda: (power(10, power(10, 10**34)), SKEWES),
    lambda: (SKEWES, power(10, power(10, 10**33))),
    lambda: (log(1 + exp(-(10**6))), exp(-2 * 10**6)),
    lambda: (Rational(1, 2), HALF),
    lambda: (E, U**G),
    lambda: (1, sp.tanh(HELD)),
    lambda: (pi / 2, atan(HELD)),
    lambda: (sp.tan(1 / HELD), 1 / HELD),
    lambda: (G, atan(sp.tan(G))),
    lambda: (2, sp.asin(sin(G))),
    lambda: (1, gamma(U)),
    lambda: (gamma(10**60 * (sqrt(10**120 + 1) - 10**60), evaluate=False), sqrt(pi)),
    lambda: (exp(exp(exp(U))), exp(exp(E))),
    lambda: (sqrt(G**2 + G + exp(-G)), sqrt(G**2 + G)),
    lambda: (sqrt(2 + 1 / G) + sqrt(3), sqrt(5 + 2 * sqrt(6))),
    lambda: (sp.factorial(G), gamma(G + Rational(1, 2))),
    lambda: (sp.factorial(G), (G / E) ** G * sqrt(2 * pi * G)),
    lambda: (GoldenRatio**G / sqrt(5), sp.fibonacci(G)),
    lambda: (sp.lucas(G), GoldenRatio**G),
    lambda: (tower(30, 3), tower(30, E)),
    lambda: (tower(30, E), tower(30)),
    lambda: (tower(500, E), tower(499, pi)),
    lambda: (tower(10**30 + 3), tower(10**30, E)),
    lambda: (pi**pi ** (tower(298, pi) + 1 / G), tower(300, pi)),
    lambda: (2, tower(300, sqrt(2))),
    lambda: (tower(21, sqrt(2)), tower(20, sqrt(2))),
    lambda: (sp.zeta(3), 1 + 1 / G),
    lambda: (sp.oo, SKEWES),
)
def test_order(pair):
    larger, smaller = pair()
    assert (compare(larger, smaller), compare(smaller, larger)) == (1, -1)


@cases(
    "pair",
    lambda: (sqrt(2) + sqrt(3), sqrt(5 + 2 * sqrt(6))),
    lambda: (sp.cbrt(7 + 5 * sqrt(2)), 1 + sqrt(2)),
    lambda: (cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7), Rational(1, 2)),
    lambda: (4 * atan(Rational(1, 5)) - atan(Rational(1, 239)), pi / 4),
    lambda: (gamma(Rational(1, 3)) * gamma(Rational(2, 3)), 2 * pi / sqrt(3)),
    lambda: (sp.cosh(G) ** 2 - sp.sinh(G) ** 2, 1),
    lambda: (log(G**2 - 1), log(G - 1) + log(G + 1)),
    lambda: (sqrt(G + 2 + 2 * sqrt(G + 1)), sqrt(G + 1) + 1),
    lambda: (power(10, G * log(5) / log(10) - 4), 5**G / 10**4),
    lambda: (tower(300, pi), pi**pi ** tower(298, pi)),
)
def test_equality_is_proved_and_a_hair_breaks_it(pair):
    a, b = pair()
    assert compare(a, b) == 0
    assert compare(a, b * (1 + exp(-(10**4)))) == -1


def test_closeness_is_not_equality():
    tie = sp.Integer(10) ** 300
    assert compare(sqrt(tie**2 + 1), tie + 1 / (2 * tie)) == -1
    with limits(max_precision=500), pytest.raises(UndecidedError, match="max_precision=500"):
        compare(pi, Rational(str(N(pi, 400))))
    assert compare(pi, Rational(str(N(pi, 400)))) != 0 == compare(sin(G) ** 2 + cos(G) ** 2, 1)
    with pytest.raises(UndecidedError, match="sine"):
        compare(sin(G), 0)


def test_relations_do_not_evaluate_a_side_that_has_no_giant():
    assert (SKEWES > G, sp.Eq(SKEWES, G), sp.Max(SKEWES, G, 1)) == (True, False, SKEWES)
    assert abs(sin(G)) >= 0 and sin(G) <= 1 and (sin(G) < 1).is_Relational
    assert str(SKEWES - G) == "exp(exp(exp(79))) - 2**(2**65536)"


@cases(
    ("a", "limit"),
    (1 / HALF, 2),
    (log(HALF), -log(2)),
    (((HALF - Rational(1, 2)) * G + Rational(1, 8)) * G, Rational(1, 16)),
    ((E - U**G) * G, E / 2),
    (sp.acos(1 / U) * sqrt(G), sqrt(2)),
    ((sp.asin(Rational(1, 2) + 1 / G) - pi / 6) * G, 2 / sqrt(3)),
    (gamma(1 / G) - G, -sp.EulerGamma),
    (sp.binomial(2 * G, G) * sqrt(G) / 4**G, 1 / sqrt(pi)),
    (sp.factorial2(G + 1) / sp.factorial2(G) / sqrt(G), sqrt(2 / pi)),
    (log(U + I / G) * G, 1 + I),
    ((1 + I / G) ** G, exp(I)),
    (sqrt(-HALF), I / sqrt(2)),
)
def test_floats_after_cancellation(a, limit):
    assert abs(N(a, 30) - N(limit, 40)) < 1e-29


def test_floats_beside_symbols():
    assert N(sp.expand(x * HALF)) == 0.5 * x and N(x + HALF) == x + 0.5
    assert N(sp.Eq(x, HALF)) == sp.Eq(x, 0.5)
    assert N(x * HALF, subs={x: 4}) == 2.0
    for alike in (sqrt(x + G + 1) - sqrt(x + G), (x + G + 1) / (x + G)):
        assert N(alike) == alike
    assert N(sqrt(2) * sin(G) + HALF) == N(sqrt(2)) * sin(G) + 0.5


def test_floats_at_the_edges():
    assert str(N(sin(power(10, 5000)), 10)) == str(N(sin(sp.Integer(10) ** 5000), 10))
    assert str(N(tower(4, pi), 20)) == "9.0802224553906177697e+666262452970848503"
    assert N(tower(8, 1 + Rational(1, 10**9)) - 1, 5) == N(Rational(1, 10**9), 5)
    assert N(tower(10**20, sqrt(2)), 30) == N(2, 30)
    assert [float(a) for a in (1 / HALF, exp(-G), -tower(6, E))] == [2.0, 0.0, float("-inf")]


def test_floors():
    assert reals.floor(1 - exp(-(10**6))) == reals.floor(cos(Rational(1, 10**200))) == 0
    assert (reals.floor(sin(1) ** 2 + cos(1) ** 2), reals.ceiling(LOST)) == (1, 1)
    assert floor(power(E, exp(10))) % 10**10 == 3822060121
    for n in (G, 3**G, HELD, sp.factorial(G), tower(100_001)):
        assert (floor(sqrt(n**2 + 1)), floor(sqrt(n**2 - 1))) == (n, n - 1)
    assert floor(G + Rational(1, 2) + sin(G) / 4) == G
    assert floor(G * pi + 1) == floor(G * pi) + 1 and floor(G * pi).func is floor
    assert reals.floor(x) is reals.floor(I) is reals.sign(sp.oo) is None


def test_a_floor_that_is_too_long_names_the_limit_that_helps():
    a = power(2, 20_000) * pi
    with limits(max_precision=10_000), pytest.raises(TooLargeError, match="max_precision=10000"):
        round(a)
    with pytest.raises(TooLargeError, match="too long for any"):
        round(G * pi)
    with mpmath.workprec(20_100):
        assert round(a) == int(mpmath.nint(mpmath.pi * 2**20_000))


@cases(
    ("a", "count", "first"),
    (tower(4, pi), 666262452970848504, "908022245539061"),
    (tower(14, Rational(3, 2)), 264007110309346, "123228977594551"),
    (power(Rational(13, 10), Rational(13, 10) ** 100), 28250375404, "355307490871813"),
    (power(10, G) - sqrt(2), G, "9" * 15),
    (pi * power(10, G), G + 1, "314159265358979"),
)
def test_a_floor_that_stays_has_its_digits(a, count, first):
    assert (digit_count(floor(a)), leading_digits(floor(a), 15)) == (count, first)


def test_digits_of_other_reals():
    assert leading_digits(floor(G * sqrt(2)), 15) == "299818752303678"
    assert leading_digits(digit_count(tower(7)), 15) == "638195249340608"
    assert (digit_count(Rational(-201, 2)), leading_digits(Rational(1, 7), 4)) == (3, "1428")
    assert (digit_count(LOST), leading_digits(-pi, 3, base=2)) == (1, "110")
    assert leading_digits(12 * (sin(1) ** 2 + cos(1) ** 2)) == "12"
    count = digit_count(SKEWES)
    assert pickle.loads(pickle.dumps(count)) == count and magnitude(count).levels == 2
    with pytest.raises(TypeError, match="real numbers"):
        digit_count(I)


def test_magnitude():
    assert magnitude(SKEWES) == (3, pytest.approx(33.947048381657, abs=1e-9))
    for height in (5, 500, 10**30):
        assert magnitude(tower(height, E)) == (height - 3, pytest.approx(1656520.00542, abs=1e-5))
    assert magnitude(exp(HELD)) == (3**27 - 1, pytest.approx(magnitude(HELD).top))
    edge = tower(10, 10)
    assert (magnitude(edge + pi), magnitude(edge - pi).levels) == ((9, 10.0), 8)
    assert (magnitude(-HALF), magnitude(exp(-G)).levels) == ((0, 0.5), -3)


@pytest.mark.parametrize("base", [3 + sqrt(5), 1 + sqrt(2), GoldenRatio], ids=str)
@pytest.mark.parametrize("n", [5000, 5001])
def test_remainders_of_floors_of_quadratic_powers(base, n):
    with mpmath.workprec(30_000):
        exact = mpmath.mpf(N(base, 9100)) ** n
        expected = [int(mpmath.floor(exact)), int(mpmath.ceil(exact / 3 + 0.5))]
    held = constructors.RealTower(base, 1, sp.Integer(n))
    with limits(max_precision=1000):
        floors = [floor(held), sp.ceiling(held / 3 + Rational(1, 2))]
        assert all(a.has(held) for a in floors)
        assert [a % 720 for a in floors] == [a % 720 for a in expected]
    sp.core.cache.clear_cache()


def test_remainders_of_floors_of_giant_powers():
    assert last_digits(floor(power(3 + sqrt(5), 2 * 10**9)), 3) == "751"
    nearest = floor(GoldenRatio**G / sqrt(5) + Rational(1, 2))
    assert nearest % 10**9 == sequences.fibonacci(G) % 10**9
    assert (floor(pi**G) % G).func is sp.Mod
    assert (floor((5 + sqrt(2)) ** G) % 10).func is sp.Mod  # its conjugate is not small


@pytest.mark.parametrize("base", [E, Rational(3, 2), sqrt(2)], ids=str)
def test_a_tower_has_one_form_however_it_is_built(base):
    found = 1
    for height in range(1, 18):
        found = power(base, found)
        assert found == tower(height, base) == arrow(base, 2, height)


def test_mixed_towers_are_deep_without_recursion():
    a = b = sp.S.One
    for level in range(120):
        a, b = power((pi, E)[level % 2], a + 1), power((pi, E)[level % 2], b + 2)
    assert compare(a, b) == -1 and magnitude(a).levels == 118
    assert str(a).count("pi") == sp.latex(a).count("pi") == 60
    assert pickle.loads(pickle.dumps(a + x)) == a + x


def test_printing_a_tower():
    assert str(tower(5, pi) + 1) == "pi**(pi**(pi**(pi**pi))) + 1"
    assert (str(tower(30, E)), sp.latex(tower(30, E))) == ("tower(30, E)", r"e \uparrow\uparrow 30")
    assert log(tower(30, E)) == tower(29, E)


def test_powers_and_functions_that_sympy_would_write_out():
    root = power(12, 1 - Rational(1, 10**15))
    assert floor(root) == 11 and power(-E, 10**20 + 1) < 0
    assert magnitude(constructors.apply(gamma, 10**9 + Rational(1, 2))).levels == 1
    assert floor(power(1 + Rational(1, 10**9), 10**9 + Rational(1, 10**30))) == 2
    assert power(E, 10**9 * log(3)) == power(3, 10**9)
    assert (power(E, 10), power(sqrt(2), pi)) == (exp(10), sqrt(2) ** pi)


@pytest.mark.parametrize(
    ("base", "error"), [(-2, ValueError), (-pi, ValueError), (I, TypeError)], ids=str
)
def test_unfit_bases(base, error):
    with pytest.raises(error, match="base of a tower"):
        tower(3, base)
