"""Terms as Python values, at any height and width."""

import ast
import copy
import pickle
from pathlib import Path

import pytest
from hypothesis import given

from sympy_hbn import paper
from sympy_hbn.paper import Term, e, iterated, n, read, t, v, w

from .strategies import terms

HEIGHT = 3000  # three times the recursion limit


def tall():
    return paper.best_case(t(HEIGHT))


def wide():
    return paper.worst_case(t(HEIGHT // 2))


def shared():
    return iterated(lambda x: v(x, [x]), t(200), e)


def test_kind_and_blocks():
    one = v(e, [])
    assert (e.kind, e.blocks) == ("e", ())
    assert (one.kind, one.blocks) == ("v", (e,))
    assert (w(one, iter([e, one])).kind, w(one, (e, one)).blocks) == ("w", (one, e, one))


def test_terms_are_immutable_and_unlike_other_values():
    with pytest.raises(AttributeError):
        e.kind = "v"
    assert e != 0 and e != "e"


@pytest.mark.parametrize(
    "build", [Term, lambda: v(0, []), lambda: w(e, [0]), lambda: v(e, e), lambda: read(b"e")]
)
def test_builders_refuse_other_types(build):
    with pytest.raises(TypeError, match=r"Term|needs a str"):
        build()


@given(terms, terms)
def test_equality_is_sameness_of_text(x, y):
    assert (x == y) == (str(x) == str(y))
    assert read(str(x)) == read(repr(x).replace(",", " ,\n")) == x


@pytest.mark.parametrize(
    "text",
    [
        *["", " ", "x", "ee", "e)", "v", "v(", "v()", "v(e)", "v(e,e)", "v(e,[]", "v(e,[]))"],
        *["v(e,[,])", "v(e,[,e])", "v(e,[e,])", "v(e,[e e])", "v(e,[e)", "v(e,[],[])", "e,e"],
    ],
)
def test_read_points_at_the_mistake(text):
    with pytest.raises(ValueError, match=r"expected .* at position \d+"):
        read(text)


@pytest.mark.parametrize("build", [lambda: e, tall, wide, shared])
def test_comparing_hashing_and_copying(build):
    term = build()
    for twin in [build(), pickle.loads(pickle.dumps(term)), copy.deepcopy(term)]:
        assert twin == term
        assert hash(twin) == hash(term)
        assert paper.pred(paper.s(twin)) == term != paper.s(twin)


def test_printing_and_reading_large_terms():
    for term, text in [
        (tall(), "w(" * HEIGHT + "e" + ",[])" * HEIGHT),
        (wide(), "w(e,[" + ",".join("e" * (HEIGHT - 1)) + "])"),
    ]:
        assert str(term) == text
        assert read(text) == term


def test_exponential_text_is_refused():
    with pytest.raises(OverflowError, match="nodes"):
        str(shared())
    assert repr(shared()).startswith("<Term v(...)")


def test_arithmetic_on_a_tall_term():
    tower = tall()
    assert n(paper.tsize(tower)) == HEIGHT
    assert paper.hf(paper.db(tower)) == tower
    assert paper.ilog2(paper.exp2(tower)) == tower


def test_arithmetic_on_a_wide_term():
    value = 4 * (4**1_000 - 1) // 3
    term = t(value)
    assert n(paper.add(term, term)) == n(paper.add0(term, term)) == 2 * value
    assert paper.sub(paper.s(term), term) == paper.sub0(paper.s(term), term) == t(1)
    assert paper.cmp(term, paper.s(term)) == "<"


def test_the_referee_imports_nothing_from_what_it_judges():
    for source in Path(paper.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(source.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert "sympy_hbn" not in ast.unparse(node)
                assert getattr(node, "level", 0) <= 1
