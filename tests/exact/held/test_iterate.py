"""Rules that are repeated a giant number of times, against loops and against the referees."""

import functools
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import (
    Lambda,
    Mod,
    PoleError,
    Poly,
    Rational,
    S,
    Sum,
    Symbol,
    cos,
    factor,
    fibonacci,
    latex,
    oo,
    primepi,
)

from sympy_hbn import (
    Giant,
    arrow,
    compare,
    cross_check,
    digit_count,
    dumps,
    iterate,
    loads,
    parse,
    power,
    tower,
)
from sympy_hbn.symbolic.functions.iteration import Iterate

x, y, n = Symbol("x"), Symbol("y"), Symbol("n", integer=True)
G = tower(6)
MERSENNE = Lambda(x, 2**x - 1)


def looped(step, start, count):
    return functools.reduce(lambda value, _: step(value), range(count), S(start))


def test_remainders_that_pari_gives():
    assert iterate(MERSENNE, 3, G) % 10**10 == 2857673727
    assert [iterate(Lambda(x, (3**x + 1) / 2), 5, G + j) % 1000 for j in (0, 1)] == [805, 122]
    assert parse("iterate(6*2^x, x, 6, 2^^6) mod 10^10") == 3376265216
    assert parse("iterexp(2, 11010000, 63) mod 1000") == 736


@st.composite
def rules(draw):
    """The constant is chosen so that most of them stay among the integers."""
    a, b, c = draw(st.integers(1, 9)), draw(st.integers(2, 12)), draw(st.integers(1, 3))
    d, f = draw(st.integers(0, 3)), draw(st.sampled_from([1, 1, b - 1, b]))
    e = f * draw(st.integers(-1, 5)) - (a if f == b - 1 else 0)
    return a, b, c, d, e, f


@settings(max_examples=60)
@given(rules(), st.integers(4, 30), st.integers(0, 24), st.integers(2, 10**9))
def test_a_held_iterate_is_what_the_loop_gives(rule, start, count, modulus):
    a, b, c, d, e, f = rule
    expected = looped(lambda v: (a * power(b, c * v + d) + e) / f, start + f, count)
    found = iterate(Lambda(x, (a * b ** (c * x + d) + e) / f), start + f, count)
    assert found % modulus == expected % modulus
    assert found == expected and hash(found) == hash(expected)
    assert compare(found, expected + 1) == -1


@settings(max_examples=40)
@given(rules(), st.integers(4, 30), st.integers(0, 6), st.integers(2, 10**4))
def test_the_referee_agrees_on_a_giant_count(rule, start, more, modulus):
    a, b, c, d, e, f = rule
    call = f"iterate(({a}*{b}^({c}*x + {d}) + {e})/{f}, x, {start + f}, 3^^5 + {more})"
    found = parse(call)
    assert type(found) is Giant and parse(str(found)) == loads(dumps(found)) == found
    assert "residues" in cross_check(f"{call} mod {modulus}").referees


def test_one_orbit_has_one_name():
    assert str(iterate(MERSENNE, 127, G)) == "iterate(2**x - 1, x, 2, 2**(2**65536) + 3)"
    assert iterate(MERSENNE, iterate(MERSENNE, 3, G), G) == iterate(MERSENNE, 3, 2 * G)
    assert iterate(Lambda(x, 2**x), 1, G) == tower(G)
    assert iterate(Lambda(x, 9**x), tower(100, 9), G) == tower(G + 100, 9)
    assert iterate(Lambda(x, 6 * 2**x), 6, G) == 6 * tower(G, 64)
    assert iterate(Lambda(x, 2 ** (x - 1)), 4, G) == iterate(MERSENNE, 3, G) + 1


def test_neighbours_cancel_and_hash_alike():
    a, b = iterate(MERSENNE, 3, G), iterate(MERSENNE, 3, G + 1)
    assert b - 2**a == -1 and (b + 1) / 2**a == 1 and len({b, 2**a - 1}) == 1
    assert digit_count(b, 2) == a
    assert factor(x**2 - a**2) == (x - a) * (x + a) and Poly(a * x + b).LC() == a
    assert pickle.loads(pickle.dumps(a * x)) == parse(latex(a)) * x


def test_order():
    a = iterate(MERSENNE, 3, G)
    assert tower(G + 1) < a < tower(G + 2)
    assert arrow(2, 3, 5) < iterate(MERSENNE, 3, a) < arrow(2, 3, 6)
    assert iterate(MERSENNE, 100, G) < iterate(Lambda(x, 2**x), 100, G)
    assert iterate(MERSENNE, G, G) < iterate(MERSENNE, G + 1, G) < iterate(MERSENNE, G, G + 1)
    assert arrow(3, 4, 3) < iterate(MERSENNE, arrow(3, 4, 3), G) < arrow(3, 4, 4)
    assert cross_check("iterate((3^x + 1)/2, x, 5, 1000) > 3^^1000").referees == ("logarithms",)


def test_a_tower_built_by_a_loop_equals_the_held_one():
    assert looped(lambda v: power(3, v), 1, 10_050) == tower(10_050, 3)


def test_a_tall_tower_as_a_base():
    assert parse("(10^^1e16)^^1e16 > 10^^1.9e16") and parse("(10^^1e16)^^1e16 < 10^^2.1e16")
    assert parse("(3^^^3)^^(3^^^3) mod 1000") == 603
    assert parse("graham(64) < graham(64)^^graham(64) < graham(65)") is S.true
    tall = arrow(3, 3, 3)
    assert arrow(tall, 3, 5) < arrow(tall, 3, 6) < arrow(3, 3, 20)
    assert dumps(tower(tall, tall)).startswith("sympy_hbn 3") and dumps(tall)[10] == "1"


@pytest.mark.parametrize(
    ("rule", "start", "expected"),
    [
        (2**x - 1, 1, 1),
        (2**x - 2, 2, 2),
        (2**x - 2, 1, None),  # it shrinks, and leaves the integers
        (3 - 2**x, 1, 1),
        ((3**x + 1) / 4, 2, None),
        ((61 * 4 ** (x / 3) - 13) / 3, 105, None),  # it respects no modulus
        (2**x + x, 3, None),
        ((-2) ** x, 2, None),
    ],
    ids=str,
)
def test_what_does_not_grow_among_the_integers_is_not_taken_for_it(rule, start, expected):
    found = iterate(Lambda(x, rule), start, G)
    assert type(found) is Iterate if expected is None else found == expected


def test_closed_forms():
    assert iterate(Lambda(x, 3 * x + 1), 1, G) == (3 ** (G + 1) - 1) / 2
    assert iterate(Lambda(x, x**2), 3, G) == 3**2**G
    assert iterate(Lambda(x, x + 2), 3, n) == 2 * n + 3
    for rule in (2 * x**3, 5 / x, y * x + 1, x / 2 - 7, S(5)):
        assert iterate(Lambda(x, rule), 3, n).subs({n: 4, y: 1}) == looped(
            Lambda(x, rule.subs(y, 1)), 3, 4
        )


def test_a_loop_finds_its_cycle():
    assert iterate(Lambda(x, x**2 + 1), 1, 4) == 677
    assert iterate(Lambda(x, 1 / (1 - x)), 3, G + 1) == Rational(2, 3)
    square = Lambda(x, Mod(x**2 + 1, 1009))
    orbit = [looped(square, 2, 100)]
    while (following := square(orbit[-1])) != orbit[0]:
        orbit.append(following)
    assert iterate(square, 2, G) == orbit[(G - 100) % len(orbit)]
    assert abs(iterate(Lambda(x, cos(x)), 1.0, G) - 0.7390851332151607) < 1e-14
    assert parse("iterate(digit_sum(x)^2, x, 7, 2^^6)") == 169
    assert type(iterate(Lambda(x, x**2 + x), y, 100)) is Iterate


def test_a_call_binds_its_variable():
    call = iterate(Lambda(y, 2**y - x), x, n)
    assert call.free_symbols == {x, n} and call.subs(x, 1).subs(n, G) == 1
    assert iterate(MERSENNE, x, n).subs({x: 3, n: 2}) == 127
    assert (
        parse(str(call), {"n": n}) == loads(dumps(call)) == pickle.loads(pickle.dumps(call)) == call
    )
    assert iterate(MERSENNE, 3, Symbol("m", integer=True, positive=True)).is_integer


@pytest.mark.parametrize(
    ("arguments", "error", "name"),
    [
        ((abs, 1, 2), TypeError, "rule"),
        ((Lambda((x, y), x), 1, 2), TypeError, "rule"),
        ((MERSENNE, 3, -1), ValueError, "count"),
        ((MERSENNE, 3, S.Half), ValueError, "count"),
        ((MERSENNE, "3", 1), TypeError, "parse"),
    ],
)
def test_a_bad_argument_is_named(arguments, error, name):
    with pytest.raises(error, match=name):
        iterate(*arguments)


def test_a_variable_bound_inside_the_rule_is_another():
    assert iterate(Lambda(y, iterate(Lambda(x, x**2 + y), 0, y)), 2, 1) == 6
    assert iterate(Lambda(y, Sum(x * y, (x, 1, 3))), 1, n).subs(n, 3) == 216
    assert Lambda(x, iterate(Lambda(x, x**2 + 1), x, n))(3).subs(n, 1) == 10
    assert iterate(Lambda(x, x**2 + y), 0, n).xreplace({y: x}).subs(n, 2) == x**2 + x


@pytest.mark.parametrize(
    ("formula", "start", "count", "expected"),
    [
        (Sum(y, (y, 1, x)), 2, 3, 21),
        (fibonacci(x, 3) + x**2, 4, 1, 49),
        (primepi(x), 100, 2, 9),
        (S.One, oo, 3, 1),
    ],
)
def test_a_rule_may_hold_any_call(formula, start, count, expected):
    assert iterate(Lambda(x, formula), start, count) == expected


def test_a_call_has_no_series():
    with pytest.raises(PoleError, match="no series"):
        iterate(Lambda(x, x**2 + y), y, n).series(y, 0, 2)
