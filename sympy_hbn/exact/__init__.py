"""The ring of exact rationals: fractions, and powers in any base, on top of the binary core.

A `Value` is a plain number of the core or a `Form`, a quotient of sums of products of powers.
Start at `forms`, and then read `arithmetic`. From the bottom up:

- `sizes`, `forms`, `ring`: the data, and the arithmetic that needs no order;
- `order/`: signs and comparisons, proved;
- `expand`, `residues`, `remainders`, `demotion`: values written out, and their remainders;
- `arithmetic`, `powers`, `rounding`, `congruences`, `digits`: what users ask;
- `divisors`, `valuations`, `factorization`, `primality`, `reciprocity`, `bitwise`: number theory;
- `held/`: towers, factorials and Fibonacci numbers, behind one protocol;
- `deferred`: small steps that build no form;
- `formatting`, `number`: text, and a Python number over it all.

>>> from gmpy2 import mpz
>>> from sympy_hbn.exact import arithmetic, formatting, powers
>>> giant = powers.power(mpz(3), mpz(10**30))
>>> formatting.text(arithmetic.divide(arithmetic.add(giant, giant), mpz(9)))
'2*3**(10**30 - 2)'
"""
