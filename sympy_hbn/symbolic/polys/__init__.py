"""Polynomials and matrices with exact coefficients of any size.

From the bottom up:

- `contents`, `stand_ins`: common divisors, and symbols for giant powers. They build no expression;
- `lifting`, `modular`: the images of a polynomial over ZZ and over GF(p);
- `gcds`, `factoring`, `elimination`: found in the first image, proved in the second;
- `leniency`: when a caller claims nothing, so that no proof is needed;
- `choosing`, `rules`, `expressions`, `roots`, `matrices`: what `wrappers` puts on SymPy.
"""
