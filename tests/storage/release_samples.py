"""Every kind of thing that release 0.1.0 could store, beside the values in `test_stored_samples`.

Run under that release, this file wrote `tests/data/stored-1/release.zip`, with each group in
every form that gave it back. It uses public names only, so today it states what must be found.
"""

import contextlib
import pickle
import sys
import zipfile

import sympy
from sympy import Matrix, Poly, symbols
from sympy.logic.boolalg import Boolean
from sympy.polys.matrices import DomainMatrix

import sympy_hbn
from sympy_hbn import HBN, QQ_HBN, ZZ_HBN, arrow, dumps, families, paper, power, strategies, tower

x, y = symbols("x y")
G = tower(6)
H = HBN(G)


def raised(action, *arguments):
    try:
        action(*arguments)
    except Exception as error:
        return error


def entered(block):
    with block as given:
        return given


def public(module, names):
    return [getattr(module, name) for name in names.split()]


def giants():
    return [G - 1, (G - 1) / 3, power(10, 10**100) + 7, (G + 1) ** G, tower(10**9), arrow(3, 4, 3)]


def unevaluated():
    """The release had no value for these, so they were the same with and without `evaluate`."""
    return [
        *(f(G, evaluate=False) for f in public(sympy, "factorial factorial2 fibonacci lucas")),
        sympy.binomial(G, G / 2, evaluate=False),
        sympy.floor(G * sympy.sqrt(2), evaluate=False),
        sympy.ceiling(G * sympy.pi, evaluate=False),
    ]


def around_calls():
    """Formulas of which the release could only keep the form."""
    f, g = sympy.factorial(G), sympy.fibonacci(G)
    return [f + 1, 3 * f * x + y, 2**f / g - G, sympy.factorial(f), x < f, sympy.sin(f) * g]


GROUPS = {
    "numbers": lambda: [HBN(-42), 5 * H - 2**70, H / 3, HBN(2) / 3],
    "giants": giants,
    "expressions": lambda: [3**G * x + G / 3, sympy.sqrt(G + 1), x < G, sympy.sin(G)],
    "unevaluated": unevaluated,
    "around-calls": around_calls,
    "logic": lambda: [sympy.Equivalent(x, y), sympy.Xor(x, y < G)],
    "functions": lambda: [sympy.Function("f", real=True), sympy.Function("g", imaginary=True)],
    "matrices": lambda: [Matrix([[G, 1]]), sympy.ImmutableSparseMatrix([[G / 3, x]])],
    "polys": lambda: [Poly(G * x + 1, x), Poly(G * x * y + 1, x), Poly(3**G * x + 1, x)],
    "polys-inside": lambda: [
        *(Poly(G * x + 1, x).rep, sympy.PurePoly(G * x + 1, x), ZZ_HBN.old_poly_ring(x)),
        sympy.groebner([G * x + y, y**2 - 1], x, y),
    ],
    "domains": lambda: [ZZ_HBN, QQ_HBN, ZZ_HBN.convert],
    "domain-matrices": lambda: [
        DomainMatrix.from_Matrix(Matrix([[G, 1]])),
        DomainMatrix.from_Matrix(Matrix([[G / 3, 1]])).to_dense(),
    ],
    "reports": lambda: [
        *(sympy_hbn.magnitude(G), sympy_hbn.magnitude(tower(G))),
        sympy_hbn.cross_check("2^100000 + 1"),
    ],
    "blocks": lambda: [
        *map(entered, [sympy_hbn.limits(max_bits=999), sympy_hbn.checked(), paper.budget(5)]),
        sympy_hbn.promote_powers(False),
    ],
    "errors": lambda: [
        *(raised(sympy_hbn.parse, "1/0"), sympy_hbn.ParseError("why", "1 +", 2)),
        *(sympy_hbn.TooLargeError("why"), sympy_hbn.UndecidedError("why")),
        *(sympy_hbn.CrossCheckError("gmpy2", "1 + 1", "why"), paper.OutOfBudget("why")),
    ],
    "terms": lambda: [paper.e, paper.t(42), paper.best_case(paper.t(5))],
    "references": lambda: [
        *public(sympy_hbn, "HBN Giant Exact ackermann arrow checked compare cross_check dumps"),
        *public(sympy_hbn, "digit_count last_digits leading_digits limits loads magnitude"),
        *public(sympy_hbn, "materialize parse power promote_powers tower"),
        *public(HBN, "bit_length bit_count trailing_zeros isqrt gcd lcm tsize to_term from_term"),
        *public(families, "best_case fermat mersenne perfect syracuse worst_case"),
        *public(strategies, "ordinary run_heavy"),
        *public(paper, "Term add budget cmp mul n read s t tsize v w"),
    ],
}


def written(values):
    """Each form of these values, by the ending of its file's name."""
    forms = {}
    if all(isinstance(value, (sympy.Expr, Boolean)) for value in values):
        forms["srepr"] = sympy.srepr(values).encode()
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        with contextlib.suppress(NotImplementedError, TypeError):  # SymPy needs protocol 2
            if b"sympy_hbn" in (data := pickle.dumps(values, protocol)):
                forms[f"pickle{protocol}"] = data
    with contextlib.suppress(TypeError):
        forms["txt"] = dumps(values).encode()
    return forms


if __name__ == "__main__":
    with zipfile.ZipFile(sys.argv[1], "x", zipfile.ZIP_DEFLATED) as archive:
        for group, make in GROUPS.items():
            for ending, data in written(make()).items():
                archive.writestr(f"{group}.{ending}", data)
