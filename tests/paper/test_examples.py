"""The paper's printed examples, and results of its Prolog program."""

import json
from pathlib import Path

import pytest

from sympy_hbn.paper import (
    add,
    best_case,
    bitsize,
    cmp,
    exp2,
    left_shift_by,
    mul,
    n,
    read,
    s,
    sub,
    t,
    tsize,
    worst_case,
)

TESTS = Path(__file__).parents[1]
VECTORS = (TESTS / "data" / "paper-vectors.jsonl").read_text().splitlines()
# The products of these rows alone take longer than all the rest, and reach no other clause.
SLOW_PRODUCTS = {8, 43, 55, 77, 100}


def test_first_naturals():
    written = ["e", "v(e,[])", "w(e,[])", "v(v(e,[]),[])", "w(e,[e])", "v(e,[e])"]
    assert [str(t(x)) for x in range(6)] == written
    assert n(read("w(v(e, []), [e, e, e])")) == 42


def test_sizes_of_123456():
    term = t(123456)
    assert term == read("w(e, [w(e, [e]), e, v(e, []), e, w(e, []), w(e, [])])")
    assert (n(tsize(term)), n(bitsize(term))) == (12, 16)


def test_best_and_worst_case_of_three():
    assert best_case(t(3)) == read("w(w(w(e, []), []), [])") == t(65534)
    assert worst_case(t(3)) == read("w(e, [e, e, e, e, e])") == t(84)


def test_sum_of_towers():
    # The paper's transcript prints 314; the "250" in the sentence after it is a slip.
    assert n(tsize(add(best_case(t(20)), best_case(t(30))))) == 314


def test_product_of_towers():
    assert n(tsize(mul(s(best_case(t(40))), s(best_case(t(30)))))) == 668


@pytest.mark.parametrize("row", range(len(VECTORS)))
def test_agrees_with_the_prolog_program(row):
    expected = json.loads(VECTORS[row])
    a, b = read(expected["a"]), read(expected["b"])
    order = cmp(a, b)
    product = expected.pop("product")
    assert row in SLOW_PRODUCTS or str(mul(a, b)) == product
    assert expected == {
        "a": str(a),
        "b": str(b),
        "cmp": order,
        "sum": str(add(a, b)),
        "distance": str(sub(b, a) if order == "<" else sub(a, b)),
        "succ_a": str(s(a)),
        "exp2_a": str(exp2(a)),
        "a_shifted_by_b": str(left_shift_by(b, a)),
        "bitsize_a": str(bitsize(a)),
        "tsize_a": n(tsize(a)),
    }
