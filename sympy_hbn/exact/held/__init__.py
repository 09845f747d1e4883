"""Held factors: positive integers that are known by a recipe, and seldom or never written out.

Start at `factor`, the protocol. Each other file is one kind: `tower`, `factorial`, `fibonacci`.
The rest of the package knows the protocol alone, and so a kind may use all of `exact`.

>>> from gmpy2 import mpz
>>> from sympy_hbn.exact import formatting
>>> from sympy_hbn.exact.arithmetic import residues
>>> from sympy_hbn.exact.held import tower
>>> held = tower.arrow(mpz(3), mpz(3), mpz(3))
>>> formatting.text(held), residues.residue(held, mpz(1000))
('tower(7625597484987, 3)', mpz(387))
"""
