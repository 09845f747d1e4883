"""What importing the package costs SymPy work that has no giant in it."""

import os
import subprocess
import sys

WORK = {"giant-free SymPy work": "jobs", "giant-free work on long numbers": "long_jobs"}
SETTINGS = {
    "without the package": "",
    "imported": "import sympy_hbn",
    "after a giant was made": "import sympy_hbn; sympy_hbn.tower(6)",
}

# Each process answers a line of input with the CPU time of every job, from an empty cache.
_WORKER = """
import sys, time
from sympy import *
from sympy.core.cache import clear_cache
{setting}
x, y, z = symbols("x y z")
column, long = Matrix(300, 1, lambda i, j: (x + i) ** 2), Integer(3) ** 20000
long_jobs = [
    lambda: column.subs(x, 10**40),
    lambda: sum(Rational(1, k) for k in range(1, 2000)),
    lambda: expand((10**30 * x + 7**40 * y + 1) ** 12),
    lambda: [(long + k) * x / 7 + Rational(long, k) for k in range(1, 200)],
    lambda: Matrix(8, 8, lambda i, j: Integer(10**25 + i) ** j).det(),
    lambda: [Mod(factorial(2000 + k), 10**50 + 151) for k in range(50)],
]
jobs = [
    lambda: expand((x + y + z + 1) ** 10),
    lambda: integrate(x**2 * sin(x), x),
    lambda: series(tan(x) / (1 + x), x, 0, 6),
    lambda: simplify((x**2 - 1) / (x - 1) + sin(x) ** 2 + cos(x) ** 2),
    lambda: factor(x**12 - y**12),
    lambda: solve(x**3 - 2 * x + 1, x),
    lambda: Matrix(4, 4, lambda i, j: x**i + j * y + i * j).det(),
    lambda: limit((1 + 1 / x) ** x, x, oo),
    lambda: [sqrt(k) + pi > 4 for k in range(30)],
]
for _ in sys.stdin:
    for job in {jobs}:
        clear_cache()
        start = time.process_time()
        job()
        print(time.process_time() - start, end=" ")
    print(flush=True)
"""


def seconds_by_setting(jobs, rounds=30):
    """The sum of each job's best time. The processes take turns, so noise falls on all alike."""
    workers = {
        name: subprocess.Popen(
            [sys.executable, "-c", _WORKER.format(setting=setting, jobs=jobs)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env={**os.environ, "PYTHONHASHSEED": "0"},
        )
        for name, setting in SETTINGS.items()
    }
    if hasattr(os, "sched_setaffinity"):  # two cores need not be equally fast
        for worker in workers.values():
            os.sched_setaffinity(worker.pid, {max(os.sched_getaffinity(0))})
    times = {name: [] for name in workers}
    for _ in range(rounds):
        for name, worker in workers.items():
            print(file=worker.stdin, flush=True)
            times[name].append(list(map(float, worker.stdout.readline().split())))
    for worker in workers.values():
        worker.communicate()
    return {name: sum(map(min, zip(*rows, strict=True))) for name, rows in times.items()}
