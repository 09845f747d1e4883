"""Where SymPy asks whether a number is an Integer, a giant gets its Integer's answer."""

import pytest
from sympy import (
    GF,
    Eq,
    I,
    Rational,
    S,
    Symbol,
    cofactors,
    diag,
    gcd,
    hyper,
    lcm,
    meijerg,
    oo,
    pi,
    sin,
)
from sympy.external.gmpy import GROUND_TYPES
from sympy.matrices.normalforms import smith_normal_form

from sympy_hbn import UndecidedError, power, tower

x = Symbol("x")
G = tower(6)


@pytest.mark.skipif(GROUND_TYPES == "flint", reason="its residues ignore an Integer too")
def test_a_giant_meets_a_finite_field():
    assert GF(7)(2) == G and GF(7)(5) * G == GF(7)(3) and GF(7)(5) - G == GF(7)(3)
    assert GF(10**9 + 7)(3) ** G == 358215506 and GF(7)(3) ** -G * GF(7)(3) ** G == 1


def test_a_series_that_a_giant_parameter_ends():
    assert hyper([-G, 1], [2], x).radius_of_convergence == oo
    assert hyper([1, 1], [-G], x).radius_of_convergence == 0


def test_the_period_of_a_g_function():
    assert meijerg([], [], [G / 3], [], x).get_period() == 6 * pi


def test_a_normal_form_is_over_the_integers():
    assert smith_normal_form(diag(2 * G, G)) == diag(G, 2 * G)
    long = power(3, 10**4)
    assert smith_normal_form(diag(2 * long, long)) == diag(long, 2 * long)
    over_a_field = smith_normal_form(diag(9, Rational(1, 2)))  # SymPy's versions differ here
    assert smith_normal_form(diag(3**G, Rational(1, 2))) == over_a_field.subs(9, 3**G)
    with pytest.raises(UndecidedError, match="normal form"):
        smith_normal_form(diag(3**G, 2 * 3**G))


def test_a_relation_whose_symbols_cancel():
    assert (x + 3**G > x + 1).simplify() is S.true
    assert Eq(x + tower(7) * sin(1), x + 1, evaluate=False).simplify() is S.false


def test_gaussian_integers_have_their_gcd():
    assert (gcd(G * I, G), gcd(G * I, 2), gcd(3**G + 3**G * I, 2)) == (G, 2, 1 + I)
    assert gcd((G + 2 * I) ** 2, 5) == 1 + 2 * I and gcd([3**G + I, 2]) == 1 + I
    assert cofactors(3**G + I, 2)[::2] == (1 + I, 1 - I)
    assert lcm(G * I, 2) == G * I and lcm(3**G + I, 2) == ((3**G + I) * (1 - I)).expand()


def test_a_giant_root_is_not_denied_to_be_algebraic():
    assert (x ** (1 / G)).is_algebraic_expr(x) is not False
