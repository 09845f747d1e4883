"""A giant is a coefficient wherever the Integer or Rational with its value is one."""

import pytest
import sympy as sp

from sympy_hbn import materialize, power, tower

x, y = sp.symbols("x y")
G = tower(6)
A = power(2, 16_384)

SHAPES = [
    *(
        A,
        -A,
        A / 3,
        A * x,
        -A * x * y,
        x / A,
        A + x,
        x - A / 3,
        A * x + 2 * y,
        A * x - A * y + 4 * A,
    ),
    *(A * x * (x + 1), x * (A * y + 2 * A), 6 * x + 4 * A, A * x * sp.sin(x) + A * sp.sin(x) + 3),
]
QUESTIONS = """
e.as_coeff_Mul(); e.as_coeff_Mul(rational=True); e.as_coeff_mul(); e.as_coeff_mul(x)
e.as_coeff_Add(); e.as_coeff_add(); e.as_coeff_add(x); e.primitive(); e.as_content_primitive()
dict(e.as_coefficients_dict()); dict(e.as_coefficients_dict(x)); e.as_independent(x)
e.expand(modulus=7); expand(e, modulus=A + 1); e.coeff(x); e.coeff(x, 0); e.as_coefficient(x)
collect(e.expand(), x, evaluate=False); e.could_extract_minus_sign(); e.as_coeff_exponent(x)
e.is_Add or e.extract_multiplicatively(2)
e.extract_multiplicatively(-1); e.extract_multiplicatively(x)
e.as_numer_denom(); e.coeff(1); e.leadterm(x)
"""


def evaluated(a):
    """With sums and products in SymPy's order."""
    if isinstance(a, dict):
        return {evaluated(key): evaluated(value) for key, value in a.items()}
    if isinstance(a, (tuple, list)):
        return [sorted(evaluated(b), key=hash) if type(b) is tuple else evaluated(b) for b in a]
    return a.doit() if isinstance(a, sp.Basic) else a


@pytest.mark.parametrize("question", QUESTIONS.strip().replace("\n", "; ").split("; "))
def test_answers_are_those_for_the_number_written_out(question):
    def answer(e, number):
        return eval(question, vars(sp) | {"e": e, "A": number, "x": x, "y": y})

    differing = [
        e
        for e in SHAPES
        if evaluated(materialize(answer(e, A))) != evaluated(answer(materialize(e), materialize(A)))
    ]
    assert differing == []


def test_giants_that_cannot_be_written_out():
    assert (G * x + 2 * y).as_coefficients_dict() == {x: G, y: 2}
    assert (G * x).expand(modulus=7) == 2 * x
    assert ((3**G * x + 1) ** 2).expand(modulus=3**G) == 1
    assert (5 * x**G + x).coeff(x, G) == 5
    assert (G * x + G * y).primitive() == (G, x + y)
    assert sp.collect(x**G * y + x**G + x * y, x, evaluate=False) == {x**G: y + 1, x: y}
    assert sp.collect(sp.exp(G * x) * y + sp.exp(G * x), sp.exp(x)) == (y + 1) * sp.exp(G * x)


def test_a_coefficient_is_the_same_however_it_is_held():
    written = materialize(A)
    assert sp.sqf_list((x - written) * (x - A)) == (1, [(x - A, 2)])
    assert sp.factor_list((x - written) * (x - A)) == (1, [(x - A, 2)])
    assert len(sp.FiniteSet(A + sp.pi, written + sp.pi)) == 1
    first, second = sp.sin(A * x), sp.sin(written * x)
    assert sp.simplify(first - second) == 0
    assert sp.Poly(first * y - second * y + 1, y).degree() == 0
    assert sp.Matrix([[first, 1, 0], [second, 1, 0], [0, 0, 1]]).rank() == 2


def test_sympy_itself_is_given_no_giant():
    n = sp.Symbol("n", integer=True)
    assert sp.powsimp(x ** (G * n) * x**n) == x ** ((G + 1) * n)
    assert sp.expand_func(sp.gamma(x + G)).func is sp.gamma
    assert -(G * x) == (-G) * x
