"""Benchmarks, outside the test run: ``python -m tests.benchmarks [NAME ...]``.

    timing       what a benchmark is, and how it is measured
    operations   the core's operations beside gmpy2, int, SymPy's Integer and the paper
    any_base     the work of busy-beaver analysis, in other bases and with ordinary operators
    questions    real towers, factorials, iterates and recurrences
    algebra      giants in SymPy's own algorithms, and the stored format
    growth       how the core's time and memory grow with height and with blocks
    overhead     what importing the package costs work that has no giant in it
    versus       our time over that of a peer or another version, as a command of its own
    references   the expected results, by arithmetic that shares nothing with the package
    plot         time against tower height
    __main__     the command and its tables

To add benchmarks, write a module with a list `ROWS` of `timing.Row`, a list `GROWTH` of
`timing.Growth`, or both, and name it in `__main__.MODULES`.
"""
