"""Numbers that gmpy2 cannot reach: the paper's results, laws, height, and refusals."""

import itertools
import json
import pickle
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sympy_hbn import HBN, paper
from sympy_hbn.core import arithmetic
from sympy_hbn.core.chunks import HALF
from sympy_hbn.core.hbn import wrap
from sympy_hbn.core.tree import subtrees
from sympy_hbn.families import best_case, fermat, mersenne, perfect, syracuse, worst_case
from sympy_hbn.strategies import giants
from tests.computations import iterate

g = HBN(2) ** HBN(2) ** 65536
VECTORS = Path(__file__).parent.parent / "data" / "paper-vectors.jsonl"


def test_the_papers_examples():
    terms = ["e", "v(e,[])", "w(e,[])", "v(v(e,[]),[])", "w(e,[e])", "v(e,[e])"]
    assert [HBN(i).to_term() for i in range(6)] == terms
    assert HBN.from_term("w(v(e, []), [e, e, e])") == 42
    assert HBN(123456).to_term() == "w(e,[w(e,[e]),e,v(e,[]),e,w(e,[]),w(e,[])])"
    assert (best_case(3).to_term(), worst_case(3).to_term()) == (
        "w(w(w(e,[]),[]),[])",
        "w(e,[e,e,e,e,e])",
    )
    assert (HBN(123456).tsize(), HBN(123456).bitsize()) == (12, 16)
    assert (best_case(3), worst_case(3)) == (65534, 84)
    assert (best_case(20) + best_case(30)).tsize() == 314
    assert ((best_case(30) + 1) * (best_case(40) + 1)).tsize() == 668
    assert (best_case(100) + best_case(150)).tsize() == 5594
    assert [HBN(i).ilog2() for i in range(1, 10)] == [0, 1, 1, 2, 2, 2, 2, 3, 3]
    assert [perfect(i) for i in (2, 3, 5, 7)] == [6, 28, 496, 8128]
    assert [n.tsize() for n in (mersenne(57885161), perfect(57885161), fermat(11))] == [22, 43, 8]
    assert [syracuse(i) for i in (2014, 755, 1133, 3690, 2)] == [755, 1133, 1700, 86, 0]
    assert iterate(syracuse, mersenne(57885161), 1000) == (HBN(3**1000) << 57884161) - 1


def test_a_shared_part_is_listed_once_and_before_its_parents():
    assert list(subtrees(HBN(42)._value).items()) == [(0, []), (1, [0]), (42, [1, 0, 0, 0])]


def test_the_results_of_the_papers_program():
    rows = [json.loads(line) for line in VECTORS.read_text().splitlines()]
    assert len(rows) == 120
    for row in rows:
        a, b = HBN.from_term(row["a"]), HBN.from_term(row["b"])
        found = {"sum": a + b, "distance": abs(a - b), "product": a * b, "succ_a": a + 1}
        found |= {"exp2_a": 2**a, "a_shifted_by_b": a << b, "bitsize_a": a.bitsize()}
        assert {key: value.to_term() for key, value in found.items()} == {k: row[k] for k in found}
        assert a.tsize() == row["tsize_a"]
        assert "<=>"[(a > b) - (a < b) + 1] == row["cmp"]


@given(giants(), giants(), giants())
def test_ring_laws(a, b, c):
    assert (a + b) + c == a + (b + c)
    assert a * (b + c) == a * b + a * c
    assert (a * b) * c == a * (b * c)
    assert (a < b) == (b - a > 0) == (a + c < b + c)
    assert (a * b) // b == a
    assert (a * a + abs(a)).isqrt() == abs(a)
    assert (a & b) + (a | b) == a + b == (a ^ b) + 2 * (a & b)
    assert (a << abs(b)) >> abs(b) == a
    assert (a * b + c) % 9699690 == ((a % 9699690) * (b % 9699690) + c % 9699690) % 9699690
    assert HBN.from_term(abs(a).to_term()) == abs(a) == pickle.loads(pickle.dumps(abs(a)))


@given(giants(3, 2, signed=False), giants(3, 2, signed=False))
def test_sums_and_order_against_the_paper(a, b):
    x, y = paper.read(a.to_term()), paper.read(b.to_term())
    assert (a + b).to_term() == str(paper.add(x, y))
    assert "<=>"[(a > b) - (a < b) + 1] == paper.cmp(x, y)


@pytest.mark.parametrize("edge", [HBN(HALF), g + HALF, g - HALF, HBN(3 * HALF)])
def test_chunks_that_cross_from_one_anchor_to_the_next(edge):
    for below in (1, 2, 50, 2047, 2049):
        low = HBN(1) << edge - below
        assert low * 2**below == 1 << edge
        assert low + (1 << edge) == low * (2**below + 1)
        assert low * (2**below - 1) < 1 << edge < low * (2**below + 1)
        assert (low + (1 << edge)).bit_length() == edge + 1


def test_it_behaves_as_int_does():
    assert g - 1 < g < g + 1 < 2 * g < g * g and -g < 0
    assert (g + 5) - g == 5 and hash((g + 5) - g) == hash(5)
    assert hash(HBN(2) ** 100_000 - 7) == hash(2**100_000 - 7)
    assert (g + 1) * (g - 1) == g**2 - 1
    assert (g.bit_length(), ~g) == (2**65536 + 1, -g - 1)
    assert ((g + 3) ** 2 + 1).isqrt() == g + 3
    tower = iterate(lambda v: 2**v, HBN(1), 10)
    assert (tower % 3**10, tower % (10**9 + 7)) == (8782, 661944226)
    assert hash(g) == pow(2, 2**65536, 2**61 - 1)
    assert divmod(g**2 + 5, g + 1) == (g - 1, 6)
    assert ((g + 1) ** 70 * (2**g + g)) // (2**g + g) == (g + 1) ** 70
    assert (-7 // g, -7 % g) == (-1, g - 7)
    assert (g % 10**10, g % -7, -g % 7) == (7437428736, -5, 5)
    assert best_case(100) % 10**10 == 3432948734
    assert g % (m := (2**89 - 1) * (2**107 - 1)) == pow(2, 2**65536, m)
    assert fermat(1945) % (5 * 2**1947 + 1) == 0
    assert pow(HBN(3), g, 1000) == 121
    assert ((g - 1).bit_count(), (12 * g).trailing_zeros()) == (2**65536, 2**65536 + 2)
    assert ((g - 1) & (g + 6), g | 5, (g - 1) ^ g, -g >> 2**65536) == (6, g + 5, 2 * g - 1, -1)
    assert (g.gcd(24), (g * g - 1).gcd(g + 1)) == (8, g + 1)
    assert ((3 * g + 1) * (g + 5)).gcd((5 * g + 3) * (g + 5)) == g + 5
    assert 1e308 < g < float("inf") and g != float("nan")


@pytest.mark.skipif(sys.version_info < (3, 14), reason="pow never asks its second operand")
def test_an_int_to_a_giant_power_modulo_an_int():
    assert pow(3, g, 1000) == 121


def test_a_number_as_the_set_of_its_one_bits():
    assert HBN.from_bits([g, 5, 0, 5]) == 2**g + 33
    assert list((2**g + 33).bits()) == [0, 5, g]
    assert list(HBN(0).bits()) == [] and HBN.from_bits([]) == 0
    run = (2**5000 - 1) << g + HALF - 2500  # which crosses from one anchor to the next
    assert list(run.bits()) == [g + HALF + k for k in range(-2500, 2500)]
    assert HBN.from_bits(run.bits()) == run
    assert list(itertools.islice((2**g - g + 2).bits(), 3)) == [1, 2**65536, 2**65536 + 1]
    for wrong in (lambda: (-g).bits(), lambda: HBN.from_bits([3, -1])):
        with pytest.raises(ValueError, match="negative"):
            wrong()
    with pytest.raises(TypeError, match="float"):
        HBN.from_bits([1.0])


@given(
    st.lists(st.integers(0, 2), min_size=2, max_size=2), st.lists(st.integers(0, 20), max_size=5)
)
def test_bare_levels_keep_order_and_have_one_form(nudges, runs):
    a, b = (g + nudge for nudge in nudges)
    for run in runs:
        a = wrap(arithmetic.iterated_exp2(a._value, run)) + 1
        b = iterate(lambda v: 1 << v, b, run) + 1
    assert (a < b, a == b) == (nudges[0] < nudges[1], nudges[0] == nudges[1])
    for run in reversed(runs):
        a = iterate(HBN.ilog2, a - 1, run)
    assert a == g + nudges[0]


@pytest.mark.parametrize("height", [1, 2, 5, 40])
def test_bare_towers_of_unequal_runs_are_ordered_by_what_is_below(height):
    bare = iterate(lambda v: 2**v, g + 1, 3)
    rising = [iterate(lambda v: 2**v, v, height) for v in (bare - g, bare, bare + g, 2 * bare)]
    assert all(a < b and not b < a for a, b in itertools.combinations(rising, 2))


def test_what_has_no_answer_is_an_ordinary_error():
    with pytest.raises(ZeroDivisionError):
        g // 0
    with pytest.raises(ValueError, match="negative"):
        HBN(-1).tsize()


def test_mersenne_moduli_need_no_quotient():
    assert 2 ** (g + 5) % (g - 1) == 32
    assert 2**g % (2**1277 - 1) == 2 ** pow(2, 2**65536, 1277)  # without factoring it
    assert mersenne(6 * g).gcd(mersenne(4 * g)) == mersenne(2 * g)
    assert 2 ** (7 * g + 3) % (2**g + 1) == 2**g + 1 - 8


def test_height_needs_no_recursion():
    low, high = best_case(20_000), best_case(20_001)
    assert low + high - low == high
    assert str(high) == "tower(20002) - 2"
    # Three times the default recursion limit proves as much, for the slower operations.
    tall = best_case(3000)
    assert (tall.tsize(), HBN.from_term(tall.to_term())) == (3000, tall)
    assert pickle.loads(pickle.dumps(tall)) == tall
    a, b = (iterate(lambda v: 2**v + 1, start, 3000) for start in (g + 1, g))
    assert a > b and (a + b).tsize() > a.tsize()
    assert iterate(lambda v: v**v, HBN(256), 256) % 10**20 == 49731993539660742656


def test_short_forms():
    assert str(mersenne(57885161)) == "2**57885161 - 1"
    assert str(g + 1) == "2**(2**65536) + 1"
    assert str(3 * HBN(2) ** 10**100 - g) == "-2**(2**65536) + 3*2**(10**100)"
    assert str(iterate(lambda v: 2**v, HBN(1), 5000) + 1) == "tower(5000) + 1"
    assert str(HBN(2) ** 13_999) == str(2**13_999)
    assert len(str(iterate(lambda v: v**v, HBN(256), 256))) < 2000
