import threading

import pytest
import sympy as sp
from sympy import Eq, I, Integer, Pow, Rational, S, Symbol, exp, simplify, solve, sqrt, sympify

from sympy_hbn import Giant, parse, power, promote_powers, tower
from sympy_hbn.sequences import factorial

x, G = Symbol("x"), tower(6)


def test_huge_powers_become_giants():
    with promote_powers():
        assert sympify("2**2**2**2**2**2") == tower(6)
        assert sympify("9**9**9**9") == tower(4, base=9)
        assert (2**2**x).subs(x, 100) == power(2, 2**100)
        assert (x**x**x).subs(x, 10) == power(10, 10**10)
        assert Rational(-2, 3) ** -(10**12 + 1) == -power(Rational(3, 2), 10**12 + 1)
        assert sqrt(2) ** (10**12 + 1) == power(2, 5 * 10**11) * sqrt(2)
        assert sp.ff(10**12, 10**12 - 2) == factorial(10**12) / 2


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


def test_a_high_power_of_a_sum_is_not_multiplied_out():
    with promote_powers():
        root = (3 + 4 * I) ** Rational(10**10 + 1, 2)
        assert root.args == (3 + 4 * I, Rational(10**10 + 1, 2))
        assert sp.re((2 + I) ** 10**10).func is sp.re
        assert sp.expand((x + 1) ** 10**10).coeff(x) == 10**10
        assert (3 + 4 * I) ** Rational(3, 2) == 2 + 11 * I


def test_real_towers_are_safe():
    with promote_powers():
        skewes = exp(exp(exp(x))).subs(x, 79)
        assert sympify("10**10**10**33") < skewes < sympify("10**10**10**34")
        assert sqrt(2 * I) == 1 + I
        assert sp.sin(7**skewes + 1).func is sp.sin
        assert (sympify("pi**pi**pi**pi**pi") - 1).is_positive
        assert (exp(2).args, (2**sp.pi).args, exp(I * sp.pi)) == ((2,), (2, sp.pi), -1)


def test_a_call_with_a_giant_holds_its_own_powers():
    assert solve(Eq(2**2**x, parse("16^16^16")), x) == [66]
    assert solve(Eq(10**10**x, parse("10^10^100")), x) == [100]
    assert solve(power(2, 16384) ** x - power(2, 32768), x) == [2]
    assert (G + 2**2**x).subs(x, 100) == G + power(2, 2**100)
    assert (G + x**10_000).subs(x, 10**4000) == G + power(10, 4 * 10**7)
    assert (G + sp.factorial(x)).subs(x, 10**12) == G + factorial(10**12)
    assert (sqrt(3) * G) ** 10**10 == power(3, 5 * 10**9) * G**10**10


def test_its_giants_stay_out_of_the_cache():
    """Another thread asks while the call is still in progress, and then this one does."""
    seen = []

    def ask():
        seen.extend([(3**x).subs(x, 20_001), Integer(3) ** 20_001])

    class Pause(sp.Function):
        @classmethod
        def eval(cls, n):
            if isinstance(n, Giant):
                (thread := threading.Thread(target=ask)).start()
                thread.join()

    found = sp.Tuple(G, Pause(3**x)).subs(x, 20_001)
    assert isinstance(found[1].args[0], Giant) and len(seen) == 2
    ask()
    assert all(a.is_Integer for a in seen)


def test_the_callers_own_code_is_not_promoted():
    found = sp.Matrix([G, 1]).applyfunc(lambda entry: int((Integer(5) ** 20_000).is_Integer))
    assert all(found)


def is_accepted(gold, answer):
    """What Math-Verify asks, about the unevaluated expressions that it reads from LaTeX."""
    a, b = (sympify(text, evaluate=False) for text in (gold, answer))
    by_floats, by_algebra = (a - b).evalf(15, chop=True) == 0, simplify(a - b).is_zero is True
    assert by_floats == by_algebra
    return by_floats


@pytest.mark.parametrize(
    ("gold", "answer", "verdict"),
    [
        ("9**9**9**9", "3**(2*9**9**9)", True),
        ("2**2**100", "2**2**100 + 1", False),
        ("2**1000", "2**1000 + 1", False),
        ("10**10**10/10", "10**(10**10 - 1)", True),
        ("factorial(10**12)/factorial(10**12 - 1)", "10**12", True),
        ("x*2**2**100", "4**2**99*x", True),
        ("E**E**E**79", "exp(exp(exp(79)))", True),
        ("E**E**E**79", "10**10**10**34", False),
    ],
)
def test_an_answer_checker_is_exact(gold, answer, verdict):
    with promote_powers():
        assert is_accepted(gold, answer) is verdict


def test_an_unevaluated_power_stays_until_its_value_is_asked():
    with promote_powers():
        held = sympify("9**9**9**9", evaluate=False)
        assert isinstance(held, Pow) and sp.latex(held + x).count("9") == 4
        assert sp.floor(held, evaluate=False).args == (held,)
        assert sp.Mod(held, 10) == 9 and held > 2**100 and Eq(held, tower(4, 9)) is S.true
        assert solve(x - held) == [tower(4, 9)] and 2**held == 2 ** tower(4, 9)
        assert sp.nsimplify(held) == tower(4, 9)
