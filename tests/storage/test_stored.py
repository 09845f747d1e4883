"""What `dumps` writes, `loads` gives back: the same value, type and structure."""

import hashlib
import re
from fractions import Fraction
from pathlib import Path

import gmpy2
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import (
    Add,
    Dummy,
    Eq,
    FiniteSet,
    Float,
    Function,
    I,
    Integer,
    Interval,
    Matrix,
    Mul,
    Poly,
    Pow,
    Rational,
    S,
    Symbol,
    Tuple,
    oo,
    sin,
    symbols,
)
from sympy.utilities.lambdify import implemented_function

from sympy_hbn import HBN, QQ_HBN, ZZ_HBN, TooLargeError, arrow, dumps, limits, loads, power, tower
from sympy_hbn.storage.classes import CLASSES, CONSTANTS
from sympy_hbn.storage.value_rows import KINDS

x, y, z = symbols("x y z")
A, B = symbols("A B", commutative=False)
f = Function("f")
G = tower(6)


def mega():
    value = HBN(256)
    for _ in range(256):
        value = value**value
    return value


def graham():
    value = 4
    for _ in range(64):
        value = arrow(3, value, 3)
    return value


def state(item):
    """Every attribute that SymPy's constructors set, but for caches."""
    names = {name for cls in type(item).__mro__ for name in cls.__dict__.get("__slots__", ())}
    names = (names | set(getattr(item, "__dict__", ()))) - {"_mhash", "_assumptions", "_hash"}
    return {name: getattr(item, name) for name in names if hasattr(item, name)}


def assert_round_trip(value):
    back = loads(dumps(value))
    assert type(back) == type(value)  # noqa: E721 (undefined functions are equal, not identical)
    assert back == value
    return back


NUMBERS = {
    "python": [0, -1, 3**20000, True, None, Fraction(-2, 3), 0.1, -float("inf"), gmpy2.mpz(7)],
    "HBN": [HBN(0), HBN(-5), HBN(3) ** 20000, HBN(G) - 1, -HBN(tower(9)) * HBN(G) + 7],
    "Exact": [HBN(0) / 1, HBN(6) / 3, HBN(1) / -3, HBN(G) / 3, (HBN(G) + 1) / (HBN(G) - 1)],
    "SymPy": [S.Zero, S.One, S.Half, S(-1), Integer(2) ** 20000, Rational(3**9000, 2**20000)],
    "Float": [Float(0), Float(-1.5), Float("0.1", 200), G.evalf(20), 1 / G.evalf(20)],
    "Giant": [G, -G, 1 / G, (G - 1) / 3, 3**G, 6**G - 5**G, (G + 1) ** G, 2 ** (3**G), 7**-G],
    "powers": [power(10, 10**100) - 1, power(3, (3**G - 11) / 2), (3**G + 1) / (5**G + 2)],
    "bases": [power(sympy.factorial(300), G), (3**G + 5**G) ** G, power(2**127 - 1, G)],
    "tall": [tower(50, 10), tower(10**6), tower(G, 3) + 1, 2 ** arrow(3, 3, 3), arrow(3, 4, 3)],
    "arrows": [arrow(2, 3, 6), arrow(5, 3, 4) ** 2 / 7, arrow(5, 3, 3), graham()],
}


@pytest.mark.parametrize("kind", NUMBERS)
def test_numbers(kind):
    for value in NUMBERS[kind]:
        assert hash(assert_round_trip(value)) == hash(value)


def test_a_float_keeps_its_precision():
    assert loads(dumps(Float("0.5", 200)))._prec == Float("0.5", 200)._prec


@given(st.lists(st.tuples(st.integers(-9, 9), st.integers(1, 12), st.integers(0, 3)), max_size=5))
def test_sums_of_powers_and_their_quotients(terms):
    exponents = [5, 10**30, G, 3**G + 1]
    value = sum(c * power(base, exponents[index]) for c, base, index in terms)
    assert_round_trip(value)
    assert_round_trip(value / (7**G + 1))


n = Symbol("n", integer=True)
MONOMIAL_1 = Interval(0, 1)
EXPRESSIONS = [
    *CONSTANTS.values(),
    *(Symbol(name) for name in ("", 'a "b"\n%41', "α\ud800", "end")),
    Symbol("p", positive=True, prime=False),
    Dummy("d", real=True),
    3**G * x + G / 3,
    sympy.expand((x - G) ** 3),
    A * B - B * A**2 + sin(A) * x,
    f(x, Tuple(y, z)) + Function("f", positive=True)(x) + f(),
    Function("g", commutative=False)(x) * y,
    sympy.sqrt(2) * sympy.exp(I * x) / sympy.log(x),
    sympy.Piecewise((x, x < G), (y, Eq(x, y) | (y >= 2)), (0, True)),
    sympy.And(x > 0, y <= 1, sympy.Ne(x, z)),
    *(logic(x > 1, y, z) for logic in (sympy.Xor, sympy.Equivalent, sympy.ITE)),
    sympy.Implies(x, ~y),
    sympy.Max(x, y, G) - sympy.Min(x, 1),
    f(x, y).diff(x, 2, y),
    sympy.Integral(x, (x, 0, G), y) + sympy.Sum(n, (n, 0, oo)) + sympy.Product(n, (n, 1, y)),
    sympy.Limit(sin(x) / x, x, 0),
    sympy.UnevaluatedExpr(x) * 2,
    sympy.Heaviside(x) + sympy.atan2(x, y) + sympy.Mod(x, G) + sympy.binomial(x, y),
    FiniteSet(x, G, Tuple(1, 2), MONOMIAL_1),
    Interval.Lopen(0, G) | FiniteSet(-1),
    (FiniteSet(x) & MONOMIAL_1) * (S.Reals - FiniteSet(y)),
    sympy.SymmetricDifference(FiniteSet(x), MONOMIAL_1, evaluate=False),
    sympy.Range(1, 10**30, 7),
    sympy.solveset(sin(x), x),
    sympy.ConditionSet(x, Eq(f(x), 0), S.Reals),
    sympy.Contains(x, MONOMIAL_1),
    Add(1, x, 1, G, G, evaluate=False),
    Mul(2, x + 1, 0, evaluate=False),
    Eq(1, 1, evaluate=False),
    sympy.log(8, 2, evaluate=False),
]


@pytest.mark.parametrize("expression", EXPRESSIONS, ids=lambda e: type(e).__name__)
def test_expressions_are_as_sympy_made_them(expression):
    back = assert_round_trip(expression)
    assert hash(back) == hash(expression)
    pairs = [(back, expression)]
    for ours, theirs in pairs:
        pairs += zip(ours.args, theirs.args, strict=True)
        assert ours.is_commutative == theirs.is_commutative
        if not ours.is_Atom:
            assert state(ours).items() >= state(theirs).items()


def test_every_listed_function():
    functions = [c for c in CLASSES.values() if issubclass(c, sympy.Function) and c._nargs]
    assert len(functions) > 70
    for function in set(functions) - {sympy.Piecewise, CLASSES["Iterate"], CLASSES["Linrec"]}:
        call = function(*[n, y, z][: min(function.nargs)], evaluate=False)
        assert assert_round_trip(call).subs(n, n + 1) == call.subs(n, n + 1)


def test_nothing_is_evaluated():
    huge = Pow(10, 10**12, evaluate=False)
    held = Tuple(huge, sympy.factorial(10**12, evaluate=False), sin(huge, evaluate=False))
    assert_round_trip(held)
    with sympy.evaluate(False):
        assert_round_trip([held, f(x), sympy.Lt(huge, 2), Matrix([[huge]])])


@pytest.mark.parametrize(
    "cls", [Matrix, sympy.ImmutableMatrix, sympy.SparseMatrix, sympy.ImmutableSparseMatrix]
)
def test_matrices(cls):
    for rows in ([[G, 0], [x, 1]], [[1, 2], [3, 4]], [[S.Half, 0], [0, 2]]):
        assert assert_round_trip(cls(rows)).det() == cls(rows).det()
    assert_round_trip(cls(0, 3, []))


@pytest.mark.parametrize(
    "poly",
    [
        Poly(0, x, y),
        Poly(x**1000 - 3, x),
        Poly(x**2 * y / 3 + z, x, y, z),
        Poly(G * x**2 - 1, x, domain=ZZ_HBN),
        Poly(G * x * y / 3 + 3**G, x, y, domain=QQ_HBN),
        Poly(G * x * y + 1, x, domain=ZZ_HBN[y]),
        Poly(x / (y + 1) + z / 2, x),
        Poly(5 * x + 3, x, modulus=7),
        Poly(5 * x + 3, x, modulus=7, symmetric=False),
        Poly(Float("0.1", 40) * x + 1, x),
        Poly(0.1 * I * x + 1, x),
        Poly(I * x + 2, x),
        Poly(I * x / 2 + 2, x),
        Poly(sympy.sqrt(2) * sin(x) ** 2 + 1, sin(x)),
    ],
    ids=lambda poly: str(poly.domain),
)
def test_polynomials_keep_their_domains(poly):
    back = assert_round_trip(poly)
    assert (back.gens, back.domain) == (poly.gens, poly.domain)
    assert back.as_expr() == poly.as_expr()
    assert back * back == poly * poly


def test_containers_keep_sharing_and_gain_none():
    shared = [G]
    back = assert_round_trip([shared, shared, [G], ({x: HBN(G), "name": ()},)])
    assert back[0] is back[1]
    assert back[0] is not back[2]


class Mine(Symbol):
    pass


CYCLE = [1]
CYCLE.append(CYCLE)


@pytest.mark.parametrize(
    "value",
    [
        object(),
        {1},
        {(1, 2): 3},
        CYCLE,
        Mine("x") + 1,
        sympy.Wild("w"),
        sympy.O(x),
        sympy.MatrixSymbol("M", 2, 2),
        Function("f", nargs=2)(x, y),
        implemented_function("f", abs)(x),
        type("sin", (Function,), {})(x),
        Poly(sympy.sqrt(2) * x, x, extension=True),
        Tuple(Poly(x)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_anything_else_is_refused_when_it_is_dumped(value):
    with pytest.raises(TypeError, match="cannot store"):
        dumps(value)


def test_size_follows_structure():
    assert len(dumps(mega())) < 100_000
    assert_round_trip(mega())
    doubled = x
    for _ in range(200):
        doubled = f(doubled, doubled)
    text = dumps(doubled)
    assert len(text) < 5000
    assert dumps(loads(text)) == text


def test_depth_needs_no_recursion():
    nested, wrapped = x, []
    for _ in range(1500):
        nested, wrapped = Pow(y, sin(nested, evaluate=False), evaluate=False), [wrapped]
    text = dumps([nested, wrapped])
    assert dumps(loads(text)) == text
    assert hash(loads(text)[0]) == hash(nested)


def test_the_rows_of_tall_and_long_values_pay_for_their_own_reading():
    dense = HBN(gmpy2.mpz_urandomb(gmpy2.random_state(1), 10**7))
    values = [HBN(tower(10_000)) + 1, tower(1200, 6), dense, 3**G * dense + 1]
    with limits(max_blocks=100):  # next to no reserve
        for value in values:
            assert_round_trip(value)


def test_what_could_not_be_read_is_not_written():
    sparse = Poly(x**100_000, x)
    with limits(max_work=1000), pytest.raises(TooLargeError, match="reading this stored value"):
        dumps(sparse)
    assert_round_trip(sparse)


def test_the_limits_hold_when_reading():
    # The limit is checked for new levels, so this is a tower that no other test builds.
    rows = ["bits 1 0 70001", *(f"bits 1 {row} 0" for row in range(1, 300)), "HBN 300"]
    body = "".join(line + "\n" for line in ["sympy_hbn 1", *rows])
    text = f"{body}end {hashlib.sha256(body.encode()).hexdigest()}\n"
    with limits(max_height=100), pytest.raises(TooLargeError, match="max_height"):
        loads(text)
    assert loads(text).bit_count() == 1


def test_the_manual_names_every_row():
    page = (Path(__file__).parents[2] / "docs" / "stored-format.md").read_text(encoding="utf-8")
    assert {*CLASSES, *CONSTANTS, *KINDS} <= set(re.findall(r"`([\w.]+)", page))
