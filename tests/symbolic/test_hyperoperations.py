"""Towers with symbols, of any height, and their inverse."""

import pickle

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import (
    E,
    I,
    Lambda,
    Limit,
    N,
    Pow,
    Rational,
    S,
    Symbol,
    cse,
    diff,
    exp,
    expand,
    factorial,
    floor,
    lambdify,
    latex,
    limit,
    log,
    oo,
    series,
    simplify,
    sqrt,
    symbols,
)

from sympy_hbn import (
    ackermann,
    arrow,
    cross_check,
    dumps,
    iterate,
    loads,
    magnitude,
    parse,
    power,
    slog,
    tower,
)

x, y = symbols("x y")
m = Symbol("m", integer=True, positive=True)
n = Symbol("n", integer=True)
G = tower(6)
MERSENNE = Lambda(x, 2**x - 1)


def test_a_call_evaluates_and_writes_nothing_out():
    assert tower(4, x).subs(x, 9) == parse("9^9^9^9") == parse("subs(x^^4, x, 9)")
    assert tower(x).subs(x, 6) == G and arrow(2, 3, x).subs(x, 4) == tower(65536)
    assert ackermann(4, x).subs(x, 3) == G - 3
    assert ackermann(3, x).subs(x, 10**12) == power(2, 10**12 + 3) - 3
    assert (3 ** tower(m, 3)).subs(m, 3) == tower(4, 3)
    assert [tower(2, x).subs(x, a) for a in (-2, I, S.Half)] == [S(1) / 4, I**I, sqrt(2) / 2]
    assert abs(tower(3, x).subs(x, 1.5) - 1.5**1.5**1.5) < 1e-14


def test_assumptions_and_recurrences():
    assert tower(m, 3).is_odd and tower(m).is_even and ackermann(m, m).is_positive
    assert tower(x).is_integer is tower(m, x).is_positive is None
    assert simplify(tower(m + 1, 3) - 3 ** tower(m, 3)) == 0
    assert arrow(2, 3, m + 1) == tower(arrow(2, 3, m))
    assert arrow(x, 4, m + 1) == arrow(x, 3, arrow(x, 4, m))
    assert ackermann(4, m + 1) == ackermann(3, ackermann(4, m))
    assert ackermann(3, x).rewrite(Pow) == 2 ** (x + 3) - 3 and ackermann(2, x) == 2 * x + 3


@pytest.mark.parametrize("height", [2, 3, 4])
def test_calculus_is_that_of_the_powers(height):
    call = tower(height, x)
    powers = call.rewrite(Pow)
    assert powers == parse("^".join("x" * height))
    assert abs((diff(call, x, 2) - diff(powers, x, 2)).subs(x, 1.25)) < 1e-12
    assert series(call, x, 1, 3) == series(powers, x, 1, 3)
    assert limit(call, x, 0) == 1 - height % 2
    assert abs(lambdify(x, 2 * call**2, "math")(1.5) - 2 * powers.subs(x, 1.5) ** 2) < 1e-12


def test_a_limit_in_the_height_is_not_guessed():
    assert limit(1 / tower(x), x, oo) == 0 and limit(tower(x, sqrt(2)), x, oo) == 2
    assert isinstance(limit(tower(x) / 2**x, x, oo), Limit)


@pytest.mark.parametrize(
    "call", [tower(x) + arrow(x, 3, y), tower(y, x) ** 2, ackermann(x, y), slog(x, 2)], ids=str
)
def test_a_call_is_printed_read_and_stored(call):
    assert parse(str(call)) == parse(latex(call)) == call
    assert loads(dumps(call)) == pickle.loads(pickle.dumps(call)) == call


def test_infinite_heights():
    bases = sqrt(2), 2, S(1) / 4, exp(1 / E), 1
    assert [tower(oo, base) for base in bases] == [2, oo, S.Half, E, 1]
    assert abs(N(parse("1.441^^oo")) - 2.42738021861348) < 1e-13
    with pytest.raises(ValueError, match="base of an infinite tower"):
        tower(oo, Rational(1, 100))


def test_fractional_and_giant_heights():
    assert parse("10^^1.5") == 10 ** sqrt(10) and tower(-S.Half, 10) == S.Half
    assert tower(G, 10) < tower(G + S.Half, 10) < tower(G + 1, 10)
    assert tower(G, 2) < tower(G, E) == loads(dumps(tower(G, E))) < tower(G, 3)


@given(st.fractions(0, 40, max_denominator=50), st.sampled_from([2, 10, E]))
def test_slog_inverts_tower(height, base):
    assert abs(N(slog(tower(height, base), base), 30) - Rational(height)) < 1e-25


@given(st.integers(2, 10**40), st.sampled_from([2, 3, 10]))
def test_slog_is_the_count_of_logarithms(v, base):
    with mpmath.workdps(60):
        rest, levels = mpmath.mpf(v), -1
        while rest > 1:
            rest, levels = mpmath.log(rest, base), levels + 1
        assert abs(N(slog(v, base), 30) - (rest + levels)) < 1e-28


def test_slog_is_proved_next_to_a_tower():
    assert (slog(tower(5, 10)), slog(tower(G, 10)), slog(G, 2)) == (5, G, 6)
    assert slog(tower(5, 10) - 1) < 5 < slog(tower(5, 10) + 1) and slog(tower(G, 10) + 1) > G
    assert floor(slog(tower(100, 10) - 1)) == 99
    assert N(slog(tower(G)) - G, 25) == N(slog(tower(20)) - 20, 25)
    assert abs(N(slog(10**9)) - N(1 + log(9, 10))) < 1e-14


def test_kropitzs_machine_lies_between_two_fractional_towers():
    value, remainder = S(5), 1
    while remainder:
        quotient, remainder = divmod(value, 4)
        value = (power(3, quotient + 3) + (1 if remainder == 3 else -11)) / 2
    assert abs(N(slog(value)) - 15.6046443439) < 1e-9
    assert parse("10^^15.60463") < value < parse("10^^15.60466")


@pytest.mark.parametrize("text", ["2^^20", "2^^2^^6", "1/3^^2^^6", "2^^^6", "(3^^^3)^^(3^^^3)"])
def test_a_magnitude_can_be_read_back(text):
    size = magnitude(parse(text))
    assert str(magnitude(parse(str(size)))) == str(size)


@pytest.mark.parametrize("text", ["arrow(2, 15, 5)", "graham(64)", "1/3^^^^3", "sqrt(2)*3^^^^3"])
def test_beyond_towers_a_number_lies_between_arrows(text):
    low, high = size = magnitude(parse(text))
    assert low < parse(text) < high and len(str(size)) < 100
    assert parse(str(size), {"x": parse(text)}) is S.true


def test_grahams_number_has_its_name():
    assert [str(parse(f"graham({n})")) for n in (1, 64)] == ["arrow(3, 4, 3)", "graham(64)"]


@pytest.mark.parametrize(
    ("call", "error", "name"),
    [
        (lambda: tower(-1), ValueError, "height"),
        (lambda: tower(-5, 1), ValueError, "height"),
        (lambda: tower(I, 3), ValueError, "height"),
        (lambda: tower(S.Half, S.Half), ValueError, "base"),
        (lambda: tower(3, None), TypeError, "NoneType"),
        (lambda: arrow(2, -1, x), ValueError, "number of arrows"),
        (lambda: ackermann(S.Half, x), ValueError, "first argument"),
        (lambda: slog(-1), ValueError, "argument of slog"),
        (lambda: slog(5, 1.2), ValueError, "base of slog"),
    ],
)
def test_a_bad_argument_is_named(call, error, name):
    with pytest.raises(error, match=name):
        call()


def test_the_formula_around_a_call_writes_no_giant_out():
    assert (2 ** tower(n, 3)).subs(n, 3) == power(2, 3**27)
    assert factorial(tower(n, 3)).subs(n, 3) == parse("(3^^3)!")
    assert limit(tower(3, x), x, 10) == tower(3, 10)
    assert tower(3, x).evalf(subs={x: 10}) == tower(3, 10).evalf()


def test_a_limit_that_depends_on_growth_stays():
    for a in (tower(n) ** (1 / n), n ** (1 / slog(n)), tower(n, E ** (1 / E) + 1 / n)):
        assert isinstance(limit(a, n, oo), Limit)
    assert isinstance(limit(ackermann(n, 1), n, oo), Limit)
    assert limit(1 / tower(n), n, oo) == 0


def test_simplify_tries_the_recurrence():
    for difference in [
        tower(m + 2, E) - exp(tower(m + 1, E)),
        tower(m + 1, sqrt(2)) - sqrt(2) ** tower(m, sqrt(2)),
        tower(3, x) - x**x**x,
        ackermann(3, m + 1) - 2 * ackermann(3, m) - 3,
        ackermann(4, m + 1) - 2 ** (ackermann(4, m) + 3) + 3,
        arrow(3, m + 1, 2) - arrow(3, m, 3),
        iterate(MERSENNE, 3, m + 1) - 2 ** iterate(MERSENNE, 3, m) + 1,
    ]:
        assert simplify(difference) == 0
    assert simplify(tower(3, x)) == expand(tower(3, x)) == tower(3, x)


def test_the_variable_of_a_rule_is_not_the_users():
    call = iterate(MERSENNE, 3, n)
    assert cse(call + 2**x) == ([], [call + 2**x]) and call.replace(x, 2) == call


def test_a_tower_is_one_number_however_it_is_written():
    assert iterate(Lambda(x, 2**x), 1, n) == tower(n) == parse("iterexp(2, n, 1)", {"n": n})
    assert iterate(Lambda(x, (-1) ** x), 1, n).subs(n, 100) == -1
    assert tower(G + S.Half, 4) == iterate(Lambda(x, 4**x), 2, G)
    assert iterate(Lambda(x, sqrt(3) ** x), 1, 100) == tower(100, sqrt(3))


def test_slog_takes_exact_logarithms_out():
    assert slog(tower(Rational(7, 2), 4), 4) == Rational(7, 2)
    assert slog(power(10, G)) == slog(G) + 1


def test_iterates_whose_counts_differ_by_a_giant():
    assert iterate(MERSENNE, tower(G), G) < tower(2 * G) < iterate(Lambda(x, 2**x), tower(G) + 1, G)
    start = iterate(MERSENNE, 3, G)
    assert iterate(MERSENNE, start, G) < iterate(MERSENNE, start + 1, G)


@pytest.mark.parametrize("rule", ["3x + 1", "x + 5", "1 - 2x", "x^2"])
def test_the_referees_reach_closed_forms(rule):
    assert cross_check(f"iterate({rule}, x, 3, 2^^6) mod 1000").referees == ("residues",)
