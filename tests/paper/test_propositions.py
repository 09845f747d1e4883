"""The paper's propositions, in its order. Claims about cost are checked by counting calls."""

from hypothesis import given

from sympy_hbn.paper import (
    add,
    best_case,
    bitsize,
    budget,
    cmp,
    db,
    e,
    exp2,
    hf,
    i,
    is_i,
    is_o,
    iterated,
    itimes,
    left_shift_by,
    mul,
    n,
    o,
    otimes,
    pred,
    reversed_dual,
    s,
    sub,
    t,
    tsize,
    w,
    worst_case,
)

from .strategies import naturals, small, terms

TWO = t(2)


def cost(operation, *arguments):
    with budget(10**6) as used:
        operation(*arguments)
    return used.calls


@given(terms)
def test_i_is_the_successor_of_o(x):
    assert i(x) == s(o(x))


@given(small, naturals)
def test_iterated_digits_multiply_by_a_power_of_two(k, x):
    assert n(s(iterated(o, t(k), pred(t(x + 1))))) == (x + 1) * 2**k
    assert n(s(s(iterated(i, t(k), pred(pred(t(x + 2))))))) == (x + 2) * 2**k
    assert n(otimes(t(k), t(x))) == 2**k * (x + 1) - 1
    assert n(itimes(t(k), t(x))) == 2**k * (x + 2) - 2


def test_n_is_a_bijection_for_each_bitsize():
    layer = [e]
    for size in range(1, 10):
        layer = [digit(x) for x in layer for digit in (o, i)]
        assert [n(x) for x in layer] == list(range(2**size - 1, 2 ** (size + 1) - 1))


@given(terms, terms)
def test_peano_axioms(x, y):
    assert s(x) != e
    assert pred(s(x)) == x
    assert (s(x) == s(y)) == (x == y)


def test_successor_averages_2_22_calls():
    count = 2**13
    with budget(10**6) as upwards:
        x = e
        for _ in range(count):
            x = s(x)
    with budget(10**6) as downwards:
        while x != e:
            x = pred(x)
    assert upwards.successor_calls == downwards.successor_calls
    assert round(upwards.successor_calls / count, 2) == 2.22


@given(terms)
def test_o_and_i_cost_one_successor_of_the_first_block(x):
    allowed = 1 + (cost(s, x.blocks[0]) if x.blocks else 0)
    assert cost(o, x) <= allowed
    assert cost(i, x) <= allowed


@given(naturals)
def test_n_and_t_are_inverses(x):
    term = t(x)
    assert n(term) == x
    assert t(n(s(term))) == s(term)


@given(terms)
def test_db_hf_and_exp2_cost_two_successors_or_digits(x):
    assert cost(db, x) == 1 + cost(o, x) + cost(pred, o(x))
    assert cost(hf, db(x)) == 1 + cost(s, db(x)) + cost(o, x)
    assert cost(exp2, s(x)) == 1 + cost(pred, s(x)) + cost(s, otimes(s(x), e))


@given(terms, terms, terms)
def test_identities_for_addition(k, x, y):
    total = add(x, y)
    assert add(otimes(k, x), otimes(k, y)) == itimes(k, total)
    assert add(otimes(k, x), itimes(k, y)) == pred(itimes(k, s(total)))
    assert add(itimes(k, x), otimes(k, y)) == pred(itimes(k, s(total)))
    assert add(itimes(k, x), itimes(k, y)) == sub(itimes(k, add(total, TWO)), TWO)


@given(terms, terms, terms)
def test_identities_for_subtraction(k, y, gap):
    x = add(y, gap)
    assert sub(otimes(k, s(x)), otimes(k, y)) == s(otimes(k, gap))
    assert sub(otimes(k, s(s(x))), itimes(k, y)) == s(s(otimes(k, gap)))
    assert sub(itimes(k, x), otimes(k, y)) == otimes(k, gap)
    assert sub(itimes(k, s(x)), itimes(k, y)) == s(otimes(k, gap))


@given(naturals, naturals)
def test_bitsize_never_decreases(x, y):
    assert cmp(bitsize(t(x)), bitsize(t(x + y))) != ">"


@given(small, naturals, naturals)
def test_at_equal_bitsize_a_top_digit_i_beats_o(size, x, y):
    below_top = [t(2**size - 1 + bits % 2**size) for bits in (x, y)]
    top_i, top_o = reversed_dual(i(below_top[0])), reversed_dual(o(below_top[1]))
    assert is_i(reversed_dual(top_i)) and is_o(reversed_dual(top_o))
    assert bitsize(top_i) == bitsize(top_o)
    assert n(top_i) > n(top_o)
    assert cmp(top_i, top_o) == ">"


@given(terms, terms)
def test_left_shift_costs_one_addition_on_a_block_length(k, x):
    shifted = left_shift_by(k, s(o(x)))
    successors = cost(pred, s(o(x))) + cost(pred, shifted)
    assert cost(left_shift_by, k, s(o(x))) <= 2 + successors + cost(add, k, o(x).blocks[0])


@given(terms)
def test_tsize_counts_nodes_and_is_at_most_bitsize(x):
    assert n(tsize(x)) == sum(map(str(x).count, "evw")) - 1
    assert cmp(tsize(x), bitsize(x)) != ">"


@given(small)
def test_best_case_is_a_tower_less_two(k):
    assert s(s(best_case(t(k)))) == iterated(exp2, t(k), TWO)
    assert best_case(t(k)) == iterated(lambda x: w(x, []), t(k), e)


@given(small)
def test_worst_case_has_a_closed_form(k):
    worst = worst_case(t(k))
    assert n(worst) == 4 * (4**k - 1) // 3
    assert tsize(worst) == bitsize(worst)


@given(terms, terms, small, small)
def test_identity_for_multiplication(j, k, a, b):
    x, y = otimes(j, t(a)), otimes(k, t(b))
    assert mul(x, y) == sub(sub(otimes(add(j, k), t(a * b + a + b)), x), y)
