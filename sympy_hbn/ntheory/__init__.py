"""Number theory on ordinary integers, all of it under the budget.

`periods` says after how many steps powers repeat, which is what lets an exponent be replaced by
its remainder. Start there. It rests on `factoring` and `elliptic`, and `costs` has the prices.
`towers`, `factorials` and `recurrences` give remainders of numbers too long to write out, and
`products` multiplies long runs of integers.

>>> from gmpy2 import mpz
>>> from sympy_hbn.ntheory.periods import period
>>> period(mpz(1000), exponent_bits=1e100)
mpz(100)
"""
