"""A Float with a huge exponent is a huge number, and a fault of ours is not taken for a refusal."""

import pytest
import sympy
from sympy import Float, I, Rational, S

from sympy_hbn import ParseError, TooLargeError, UndecidedError, parse
from sympy_hbn.command import main
from sympy_hbn.symbolic.functions.operands import Operation
from sympy_hbn.text import functions, notes
from sympy_hbn.text.evaluate import Evaluation
from tests.isolated import in_child


def outcome(text):
    try:
        return bool(str(parse(text)))
    except (ParseError, TooLargeError, UndecidedError):
        return True


@pytest.mark.parametrize(
    "text",
    [
        "N(10^10^12)!",
        "fibonacci(N(10^-10^12))",
        "solve(x = N(10^-10^9))",
        "floor(x + N(10^10^9))",
        "subs(factorial(sinh(x)), x, N(10^12))",
        "binomial(N(10^10^12), 3)",
        "bessely(N(10^300), N(10^300))",
        "besselj(N(10^6), N(10^6))",
        "N(besselj(10^15 + 1/3, 10^15))",
        "zeta(1/2 + I*N(10^39000))",
        "solve(x^x = N(10^4000))",
    ],
)
def test_no_function_writes_a_huge_float_out(text):
    assert in_child(outcome, text, seconds=30) is True


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("sqrt(N(10^10^12))", "1.00000000000000e+500000000000"),
        ("atan(N(10^10^12))", "1.57079632679490"),
        ("solve(2x = N(10^-10^9))", "{5.0e-1000000001}"),
    ],
)
def test_the_result_is_a_float_again(text, printed):
    found = parse(text)
    assert found.has(Float) and str(found) == printed


def test_the_report_on_a_giant_solution_ends():
    assert in_child(main, ["solve(x = 2^^6)"], seconds=30) == 0


@pytest.mark.parametrize(
    ("job", "error"),
    [(lambda a: {}[a], KeyError), (lambda a: sympy.Poly.degree(a), UndecidedError)],
)
def test_only_sympys_faults_are_refusals(monkeypatch, job, error):
    monkeypatch.setitem(functions.MEANINGS, "expand", Operation(None, job))
    with pytest.raises(error):
        parse("expand(x)")


@pytest.mark.parametrize("value", ["-8", "8", "0", "I", "-2^^6"])
@pytest.mark.parametrize("call", ["real_root({}, 3)", "CubeRoot({})", "real_root({}, 2)"])
def test_a_real_root_means_for_a_symbol_what_it_means_for_a_number(call, value):
    assert parse(f"subs({call.format('x')}, x, {value})") == parse(call.format(value))


def test_real_roots_in_formulas():
    assert parse("subs(real_root(-8, n), n, 3)") == -2 and parse("real_root(-4, 2)") == 2 * I
    assert parse("solve(real_root(x, 3) = -2)") == sympy.FiniteSet(-8)


def test_a_radical_sign_over_a_symbol_is_the_principal_root_and_says_so():
    evaluation = Evaluation("∛(x + 1)")
    assert evaluation.run() == (S("x") + 1) ** Rational(1, 3) and parse("∛-8") == -2
    assert "real_root(x, 3)" in notes.about(evaluation)[0]


@pytest.mark.xfail(reason="the two forms of the denominator get different hashes", strict=True)
def test_the_reciprocal_of_a_double_factorial_hashes_by_its_value():
    held = parse("1/factorial2(2*(2^^5) + 1)")
    assert hash(held) == hash(parse("1/((2*(2^^5) + 1)!/(2^(2^^5)*(2^^5)!))"))
