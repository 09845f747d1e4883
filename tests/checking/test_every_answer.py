"""Every kind of answer has a referee, and so may another library's type."""

from decimal import Decimal
from fractions import Fraction

import gmpy2
import pytest
import sympy
from hypothesis import given, settings
from sympy import Symbol, maple_code, mathematica_code, sympify

from sympy_hbn import (
    HBN,
    CrossCheckError,
    ParseError,
    TooLargeError,
    UndecidedError,
    arrow,
    cross_check,
    parse,
    power,
    tower,
)
from sympy_hbn.checking import by_logarithms
from sympy_hbn.command import options
from sympy_hbn.command.session import Session
from sympy_hbn.command.terminal import Terminal
from sympy_hbn.strategies import expressions
from sympy_hbn.symbolic import questions, reals
from tests.test_layers import imports_of

G = tower(6)


@pytest.mark.parametrize(
    ("text", "referee"),
    [
        ("3^^5 > 2^^7", "logarithms"),
        ("3^^1000 > 2^^1001", "logarithms"),
        ("3^^^3 < 4^^(10^13)", "logarithms"),
        ("1/3^^5 < 1/2^^7", "logarithms"),
        ("-(10^12)! < fibonacci(2^^6) - 2^^6", "logarithms"),
        ("pi^pi^pi > 10^18", "logarithms"),
        ("E^^30 < 3^^30", "logarithms"),
        ("digit_count(3^^4)", "logarithms"),
        ("digit_count((10^12)!)", "logarithms"),
        ("leading_digits(3^10^30)", "logarithms"),
        ("leading_digits(2^^6)", "logarithms"),
        ("leading_digits(pi^pi^pi^pi, 20)", "logarithms"),
        ("floor(pi^pi^pi)", "logarithms"),
        ("N(sin(10^30) + atan(2^^6), 30)", "logarithms"),
        ("leading_digits(7^20000 / 3)", "gmpy2"),
        ("last_digits(3^^4)", "residues"),
        ("valuation((10^12)!, 5)", "residues"),
        ("valuation(binomial(10^15, 10^14) * 6^2^^6, 7)", "residues"),
        ("(10^12)! mod 1000", "residues"),
    ],
)
def test_who_confirms(text, referee):
    assert referee in cross_check(text).referees


@pytest.mark.parametrize(
    "text", ["(10^12)!", "(10^12)! + 1", "3^^5 + 1 > 3^^5", "pi^pi", "N(10^-30) + 1 > 1"]
)
def test_an_empty_agreement_is_not_named(text):
    assert cross_check(text).referees == ()


@pytest.mark.parametrize(
    ("module", "name", "fault", "text"),
    [
        (reals, "compare", lambda a, b: -1, "pi^pi^pi > 10^18"),
        (questions, "digit_count", lambda a, base: sympy.S(3638334640024), "digit_count(3^^4)"),
        (reals, "evalf", lambda a, digits: sympy.Float("3.14159265358990"), "N(pi)"),
    ],
)
def test_logarithms_catch_a_fault(monkeypatch, module, name, fault, text):
    monkeypatch.setattr(module, name, fault)
    with pytest.raises(CrossCheckError, match="logarithms"):
        cross_check(text)


def test_logarithms_share_no_code_with_what_they_check():
    from pathlib import Path

    assert not [n for n in imports_of(Path(by_logarithms.__file__)) if "exact" in n or "reals" in n]


def test_expressions_and_names():
    a = power(3, 20000) + 1
    assert cross_check(sympify("(3**20000 + 1) * 7", evaluate=False)).value == 7 * a
    assert cross_check((3**G + 1) / 2).referees == ("residues",)
    assert cross_check(sympy.Mod(G, 1000, evaluate=False)).value == 736
    assert cross_check(sympy.Gt(tower(30, sympy.E), G, evaluate=False)).referees == ("logarithms",)
    assert cross_check(Symbol("a") ** 2 % 1000, {"a": G}).referees == ("residues",)
    assert cross_check(sympy.elliptic_k(sympy.S.Half) + 1).referees == ()
    assert "gmpy2" in cross_check(3**20000).referees
    with pytest.raises(ParseError, match="not symbols"):
        cross_check(Symbol("a") + 1)
    with pytest.raises(TypeError, match="a text or an expression"):
        cross_check([1])


def test_names_at_the_prompt(capsys):
    session = Session(options.read(["--check"]), Terminal())
    for line in ("a = 2^^6", "(a + 1)^2 mod 1000"):
        session.enter(line)
    assert capsys.readouterr().out.endswith("169\n  confirmed by residues\n")


class Sloppy(int):
    def __mul__(self, other):
        return Sloppy(int(self) * int(other) % 2**5000)


class Picky(int):
    def __pow__(self, other):
        raise OverflowError


def test_another_type_is_a_referee():
    assert cross_check("(2^5000 + 1) / 3^700", against=Fraction).referees[-1] == "Fraction"
    assert cross_check("3^100 * 5 + 7 > -2", against=Sloppy).referees[-1] == "Sloppy"
    for kind in (gmpy2.mpz, HBN, sympy.Integer):
        assert cross_check("-7^900 // 11 % 10^40", against=kind).referees[-1] == kind.__name__


@pytest.mark.parametrize(
    ("text", "kind"), [("2^^6 + 1", int), ("1/3", int), ("5! + 1", int), ("2^9 + 1", Picky)]
)
def test_it_abstains_from_what_it_lacks_or_refuses(text, kind):
    assert kind.__name__ not in cross_check(text, against=kind).referees


@pytest.mark.parametrize(
    ("text", "kind", "part"),
    [
        ("(3^4000 * 5 + 7)^2 + 1", Sloppy, "3^4000 * 5"),
        ("2^^6 + 1000! * 3", Sloppy, "1000! * 3"),
        ("1 + 3^100", Decimal, "3^100"),
    ],
)
def test_a_dispute_names_the_smallest_part(text, kind, part):
    with pytest.raises(CrossCheckError) as caught:
        cross_check(text, against=kind)
    assert (caught.value.referee, caught.value.expression) == (kind.__name__, part)


def test_drawn_texts_are_confirmed():
    outcomes = []

    @settings(max_examples=120)
    @given(expressions())
    def check(text):
        try:
            outcomes.append(bool(cross_check(text).referees))
        except (TooLargeError, UndecidedError):
            outcomes.append(False)

    check()
    assert sum(outcomes) > 0.6 * len(outcomes)


def test_other_systems_get_the_formula():
    n = parse("(2^^6 + 1)! * lucas(10^12) / 3^^20")
    assert mathematica_code(3**G * Symbol("x")) == "3^(2^(2^65536))*x"
    assert (
        mathematica_code(n)
        == "Factorial[2^(2^65536) + 1]*LucasL[1000000000000]/Nest[Power[3, #] &, 1, 20]"
    )
    assert (
        maple_code((G + 1) * Symbol("x") + tower(20, 3))
        == "(2^(2^65536) + 1)*x + ((t -> (3)^t)@@(20))(1)"
    )
    with pytest.raises(TooLargeError, match="no function arrow"):
        maple_code(arrow(3, 4, 3))


def test_other_systems_get_iterates_and_recurrences():
    orbit = parse("iterate(2^x - 1, x, 2, 10^20)")
    assert mathematica_code(orbit) == "Nest[Function[x, 2^x - 1], 2, 10^20]"
    assert maple_code(orbit) == "((x -> 2^x - 1)@@(10^20))(2)"
    assert mathematica_code(parse("linrec([2, 1], [0, 1], 10^6) + tribonacci(10^6)")) == (
        "First[LinearRecurrence[List[2, 1], List[0, 1], {1000000 + 1}]]"
        " + First[LinearRecurrence[{1, 1, 1}, {0, 1, 1}, {1000000 + 1}]]"
    )


@pytest.mark.parametrize("text", ["bit_length(3^10^12)", "ilog2(10^10^9)"])
def test_a_length_in_bits_is_confirmed(text):
    assert cross_check(text).referees == ("logarithms",)
