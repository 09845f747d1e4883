"""Run a sweep, and print each fault, then the count of each outcome."""

import argparse
import collections
import sys

import sympy as sp

from tests.isolated import on_every_core

from . import lines_of, moderate, promoted, x

SWEEPS = {"moderate": moderate, "promoted": promoted}


def main():
    parser = argparse.ArgumentParser("python -m tests.symbolic.sweep", description=__doc__)
    parser.add_argument("sweep", choices=SWEEPS)
    parser.add_argument("words", nargs="*", help="run only the probes that hold one of these")
    parser.add_argument("-v", action="store_true", help="print every outcome but a right answer")
    arguments = parser.parse_args()
    sweep, failing = SWEEPS[arguments.sweep], set(lines_of(f"{arguments.sweep}.failing"))
    every = lines_of("probes.txt")
    if strays := failing - {probe.partition(" -> ")[0] for probe in every}:
        parser.error(f"these are listed as failing, but are no probes: {strays}")
    probes = [probe for probe in every if any(word in probe for word in arguments.words or [""])]

    sp.solve(x - 1), sp.integrate(x, x), sp.simplify(x + sp.sin(x))  # SymPy's late imports
    counts = collections.Counter()
    for probe, found in zip(probes, on_every_core(sweep.verdict, probes), strict=True):
        kind = _judged(found, sweep.FINE, is_listed=probe.partition(" -> ")[0] in failing)
        counts[kind] += 1
        if kind == "faulty" or (arguments.v and kind != "right"):
            note = (
                ", though it is listed as failing"
                if kind == "faulty" and found in sweep.FINE
                else ""
            )
            print(f"{probe}\n    {found[:300]}{note}", flush=True)
    print(f"{counts.total()} probes:", ", ".join(f"{n} {kind}" for kind, n in counts.most_common()))
    is_too_few = not arguments.words and counts["right"] < sweep.LEAST_RIGHT
    if is_too_few:
        print(f"At least {sweep.LEAST_RIGHT} must be right.")
    return bool(counts["faulty"] or is_too_few or not probes)


def _judged(found, fine, is_listed):
    if found == promoted.NOT_ASKED:
        return found
    if is_listed:
        return "faulty" if found in fine else "known to fail"
    return found if found in fine else "faulty"


if __name__ == "__main__":
    sys.exit(main())
