"""Computations that several tests and the benchmarks share."""

from sympy import S

from sympy_hbn import power


def iterate(step, value, times):
    for _ in range(times):
        value = step(value)
    return value


def kropitz():
    """The halting computation of Kropitz's six-state Turing machine: its remainders and result."""
    value, remainders = S(5), []
    while not remainders or remainders[-1]:
        quotient, remainder = divmod(value, 4)
        remainders.append(remainder)
        value = (power(3, quotient + 3) + (1 if remainder == 3 else -11)) / 2
    return remainders, value
