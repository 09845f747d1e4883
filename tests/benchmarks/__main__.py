"""Run the benchmarks and print Markdown tables. Missed targets go to standard error."""

import argparse
import math
import platform
import sys

import gmpy2
import sympy

from . import algebra, any_base, growth, operations, overhead, plot, questions
from .timing import UNIT, is_right, peak_bytes, seconds

MODULES = [operations, any_base, questions, algebra, growth]
TOWER_HEIGHT, TOWER_MEGABYTES = 100_000, 100
MAX_OVERHEAD = 1.05
MAX_MEMORY_GROWTH = 15
LOOP_STEPS, MAX_LOOP_GROWTH = (15_000, 30_000), 1.2  # by 15,000 steps every cache is full

misses = []


def line(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def header(*cells):
    print()
    line(*cells)
    line(*["---"] * len(cells))


def figure(value):
    return f"{float(f'{value:.3g}'):,.0f}" if value >= 100 else f"{value:.3g}"


def aim(name, value, target, unit):
    if target and value > target:
        misses.append(f"{name}: {figure(value)} {unit}, where the target is {target:,}")


def verify(name, *trials):
    if not all(map(is_right, trials)):
        sys.exit(f"{name}: wrong result")


def compare_rows(rows):
    """Our time, and its ratio to that of each other contender."""
    peers = list(dict.fromkeys(name for row in rows for name in row.trials if name != "sympy_hbn"))
    header("work", "ms", *(f"over {name}" for name in peers))
    for row in rows:
        verify(row.name, *row.trials.values())
        measured = seconds(UNIT, *row.trials.values())
        times = dict(zip(["u", *row.trials], measured, strict=True), ms=1e-3)
        ours, cells = times["sympy_hbn"], dict.fromkeys(peers, "")
        for name in row.trials.keys() & cells:
            cells[name] = "under " * row.trials[name].abandoned + figure(ours / times[name])
        line(row.name, figure(ours * 1e3), *cells.values())
        aim(row.name, ours / times[row.relative_to], row.target, row.relative_to)


def compare_sizes(jobs):
    header("work", "sizes", "ms", "time grows", "peak kB", "memory grows")
    for job in jobs:
        trials = [job.trial(size) for size in job.sizes]
        verify(job.name, *trials)
        times = seconds(*trials, rounds=7, patience=math.inf)  # as many chances for either size
        peaks = list(map(peak_bytes, trials))
        cells = []
        for (small, large), unit in ((times, 1e-3), (peaks, 1e3)):
            cells += [f"{figure(small / unit)} → {figure(large / unit)}", f"{large / small:.1f}×"]
        line(job.name, "{:,} → {:,}".format(*job.sizes), *cells)
        aim(job.name, times[1] / times[0], job.target, "times the time")
        aim(job.name, peaks[1] / peaks[0], job.target and MAX_MEMORY_GROWTH, "times the memory")


def import_overhead():
    for work, jobs in overhead.WORK.items():
        header(work, "ms", "ratio")
        times = overhead.seconds_by_setting(jobs)
        for name, time in times.items():
            ratio = time / times["without the package"]
            line(name, figure(time * 1e3), f"{ratio:.3f}×")
            aim(f"{work}, {name}", ratio, MAX_OVERHEAD, "times the time")


def resident_memory():
    size = growth.tower_bytes(TOWER_HEIGHT) / 1e6
    print(f"\n{TOWER_HEIGHT:,} levels of 2**v + 1 take {size:.0f} MB of resident memory.")
    aim("resident memory", size, TOWER_MEGABYTES, "MB")


def flat_memory():
    early, late = any_base.blocks_held(LOOP_STEPS)
    print(
        f"\nA loop over fresh giants holds {early:,} allocations after {LOOP_STEPS[0]:,} steps,",
        f"and {late:,} after {LOOP_STEPS[1]:,}.",
    )
    aim("flat memory", late / early, MAX_LOOP_GROWTH, "times the memory")


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmarks", description=__doc__)
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help="run only the rows that have one of these in their name, or in their module's",
    )
    parser.add_argument("--plot", metavar="FILE", help="also draw time against height (matplotlib)")
    arguments = parser.parse_args()

    def is_chosen(name):
        return any(part.lower() in name.lower() for part in arguments.names or [""])

    def chosen(module, kind):
        stem = module.__name__.rpartition(".")[2]
        return [job for job in getattr(module, kind, []) if is_chosen(f"{stem} {job.name}")]

    tables = [rows for module in MODULES if (rows := chosen(module, "ROWS"))]
    jobs = [job for module in MODULES for job in chosen(module, "GROWTH")]
    others = [import_overhead, resident_memory, flat_memory]
    others = [job for job in others if is_chosen(job.__name__.replace("_", " "))]
    if not (tables or jobs or others):
        parser.error("no row has such a name")

    print(
        f"Python {platform.python_version()}, gmpy2 {gmpy2.version()} ({gmpy2.mp_version()}),",
        f"SymPy {sympy.__version__}, {platform.machine()}; u = {seconds(UNIT)[0] * 1e6:.2f} µs",
    )
    for rows in tables:
        compare_rows(rows)
    if arguments.plot:
        plot.draw(arguments.plot)
    if jobs:
        compare_sizes(jobs)
    for job in others:
        job()
    for miss in misses:
        print("Missed:", miss, file=sys.stderr)


if __name__ == "__main__":
    main()
