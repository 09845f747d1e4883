"""The ring of exact rationals: fractions, and powers in any base, on top of the binary core.

A `Value` is a plain number of the core or a `Form`, a quotient of sums of products of powers.
The layers above use the names here. From the bottom up, the parts are:

- `forms/`: the data, its ring, and the protocol of held factors;
- `order/`: signs and comparisons, proved with intervals;
- `arithmetic/`: the four operations, powers and residues;
- `divisibility/`: floor division, congruences, gcds, valuations, primes and bits;
- `held/`: a file for each kind of held factor;
- `deferred`, `digits`, `equality`, `formatting`, `operations`, `number`: what users ask.

>>> from gmpy2 import mpz
>>> from sympy_hbn import exact
>>> giant = exact.power(mpz(3), mpz(10**30))
>>> exact.formatting.text(exact.divide(exact.add(giant, giant), mpz(9)))
'2*3**(10**30 - 2)'
"""
