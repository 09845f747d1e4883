"""Polynomials in neighbouring terms of a sequence, which its identities rewrite."""

import math

import gmpy2
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from sympy_hbn import Giant, sequences, tower

N = 30_000
FAMILIES = {
    "golden": [(sequences.fibonacci, gmpy2.fib), (sequences.lucas, gmpy2.lucas)],
    "factorials": [(sequences.factorial, gmpy2.fac), (sequences.factorial2, gmpy2.double_fac)],
    "pell": [(lambda n: sequences.linrec([2, 1], [0, 1], n), lambda n: gmpy2.lucasu(2, -1, n))],
}
FACTORS = st.tuples(st.integers(0, 1), st.integers(0, 3))  # a sequence, and a shift of its index
TERMS = st.tuples(st.integers(-2, 2), st.lists(FACTORS, min_size=1, max_size=3))


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
@settings(max_examples=60)
@given(terms=st.lists(TERMS, min_size=2, max_size=4))
@example(terms=[(1, [(0, 0), (0, 1)]), (1, [(0, 1)])])
def test_against_gmpy2(family, terms):
    found, expected = (
        sum(
            c * math.prod(family[which % len(family)][side](N + shift) for which, shift in factors)
            for c, factors in terms
        )
        for side in (0, 1)
    )
    assert type(family[0][0](N)) is Giant
    assert found % (10**9 + 7) == int(expected % (10**9 + 7))


def test_a_factor_is_not_taken_for_its_square():
    at, after = sequences.fibonacci(tower(6)), sequences.fibonacci(tower(6) + 1)
    assert (at * after + after) % 1000 == (627 * 517 + 517) % 1000
    assert sequences.linrec([2, 3, -4, 1], [1, -1, -3, 4], 26508) % 1000 == 677
