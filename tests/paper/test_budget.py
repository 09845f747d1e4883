from concurrent.futures import ThreadPoolExecutor
from contextvars import Context

import pytest

from sympy_hbn.paper import OutOfBudget, add, best_case, budget, db, e, iterated, s, sub, t

X, Y = t(123456), t(654321)


def test_a_budget_allows_exactly_its_steps():
    with budget(10**6) as measured:
        total = add(X, Y)
    assert 0 < measured.successor_calls < measured.calls
    with budget(measured.calls):
        assert add(X, Y) == total
    with budget(measured.calls - 1) as short, pytest.raises(OutOfBudget):
        add(X, Y)
    assert short.calls == measured.calls - 1


def test_calls_add_up_and_a_spent_budget_stays_spent():
    with budget(4) as used:
        db(e)  # db, o and pred
        s(e)
        assert (used.calls, used.successor_calls) == (4, 2)
        with pytest.raises(OutOfBudget, match="budget of 4 "):
            s(e)
    assert s(e) == t(1)
    assert used.calls == 4


def test_a_failed_operation_is_charged():
    with budget(10**6) as used, pytest.raises(ValueError, match="negative"):
        sub(X, Y)
    assert used.calls > 0


def test_an_inner_budget_cannot_outspend_the_outer():
    with budget(10) as outer, budget(1000) as inner, pytest.raises(OutOfBudget, match="of 10 "):
        add(X, Y)
    assert outer.calls == inner.calls == 10


def test_calls_made_by_an_iterated_function_count():
    with budget(500) as used, pytest.raises(OutOfBudget):
        iterated(lambda x: add(x, Y), X, e)
    assert used.calls == 500


def test_a_budget_stops_work_on_tall_towers():
    a, b = best_case(t(5000)), best_case(t(6000))
    with budget(50_000), pytest.raises(OutOfBudget):
        add(a, b)


def test_a_budget_binds_only_its_own_context():
    with ThreadPoolExecutor(1) as pool, budget(0) as used:
        total = pool.submit(Context().run, add, X, Y).result()
    assert (total, used.calls) == (t(777777), 0)


@pytest.mark.parametrize(("steps", "error"), [(-1, ValueError), (1.5, TypeError)])
def test_steps_must_be_a_natural_number(steps, error):
    with pytest.raises(error, match="budget"), budget(steps):
        pass
