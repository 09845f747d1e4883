"""What a benchmark is, and how it is measured: CPU time, best of several, on fresh operands."""

import gc
import math
import random
import time
import tracemalloc
from collections import deque
from collections.abc import Callable, Sequence
from itertools import starmap
from operator import add
from typing import NamedTuple

from sympy import Integer
from sympy.core.cache import clear_cache

from sympy_hbn.core import chunks
from sympy_hbn.ntheory import periods

rng = random.Random(2013)


class Trial(NamedTuple):
    """One call of `operation` on each tuple that `operands` makes, afresh for every round.

    A call that does only part of the row's work has `scale` above 1. One that is `abandoned`
    part way gives only a lower bound.
    """

    operation: Callable[..., object]
    operands: Callable[[], Sequence[tuple]]
    scale: float = 1
    abandoned: bool = False


class Row(NamedTuple):
    """One job for us, under the key "sympy_hbn", and for each peer that can do it."""

    name: str
    trials: dict[str, Trial]
    target: float | None = None
    relative_to: str = "u"  # or the name of a peer


class Growth(NamedTuple):
    """A job at two sizes, the second ten times the first."""

    name: str
    sizes: tuple[int, int]
    trial: Callable[[int], Trial]


def word(bits: int) -> int:
    """A random number of exactly this many bits."""
    return rng.getrandbits(bits) | 1 << bits - 1


UNIT = Trial(add, lambda: [(Integer(word(64)), Integer(word(64))) for _ in range(5000)])


def _fresh(trial: Trial) -> Sequence[tuple]:
    operands = trial.operands()
    clear_cache()
    chunks._verdicts.clear()
    periods._cached_carmichael.cache_clear()
    return operands


def _round(trial: Trial) -> float:
    operands = _fresh(trial)
    start = time.process_time()
    deque(starmap(trial.operation, operands), maxlen=0)  # each result is freed, on the clock
    return (time.process_time() - start) / len(operands) * trial.scale


def seconds(*trials: Trial, rounds: int = 9, patience: float = 1.5) -> list[float]:
    """The best time for one call of each trial. They take turns, so noise falls on all alike.

    A trial that has used up `patience` seconds gets no more rounds.
    """
    best, spent = [math.inf] * len(trials), [0.0] * len(trials)
    gc.collect()
    for _ in range(rounds):
        for index, trial in enumerate(trials):
            if spent[index] < patience:
                start = time.process_time()
                best[index] = min(best[index], _round(trial))
                spent[index] += time.process_time() - start
    return best


def peak_bytes(trial: Trial) -> int:
    """The most memory that one call holds in Python objects. GMP's limbs are not seen."""
    operands = _fresh(trial)[0]
    gc.collect()  # empties the free lists, which would hide the first few thousand objects
    tracemalloc.start()
    try:
        trial.operation(*operands)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
