"""Without the guard, the texts here would hang, abort the process or exhaust its memory."""

import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
import sympy
from sympy.abc import x
from sympy.core.parameters import distribute, global_parameters

from sympy_hbn import TooLargeError, budget, limits, parse, power, tower
from sympy_hbn.symbolic import call_costs, guard


@pytest.fixture(autouse=True)
def counting_alone(monkeypatch):
    monkeypatch.setattr(guard, "_SPARE_SECONDS", 1e9)


JUDGED_BEFOREHAND = {
    "binomial(10^9, 1/2)": "max_work",
    "(10^9 + 1/2)!": "max_work",
    "expand((x + y + 1)^(10^9))": "max_work",
    "expand((x + 1)^(10^9))": "max_work",
    "expand((x + 2)^(10^12))": "max_work",
    "factor(x^100000 - 1)": "max_work",
    "Mod(x^(10^12), x + 1)": "max_work",
    "primepi(10^15)": "max_work",
    "sum(gcd(k, 6), k, 1, 10^9)": "max_work",
    "N(pi, 10^6)": "max_precision",
    "graham(10^9)": "max_height",
    "(" * 10_000 + "1" + ")" * 10_000: "max_nesting",
    "1e" * 1000 + "1": "max_nesting",
    "x^" * 150 + "x": "max_nesting",
}


@pytest.mark.parametrize("text", JUDGED_BEFOREHAND, ids=lambda text: text[:30])
def test_refusals_name_the_limit(text):
    with pytest.raises(TooLargeError, match=rf"limits\({JUDGED_BEFOREHAND[text]}="):
        parse(text)


def test_every_priced_function_is_where_it_was():
    assert call_costs.NOT_FOUND == []


@pytest.mark.parametrize("path", ["mpmath.libmp:gone", "sympy.gone:f", "sympy:pi", "sympy:prime"])
def test_a_function_that_has_moved_or_changed_is_listed(monkeypatch, path):
    monkeypatch.setattr(call_costs, "NOT_FOUND", [])
    call_costs._price_of(path)(lambda first, second: 0)
    assert [path] == call_costs.NOT_FOUND


@pytest.mark.parametrize(
    "job",
    [
        lambda: sympy.Integer(3) ** 10**12,
        lambda: sympy.factorial(10**12),
        lambda: sympy.binomial(2 * 10**12, 10**12),
        lambda: sympy.isprime(2**100_003 - 1),
        lambda: sympy.Integer(24) ** sympy.Rational(723456789, 10**9),
        lambda: sympy.expand((3 + 4 * sympy.I) ** 10**9),
        lambda: sympy.floor(sympy.exp(10**9)),
        lambda: mpmath.cos(mpmath.mpf(2) ** 10**9),
    ],
)
def test_long_work_inside_c_is_refused_before_it_starts(job):
    with pytest.raises(TooLargeError):
        guard.guarded(job)


@pytest.mark.parametrize(
    "text",
    [
        "solve(x^1000 + x + 1)",
        "diff(x^x, x, 10^9)",
        "binomial(1/3, 10^9)",
        "sum(1/(k^2 + 1), k, 1, 10^9)",
        "(10^)^(10^9) x",
        "product(pi + k, k, 10^100, 10^101)",
        "9^" * 5000 + "9",
        "+".join(f"10^^{1000 - i}" for i in range(1000)),
        "+".join(f"x{i}" for i in range(1000)),
        "+".join(f"worst_case(10^6 + {i})" for i in range(1000)),
    ],
    ids=lambda text: text[:30],
)
def test_open_ended_work_is_stopped_by_counting_alone(text):
    with limits(max_work=30_000), pytest.raises(TooLargeError, match="max_work=30000"):
        parse(text)


def test_sympy_and_our_arithmetic_pay_from_one_budget():
    def cost(text):
        sympy.core.cache.clear_cache()
        return budget.attempt(10**6, "", lambda: (parse(text), 10**6 - budget.left())[1])

    ours, theirs = "3^10^6 mod 7^10^5 > 0", "diff(x^x, x, 3)"
    cost(theirs)
    assert min(cost(ours), cost(theirs)) > 1000
    assert cost(f"{ours} and {theirs} = 0") > 0.9 * (cost(ours) + cost(theirs))


def test_processor_time_stops_what_counting_would_allow(monkeypatch):
    monkeypatch.setattr(guard, "_SPARE_SECONDS", -1e9)
    with pytest.raises(TooLargeError, match="max_work"):
        parse("simplify(sin(x)^2 + cos(x)^2)")
    assert parse("9^" * 50 + "9") == tower(51, 9)


@pytest.mark.parametrize(
    "text",
    [
        "ackermann(5, 5)",
        "expand((x + 1)^1000)",
        "expand((x + 2^^6)^50)",
        "factor(x^12 - (2^^6)^12)",
        "solve(x^4 + x + 1)",
        "7" * 50_000,
        "+".join(f"2^({i}*10^30)" for i in range(1000)),
    ],
    ids=lambda text: text[:30],
)
def test_ordinary_requests_need_less_than_half_the_budget(text):
    with limits(max_work=500_000):
        assert isinstance(parse(text), sympy.Basic)


def endless():
    for order in range(10**9):
        sympy.diff(x**x, x, order)


def test_an_import_is_free_and_pays_no_debt(tmp_path, monkeypatch):
    (tmp_path / "slow_to_import.py").write_text("[(lambda: 0)() for _ in range(10_000)]")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "slow_to_import", raising=False)
    with limits(max_work=5000):
        guard.guarded(__import__, "slow_to_import")
        with pytest.raises(TooLargeError):  # each sum runs an import statement
            guard.guarded(lambda: [x + index for index in range(10**9)])


def test_a_bare_except_does_not_end_the_guard():
    swallowed = []

    def careless():
        for _ in range(3):
            try:
                endless()
            except:  # noqa: E722
                swallowed.append(True)
        raise TypeError("cannot create mpf")

    with limits(max_work=2000), pytest.raises(TooLargeError, match="max_work"):
        guard.guarded(careless)
    assert len(swallowed) == 3


def test_a_refusal_leaves_the_settings_of_mpmath_and_sympy_alone():
    def unfinished():
        mpmath.mp.prec += 4
        global_parameters.distribute = False
        endless()

    precision = mpmath.mp.prec
    with distribute(True), limits(max_work=2000):
        with pytest.raises(TooLargeError):
            guard.guarded(unfinished)
        assert mpmath.mp.prec == precision and global_parameters.distribute


def test_rational_arithmetic_sets_no_trace_function(monkeypatch):
    monkeypatch.setattr(guard.Guard, "run", None)
    assert parse("(2^^6 + fib(10) - sum(k, k, 1, 10) + 3!) mod 10^10") == 7437428742
    assert parse("2^100 = 2 mod 7") is parse("(10^12)! > graham(0)") is sympy.true


def test_the_guard_holds_at_a_debuggers_prompt():
    refusals = []

    def prompt(frame, event, argument):
        with limits(max_work=5000), pytest.raises(TooLargeError) as refusal:
            parse("diff(x^x, x, 12)")
        refusals.append(refusal)

    before = sys.gettrace()
    sys.settrace(prompt)
    try:
        (lambda: None)()
    finally:
        sys.settrace(before)
    assert len(refusals) == 1


def test_an_interrupt_leaves_no_guard_running(monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    before = sys.gettrace()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(guard.Guard, "pay", interrupt)
        parse("simplify(sin(x)^2 + cos(x)^2)")
    assert sys.gettrace() is before and budget.running() is None
    assert parse("simplify(sin(x)^2 + cos(x)^2)") == 1


def test_a_higher_limit_admits_a_refused_text():
    text = "9^" * 300 + "9"
    with limits(max_work=1000), pytest.raises(TooLargeError):
        parse(text)
    assert parse(text) == tower(301, 9)


def test_tokens_count_against_the_length_of_a_text():
    with limits(max_text=2000), pytest.raises(TooLargeError, match="max_text"):
        parse("-" * 1000 + "1")


def test_long_and_tall_texts_are_answered():
    assert parse("+".join(["12"] * 5000)) == 60_000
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
            parse("expand((x + 2)^(10^12))")
        assert sys.gettrace() is debugger
    finally:
        sys.settrace(before)


def test_each_thread_has_its_own_budget():
    def attempt(work):
        try:
            with limits(max_work=work):
                return parse("9^" * 200 + "9")
        except TooLargeError:
            return None

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(attempt, [1000, 10**6] * 2)) == [None, tower(201, 9)] * 2
