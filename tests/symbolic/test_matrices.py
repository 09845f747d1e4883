"""Matrices with giant entries, against the same with `Integer`s and on towers."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import QQ, I, Matrix, S, eye, linsolve, prod, symbols, zeros

from sympy_hbn import QQ_HBN, ZZ_HBN, TooLargeError, limits, materialize, power, tower

x, y = symbols("x y")
G, H = tower(6), tower(7) + 3
P = 3**G
A, B = power(2, 16384), power(3, 10000)

small = st.integers(-2, 2)
giants = st.sampled_from([A, A / 2, B, A / 3, 1 / A])
numbers = st.builds(lambda a, giant, b: a * giant + b, small, giants, small)
towers = pytest.mark.parametrize(("a", "b"), [(G, H), (P, 5**G + G)], ids=["binary", "powers"])


@st.composite
def matrices(draw, width):
    """Three rows, of which the last often depends on the others."""
    rows = st.lists(numbers, min_size=width, max_size=width).map(lambda row: Matrix([row]))
    first, second = draw(rows), draw(rows)
    return Matrix([first, second, draw(rows | numbers.map(lambda a: a * first - second))])


@settings(max_examples=15)
@given(matrices(3))
def test_square_matrices_give_what_integers_give(matrix):
    plain = materialize(matrix).to_DM(QQ)
    assert materialize(matrix.det()) == QQ.to_sympy(plain.det())
    assert materialize(matrix.charpoly().all_coeffs()) == [*map(QQ.to_sympy, plain.charpoly())]
    if plain.det():
        assert materialize(matrix.inv()) == plain.inv().to_Matrix()


@settings(max_examples=15)
@given(matrices(4))
def test_echelon_forms_are_those_of_integers(matrix):
    reduced, pivots = materialize(matrix).to_DM(QQ).rref(method="GJ")
    reduced = reduced.to_Matrix()
    assert materialize(matrix.rref()) == (reduced, pivots)
    assert matrix.rank() == len(pivots)
    scaled, denominator, _ = matrix.to_DM().rref_den()
    assert materialize(scaled.to_Matrix()) == reduced * materialize(
        scaled.domain.to_sympy(denominator)
    )


@towers
def test_inverse_and_null_space(a, b):
    square = Matrix(3, 3, lambda i, j: a * ((i * j + i) % 3) + b * ((i + 2 * j) % 4) + (i == j))
    assert square * square.inv() == square * square.to_DM(QQ_HBN).inv().to_Matrix() == eye(3)
    wide = square.row_join(Matrix([1, a, b])).to_DM()
    assert (wide * wide.nullspace().transpose()).to_Matrix() == zeros(3, 1)
    assert wide.domain == (ZZ_HBN if a == G else QQ_HBN)


@towers
def test_powers_of_a_giant_are_not_independent(a, b):
    for rows in (
        [[1, a], [a, a**2]],
        [[1, a * y + y], [1, (a + 1) * y]],
        [[a + I, 1], [a**2 + 1, a - I]],
    ):
        assert Matrix(rows).rank() == Matrix(rows).to_DM().rank() == 1
    assert linsolve([x + a * y - 1, a * x + a**2 * y], x, y) == S.EmptySet
    assert Matrix([[1, a], [a, a**2]]).eigenvals() == {0: 1, a**2 + 1: 1}


def test_a_relation_that_the_symbols_hide():
    a, b = power(3, 7000) + 1, power(7, 5000) + 2
    assert Matrix([[1, a, 0], [b, a * b, 0], [0, 0, G]]).rref()[1] == (0, 2)


def test_fractions_stay_small():
    hilbert = Matrix(4, 4, lambda i, j: 1 / (G + i + j))
    assert all(entry.is_integer for entry in hilbert.to_DM().inv().to_Matrix())


def test_a_large_sparse_system():
    unknowns = symbols("u:25")
    steps = [unknowns[k + 1] - G * unknowns[k] for k in range(24)]
    (solution,) = linsolve([unknowns[0] - 1, *steps], unknowns)
    assert list(solution) == [G**k for k in range(25)]


def test_many_unrelated_towers():
    entries = [tower(6 + k) for k in range(64)]
    triangle = Matrix(6, 6, lambda i, j: entries[6 * i + j] if i <= j else 0)
    mixed = Matrix(6, 6, lambda i, j: 1 if i >= j else 0) * triangle
    assert mixed.det() == prod(entries[:36:7])
    with limits(max_blocks=2000), pytest.raises(TooLargeError):
        Matrix(8, 8, entries).rank()
