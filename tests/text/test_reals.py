"""SymPy's floats give wrong answers, or none, to most of these."""

import pytest
import sympy

from sympy_hbn import ParseError, UndecidedError, parse

LOST = "log(1 + exp(-100))"  # whose float in SymPy is an exact zero


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (f"max({LOST}, exp(-200))", LOST),
        (f"min(x, {LOST}, exp(-200))", "min(x, exp(-200))"),
        (f"compare({LOST}, exp(-200))", "1"),
        (f"sign({LOST} - exp(-200))", "1"),
        (f"abs({LOST} - exp(-200))", f"{LOST} - exp(-200)"),
        (f"{LOST} > exp(-200)", "True"),
        (f"{LOST} // exp(-101)", "2"),
        ("acos(1 - 10^-100) > 10^-60", "True"),
        ("floor(cos(10^-200))", "0"),
        ("subs(floor(cos(x)), x, 10^-200)", "0"),
        ("floor(tanh(1000))", "0"),
        ("floor(1 - exp(-10^6))", "0"),
        ("floor(log(10^200 - 1, 10))", "199"),
        ("ceil(log(2^1000 + 1, 2))", "1001"),
        ("floor(sin(1)^2 + cos(1)^2)", "1"),
        ("compare(sqrt(2) + sqrt(3), sqrt(5 + 2sqrt(6)))", "0"),
        ("-pi mod 2", "4 - pi"),
        ("abs((-8)^(1/3))", "2"),
    ],
)
def test_order_and_rounding_are_proved(text, answer):
    assert parse(text) == parse(answer)


def test_what_no_precision_settles_is_not_guessed():
    assert parse("log(1 + exp(-10^6)) > exp(-2*10^6)") is sympy.true
    assert parse("sin(2^^6) > 0").is_Relational
    with pytest.raises(UndecidedError):
        parse("sign(sin(2^^6))")


def test_complex_numbers_have_no_order():
    with pytest.raises(ParseError, match="non-real"):
        parse("I < 1 + I")
