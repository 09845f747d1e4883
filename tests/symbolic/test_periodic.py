"""Giant powers of things of finite order, against the same powers multiplied out."""

import pytest
import sympy as sp
from gmpy2 import mpz
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import I, Matrix, Poly, Rational, cos, exp, pi, sin, sqrt
from sympy.abc import x, y
from sympy.polys.galoistools import gf_pow_mod

from sympy_hbn import power, promote_powers, tower
from sympy_hbn.symbolic import periodic

G = tower(6)
FACTORS = [x, x - 1, x + 2, 3 * x - 1, x**2 + 1, x**2 - 2 * x + 2, x**3 - 2, x**4 - x**2 + 1]


@settings(max_examples=25)
@given(st.lists(st.sampled_from(FACTORS), min_size=1, max_size=4), st.integers(20, 200))
def test_remainders(factors, n):
    modulus = Poly(sp.prod(factors), x)
    found = periodic.power_remainder(mpz(n), modulus)
    assert sum(c * x**degree for degree, c in found.items()) == sp.rem(x**n, modulus.as_expr())


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize("f", [x**3 - x - 1, x**2 * (x + 1) ** 5])
def test_remainders_over_a_finite_field(f, p):
    n, period = tower(6), p**3 * (p**2 - 1) * (p**3 - 1)
    divisor = [int(c) % p for c in Poly(f, x).all_coeffs()]
    expected = gf_pow_mod([1, 0], int(n % period) + period, divisor, p, sp.ZZ)
    assert Poly(sp.rem(x**n, f, modulus=p), x, modulus=p) == Poly(expected, x, modulus=p)


@pytest.mark.parametrize("base", [1 + I, sqrt(3) - I, (1 - I * sqrt(3)) / 2, sqrt(2) + sqrt(2) * I])
@pytest.mark.parametrize("n", [1025, -1030, 1031])
def test_complex_powers(base, n):
    found = periodic.power(base, mpz(n))
    assert abs(sp.N(found / base**n, 30) - 1) < 1e-20


def test_giant_complex_powers():
    assert (1 + I) ** G == 2 ** (G / 2) and (-I) ** (G + 1) == -I
    assert (G + G * I) ** G == (2 * G**2) ** (G / 2)
    assert (Rational(-1, 2) + sqrt(3) * I / 2) ** (3 * G) == 1
    assert (
        exp(2 * pi * I / 7) ** G
        == exp(4 * pi * I / 7)
        == (cos(pi / 7) + I * sin(pi / 7)) ** (2 * G)
    )
    assert (1 + (-1) ** Rational(2, 3)) ** (6 * G) == 1
    assert ((3 + 4 * I) ** G).is_Pow
    with promote_powers():
        assert power(2, 5 * 10**99) == (1 + I) ** 10**100
        assert sp.rem(x ** (10**100 + 1), x**2 + 1) == x


def test_matrices():
    turn = Matrix([[0, 1], [-1, 0]])
    assert turn**G == sp.eye(2) and turn ** (-G - 1) == turn.T
    assert Matrix([[1, y], [0, 1]]) ** G == Matrix([[1, G * y], [0, 1]])
    assert (Matrix([[2, 1], [1, 2]]) ** G)[0, 1] == (3**G - 1) / 2
    assert (Matrix([[0, 1], [0, 0]]) ** G).is_zero_matrix
    assert isinstance(Matrix([[0, 1, 0], [0, 0, 1], [1, G, 0]]) ** G, sp.MatPow)
    eighth = sp.ImmutableMatrix([[1, -1], [1, 1]]) / sqrt(2)
    assert eighth ** (G + 1) == eighth


def test_rem():
    assert sp.rem(x ** power(2, 20000), x**19 - 1) == x**4
    assert sp.rem(x**G, x**2003 - 1) == x ** (G % 2003)
    assert sp.rem(y * x**G + 3, (x - 1) ** 2) == sp.expand(y * (1 + G * (x - 1)) + 3)
    with pytest.raises(sp.PolynomialError, match="degree"):
        sp.rem(x**G, x**3 - x - sqrt(3))


def test_roots():
    assert sp.solve(x**G * (x - 1), x) == [0, 1] == sp.solve(x ** (G + 1) - x**G, x)
    assert sp.solve((x**2 - 1) ** G / (x - 1), x) == [-1]
    assert sp.solveset((x - 2) ** G * (x + 1), x) == {-1, 2}
    assert sp.roots(x**G * (x - 1) ** 2, x) == {0: G, 1: 2}
    with pytest.raises(sp.PolynomialError, match="degree"):
        sp.solve(x**G - 1, x)
