"""What has no answer within the limits is refused, by a limit's name, after bounded work."""

import itertools

import pytest
from gmpy2 import mpz

from sympy_hbn import HBN, TooLargeError, budget, limits
from sympy_hbn.core import arithmetic, costs
from sympy_hbn.core.hbn import wrap
from sympy_hbn.families import best_case, mersenne, worst_case
from tests.computations import iterate

g = HBN(2) ** HBN(2) ** 65536
G = 2**g


def mega(steps=256):
    """Steinhaus's mega: one block, whose exponents hold thousands."""
    value = HBN(256)
    for _ in range(steps):
        value **= value
    return value


AT_ONCE = {
    "int(g)": "max_bits",
    "3**g": "max_bits",
    "g // 3": "max_bits",
    "(g - 1) // (2**5000 - 1)": "max_bits",
    "(2 * g).isqrt()": "max_bits",
    "(g + 1) ** 50_000": "max_bits",
    "(g + G + 2**G + 1) ** 100_000": "max_blocks",
    "best_case(10**9)": "max_height",
    "round(g, -(10**6))": "max_work",
    "HBN.from_bits(itertools.count())": "max_work",
}

# Nothing tells these from a question with an answer, except trying. Each ends on the work meter.
AFTER_TRYING = [
    "G // (g - 1)",
    "G % (g + 3)",
    "(G + G // g).isqrt()",
    "(G + 3).gcd(3 * g + 5)",
    "(g * g + g + 1) ** 600",
    "pow(G + 3, 2**1000 + 1, g * g + g + 1)",
    "mega(60) // (mega(60).bit_length() + 1)",
    "mega(60).tsize()",
]


@pytest.mark.parametrize(("text", "limit"), AT_ONCE.items())
def test_a_refusal_names_its_limit(text, limit):
    with pytest.raises(TooLargeError, match=rf"limit {limit}=\d+; .*limits\({limit}=\.\.\.\)"):
        eval(text, {**globals(), "itertools": itertools})


@pytest.mark.parametrize("text", AFTER_TRYING)
def test_open_ended_work_is_metered(text):
    with limits(max_work=20_000), pytest.raises(TooLargeError, match="max_work=20000;"):
        eval(text)
    assert budget.running() is None


@pytest.mark.parametrize("text", ["int(g)", "3**g", "g // 3", "(2 * g).isqrt()", "HBN(3) ** 2**40"])
def test_no_higher_limit_is_suggested_where_none_would_do(text):
    with pytest.raises(TooLargeError, match="is high enough") as refusal:
        eval(text)
    assert "raise it" not in str(refusal.value)


@pytest.mark.parametrize(
    "text", ["int(HBN(2) ** 10**5)", "HBN(3) ** 10**5", "2 ** HBN(10**5) // 3"]
)
def test_a_higher_limit_is_suggested_where_it_would_do(text):
    with (
        limits(max_bits=10**4),
        pytest.raises(TooLargeError, match="or raise it with limits"),
    ):
        eval(text)
    assert eval(text) > 2**10**4


LONG, LONGER = HBN(mpz(3) ** 200_000), HBN(mpz(5) ** 300_000 + 4)


@pytest.mark.parametrize(
    ("text", "least"),
    {
        "HBN(3) ** 10**6": 2000,
        "LONG * LONGER": 1000,
        "LONGER // LONG": 2000,
        "LONGER % LONG": 2000,
        "(g + LONGER) % 7": 100,
        "(LONGER * g) // (LONG * g)": 2000,
        "LONGER.isqrt()": 1500,
        "LONG.gcd(LONGER)": 10_000,
        "pow(LONG, -1, LONGER)": 30_000,
        "int(HBN(2) ** 10**6)": 100,
        **{f"LONGER {sign} 1": 100 for sign in ("+", "-", "<<", ">>", "|")},
        "-LONGER": 100,
    }.items(),
)
def test_gmps_work_is_charged_to_the_callers_budget(text, least):
    with pytest.raises(TooLargeError, match="max_work"):
        budget.attempt(least, "this", eval, text, globals())
    assert budget.attempt(10 * least, "this", eval, text, globals()) == eval(text)


def test_any_one_call_that_max_bits_admits_is_affordable():
    bits, work = 1 << 28, budget.left()
    prices = costs.power(bits), costs.product(bits / 2, bits / 2), costs.division(bits, bits / 2)
    assert all(work / 2 < steps < work for steps in (*prices, costs.gcd(bits / 16, bits / 16)))


def test_the_work_on_exponents_comes_out_of_the_budget():
    row, far = HBN.from_bits(g * k for k in range(1, 60)), HBN.from_bits(g * k for k in range(99))
    for job in (lambda: row * row, lambda: row << far, lambda: (row << far + 1) >> far):
        with limits(max_work=500), pytest.raises(TooLargeError, match=r"exponents.*max_work=500;"):
            job()
        assert job() > row


def test_the_default_limits_end_a_division_too():
    with pytest.raises(TooLargeError, match="max_work"):
        G // (g - 1)


def test_raising_the_limit_named_gives_the_answer():
    with limits(max_work=10_000), pytest.raises(TooLargeError, match="max_work=10000;"):
        (g**500 - 1) // (g - 1)
    assert (g**500 - 1) // (g - 1) * (g - 1) == g**500 - 1


def test_other_limits():
    with pytest.raises(TooLargeError, match="max_bits"):
        worst_case(g)
    with limits(max_factoring=1000), pytest.raises(TooLargeError, match="max_factoring"):
        G % ((2**89 - 1) * (2**107 - 1))
    with limits(max_height=50), pytest.raises(TooLargeError, match="max_height"):
        HBN.from_term("v(" * 100 + "e" + ",[])" * 100)
    with limits(max_text=100), pytest.raises(TooLargeError, match="max_text"):
        (best_case(20) + best_case(60)).to_term()
    with pytest.raises(TooLargeError, match="range of a float"):
        float(g)


@pytest.mark.parametrize("step", [lambda v: 2**v, lambda v: 2**v + 1])
def test_max_height_counts_bare_levels_like_any_other(step):
    with limits(max_height=50):
        highest = iterate(step, g + 1, 50)
        with pytest.raises(TooLargeError, match="max_height=50;"):
            step(highest)


def test_limits_are_exact_and_restored():
    with limits(max_bits=50_000):
        assert int(mersenne(50_000)) == 2**50_000 - 1
        with pytest.raises(TooLargeError, match="max_bits=50000"):
            int(HBN(2) ** 50_000)
    assert int(HBN(2) ** 100_000) == 2**100_000


def test_gmp_finishes_what_the_meter_stops_if_it_fits():
    a, b = 2**300_000 + 1, 2**2100 + 3
    with limits(max_blocks=200):
        assert divmod(HBN(2) ** 300_000 + 1, HBN(2) ** 2100 + 3) == divmod(a, b)


def test_thousands_of_blocks_may_merge_into_one():
    """Merged one by one, these would take quadratic time."""
    row = wrap(arithmetic.total((g << 4000 * i)._value for i in range(10_000)))
    both = row + (row << 2000)
    assert len(both._value) == 1
    assert both == row ^ row << 2000 == row * (2**2000 + 1)
    assert 3 * row // 3 == row
