"""Related factorials and Fibonacci numbers as coefficients are never taken as independent."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import QQ, Matrix, Poly, expand, factor_list, gcd, linsolve, roots, symbols

from sympy_hbn import materialize, tower
from sympy_hbn.sequences import binomial, factorial, fibonacci, lucas

x, y = symbols("x y")
G = tower(6)

# Held, and yet short enough to write out for a second opinion.
n = 21_001
FIBONACCI = [*map(fibonacci, (n, n + 1, n + 2, 2 * n)), lucas(n), lucas(n + 1)]
FACTORIALS = [*map(factorial, (1600, 1601, 1603, 3200)), 1601 * factorial(1600) + 1]
families = st.sampled_from([FIBONACCI, FACTORIALS])


def several(count):
    return families.flatmap(lambda f: st.lists(st.sampled_from(f), min_size=count, max_size=count))


@settings(max_examples=12)
@given(several(6), st.booleans())
def test_matrices_give_what_integers_give(entries, dependent):
    first, second = Matrix([entries[:3]]), Matrix([entries[3:]])
    matrix = Matrix([first, second, first + second if dependent else first[:, ::-1]])
    plain = materialize(matrix).to_DM(QQ)
    assert materialize(matrix.det()) == QQ.to_sympy(plain.det())
    reduced, pivots = plain.rref(method="GJ")
    assert materialize(matrix.rref()) == (reduced.to_Matrix(), pivots)


@settings(max_examples=12)
@given(several(3))
def test_gcds_are_those_of_integers(numbers):
    a, b, c = numbers
    pair = expand((x - a) * (x - b)), expand((x - b) * (x - c))
    assert Poly(materialize(gcd(*pair))) == Poly(gcd(*materialize(pair)))


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (fibonacci(G), fibonacci(G + 1)),
        (fibonacci(G), lucas(G)),
        (factorial(G), factorial(G + 1)),
        (binomial(2 * 10**12, 10**12), factorial(10**12)),
    ],
    ids=str,
)
def test_roots_are_found_though_their_sum_has_another_name(a, b):
    product = expand((x - a) * (x - b))
    assert dict(factor_list(product)[1]) == {x - a: 1, x - b: 1}
    assert roots(product) == {a: 1, b: 1}


def test_relations_lower_the_rank():
    hankel = Matrix(3, 3, lambda i, j: fibonacci(G + i + j))
    assert (hankel.det(), hankel.rank(), hankel[:2, :2].det()) == (0, 2, -1)
    assert hankel.nullspace() == [Matrix([-1, -1, 1])]
    assert Matrix([[fibonacci(2 * G), fibonacci(G)], [lucas(G), 1]]).rank() == 1
    assert Matrix([[factorial(G), factorial(G + 1) * x], [1, (G + 1) * x]]).rank() == 1
    assert set(linsolve((hankel[:2, :2], hankel[:2, 2]), x, y)) == {(1, 1)}
