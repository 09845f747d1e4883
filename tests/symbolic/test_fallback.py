"""A giant that can be written out is never worse than its Integer or Rational."""

import pytest
import sympy
from sympy import Rational, S, Symbol, lambdify
from sympy.matrices.normalforms import hermite_normal_form
from sympy.solvers.simplex import lpmax

from sympy_hbn import Giant, TooLargeError, parse, power, promote_powers, tower
from sympy_hbn.symbolic import fallback

x = Symbol("x")


def plain_and_promoted(call):
    names = vars(sympy) | {"hermite_normal_form": hermite_normal_form, "lpmax": lpmax}
    plain = eval(call, names)
    with promote_powers():
        return plain, eval(call, names)


def radical(depth):
    return "sqrt(2+" * depth + "1" + ")" * depth


@pytest.mark.parametrize(
    "call",
    [
        "(Rational(10001, 10000)**10000).round(6)",
        "(1 - Rational(999, 1000)**2000).round(4)",
        "round(Rational(10001, 10000)**10000)",
        "continued_fraction((S(2)**20000 + 1) / S(2)**20000)",
        "(Rational(3, 2)**20000).q",
        "Rational(S(3)**20000, 6)",
        f"sympify('{radical(8)}')",
        "(Rational(1001, 1000)**2100)**0.5",
        "1.5**(Rational(1001, 1000)**2100)",
        "float(S(3)**20000)",
        "floor(Symbol('n', integer=True) + Rational(1001, 1000)**2100)",
        "nsimplify(Rational(1001, 1000)**2100, tolerance=1e-3)",
        "simplify(log(S(10)**7000)/log(10))",
        "expand_log(log(Rational(1001, 1000)**2100))",
        "solve(Rational(1001, 1000)**Symbol('x') - Rational(1001, 1000)**2100)",
        "atan(tan(Rational(1001, 1000)**2100)).coeff(pi)",
        "arg(exp(I*Rational(1001, 1000)**2100)).coeff(pi)",
        "log(exp(I*Rational(1001, 1000)**2100)).expand().coeff(I*pi)",
        "egyptian_fraction(1/S(2)**20000)",
        "sqrtdenest(sqrt(S(2)**20000*(3 + 2*sqrt(2))))",
        "hermite_normal_form(Matrix([[S(3)**13000, 2], [4, 6]])).tolist()",
        "lpmax(Symbol('x'), [Symbol('x') <= Rational(1001, 1000)**2100])[0] - 8 > 0",
        "pi**20000/pi**19999",
    ],
)
def test_the_value_and_the_type_are_sympys(call):
    plain, promoted = plain_and_promoted(call)
    assert promoted == plain and type(promoted) is type(plain)


@pytest.mark.parametrize(
    "call",
    [
        "N(erf(Rational(10001, 10000)**2000))",
        "N(LambertW(exp(10**5)))",
        "N(besselj(1, Rational(5001, 5000)**3000))",
        "N(elliptic_k(Rational(4999, 5000)**3000))",
    ],
)
def test_any_function_has_a_float(call):
    plain, promoted = plain_and_promoted(call)
    assert promoted.is_Float and abs(promoted / plain - 1) < 1e-13


def test_a_root_is_isolated_with_the_giant_written_out():
    (root,) = sympy.real_roots(x**3 - x - power(Rational(1001, 1000), 2100))
    assert float(root) == pytest.approx(2.17829183860089)


def test_a_giant_that_is_too_long_has_no_parts():
    assert not fallback.can_write_out(tower(6)) and not hasattr(tower(6), "p")
    assert power(2, 20000).p == 2**20000


def test_sympy_is_stopped_if_it_is_not_prompt():
    with pytest.raises(TooLargeError):
        fallback.by_sympy(sympy.nextprime, power(10, 20000))


def test_a_long_result_comes_back_as_a_giant():
    (found,) = fallback.by_sympy(lambda a: [a + 1], power(3, 20000))
    assert type(found) is Giant and found == S(3) ** 20000 + 1


def test_depth_alone_makes_no_giant():
    assert lambdify(x, parse("x*" + radical(7)), "math")(1) == pytest.approx(1.99993, abs=1e-5)
    assert parse(radical(7)) ** 2 - 2 == parse(radical(6))
    assert parse(radical(20)) == sympy.sympify(radical(20))
    assert sorted([S(2), parse(radical(7)), Rational(3, 2)])[1] == parse(radical(7))


def test_a_radical_too_deep_for_sympy_is_still_a_number():
    assert parse(radical(190)) < 2
    assert lambdify([], parse(radical(40)), "math")() == pytest.approx(2)
