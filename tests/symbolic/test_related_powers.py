"""Powers of one irrational base are related, whether a giant is their exponent or hides them."""

import pytest
from sympy import E, FiniteSet, Matrix, Mul, S, exp, gcd, limit, linsolve, pi, sqrt, symbols

from sympy_hbn import UndecidedError, parse, power, tower

x, y = symbols("x y")
G = tower(6)
ROOTS_AND_SQUARES = [
    (exp(G), exp(2 * G)),
    (pi**G, pi ** (2 * G)),
    (exp(9000), parse("exp(18000)")),
    (parse("exp(10^20)"), parse("exp(2*10^20)")),
    (power(pi, 20000), power(pi, 40000)),
]


@pytest.mark.parametrize(("root", "square"), ROOTS_AND_SQUARES, ids=range(5))
def test_algebra_sees_the_relation(root, square):
    assert gcd(x**2 - square, x - root) == x - root
    assert limit((x**2 - square) / (x - root), x, root) == 2 * root
    assert linsolve([square * x + root * y, root * x + y], x, y) == FiniteSet((-y / root, y))
    assert linsolve([square * x + root * y - 1, root * x + y], x, y) is S.EmptySet
    assert Matrix([[square, root], [root, 1]]).det() == 0


def test_held_powers_fold_as_sympys_do():
    held = parse("exp(20000)")
    assert parse("exp(20000)/exp(19999)") == E and sqrt(held) == exp(10000)
    assert held * E == parse("exp(20001)") and held**2 == parse("exp(40000)")
    assert held.is_algebraic is False


def test_a_long_product_is_taken_pairwise():
    assert Mul(*[G + i for i in range(400)]) % 401 == Mul(*[G % 401 + i for i in range(400)]) % 401


def test_a_held_power_is_still_found_in_its_square():
    for held in (parse("exp(20000)"), tower(5, pi)):
        assert (held**2 + held).subs(held, x) == x**2 + x


def test_towers_that_do_not_fold_are_not_taken_for_unrelated():
    with pytest.raises(UndecidedError):
        gcd(x**2 - tower(5, pi), x - parse("pi^(pi^^4/2)"))
