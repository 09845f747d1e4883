"""Giants in SymPy's own algorithms, and the stored format."""

from operator import mul

from sympy import Integer, Matrix, Poly, expand, symbols

from sympy_hbn import dumps, tower

from .growth import BLOCKS, HEIGHTS, twin_rows, twin_towers
from .timing import Growth, Row, Trial, word

x = symbols("x")

# Entries are r*base + s with fresh r and s. Integer gets the largest base that stays an Integer.
BASES = {"sympy_hbn": tower(6), "Integer": Integer(2) ** 14_000}


def beside_integers(operation, operands):
    def trial(base):
        return Trial(operation, lambda: [operands(lambda: word(20) * base + word(20))])

    return {name: trial(base) for name, base in BASES.items()}


def polynomial(entry):
    return Poly([entry() for _ in range(21)], x)


def matrix(entry):
    return Matrix(8, 8, lambda i, j: entry())


ROWS = [
    Row("SymPy: expand((x + a)**10)", beside_integers(expand, lambda a: ((x + a()) ** 10,))),
    Row(
        "SymPy: product of two Polys of degree 20",
        beside_integers(mul, lambda a: (polynomial(a), polynomial(a))),
    ),
    Row("SymPy: Matrix.det, 8×8", beside_integers(Matrix.det, lambda a: (matrix(a),))),
    Row(
        "SymPy: DomainMatrix.det, 8×8",
        beside_integers(lambda m: m.det(), lambda a: (matrix(a).to_DM(),)),
    ),
]

GROWTH = [
    Growth("height: dumps", HEIGHTS, lambda size: Trial(dumps, lambda: [twin_towers(size)[:1]])),
    Growth("blocks: dumps", BLOCKS, lambda size: Trial(dumps, lambda: [twin_rows(size)[:1]])),
]
