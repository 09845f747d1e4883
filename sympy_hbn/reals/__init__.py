"""Real numbers of any size, however near to 0 or 1: their signs, floors, floats and digits.

Start at `decisions`, whose one loop of rising precision serves every question.

- `coefficients`, `algebra`: the normal form, in which like terms cancel exactly;
- `elementary`, `enclosures`: intervals, and estimates that take logarithms until a number is small;
- `logarithms`, `series`: exact rewriting, for cancellation that no precision could see through;
- `identities`: proofs that a number is zero;
- `functions`, `complexes`: the functions that users know, in terms of a few atoms;
- `special`, `special_intervals`: the same for erf, zeta, Bessel's functions and their kin;
- `decisions`, `digits`: what users ask.

>>> from sympy_hbn.reals import algebra, decisions, functions
>>> huge = functions.exp(functions.exp(functions.exp(algebra.fraction(79))))
>>> decisions.floor(huge * functions.sin(functions.inverse(huge)))
mpz(0)
"""
