"""Facts that each need one rule on SymPy. `.ci/rules` checks that no rule is without a test."""

import functools
from pathlib import Path

import pytest
import sympy
import sympy.discrete.recurrences
from sympy import Matrix, S, binomial, floor, pi, sympify
from sympy.calculus.util import function_range
from sympy.core.mul import _keep_coeff
from sympy.core.relational import is_ge
from sympy.functions.elementary.miscellaneous import Rem
from sympy.polys.polyutils import _sort_gens

import sympy_hbn
from sympy_hbn import (
    TooLargeError,
    UndecidedError,
    budget,
    limits,
    power,
    promote_powers,
    sequences,
    tower,
)

x, y = sympy.symbols("x y")
G = tower(6)
NUMBERS = [G, 3**G, 5**G + 1, tower(8), 7**G - 2]
LINES = Path(__file__).with_name("rules.txt").read_text(encoding="utf-8").splitlines()


def refused(call, error=(TooLargeError, UndecidedError)):
    try:
        eval(call, NAMES)
    except error:
        return True
    return False


def within(work, job):
    with limits(max_work=work):
        return job()


def steps(job):
    """The steps of the budget that a job takes."""
    return budget.attempt(10**7, "a test", lambda: (job(), 10**7 - budget.left())[1])


def promoted(job):
    with promote_powers():
        return job()


NAMES = {
    **{name: getattr(sympy, name) for name in sympy.__all__},
    **{name: getattr(sympy_hbn, name) for name in sympy_hbn.__all__},
    **{
        f.__name__: f
        for f in (refused, within, promoted, function_range, _sort_gens, _keep_coeff, is_ge, Rem)
    },
    "sympy": sympy,
    "steps": steps,
    "wave": functools.partial(sequences.linrec, [1, -2], [0, 1]),
    **{"x": x, "y": y, "G": G, "B": binomial(2 * G, G), "F": floor(G * pi)},
    **{"L": power(3, 9000), "W": S(3) ** 9000},  # one number, as a giant and written out
    "held": lambda text: sympify(text, evaluate=False),
    "M": Matrix(4, 4, lambda i, j: NUMBERS[(i * j + i + 3 * j) % 5] + i),
    "U": x**3 + G * x**2 + 3**G * x + 1,
    "V": x**3 + 5**G * x + G + 1,
}


@pytest.mark.parametrize("fact", [line for line in LINES if not line.startswith("#")])
def test_a_fact(fact):
    assert eval(fact, NAMES)
