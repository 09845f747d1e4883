"""Number theory on ordinary integers, all of it under the budget.

`factoring` splits a number as far as a bounded effort can. `periods` says after how many steps
powers repeat, which is what lets an exponent be replaced by its remainder. Start there.

>>> from gmpy2 import mpz
>>> from sympy_hbn.ntheory.periods import period
>>> period(mpz(1000), exponent_bits=1e100)
mpz(100)
"""
