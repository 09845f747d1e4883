"""`checked` confirms what gmpy2 can reach, counts what it cannot, and catches a broken core."""

import asyncio
import operator
import threading
from unittest import mock

import pytest
from hypothesis import given

from sympy_hbn import HBN, CrossCheckError, limits
from sympy_hbn.checking import watch
from sympy_hbn.checking.watch import checked
from sympy_hbn.core import arithmetic, bits, chunks, division, small_steps
from sympy_hbn.core.observers import observed_by
from sympy_hbn.families import mersenne, syracuse
from sympy_hbn.strategies import run_heavy

g = HBN(2) ** HBN(2) ** 65536
m = HBN(2) ** 100_000 - 1
BINARY = "add sub mul floordiv mod and_ or_ xor eq lt le gt ge"


def every_operation(a, b):
    for name in BINARY.split():
        getattr(operator, name)(a, b)
    for unary in (operator.neg, operator.invert, hash, HBN.bit_length, HBN.bit_count):
        unary(a)
    for unary in (HBN.trailing_zeros, HBN.isqrt, HBN.bitsize, HBN.ilog2, syracuse):
        unary(abs(b))
    return a**3, a << 5000, a >> 70, pow(a, 5, b), a.gcd(b), a.lcm(b), divmod(a, b)


@given(run_heavy(5), run_heavy(5).filter(bool))
def test_every_operation_is_confirmed(a, b):
    seen = []
    with checked() as tally, observed_by(lambda name, *_: seen.append(name)):
        every_operation(a, b)
    assert (tally.checked, tally.skipped) == (len(seen), 0)
    assert set(seen) == set(watch._OPERATIONS)


def test_what_is_too_large_is_counted_and_never_reaches_gmp():
    huge = 2**70
    with checked() as tally:
        assert (g + 1) % 10 == 7
        assert isinstance(HBN(2) ** huge, HBN) and isinstance(HBN(3) << huge, HBN)
        assert (HBN(-1) ** huge, HBN(0) << huge, HBN(-5) >> huge) == (1, 0, -1)
    assert (tally.checked, tally.skipped) == (7, 4)


def test_max_bits_sets_the_reach():
    with limits(max_bits=150_000), checked() as tally:
        m + m
        m * m
    assert (tally.checked, tally.skipped) == (1, 1)


@pytest.mark.parametrize(
    ("module", "name", "broken", "action", "expression"),
    [
        (small_steps, "add", lambda a, b: a, lambda: m + 2, "(2**100000 - 1) + 2"),
        (chunks, "add", lambda a, b: g._value, lambda: m + m, "(2**100000 - 1) + (2**100000 - 1)"),
        (chunks, "compare", lambda a, b: -1, lambda: m < m, "(2**100000 - 1) < (2**100000 - 1)"),
        (division, "residue", lambda a, b: b - 2, lambda: m % 10, "(2**100000 - 1) % 10"),
        (bits, "bit_count", lambda a: arithmetic.MPZ_1, m.bit_count, "bit_count(2**100000 - 1)"),
    ],
)
def test_a_broken_operation_is_caught(module, name, broken, action, expression):
    with mock.patch.object(module, name, broken):
        action()
        with pytest.raises(CrossCheckError) as caught, checked():
            action()
    assert (caught.value.referee, caught.value.expression) == ("gmpy2", expression)


def test_the_families_are_checked():
    with checked() as tally:
        syracuse(mersenne(10_000))
    assert tally.checked >= 2 and not tally.skipped


def test_blocks_nest_and_end():
    with checked() as outer:
        with checked() as inner:
            m + 1
        m + 2
    m + 3
    assert (outer.checked, inner.checked) == (2, 1)


def test_other_threads_and_tasks_are_not_checked():
    entered = threading.Event()
    other = threading.Thread(target=lambda: entered.wait() and m + 1)
    other.start()
    with checked() as tally:
        entered.set()
        other.join()
    assert tally.checked == 0

    async def count(operations):
        with checked() as tally:
            for _ in range(operations):
                await asyncio.sleep(0)
                m + 1
        return tally.checked

    async def both():
        return await asyncio.gather(count(2), count(5))

    assert asyncio.run(both()) == [2, 5]
