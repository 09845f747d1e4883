"""The differential sweeps: what SymPy answers for a giant, against its answer for an Integer.

`probes.txt` has one call to a line, in which `a` is the number, `b` is the power of three next to
it, and `T` is a real tower. A line ``call -> value`` gives the truth, where SymPy is wrong or slow
for an Integer. `moderate` and `promoted` each run all the probes in their own way.

A probe that is known to fail in a sweep is listed in `moderate.failing` or `promoted.failing`,
under a comment that gives the reason. It is still run, and must leave the list once it passes.
"""

from pathlib import Path

import sympy as sp

x, y, z = sp.symbols("x y z")
n, k = sp.symbols("n k", integer=True)
NAMES = {**vars(sp), "x": x, "y": y, "z": z, "n": n, "k": k, "f": sp.Function("f")}
NAMES |= {"p": sp.Symbol("p", positive=True), "r": sp.Symbol("r", real=True), "R": sp.S.Reals}
NAMES |= {"half": sp.S.Half}
NAMES |= {name: getattr(sp.calculus.util, name) for name in ("continuous_domain", "function_range")}


def lines_of(name):
    """The lines of a file in this folder, without comments."""
    lines = Path(__file__).with_name(name).read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]
