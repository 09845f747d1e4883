"""Run the sweep, and print each fault, then the count of each outcome. `-v` prints refusals too."""

import collections
import os
import resource
import sys

from . import OFFSETS, outcome, probes

SECONDS, BYTES = 5, 2 << 30
FINE = ("right", "as SymPy", "unevaluated", "refused")


def in_child(probe, offset):
    read, write = os.pipe()
    if not (child := os.fork()):
        resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))
        resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        try:
            found = outcome(probe, offset)
        except BaseException as error:
            found = f"not compared: {error!r}"
        os.write(write, found[:300].encode())
        os._exit(0)
    os.close(write)
    with os.fdopen(read) as pipe:
        found = pipe.read()
    os.waitpid(child, 0)
    return found or f"no answer in {SECONDS} s"


def main():
    words = [word for word in sys.argv[1:] if word != "-v"] or [""]
    counts = collections.Counter()
    outcome("solve(x - a) + [integrate(x, x), simplify(x + sin(a))]", 0)  # SymPy's late imports
    for probe in probes():
        if any(word in probe for word in words):
            for offset in OFFSETS:
                found = in_child(probe, offset)
                if found not in FINE or not any(name in probe for name in ("sin(a", "cos(a")):
                    break
            counts[found if found in FINE else "faulty"] += 1
            if found not in FINE or ("-v" in sys.argv and found in FINE[2:]):
                print(f"{probe}\n    {found}", flush=True)
    print(f"{counts.total()} probes:", ", ".join(f"{n} {kind}" for kind, n in counts.most_common()))
    return bool(counts["faulty"])


if __name__ == "__main__":
    sys.exit(main())
