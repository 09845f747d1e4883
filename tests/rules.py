"""Check that every rule on SymPy has a test that fails when that rule alone is off.

    python -m tests.rules [NAME...]

The tests and the sweep's probes are run once, to see which rules each reaches. Then each rule is
switched off in a forked child, which runs what reached it, likeliest first, until something fails.
"""

import collections
import gc
import sys
import time
from functools import partial
from types import FunctionType

import pytest
from _pytest.runner import runtestprotocol
from sympy.core.cache import clear_cache

from sympy_hbn.symbolic.patches import mechanism
from tests.isolated import LOST, in_child, on_every_core
from tests.symbolic import sweep
from tests.symbolic.sweep import moderate

FOLDERS = "tests/symbolic", "tests/text", "tests/reals", "tests/storage", "tests/test_sequences.py"
IGNORED = ["tests/symbolic/test_patches.py"]  # these would fail for any rule that is off
BATCH, MOST_TRIED, SECONDS = 12, 200, 8
checks = []  # each is a name, and a function that gives an outcome


def passes(item):
    return not any(report.failed for report in runtestprotocol(item, log=False))


def as_plumbing(function):
    """Some rules ask who called them, and would take a frame of this module for a user's."""
    scope = {"__name__": mechanism.__name__}
    return FunctionType(function.__code__, scope, None, function.__defaults__, function.__closure__)


def noting(rule, note):
    def noted(*args, **options):
        note()
        return rule(*args, **options)

    return as_plumbing(noted)


def reach(indices):
    """For each of these checks: its outcome, its time, and the rules that it reaches."""
    reached, found = set(), []
    for number, declared in enumerate(mechanism.declared):
        assert declared.code  # which makes its `metered_rule`
        declared.metered_rule = noting(declared.metered_rule, partial(reached.add, number))
    for index in indices:
        reached.clear()
        clear_cache()
        start = time.process_time()
        found.append((index, checks[index][1](), time.process_time() - start, set(reached)))
    return found


def reach_in_child(indices):
    found = in_child(reach, indices, seconds=BATCH * SECONDS)
    return [] if found is LOST else found


def first_changed(number, candidates):
    mechanism.declared[number].run = as_plumbing(lambda original, *a, **k: original(*a, **k))
    for index, outcome in candidates:
        clear_cache()
        if checks[index][1]() != outcome:
            return checks[index][0]
    return None


def witness(job):
    """What shows that a rule is off. A hang or an abort does, if one check alone has it."""
    number, candidates = job
    for start in range(0, len(candidates), BATCH):
        batch = candidates[start:][:BATCH]
        found = in_child(first_changed, number, batch, seconds=SECONDS)
        if found is LOST:
            alone = (in_child(first_changed, number, [check], seconds=SECONDS) for check in batch)
            found = next(filter(None, alone), None)
        if found:
            return found
    return None


def outcome_of(probe):
    try:
        return moderate.outcome(probe, moderate.OFFSETS[0])
    except Exception as error:
        return repr(error)


class Plugin:
    def __init__(self, words):
        self.words, self.unwitnessed = words, None

    def pytest_runtestloop(self, session):
        checks.extend((item.nodeid, lambda item=item: passes(item)) for item in session.items)
        checks.extend((p, lambda p=p: outcome_of(p)) for p in sweep.lines_of("probes.txt"))
        gc.freeze()
        batches = [
            range(start, min(start + BATCH, len(checks))) for start in range(0, len(checks), BATCH)
        ]
        reaching = collections.defaultdict(list)
        for found in on_every_core(reach_in_child, batches):
            for index, outcome, seconds, numbers in found:
                for number in numbers if outcome in (True, *moderate.FINE) else ():
                    if seconds < SECONDS / 4:
                        rank = "test_rules.py" not in checks[index][0], len(numbers)
                        reaching[number].append((rank, seconds, index, outcome))
        jobs = [
            (number, [entry[2:] for entry in sorted(reaching[number])[:MOST_TRIED]])
            for number, declared in enumerate(mechanism.declared)
            if any(word in declared.target for word in self.words)
        ]
        witnesses = zip(jobs, on_every_core(witness, jobs), strict=True)
        self.unwitnessed = [job for job, found in witnesses if not found]
        for number, candidates in self.unwitnessed:
            declared = mechanism.declared[number]
            print(f"{declared.rule.__name__} on {declared.name}: reached by {len(candidates)}")
        print(f"{len(jobs)} rules, of which {len(self.unwitnessed)} have no test that needs them")
        return True


if __name__ == "__main__":
    plugin = Plugin(sys.argv[1:] or [""])
    ignored = [f"--ignore={path}" for path in IGNORED]
    pytest.main(
        ["-qq", "-s", "-p", "no:cacheprovider", "-p", "no:faulthandler", *ignored, *FOLDERS],
        plugins=[plugin],
    )
    sys.exit(plugin.unwitnessed != [])
