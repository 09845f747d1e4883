"""Our time over that of a peer, or of another version of ours, measured in one run.

    python -m tests.benchmarks.versus FOLDER... [--only NAME...] [--every-row]

A folder is a checkout of nickdrozd/busy-beaver-stuff, which may be compiled; one of
sligocki/busy-beaver; or any folder that holds a `sympy_hbn`, such as a `site-packages`. The
contenders take turns on one core, and each round runs in a fresh process. A figure is the median
of the ratios of processor time, so under 1 is a lead. `--every-row` adds the rows of
`python -m tests.benchmarks`, which only a version of ours can run.
"""

import argparse
import contextlib
import gc
import json
import operator
import os
import signal
import statistics
import subprocess
import sys
import time
import types
from pathlib import Path

ROOT = Path(__file__).parents[2]
ROUNDS, PATIENCE = 41, 3  # the latter in seconds, for one round and for one row


class Library(types.SimpleNamespace):
    """`number` makes an ordinary one, and `divide` is for a division that is known to be exact."""


def load(folder):
    if (folder / "tm" / "num.py").exists():
        sys.path.insert(0, str(folder))
        # Only its printing needs the part that is written in Rust.
        sys.modules["tm.show"] = types.SimpleNamespace(show_number=str)
        from tm.num import Exp

        return Library(number=int, power=Exp.make, divide=operator.floordiv)
    if (folder / "Code" / "Exp_Int.py").exists():
        sys.path.insert(0, str(folder / "Code"))
        from Exp_Int import exp_int

        return Library(number=int, power=exp_int, divide=operator.floordiv)
    if not (folder / "sympy_hbn").is_dir():
        sys.exit(f"{folder} holds neither a peer nor a version of sympy_hbn")
    sys.path.insert(0, str(folder))
    from sympy import S

    from sympy_hbn import power

    return Library(number=S, power=power, divide=operator.truediv)


# Each workload gives its remainders, on which the contenders must agree.


def kropitz(lib):
    value, found = lib.number(5), [1]
    while found[-1]:
        quotient, remainder = divmod(value, 4)
        found.append(remainder)
        value = lib.divide(lib.power(3, quotient + 3) + (1 if remainder == 3 else -11), 2)
    return found


def levels(lib, count):
    value, found = lib.number(105), []
    for _ in range(count):
        found.append(value % 3)
        value = lib.divide(61 * lib.power(4, lib.divide(value - found[-1], 3)) - 13, 3)
    return found


def affine(lib):
    value, found = lib.power(3, lib.power(3, lib.power(3, 45))), []
    for step in range(300):
        value = lib.divide(6 * value + 4 * step, 2) + 7
        found.append(value % 5)
    return found


def two_giants(lib):
    a, b = lib.power(3, lib.power(3, lib.power(3, 450))), lib.power(3, lib.power(3, 700))
    found = []
    for step in range(200):
        a, b = a + 2 * b + step, a + b
        found.append(a % 7)
    return found


def products(lib):
    a = lib.power(5, lib.power(5, 450)) + 1
    return [(a + step) * (a - step) % 11 for step in range(100)]


def mixed_bases(lib):
    a, b, c = (lib.power(base, lib.power(base, 10**30)) for base in (3, 5, 7))
    values = ((a + step) * (b - 1) + c * step for step in range(60))
    return [value % 1009 if value > a else -1 for value in values]


def warm_up(lib):
    """Run the same code on other numbers, so that the round does not pay for touching it first."""
    value = lib.number(44)
    for _ in range(6):
        quotient, remainder = divmod(value, 7)
        value = lib.divide(lib.power(13, quotient + 17) - 1, 6) + remainder
    other = lib.power(17, lib.power(17, 40))
    return (other + 1) * (other + 2) % 19


WORK = {
    "products": products,
    "two giants": two_giants,
    "mixed bases": mixed_bases,
    "Kropitz": kropitz,
    "affine steps": affine,
    "30 levels": lambda lib: levels(lib, 30),
    "100 levels": lambda lib: levels(lib, 100),
}


def other_rows():
    """Our trial of each row of the other benchmarks, on whichever `sympy_hbn` is imported."""
    sys.path.append(str(ROOT))
    from tests.benchmarks import algebra, any_base, operations, questions

    rows = [row for module in (any_base, operations, questions, algebra) for row in module.ROWS]
    return {row.name: row.trials["sympy_hbn"] for row in rows}


def round_of_row(trial):
    from tests.benchmarks.timing import seconds

    try:
        return [seconds(trial, rounds=3, patience=0.1)[0], None]
    except Exception:
        return "fails"


def one_round(lib, name):
    signal.alarm(PATIENCE)
    with contextlib.suppress(Exception):
        warm_up(lib)
    start = time.process_time()
    try:
        found = WORK[name](lib)
        return [time.process_time() - start, [int(a) for a in found]]
    except Exception:
        return "fails"


def serve(folder, every_row):
    """Answer each name of a workload with one round of it, run in a child."""
    lib = load(folder)
    with contextlib.suppress(Exception):
        warm_up(lib)
    rows = other_rows() if every_row and "sympy_hbn" in sys.modules else {}
    gc.freeze()
    for name in map(str.strip, sys.stdin):
        if not os.fork():
            found = round_of_row(rows[name]) if name in rows else one_round(lib, name)
            print(json.dumps(found), flush=True)
            os._exit(0)
        if os.wait()[1]:
            print(json.dumps("no answer"), flush=True)


def ask(server, name):
    print(name, file=server.stdin, flush=True)
    return json.loads(server.stdout.readline() or sys.exit("a contender has stopped"))


def ratio(ours, theirs, name):
    ratios, start = [], time.monotonic()
    while len(ratios) < ROUNDS and (len(ratios) < 9 or time.monotonic() - start < PATIENCE):
        mine, other = ask(ours, name), ask(theirs, name)
        if isinstance(mine, str):
            sys.exit(f"{name}: {mine}")
        if isinstance(other, str):
            return other
        ratios.append(mine[0] / other[0])
    middle = statistics.median(ratios)
    return f"{middle:#.{2 + (middle >= 0.995)}g}" + ", but disagrees" * (other[1] != mine[1])


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmarks.versus", description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--only", nargs="+", choices=WORK, default=WORK, metavar="NAME")
    parser.add_argument("--every-row", action="store_true")
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.serve:
        return serve(*arguments.folders, arguments.every_row)
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    flags = ["--every-row"] * arguments.every_row
    with contextlib.ExitStack() as stack:
        ours, *others = (
            stack.enter_context(
                subprocess.Popen(
                    [sys.executable, __file__, "--serve", str(folder.resolve()), *flags],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    text=True,
                )
            )
            for folder in (ROOT, *arguments.folders)
        )
        print("| work |", " | ".join(folder.resolve().name for folder in arguments.folders), "|")
        print("| --- " * (1 + len(others)) + "|")
        for name in [*arguments.only, *(other_rows() if arguments.every_row else ())]:
            cells = [ratio(ours, other, name) for other in others]
            print(f"| {name} |", " | ".join(cells), "|", flush=True)
        for server in (ours, *others):
            server.stdin.close()


if __name__ == "__main__":
    main()
