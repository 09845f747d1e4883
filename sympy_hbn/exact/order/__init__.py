"""Signs and comparisons of exact values, each of them proved.

Start at `signs`, which tries rough sizes, then intervals at rising precision, then exact
addition. `estimates` finds those intervals through logarithms, and `intervals` is their arithmetic.

>>> from gmpy2 import mpz
>>> from sympy_hbn.exact import order
>>> from sympy_hbn.exact.arithmetic import powers
>>> order.compare(powers.power(mpz(3), mpz(10**20)), powers.power(mpz(5), mpz(10**19)))
1
"""

from .signs import (
    SignContext,
    absolute,
    break_even_bits,
    by_value,
    compare,
    leading_term,
    least,
    precisions,
    resolved,
    sign,
)

__all__ = [
    "SignContext",
    "absolute",
    "break_even_bits",
    "by_value",
    "compare",
    "leading_term",
    "least",
    "precisions",
    "resolved",
    "sign",
]
