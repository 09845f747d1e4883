"""One budget, opened by the outermost call and charged by every layer."""

import pytest
from sympy import Add, floor, root, sqrt

from sympy_hbn import (
    HBN,
    TooLargeError,
    UndecidedError,
    ackermann,
    arrow,
    budget,
    compare,
    limits,
    parse,
    power,
    tower,
)
from sympy_hbn.sequences import factorial

G, T = tower(6), power(3, 3**50)
g = HBN(G)


def test_it_rises_with_other_limits_until_it_is_given():
    with limits(max_blocks=50) as now:
        assert now.max_work == 10**6
    with limits(max_blocks=10**6) as now:
        assert now.max_work == 10**7
    with limits(max_factoring=10**7) as more, limits(max_bits=1 << 30) as most:
        assert 10**7 < more.max_work < most.max_work
    with limits(max_work=7), limits(max_blocks=10**6) as now:
        assert now.max_work == 7
    with limits() as now:
        assert now.max_work == 10**6


WORK = {
    "core": lambda: (g**500 - 1) // (g - 1),
    "ring": lambda: (T + G + 5**G + 7**G) ** 5 * (T - G + 11**G) ** 5,
    "order": lambda: compare(power(3, 10**31 + 7), power(2, 15849625007211561814537389439489)),
    "remainder": lambda: tower(2000, 7) % 10**300,
    "held": lambda: factorial(5 * 10**8) % (10**9 + 9),
    "text": lambda: parse("(3^^5 + 5^^4 + 7^^4 + 1)^9"),
}


@pytest.mark.parametrize("layer", WORK)
def test_every_layer_charges_it_and_a_higher_limit_helps(layer):
    refusals = (TooLargeError, UndecidedError)
    with limits(max_work=150), pytest.raises(refusals, match="max_work=150;"):
        WORK[layer]()
    assert budget.running() is None
    assert WORK[layer]() is not None


def test_a_loop_of_calls_is_not_refused_for_its_total():
    with limits(max_work=2000):
        values = [(T + G + i) * (T - G) for i in range(200)]
    assert values[199] - values[0] == 199 * (T - G)


def test_an_attempt_pays_from_the_same_budget():
    @budget.metered("this test")
    def run():
        with pytest.raises(TooLargeError, match="the work of a try"):
            budget.attempt(100, "a try", budget.spend, 5000)
        budget.attempt(100, "a try", budget.spend, 30)
        return budget.left()

    assert run() == 10**6 - 101 - 30


def test_only_the_largest_operand_brings_steps():
    @budget.metered("this test")
    def run():
        for steps in (500, 300, 500):
            budget.attempt(10, "a try", budget.admit, steps)
        return budget.left()

    assert run() == 10**6 + 500


def test_what_is_reasonable_is_answered():
    assert Add(*[power(2, i * 10**30) for i in range(3000)]) > 0
    assert parse("3^^^3 mod 10^1000") % 1000 == 387
    assert floor(sqrt(tower(100001) ** 2 + 1)) == tower(100001)
    assert floor(sqrt(ackermann(5, 3) ** 2 - 1)) == ackermann(5, 3) - 1
    assert root((tower(10001, 3) + 9) ** 2, 2) == tower(10001, 3) + 9


def test_a_long_modulus_brings_steps_of_its_own():
    modulus = 10**1000
    assert tower(1500) % modulus == arrow(2, 3, 9) % modulus
