"""Benchmarks, outside the test run: ``python -m tests.benchmarks``.

    timing       what a benchmark is, and how it is measured
    operations   the core's operations beside gmpy2, int, SymPy's Integer and the paper
    growth       how the core's time and memory grow with height and with blocks
    plot         time against tower height
    __main__     the command and its tables

To add benchmarks, write a module with a list `ROWS` of `timing.Row`, a list `GROWTH` of
`timing.Growth`, or both, and name it in `__main__.MODULES`.
"""
