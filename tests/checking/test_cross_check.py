import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from sympy import Rational, S, sqrt

from sympy_hbn import CrossCheckError, ParseError, TooLargeError, cross_check, exact, parse
from sympy_hbn.checking import crosscheck
from sympy_hbn.checking.comparators import Residues, Trees, WrittenOut
from sympy_hbn.core import arithmetic as num
from sympy_hbn.exact import arithmetic
from sympy_hbn.symbolic.functions.operators import OPERATORS

ALL = ("gmpy2", "residues", "paper")


@pytest.mark.parametrize(
    ("text", "referees"),
    [
        ("0", ALL),
        ("(2^100000 - 1) * (2^70000 + 3)", ALL),
        ("-(2^100000 - 1)^2", ALL),
        ("(2^^7 - 1) * (2^^6 + 3)", ("residues", "paper")),
        ("2^^7 + 1", ("residues", "paper")),
        ("(2^^6 + 1) * (2^^6 - 1) mod 10^10", ("residues",)),
        ("(3^^5 - 11)/2 + 10^10^100", ("residues",)),
        ("3^^^3 + 1/2^^6", ("residues",)),
        ("(13/10)^100000", ("gmpy2", "residues")),
        ("1 < 2 <= 2", ("gmpy2", "paper", "logarithms")),
        ("-2^^6 - 1 > -2^^6", ("paper",)),
        ("3^^5 = 3^3^3^3^3", ("residues",)),
        ("3^^5 = 3^^5 + 1", ("residues",)),
        ("fibonacci(10^18) + 1", ("residues",)),
        ("lucas(2^^6) - fibonacci(3^^4) mod 10^10", ("residues",)),
        ("(10^5)! + factorial2(10^5 + 1) - binomial(10^5, 30000)", ("gmpy2", "residues")),
        ("(10^12)! + 1", ()),
        ("3^^^3 ≡ 7 (mod 10)", ("residues",)),
        ("2^100 = 3 mod 7", ("gmpy2", "residues")),
        ("sum(k^2, k, 1, 10)", ()),
        ("3^^5 < 3^^6", ("logarithms",)),
        ("tsize(2^^6)", ()),
        ("pi + 1", ()),
    ],
)
def test_the_report_names_the_referees_that_ran(text, referees):
    report = cross_check(text)
    assert (report.value, report.referees) == (parse(text), referees)
    assert ("unchecked" in str(report)) == (not referees)
    assert all(name in str(report) for name in referees) and "passed" not in str(report)


def test_values():
    assert cross_check("(2^^6 + 1) * (2^^6 - 1) mod 10^10").value == 3078557695
    assert cross_check("-5/3").value == Rational(-5, 3)
    assert cross_check("2 > 3").value is S.false
    assert cross_check("sqrt(8)").value == 2 * sqrt(2)


def test_symbols_are_refused():
    with pytest.raises(ParseError, match="not symbols") as caught:
        cross_check("pi + x - x")
    assert caught.value.position == 5


def replace(monkeypatch, op, exact):
    monkeypatch.setitem(OPERATORS, op, OPERATORS[op]._replace(exact=exact))


def off_by_one(monkeypatch, op, when):
    original = OPERATORS[op].exact

    def broken(*operands):
        result = original(*operands)
        return arithmetic.add(result, num.MPZ_1) if when(*operands) else result

    replace(monkeypatch, op, broken)


def both_long(a, b):
    return isinstance(a, tuple) and isinstance(b, tuple)


@pytest.mark.parametrize(
    ("comparator", "part", "op", "when"),
    [
        (WrittenOut, "(2^100000 - 1) * (2^70000 + 3)", "mul", both_long),
        (WrittenOut, "3^20000", "pow", lambda a, b: b == 20000),
        (WrittenOut, "7^30000 % 1000", "mod", lambda a, b: b == 1000),
        (Residues, "(2^^7 - 1) * (2^^6 + 3)", "mul", both_long),
        (Residues, "3^^5 % 1000", "mod", lambda a, b: b == 1000),
        (Residues, "(3^^5 - 11)/2", "div", lambda a, b: b == 2),
        (Trees, "(2^^7 - 1) * (2^^6 + 3)", "mul", both_long),
        (Trees, "(2^^6 + 9) >> 2", "rshift", lambda a, b: b == 2),
    ],
)
def test_each_referee_alone_catches_a_broken_operation(monkeypatch, comparator, part, op, when):
    monkeypatch.setattr(crosscheck, "_COMPARATORS", (comparator,))
    text = f"5 + 2*({part}) - 1"
    assert cross_check(text).referees == (comparator.name,)
    off_by_one(monkeypatch, op, when)
    with pytest.raises(CrossCheckError) as caught:
        cross_check(text)
    assert (caught.value.referee, caught.value.expression) == (comparator.name, part)


@pytest.mark.parametrize("layout", ["{0} - {0}", "tsize({0})", "{0} > 0"])
def test_an_error_is_found_where_the_whole_hides_it(monkeypatch, layout):
    off_by_one(monkeypatch, "mul", both_long)
    with pytest.raises(CrossCheckError) as caught:
        cross_check(layout.format("(2^^7 - 1) * (2^^6 + 3)"))
    assert caught.value.expression == "(2^^7 - 1) * (2^^6 + 3)"


def test_a_wrong_value_too_long_to_write_out_is_a_disagreement(monkeypatch):
    giant = parse("2^^6")._value
    monkeypatch.setattr(crosscheck, "_COMPARATORS", (WrittenOut,))
    replace(monkeypatch, "mod", lambda a, b: giant)
    with pytest.raises(CrossCheckError, match=r"17 % 5: it gives 2, the core 2\*\*"):
        cross_check("17 % 5")


@pytest.mark.parametrize(("text", "referee"), [("5 < 7", "gmpy2"), ("2^^6 < 2^^7", "paper")])
def test_a_broken_order_is_caught(monkeypatch, text, referee):
    monkeypatch.setattr(exact, "compare", lambda a, b: num.compare(b, a))
    with pytest.raises(CrossCheckError, match=f"{referee} .* it gives True, the core False"):
        cross_check(text)


def test_a_wrong_congruence_is_caught(monkeypatch):
    monkeypatch.setattr(exact, "remainder", lambda a, b: num.MPZ_1)
    with pytest.raises(CrossCheckError, match=r"residues .* it gives True, the core False"):
        cross_check("3^^^3 ≡ 7 (mod 10)")


@settings(max_examples=25)
@given(
    st.recursive(
        st.sampled_from(["2", "7", "(-3)", "10^30", "2^20000", "6^9000", "2^^6", "3^^5"]),
        lambda inner: st.builds(
            "({} {} {})".format, inner, st.sampled_from(["+", "-", "*", "/", "//", "%"]), inner
        ),
        max_leaves=4,
    )
)
def test_a_sound_core_is_never_accused(text):
    try:
        report = cross_check(text)
    except (TooLargeError, ZeroDivisionError):
        reject()  # Hypothesis fails the test if that becomes the rule
    assert "^^" in text or "gmpy2" in report.referees
