"""Every operation against Python's int, and its refusals."""

import operator
from itertools import islice, product

import pytest
from hypothesis import given

from sympy_hbn import paper
from sympy_hbn.paper import OutOfBudget, best_case, e, n, read, s, t, v, w

from .strategies import naturals, small, terms


def odd_part(x):
    return x // (x & -x)


def reversed_digits(x):
    return int("1" + bin(x + 1)[3:][::-1], 2) - 1


def order(x, y):
    return "<" if x < y else "=" if x == y else ">"


# Each reference gives None where the paper's predicate fails.
UNARY = {
    "s": lambda x: x + 1,
    "pred": lambda x: x - 1 if x else None,
    "o": lambda x: 2 * x + 1,
    "i": lambda x: 2 * x + 2,
    "o_inverse": lambda x: x // 2 if x % 2 else None,
    "i_inverse": lambda x: x // 2 - 1 if x and x % 2 == 0 else None,
    "db": lambda x: 2 * x,
    "hf": lambda x: None if x % 2 else x // 2,
    "reversed_dual": reversed_digits,
    "bitsize": lambda x: (x + 1).bit_length() - 1,
    "ilog2": lambda x: x.bit_length() - 1 if x else None,
    "tl": lambda x: odd_part(x) // 2 if x else None,
    "syracuse": lambda x: odd_part(3 * (2 * x + 1) + 1) // 2,
}
BINARY = {
    "add": operator.add,
    "add0": operator.add,
    "sub": lambda x, y: x - y if x >= y else None,
    "sub0": lambda x, y: x - y if x >= y else None,
    "mul": operator.mul,
}
TOWER = best_case(t(8))


def check(name, expected, *operands):
    arguments = [t(operand) for operand in operands]
    if expected is None:
        with pytest.raises(ValueError, match="negative" if name in BINARY else "zero|odd|even"):
            getattr(paper, name)(*arguments)
    else:
        assert n(getattr(paper, name)(*arguments)) == expected


@pytest.mark.parametrize("name", UNARY)
def test_unary_operation_on_every_small_number(name):
    for x in range(300):
        check(name, UNARY[name](x), x)


@given(naturals)
def test_unary_operations(x):
    for name, reference in UNARY.items():
        check(name, reference(x), x)


@pytest.mark.parametrize("name", BINARY)
def test_binary_operation_on_every_small_pair(name):
    for x, y in product(range(20), repeat=2):
        check(name, BINARY[name](x, y), x, y)


@given(naturals, naturals)
def test_sums_and_differences(x, y):
    for name in ["add", "add0", "sub", "sub0"]:
        check(name, BINARY[name](x, y), x, y)
        check(name, BINARY[name](x + y, y), x + y, y)


@given(naturals, naturals)
def test_products(x, y):
    x, y = x % 2**48, y % 2**16
    check("mul", x * y, x, y)


@given(naturals, naturals, small)
def test_cmp(x, y, nudge):
    for other in [y, x, x + nudge, x ^ (1 << nudge)]:
        assert paper.cmp(t(x), t(other)) == order(x, other)


@given(naturals)
def test_recognisers(x):
    found = paper.is_s(t(x)), paper.is_o(t(x)), paper.is_i(t(x))
    assert found == (x > 0, x % 2 == 1, x > 0 and x % 2 == 0)


@given(small, naturals)
def test_powers_of_two_and_shifts(k, x):
    check("exp2", 2**k, k)
    check("left_shift_by", x << k, k, x)


def test_families():
    assert [n(paper.fermat(t(k))) for k in range(5)] == [3, 5, 17, 257, 65537]
    assert [n(paper.mersenne(t(p))) for p in range(6)] == [0, 1, 3, 7, 15, 31]
    assert [n(paper.perfect(t(p))) for p in (2, 3, 5, 7)] == [6, 28, 496, 8128]


def test_syracuse_sequence_ends_at_zero():
    assert [n(x) for x in paper.syracuse_sequence(t(3))] == [3, 5, 8, 6, 2, 0]
    assert list(paper.syracuse_sequence(e)) == [e]


def test_syracuse_sequence_of_a_giant_is_lazy():
    start = paper.mersenne(t(57885161))
    tenth = next(islice(paper.syracuse_sequence(start), 10, None))
    assert s(tenth) == paper.left_shift_by(t(57885161 - 10), t(3**10))


@given(terms, terms)
def test_laws_on_giants(x, y):
    total = paper.add(x, y)
    assert total == paper.add(y, x)
    assert paper.sub(total, y) == x
    assert paper.cmp(s(total), x) == ">"
    assert paper.hf(paper.add(x, x)) == x
    assert paper.ilog2(paper.exp2(x)) == x


@pytest.mark.parametrize("p", [0, 1])
def test_perfect_needs_an_exponent_of_two(p):
    with pytest.raises(ValueError, match="at least 2"):
        paper.perfect(t(p))


def test_t_refuses_what_is_not_a_natural():
    with pytest.raises(ValueError, match="negative"):
        t(-1)
    with pytest.raises(TypeError, match="integer, not float"):
        t(2.0)


@pytest.mark.parametrize(
    "name",
    [
        *UNARY,
        *["n", "is_s", "is_o", "is_i", "exp2", "tsize", "best_case", "worst_case"],
        *["syracuse_sequence", "fermat", "mersenne", "perfect"],
    ],
)
def test_unary_operation_needs_a_term(name):
    with pytest.raises(TypeError, match=rf"^{name}\(\) needs a Term, not int"):
        getattr(paper, name)(3)


@pytest.mark.parametrize("name", [*BINARY, "cmp", "otimes", "itimes", "left_shift_by"])
@pytest.mark.parametrize("arguments", [(e, 3), (3, e)])
def test_binary_operation_needs_terms(name, arguments):
    with pytest.raises(TypeError, match=rf"^{name}\(\) needs a Term, not int"):
        getattr(paper, name)(*arguments)


@pytest.mark.parametrize("arguments", [(3, e, e), (s, 3, e), (s, e, 3), (n, t(1), e)])
def test_iterated_checks_its_arguments(arguments):
    with pytest.raises(TypeError, match=r"^iterated\(\) needs .* not int"):
        paper.iterated(*arguments)


@pytest.mark.parametrize(
    "giant", [TOWER, best_case(t(5000)), v(t(2**28), []), w(t(2**27), [t(2**27)])]
)
def test_n_refuses_a_giant(giant):
    with pytest.raises(OverflowError, match="bits"):
        n(giant)


def test_n_builds_a_large_int():
    assert n(paper.mersenne(t(57885161))) == (1 << 57885161) - 1


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("best_case", [TOWER]),
        ("worst_case", [t(2**20 + 1)]),
        ("iterated", [s, TOWER, e]),
        ("add0", [TOWER, TOWER]),
        ("sub0", [TOWER, TOWER]),
        ("mul", [TOWER, TOWER]),
        ("tsize", [paper.iterated(lambda x: v(x, [x]), t(100), e)]),
    ],
)
def test_endless_work_is_refused_at_once(name, arguments):
    with paper.budget(1000) as used, pytest.raises(OutOfBudget, match=rf"^{name}\(\) takes"):
        getattr(paper, name)(*arguments)
    assert used.calls == 0


def test_one_short_operand_is_enough_for_digitwise_work():
    five = read("v(e,[e])")
    assert paper.add0(TOWER, five) == paper.add(TOWER, five)
    assert paper.sub0(TOWER, five) == paper.sub(TOWER, five)
    assert paper.mul(TOWER, t(4)) == paper.db(paper.db(TOWER))
