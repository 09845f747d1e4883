import pytest
import sympy as sp

import sympy_hbn
from sympy_hbn import HBN, TooLargeError, ackermann, arrow, parse, power, tower

x, y = sp.symbols("x y")
G = tower(6)


@pytest.mark.parametrize(
    "text",
    [
        "2**57885161 - 1",
        "2**(2**65536) + 1",
        "tower(5000) + 1",
        "10**(10**100)",
        "10**6000 + 1",
        "2*10**(2**(2**65536))",
        "(2**(2**65536) - 1)/3",
        "-1/2**(2**65536)",
        "tower(20, 12)",
        "arrow(3, 4, 3)",
        "(2**(2**65536) + 1)**(10**100)",
    ],
)
def test_the_short_form(text):
    assert str(parse(text)) == text


@pytest.mark.parametrize("giant", [G, G + 1, -G - 1, 3 * G, G / 3, 3**G, ackermann(5, 5)], ids=str)
def test_brackets_keep_the_meaning(giant):
    for e in [
        giant * x,
        giant**x,
        x**giant,
        y - giant * x,
        x / giant,
        x + 1 - giant,
        1 / (x + giant),
    ]:
        assert parse(str(e)) == e
        assert parse(sp.latex(e)) == e
        assert eval(sp.srepr(e), {**vars(sp), **vars(sympy_hbn)}) == e


def test_pretty():
    assert sp.pretty((G + 1) * x, use_unicode=False).splitlines() == [
        "/ / 65536\\    \\  ",
        "| \\2     /    |  ",
        "\\2         + 1/*x",
    ]


def test_mathml():
    assert sp.mathml(G) == "<cn>2**(2**65536)</cn>"


def test_hbn_has_the_same_printers():
    for printer in (str, sp.latex, sp.pretty, lambda v: v._repr_latex_()):
        assert printer(HBN(G) + 1) == printer(G + 1)
    assert eval(sp.srepr(HBN(G)), vars(sympy_hbn).copy()) == HBN(G)


def test_an_enormous_formula_is_abbreviated_visibly():
    value = G
    for _ in range(40):
        value = 3**value + 5**value
    assert "..." in str(value) and len(str(value)) < 10_000
    assert r"\ldots" in sp.latex(value) and "..." in sp.pretty(value, num_columns=10_000)


def test_code_writes_a_giant_out_or_refuses():
    giant = power(2, 20_000)
    assert sp.lambdify(x, x + giant, "math")(1) == 2**20_000 + 1
    for printer in (sp.pycode, sp.ccode, sp.fcode, sp.jscode):
        with pytest.raises(TooLargeError):
            printer(x + arrow(3, 3, 3))


def test_a_giant_fraction_prints_as_a_rational_would():
    for shape in ["x/(B + 1)", "B*x/3", "-B*x/3", "-3*x/(B*y)", "(B + 1)*x/3"]:
        text = shape.replace("B", "2**20000")
        assert str(parse(text)) == text
    assert sp.pretty(x / (G + 1)).splitlines()[0].strip() == "x"
