"""Without the meter, the texts here would hang, abort the process or exhaust its memory."""

import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
import sympy

from sympy_hbn import TooLargeError, limits, parse, power, tower
from sympy_hbn.text import guard


@pytest.fixture(autouse=True)
def counting_alone(monkeypatch):
    monkeypatch.setattr(guard, "_SPARE_SECONDS", 1e9)


JUDGED_BEFOREHAND = {
    "factorial(10^12)": "max_bits",
    "binomial(10^9, 5*10^8)": "max_bits",
    "factorial(10^7)": "max_blocks",
    "subs(factorial(x), x, 10^12)": "max_blocks",
    "subs(binomial(2x, x), x, 10^12)": "max_blocks",
    "binomial(10^9, 1/2)": "max_blocks",
    "expand((x + y + 1)^(10^9))": "max_blocks",
    "expand((x + 1)^(10^9))": "max_blocks",
    "expand(2^(x + 10^12))": "max_blocks",
    "exp(10^12*log(2))": "max_blocks",
    "(3 + 4I)^((10^9 + 1)/2)": "max_blocks",
    "24^0.723456789": "max_blocks",
    "factor(x^100000 - 1)": "max_blocks",
    "Mod(x^(10^12), x + 1)": "max_blocks",
    "last_digits(3^^5, 10^4)": "max_blocks",
    "floor(exp(10^9))": "max_precision",
    "exp(exp(exp(100))) > 1": "max_precision",
    "pi^pi^pi^pi^pi + 1": "max_precision",
    "(" * 10_000 + "1" + ")" * 10_000: "max_nesting",
    "x^" * 150 + "x": "max_nesting",
}


@pytest.mark.parametrize("text", JUDGED_BEFOREHAND, ids=lambda text: text[:30])
def test_refusals_name_the_limit(text):
    with pytest.raises(TooLargeError, match=rf"limits\({JUDGED_BEFOREHAND[text]}="):
        parse(text)


@pytest.mark.parametrize(
    "text",
    [
        "solve(x^1000 + x + 1)",
        "diff(x^x, x, 10^9)",
        "binomial(1/3, 10^9)",
        "9^" * 5000 + "9",
        "+".join(f"10^^{1000 - i}" for i in range(1000)),
        "+".join(f"x{i}" for i in range(1000)),
        "+".join(f"worst_case(10^6 + {i})" for i in range(1000)),
    ],
    ids=lambda text: text[:30],
)
def test_open_ended_work_is_stopped_by_counting_alone(text):
    with limits(max_blocks=5000), pytest.raises(TooLargeError, match="work that this text"):
        parse(text)


def test_processor_time_stops_what_counting_would_allow(monkeypatch):
    monkeypatch.setattr(guard, "_SPARE_SECONDS", -1e9)
    with pytest.raises(TooLargeError, match="max_blocks"):
        parse("9^" * 50 + "9")


@pytest.mark.parametrize(
    "text",
    [
        "ackermann(5, 5)",
        "expand((x + 1)^1000)",
        "expand((x + 2^^6)^50)",
        "factor(x^12 - (2^^6)^12)",
        "solve(x^4 + x + 1)",
        "7" * 50_000,
    ],
    ids=lambda text: text[:30],
)
def test_ordinary_requests_need_less_than_half_the_allowance(text):
    with limits(max_blocks=50_000):
        parse(text)


def test_building_a_tower_is_off_the_clock(monkeypatch):
    now = [0.0]

    def slow_job():
        now[0] += 1e12

    monkeypatch.setattr(guard, "time", SimpleNamespace(thread_time=lambda: now[0]))
    guard.metered(lambda: [guard.unwatched(slow_job) for _ in range(2)])


def test_an_interrupt_leaves_no_meter_running(monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    before = sys.gettrace()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(guard._Meter, "look", interrupt)
        parse("9^" * 50 + "9")
    assert sys.gettrace() is before
    assert parse("9^" * 50 + "9") == tower(51, 9)


def test_a_higher_limit_admits_a_refused_text():
    text = "9^" * 300 + "9"
    with limits(max_blocks=500), pytest.raises(TooLargeError):
        parse(text)
    assert parse(text) == tower(301, 9)


def test_tokens_count_against_the_length_of_a_text():
    with limits(max_text=2000), pytest.raises(TooLargeError, match="max_text"):
        parse("-" * 1000 + "1")


def test_long_and_tall_texts_are_answered():
    assert parse("+".join(["12"] * 20_000)) == 240_000
    assert parse("10^^10000 + 1 > 10^^10000") is sympy.true
    assert parse("2^^(10^12)") == tower(10**12)
    base = parse("2^^6 + 2^^7 + 2^^8 + 2^^9 + 1")
    assert parse("(2^^6 + 2^^7 + 2^^8 + 2^^9 + 1)^100000") == power(base, 100_000)


@pytest.mark.parametrize("text", ["x^" * 99 + "x", "(1 + x*" * 49 + "y" + ")" * 49], ids=len)
def test_the_deepest_formula_can_be_printed(text):
    deepest = parse(text)
    assert parse(str(deepest)) == deepest
    assert sympy.latex(deepest).count("x") == text.count("x")


def test_a_debugger_is_put_back():
    def debugger(frame, event, argument):
        return None

    before = sys.gettrace()
    sys.settrace(debugger)
    try:
        parse("x + 2^^6")
        with pytest.raises(TooLargeError):
            parse("exp(10^12*log(2))")
        assert sys.gettrace() is debugger
    finally:
        sys.settrace(before)


def test_each_thread_has_its_own_allowance():
    def attempt(blocks):
        try:
            with limits(max_blocks=blocks):
                return parse("9^" * 200 + "9")
        except TooLargeError:
            return None

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(attempt, [200, 100_000] * 2)) == [None, tower(201, 9)] * 2
