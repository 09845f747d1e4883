import pytest
from sympy import Integer, Rational, Symbol, sqrt, sympify

from sympy_hbn import Giant, power, promote_powers, tower

x = Symbol("x")


def test_huge_powers_become_giants():
    with promote_powers():
        assert sympify("2**2**2**2**2**2") == tower(6)
        assert sympify("9**9**9**9") == tower(4, base=9)
        assert (2**2**x).subs(x, 100) == power(2, 2**100)
        assert (x**x**x).subs(x, 10) == power(10, 10**10)
        assert Rational(-2, 3) ** -(10**12 + 1) == -power(Rational(3, 2), 10**12 + 1)
        assert sqrt(2) ** (10**12 + 1) == power(2, 5 * 10**11) * sqrt(2)


def test_no_factor_of_a_product_is_lost():
    with promote_powers():
        assert 5 * (6 * sqrt(7) * x) ** 10**6 == 5 * power(252, 500_000) * x**10**6


def test_moderate_powers_stay_integers():
    with promote_powers():
        assert (Integer(2) ** 100).is_Integer and (Integer(3) ** 8800).is_Integer


def test_the_cache_follows_the_switch():
    assert (Integer(2) ** 20_000).is_Integer
    with promote_powers():
        assert isinstance(Integer(2) ** 20_000, Giant)
        with promote_powers(False):
            assert (Integer(2) ** 20_000).is_Integer
        assert isinstance(Integer(2) ** 20_000, Giant)
    assert (Integer(2) ** 20_000).is_Integer


def test_a_call_takes_effect_and_an_error_restores():
    promote_powers()
    try:
        assert isinstance(Integer(2) ** 20_000, Giant)
    finally:
        promote_powers(False)
    with pytest.raises(ZeroDivisionError), promote_powers():
        raise ZeroDivisionError
    assert (Integer(2) ** 20_000).is_Integer
