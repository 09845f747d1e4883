"""An algorithm on giants has one budget, though each of its steps would fit in one of its own."""

import pytest
from sympy import Matrix, Poly, groebner, resultant, symbols

from sympy_hbn import QQ_HBN, ZZ_HBN, TooLargeError, UndecidedError, limits, tower
from sympy_hbn.sequences import fibonacci

x, y, z = symbols("x y z")
G = tower(6)
NUMBERS = [G, 3**G, 5**G + 1, tower(8), 7**G - 2]
M = Matrix(4, 4, lambda i, j: NUMBERS[(i * j + i + 3 * j) % 5] + i)
f, g = Poly(NUMBERS, x), Poly(NUMBERS[:0:-1], x)


@pytest.mark.parametrize(
    "job",
    [
        lambda: M.LUsolve(M[:, 0] + M[0, :].T),
        M.LUdecomposition,
        M.QRdecomposition,
        lambda: M**30,
        M.to_DM(QQ_HBN).lu,
        lambda: f**30,
        lambda: f.resultant(g),
        f.sturm,
        lambda: groebner([G * x**2 + 3**G * y * z + 1, 5**G * x * y + z + G, z**2 + x + G * y]),
    ],
)
def test_the_whole_call_is_refused(job):
    with limits(max_work=1000), pytest.raises((TooLargeError, UndecidedError), match="max_work"):
        job()


def test_an_algorithm_may_take_more_than_one_operation():
    power = Matrix([[G, 1], [1, 0]]).pow(500)
    assert power[1, 1] % 1000 == (Matrix([[736, 1], [1, 0]]) ** 500)[1, 1] % 1000
    assert resultant(x**200 + G, x**2 - G * x + 1) % 1000 == (
        resultant(x**200 + 736, x**2 - 736 * x + 1) % 1000
    )


def test_a_loop_of_calls_is_not_refused_for_its_total():
    with limits(max_work=10_000):
        for k in range(100):
            assert ((f + k) ** 2).degree() == 8


def test_a_system_is_solved_without_fractions():
    solution = Matrix([1, G, 3**G])
    assert M[:3, :3].LUsolve(M[:3, :3] * solution) == solution


def test_an_extended_gcd_names_the_limit_that_helps():
    a, b = (ZZ_HBN.convert(fibonacci(k) * G + fibonacci(k - 1)) for k in (201, 200))
    with limits(max_work=20_000), pytest.raises(TooLargeError, match="max_work"):
        ZZ_HBN.half_gcdex(a, b)
    s, h = ZZ_HBN.half_gcdex(a, b)
    assert h == 1 == s * a % b
