"""Single questions about real towers, factorials, iterates and recurrences."""

import mpmath
from gmpy2 import mpz
from sympy import E, Lambda, Symbol, multiplicity, pi

import sympy_hbn
from sympy_hbn import compare, digit_count, sequences, tower
from sympy_hbn.checking import moduli

from .references import fibonacci_mod
from .timing import alone

N = 10**12
PISANO = 15 * 10**9  # the period of the Fibonacci numbers modulo 10**10
x = Symbol("x")


def orbit():
    """Its function is looked up late, so that an older version can run the other rows."""
    return sympy_hbn.iterate(Lambda(x, 2**x - 1), 3, tower(6))


def factorial_digits():
    value = sequences.factorial(N)
    return digit_count(value), multiplicity(10, value)


def by_stirling_and_legendre():
    with mpmath.workdps(50):
        digits = int(mpmath.loggamma(N + 1) / mpmath.log(10)) + 1
    return digits, sum(N // 5**k for k in range(1, 20))


def is_term(found, coefficients, n):
    """By the referee's arithmetic."""
    d, modulus = len(coefficients), mpz(10**9)
    period = int(moduli.recurrence_period(d, modulus, id))
    index = mpz(int(n % period) + period if n > period else n)
    start = [1, 2, 3] + [0] * (d - 3)
    return found == moduli.recurrence_term(coefficients, start, index, modulus, id)


ROWS = [
    alone(
        "comparing two real towers, e^^30 and pi^^30",
        lambda: compare(tower(30, E), tower(30, pi)),
        lambda sign: sign == -1,
        10,
        "ms",
    ),
    # e**x > 2*pi**y whenever x > 2*y > 4, and e**e > 2*pi starts the induction.
    alone(
        "comparing two real towers, e^^6 and pi^^5",
        lambda: compare(tower(6, E), tower(5, pi)),
        lambda sign: sign == 1,
        10,
        "ms",
    ),
    alone(
        "digits and trailing zeros of (10^12)!",
        factorial_digits,
        lambda found: found == by_stirling_and_legendre(),
        20,
        "ms",
    ),
    alone(
        "fibonacci(tower(6)) modulo 10^10",
        lambda: sequences.fibonacci(tower(6)) % 10**10,
        lambda found: found == fibonacci_mod(pow(2, 2**65536, PISANO), 10**10),
        20,
        "ms",
    ),
    alone(
        "an iterate of count tower(6), modulo 10^10",
        lambda: orbit() % 10**10,
        lambda found: found == 2857673727,  # by PARI/GP
        10,
        "ms",
    ),
    alone(
        "that iterate against a tower",
        lambda: compare(orbit(), tower(tower(6) + 2)),
        lambda sign: sign == -1,
        10,
        "ms",
    ),
    *(
        alone(
            f"a recurrence of order {len(coefficients)} at the index {name}, modulo 10^9",
            lambda c=coefficients, n=index: sequences.linrec(c, [1, 2, 3], n()) % 10**9,
            lambda found, c=coefficients, n=index: is_term(found, c, n()),
            target,
            "ms",
        )
        for coefficients, name, index, target in [
            ([3, 1, 4, 1, 5, 9, 2, 6, 5, 3], "tower(6)", lambda: tower(6), 50),
            ([(7 * k * k + 3) % 11 - 5 for k in range(100)], "10^18", lambda: 10**18, 1000),
        ]
    ),
]
