"""Polynomials and matrices with exact coefficients of any size.

From the bottom up:

- `contents`, `stand_ins`: common divisors, and symbols for giant powers. They build no expression;
- `lifting`, `modular`: the images of a polynomial over ZZ and over GF(p);
- `gcds`, `factoring`: found in the first image, proved in the second;
- `choosing`, `rules`, `expressions`, `roots`, `matrices`: what `wrappers` puts on SymPy.
"""
