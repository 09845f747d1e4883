"""What a benchmark is, and how it is measured: CPU time, best of several, on fresh operands."""

import gc
import math
import random
import sys
import time
import tracemalloc
from collections import deque
from collections.abc import Callable, Sequence
from itertools import starmap
from operator import add
from typing import Any, NamedTuple

from sympy import Integer
from sympy.core.cache import clear_cache

from sympy_hbn.core import chunks

rng = random.Random(2013)


class Trial(NamedTuple):
    """One call of `operation` on each tuple that `operands` makes, afresh for every round.

    A call that does only part of the row's work has `scale` above 1. One that is `abandoned`
    part way gives only a lower bound. `is_right` judges the result of one call, off the clock.
    """

    operation: Callable[..., object]
    operands: Callable[[], Sequence[tuple]] = lambda: [()]
    scale: float = 1
    abandoned: bool = False
    is_right: Callable[[Any], bool] | None = None


class Row(NamedTuple):
    """One job for us, under the key "sympy_hbn", and for each peer that can do it."""

    name: str
    trials: dict[str, Trial]
    target: float | None = None
    relative_to: str = "u"  # or "ms", or the name of a peer


def alone(name, operation, is_right, target=None, relative_to="u") -> Row:
    """A row with no peer and no operands: the operation builds all that it uses."""
    return Row(name, {"sympy_hbn": Trial(operation, is_right=is_right)}, target, relative_to)


class Growth(NamedTuple):
    """A job at two sizes, the second ten times the first."""

    name: str
    sizes: tuple[int, int]
    trial: Callable[[int], Trial]
    target: float | None = 15


def word(bits: int) -> int:
    """A random number of exactly this many bits."""
    return rng.getrandbits(bits) | 1 << bits - 1


UNIT = Trial(add, lambda: [(Integer(word(64)), Integer(word(64))) for _ in range(5000)])


def forget() -> None:
    """Empty SymPy's cache and all of ours. What a number remembers goes with the number."""
    clear_cache()
    chunks._verdicts.clear()
    for name, module in list(sys.modules.items()):
        if name.startswith("sympy_hbn."):
            for member in vars(module).values():
                if hasattr(type(member), "cache_clear"):
                    member.cache_clear()
    gc.collect()


def _fresh(trial: Trial) -> Sequence[tuple]:
    operands = trial.operands()
    forget()
    return operands


def is_right(trial: Trial) -> bool:
    return not trial.is_right or trial.is_right(trial.operation(*_fresh(trial)[0]))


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
    tracemalloc.start()
    try:
        trial.operation(*operands)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
