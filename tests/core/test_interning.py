"""The intern table and the caches under threads, interrupts and long loops."""

import gc
import itertools
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from unittest import mock

import pytest

from sympy_hbn import HBN, TooLargeError, budget, limits
from sympy_hbn.core import chunks
from sympy_hbn.core.interning import Interner
from tests.computations import iterate

g = HBN(2) ** HBN(2) ** 65536
PRIME = 10**9 + 7


def tower_on(value, height):
    """With something added at each level, so that each has an anchor in the table."""
    for _ in range(height):
        value = 2**value + 1
    return value


def key_of(anchor):
    return (anchor.bottom, anchor.levels) if isinstance(anchor, chunks.Stacked) else anchor.chunks


def assert_sound():
    """Each live anchor is the table's own object for its value, and so are those inside it."""
    entries = chunks.anchors.entries.copy()
    table = {key: anchor for key, entry in entries.items() if (anchor := entry())}
    for key, anchor in table.items():
        assert key_of(anchor) == key
        inside = [key[0]] if isinstance(anchor, chunks.Stacked) else [chunk[0] for chunk in key]
        assert all(table[key_of(inner)] is inner for inner in inside)
    assert budget.running() is None


@pytest.fixture
def eager_switching():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(interval)


def test_threads_that_build_the_same_giants_agree(eager_switching):
    together = threading.Barrier(4, timeout=60)

    def compute(_):
        kept = []
        for seed in range(60):
            together.wait()
            tower_on(g - seed, 5)  # dropped at once, while another thread may be looking it up
            a, b = tower_on(g + seed, 18), tower_on(g + seed + 1, 18)
            kept.append(((a + 1) * (b - 1), a < b, (a * b + a) // a - b, (a + b) % PRIME))
        return kept

    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(compute, range(4)))
    together = threading.Barrier(1)
    assert results == [compute(0)] * 4
    assert all(row[1:3] == (True, 1) for row in results[0])
    assert_sound()


def test_one_threads_refusal_costs_another_nothing(eager_switching):
    def refused():
        with limits(max_blocks=2000), pytest.raises(TooLargeError):
            2**g // (g - 1)

    with ThreadPoolExecutor(2) as pool:
        refusal, answer = pool.submit(refused), pool.submit(lambda: (g**300 - 1) // (g - 1))
    refusal.result()
    assert answer.result() * (g - 1) == g**300 - 1


def interrupted(job, chances):
    """Run a job, with a Ctrl-C after this many chances to deliver one. True if it got that far."""
    countdown = itertools.count(chances, -1)

    def deliver(frame, event, argument):
        if event in ("call", "c_return") and next(countdown) == 0:  # where Python looks for signals
            raise KeyboardInterrupt

    previous = sys.getprofile()
    with suppress(KeyboardInterrupt):
        try:
            sys.setprofile(deliver)
            job()
        finally:
            sys.setprofile(previous)
    return next(countdown) < 0


def another_thread_can_intern():
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(lambda: bool(2 ** (g * 12345))).result(timeout=60)


def test_an_interrupt_anywhere_leaves_the_table_sound():
    def job():
        a = 2 ** (2 ** (2 ** (g + 7)) + 1)
        return (a + 1) * (a - 1) // (a + 1) - a

    # Python reports an interrupt that lands in a weak reference's callback, and carries on.
    with mock.patch.object(sys, "unraisablehook", lambda _: None):
        chances = 0
        while interrupted(job, chances):
            assert job() == -1 and budget.running() is None
            chances += 1
    assert chances > 300
    assert_sound()
    assert another_thread_can_intern()


def test_a_loop_over_fresh_giants_leaves_nothing_behind():
    def loop(seeds):
        for seed in seeds:
            a, b = tower_on(g + seed, 18), tower_on(g + seed + 1, 18)
            assert a < b and hash(a * b) == a * b % sys.hash_info.modulus
            modulus = PRIME + seed % 10  # new ones would be filling the bounded cache of factors
            assert (a + b) % modulus == (a % modulus + b) % modulus
        del a, b
        gc.collect()
        return len(chunks.anchors.entries), len(gc.get_objects())

    with mock.patch.object(chunks, "_MAX_VERDICTS", 50):
        anchors, objects = loop(range(10))
        more_anchors, more_objects = loop(range(10, 300))
        assert 0 < len(chunks._verdicts) <= 55
    assert more_anchors <= anchors and more_objects < objects + 100


def test_a_bare_tower_keeps_no_anchor_for_the_levels_below_its_top():
    gc.collect()
    before = len(chunks.anchors.entries)
    low, high = (iterate(lambda v: 2**v, g + k, 2000) for k in (1, 2))
    assert low < high and (low + high) % PRIME == 2 * low % PRIME
    assert len(chunks.anchors.entries) < before + 100


class Part:
    def __init__(self, key):
        self.cycle = self  # so that only the collector frees it


def test_the_first_object_to_enter_is_the_one_for_everybody():
    table, rivals = Interner(), []

    def overtaken(key):
        rivals.append(table.get(key, Part))
        return Part(key)

    assert table.get(1, overtaken) is rivals[0]
    gc.collect()  # the loser's entry must not take the winner's with it
    assert table.get(1, Part) is rivals[0]


def test_a_dead_entry_gives_way_and_cannot_remove_its_successor():
    table = Interner()
    with mock.patch.object(table, "_forget", lambda _: None):  # as if interrupted, or late
        table.get(1, Part)
    gc.collect()
    dead = table.entries[1]
    successor = table.get(1, Part)
    table._forget(dead)
    assert dead() is None and table.get(1, Part) is successor
