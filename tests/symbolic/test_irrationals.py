"""Signs, floors and floats of irrational numbers with giants in them."""

import pytest
import sympy as sp
from sympy import I, N, Q, ask, cos, exp, floor, log, pi, sin, sqrt

from sympy_hbn import (
    TooLargeError,
    arrow,
    compare,
    materialize,
    parse,
    power,
    promote_powers,
    tower,
)
from sympy_hbn.symbolic.atoms import has_giant

x, n = sp.symbols("x n")
G, T, B = tower(6), tower(10), power(2, 16_384)
U = 1 + 1 / G


@pytest.mark.parametrize("a", [G, T + 1, 3**T, G / 3, arrow(3, 3, 3)], ids=str)
def test_order(a):
    for larger, smaller in [
        (exp(a), a),
        (exp(a + 1), exp(a)),
        (1, exp(-a)),
        (sqrt(a + 1), sqrt(a)),
        (log(a + 1), log(a)),
        (log(a), 5),
        (a, log(a)),
        (pi**a, 3**a),
        (a + sin(a), a - 2),
        (1, cos(1 / a)),
    ]:
        assert (larger > smaller, larger <= smaller) == (True, False)


def test_what_bounds_cannot_order_stays():
    for number in (sin(G), sp.elliptic_k(1 / U) - G**2):
        assert (number > 0).is_Relational


def test_rounding_at_a_near_tie():
    assert [floor(a) for a in (sqrt(U), sqrt(2 - U), cos(1 / G), pi + 1 / T)] == [1, 0, 0, 3]
    assert sp.ceiling(exp(1 / G)) == 2
    assert (floor(sin(pi * U / 2)), sp.ceiling(sin(pi * U / 2))) == (0, 1)
    assert (int(pi / G - 1), round(3 * sqrt(2 - U) / 2), round(G + pi)) == (0, 1, G + 3)
    assert str(round(pi + 1 / G, 3)) == "3.142"
    with pytest.raises(TooLargeError):
        round(G * pi)


def test_floats_near_one_keep_their_digits():
    for one in (G * log(U), G * sin(1 / G), sqrt(T + 1) / sqrt(T), U**G / sp.E):
        assert abs(N(one) - 1) < 1e-14
    assert abs(N(sqrt(U) - 1) * N(2 * G) - 1) < 1e-14


def test_no_function_gets_a_rounded_giant():
    for held in [
        sin(sqrt(2) * G),
        sp.elliptic_k(U),
        sp.airyai(G),
        sp.Sum(G / n**2, (n, 1, sp.oo)),
        2 ** sp.Max(T * pi, x),
    ]:
        assert N(held) == held
    assert floor(9 * sp.erf(sin(sqrt(2) * G))).has(floor)
    assert sp.nfloat(x / 2 + sin(G)) == 0.5 * x + sin(G)


@pytest.mark.parametrize("a", [G, 3**G], ids=str)
def test_solutions_are_checked_exactly(a):
    assert sp.solve(sqrt(x + a) - x) == [(1 + sqrt(4 * a + 1)) / 2]
    assert sp.checksol(x - sqrt(2) / a, x, 0) is False


def test_logarithms_at_a_power_of_the_base():
    k = tower(5)
    assert compare(log(G), k * log(2)) == 0
    assert (floor(log(G - 1, 2)), sp.ceiling(log(G + 1, 2))) == (k - 1, k + 1)
    assert floor(log(power(10, 10**100) - 1, 10)) == 10**100 - 1


def test_ask_needs_no_float():
    assert ask(Q.positive(3**G - pi)) and ask(Q.negative(3**G * (pi - 4)))
    assert ask(Q.real(sqrt(-(3**G)))) is ask(Q.integer(G * pi)) is False
    assert ask(Q.positive(sin(G))) is None


def test_a_giant_angle_stays():
    assert log(exp(I * G)).func is log and sp.arg(exp(I * G)).func is sp.arg


def test_remainders_by_floats_are_those_of_the_integer():
    for modulus in (1.5, 2.0, -7.0):
        assert sp.Mod(B + 1, modulus) == sp.Mod(materialize(B + 1), modulus)
    assert sp.Mod(G, 1.5) == 1.0


def test_ranges_from_a_giant_to_infinity():
    assert G + 1 in sp.Range(G, sp.oo) and G - 1 not in sp.Range(G, sp.oo)
    assert sp.Range(-sp.oo, G)[-1] == G - 1
    assert sp.Range(G, -sp.oo) == sp.Range(0)


def test_a_held_power_is_measured_before_it_is_written_out():
    with pytest.raises(TooLargeError):
        materialize(sp.Pow(2, B, evaluate=False))


@pytest.mark.parametrize("text", ["E^(10^20)", "pi^(10^6)", "E^E^E^79", "2^(10^9*pi)"])
def test_a_held_real_power_equals_sympys_own(text):
    ours, theirs = parse(text), sp.sympify(text)
    assert has_giant(ours) and ours == theirs and theirs == ours and len({ours, theirs}) == 1
    assert ours != 2 * theirs
    f = sp.Function("f")
    assert has_giant(f(ours * x)) and not has_giant(f(theirs * x))  # SymPy's cache tells them apart


def test_sympy_cannot_write_out_part_of_a_power_with_symbols():
    huge = power(2, 10**30)
    assert sp.expand(power(2, 10**30 + x)) == huge * 2**x
    assert sp.simplify(power(2, 10**30 * x)).subs(x, 3) == huge**3
    assert power(6, 10**30 * x).subs(x, sp.Rational(2, 10**30)) == 36
    assert power(2, 1000 * x + 5) == 2 ** (1000 * x + 5)


def test_a_huge_power_of_a_float_is_held():
    assert power(1.5, 100) == sp.Float(1.5) ** 100
    assert floor(power(1.3, power(1.3, 100))).func is floor and sin(power(1.5, 10**30)).func is sin
    assert sp.expand(power(2, 10**30 + I)) == power(2, 10**30) * 2**I


def test_an_unevaluated_real_tower_is_promoted():
    with promote_powers():
        found = N(sp.sympify("exp(exp(exp(79)))", evaluate=False))
    assert has_giant(found)
