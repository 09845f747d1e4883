"""Polynomials and matrices with exact coefficients of any size.

Start at `domains`, which has `ZZ_HBN` and `QQ_HBN`. Under the rules in `patches` lie, in order:

- `contents`: denominators and common divisors of several numbers;
- `relations`, `stand_ins`, `lifting`: the image of a polynomial over ZZ, with symbols for giants;
- `modular`: its images over GF(p);
- `gcds`, `factoring`, `elimination`: found in the first image, proved in the second;
- `unproved_factors`: when a caller claims nothing, so that no proof is needed.

>>> from sympy import Poly, Symbol
>>> from sympy_hbn import tower
>>> x = Symbol("x")
>>> Poly(x**2 - tower(6) ** 2).gcd(Poly(x - tower(6)))
Poly(x - 2**(2**65536), x, domain='ZZ_HBN')
"""
