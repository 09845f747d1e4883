"""Run the benchmarks and print Markdown tables."""

import argparse
import math
import platform

import gmpy2
import sympy

from . import algebra, growth, operations, overhead, plot
from .timing import UNIT, peak_bytes, seconds

MODULES = [operations, growth, algebra]
CONTENDERS = ["sympy_hbn", "gmpy2", "int", "Integer", "paper"]
MAX_GROWTH = 15
TOWER_HEIGHT, TOWER_MEGABYTES = 100_000, 100
MAX_OVERHEAD = 1.05


def line(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def header(*cells):
    print()
    line(*cells)
    line(*["---"] * len(cells))


def figure(value):
    return f"{float(f'{value:.3g}'):,.0f}" if value >= 100 else f"{value:.3g}"


def verdict(holds):
    return "met" if holds else "MISSED"


def compare_rows(rows):
    header("work, in u", *CONTENDERS, "target")
    for row in rows:
        names, trials = ["u", *row.trials], [UNIT, *row.trials.values()]
        times = dict(zip(names, seconds(*trials), strict=True))
        cells = dict.fromkeys(CONTENDERS, "")
        for name, trial in row.trials.items():
            cells[name] = "over " * trial.abandoned + figure(times[name] / times["u"])
        target = ""
        if row.target:
            ratio = times["sympy_hbn"] / times[row.relative_to]
            measure = " u" if row.relative_to == "u" else f"× {row.relative_to} (is {ratio:.2f}×)"
            target = f"{row.target:,}{measure}: {verdict(ratio <= row.target)}"
        line(row.name, *cells.values(), target)


def compare_sizes(jobs):
    header("work", "sizes", "ms", "time grows", "peak kB", "memory grows", f"{MAX_GROWTH}× at most")
    for job in jobs:
        trials = [job.trial(size) for size in job.sizes]
        times = seconds(*trials, rounds=7, patience=math.inf)  # as many chances for either size
        cells, worst = [], 0
        for (small, large), unit in ((times, 1e-3), (map(peak_bytes, trials), 1e3)):
            cells += [f"{figure(small / unit)} → {figure(large / unit)}", f"{large / small:.1f}×"]
            worst = max(worst, large / small)
        line(job.name, "{:,} → {:,}".format(*job.sizes), *cells, verdict(worst <= MAX_GROWTH))


def compare_settings():
    header("giant-free SymPy work", "ms", "ratio", f"{MAX_OVERHEAD}× at most")
    times = overhead.seconds_by_setting()
    for name, time in times.items():
        ratio = time / times["without the package"]
        line(name, figure(time * 1e3), f"{ratio:.3f}×", verdict(ratio <= MAX_OVERHEAD))


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmarks", description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="run the rows with this in their name")
    parser.add_argument("--plot", metavar="FILE", help="also draw time against height (matplotlib)")
    arguments = parser.parse_args()

    def chosen(kind):
        jobs = [job for module in MODULES for job in getattr(module, kind, [])]
        return [job for job in jobs if arguments.only in job.name]

    print(
        f"Python {platform.python_version()}, gmpy2 {gmpy2.version()} ({gmpy2.mp_version()}),",
        f"SymPy {sympy.__version__}, {platform.machine()}; u = {seconds(UNIT)[0] * 1e6:.2f} µs",
    )
    if rows := chosen("ROWS"):
        compare_rows(rows)
    if arguments.plot:
        plot.draw(arguments.plot)
    if jobs := chosen("GROWTH"):
        compare_sizes(jobs)
    if arguments.only in "import overhead":
        compare_settings()
    if arguments.only in "resident memory":
        size = growth.tower_bytes(TOWER_HEIGHT) / 1e6
        print(
            f"\nA tower {TOWER_HEIGHT:,} high takes {size:.0f} MB of resident memory",
            f"(under {TOWER_MEGABYTES} MB: {verdict(size < TOWER_MEGABYTES)}).",
        )


if __name__ == "__main__":
    main()
