"""A giant in SymPy's expressions behaves as an Integer would."""

import copy
import pickle
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from sympy import Add, Eq, Float, I, Integer, Mod, Mul, N, Pow, Q, Rational, S, ask, oo, pi, sqrt

from sympy_hbn import HBN, Giant, TooLargeError, UndecidedError, materialize, power, tower

x, y = sp.symbols("x y")
n, k = sp.symbols("n k", integer=True)
p = sp.Symbol("p", positive=True)
G, T, K = tower(6), tower(10), tower(5)
g = HBN(G)


def test_sympify_gives_a_giant_only_above_the_threshold():
    assert isinstance(sp.sympify(g, strict=True), Giant) and sp.sympify(g) == G
    assert sp.sympify(HBN(2) ** 14_000 - 1).is_Integer
    assert isinstance(sp.sympify(HBN(2) ** 14_000), Giant)
    assert sp.sympify(HBN(3) / 4) == Rational(3, 4)
    assert g == G and hash(g) == hash(G)


LONG = [power(2, 20_000), -power(3, 10_000), power(3, 10_000) / 7, 5 / (power(2, 20_000) + 1)]


@pytest.mark.parametrize("giant", LONG, ids=str)
def test_a_long_number_equals_its_giant(giant):
    written = materialize(giant)
    assert isinstance(giant, Giant) and written.is_Rational and Eq(giant, written) is S.true
    for same in (written, Fraction(written.p, written.q), written.p if written.q == 1 else giant):
        assert giant == same and same == giant and hash(giant) == hash(same)
        assert giant != same + 1 and same + 1 != giant
    for holder in (sp.sin, sp.Tuple, sp.FiniteSet, lambda a: x**a):
        assert holder(giant) == holder(written) and holder(written) == holder(giant)
    assert (x**written + y * x**giant).coeff(x**giant) == 1 + y
    for shift in (0, x):
        eigenvalues = sp.Matrix([[giant + shift, 1], [0, written + shift]]).eigenvals()
        assert [(a.expand(), count) for a, count in eigenvalues.items()] == [(giant + shift, 2)]


@pytest.mark.parametrize("giant", LONG, ids=str)
def test_the_cache_hands_no_giant_to_code_that_passed_none(giant):
    f = sp.Function("f")

    def results(a):
        return sp.Tuple(f(a) + y, f(f(a)), (x**a * y).expand(), f(x).subs(x, f(a)), f(a).diff(x))

    written = materialize(giant)
    assert results(giant).atoms(Giant) == {giant}
    assert not results(written).atoms(Giant)
    assert not materialize(results(giant)).atoms(Giant)


def test_inverting_the_bits():
    assert (~G, ~(3**G), ~~G) == (-G - 1, -(3**G) - 1, G)
    with pytest.raises((TypeError, ValueError), match="integer"):
        _ = ~(G / 3)


def test_constants_fold():
    assert x + G + 1 - G == x + 1
    assert G * x + x - (G + 1) * x == 0
    assert G / 3 + G / 6 == G / 2 == sp.sympify(g >> 1)
    assert (G**2 - 1) / (G - 1) == G + 1
    assert (G * x) * 2 == (2 * x) * G and -(G * x) == (-G) * x
    assert G * (x + 1) == G * x + G
    assert -I * x**G * I * x == x ** (G + 1)
    assert 2**-G * 2**G == 1
    assert x**G * x ** (1 - G) == x and sp.exp(G * x) * sp.exp(x) == sp.exp((G + 1) * x)
    assert (2**n + n).subs(n, G) == sp.sympify(2**g + g)
    assert sp.expand((x + G) ** 2) == x**2 + sp.sympify(2 * g) * x + sp.sympify(g * g)
    assert (oo + G, 0 * G, G / oo, -G * oo, G / 0) == (oo, 0, 0, -oo, sp.zoo)


def test_noncommuting_factors_keep_their_order():
    a, b = sp.symbols("a b", commutative=False)
    assert G * a * b + a * b * G - b * a == 2 * G * a * b - b * a != (2 * G - 1) * a * b


SMALL = power(2, 16_384)
leaves = st.sampled_from([x, y, S(2), S(-1), S.Half, SMALL, -SMALL, SMALL + 1, 1 / SMALL])
programs = st.recursive(
    leaves,
    lambda parts: st.tuples(st.sampled_from([Add, Mul]), parts, parts, parts),
    max_leaves=9,
)


def run(program, leaf):
    if not isinstance(program, tuple):
        return leaf(program)
    return program[0](*(run(part, leaf) for part in program[1:]))


@given(programs)
def test_sums_and_products_match_the_integers(program):
    ours, theirs = run(program, S), run(program, materialize)
    assert bool(sp.expand(materialize(ours) - theirs) == 0)
    assert ours.is_Atom or ours.func(*ours.args) == ours


def test_powers_and_roots():
    assert ((-1) ** G, I ** (G + 3), 0**G, 8 ** (G / 3)) == (1, -I, 0, 2**G)
    assert (sqrt((G + 1) ** 2), sp.cbrt((G + 1) ** 3), sqrt((3**G + 1) ** 2)) == (
        G + 1,
        G + 1,
        3**G + 1,
    )
    assert (sqrt(G), sqrt(-2 * G)) == (2 ** (K / 2), 2 ** (K / 2) * sqrt(2) * I)
    assert sqrt(G + 1) * sqrt(G + 1) == G + 1
    assert power(2 * x, 10**12) == power(2, 10**12) * x ** (10**12)
    assert power(sqrt(2), 10**12) == power(2, 5 * 10**11)
    assert (pow(G, 5, 7), pow(S(3), G, 1000)) == (4, 121)


def test_evaluate_false_is_respected():
    assert Add(G, 1, evaluate=False).args == (G, 1)
    assert Mul(G, 2, evaluate=False).args == (G, 2)
    assert Pow(2, G, evaluate=False).args == (2, G)
    with sp.evaluate(False):
        held = G + 1, G * 2, 2**G
    assert [e.func for e in held] == [Add, Mul, Pow]
    assert [e.doit() for e in held] == [G + 1, G * 2, 2**G]


@pytest.mark.parametrize("giant", [G, T, 3**T], ids=str)
def test_order_is_exact(giant):
    pairs = [
        (giant + 1, giant),
        (giant, pi),
        (giant, 1e300),
        (oo, giant),
        (giant + p, giant),
        (giant + pi, giant + 3),
        (giant * pi, 3 * giant),
        ((giant + 1) / giant, Float(1)),
    ]
    for larger, smaller in pairs:
        assert (larger > smaller, smaller < larger, larger <= smaller) == (True, True, False)
    assert Eq(Float(1), (giant + 1) / giant) is S.false
    assert (sp.Max(giant, giant + 1, 3), sp.Min(giant, 5, pi)) == (giant + 1, pi)
    assert (abs(1 - giant), sp.sign(1 - giant)) == (giant - 1, -1)


def test_roots_and_logarithms_of_towers_have_an_order():
    assert 5 < sp.log(T) < tower(9) < sqrt(T + 1) < T


def test_assumptions():
    assert (G.is_integer, G.is_even, G.is_positive, G.is_prime) == (True, True, True, False)
    assert ((G / 3).is_integer, ((G - 1) / 3).is_integer, (G * n).is_even) == (False, True, True)
    assert [ask(q) for q in (Q.even(G), Q.positive(G - 1), Q.even(3**G + 1))] == [True] * 3
    assert [ask(q) for q in (Q.integer(G / 3), Q.negative(G), Q.prime(G))] == [False] * 3


def test_sets_and_piecewise():
    assert sp.Interval(0, G) & sp.Interval(5, 2 * G) == sp.Interval(5, G)
    assert sp.Piecewise((1, x > G), (0, True)).subs(x, G + 1) == 1
    assert sp.solveset(x > G, x, S.Reals) == sp.Interval.open(G, oo)
    assert list(sp.ordered([G + 1, x, G, S(3), -G])) == [-G, 3, G, G + 1, x]


def test_ranges():
    evens = sp.Range(0, G, 2)
    assert (evens.size, evens[-1], evens.sup, sp.Range(G, 0)) == (G / 2, G - 2, G - 2, sp.Range(0))
    assert G - 2 in evens and G - 1 not in evens and G not in evens
    assert list(sp.Range(G, G + 3)) == [G, G + 1, G + 2]


def test_remainders_and_floors():
    assert (Mod(G, 10**10), Mod(G**2 + 5, G + 1), Mod(-7, G)) == (7437428736, 6, G - 7)
    assert (Mod(G + n, 7), Mod(G * n, 7)) == (Mod(n + 2, 7), Mod(2 * n, 7))
    assert (sp.floor(G / 3), sp.ceiling(G / 3), G // 3) == ((G - 1) / 3, (G + 2) / 3, (G - 1) / 3)
    assert (sp.frac(G / 3), sp.floor(G + pi), divmod(-7, G)) == (Rational(1, 3), G + 3, (-1, G - 7))
    assert sp.floor(G / 3 + n) == (G - 1) / 3 + n
    assert sp.fraction(G * x / 3 / y) == (G * x, 3 * y)
    assert sp.mod_inverse(G, 7) == 4


def test_functions_that_evaluate():
    assert (sp.sin(pi * G), sp.cos(pi * (G + 1)), sp.cos(pi * G / 3)) == (0, -1, -S.Half)
    assert (sp.log(G, 2), sp.log(9**G, 3), sp.expand_log(sp.log(G))) == (K, 2 * G, K * sp.log(2))
    assert sp.binomial(G, 2) == sp.binomial(G, G - 2) == G * (G - 1) / 2
    assert ((x**G).is_polynomial(x), (x**G).is_polynomial(y)) == (None, True)
    assert ((x**G).subs(x**2, y), sp.nsimplify(G * x + 0.5)) == (y ** (G / 2), G * x + S.Half)
    assert sp.radsimp(1 / (G + sqrt(2))).expand() == (G - sqrt(2)) / (G**2 - 2)


@pytest.mark.parametrize("function", [sp.sin, sp.exp, sp.bernoulli, sp.airyai])
def test_other_functions_stay_and_print(function):
    held = function(G)
    assert held.func is function and N(held).func is function
    assert str(G) in str(held + x)


def test_what_has_no_short_form_stays_or_is_refused():
    assert sp.floor(G * pi).func is sp.floor(3**G / 2**G).func is sp.floor
    assert sp.asin(sp.sin(G)).func is sp.asin
    assert sp.isprime(G) is False
    with pytest.raises(UndecidedError, match="no evident factor"):
        sp.isprime(G + 1)
    for conversion in (int, float, lambda v: int(v * pi)):
        with pytest.raises(TooLargeError):
            conversion(G)


def test_floats():
    assert abs(N((T + 1) / T) - 1) < 1e-12
    assert str(N(power(2, 136279841) - 1, 10)) == "8.816943275e+41024319"
    assert str(N(G)).startswith("2.12003872880821e+60312260626302953715")
    assert N(T) == T
    assert Float(SMALL + 1, 20) == N(SMALL, 20)
    assert abs(N(sp.log(G) / K) - N(sp.log(2))) < 1e-12
    assert materialize(SMALL) * 1.5 == SMALL * 1.5


def test_calculus():
    assert (sp.diff(x**G, x), sp.integrate(x, (x, 0, G))) == (G * x ** (G - 1), G**2 / 2)
    assert sp.integrate(x**G, x) == x ** (G + 1) / (G + 1)
    assert sp.series(x**G + x, x, 0, 3) == x + sp.O(x**3)
    assert sp.limit((G * x + 1) / (x + G), x, oo) == G
    assert sp.series(sp.exp(G * x), x, 0, 3).removeO() == 1 + G * x + G**2 * x**2 / 2
    assert sp.summation(k, (k, 1, G)) == G * (G + 1) / 2
    assert sp.summation(2**k, (k, 0, G)) == 2 ** (G + 1) - 1


def test_copies():
    expression = 3**G * x + G / 3
    assert copy.deepcopy(expression) == pickle.loads(pickle.dumps(expression)) == expression


def test_materialize_reaches_into_containers():
    written = Integer(2) ** 16_384
    assert materialize({SMALL: [SMALL * x, (HBN(SMALL),)]}) == {written: [written * x, (written,)]}
    assert materialize(sp.Matrix([SMALL, x])) == sp.Matrix([written, x])
    assert materialize(sp.bell(SMALL)) == sp.bell(written, evaluate=False)
