"""The core's operations beside gmpy2, int, SymPy's Integer and the paper's algorithms."""

import functools
from contextlib import suppress
from operator import add, mul

from gmpy2 import mpz
from sympy import Integer

from sympy_hbn import HBN, paper
from sympy_hbn.families import best_case, mersenne, syracuse

from .timing import Row, Trial, word

PAPER = {add: paper.add, mul: paper.mul}
KINDS = {"sympy_hbn": HBN, "gmpy2": mpz, "int": int, "Integer": Integer}
RECORD = 57885161


def abandoned(operation, operands):
    """One of the paper's algorithms that would take minutes, stopped after a million calls."""

    def run(*terms):
        with suppress(paper.OutOfBudget), paper.budget(1_000_000):
            operation(*terms)
            raise AssertionError("this finishes within the budget, so time it whole")

    return Trial(run, operands, abandoned=True)


def towers(operation, heights, paper_trial=abandoned):
    def ours():
        low, high = map(tower, heights)
        return [(low + word(40), high + word(40)) for _ in range(2000)]

    def terms():
        return [tuple(paper.read((tower(h) + word(40)).to_term()) for h in heights)]

    tower = functools.cache(best_case)
    return {"sympy_hbn": Trial(operation, ours), "paper": paper_trial(PAPER[operation], terms)}


def ordinary(operation, bits, count, with_paper=False):
    def pairs(kind, count):
        return lambda: [(kind(word(bits)), kind(word(bits))) for _ in range(count)]

    trials = {name: Trial(operation, pairs(kind, count)) for name, kind in KINDS.items()}
    return trials | ({"paper": Trial(PAPER[operation], pairs(paper.t, 3))} if with_paper else {})


def walk(step, start, steps=1000):
    """A thousand Syracuse steps. A slow peer takes only the first few, and is scaled up."""

    def run(value):
        for _ in range(steps):
            value = step(value)

    return Trial(run, lambda: [(start(),)], 1000 / steps)


def mpz_step(n):
    n = 3 * n + 2
    return n >> n.bit_scan1() + 1


def int_step(n):
    n = 3 * n + 2
    return n >> int(n & -n).bit_length()


ROWS = [
    Row("sum of towers, heights 30 and 40", towers(add, (30, 40), Trial), 3.5),
    Row("sum of towers, heights 1000 and 1500", towers(add, (1000, 1500)), 3.5),
    Row("product of towers, heights 30 and 40", towers(mul, (30, 40)), 12),
    Row("product of towers, heights 1000 and 1500", towers(mul, (1000, 1500)), 12),
    Row(
        f"1,000 Syracuse steps from mersenne({RECORD})",
        {
            "sympy_hbn": walk(syracuse, lambda: mersenne(RECORD)),
            "gmpy2": walk(mpz_step, lambda: (mpz(1) << RECORD) - 1, 10),
            "int": walk(int_step, lambda: (1 << RECORD) - 1, 5),
            "Integer": walk(int_step, lambda: Integer((1 << RECORD) - 1), 2),
            "paper": walk(paper.syracuse, lambda: paper.mersenne(paper.t(RECORD)), 12),
        },
        10_000,
    ),
    Row(
        "1,000 Syracuse steps from best_case(100)",
        {
            "sympy_hbn": walk(syracuse, lambda: best_case(100)),
            "paper": walk(paper.syracuse, lambda: paper.best_case(paper.t(100)), 5),
        },
        20_000,
    ),
    Row("sum of 64-bit numbers", ordinary(add, 64, 5000, with_paper=True), 1),
    Row("product of 64-bit numbers", ordinary(mul, 64, 5000, with_paper=True), 1),
    Row("sum of random million-bit numbers", ordinary(add, 10**6, 40), 3, "gmpy2"),
    Row("product of random million-bit numbers", ordinary(mul, 10**6, 4), 1.1, "gmpy2"),
]
