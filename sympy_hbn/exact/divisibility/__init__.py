"""Questions about integers: what divides what, and what is left over.

Start at `quotients`, which has floor division and remainders, and takes `congruences` for a giant
modulus. `valuations`, `divisors` and `factorization` find prime powers and common divisors.
`primality`, `reciprocity` and `bitwise` each answer one kind of question with those.

>>> from gmpy2 import mpz
>>> from sympy_hbn.exact.arithmetic import powers
>>> from sympy_hbn.exact.divisibility import divisors
>>> divisors.gcd(powers.power(mpz(6), mpz(10**30)), mpz(1000))
mpz(8)
"""
