"""Polynomials and matrices with exact coefficients of any size.

From the bottom up:

- `lifting`, `modular`: the images of a polynomial over ZZ and over GF(p);
- `gcds`, `factoring`, `elimination`: found in the first image, proved in the second;
- `unproved_factors`: when a caller claims nothing, so that no proof is needed;
- `construct_domain`, `rules`, `expressions`, `roots`, `matrices`: what `wrappers` puts on SymPy.
"""
