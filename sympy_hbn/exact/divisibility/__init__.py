"""Questions about integers: what divides what, and what is left over.

Start at `quotients`, which has floor division and remainders, and takes `congruences` for a giant
modulus. `valuations`, `divisors` and `factorization` find prime powers and common divisors.
`primality`, `reciprocity` and `bitwise` each answer one kind of question with those.
"""
